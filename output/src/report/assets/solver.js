// What the solver did: its totals, its time by phase, each step's work, and the steps that it cut.

const PHASES = [
  ["Assembly", "#3b6fb6"],
  ["Linear set-up", "#6fb3d9"],
  ["Linear solve", "#f0a04b"],
  ["Update", "#8bc28c"],
  ["Other", "#c9d1da"],
];

function solverSection() {
  const solved = runs.filter((run) => run.solver);
  const steady = runs.filter((run) => run.steady);
  if (solved.length + steady.length === 0) return null;
  const settings = (run) =>
    element(
      "details.card",
      element("summary", "Settings of ", run.label),
      element("pre", (run.solver ?? run.steady).settings),
    );
  return section(
    "solver",
    "Solver",
    steady.length > 0 && steadyTable(steady),
    solved.length > 0 && [
      workTable(solved),
      element("div.charts", stepCharts(solved), balanceChart(solved), historyCharts(solved)),
      convergence(solved),
      cutTable(solved),
    ],
    [...steady, ...solved].map(settings),
  );
}

function steadyTable(steady) {
  const row = (run) => {
    const { discretisation, unknowns, linear, seconds } = run.steady;
    const counts = [unknowns, linear].map((count) => formatted(count, 12));
    return [runLabel(run), discretisation, ...counts, formatted(seconds, 3)];
  };
  const headings = ["Run", "Discretisation", "Unknowns", "Linear iterations", "Seconds"];
  return element("div.card", table(headings, steady.map(row), 2));
}

function workTable(solved) {
  const byPhase = ({ solver: { phases, seconds }, compared }) => {
    const other = phases.reduce((left, part) => left - part, compared?.seconds ?? seconds);
    return [...phases, Math.max(0, other)];
  };
  const [, longest] = extent(solved.map((run) => byPhase(run).reduce((sum, part) => sum + part)));
  const bar = (run) =>
    element(
      "div.bar",
      byPhase(run).map((seconds, at) => {
        const part = element("span");
        Object.assign(part.style, {
          width: `${(100 * seconds) / longest}%`,
          background: PHASES[at][1],
        });
        const show = () => {
          const { right, bottom } = part.getBoundingClientRect();
          showTooltip([PHASES[at][0], element("b", withUnits(seconds, "s", 3))], right, bottom);
        };
        part.tabIndex = 0;
        part.onpointermove = part.onfocus = show;
        part.onpointerleave = part.onblur = () => showTooltip(null);
        return part;
      }),
    );
  const row = (run) => {
    const { timeSteps, cutSteps, newton, wastedNewton, linear, fallbacks, threads } = run.solver;
    const counts = [timeSteps, cutSteps, newton, wastedNewton, linear, fallbacks, threads].map(
      (count) => formatted(count, 12),
    );
    const error = run.solver.timeError;
    const percent = error === null ? "–" : `${formatted(100 * error, 2)}%`;
    // Beside whole runs, the bar of one that ended early would look the fastest.
    const isShort = runs.length > 1 && (hasFailed(run) || run.status !== "complete");
    const time = isShort ? `Ended on day ${formatted(run.curves.times.at(-1) ?? 0)}` : bar(run);
    return [runLabel(run), time, secondsOf(run), ...counts, percent];
  };
  const headings = [
    "Run",
    "Time by phase",
    "Seconds",
    "Steps",
    "Cut",
    "Newton",
    "Wasted",
    "Linear",
    "Fallbacks",
    "Threads",
    "Time-step error",
  ];
  const legend = element(
    "div.legend",
    PHASES.map(([name, colour]) => element("span", swatch(colour, "square"), name)),
  );
  return element("div.card", table(headings, solved.map(row), 2), legend);
}

/** Accepted steps make a line, and cut ones are rings at the time that they aimed for. */
function stepCharts(solved) {
  const lines = (name) =>
    solved.flatMap((run) => {
      const { ends, attempts } = run.solver;
      const where = (accepted) => {
        const rows = [...ends.keys()]
          .filter((row) => attempts.accepted[row] === accepted)
          .sort((a, b) => ends[a] - ends[b]);
        return [rows.map((row) => run.offset + ends[row]), rows.map((row) => attempts[name][row])];
      };
      const [x, y] = where(0);
      const cut =
        runs.length > 1
          ? { label: `${run.label}, cut`, colour: runColour(run) }
          : { label: "Cut", colour: PHASE_COLOURS.gas };
      return [
        { ...runLine(run, ...where(1)), width: 1.5, held: true, start: [run.offset] },
        { ...cut, x, y, points: true },
      ];
    });
  return [
    chart({ heading: "Time step", units: "day", lines: lines("length") }),
    chart({ heading: "Newton iterations per step", lines: lines("newton_iterations") }),
    chart({ heading: "Linear iterations per step", lines: lines("linear_iterations") }),
  ];
}

