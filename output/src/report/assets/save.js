// Saves a chart: as a picture of what it shows now, or as a table of all its points.

const PICTURE = { width: 640, left: 76, top: 40, across: 530, up: 300, legendRow: 18 };

function saveButtons(drawing) {
  const makers = { PNG: chartPng, SVG: chartSvg, CSV: chartCsv };
  const stem = drawing.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  const save = async (format) => {
    const href = URL.createObjectURL(new Blob([await makers[format](drawing)]));
    Object.assign(element("a"), { href, download: `${stem}.${format}`.toLowerCase() }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return element(
    "div.save",
    Object.keys(makers).map((format) => button(format, `Save as ${format}`, () => save(format))),
  );
}

/** A row for each point of each line. A spreadsheet keeps text that starts with ' as text. */
function chartCsv({ title, units, lines, across }) {
  const text = (words) => `"${words.replace(/^\s*[=+\-@]|^[\t\r]/, "'$&").replaceAll('"', '""')}"`;
  const place = (x) =>
    across
      ? [x]
      : [
          x,
          momentOf(x)
            .toISOString()
            .replace(/\.\d+Z/, ""),
        ];
  const rows = lines.flatMap(({ label, x, y }) =>
    y.flatMap((value, at) =>
      value === null ? [] : [[text(label ?? title), ...place(x[at]), Number(value.toPrecision(7))]],
    ),
  );
  const quantity = units === "1" ? title : `${title} (${units})`;
  const headings = ["Line", ...(across ? [across] : ["Day", "Date"]), quantity];
  return [headings.map(text), ...rows].map((row) => `${row.join()}\r\n`).join("");
}

/** Text becomes a text node, without the characters that XML forbids. */
function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes))
    made.setAttribute(name, resolved(`${value}`));
  const legal = (child) => child.replace?.(/[\p{Cc}\ufffe\uffff]/gu, " ") ?? child;
  made.append(...children.flat(Infinity).map(legal));
  return made;
}

function chartSvg({ title, lines, plot, x, y }) {
  const { width, left, top, across, up, legendRow } = PICTURE;
  const named = lines.filter((line) => line.label);
  const [bottom, height] = [top + up, top + up + 56 + legendRow * named.length];
  const { min, max } = plot.scales.x;
  const scaled = y.log ? Math.log10 : (value) => value;
  const [low, high] = y.range.map(scaled);
  const toX = (value) => +(left + (across * (value - min)) / (max - min)).toFixed(2);
  const toY = (value) => +(bottom - (up * (scaled(value) - low)) / (high - low)).toFixed(2);
  const text = (words, x, y, anchor, more) =>
    svgElement("text", { x, y, "text-anchor": anchor, fill: INK, ...more }, words);
  const rule = (d) => svgElement("path", { d, stroke: GRID });
  const frame = { x: left, y: top, width: across, height: up };
  const key = (line, at) => {
    const level = bottom + 60 + legendRow * at;
    const sample = { ...line, x: [left, left + 24], y: [level - 4, level - 4] };
    return [svgLine(sample, Number, Number), text(line.label, left + 34, level, "start")];
  };
  const picture = svgElement(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, style: `font: ${FONT}` },
    svgElement("rect", { width, height, fill: PAPER }),
    svgElement("clipPath", { id: "frame" }, svgElement("rect", { ...frame, height: up + 4 })),
    text(title, left, top - 14, "start", { style: "font-size: 15px; font-weight: 600" }),
    x
      .marks(min, max, across)
      .map(([value, label]) => [
        rule(`M${toX(value)} ${top}v${up}`),
        text(label, toX(value), bottom + 18, "middle"),
      ]),
    y
      .marks(...y.range, up)
      .map(([value, label]) => [
        rule(`M${left} ${toY(value)}h${across}`),
        text(label, left - 8, toY(value) + 4, "end"),
      ]),
    svgElement("rect", { ...frame, fill: "none", stroke: FAINT_INK }),
    text(x.title(), left + across / 2, bottom + 38, "middle"),
    text(y.title(), -top - up / 2, 18, "middle", { transform: "rotate(-90)" }),
    svgElement(
      "g",
      { "clip-path": "url(#frame)" },
      bandsOf(lines).map((edges) => svgBand(edges, toX, toY)),
      lines.map((line) => svgLine(line, toX, toY)),
    ),
    named.map(key),
  );
  return new XMLSerializer().serializeToString(picture);
}

/** A piece for each time step that both edges span. */
function svgBand([upper, lower], toX, toY) {
  const piece = (_, at) => {
    const from = upper.held ? at : at - 1;
    const heights = [upper.y[from], upper.y[at], lower.y[at], lower.y[from]];
    if (at === 0 || heights.includes(null)) return "";
    const across = [at - 1, at, at, at - 1].map((row) => toX(upper.x[row]));
    return `M${heights.map((y, corner) => `${across[corner]} ${toY(y)}`).join("L")}Z`;
  };
  const d = upper.y.map(piece).join("");
  return svgElement("path", { d, fill: upper.colour, "fill-opacity": BAND_OPACITY });
}

function svgLine(line, toX, toY) {
  const { x, y, colour: stroke, dash = [], points, held, width = 2 } = line;
  const rows = [...y.keys()].filter((at) => y[at] !== null);
  const piece = (at) => {
    const [across, up] = [toX(x[at]), toY(y[at])];
    if (at === 0 || y[at - 1] === null) return `M${across} ${up}`;
    return held ? `V${up}H${across}` : `L${across} ${up}`;
  };
  const style = {
    stroke,
    fill: "none",
    "stroke-width": width,
    "stroke-dasharray": dash.join() || "none",
  };
  const fill = points ? PAPER : stroke;
  const dot = (at) =>
    svgElement("circle", { cx: toX(x[at]), cy: toY(y[at]), r: 2.6, stroke, fill });
  return [
    points ? [] : svgElement("path", { d: rows.map(piece).join(""), ...style }),
    hasDots(line) ? rows.map(dot) : [],
  ];
}

async function chartPng(drawing) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(chartSvg(drawing))}`;
  await image.decode();
  const [width, height] = [3 * image.width, 3 * image.height];
  const canvas = Object.assign(element("canvas"), { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  return new Promise((done) => canvas.toBlob(done));
}
