//! A run that its caller steps through.

use super::{Case, Control, Error, Event, FieldState, Phase, WellState, Work};
use crate::simulator::{Both, Observer, RunError, Simulator};
use permea_physics::case::{self, WellEvent};
use permea_physics::parameters::Outline;
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, StepReport};
use permea_physics::units::{DAY, Quantity};
use permea_solvers::SolverSettings;
use std::collections::HashMap;

/// A case on its way through its schedule.
pub struct Simulation {
    simulator: Simulator,
    seen: Seen,
    /// For each report step, how many wells the deck has declared by then.
    declared: Vec<usize>,
    well_indices: HashMap<String, usize>,
}

#[derive(Clone)]
struct Seen {
    report: StepReport,
    work: Work,
    warnings: Vec<String>,
    events: Vec<Event>,
}

impl Simulation {
    /// The case at its initial state, with a thread for each core if it is large enough.
    pub fn new(case: Case) -> Result<Self, Error> {
        Self::with_threads(case, std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// As [`Self::new`], with at most this many threads.
    pub fn with_threads(case: Case, threads: usize) -> Result<Self, Error> {
        let prepared = PreparedCase::new(case.deck.case).map_err(Error::input)?;
        let of_deck = Some(case.deck.warnings.to_string()).filter(|text| !text.is_empty());
        let mut simulation =
            Self::of_prepared(&prepared, &case.settings, threads).map_err(public)?;
        simulation.seen.warnings.splice(..0, of_deck);
        Ok(simulation)
    }

    #[doc(hidden)]
    pub fn of_prepared(
        prepared: &PreparedCase,
        settings: &SolverSettings,
        threads: usize,
    ) -> Result<Self, RunError> {
        let simulator = Simulator::new(prepared, settings, threads)?;
        let declared = prepared.case.schedule.states().map(|state| state.wells.len()).collect();
        let seen = Seen {
            report: simulator.standing_report(),
            work: Work::default(),
            warnings: prepared.warnings.clone(),
            events: Vec::new(),
        };
        let well_indices = prepared.case.schedule.well_names.iter().cloned().zip(0..).collect();
        Ok(Self { simulator, seen, declared, well_indices })
    }

    /// Simulates the next report step. Returns `false`, and does nothing, once none is left.
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.simulator.is_finished() {
            return Ok(false);
        }
        self.simulator.advance(&mut self.seen).map_err(public)?;
        Ok(true)
    }

    /// As [`Self::advance`], with one more observer.
    #[doc(hidden)]
    pub fn advance_observed(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        self.simulator.advance(&mut Both(&mut self.seen, observer))
    }

    #[doc(hidden)]
    pub fn simulator(&self) -> &Simulator {
        &self.simulator
    }

    /// A second simulation from this state, which shares the model and has threads of its own.
    ///
    /// Given the same controls, the two agree bit for bit. To that end both start their
    /// preconditioner afresh, so a run that is never forked agrees with them only to the solver's
    /// tolerances.
    pub fn fork(&mut self) -> Result<Self, Error> {
        Ok(Self {
            simulator: self.simulator.fork().map_err(public)?,
            seen: self.seen.clone(),
            declared: self.declared.clone(),
            well_indices: self.well_indices.clone(),
        })
    }

    /// Replaces the deck's controls of a well from the next report step on.
    pub fn set_control(&mut self, well: &str, control: Control) -> Result<(), Error> {
        let index = self.well_index(well)?;
        control
            .check(self.outline().phases)
            .map_err(|cause| Error::input(format!("well {well}: {cause}")))?;
        if !self.is_declared(index) {
            return Err(Error::input(format!("well {well} comes later in the schedule")));
        }
        self.simulator.add_event(case::Event::Well(index, control.event(self.outline().units)));
        Ok(())
    }

    /// Gives a well back to the deck's schedule.
    pub fn clear_control(&mut self, well: &str) -> Result<(), Error> {
        let index = self.well_index(well)?;
        if self.is_declared(index) {
            self.simulator.add_event(case::Event::Well(index, WellEvent::EndOverride));
        }
        Ok(())
    }

    /// Days from the start.
    pub fn day(&self) -> f64 {
        self.seen.report.time / DAY
    }

    pub fn field(&self) -> FieldState {
        FieldState::new(self.outline().units, &self.seen.report)
    }

    /// Every well of the schedule, those yet to come included.
    pub fn well_names(&self) -> &[String] {
        &self.outline().schedule.well_names
    }

    pub fn well(&self, name: &str) -> Result<WellState, Error> {
        let report =
            self.seen.report.wells.get(self.well_index(name)?).copied().unwrap_or_default();
        Ok(WellState::new(self.outline().units, &report))
    }

    /// The (i, j, k) of each active cell, counted from 1, in the order of the cell arrays.
    pub fn cells(&self) -> Vec<[usize; 3]> {
        self.simulator.parameters().positions().map(|cell| cell.map(|index| index + 1)).collect()
    }

    /// The oil pressure; without oil, the gas pressure; without either, the water pressure.
    pub fn pressure(&mut self) -> Vec<f64> {
        let units = self.outline().units;
        let pressure = self.simulator.cell_state().pressure;
        pressure.into_iter().map(|pressure| units.to_deck(Quantity::Pressure, pressure)).collect()
    }

    /// Zeros for a phase that the case lacks.
    pub fn saturation(&mut self, phase: Phase) -> Vec<f64> {
        let mut state = self.simulator.cell_state();
        let mut saturation = std::mem::take(&mut state.saturation[phase.inner() as usize]);
        saturation.resize(state.pressure.len(), 0.0);
        saturation
    }

    pub fn work(&self) -> Work {
        self.seen.work
    }

    /// What the deck and the run so far have warned of.
    pub fn warnings(&self) -> &[String] {
        &self.seen.warnings
    }

    /// What the run has done of its own accord so far, in order.
    pub fn events(&self) -> &[Event] {
        &self.seen.events
    }

    /// Whether the next report step has it, if there is one.
    fn is_declared(&self, well: usize) -> bool {
        self.declared.get(self.simulator.completed()).is_none_or(|&count| well < count)
    }

    fn outline(&self) -> &Outline {
        &self.simulator.parameters().outline
    }

    fn well_index(&self, name: &str) -> Result<usize, Error> {
        self.well_indices.get(name).copied().ok_or_else(|| {
            Error::input(format!(
                "there is no well {name}; the wells are {}",
                self.well_names().join(", ")
            ))
        })
    }
}

impl Observer for Seen {
    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.work.count(&attempt);
        Ok(())
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.report = report;
        Ok(())
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.events.push(Event::new(entry));
        Ok(())
    }

    fn warning(&mut self, message: &str) {
        self.warnings.push(message.to_owned());
    }
}

pub(super) fn public(error: RunError) -> Error {
    match error {
        RunError::Input(cause) => Error::Input(cause),
        RunError::Failed(_) | RunError::Stopped => Error::Failed(error.to_string()),
    }
}
