// The curves of the field and of the wells.

/** The [group, name] of each owner that some run has in one of these groups. */
function ownersIn(groups) {
  const all = runs
    .flatMap((run) => run.curves?.owners ?? [])
    .filter((owner) => groups.includes(owner.group));
  return [...new Map(all.map(({ group, name }) => [`${group}/${name}`, [group, name]])).values()];
}

function curveChart(group, owner, name) {
  const having = (name) =>
    runs
      .map((run) => ({ run, ...vectorOf(run, group, owner, name) }))
      .filter((found) => found.values);
  const [simulated, [observed]] = [having(name), having(`observed_${name}`)];
  // With one liquid flowing, the liquid rate repeats its rate.
  if (name === "liquid_rate" && !(having("oil_rate").length && having("water_rate").length))
    return null;
  // A shut well has no pressure, and a zero in a history is no observation.
  const withoutZeros = (values) => values.map((value) => value || NaN);
  const colour = PHASE_COLOURS[name.split("_")[0]] ?? INK;
  const lines = simulated.map(({ run, values }) =>
    runLine(run, run.curves.times, name === "bhp" ? withoutZeros(values) : values, colour),
  );
  if (observed) {
    lines.forEach((line) => (line.label ??= "Simulated"));
    const y = withoutZeros(observed.values);
    lines.push({
      label: "Observed",
      x: observed.run.curves.times,
      y,
      colour: FAINT_INK,
      points: true,
    });
  }
  const fromZero = !/^(bhp|pressure)$|in_place/.test(name);
  const figure = chart({
    heading: headingOf(name),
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
  const names = choices.map(([group, name]) =>
    name ? `${headingOf(group).slice(0, -1)} ${name}` : "Whole field",
  );
  const choice = picker("owner", names, () => showCurves(charts, choices[choice.selectedIndex]));
  choice.onchange();
  return section(
    "field",
    "Field",
    choices.length > 1 && element("div.controls", labelled("Show", choice)),
    charts,
  );
}

function wellSection() {
  const wells = ownersIn(["wells"]);
  if (wells.length === 0) return null;
  const charts = element("div.charts");
  const list = wellTable(wells.map(([, name]) => name));
  const rows = [...list.querySelectorAll("tbody tr")];
  const choice = picker(
    "well",
    wells.map(([, name]) => name),
    () => {
      showCurves(charts, wells[choice.selectedIndex]);
      rows.forEach((row, at) => row.classList.toggle("chosen", at === choice.selectedIndex));
    },
  );
  const choose = (at) => {
    choice.selectedIndex = at;
    choice.onchange();
  };
  rows.forEach((row, at) => (row.onclick = () => choose(at)));
  choose(
    Math.max(
      0,
      wells.findIndex(([group, name]) => vectorOf(runs[0], group, name, "oil_rate")),
    ),
  );
  return section("wells", "Wells", list, element("div.controls", labelled("Well", choice)), charts);
}

/** Each well at the end of the first run. */
function wellTable(names) {
  const run = runs.find((run) => run.curves);
  const kinds = new Map(run.maps.wells.map((well) => [well.name, well.kind]));
  const vectors = new Map(
    run.curves.owners
      .filter((owner) => owner.group === "wells")
      .map((owner) => [owner.name, owner.vectors]),
  );
  const last = (well, name) => vectors.get(well)?.get(name)?.values.at(-1);
  const unitsOf = (name) => [...vectors.values()].find((each) => each.has(name))?.get(name).units;
  const shown = report.charts.filter((name) => /bhp|cut|total/.test(name) && unitsOf(name));
  const columns = shown.map((name) =>
    numberColumn(
      names.map((well) => last(well, name)),
      unitsOf(name),
      4,
    ),
  );
  const headings = shown.map((name, at) => [headingOf(name), columns[at].units]);
  const row = (well, at) => {
    const control = report.controls[last(well, "control") ?? 0]
      .replace("_", " ")
      .replace("bhp", "BHP");
    return [well, kinds.get(well) ?? "–", control, ...columns.map(({ entries }) => entries[at])];
  };
  const list = table(
    [runs.length > 1 ? `Well, in ${run.label}` : "Well", "Kind", "Last control", ...headings],
    names.map(row),
    3,
  );
  list.classList.add("card", "choosable");
  return list;
}
