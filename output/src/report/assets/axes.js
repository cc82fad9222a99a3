// A chart's axes. Each has a `title` and `marks`, which gives the [value, label] of the ticks
// between two values on so many pixels. The screen and the saved pictures both draw from these.

function numberAxis(title, { unit = 1, whole = false, spacing = 70 } = {}) {
  const marks = (low, high, pixels) =>
    ticks(low, high, Math.max(2, pixels / spacing))
      .filter((value) => !whole || Number.isInteger(value))
      .map((value) => [value, formatted(value / unit, 8)]);
  return { title: () => title, marks };
}

function timeAxis() {
  const days = numberAxis(runs.some((run) => run.offset > 0) ? `Days from ${dateOf(0)}` : "Days");
  return {
    title: () => (showsDates ? "Date" : days.title()),
    marks: (low, high, pixels) =>
      showsDates ? dateTicks(low, high, Math.max(2, pixels / 80)) : days.marks(low, high, pixels),
  };
}

function linearAxis(title, least, most, { fromZero, ...options }) {
  const low = fromZero ? Math.min(least, 0) : least;
  const margin = 0.06 * Math.max(most - low, 0.01 * Math.abs(most)) || 1;
  const range = [low === 0 ? 0 : low - margin, most + margin];
  return { ...numberAxis(title, { ...options, spacing: 36 }), range };
}

function logAxis(title, least, most) {
  const top = Math.max(Math.floor(Math.log10(most)) + 1, -19);
  const bottom = Math.max(Math.floor(Math.log10(least)), top - 16, -20);
  const step = Math.ceil((top - bottom) / 6);
  const mark = (value) => [
    value,
    value < 0.09 || value > 1100 ? value.toExponential(0) : formatted(value),
  ];
  const count = Math.floor((top - bottom) / step) + 1;
  const marks = () =>
    Array.from({ length: count }, (_, at) => mark(10 ** (top - at * step))).reverse();
  return { title: () => title, marks, range: [10 ** bottom, 10 ** top], log: true };
}

/** An axis in uPlot's terms. `pixels` gives its length in a plot. */
function plotAxis(axis, pixels) {
  let marks = [];
  return {
    stroke: () => resolved(FAINT_INK),
    font: FONT,
    labelFont: FONT,
    grid: { stroke: () => resolved(GRID), width: 1 },
    ticks: { show: false },
    size: (_, labels) => 14 + 7 * Math.max(4, ...(labels ?? []).map((text) => text.length)),
    splits: (plot, _, low, high) => (marks = axis.marks(low, high, pixels(plot))).map(([at]) => at),
    filter: (_, values) => values,
    values: () => marks.map(([, label]) => label),
  };
}
