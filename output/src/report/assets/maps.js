// Maps of one run: a layer beside a vertical section, with their controls and colour bar.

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

function mapSection() {
  const holder = element("div");
  const show = async () =>
    holder.replaceChildren(await new Maps(runs[choice.selectedIndex]).build());
  const choice = picker(
    "map-run",
    runs.map((run) => run.label),
    show,
  );
  show();
  return section(
    "maps",
    "Maps",
    runs.length > 1 && element("div.controls", labelled("Run", choice)),
    holder,
  );
}

class Maps {
  constructor(run) {
    Object.assign(this, run.maps, { run });
    this.wells = this.wells.map((well) => ({ cells: [], ...well, ...well.paths.at(-1), since: well.paths[0]?.since }));
    this.quantities = [...(this.times.length ? this.states : []), ...this.rock];
    this.views = ["layer-map", "section-map"].map((id) => new MapView(id, run.maps.length_units));
  }

  async build() {
    this.model = await Model.load(this.run.maps);
    const [recolour, recut] = [() => this.recolour(), () => this.recut()];
    this.quantity = picker(
      "quantity",
      this.quantities.map(({ name }) => headingOf(name)),
      recolour,
    );
    this.range = picker("range", ["This time", "Whole run", "These two views"], recolour);
    this.time = slider("time", this.times.length, this.times.length - 1, recolour);
    this.layer = slider("layer", this.model.slices[2].length, this.busiest(2), recut);
    this.cut = slider("section", 1, 0, recut);
    this.direction = picker("direction", ["Section at i", "Section at j"], () => {
      this.aimSection();
      recut();
    });
    this.direction.selectedIndex = this.model.dimensions[1] > this.model.dimensions[0] ? 0 : 1;
    this.aimSection();
    this.labels = Object.fromEntries(
      ["time", "layer", "cut"].map((name) => [name, element("output")]),
    );
    this.stretches = this.views.map(() => element("span.units"));
    this.bar = element("div.colour-bar");
    this.views.forEach((view) => this.listen(view));
    const panel = (at, ...controls) =>
      element(
        "div",
        element("div.controls", ...controls, this.stretches[at]),
        this.views[at].canvas,
      );
    const card = element(
      "div.card.maps",
      element(
        "div.controls",
        labelled("Quantity", this.quantity),
        labelled("Colours span", this.range),
        this.times.length > 1 &&
          element("div.control.wide", this.playButton(), this.time, this.labels.time),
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
        "● producer · ▼ injector · hollow if it has no connection in this layer. The pink line shows where the other view cuts; click a cell to move it.",
      ),
    );
    [this.time.ariaLabel, this.cut.ariaLabel, this.direction.ariaLabel] = [
      "Time",
      "Section",
      "Direction",
    ];
    new ResizeObserver(() => this.views[0].canvas.clientWidth > 0 && recut()).observe(
      this.views[0].canvas,
    );
    return card;
  }

  /** The kept slice along an axis that most wells have a connection in. */
  busiest(axis) {
    const slices = this.model.slices[axis];
    const reached = this.wells.map(
      ({ cells }) => new Set(cells.map((cell) => this.model.blockOf(cell)[axis])),
    );
    const favour = (at) =>
      (axis === 2 ? at : Math.abs(at - slices.length / 2)) / (slices.length + 1);
    const scores = slices.map(
      (index, at) => reached.filter((indices) => indices.has(index)).length - favour(at),
    );
    return scores.indexOf(extent(scores)[1]);
  }

  aimSection() {
    const axis = this.direction.selectedIndex;
    Object.assign(this.cut, { max: this.model.slices[axis].length - 1, value: this.busiest(axis) });
  }

  playButton() {
    const button = Object.assign(element("button", "Play"), { id: "play" });
    button.onclick = async () => {
      button.textContent = button.textContent === "Play" ? "Stop" : "Play";
      const turn = (this.playing = {});
      if (button.textContent === "Stop" && this.time.value === this.time.max) this.time.value = 0;
      while (this.playing === turn && button.textContent === "Stop" && button.isConnected) {
        await Promise.all([
          this.recolour(),
          new Promise((done) => setTimeout(done, Math.min(400, 8000 / this.times.length))),
        ]);
        if (this.time.value === this.time.max) button.textContent = "Play";
        else if (this.playing === turn) this.time.stepUp();
      }
    };
    return button;
  }

  listen(view) {
    view.canvas.onpointerleave = () => showTooltip(null);
    view.canvas.onpointermove = (event) => {
      const block = this.shown && view.blockAt(event);
      if (!block) return showTooltip(null);
      const {
        quantity: { name, units },
        values,
      } = this.shown;
      const value = name.endsWith("saturation")
        ? Number(values[block.number].toFixed(4)) + 0
        : values[block.number];
      const cell = block.position.map((index, axis) =>
        this.model.describe(axis, index, this.run.dimensions),
      );
      showTooltip(
        [`Cell (${cell.join(", ")})`, element("b", withUnits(value, units, 5))],
        event.clientX,
        event.clientY,
      );
    };
    view.canvas.onclick = (event) => {
      const block = view.blockAt(event);
      if (!block) return;
      const [control, axis] = view.slice.downwards
        ? [this.layer, 2]
        : [this.cut, this.direction.selectedIndex];
      control.value = nearest(this.model.slices[axis], block.position[axis]);
      this.recut();
    };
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
    const [low, high] = extent(spanned).map((end) => (Number.isFinite(end) ? end : 0));
    const ramp = RAMPS[quantity.name] ?? VIRIDIS;
    const colours = palette(ramp);
    const colourOf = ({ number }) =>
      colours[Math.round(255 * (high > low ? (scaled[number] - low) / (high - low) : 0.5))] ??
      0xffd8d2cc;
    this.views.forEach((view) => view.paint(colourOf));
    plan.drawCrossing(axis, cut);
    side.drawCrossing(2, layer);
    const wells = this.wells.filter((well) => well.since === 0 || well.since < day);
    const centresIn = (well, axis, index) =>
      well.centres.filter((_, at) => this.model.blockOf(well.cells[at])[axis] === index);
    plan.drawWells(
      wells
        .filter((well) => well.cells.length)
        .map((well) => {
          const [here] = centresIn(well, 2, layer);
          return {
            ...well,
            path: well.centres.map((centre) => plan.place(centre)),
            head: plan.place(here ?? well.centres[0]),
            solid: here,
          };
        }),
    );
    side.drawWells(
      wells.flatMap((well) => {
        const path = centresIn(well, axis, cut).map((centre) => side.place(centre));
        const head = [path[0]?.[0], side.frame[1] - 4];
        return path.length
          ? [{ ...well, path: [head, ...path], connections: path, head, solid: true }]
          : [];
      }),
    );
    this.bar.replaceChildren(...colourBar(quantity, ramp, low, high, log));
    this.labels.time.value = dayAndDate(this.run, day);
  }
}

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
