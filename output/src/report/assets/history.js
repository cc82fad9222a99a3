// Observations, and how far a run is from them. A result file holds 0 both for an observed zero
// and for no observation, so the other vectors have to tell which is meant.

const PRODUCTION = ["oil_rate", "water_rate", "gas_rate"];
const INJECTION = ["oil", "water", "gas"].map((phase) => `${phase}_injection_rate`);

/** For each time step, whether one of some vectors of an owner is not zero. */
function anyOf(run, owner, names) {
  const vectors = names.flatMap((name) => owner.vectors.get(name) ?? []);
  return run.curves.times.map((_, row) => vectors.some(({ values }) => values[row] !== 0));
}

/** For each time step, whether an owner's `rates`, which are observed together, have a history. */
function historySteps(run, owner, rates) {
  const twins = (names) => names.map((name) => `observed_${name}`);
  const seen = anyOf(run, owner, twins(rates));
  if (owner.group !== "wells") {
    if (!seen.includes(true)) return seen;
    const wells = run.curves.owners.filter((well) => well.group === "wells");
    const steps = ((run.history ??= {})[rates] ??= wells
      .map((well) => historySteps(run, well, rates))
      .reduce(
        (all, own) => all.map((any, row) => any || own[row]),
        seen.map(() => false),
      ));
    const flows = anyOf(run, owner, rates);
    return seen.map((is, row) => is || (steps[row] && !flows[row]));
  }
  const field = run.curves.byPath.get("field/");
  const end = (run.historyEnd ??= anyOf(
    run,
    field,
    twins([...PRODUCTION, ...INJECTION]),
  ).lastIndexOf(true));
  const [flows, open] = [[...PRODUCTION, ...INJECTION], ["control"]].map((names) =>
    anyOf(run, owner, names),
  );
  const first = seen.indexOf(true);
  // A well that flows with nothing observed is forecast. One that stands still has observed zeros,
  // while the field's history lasts or while it is held open at no rate.
  let observed = false;
  return seen.map((is, row) => {
    const goesOn = row < first ? open[row] : observed && (row <= end || open[row]);
    return (observed = is || (!flows[row] && goesOn));
  });
}

/** The observed twin of a vector, with NaN where nothing was observed. */
function observedVector(run, group, ownerName, name) {
  const vector = vectorOf(run, group, ownerName, `observed_${name}`);
  if (!vector) return undefined;
  const rates = name.includes("injection") ? [name.replace("total", "rate")] : PRODUCTION;
  const owner = run.curves.byPath.get(`${group}/${ownerName}`);
  const steps = name === "bhp" ? vector.values : historySteps(run, owner, rates);
  const values = vector.values.map((value, row) => (steps[row] ? value : NaN));
  return values.some(Number.isFinite) ? { ...vector, values } : undefined;
}

/** The vectors that share a unit, and so a misfit. */
const MISFITS = {
  "Liquid misfit": ["oil_rate", "water_rate", "oil_injection_rate", "water_injection_rate"],
  "Gas misfit": ["gas_rate", "gas_injection_rate"],
  "BHP misfit": ["bhp"],
};

/** ∫|simulated − observed| dt / ∫observed dt over a well's history, summed over some vectors. */
function misfit(run, well, names) {
  const { times } = run.curves;
  let [apart, whole] = [0, 0];
  for (const name of names) {
    const simulated = vectorOf(run, "wells", well, name)?.values;
    observedVector(run, "wells", well, name)?.values.forEach((observed, row) => {
      if (Number.isNaN(observed)) return;
      const days = times[row] - (times[row - 1] ?? 0);
      apart += days * Math.abs((simulated?.[row] ?? 0) - observed);
      whole += days * observed;
    });
  }
  return whole > 0 ? apart / whole : NaN;
}