/** Each component of one run, or the worst component of each of several. */
function balanceChart(solved) {
  const lines = solved.flatMap((run) => {
    const x = pageDays(run, run.curves.times);
    const errors = Object.keys(PHASE_COLOURS).flatMap((phase) => {
      const y = vectorOf(run, "solver", "mass_balance", phase)?.values.map(Math.abs);
      return y ? [{ label: headingOf(phase), colour: PHASE_COLOURS[phase], x, y }] : [];
    });
    const worst = run.curves.times.map((_, row) => Math.max(...errors.map(({ y }) => y[row])));
    return runs.length === 1 ? errors : [runLine(run, x, worst)];
  });
  return chart({
    heading: "Mass balance error, relative",
    lines: lines.map((line) => ({ ...line, width: 1.5 })),
    log: true,
  });
}

function historyCharts(solved) {
  const history = (heading, name) => {
    const line = (run) => {
      const y = run.solver.iterations[name];
      return {
        ...runLine(
          run,
          Array.from(y, (_, at) => at + 1),
          y,
        ),
        width: 1,
        dash: [],
      };
    };
    return chart({
      heading,
      lines: solved.map(line),
      log: true,
      across: "Newton iterations of the run",
      describe: (x) => `Iteration ${x}`,
    });
  };
  return [history("Residual norm", "residual"), history("Forcing term", "forcing_term")];
}

/** The Newton iterations of one attempt of the first run, and of each other run's nearest. */
function convergence(solved) {
  solved = solved.filter((run) => run.solver.ends.length);
  if (solved.length === 0) return null;
  const { ends, attempts } = solved[0].solver;
  const [charts, label] = [element("div.charts"), element("output")];
  const hardest = attempts.newton_iterations.indexOf(extent(attempts.newton_iterations)[1]);
  const choice = slider("attempt", ends.length, hardest, () => {
    const chosen = Number(choice.value);
    const outcome = attempts.accepted[chosen] ? "" : ", cut";
    label.value = `${withUnits(attempts.length[chosen], "days", 3)} to day ${formatted(ends[chosen])}${outcome}`;
    const line = (name) => (run) => {
      const { attempts, iterations, ends: own } = run.solver;
      const distances = pageDays(run, own).map((end) =>
        Math.abs(end - solved[0].offset - ends[chosen]),
      );
      const row = run === solved[0] ? chosen : distances.indexOf(extent(distances)[0]);
      const first = attempts.newton_iterations
        .subarray(0, row)
        .reduce((sum, count) => sum + count, 0);
      const y = [
        ...iterations[name].subarray(first, first + attempts.newton_iterations[row]),
        attempts[name]?.[row],
      ];
      return { ...runLine(run, [...y.keys()], y), marked: true };
    };
    const errors = [
      ["Residual norm", "residual"],
      ["Largest local error", "local_error"],
      ["Largest balance error", "balance_error"],
    ];
    const draw = ([heading, name]) =>
      chart({
        heading,
        lines: solved.map(line(name)),
        log: true,
        across: "Newton iteration",
        describe: (x) => `After ${x} iterations`,
      });
    charts.replaceChildren(...errors.map(draw).filter(Boolean));
  });
  choice.oninput();
  const control = element("label.control.wide", element("span.caption", "Step"), choice, label);
  return element(
    "div",
    element("h3", "Convergence of one step"),
    element("div.controls", control),
    charts,
  );
}

function cutTable(solved) {
  const row = (run, { day, length, cell, cause }) => [
    runLabel(run),
    formatted(day),
    formatted(length, 3),
    cell?.join(", ") ?? "–",
    cause,
  ];
  const rows = solved.flatMap((run) => run.solver.cuts.map((cut) => row(run, cut)));
  const list = rows.length
    ? element("div.card", table(["Run", "From day", "Days", "Cell", "Cause"], rows, 5))
    : element("p.note", "No step was cut.");
  return Object.assign(element("div", element("h3", "Cut steps"), list), { id: "cuts" });
}
