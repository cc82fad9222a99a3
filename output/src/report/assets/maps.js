// Maps of one run: a layer beside a vertical section, with their controls and colour bar.

function mapSection() {
  if (runs.length === 0) return null;
  const holder = element("div");
  // What the reader chose, in terms that hold for every run.
  const chosen = { zooms: [new Zoom(), new Zoom()] };
  const show = async () => {
    const run = runs[choice.selectedIndex];
    const card = await new Maps(run, chosen).build();
    if (run === runs[choice.selectedIndex]) holder.replaceChildren(card);
  };
  const choice = picker(
    "map-run",
    runs.map((run) => run.label),
    show,
  );
  show();
  const controls = runs.length > 1 && element("div.controls", labelled("Run", choice));
  return section("maps", "Maps", controls, holder);
}

class Maps {
  constructor(run, chosen) {
    Object.assign(this, run.maps, { run, chosen });
    this.quantities = [...(this.times.length ? this.states : []), ...this.rock];
    this.views = ["layer-map", "section-map"].map(
      (id, at) => new MapView(id, run.maps.length_units, chosen.zooms[at]),
    );
  }

  async build() {
    this.model = await Model.load(this.run.maps);
    addControls(this);
    this.labels = Object.fromEntries(
      ["time", "layer", "cut"].map((name) => [name, element("output")]),
    );
    this.stretches = this.views.map(() => element("span.units"));
    this.bar = element("div.colour-bar");
    this.probes = this.views.map((view) => new MapProbe(view, this));
    const panel = (at, ...controls) =>
      element(
        "div",
        element("div.controls", ...controls, this.stretches[at], this.probes[at].zoomButtons()),
        this.views[at].canvas,
      );
    const card = element(
      "div.card.maps",
      element(
        "div.controls",
        labelled("Quantity", this.quantity),
        labelled("Colours span", this.range),
        this.times.length > 1 &&
          element("div.control.wide", playButton(this), this.time, this.labels.time),
      ),
      element(
        "div.panels",
        panel(
          0,
          element(
            "label.control.wide",
            element("span.caption", "Layer"),
            this.layer,
            this.labels.layer,
          ),
        ),
        panel(1, element("div.control.wide", this.direction, this.cut, this.labels.cut)),
      ),
      this.bar,
      element(
        "p.note",
        "● producer · ▼ injector · grey if shut · hollow if not open in this layer. The pink line shows where the other view cuts; click a cell to move it. Ctrl and the wheel zoom, and dragging pans.",
      ),
    );
    [this.time.ariaLabel, this.cut.ariaLabel, this.direction.ariaLabel] = [
      "Time",
      "Section",
      "Direction",
    ];
    new ResizeObserver(() => this.views[0].canvas.clientWidth > 0 && this.recut()).observe(
      this.views[0].canvas,
    );
    return Object.assign(card, { redraw: () => this.shown && this.paint() });
  }

  /** The lines of a block's tooltip. */
  describe(block) {
    const { quantity, values } = this.shown;
    const value = values[block.number];
    const rounded = quantity.name.endsWith("saturation") ? Number(value.toFixed(4)) + 0 : value;
    const cell = block.position.map((index, axis) =>
      this.model.describe(axis, index, this.run.dimensions),
    );
    return [`Cell (${cell.join(", ")})`, element("b", withUnits(rounded, quantity.units, 5))];
  }

  /** Moves the other view so that it cuts a block of this one. */
  cutThrough(view, block) {
    const [control, axis] = view.slice.downwards ? [this.layer, 2] : [this.cut, this.chosen.axis];
    control.value = nearest(this.model.slices[axis], block.position[axis]);
    control.oninput();
  }

  recut() {
    const { model, labels } = this;
    const axis = this.direction.selectedIndex;
    const [layer, cut] = [model.slices[2][this.layer.value], model.slices[axis][this.cut.value]];
    this.cuts = { axis, layer, cut };
    const place = (axis, index) =>
      `${model.describe(axis, index, this.run.dimensions)} of ${this.run.dimensions[axis]}`;
    [labels.layer.value, labels.cut.value] = [place(2, layer), place(axis, cut)];
    // Every layer is drawn in the same frame.
    const bounds = [0, 1].map((at) =>
      extent([at, at + 2].flatMap((part) => extent(model.pillars[part]))),
    );
    const stretches = [
      this.views[0].layOut(model.layer(layer), bounds),
      this.views[1].layOut(model.section(axis, cut)),
    ];
    stretches.forEach((stretch, at) => {
      this.stretches[at].textContent =
        Math.abs(stretch - 1) < 0.02 ? "" : `${["y", "depth"][at]} × ${formatted(stretch, 2)}`;
    });
    return this.shown ? this.paint() : this.recolour();
  }

  async valuesAt(quantity, state) {
    if (this.rock.includes(quantity)) return unpack(quantity.frames[0]);
    if (quantity.frames.length) return unpack(quantity.frames[state]);
    const others = this.states.filter(
      (other) => other.name.endsWith("saturation") && other !== quantity,
    );
    const parts = await Promise.all(others.map((other) => unpack(other.frames[state])));
    return this.model.depths[0].map((_, at) =>
      Math.max(
        0,
        parts.reduce((left, part) => left - part[at], 1),
      ),
    );
  }

  async recolour() {
    const request = (this.request = {});
    const [quantity, state] = [
      this.quantities[this.quantity.selectedIndex],
      Number(this.time.value),
    ];
    const values = await this.valuesAt(quantity, state);
    if (this.range.selectedIndex === 1 && !this.rock.includes(quantity) && !quantity.ends) {
      const ends = quantity.frames.flatMap(({ low, high }) => [low, high]);
      for (const at of ends.length ? [] : this.times.keys())
        ends.push(...extent(await this.valuesAt(quantity, at)));
      quantity.ends = ends;
    }
    if (request !== this.request) return;
    this.shown = { quantity, values, day: this.times[state] ?? 0 };
    this.paint();
  }

  paint() {
    const {
      shown: { quantity, values, day },
      cuts: { axis, layer, cut },
      views: [plan, side],
    } = this;
    const log = quantity.frames[0]?.log;
    const scaled = log ? values.map(Math.log10) : values;
    const inView = () =>
      this.views.flatMap((view) => view.slice.blocks.map(({ number }) => scaled[number]));
    const spanned = [() => scaled, () => quantity.ends ?? scaled, inView][
      this.range.selectedIndex
    ]();
    const ends = extent(spanned).map((end) => (Number.isFinite(end) ? end : 0));
    const [signed, most] = [quantity.name.startsWith("sensitivity"), Math.max(-ends[0], ends[1])];
    const [low, high] = signed ? [-most, most] : ends;
    const ramp = signed ? DIVERGING : (RAMPS[quantity.name] ?? VIRIDIS);
    const colours = palette(ramp);
    const colourOf = ({ number }) =>
      colours[Math.round(255 * (high > low ? (scaled[number] - low) / (high - low) : 0.5))] ??
      0xffd8d2cc;
    this.views.forEach((view) => view.paint(colourOf));
    plan.drawCrossing(axis, cut);
    side.drawCrossing(2, layer);
    drawWells(this.run, this.model, day, this.views, this.cuts);
    this.probes.forEach((probe) => probe.refresh());
    this.bar.replaceChildren(...colourBar(quantity, ramp, low, high, log));
    this.labels.time.value = dayAndDate(this.run.offset + day);
  }
}
