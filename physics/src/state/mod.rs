//! All that the past leaves. A clone of it, beside the same parameters, is a second run.

mod block_pressures;
mod blocks;
mod groups;
mod in_place;
mod reports;
mod rules;
mod stored;
mod wells;

pub use crate::facility::{Owner, Totals};
pub use stored::{BY_CELL, NamedArrays, stored_volumes};

use crate::aquifer::AquiferState;
use crate::case::{Event, OIL};
use crate::facility::{Cumulatives, FieldRates, Operations};
use crate::parameters::Parameters;
use crate::properties::{History, PrimaryVariables, with_phase_count};
use crate::report::{CellReport, CellState, Volumes};
use crate::schedule::{Decision, RunningSchedule};
use crate::tracer::TracerState;
use in_place::{FluidInPlace, Sums};
use std::sync::Arc;

/// What is by cell is of this rank's cells. The rest is the same on every rank.
#[derive(Clone)]
pub struct State {
    pub time: f64,
    pub schedule: RunningSchedule,
    /// The report step, from 0, whose events the schedule has last taken.
    pub(crate) report_step: usize,
    pub(crate) cells: PrimaryVariables,
    pub(crate) history: History,
    /// It follows from those two.
    pub(crate) in_place: FluidInPlace,
    /// The cells one time step earlier; that step's length, unless the wells have changed since;
    /// and the field's rates in it.
    pub(crate) previous_cells: PrimaryVariables,
    pub(crate) last_length: Option<f64>,
    pub(crate) last_rates: Volumes,
    pub(crate) cumulatives: Cumulatives,
    pub(crate) totals: Totals,
    /// The oil at the start, as [`FluidInPlace::by_family`] orders the regions.
    original_oil: Arc<Vec<Vec<f64>>>,
    pub(crate) aquifers: AquiferState,
    pub(crate) tracers: Vec<TracerState>,
    /// The estimated errors of the field totals, added up over the steps.
    pub(crate) time_errors: FieldRates,
    pub(crate) operations: Operations,
    /// Each with its report step. With the deck's events, they give the schedule back.
    decisions: Vec<(usize, Decision)>,
    /// A limit from an action, which the time loop takes at once.
    next_step: Option<f64>,
}

impl State {
    /// At time 0, with the first report step's events in force. `given` is in the deck's order.
    pub fn initial(parameters: &Parameters, given: &CellState) -> Self {
        let cells = primary_variables(parameters, |cell| given.at(cell));
        let mut state = Self::at_rest(parameters, cells, History::default());
        let arrays = state.tracers.iter_mut().flat_map(|tracer| &mut tracer.concentrations);
        arrays.zip(&given.tracers).for_each(|(own, given)| *own = parameters.in_model_order(given));
        state
    }

    /// With these cells, and no other past.
    fn at_rest(parameters: &Parameters, cells: PrimaryVariables, history: History) -> Self {
        let (outline, mut in_place) = (&parameters.outline, FluidInPlace::default());
        with_phase_count!(outline.phases.count(), N => {
            in_place.measure(parameters, &parameters.cells.with::<N>(&history), &cells)
        });
        let oil = |regions: &[Sums]| regions.iter().map(|it| it.in_place().amount[OIL]).collect();
        let original_oil = Arc::new(in_place.by_family().map(oil).collect());
        let mut schedule = RunningSchedule::default();
        schedule.rules.undefined = outline.schedule.rules.udq_parameters.undefined;
        schedule.take(outline.schedule.steps.first().into_iter().flat_map(|step| &step.events));
        Self {
            time: 0.0,
            schedule,
            report_step: 0,
            cumulatives: Cumulatives::new(&outline.schedule, in_place.field.in_place().amount),
            totals: Totals::default(),
            original_oil,
            cells,
            history,
            in_place,
            previous_cells: PrimaryVariables::default(),
            last_length: None,
            last_rates: Volumes::default(),
            aquifers: parameters.aquifers.initial_state(),
            tracers: vec![TracerState::new(&outline.schedule); outline.traced_components.len()],
            time_errors: FieldRates::default(),
            operations: Operations::new(&outline.schedule),
            decisions: Vec::new(),
            next_step: None,
        }
    }

    /// How many report steps are complete.
    pub fn completed(&self, parameters: &Parameters) -> usize {
        let step = parameters.outline.schedule.steps.get(self.report_step);
        self.report_step + usize::from(step.is_some_and(|step| self.time >= step.end_time))
    }

    /// Puts the deck's events of this report step in force, and after them those of a program.
    /// It is the present report step or the next.
    pub fn begin_report_step(&mut self, parameters: &Parameters, number: usize, more: &[Event]) {
        let mut of_deck: &[Event] = &[];
        if number > self.report_step {
            self.schedule.end_report_step();
            (self.report_step, of_deck) =
                (number, &parameters.outline.schedule.steps[number].events);
        }
        self.take_events(of_deck.iter().chain(more));
    }

    /// Puts a decision in force from the next time step. Every rank must take the same ones.
    pub(crate) fn decide(&mut self, parameters: &Parameters, decision: Decision) {
        let events = decision.events(&parameters.outline.schedule);
        self.take_events(&events.expect("a run decides only on what it has"));
        self.decisions.push((self.report_step, decision));
    }

    fn take_events<'a>(&mut self, events: impl IntoIterator<Item = &'a Event>) {
        let before = self.schedule.state().clone();
        if self.schedule.take(events) {
            self.operations.forget_heads(&before, self.schedule.state());
            self.last_length = None;
        }
        let now = self.schedule.state();
        if now.boundaries != before.boundaries
            || now.transmissibility_changes.len() != before.transmissibility_changes.len()
        {
            self.last_length = None;
        }
    }
}

/// `given` takes a cell in the deck's order.
fn primary_variables(
    parameters: &Parameters,
    given: impl Fn(usize) -> CellReport,
) -> PrimaryVariables {
    with_phase_count!(parameters.cells.phases.count(), N => {
        let history = History::default();
        let cells = parameters.cells.with::<N>(&history);
        let of_cell = |&cell: &u32| cells.variables(given(cell as usize));
        let (unknowns, holds): (Vec<_>, _) = parameters.numbering.order.iter().map(of_cell).unzip();
        PrimaryVariables { values: unknowns.into_flattened(), holds }
    })
}
