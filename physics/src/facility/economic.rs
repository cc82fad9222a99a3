//! What closes wells and connections at the end of a time step: economic limits (WECON), and a
//! pressure limit within which a well cannot flow.

use super::{ActiveWell, Facility};
use crate::case::{
    ConnectionFilter, EconomicLimits, Event, GAS, OIL, Retry, WATER, WellEvent, Workover,
};
use serde::{Deserialize, Serialize};

/// A well, or one connection of it, that the run has closed of its own accord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Closure {
    pub well: usize,
    pub cell: Option<[usize; 3]>,
}

impl Closure {
    pub fn event(self) -> Event {
        let shut = |cell| {
            let filter = ConnectionFilter::between(cell, cell);
            WellEvent::SetConnections { filter, open: false }
        };
        Event::Well(self.well, self.cell.map_or(WellEvent::Close, shut))
    }
}

impl Facility {
    /// What its wells' last operating points call for. `has_flowed` is by the schedule's wells.
    pub fn closures(&self, has_flowed: &[bool]) -> Vec<Closure> {
        let mut closures = Vec::new();
        for well in &self.wells {
            let closure = |cell| Closure { well: well.index, cell };
            match verdict(well, has_flowed[well.index]) {
                Some(Verdict::Close) => closures.push(closure(None)),
                Some(Verdict::WorkOver(connections)) => closures.extend(
                    well.connections[connections].iter().map(|at| closure(Some(at.position))),
                ),
                None => {}
            }
        }
        closures
    }
}

enum Verdict {
    Close,
    WorkOver(std::ops::Range<usize>),
}

fn verdict(well: &ActiveWell, has_flowed: bool) -> Option<Verdict> {
    if !well.is_flowing() {
        let is_retried = match well.input.retry {
            Retry::Never => false,
            Retry::UntilItHasFlowed => !has_flowed,
            Retry::Always => true,
        };
        return (!is_retried && well.is_held_back_by_pressure()).then_some(Verdict::Close);
    }
    let limits = well.input.economic_limits.filter(|_| well.input.control.injects.is_none())?;
    let rates = well.point.rates;
    let is_under = |least: Option<f64>, rate: f64| least.is_some_and(|least| rate < least);
    if is_under(limits.least_oil_rate, rates[OIL]) || is_under(limits.least_gas_rate, rates[GAS]) {
        return Some(Verdict::Close);
    }
    let ratio = worst_ratio(&limits, rates)?;
    let offence =
        |rates: [f64; 3]| if rates.iter().sum::<f64>() > 0.0 { ratio(rates) } else { 0.0 };
    let offences = well.connection_rates().map(offence).enumerate();
    let (worst, _) = offences.max_by(|a, b| a.1.total_cmp(&b.1))?;
    match limits.workover {
        Workover::None => None,
        Workover::WorstConnection => Some(Verdict::WorkOver(worst..worst + 1)),
        Workover::WorstConnectionAndBelow => Some(Verdict::WorkOver(worst..well.connections.len())),
        Workover::Well => Some(Verdict::Close),
    }
}

type Ratio = fn([f64; 3]) -> f64;

/// The ratio that is furthest over its limit, if any is.
fn worst_ratio(limits: &EconomicLimits, rates: [f64; 3]) -> Option<Ratio> {
    let ratios: [(Option<f64>, Ratio); 3] = [
        (limits.greatest_water_cut, |q| q[WATER] / (q[WATER] + q[OIL]).max(f64::MIN_POSITIVE)),
        (limits.greatest_gas_oil_ratio, |q| q[GAS] / q[OIL].max(f64::MIN_POSITIVE)),
        (limits.greatest_water_gas_ratio, |q| q[WATER] / q[GAS].max(f64::MIN_POSITIVE)),
    ];
    let excesses =
        ratios.into_iter().filter_map(|(limit, ratio)| Some((ratio(rates) / limit?, ratio)));
    excesses
        .filter(|&(excess, _)| excess > 1.0)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, ratio)| ratio)
}
