// A line chart, drawn by uPlot, whose values are read by pointer or by arrow keys. Dragging zooms
// in and a double click zooms out.

const CHART_HEIGHT = 184;
const BAND_OPACITY = 0.2;
const DASHES = [[], [7, 4], [2, 3], [10, 3, 2, 3]];

/** A line in a run's own colour and dashes, so that runs that agree can both be seen. */
function runLine(run, x, y, soleColour) {
  if (runs.length === 1) return { x, y, colour: soleColour ?? RUN_COLOURS[0] };
  return {
    x,
    y,
    label: hasFailed(run) ? `${run.label} (failed)` : run.label,
    colour: runColour(run),
    dash: DASHES[runs.indexOf(run) % DASHES.length],
  };
}

/** A line's value at any x, or null where it has none. */
function valueAt({ x, y, points, held, start }, wanted) {
  const at = firstFrom(x, wanted);
  if (at === x.length || y[at] === null) return null;
  if (x[at] - wanted < ROUNDING) return y[at];
  const [x0, y0] = at > 0 ? [x[at - 1], y[at - 1]] : (start ?? [Infinity]);
  if (points || wanted <= x0) return null;
  if (held) return y[at];
  return Number.isFinite(y0) ? y0 + ((y[at] - y0) * (wanted - x0)) / (x[at] - x0) : null;
}

/**
 * Each of `lines` has x, y and colour. It may have a label, a dash, `points` (no line), `marked`
 * (both), `held` (a value holds through the step that it ends) and the [x, y] of its `start`.
 * Between two lines that are each an `edge`, a band is filled.
 * A value that is not finite, or not positive on a log scale, is a gap. x is in days of the page,
 * unless `across` names a count. `owner` says whose chart it is, once it is saved.
 */
function chart({ heading, owner, units = "1", lines, log, fromZero = true, across, describe }) {
  const usable = (value) => (Number.isFinite(value) && (!log || value > 0) ? value : null);
  lines = lines
    .map((line) => ({ ...line, y: Array.from(line.y, usable) }))
    .filter(({ y }) => y.some((value) => value !== null));
  if (lines.length === 0) return null;
  const [least, most] = extent(lines.flatMap((line) => extent(line.y)));
  const [unit, unitLabel] = shortUnit(log ? 1 : most, units);
  const whole = unit === 1 && most >= 1 && lines.every(({ y }) => y.every(Number.isInteger));
  const drawing = {
    title: owner ? `${owner}: ${heading}` : heading,
    units,
    lines,
    across,
    describe: describe ?? dayAndDate,
    data: uPlot.join(lines.map(({ x, y }) => [x, y])),
    x: across ? numberAxis(across, { whole: true }) : timeAxis(),
    y: (log ? logAxis : linearAxis)(unitLabel, least, most, { fromZero, unit, whole }),
  };
  const legend = lines
    .filter((line) => line.label)
    .map((line) => element("span", lineSwatch(line), line.label));
  const axisTitle = element("div.axis-title", drawing.x.title());
  return element(
    "figure.card",
    element("figcaption", element("b", heading), element("span.units", unitLabel)),
    plotHolder(drawing, axisTitle),
    element("div.foot", axisTitle, saveButtons(drawing)),
    element("div.legend", legend),
  );
}

/** Sets `drawing.plot` once the holder has a width. */
function plotHolder(drawing, axisTitle) {
  const holder = Object.assign(element("div.plot"), {
    tabIndex: 0,
    role: "application",
    ariaLabel: `${drawing.title}. Arrow keys read its values.`,
    onkeydown: (event) => stepCursor(drawing, event),
    onblur: () => drawing.plot?.setCursor({ left: -10, top: -10 }),
    redraw: () => {
      axisTitle.textContent = drawing.x.title();
      drawing.plot?.redraw(false, true);
    },
  });
  const observer = new ResizeObserver(() => {
    const size = { width: holder.clientWidth, height: CHART_HEIGHT };
    if (!holder.isConnected) {
      observer.disconnect();
      drawing.plot?.destroy();
    } else if (drawing.plot) drawing.plot.setSize(size);
    else if (size.width > 0)
      drawing.plot = new uPlot({ ...plotOptions(drawing), ...size }, drawing.data, holder);
  });
  observer.observe(holder);
  return holder;
}

function plotOptions(drawing) {
  const { lines, data, across, x, y } = drawing;
  const fromDayZero = (_, low, high) => [low === data[0][0] ? 0 : low, high];
  const colourOf = (_, series) => lines[series - 1].colour;
  return {
    padding: [10, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { size: 7, fill: colourOf, stroke: colourOf } },
    scales: {
      x: { time: false, ...(!across && { range: fromDayZero }) },
      y: { range: y.range, ...(y.log && { distr: 3 }) },
    },
    axes: [
      { ...plotAxis(x, (plot) => plot.width - 70), size: 28 },
      plotAxis(y, (plot) => plot.height - 38),
    ],
    series: [{}, ...lines.map(seriesOptions)],
    bands: bandsOf(lines).map(([upper, lower]) => ({
      series: [upper, lower].map((line) => 1 + lines.indexOf(line)),
      fill: () => `color-mix(in srgb, ${resolved(upper.colour)} ${100 * BAND_OPACITY}%, transparent)`,
    })),
    hooks: { setCursor: [(plot) => showValues(drawing, plot)] },
  };
}

/** Each is its upper and its lower edge. */
function bandsOf(lines) {
  const edges = lines.filter((line) => line.edge);
  return edges.length === 2 ? [edges] : [];
}

function showValues({ lines, units, describe }, { cursor, over, data }) {
  if (cursor.idx === null || cursor.left < 0) return showTooltip(null);
  const x = data[0][cursor.idx];
  const readings = lines.flatMap((line) => {
    const value = valueAt(line, x);
    const label = line.label && ` ${line.label}`;
    return value === null ? [] : [[lineSwatch(line), element("b", withUnits(value, units)), label]];
  });
  const { left, top } = over.getBoundingClientRect();
  showTooltip([describe(x), ...readings], left + cursor.left, top + cursor.top);
}

function stepCursor({ plot, data: [x] }, event) {
  const page = Math.ceil(x.length / 10);
  const moves = { ArrowLeft: -1, ArrowRight: 1, PageUp: -page, PageDown: page };
  const move = { ...moves, Home: -Infinity, End: Infinity }[event.key];
  if (!move || !plot) return;
  event.preventDefault();
  const [first, last] = plot.series[0].idxs;
  const at = Math.min(Math.max((plot.cursor.idx ?? first - 1) + move, first), last);
  plot.setCursor({ left: Math.max(0, plot.valToPos(x[at], "x")), top: CHART_HEIGHT / 3 });
}

function lineSwatch(line) {
  return swatch(line.colour, line.points ? "ring" : line.dash?.length ? "dashed" : "line");
}

function hasDots({ points, marked, x }) {
  return Boolean(points || marked || x.length === 1);
}

function seriesOptions(line) {
  const { colour, dash, points, held, width = 2 } = line;
  const [stroke, fill] = [() => resolved(colour), () => resolved(points ? PAPER : colour)];
  return {
    stroke,
    width,
    dash: dash?.map((length) => length * devicePixelRatio),
    points: { show: hasDots(line), size: 6, width: 1.2, stroke, fill },
    ...(held && { paths: uPlot.paths.stepped({ align: -1 }) }),
    ...(points && { paths: () => null }),
  };
}
