// The curves of the field, and of its wells, groups and other parts.

/** The [group, name] of each owner that some run has in one of these groups. */
function ownersIn(groups) {
  const all = runs
    .flatMap((run) => run.curves?.owners ?? [])
    .filter((owner) => groups.includes(owner.group));
  return [...new Map(all.map(({ group, name }) => [`${group}/${name}`, [group, name]])).values()];
}

function ownerTitle(group, name) {
  return name ? `${headingOf(group).slice(0, -1)} ${name}` : "Whole field";
}

function curveChart(group, owner, name) {
  const shown = ensemble?.bands ?? runs;
  const having = (name, find = vectorOf, among = shown) =>
    among.map((run) => ({ run, ...find(run, group, owner, name) })).filter((found) => found.values);
  const [simulated, [observed]] = [having(name), having(name, observedVector, runs)];
  if (simulated.length === 0 && !observed?.values.some((value) => value)) return null;
  // With one liquid flowing, the liquid rate repeats its rate.
  if (name === "liquid_rate" && !(having("oil_rate").length && having("water_rate").length))
    return null;
  const colour = PHASE_COLOURS[name.split("_")[0]] ?? INK;
  const days = (run) => pageDays(run, run.curves.times);
  // A vector that is always zero is not on the page, but beside others it has a line.
  const drawn = shown.filter((run) => run.curves?.byPath.has(`${group}/${owner}`));
  const lines = drawn.map((run) => {
    const isFlow = /rate|cut|ratio|total/.test(name);
    const values = vectorOf(run, group, owner, name)?.values ?? days(run).fill(isFlow ? 0 : NaN);
    // A shut well has no pressure.
    const y = name === "bhp" ? values.map((value) => value || NaN) : values;
    return {
      ...(ensemble ? bandLine : runLine)(run, days(run), y, colour),
      held: /rate|cut|ratio/.test(name),
      start: [run.offset, name.endsWith("total") ? 0 : NaN],
    };
  });
  if (observed) {
    lines.forEach((line) => (line.label ??= "Simulated"));
    const [x, y] = [days(observed.run), observed.values];
    lines.push({ label: "Observed", x, y, colour: FAINT_INK, points: true });
  }
  const fromZero = !/^(bhp|pressure)$|in_place/.test(name);
  const figure = chart({
    heading: headingOf(name),
    owner: ownerTitle(group, owner),
    units: (simulated[0] ?? observed)?.units,
    lines,
    fromZero,
  });
  if (figure) figure.dataset.vector = name;
  return figure;
}

function showCurves(holder, [group, owner]) {
  const charts = report.charts.map((name) => curveChart(group, owner, name)).filter(Boolean);
  holder.replaceChildren(...(charts.length ? charts : [element("p.note", "Nothing flowed here.")]));
}

function fieldSection() {
  const owners = ownersIn(["field", "groups", "regions", "aquifers", "blocks"]);
  const lone = (group) => owners.filter((owner) => owner[0] === group).length === 1;
  const choices = owners.filter(([group]) => group !== "regions" || !lone(group));
  if (choices.length === 0) return null;
  const charts = element("div.charts");
  const names = choices.map((owner) => ownerTitle(...owner));
  const choice = picker("owner", names, () => showCurves(charts, choices[choice.selectedIndex]));
  choice.onchange();
  return section(
    "field",
    "Field",
    choices.length > 1 && element("div.controls", labelled("Show", choice)),
    charts,
  );
}
