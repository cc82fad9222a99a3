//! The vectors that describe the run and the calendar, and not the reservoir.

use crate::units::{DAY, Quantity, UnitSystem};
use chrono::{Datelike, NaiveDateTime, TimeDelta};

/// The tries that led to one accepted time step, and the run up to its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub start: NaiveDateTime,
    pub units: UnitSystem,
    /// At which the step ends.
    time: f64,
    length: f64,
    /// Each pair is of this step, and of the run so far.
    newton_iterations: [f64; 2],
    linear_iterations: [f64; 2],
    seconds: [f64; 2],
    /// The fewest and the most linear iterations of one solve.
    extremes: Option<[f64; 2]>,
    is_accepted: bool,
}

impl Effort {
    pub fn new(start: NaiveDateTime, units: UnitSystem) -> Self {
        Self { start, units, ..Self::default() }
    }

    /// Takes the next try: when it starts and ends, and the iterations of each linear solve.
    pub fn add(
        &mut self,
        [start, end]: [f64; 2],
        is_accepted: bool,
        solves: &[usize],
        seconds: f64,
    ) {
        if self.is_accepted {
            (self.newton_iterations[0], self.linear_iterations[0], self.seconds[0]) =
                (0.0, 0.0, 0.0);
            self.extremes = None;
        }
        (self.time, self.length, self.is_accepted) = (end, end - start, is_accepted);
        self.seconds = self.seconds.map(|sum| sum + seconds);
        for count in solves.iter().map(|&count| count as f64) {
            self.newton_iterations = self.newton_iterations.map(|sum| sum + 1.0);
            self.linear_iterations = self.linear_iterations.map(|sum| sum + count);
            let [fewest, most] = self.extremes.unwrap_or([count; 2]);
            self.extremes = Some([fewest.min(count), most.max(count)]);
        }
    }

    fn date(&self) -> NaiveDateTime {
        let elapsed = TimeDelta::milliseconds((1e3 * self.time).round() as i64);
        self.start.checked_add_signed(elapsed).unwrap_or(NaiveDateTime::MAX)
    }
}

/// Each has a mnemonic, a unit, and its value in that. `None` is the deck's unit of time.
pub type Performance = (&'static str, Option<&'static str>, fn(&Effort) -> f64);

pub const PERFORMANCE: [Performance; 17] = [
    ("YEARS", Some("years"), |it| it.time / (365.25 * DAY)),
    ("DAY", Some("1"), |it| it.date().day().into()),
    ("MONTH", Some("1"), |it| it.date().month().into()),
    ("YEAR", Some("1"), |it| it.date().year().into()),
    ("TIMESTEP", None, |it| it.units.to_deck(Quantity::Time, it.length)),
    ("NEWTON", Some("1"), |it| it.newton_iterations[0]),
    ("MSUMNEWT", Some("1"), |it| it.newton_iterations[1]),
    ("MLINEARS", Some("1"), |it| it.linear_iterations[0]),
    ("MSUMLINS", Some("1"), |it| it.linear_iterations[1]),
    ("NLINEARS", Some("1"), |it| super::ratio(it.linear_iterations[0], it.newton_iterations[0])),
    ("NLINSMIN", Some("1"), |it| it.extremes.unwrap_or_default()[0]),
    ("NLINSMAX", Some("1"), |it| it.extremes.unwrap_or_default()[1]),
    ("ELAPSED", Some("seconds"), |it| it.seconds[1]),
    ("TCPU", Some("seconds"), |it| it.seconds[1]),
    ("TCPUTS", Some("seconds"), |it| it.seconds[0]),
    ("TCPUDAY", Some("sec/day"), |it| super::ratio(it.seconds[0], it.length / DAY)),
    ("TELAPLIN", Some("seconds"), |it| super::ratio(it.seconds[0], it.linear_iterations[0])),
];
