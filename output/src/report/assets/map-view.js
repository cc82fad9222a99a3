// One picture of a slice. It works out once which cell each pixel shows, so that a new time only
// needs new colours, and the pointer finds its cell at once.

const PIXELS_PER_POINT = 2;

class MapView {
  constructor(id, units, zoom) {
    this.canvas = Object.assign(element("canvas.map"), { id });
    this.context = this.canvas.getContext("2d");
    Object.assign(this, { units, zoom });
  }

  /** Fits the zoomed part of a slice, or of the `bounds` given, to the canvas. Returns how much heights are stretched. */
  layOut(slice, bounds) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    [this.canvas.width, this.canvas.height] = [width * PIXELS_PER_POINT, height * PIXELS_PER_POINT];
    const outlines = slice.blocks.map(({ points }) => points.map(slice.flatten));
    bounds ??= [0, 1].map((at) =>
      extent(outlines.flatMap((outline) => extent(outline.map((point) => point[at])))),
    );
    bounds = bounds.map(([low, high]) => (high > low ? [low, high] : [0, 1]));
    const margin =
      34 + 7 * Math.max(...bounds[1].map((value) => formatted(Math.round(value)).length));
    this.canvas.classList.toggle("zoomed", this.zoom.factor > 1);
    bounds = this.zoom.narrow(bounds, slice.downwards);
    const [[left, right], [low, high]] = bounds;
    const room = [width - margin - 22, height - 78];
    const shape = (right - left) / (high - low);
    // A layer keeps its true shape, unless that would leave a sliver.
    const shown = slice.downwards ? room[0] / room[1] : Math.min(Math.max(shape, 1 / 8), 8);
    const size =
      shown > room[0] / room[1] ? [room[0], room[0] / shown] : [room[1] * shown, room[1]];
    const [x0, y0] = [margin + (room[0] - size[0]) / 2, 32 + (room[1] - size[1]) / 2];
    this.toCanvas = ([x, y]) => [
      x0 + ((x - left) / (right - left)) * size[0],
      y0 + ((slice.downwards ? y - low : high - y) / (high - low)) * size[1],
    ];
    Object.assign(this, { slice, bounds, margin, frame: [x0, y0, ...size] });
    this.owners = new Int32Array(this.canvas.width * this.canvas.height).fill(-1);
    outlines.forEach((outline, block) => this.claimPixels(outline.map(this.toCanvas), block));
    this.showsEdges = (size[0] * size[1] * this.zoom.factor ** 2) / outlines.length > 45;
    return shape / shown;
  }

  /** Gives a block the pixels whose centres lie inside its outline. */
  claimPixels(outline, block) {
    const { width } = this.canvas;
    const [left, upper, across, down] = this.frame.map((value) =>
      Math.round(value * PIXELS_PER_POINT),
    );
    const points = outline.map((point) => point.map((value) => value * PIXELS_PER_POINT - 0.5));
    const [top, bottom] = extent(points.map((point) => point[1]));
    const column = (x) => Math.min(Math.max(Math.ceil(x), left), left + across);
    for (let row = Math.max(Math.ceil(top), upper); row < Math.min(bottom, upper + down); row++) {
      const crossings = [];
      points.forEach(([x0, y0], at) => {
        const [x1, y1] = points[(at + 1) % 4];
        if (y0 <= row !== y1 <= row)
          crossings.push(column(x0 + ((row - y0) / (y1 - y0)) * (x1 - x0)));
      });
      crossings.sort((a, b) => a - b);
      for (let at = 0; at < crossings.length; at += 2) {
        this.owners.fill(block, row * width + crossings[at], row * width + crossings[at + 1]);
      }
    }
  }

  /** `colourOf` gives a block's colour as the four bytes of a pixel. */
  paint(colourOf) {
    const { owners, context, canvas, showsEdges } = this;
    const width = canvas.width;
    const colours = Uint32Array.from(this.slice.blocks, colourOf);
    const image = context.createImageData(width, canvas.height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let at = 0; at < owners.length; at++) {
      const block = owners[at];
      if (block < 0) continue;
      const edge = showsEdges && (owners[at + 1] !== block || owners[at + width] !== block);
      pixels[at] = edge ? colours[block] - ((colours[block] >>> 2) & 0x3f3f3f) : colours[block];
    }
    context.putImageData(image, 0, 0);
    context.setTransform(PIXELS_PER_POINT, 0, 0, PIXELS_PER_POINT, 0, 0);
    Object.assign(context, { font: FONT, textBaseline: "middle", lineJoin: "round" });
    this.drawAxes();
  }

  drawAxes() {
    const { context, slice, bounds } = this;
    const [left, top, width, height] = this.frame;
    const [x0, y0] = [left - 4, top + height + 4];
    const rule = (...points) => this.stroke(points, "#aab4c0", 1);
    rule([x0, top], [x0, y0], [left + width, y0]);
    Object.assign(context, { fillStyle: resolved(FAINT_INK), textAlign: "center" });
    for (const value of ticks(...bounds[0], Math.max(1, width / 85))) {
      const [x] = this.toCanvas([value, 0]);
      rule([x, y0], [x, y0 + 4]);
      context.fillText(formatted(value, 8), x, y0 + 14);
    }
    context.fillText(`${slice.across}, ${this.units}`, left + width / 2, y0 + 32);
    context.save();
    context.translate(left - this.margin + 10, top + height / 2);
    context.rotate(-Math.PI / 2);
    context.fillText(`${slice.up}, ${this.units}`, 0, 0);
    context.restore();
    context.textAlign = "right";
    for (const value of ticks(...bounds[1], Math.max(1, height / 70))) {
      const [, y] = this.toCanvas([0, value]);
      rule([x0 - 4, y], [x0, y]);
      context.fillText(formatted(value, 8), x0 - 7, y);
    }
  }

  /** Shows where the other view's slice crosses this one. */
  drawCrossing(axis, index) {
    const middle = (a, b) => this.place(a.map((value, at) => (value + b[at]) / 2));
    const alongFirst = axis === (this.slice.downwards ? 2 : 1);
    const crossed = this.slice.blocks.filter(({ position }) => position[axis] === index);
    const pieces = crossed.map(({ points: [a, b, c, d] }) =>
      alongFirst ? [middle(a, d), middle(b, c)] : [middle(a, b), middle(d, c)],
    );
    this.insideFrame(() => {
      pieces.forEach((piece) => this.stroke(piece, "#ffffffb0", 3));
      pieces.forEach((piece) => this.stroke(piece, "#d6249f", 1.3));
    });
  }

  /** Outlines the block that the keyboard has reached. */
  drawOutline({ points }) {
    const outline = [...points, points[0]].map((point) => this.place(point));
    this.insideFrame(() => {
      this.stroke(outline, "#fff", 4);
      this.stroke(outline, "#000", 2);
    });
  }

  insideFrame(draw) {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(...this.frame);
    context.clip();
    draw();
    context.restore();
  }

  /** Whether a point of the canvas is in the frame, or within `margin` of it. */
  shows(point, margin = 0) {
    const { frame } = this;
    return point.every(
      (value, at) => Math.abs(value - frame[at] - frame[at + 2] / 2) <= frame[at + 2] / 2 + margin,
    );
  }

  place(point) {
    return this.toCanvas(this.slice.flatten(point));
  }

  stroke(points, strokeStyle, lineWidth) {
    Object.assign(this.context, { strokeStyle, lineWidth }).beginPath();
    points.forEach((point) => this.context.lineTo(...point));
    this.context.stroke();
  }

  blockAt(point) {
    const [column, row] = point.map((offset) => Math.floor(offset * PIXELS_PER_POINT));
    return this.slice?.blocks[this.owners[row * this.canvas.width + column]];
  }

  centreOf({ points }) {
    return this.place([0, 1, 2].map((at) => points.reduce((sum, point) => sum + point[at], 0) / 4));
  }
}
