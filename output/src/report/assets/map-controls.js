// The pickers and the sliders of the maps.

/** Each control starts as near as this run allows to what was chosen, and records a new choice. */
function addControls(maps) {
  const { chosen, model, quantities } = maps;
  const days = pageDays(maps.run, maps.times);
  const cells = (axis) => model.slices[axis].map((index) => index * model.stride[axis]);
  const choosing = (key, value, update) => () => {
    chosen[key] = value();
    return maps[update]();
  };
  const aimSection = () => {
    const { axis } = chosen;
    const value = nearest(cells(axis), (chosen[`cut${axis}`] ??= cells(axis)[busiest(maps, axis)]));
    Object.assign(maps.cut, { max: cells(axis).length - 1, value });
  };
  const names = quantities.map(({ name }) => headingOf(name));
  chosen.day ??= days.at(-1);
  chosen.layer ??= cells(2)[busiest(maps, 2)];
  chosen.axis ??= model.dimensions[1] > model.dimensions[0] ? 0 : 1;
  maps.quantity = picker(
    "quantity",
    names,
    choosing("quantity", () => maps.quantity.value, "recolour"),
  );
  maps.quantity.selectedIndex = Math.max(0, names.indexOf(chosen.quantity));
  const ranges = ["This time", "Whole run", "These two views"];
  maps.range = picker(
    "range",
    ranges,
    choosing("range", () => maps.range.value, "recolour"),
  );
  maps.range.value = chosen.range ?? ranges[0];
  const chooseDay = choosing("day", () => days[maps.time.value], "recolour");
  maps.time = slider("time", days.length, nearest(days, chosen.day), chooseDay);
  const chooseLayer = choosing("layer", () => cells(2)[maps.layer.value], "recut");
  maps.layer = slider("layer", cells(2).length, nearest(cells(2), chosen.layer), chooseLayer);
  maps.cut = slider("section", 1, 0, () => {
    chosen[`cut${chosen.axis}`] = cells(chosen.axis)[maps.cut.value];
    maps.recut();
  });
  maps.direction = picker("direction", ["Section at i", "Section at j"], () => {
    chosen.axis = maps.direction.selectedIndex;
    aimSection();
    maps.recut();
  });
  maps.direction.selectedIndex = chosen.axis;
  aimSection();
}

/** The kept slice along an axis that most wells have a connection in. */
function busiest(maps, axis) {
  const slices = maps.model.slices[axis];
  const reached = maps.wells.map(
    ({ paths }) =>
      new Set(paths.flatMap(({ cells }) => cells).map((cell) => maps.model.blockOf(cell)[axis])),
  );
  const favour = (at) => (axis === 2 ? at : Math.abs(at - slices.length / 2)) / (slices.length + 1);
  const scores = slices.map(
    (index, at) => reached.filter((indices) => indices.has(index)).length - favour(at),
  );
  return scores.indexOf(extent(scores)[1]);
}

function playButton(maps) {
  const button = Object.assign(element("button", "Play"), { id: "play" });
  button.onclick = async () => {
    button.textContent = button.textContent === "Play" ? "Stop" : "Play";
    const turn = (maps.playing = {});
    if (button.textContent === "Stop" && maps.time.value === maps.time.max) maps.time.value = 0;
    while (maps.playing === turn && button.textContent === "Stop" && button.isConnected) {
      await Promise.all([
        maps.time.oninput(),
        new Promise((done) => setTimeout(done, Math.min(400, 8000 / maps.times.length))),
      ]);
      if (maps.time.value === maps.time.max) button.textContent = "Play";
      else if (maps.playing === turn) maps.time.stepUp();
    }
  };
  return button;
}
