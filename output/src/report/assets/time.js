// The page's calendar. Its days count from the earliest start, so that runs line up by date.

const DAY = 86_400_000;
const startOf = (run) => Date.parse(`${run.start}Z`);
// A steady run has no date of its own.
const dated = runs.some((run) => run.curves) ? runs.filter((run) => run.curves) : runs;
const [ORIGIN] = extent(dated.map(startOf));
for (const run of runs) run.offset = run.curves ? (startOf(run) - ORIGIN) / DAY : 0;
let showsDates = runs.some((run) => run.offset > 0);

/** Days of a run as days of the page. */
function pageDays(run, days) {
  return days.map((day) => day + run.offset);
}

function momentOf(day) {
  return new Date(ORIGIN + Math.round(day * 86400) * 1000);
}

function dateOf(day, parts = { day: "numeric", month: "short", year: "numeric" }) {
  return momentOf(day).toLocaleString("en-GB", { ...parts, timeZone: "UTC" });
}

function dayAndDate(day) {
  return `Day ${formatted(day)} · ${dateOf(day)}`;
}

/** At most about `count` round dates between two days, each as [day, label]. */
function dateTicks(low, high, count) {
  const gap = (high - low) / count;
  const marks = (days, parts) => days.map((day) => [day, dateOf(day, parts)]);
  const multiples = (from, to, step) => {
    const first = Math.ceil(from / step);
    return Array.from(
      { length: Math.floor(to / step) - first + 1 },
      (_, at) => (first + at) * step,
    );
  };
  if (gap <= 21) {
    const steps = [1 / 1440, 1 / 144, 1 / 48, 1 / 24, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 7, 14, 21];
    const [step, shift] = [steps.find((step) => step >= gap), ORIGIN / DAY];
    const days = multiples(low + shift, high + shift, step).map((day) => day - shift);
    const clock = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" };
    return marks(days, step < 1 ? clock : undefined);
  }
  const years = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((years) => years * 366 >= gap);
  const step =
    [1, 2, 3, 6].find((months) => months * 31 >= gap) ?? 12 * (years ?? Math.ceil(gap / 365));
  const month = (day) => 12 * momentOf(day).getUTCFullYear() + momentOf(day).getUTCMonth();
  const days = multiples(month(low), month(high), step)
    .map((month) => (new Date(0).setUTCFullYear(0, month) - ORIGIN) / DAY)
    .filter((day) => day >= low);
  return marks(days, { year: "numeric", ...(step < 12 && { month: "short" }) });
}

function dateSwitch() {
  const control = button("Dates", "Dates on the time axes", () => {
    control.ariaPressed = showsDates = !showsDates;
    redrawAll();
  });
  return Object.assign(control, { id: "dates", ariaPressed: showsDates });
}
