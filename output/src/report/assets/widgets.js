// Elements, controls and the wording of numbers. Text always enters the page as text, never as markup.

/** `kind` is a tag with any classes, as in "div.card". Children that are absent are skipped. */
function element(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  made.append(...children.flat(2).filter((child) => child || child === 0));
  return made;
}

function section(id, heading, ...children) {
  return Object.assign(element("section", element("h2", heading), ...children), { id });
}

function labelled(text, ...controls) {
  return element("label.control", element("span.caption", text), ...controls);
}

function button(text, title, onclick) {
  return Object.assign(element("button", text), { title, onclick });
}

/** Its `selectedIndex` is the choice. */
function picker(id, names, onchange) {
  return Object.assign(
    element(
      "select",
      names.map((name) => new Option(name)),
    ),
    { id, onchange },
  );
}

function slider(id, count, value, oninput) {
  return Object.assign(element("input"), {
    id,
    type: "range",
    min: 0,
    max: count - 1,
    value,
    oninput,
  });
}

/** The first `labels` columns hold text, and the rest numbers. */
function table(headings, rows, labels = 1) {
  const row = (tag, cells) =>
    element(
      "tr",
      cells.map((cell, at) => element(at < labels ? tag : `${tag}.number`, cell)),
    );
  const body = element(
    "tbody",
    rows.map((cells) => row("td", cells)),
  );
  return element("div.table", element("table", element("thead", row("th", headings)), body));
}

function swatch(colour, shape = "line") {
  const mark = element(`i.swatch.${shape}`);
  mark.style.color = colour;
  return mark;
}

function runColour(run) {
  return RUN_COLOURS[runs.indexOf(run) % RUN_COLOURS.length];
}

function hasFailed(run) {
  return run.status === "failed" || Boolean(run.compared?.failure);
}

function statusOf(run) {
  const status = hasFailed(run) ? "failed" : run.status;
  return element(`span.status.${status}`, status);
}

/** With its status, if it did not reach its end. */
function runLabel(run) {
  const isShort = hasFailed(run) || run.status !== "complete";
  const mark = runs.length > 1 && swatch(runColour(run));
  return element("span", mark, run.label, isShort && [" ", statusOf(run)]);
}

const tooltip = Object.assign(element("div.tooltip"), { hidden: true, role: "status" });

/** Shows lines of text beside a point of the window, or hides them if there are none. */
function showTooltip(lines, x, y) {
  tooltip.hidden = !lines;
  if (!lines) return;
  tooltip.replaceChildren(...lines.map((line) => element("div", line)));
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  tooltip.style.left = `${Math.max(4, x + width + 24 < innerWidth ? x + 14 : x - width - 14)}px`;
  tooltip.style.top = `${Math.max(4, y + height + 24 < innerHeight ? y + 14 : y - height - 14)}px`;
}

function formatted(value, digits = 6) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12))
    return Number(value.toPrecision(3)).toExponential();
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

/** The unit, a power of a thousand, in which values up to `most` are short, and its label. */
function shortUnit(most, units) {
  const power = most >= 1e5 ? 3 * Math.floor(Math.log10(most) / 3) : 0;
  const raised = [...`${power}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("");
  return [10 ** power, (power ? `10${raised} ` : "") + prettyUnits(units)];
}

/** The units and the entries of a column of numbers, which shows `digits` of the largest. */
function numberColumn(values, units, digits) {
  const [, most] = extent(values);
  const [unit, label] = shortUnit(most, units);
  const decimals =
    Math.min(Math.max(digits - 1 - Math.floor(Math.log10(most / unit)), 0), digits - 1) || 0;
  const format = new Intl.NumberFormat("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return {
    units: element("span.units", label),
    entries: values.map((value) => (value ? format.format(value / unit) : "–")),
  };
}

function prettyUnits(units) {
  return units === "1" ? "" : units.replaceAll("m3", "m³");
}

function withUnits(value, units, digits) {
  return `${formatted(value, digits)} ${prettyUnits(units)}`.trim();
}

const HEADINGS = {
  bhp: "Bottom-hole pressure",
  gas_oil_ratio: "Gas-oil ratio",
  rs: "Dissolved gas, Rs",
  rv: "Vaporised oil, Rv",
};

function headingOf(name) {
  const words = name
    .replace(/^(oil|water|gas)_total$/, "$1 produced")
    .replace("injection_total", "injected");
  return HEADINGS[name] ?? words[0].toUpperCase() + words.slice(1).replaceAll("_", " ");
}

/** About `count` round values between two. */
function ticks(low, high, count) {
  if (!(high > low)) return [low];
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power * count * 1.3 >= high - low);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from(
    { length: Math.floor(high / step + 1e-9) - first + 1 },
    (_, at) => (first + at) * step + 0,
  );
}
