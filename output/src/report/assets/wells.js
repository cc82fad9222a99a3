// The table of wells, and what a well is doing at a time.

/** Whether a well is shut in a time step, and its kind when it last flowed, or else first does. */
function wellState(run, well, row) {
  const values = (name) => vectorOf(run, "wells", well.name, name)?.values;
  if (!run.curves?.byPath.has(`wells/${well.name}`)) return { kind: well.kind };
  const kindIn = (row) => {
    const flows = (name) => values(name)?.[row] > 0;
    const injected = INJECTION.find(flows);
    return injected ? `${injected.split("_")[0]} injector` : PRODUCTION.some(flows) && "producer";
  };
  let kind;
  for (let at = row; !kind && at >= 0; at--) kind = kindIn(at);
  for (let at = row + 1; !kind && at < run.curves.times.length; at++) kind = kindIn(at);
  const control = run.curves.times.length ? report.controls[values("control")?.[row] ?? 0] : "–";
  return { kind: kind || well.kind, control };
}

function wellSection() {
  const names = ownersIn(["wells"]).map(([, name]) => name);
  const steady = steadyWells();
  if (names.length === 0) return steady && section("wells", "Wells", steady);
  const entries = names.flatMap((name) =>
    runs.filter((run) => run.curves?.byPath.has(`wells/${name}`)).map((run) => ({ run, name })),
  );
  const [list, charts] = [ensemble ? null : wellTable(entries), element("div.charts")];
  const rows = [...(list?.querySelectorAll("tbody tr") ?? [])];
  const choose = (name) => {
    choice.selectedIndex = names.indexOf(name);
    showCurves(charts, ["wells", name]);
    rows.forEach((row, at) => row.classList.toggle("chosen", entries[at].name === name));
  };
  const choice = picker("well", names, () => choose(names[choice.selectedIndex]));
  rows.forEach((row, at) => (row.onclick = () => choose(entries[at].name)));
  choose(names.find((name) => vectorOf(runs[0], "wells", name, "oil_rate")) ?? names[0]);
  const controls = element("div.controls", labelled("Well", choice));
  return section("wells", "Wells", steady, list, controls, charts);
}

/** Each well at the end of each run that has it. */
function wellTable(entries) {
  const mapped = new Map(
    runs.map((run) => [run, new Map(run.maps.wells.map((it) => [it.name, it]))]),
  );
  const states = entries.map(({ run, name }) =>
    wellState(run, mapped.get(run).get(name), run.curves.times.length - 1),
  );
  const misfits = Object.entries(MISFITS).flatMap(([heading, vectors]) => {
    const keys = entries.map(({ run, name }) => misfit(run, name, vectors));
    const cells = keys.map((share) => (Number.isNaN(share) ? "–" : (100 * share).toFixed(1)));
    const column = { heading: [heading, element("span.units", "%")], keys, cells };
    return keys.some(Number.isFinite) ? [column] : [];
  });
  const lastValues = report.charts
    .filter((vector) => /bhp|cut|total/.test(vector))
    .flatMap((vector) => {
      const found = entries.map(({ run, name }) => vectorOf(run, "wells", name, vector));
      const units = found.find(Boolean)?.units;
      const values = found.map((own) => own?.values.at(-1));
      return units ? [quantityColumn(headingOf(vector), values, units)] : [];
    });
  const labels = [
    ...nameColumns(entries),
    { heading: "Kind", keys: states.map(({ kind }) => kind) },
    {
      heading: "Last control",
      keys: states.map(({ control }) => control.replace("_", " ").replace("bhp", "BHP")),
    },
  ];
  const list = sortingTable(labels, [...misfits, ...lastValues]);
  list.classList.add("choosable");
  return list;
}

function steadyWells() {
  const entries = runs.flatMap((run) => run.steady?.wells.map((well) => ({ run, ...well })) ?? []);
  if (entries.length === 0) return null;
  const column = (heading, key) =>
    quantityColumn(
      heading,
      entries.map((well) => Math.abs(well[key][0])),
      entries[0][key][1],
    );
  return sortingTable(
    [...nameColumns(entries), { heading: "Kind", keys: entries.map(({ kind }) => kind) }],
    [column(headingOf("bhp"), "bhp"), column("Reservoir rate", "rate")],
  );
}

function nameColumns(entries) {
  const wells = { heading: "Well", keys: entries.map(({ name }) => name) };
  if (runs.length === 1) return [wells];
  const cells = entries.map(({ run }) => runLabel(run));
  return [wells, { heading: "Run", keys: entries.map(({ run }) => run.label), cells }];
}

function quantityColumn(heading, values, units) {
  const column = numberColumn(values, units, 4);
  return { heading: [heading, column.units], keys: values, cells: column.entries };
}

/**
 * A table that a press on a heading sorts, and a second press reverses. Each column has a heading,
 * `keys` to sort by, and `cells` if they differ. Numbers start with the largest; gaps stay last.
 */
function sortingTable(labels, numbers) {
  const columns = [...labels, ...numbers];
  const { compare } = new Intl.Collator("en", { numeric: true });
  const sort = (at) => {
    const [{ keys }, isText] = [columns[at], at < labels.length];
    const before = headings[at].parentNode.ariaSort;
    const rising = before ? before === "descending" : isText;
    const isGap = (row) => !isText && !Number.isFinite(keys[row]);
    const order = (a, b) => (isText ? compare(keys[a], keys[b]) : keys[a] - keys[b]);
    const sorted = [...rows.keys()].sort(
      (a, b) => isGap(a) - isGap(b) || (rising ? order(a, b) : order(b, a)),
    );
    sorted.forEach((row) => body.append(rows[row]));
    headings.forEach((heading) => (heading.parentNode.ariaSort = null));
    headings[at].parentNode.ariaSort = rising ? "ascending" : "descending";
  };
  const headings = columns.map(({ heading }, at) =>
    Object.assign(element("button.sort", heading), { onclick: () => sort(at) }),
  );
  const cellsOf = (_, row) => columns.map(({ keys, cells = keys }) => cells[row]);
  const list = table(headings, columns[0].keys.map(cellsOf), labels.length);
  const body = list.querySelector("tbody");
  const rows = [...body.rows];
  list.classList.add("card");
  return list;
}
