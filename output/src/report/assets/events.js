// What the runs did of their own accord.

function eventSection() {
  const logged = runs.filter((run) => run.events);
  if (logged.length === 0) return null;
  const ofRun = (entry) => (runs.length > 1 ? [entry] : []);
  const rows = logged.flatMap((run) =>
    run.events.map(({ day, kind, name, message }) => [
      ...ofRun(runLabel(run)),
      formatted(day),
      dateOf(run.offset + day),
      kind.replaceAll("_", " "),
      name || "–",
      message,
    ]),
  );
  const headings = [...ofRun("Run"), "Day", "Date", "Event", "Name", "What happened"];
  const list = rows.length
    ? element("div.card", table(headings, rows, headings.length))
    : element("p.note", "Nothing was closed, switched or cut.");
  return section("events", "Events", list);
}
