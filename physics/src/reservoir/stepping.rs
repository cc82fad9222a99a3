//! The start and the end of a time step.

use super::{Model, Workspace};
use crate::case::{GAS, OIL, WATER};
use crate::parameters::Parameters;
use crate::report::{Flows, StepReport, Volumes, WellMode};
use crate::state::State;
use crate::units::DAY;
use permea_solvers::newton::InitialGuess;
use std::array::from_fn;

impl<const N: usize> Workspace<N> {
    /// Starts a try at a time step, from the state itself or from a linear extrapolation of its
    /// last step.
    pub fn begin_step<'a>(
        &'a mut self,
        parameters: &'a Parameters,
        state: &'a State,
        length: f64,
    ) -> Model<'a, N> {
        self.follow_schedule(parameters, state);
        (self.length, self.updates, self.trust_radius) = (length, 0, f64::INFINITY);
        let (cells, start) = (parameters.cells.with::<N>(&state.history), &state.cells);
        let conditions = state.in_place.field.conditions();
        self.facility.begin_step(|at| cells.at(start, at), |at| cells.pvt(at), conditions);
        self.aquifers = parameters.aquifers.begin_step(&state.aquifers, length);
        self.history = cells.history_during_step(start, state.schedule.state(), length);

        // Beyond the length of the last step, a trend misleads more than it helps.
        let last =
            state.last_length.filter(|_| self.settings.initial_guess == InitialGuess::Linear);
        let ratio = last.map_or(0.0, |last| (length / last).min(1.0));
        let (old, old_holds) = (state.previous_cells.unknowns::<N>(), &state.previous_cells.holds);
        self.iterate.copy_from::<N>(start);
        self.last_changes.fill([0.0; N]);
        // Even with no trend this is an update, which fits the phases to the step's history.
        let cells = parameters.cells.with::<N>(&self.history);
        cells.update(&mut self.iterate, &mut [], |cell, x, holds| match old.get(cell) {
            Some(old) => {
                let is_comparable = |k: usize| k == 0 || k < N - 1 || holds == old_holds[cell];
                from_fn(|k| if is_comparable(k) { ratio * (x[k] - old[k]) } else { 0.0 })
            }
            None => [0.0; N],
        });
        Model { parameters, state, work: self }
    }

    /// Makes the iterate that was last evaluated the state at `time`. Returns its report, and an
    /// estimate of the error that the step has made in the totals.
    pub fn accept(
        &self,
        parameters: &Parameters,
        state: &mut State,
        time: f64,
    ) -> (StepReport, f64) {
        let (aquifers, ranks, length) = (&parameters.aquifers, &*parameters.ranks, self.length);
        let cells = parameters.cells.with::<N>(&self.history);
        let is_smooth = state.last_length.is_some();
        std::mem::swap(&mut state.previous_cells, &mut state.cells);
        state.cells.copy_from::<N>(&self.iterate);
        (state.time, state.last_length) = (time, Some(length));
        state.history = cells.history_after_step(&state.cells);
        state.in_place.measure(&cells, &state.cells, ranks);

        let mut report = state.standing_report(parameters);
        let inflow =
            |(face, at)| aquifers.inflow(&self.aquifers, face, &cells.at(&state.cells, at));
        let inflows: Vec<_> = aquifers.cells().enumerate().map(inflow).collect();
        report.aquifers = aquifers.end_step(&mut state.aquifers, length, &inflows, ranks);
        state.cumulatives.add_influx(&inflows, length, ranks);
        state.cumulatives.add_wells(&self.facility, length, ranks, &mut report);

        let before = std::mem::replace(&mut state.last_rates, report.field.rate);
        let error = if is_smooth { total_error(&before, &report.field, length) } else { 0.0 };

        for (has_flowed, well) in state.has_flowed.iter_mut().zip(&report.wells) {
            *has_flowed |= !matches!(well.mode, WellMode::Shut | WellMode::Stopped);
        }
        let mut closures = ranks.all_gather(self.facility.closures(&state.has_flowed)).concat();
        closures.sort_unstable();
        state.close(&closures);
        (report, error)
    }
}

/// Backward Euler takes the rate at the end of a step for all of it, and so errs by half the step
/// times the change in rate. That is set against the total, or a year's flow if that is more, or a
/// tenth of the largest of its kind.
fn total_error(before: &Volumes, now: &Flows, length: f64) -> f64 {
    let of_kind = |phases: &[usize]| {
        let flows = |volumes: &Volumes| {
            Vec::from_iter(phases.iter().flat_map(|&c| [volumes.produced[c], volumes.injected[c]]))
        };
        let (before, rates, totals) = (flows(before), flows(&now.rate), flows(&now.total));
        let size = |k: usize| totals[k].max(365.0 * DAY * rates[k]);
        let least = (0..rates.len()).fold(f64::MIN_POSITIVE, |least, k| least.max(0.1 * size(k)));
        let error = |k: usize| 0.5 * length * (rates[k] - before[k]).abs() / size(k).max(least);
        (0..rates.len()).map(error).fold(0.0, f64::max)
    };
    of_kind(&[WATER, OIL]).max(of_kind(&[GAS]))
}
