//! The start and the end of a time step.

use super::accuracy::{by_flow, largest_share};
use super::tracers::carriers;
use super::{Accuracy, Model, Workspace};
use crate::parameters::Parameters;
use crate::properties::PrimaryVariables;
use crate::report::{LogEntry, StepReport};
use crate::state::State;
use permea_solvers::newton::InitialGuess;
use permea_solvers::parallel::Parts;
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
        let conditions = (state.time, state.in_place.field.conditions(), &state.operations);
        self.facility.begin_step(
            |at| cells.at(start, at),
            |at| cells.pvt(at),
            conditions,
            &*parameters.ranks,
        );
        let (outside, find) = ((&state.aquifers, &*state.schedule.state().boundaries), |at| {
            parameters.numbering.find(at)
        });
        self.aquifers = parameters.aquifers.begin_step(outside, length, &cells, find);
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
        cells.update(&mut self.iterate, &mut [], move |cell, x, holds| match old.get(cell) {
            Some(old) => {
                let is_comparable = |k: usize| k == 0 || k < N - 1 || holds == old_holds[cell];
                from_fn(|k| if is_comparable(k) { ratio * (x[k] - old[k]) } else { 0.0 })
            }
            None => [0.0; N],
        });
        // A trend that takes a well past its pressure limit is one that levels off.
        let guess = |cell| cells.at(&self.iterate, cell);
        if ratio > 0.0 && parameters.ranks.any(self.facility.would_stop_one(guess)) {
            self.iterate.copy_from::<N>(start);
            cells.update(&mut self.iterate, &mut [], |_, _, _| [0.0; N]);
        }
        Model { parameters, state, work: self }
    }

    /// Makes the iterate that was last evaluated the state at `time`. Returns its report, and what
    /// the wells have done in it of their own accord.
    pub fn accept(
        &self,
        parameters: &Parameters,
        state: &mut State,
        time: f64,
        accuracy: &Accuracy,
    ) -> (StepReport, Vec<LogEntry>) {
        let (aquifers, ranks, length) = (&parameters.aquifers, &*parameters.ranks, self.length);
        let cells = parameters.cells.with::<N>(&self.history);
        let carriers = carriers::<N>(parameters, state);
        let aquifer_water = |state: &State| {
            let cells = parameters.cells.with::<N>(&state.history);
            aquifers.numerical.water(|at| cells.at(&state.cells, at), ranks)
        };
        let water_before = aquifer_water(state);
        if state.last_length.is_some() {
            drop_swings::<N>(&state.previous_cells, &mut state.cells, &self.iterate);
        } else {
            // The jump that follows a change of control is no trend either.
            state.cells.copy_from::<N>(&self.iterate);
        }
        std::mem::swap(&mut state.previous_cells, &mut state.cells);
        state.cells.copy_from::<N>(&self.iterate);
        (state.time, state.last_length) = (time, Some(length));
        state.history = cells.history_after_step(&state.cells);
        state.in_place.measure(parameters, &cells, &state.cells);

        let mut report = state.standing_report(parameters);
        let inflow =
            |(face, at)| aquifers.inflow(&self.aquifers, face, &cells.at(&state.cells, at));
        let inflows: Vec<_> = aquifers.cells(&self.aquifers).enumerate().map(inflow).collect();
        report.aquifers = aquifers.end_step(&mut state.aquifers, length, &inflows, ranks);
        let water = [water_before, aquifer_water(state)];
        report.numerical_aquifers = state.aquifers.add_numerical_influx(water, length);
        state.cumulatives.add_influx(&inflows, length, ranks);
        let targets_are_history = parameters.outline.needs.injection_history;
        state.cumulatives.add_wells(
            &self.facility,
            length,
            targets_are_history,
            ranks,
            &mut report,
        );
        self.report_on_request(parameters, state, &mut report);
        let inflows = Vec::from_iter(aquifers.cells(&self.aquifers).zip(inflows));
        report.tracers = self.move_tracers(parameters, state, carriers, &inflows);

        state.last_rates = report.field.rate;
        state.time_errors = from_fn(|k| state.time_errors[k] + accuracy.errors[k]);
        report.time_error = largest_share(state.time_errors, by_flow(&report.field.total));
        // The pressures that have stopped a well go no further.
        if ranks.any(self.facility.has_one_stopped()) {
            state.last_length = None;
        }

        let names = (&parameters.outline.schedule, parameters.outline.units);
        state.operations.keep_heads(&self.facility, ranks);
        let mut log = state.operations.note(&self.facility, &report, names);
        let closed = self.facility.closures(&state.operations.has_flowed, names.1);
        let mut closed = ranks.all_gather(closed).concat();
        closed.sort_unstable();
        for (closure, why) in closed {
            log.extend(state.close(parameters, closure, &why, length));
        }
        let actions = self.facility.group_actions(state.schedule.state(), names, ranks);
        for (action, why) in actions {
            log.extend(state.act_for_group(parameters, action, &why, length));
        }
        log.extend(state.follow_rules(parameters, &mut report, length));
        (report, log)
    }
}

/// A saturation that has turned back shows no trend, and to extrapolate it would keep it swinging
/// from step to step. So its value at the start, which is kept only for the trend, is made that at the end.
fn drop_swings<const N: usize>(
    before: &PrimaryVariables,
    start: &mut PrimaryVariables,
    end: &PrimaryVariables,
) {
    let start = start.values.as_chunks_mut::<N>().0;
    Parts::of_rows(start.len()).for_each(start, |cells, start| {
        let ends = before.unknowns::<N>()[cells.clone()].iter().zip(&end.unknowns::<N>()[cells]);
        for (start, (before, end)) in start.iter_mut().zip(ends) {
            for k in 1..N {
                if (end[k] - start[k]) * (start[k] - before[k]) < 0.0 {
                    start[k] = end[k];
                }
            }
        }
    });
}
