// The wells on the maps, as they were on a day. Cells keep their colours in both themes, and so do these.

const WELL_COLOURS = { producer: "#1c2733", water: "#1f6feb", gas: "#d9382e", oil: "#1a8f4c" };
const SHUT_COLOUR = "#8a94a0";

/** The wells that exist in the time step that ends on a day of a run, each with its path then. */
function wellsOn(run, day) {
  const times = run.curves?.times ?? [];
  const row = Math.min(firstFrom(times, day), times.length - 1);
  return run.maps.wells.flatMap((well) => {
    const path = well.paths.findLast(({ since }) => since === 0 || since < day - ROUNDING);
    return path?.cells.length ? [{ name: well.name, ...path, ...wellState(run, well, row) }] : [];
  });
}

/** Draws the wells on a layer and on a section. */
function drawWells(run, model, day, [plan, side], { axis, layer, cut }) {
  const wells = wellsOn(run, day);
  const within = (well, axis, index) =>
    [...well.cells.keys()].filter((at) => model.blockOf(well.cells[at])[axis] === index);
  const fromAbove = (well) => {
    const path = well.centres.map((centre) => plan.place(centre));
    const here = within(well, 2, layer);
    // A steady result does not say which cells are open.
    const solid = run.steady || here.some((at) => well.open[at]);
    return { ...well, path, head: path[here[0] ?? 0], solid };
  };
  const fromTheSide = (well) => {
    const here = within(well, axis, cut);
    if (here.length === 0) return [];
    const place = (at) => side.place(well.centres[at]);
    const head = [place(here[0])[0], side.frame[1] - 4];
    const connections = here.filter((at) => well.open[at]).map(place);
    return [{ ...well, path: [head, ...here.map(place)], connections, head, solid: true }];
  };
  drawWellMarks(plan, wells.map(fromAbove));
  drawWellMarks(side, wells.flatMap(fromTheSide));
}

/** Each well has a `path`, a `head` and perhaps `connections` on the canvas, and is `solid` or hollow. */
function drawWellMarks(view, wells) {
  const { context } = view;
  const outlined = (points, colour) => {
    view.stroke(points, "#fff", 4);
    view.stroke(points, colour, 1.6);
  };
  const colourOf = ({ kind, control }) =>
    control === "shut" ? SHUT_COLOUR : (WELL_COLOURS[kind.split(" ")[0]] ?? WELL_COLOURS.water);
  view.insideFrame(() => {
    for (const well of wells) {
      outlined(well.path, colourOf(well));
      for (const [x, y] of well.connections ?? [])
        outlined(
          [-4, 4].map((reach) => [x + reach, y]),
          colourOf(well),
        );
    }
  });
  const seen = wells.filter(({ head }) => view.shows(head, 5));
  for (const well of seen) {
    const [[x, y], colour] = [well.head, colourOf(well)];
    context.beginPath();
    if (well.kind === "producer") context.arc(x, y, 4.2, 0, 2 * Math.PI);
    else [-5.5, 5.5, 0].forEach((reach) => context.lineTo(x + reach, y + (reach ? -4 : 5.5)));
    context.closePath();
    const [fillStyle, strokeStyle] = well.solid ? [colour, "#fff"] : ["#fff", colour];
    Object.assign(context, { fillStyle, strokeStyle, lineWidth: 1.4 });
    context.fill();
    context.stroke();
  }
  drawWellNames(view, seen);
  // What the canvas holds is its text for a screen reader.
  const words = ({ name, kind, control, solid }) =>
    `${name}: ${control === "shut" ? "shut " : ""}${kind}${solid ? "" : ", not open in this layer"}`;
  view.canvas.replaceChildren(
    element(
      "ul",
      seen.map((well) => element("li", words(well))),
    ),
  );
}

/** A name goes on the first side of its well where it covers nothing, or is left out. */
function drawWellNames({ context, canvas, frame }, wells) {
  Object.assign(context, {
    font: `600 ${FONT.replace("12", "11")}`,
    textAlign: "left",
    fillStyle: resolved(INK),
    strokeStyle: `${resolved(PAPER)}e6`,
    lineWidth: 3,
  });
  const taken = wells.map(({ head: [x, y] }) => [x - 5, y, 10]);
  for (const {
    name,
    head: [x, y],
  } of wells) {
    const { width } = context.measureText(name);
    const isFree = ([left, middle]) =>
      left > frame[0] - 6 &&
      middle < frame[1] + frame[3] &&
      left + width < canvas.clientWidth &&
      taken.every(
        ([x, y, length]) =>
          left > x + length + 1 || x > left + width + 1 || Math.abs(y - middle) > 11,
      );
    const place = [
      [x - width / 2, y - 13],
      [x + 8, y],
      [x - width - 8, y],
      [x - width / 2, y + 14],
    ].find(isFree);
    if (!place) continue;
    taken.push([...place, width]);
    context.strokeText(name, ...place);
    context.fillText(name, ...place);
  }
}
