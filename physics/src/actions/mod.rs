//! Actions and user-defined quantities at the end of a time step: what their formulas and conditions
//! come to. They read only the step's report, which is the same on every rank.

mod census;
mod condition;
mod formula;
mod functions;
#[cfg(test)]
mod tests;

pub(crate) use census::take_census;

use crate::case::{Clock, Level, Schedule};
use crate::report::StepReport;
use crate::schedule::RunningSchedule;
use crate::summary::{Summary, Vector};
use crate::units::{DAY, Quantity, UnitSystem};
use chrono::{Datelike, NaiveDateTime, TimeDelta};
use std::collections::BTreeMap;

/// The summary vectors that a case reads, looked up once. Each is by well or group, with its unit.
#[derive(Default)]
pub(crate) struct Readings(BTreeMap<String, BTreeMap<usize, (Vector, f64)>>);

impl Readings {
    pub fn new(summary: &Summary, names: &[String], units: UnitSystem) -> Self {
        let with_unit = |(owner, vector): (usize, Vector)| {
            let unit = vector.unit(units).0;
            (owner, (vector, unit))
        };
        let each = |name: &String| summary.operand(name).into_iter().map(with_unit).collect();
        Self(names.iter().map(|name| (name.clone(), each(name))).collect())
    }

    /// In the deck's units. An owner that lacks the vector, as a well may lack a history, has 0.
    fn value(&self, name: &str, owner: usize, report: &StepReport) -> f64 {
        let found = self.0.get(name).and_then(|vectors| vectors.get(&owner));
        found.map_or(0.0, |(vector, unit)| vector.eclipse_value(report) / unit)
    }
}

/// All that a formula can see.
pub(crate) struct Moment<'a> {
    pub schedule: &'a Schedule,
    pub running: &'a RunningSchedule,
    pub readings: &'a Readings,
    pub report: &'a StepReport,
    pub start: NaiveDateTime,
    pub units: UnitSystem,
    pub step_length: f64,
}

impl Moment<'_> {
    /// Of the wells or the groups that are declared so far.
    fn names(&self, level: Level) -> &[String] {
        let state = self.running.state();
        match level {
            Level::Wells => &self.schedule.well_names[..state.wells.len()],
            Level::Groups => &self.schedule.group_names[..state.groups.len()],
            Level::Scalar => &[],
        }
    }

    fn clock(&self, clock: Clock) -> f64 {
        let time = self.report.time;
        // To the millisecond, so that rounding cannot leave a report time just short of its date.
        let elapsed = TimeDelta::milliseconds((1e3 * time).round() as i64);
        let date = self.start.checked_add_signed(elapsed).unwrap_or(NaiveDateTime::MAX);
        match clock {
            Clock::Time => self.units.to_deck(Quantity::Time, time),
            Clock::TimeStep => self.units.to_deck(Quantity::Time, self.step_length),
            Clock::Years => time / (365.25 * DAY),
            Clock::Day => date.day().into(),
            Clock::Month => date.month().into(),
            Clock::Year => date.year().into(),
        }
    }
}
