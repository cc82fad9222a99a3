// Puts the page together: what was run, its main figures, and the sections.

function header() {
  const [first] = runs;
  if (!first) return element("header", element("h1", "No setting could be run"));
  const [, end] = extent(runs.map((run) => run.offset + run.curves?.times.at(-1)));
  const facts = [
    `${first.dimensions.join(" × ")} grid`,
    `${formatted(first.activeCells, 12)} active cells`,
    first.maps.wells.length &&
      `${first.maps.wells.length} ${first.maps.wells.length === 1 ? "well" : "wells"}`,
    end > 0 && `${dateOf(0)} to ${dateOf(end)}`,
    runs.length > 1 && `${runs.length} runs`,
    ensemble && `${ensemble.members.length} members`,
  ];
  document.title = first.title || first.label;
  const status = runs.length === 1 && !ensemble && statusOf(first);
  const heading = element("h1", document.title);
  return element(
    "header",
    heading,
    element("p.facts", status, facts.filter(Boolean).join(" · ")),
    runs
      .filter((run) => run.deck)
      .map((run) => element("p.deck", prefixOf(run), `${run.deck.name}, hash ${run.deck.hash}`)),
  );
}

function prefixOf(run) {
  const isAmongOthers = runs.length > 1 || report.refused.length > 0 || ensemble;
  return isAmongOthers && element("b", `${run.label}: `);
}

/** The [heading, value, units] of a run's main figures; the value is absent where it has none. */
function mainFigures(run) {
  const last = (name) => {
    const vector = vectorOf(run, "field", "", name);
    return [vector?.values.at(-1), vector?.units];
  };
  const totals = [
    "oil_total",
    "gas_total",
    "water_total",
    "water_injection_total",
    "gas_injection_total",
  ];
  const [oil, ...others] = totals.map((name) => [headingOf(name), ...last(name)]);
  return [
    oil,
    ["Oil recovery", (100 * oil[1]) / run.oilInPlace, "%"],
    ...others,
    ["Final pressure", ...last("pressure")],
  ];
}

function overview() {
  if (runs.length === 0) return null;
  if (ensemble) return ensembleOverview();
  const figures = runs.map(mainFigures);
  const columns = figures[0].flatMap(([heading], at) => {
    const known = figures.map((own) => own[at]).find(([, value]) => Number.isFinite(value));
    return known
      ? [
          {
            heading,
            ...numberColumn(
              figures.map((own) => own[at][1]),
              known[2],
              runs.length > 1 ? 5 : 4,
            ),
          },
        ]
      : [];
  });
  if (runs.length === 1) {
    const tile = ({ heading, units, entries }) =>
      element("div.card", element("div.caption", heading), element("b", entries), units);
    return element("div.tiles", columns.map(tile));
  }
  const row = (run, at) => [
    runLabel(run),
    formatted(run.curves?.times.at(-1)),
    ...columns.map(({ entries }) => entries[at]),
  ];
  return element(
    "div.card",
    table(["Run", "Days", ...columns.map(({ heading, units }) => [heading, units])], runs.map(row)),
  );
}

/** Why runs ended early, which keywords they dropped, and what was left out to keep the page small. */
function notices() {
  const ended = [...runs, ...report.refused].flatMap((run) => {
    const cause = run.compared?.failure ?? run.message;
    return cause ? [element("p.notice.warning", prefixOf(run), cause)] : [];
  });
  const dropped = runs
    .filter((run) => run.deck?.dropped.length)
    .map((run) =>
      element(
        "p.notice.warning",
        prefixOf(run),
        `Run without these keywords, under --allow-unsupported: ${run.deck.dropped.join(", ")}.`,
      ),
    );
  const thinned = runs
    .filter((run) => run.notes.length)
    .map((run) => {
      return element(
        "p.notice",
        prefixOf(run),
        `Thinned to keep this page small. ${run.notes.join(" ")} The result file has everything.`,
      );
    });
  return [...ended, ...dropped, ...thinned];
}

for (const { curves, solver } of runs.filter((run) => run.curves)) {
  await Promise.all([
    unpackCurves(curves),
    unpackColumns(solver.attempts),
    unpackColumns(solver.iterations),
  ]);
}
for (const band of ensemble?.bands ?? []) await unpackCurves(band.curves);
const switches = [runs.some((run) => run.curves) && dateSwitch(), themeSwitch()];
const parts = [
  comparisonSection,
  fieldSection,
  wellSection,
  memberSection,
  mapSection,
  eventSection,
  solverSection,
];
const sections = parts.map((part) => part()).filter(Boolean);
const links = sections.map((part) =>
  Object.assign(element("a", part.firstChild.textContent), { href: `#${part.id}` }),
);
const footer = `Made by permea ${report.version}. Drag across a chart to zoom, and double-click to go back. Tab to a chart or a map, and the arrow keys read its values. Map values are rounded to 1 part in 65,000 of their range.`;
document.body.append(
  element("nav", element("div", element("b", "permea"), links, switches)),
  element("main", header(), overview(), notices(), sections, element("footer", footer)),
  tooltip,
);
addEventListener("scroll", () => showTooltip(null));
