// An ensemble: its bands, which stand in for runs in the charts, and the table of its members.

for (const band of ensemble?.bands ?? []) band.offset = runs[0].offset;

function bandLine({ label }, x, y, colour) {
  return { x, y, label, colour, ...(label !== "P50" && { edge: true, width: 1, dash: DASHES[2] }) };
}

/** The last values of the field's vectors, as columns over some rows that have `figures`. */
function figureColumns(rows) {
  return ensemble.figures.flatMap(([name, units], at) => {
    const values = rows.map(({ figures }) => figures[at] ?? NaN);
    const heading = name === "pressure" ? "Final pressure" : headingOf(name);
    return values.some(Boolean) ? [quantityColumn(heading, values, units)] : [];
  });
}

function ensembleOverview() {
  const { bands, members } = ensemble;
  const columns = figureColumns(bands);
  const row = ({ label }, at) => [label, ...columns.map(({ cells }) => cells[at])];
  const complete = members.filter(({ status }) => status === "complete").length;
  const words = [
    `The bands are of the ${complete} complete members among ${members.length}.`,
    "At each time, 10% of them exceed P10 and 90% exceed P90.",
    `The maps, events and solver figures are those of ${runs[0].label}, the middle member.`,
  ];
  return [
    element("div.card", table(["", ...columns.map(({ heading }) => heading)], bands.map(row))),
    element(complete < members.length ? "p.notice.warning" : "p.notice", words.join(" ")),
  ];
}

function memberSection() {
  if (!ensemble) return null;
  const { members } = ensemble;
  const labels = [
    { heading: "Member", keys: members.map(({ label }) => label) },
    { heading: "Status", keys: members.map(({ status }) => status), cells: members.map(statusOf) },
  ];
  const days = members.map(({ days }) => days ?? NaN);
  const numbers = [
    { heading: "Days", keys: days, cells: days.map((day) => formatted(day)) },
    ...figureColumns(members),
  ];
  const causes = members
    .filter(({ message }) => message)
    .map((member) => element("p.notice.warning", prefixOf(member), member.message));
  return section("members", "Members", sortingTable(labels, numbers), causes);
}
