//! The error that a converged time step makes in the totals produced and injected.
//!
//! Backward Euler takes the rate at the end of a step for all of it, and so errs by half the step
//! times the change in rate.

use super::Workspace;
use crate::case::{GAS, OIL, WATER};
use crate::facility::{Crossing, FieldRates};
use crate::parameters::Parameters;
use crate::report::Volumes;
use crate::state::State;
use crate::units::DAY;
use std::array::from_fn;

/// Early in a run, a total is judged by what it will be at the present rate: after a year, or after
/// this many times the run up to its next report if that is sooner. The schedule's end has no say,
/// so that a run which is extended has the past of one that was longer from the start.
const YEAR: f64 = 365.0 * DAY;
const REPORT_TIMES: f64 = 30.0;
/// The most liquid that is so counted on, as a share of the pore volume.
const MOST_AHEAD: f64 = 0.3;

/// Of a step that has converged, and that is not accepted yet.
pub struct Accuracy {
    /// As a share of the totals.
    pub error: f64,
    /// The economic limit that the step has passed first, or else that which it will pass next.
    pub crossing: Option<Crossing>,
    /// In surface volumes.
    pub(super) errors: FieldRates,
}

impl<const N: usize> Workspace<N> {
    /// `aim` is the share of the totals that passing a limit may cost.
    pub fn accuracy(&self, parameters: &Parameters, state: &State, aim: f64) -> Accuracy {
        let (ranks, length) = (&*parameters.ranks, self.length);
        let [starting, rates] = self.facility.field_rates(ranks);
        let last = by_flow(&state.last_rates);
        let errors: FieldRates = from_fn(|k| match state.last_length {
            Some(_) => 0.5 * length * (rates[k] - last[k]).abs(),
            None => length * after_a_change(starting[k], rates[k]),
        });

        let report_time = parameters.outline.schedule.steps[state.completed(parameters)].end_time;
        let ahead = (YEAR.min(REPORT_TIMES * report_time) - state.time - length).max(0.0);
        let pores = MOST_AHEAD * parameters.volume;
        let before = by_flow(&state.cumulatives.field);
        let totals: FieldRates = from_fn(|k| before[k] + length * rates[k]);
        // Gas is produced in many pore volumes.
        let most = |k: usize| if k % 3 == GAS { f64::INFINITY } else { pores };
        let expected = from_fn(|k| totals[k] + (ahead * rates[k]).min(most(k)));
        let spans = (state.time + length, sizes(totals));
        let crossings = [
            self.facility.first_crossing(length, spans, aim, ranks),
            self.facility.first_group_crossing(length, spans.0, aim, ranks),
        ];
        let crossing = crossings.into_iter().flatten().reduce(Crossing::earlier);
        Accuracy { error: largest_share(errors, expected), crossing, errors }
    }
}

/// After a change of control there is only the rate at the first instant to compare with. One that
/// falls is taken to decay exponentially: backward Euler misses little of a transient that is much
/// shorter than its step, such as that of the pressure round a well.
fn after_a_change(first: f64, last: f64) -> f64 {
    let decay = first / last - 1.0;
    if decay > 1e-3 {
        last * ((1.0 + 1.0 / decay) * -(-decay).exp_m1() - 1.0)
    } else {
        0.5 * (last - first).abs()
    }
}

pub(super) fn by_flow(volumes: &Volumes) -> FieldRates {
    from_fn(|k| if k < 3 { volumes.produced[k] } else { volumes.injected[k - 3] })
}

/// What each total is judged against: itself, or a tenth of the largest of its kind.
fn sizes(totals: FieldRates) -> FieldRates {
    let of_phase = |c: usize| totals[c].max(totals[c + 3]);
    let largest = |k: usize| match k % 3 {
        GAS => of_phase(GAS),
        _ => of_phase(WATER).max(of_phase(OIL)),
    };
    from_fn(|k| totals[k].max(0.1 * largest(k)).max(f64::MIN_POSITIVE))
}

pub(super) fn largest_share(errors: FieldRates, totals: FieldRates) -> f64 {
    errors.iter().zip(sizes(totals)).map(|(error, size)| error / size).fold(0.0, f64::max)
}
