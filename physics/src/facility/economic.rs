//! What closes wells and completions at the end of a time step: economic limits (WECON, CECON), and
//! a pressure limit within which a well cannot flow.

use super::limits::{Completion, passed};
use super::{ActiveWell, Facility, FieldRates};
use crate::case::{ClosureReason, Retry, Workover};
use crate::units::{DAY, Quantity, UnitSystem};
use permea_solvers::parallel::Communicator;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// A well, or one connection of it, that the run closes of its own accord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Closure {
    pub well: usize,
    pub cell: Option<[usize; 3]>,
    pub reason: ClosureReason,
    /// The well that opens in its place.
    pub follow_on: Option<usize>,
    pub ends_run: bool,
    /// Whether it could not flow at the first instant, so that its tests count from then.
    pub is_from_start: bool,
}

impl Closure {
    pub fn of_well(well: usize, reason: ClosureReason) -> Self {
        Self { well, cell: None, reason, follow_on: None, ends_run: false, is_from_start: false }
    }
}

/// When a well reaches an economic limit.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Crossing {
    /// From the start of the step, along a straight line through its two ends.
    pub time: f64,
    /// How much later the well may close.
    pub slack: f64,
}

impl Crossing {
    pub(crate) fn earlier(self, other: Self) -> Self {
        if self.time + self.slack <= other.time + other.slack { self } else { other }
    }
}

impl Facility {
    /// What its wells' last operating points call for, and why. `has_flowed` is by the schedule's wells.
    pub fn closures(&self, has_flowed: &[bool], units: UnitSystem) -> Vec<(Closure, String)> {
        let mut closures = Vec::new();
        for (well, &is_from_start) in self.wells.iter().zip(&self.started_past_limit) {
            if is_dead(well, has_flowed[well.index]) {
                let closure = Closure::of_well(well.index, ClosureReason::Physical);
                closures.push((Closure { is_from_start, ..closure }, well.why_dead(units)));
            } else {
                closures.extend(well.economic_closures(units));
            }
        }
        closures
    }

    /// The limit at which a step of this length should end first. A well may flow on past its limit
    /// for the share `aim` of the run so far, and for no more than that share of a field total.
    pub fn first_crossing(
        &self,
        length: f64,
        (time, totals): (f64, FieldRates),
        aim: f64,
        ranks: &dyn Communicator,
    ) -> Option<Crossing> {
        let of_well = |(well, first): (&ActiveWell, &Vec<f64>)| {
            let last = well.point.rates;
            let reached = |(&start, end): (&f64, f64)| match start > 0.0 && end < start {
                true => Some(length * start / (start - end)),
                false => (end < 0.0 && well.is_flowing()).then_some(0.0),
            };
            let crossing =
                first.iter().zip(well.margins()).filter_map(reached).chain(well.stall_time(length));
            let crossing = crossing.reduce(f64::min)?;
            let spans = (0..3).filter(|&c| last[c] > 0.0).map(|c| totals[c] / last[c]);
            Some(Crossing { time: crossing, slack: aim * spans.fold(time, f64::min).max(DAY) })
        };
        let own = self
            .wells
            .iter()
            .zip(&self.starting_margins)
            .filter_map(of_well)
            .reduce(Crossing::earlier);
        ranks.all_gather(own).into_iter().flatten().reduce(Crossing::earlier)
    }
}

fn is_dead(well: &ActiveWell, has_flowed: bool) -> bool {
    let is_retried = match well.input.retry {
        Retry::Never => false,
        Retry::UntilItHasFlowed => !has_flowed,
        Retry::Always => !well.input.test.0.is_some_and(|it| it.covers(ClosureReason::Physical)),
    };
    !is_retried && (well.is_stalled() || !well.is_flowing() && well.is_held_back_by_pressure())
}

impl ActiveWell {
    pub(super) fn why_dead(&self, units: UnitSystem) -> String {
        let (what, limit) = match self.input.wellhead.thp {
            Some(thp) => ("tubing-head pressure", thp),
            None => ("pressure", self.input.control.bhp),
        };
        let limit = units.show(Quantity::Pressure, limit);
        format!("it cannot flow within its {what} limit of {limit}")
    }

    /// For the well's own limits, or else for those of its completions.
    pub(super) fn economic_closures(&self, units: UnitSystem) -> Vec<(Closure, String)> {
        let (reason, limits) = (ClosureReason::Economic, self.input.economic_limits);
        let ends_run = limits.is_some_and(|limits| limits.ends_run);
        let explained = |closures: Vec<Closure>, follow_on, why: String| {
            closures.into_iter().map(move |it| (Closure { follow_on, ends_run, ..it }, why.clone()))
        };
        let follow_on = limits.and_then(|limits| limits.follow_on);
        if let Some(reading) = passed(self.readings()).filter(|_| self.is_flowing()) {
            let closures = match reading.ratio {
                Some(ratio) => self.work_over(reading.workover, ratio, reason),
                None => vec![Closure::of_well(self.index, reason)],
            };
            return explained(closures, follow_on, reading.describe(units)).collect();
        }
        let (mut closed, mut closures) = (BTreeSet::new(), Vec::new());
        if self.input.connection_limits.is_empty() {
            return closures;
        }
        for completion in self.completions() {
            let Some(limits) = self.connection_limits(&completion) else { continue };
            let is_judged =
                self.is_flowing() || (limits.holds_while_stopped && self.has_cross_flow());
            if let Some(reading) =
                passed(self.completion_readings(&completion)).filter(|_| is_judged)
            {
                let more = self.close(&completion, reading.workover, reason, &mut closed);
                closures.extend(explained(
                    more,
                    limits.follow_on.or(follow_on),
                    reading.describe(units),
                ));
            }
        }
        closures
    }

    /// What a workover closes, from the completion with the highest ratio.
    pub(super) fn work_over(
        &self,
        workover: Workover,
        ratio: impl Fn([f64; 3]) -> f64,
        reason: ClosureReason,
    ) -> Vec<Closure> {
        let offence = |it: &Completion| match it.rates.iter().sum::<f64>() > 0.0 {
            true => ratio(it.rates),
            false => 0.0,
        };
        let worst = self.completions().max_by(|a, b| offence(a).total_cmp(&offence(b)));
        let close = |worst| self.close(&worst, workover, reason, &mut BTreeSet::new());
        worst.map(close).unwrap_or_default()
    }

    /// `closed` gathers the connections. The well closes with its last.
    fn close(
        &self,
        worst: &Completion,
        workover: Workover,
        reason: ClosureReason,
        closed: &mut BTreeSet<usize>,
    ) -> Vec<Closure> {
        let (whole, all) = (Closure::of_well(self.index, reason), 0..self.connections.len());
        if closed.len() == all.len() {
            return Vec::new();
        }
        let first = worst.connections[0];
        let picked = match workover {
            Workover::None => return Vec::new(),
            Workover::Well => {
                closed.extend(all);
                return vec![whole];
            }
            Workover::WorstConnection => &self.connections[first..=first],
            Workover::WorstConnectionAndBelow => &self.connections[first..],
        };
        let numbers = BTreeSet::from_iter(picked.iter().map(|at| at.completion));
        let new = all
            .filter(|&at| numbers.contains(&self.connections[at].completion) && closed.insert(at));
        let mut closures = Vec::from_iter(
            new.map(|at| Closure { cell: Some(self.connections[at].position), ..whole }),
        );
        closures.extend((closed.len() == self.connections.len()).then_some(whole));
        closures
    }
}
