// The colours of a map's values, and the bar that explains them.

const VIRIDIS = [
  "#440154",
  "#472d7b",
  "#3b528b",
  "#2c728e",
  "#21918c",
  "#28ae80",
  "#5ec962",
  "#addc30",
  "#fde725",
];
const RAMPS = {
  water_saturation: ["#f6f1d3", "#a9dbc0", "#48b1c9", "#2171b5", "#0b2f6b"],
  oil_saturation: ["#f6f1d3", "#c3e29a", "#6dbd6e", "#23884a", "#05452a"],
  gas_saturation: ["#f6f1d3", "#fdc97b", "#f78548", "#d63228", "#7a0a1c"],
};
/** For sensitivities, whose middle is zero. */
const DIVERGING = ["#053061", "#4393c3", "#f7f7f7", "#d6604d", "#67001f"];

/** 256 opaque pixels that run through a ramp of colours. */
function palette(ramp) {
  const channel = (colour, at) => parseInt(colour.slice(1 + 2 * at, 3 + 2 * at), 16);
  return Array.from({ length: 256 }, (_, level) => {
    const place = (level / 255) * (ramp.length - 1);
    const [below, above, share] = [ramp[Math.floor(place)], ramp[Math.ceil(place)], place % 1];
    const mixed = (at) =>
      Math.round(channel(below, at) * (1 - share) + channel(above, at) * share) << (8 * at);
    return (0xff000000 | mixed(0) | mixed(1) | mixed(2)) >>> 0;
  });
}

function colourBar({ name, units }, ramp, low, high, log) {
  const strip = element("div.strip");
  strip.style.background = `linear-gradient(to right, ${ramp.join()})`;
  const decades = log && high - low > 2;
  const rounds =
    log && !decades ? ticks(10 ** low, 10 ** high, 3).map(Math.log10) : ticks(low, high, 5);
  const marks = rounds
    .filter((value) => !decades || Number.isInteger(value))
    .map((value) => {
      const mark = element("span", formatted(log ? 10 ** value : value));
      mark.style.left = `${high > low ? (100 * (value - low)) / (high - low) : 50}%`;
      return mark;
    });
  const caption = element(
    "div",
    element("b", headingOf(name)),
    element("span.units", prettyUnits(units) + (log ? ", log scale" : "")),
  );
  return [caption, strip, element("div.marks", marks)];
}
