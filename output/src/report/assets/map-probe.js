// The pointer and the keyboard on one view of the maps: reading a cell, zooming and panning.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5, 0: 0 };

/** It holds the `pointer`'s place on the canvas, or the `cell` that the keyboard has reached. */
class MapProbe {
  constructor(view, maps) {
    Object.assign(this, { view, maps });
    const { canvas } = view;
    const leave = () => {
      this.pointer = null;
      showTooltip(null);
    };
    Object.assign(canvas, {
      tabIndex: 0,
      role: "application",
      ariaLabel: "Map. Arrow keys read its cells, and plus and minus zoom.",
      onpointerdown: (event) => {
        this.drag = { from: [event.offsetX, event.offsetY], moved: false };
        canvas.setPointerCapture(event.pointerId);
      },
      onpointermove: (event) => this.move([event.offsetX, event.offsetY], event.buttons),
      onpointerleave: leave,
      onclick: ({ offsetX, offsetY }) => {
        const block = !this.drag?.moved && view.blockAt([offsetX, offsetY]);
        if (block) maps.cutThrough(view, block);
      },
      onkeydown: (event) => maps.shown && this.press(event),
      onblur: () => {
        if (!this.cell) return;
        this.cell = null;
        leave();
        maps.paint();
      },
    });
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / 200), [event.offsetX, event.offsetY]);
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
  }

  zoomButtons() {
    return element(
      "div.zoom",
      button("+", "Zoom in", () => this.zoom(2)),
      button("−", "Zoom out", () => this.zoom(0.5)),
      button("Fit", "Show all", () => this.zoom(0)),
    );
  }

  /** About a point of the canvas, or its middle. */
  zoom(ratio, point) {
    const { zoom, frame } = this.view;
    zoom.scale(
      ratio,
      point?.map((value, at) => (value - frame[at]) / frame[at + 2]),
    );
    this.maps.recut();
  }

  /** By pixels. */
  pan(shift) {
    const { zoom, frame } = this.view;
    zoom.pan(shift.map((pixels, at) => pixels / frame[at + 2]));
    this.maps.recut();
  }

  move(point, buttons) {
    const { drag, view } = this;
    this.pointer = point;
    const shift =
      buttons && drag && view.zoom.factor > 1 && drag.from.map((from, at) => from - point[at]);
    if (!shift || !(drag.moved || Math.hypot(...shift) > 3)) return this.read();
    this.drag = { from: point, moved: true };
    this.pan(shift);
  }

  press(event) {
    const { view, maps } = this;
    const [arrow, ratio, block] = [ARROWS[event.key], ZOOM_KEYS[event.key], this.reached()];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (ratio !== undefined) this.zoom(ratio, block && view.centreOf(block));
    else if (event.key === "Enter" && block) maps.cutThrough(view, block);
    else if (arrow) this.reach(block ? this.neighbour(block, arrow) : this.middleBlock());
    else return;
    event.preventDefault();
  }

  reached() {
    return this.view.slice.blocks.find(({ number }) => number === this.cell?.number);
  }

  reach(block) {
    if (!block) return;
    [this.cell, this.pointer] = [block, null];
    const centre = this.view.centreOf(block);
    if (this.view.shows(centre)) this.maps.paint();
    else this.pan(this.fromMiddle(centre));
  }

  fromMiddle(point) {
    const { frame } = this.view;
    return point.map((value, at) => value - frame[at] - frame[at + 2] / 2);
  }

  middleBlock() {
    const { blocks } = this.view.slice;
    const distances = blocks.map((block) =>
      Math.hypot(...this.fromMiddle(this.view.centreOf(block))),
    );
    return blocks[distances.indexOf(extent(distances)[0])];
  }

  /** The next active block along the grid's axis that runs most nearly the arrow's way. */
  neighbour(block, arrow) {
    const { view, maps } = this;
    const [a, b, , d] = block.points.map((point) => view.place(point));
    const [first, second] = [b, d].map(([x, y]) => {
      const side = [x - a[0], y - a[1]];
      return (side[0] * arrow[0] + side[1] * arrow[1]) / (Math.hypot(...side) || 1);
    });
    const axes = view.slice.downwards ? [1 - maps.cuts.axis, 2] : [0, 1];
    const [way, along, other] =
      Math.abs(first) > Math.abs(second) ? [first, ...axes] : [second, ...axes.reverse()];
    const ahead = ({ position }) =>
      position[other] === block.position[other] &&
      (position[along] - block.position[along]) * way > 0;
    return view.slice.blocks[way > 0 ? "find" : "findLast"](ahead) ?? block;
  }

  /** After each painting, so that the tooltip never shows a value that the map has left. */
  refresh() {
    const block = this.reached();
    if (block) this.view.drawOutline(block);
    if (block || this.pointer) this.read();
  }

  read() {
    const { view, maps, pointer } = this;
    const block = maps.shown && (pointer ? view.blockAt(pointer) : this.reached());
    if (!block) return showTooltip(null);
    const { left, top } = view.canvas.getBoundingClientRect();
    const [x, y] = pointer ?? view.centreOf(block);
    showTooltip(maps.describe(block), left + x, top + y);
  }
}
