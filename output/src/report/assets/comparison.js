// The table that `permea compare` printed.

function comparisonSection() {
  const compared = [...runs, ...report.refused].filter((run) => run.compared);
  if (compared.length === 0) return null;
  const place = (run) => run.compared.rank ?? compared.length + 1;
  compared.sort((a, b) => place(a) - place(b) || a.compared.seconds - b.compared.seconds);
  const row = (run) => {
    const { rank, departure, failure } = run.compared;
    return [
      rank ?? element("span.status.failed", "failed"),
      element("span", runs.length > 1 && run.maps && swatch(runColour(run)), run.label),
      failure ? "–" : secondsOf(run),
      departure === null ? "–" : `${(100 * departure).toFixed(4)}%`,
    ];
  };
  const reference = runs.find((run) => !hasFailed(run));
  return section(
    "comparison",
    "Comparison",
    element("div.card", table(["Rank", "Run", "Seconds", "Departure"], compared.map(row), 2)),
    reference && element("p.note", `Departures are from ${reference.label}.`),
  );
}

/** A comparison times its runs itself. */
function secondsOf(run) {
  return run.compared?.seconds.toFixed(3) ?? formatted(run.solver.seconds, 3);
}
