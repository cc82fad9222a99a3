//! What closes wells and connections at the end of a time step: economic limits (WECON), and a
//! pressure limit within which a well cannot flow.

use super::{ActiveWell, Facility, FieldRates};
use crate::case::{EconomicLimits, GAS, OIL, Retry, Schedule, WATER, Workover};
use crate::report::{LogEntry, LogKind};
use crate::schedule::Decision;
use crate::units::{DAY, Quantity, UnitSystem};
use permea_solvers::parallel::Communicator;
use serde::{Deserialize, Serialize};

/// A well, or one connection of it, that the run has closed of its own accord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Closure {
    pub well: usize,
    pub cell: Option<[usize; 3]>,
}

impl Closure {
    pub fn decision(self) -> Decision {
        match self.cell {
            None => Decision::CloseWell(self.well),
            Some(cell) => Decision::CloseConnection(self.well, cell),
        }
    }

    pub fn entry(self, time: f64, schedule: &Schedule, why: &str) -> LogEntry {
        let (kind, what) = match self.cell.map(|cell| cell.map(|index| index + 1)) {
            None => (LogKind::WellClosed, "closed".into()),
            Some([i, j, k]) => {
                (LogKind::ConnectionClosed, format!("connection ({i}, {j}, {k}) closed"))
            }
        };
        let (name, message) = (schedule.well_names[self.well].clone(), format!("{what}: {why}"));
        LogEntry { time, kind, name, message }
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

impl Facility {
    /// What its wells' last operating points call for, and why. `has_flowed` is by the schedule's wells.
    pub fn closures(&self, has_flowed: &[bool], units: UnitSystem) -> Vec<(Closure, String)> {
        let mut closures = Vec::new();
        for well in &self.wells {
            let closure = |cell, why| (Closure { well: well.index, cell }, why);
            if is_dead(well, has_flowed[well.index]) {
                let (what, limit) = match well.input.wellhead.thp {
                    Some(thp) => ("tubing-head pressure", thp),
                    None => ("pressure", well.input.control.bhp),
                };
                let limit = units.show(Quantity::Pressure, limit);
                let why = format!("it cannot flow within its {what} limit of {limit}");
                closures.push(closure(None, why));
            } else if let Some(limit) = passed_limit(well) {
                let why = limit.describe(well.point.rates, units);
                match worked_over(well, &limit) {
                    None => closures.push(closure(None, why)),
                    Some(cells) => closures.extend(cells.map(|at| closure(Some(at), why.clone()))),
                }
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
        let earlier = |a: Crossing, b: Crossing| {
            if a.time + a.slack <= b.time + b.slack { a } else { b }
        };
        let of_well = |(well, &first): (&ActiveWell, &[f64; 3])| {
            let last = well.point.rates;
            let reached = |limit: Limit| match [first, last].map(|rates| limit.margin(rates)) {
                [start, end] if start > 0.0 && end < start => Some(length * start / (start - end)),
                [_, end] => (end < 0.0 && well.is_flowing()).then_some(0.0),
            };
            let crossing = limits(well).filter_map(reached).chain(well.stall_time(length));
            let crossing = crossing.reduce(f64::min)?;
            let spans = (0..3).filter(|&c| last[c] > 0.0).map(|c| totals[c] / last[c]);
            Some(Crossing { time: crossing, slack: aim * spans.fold(time, f64::min).max(DAY) })
        };
        let own = self.wells.iter().zip(&self.starting_rates).filter_map(of_well).reduce(earlier);
        ranks.all_gather(own).into_iter().flatten().reduce(earlier)
    }
}

fn is_dead(well: &ActiveWell, has_flowed: bool) -> bool {
    let is_retried = match well.input.retry {
        Retry::Never => false,
        Retry::UntilItHasFlowed => !has_flowed,
        Retry::Always => true,
    };
    (!well.is_flowing() || well.is_stalled()) && !is_retried && well.is_held_back_by_pressure()
}

/// A rate that is too low, or else the ratio that is furthest over its limit.
fn passed_limit(well: &ActiveWell) -> Option<Limit> {
    let margin = |limit: &Limit| limit.margin(well.point.rates);
    let passed = limits(well).filter(|limit| well.is_flowing() && margin(limit) < 0.0);
    passed.min_by(|a, b| a.is_ratio.cmp(&b.is_ratio).then(margin(a).total_cmp(&margin(b))))
}

/// The connections that a workover closes; `None` if the whole well closes.
fn worked_over(well: &ActiveWell, limit: &Limit) -> Option<impl Iterator<Item = [usize; 3]>> {
    let workover = well.input.economic_limits.filter(|_| limit.is_ratio)?.workover;
    let offence = |q: [f64; 3]| if q.iter().sum::<f64>() > 0.0 { (limit.measure)(q) } else { 0.0 };
    let offences = well.connection_rates().map(offence).enumerate();
    let (worst, _) = offences.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let closed = match workover {
        Workover::WorstConnection => &well.connections[worst..=worst],
        Workover::WorstConnectionAndBelow => &well.connections[worst..],
        Workover::Well | Workover::None => return None,
    };
    Some(closed.iter().map(|connection| connection.position))
}

/// The least that a rate may be, or the most that a ratio may be.
struct Limit {
    name: &'static str,
    quantity: Quantity,
    measure: fn([f64; 3]) -> f64,
    is_ratio: bool,
    bound: f64,
}

/// Those of a producer's limits that close something.
fn limits(well: &ActiveWell) -> impl Iterator<Item = Limit> {
    fn over(part: f64, whole: f64) -> f64 {
        part / whole.max(f64::MIN_POSITIVE.sqrt())
    }
    let of = |limits: EconomicLimits| {
        use Quantity::*;
        let rate = |name, quantity, measure, bound: Option<f64>| {
            Some(Limit { name, quantity, measure, is_ratio: false, bound: bound? })
        };
        let ratio = |name, quantity, measure, bound: Option<f64>| {
            let bound = bound.filter(|_| limits.workover != Workover::None)?;
            Some(Limit { name, quantity, measure, is_ratio: true, bound })
        };
        let water_cut = |q: [f64; 3]| over(q[WATER], q[WATER] + q[OIL]);
        let (gas_oil, water_gas) = (limits.greatest_gas_oil_ratio, limits.greatest_water_gas_ratio);
        [
            rate("oil rate", LiquidRate, |q| q[OIL], limits.least_oil_rate),
            rate("gas rate", GasRate, |q| q[GAS], limits.least_gas_rate),
            ratio("water cut", Dimensionless, water_cut, limits.greatest_water_cut),
            ratio("gas-oil ratio", GasOilRatio, |q| over(q[GAS], q[OIL]), gas_oil),
            ratio("water-gas ratio", OilGasRatio, |q| over(q[WATER], q[GAS]), water_gas),
        ]
    };
    let given = well.input.economic_limits.filter(|_| well.input.control.injects.is_none());
    given.into_iter().flat_map(of).flatten()
}

impl Limit {
    /// As a share of the bound; negative once that is passed.
    fn margin(&self, rates: [f64; 3]) -> f64 {
        let share = (self.measure)(rates) / self.bound;
        if self.is_ratio { 1.0 - share } else { share - 1.0 }
    }

    fn describe(&self, rates: [f64; 3], units: UnitSystem) -> String {
        let [value, bound] =
            [(self.measure)(rates), self.bound].map(|x| units.show(self.quantity, x));
        let side = if self.is_ratio { "over" } else { "under" };
        format!("its {} of {value} is {side} the economic limit of {bound}", self.name)
    }
}
