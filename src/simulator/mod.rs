//! Takes a model through its schedule, one report step at a time.

pub(crate) mod adjoint;
mod observer;
mod step_control;
#[cfg(test)]
mod tests;
mod time_loop;
mod watch;
mod workspace;

pub(crate) use observer::Both;
pub use observer::{Jacobian, LinearSystem, Observer, RunError};

use permea_physics::case::{Case, Event, Group};
use permea_physics::parameters::{Domain, Parameters};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{CellState, StepReport};
use permea_physics::state::{NamedArrays, State};
use permea_solvers::SolverSettings;
use permea_solvers::newton::Window;
use permea_solvers::parallel::{Communicator, Serial, Team};
use std::sync::Arc;
use step_control::StepControl;
use watch::Progress;
use workspace::AnyWorkspace;

/// With fewer cells than this each, threads cost more than they save.
const CELLS_PER_THREAD: usize = 1000;

/// With its number, the name of each stored solution of the preconditioner's window.
const SNAPSHOT: &str = "cells/snapshots/";

const HAS_LEFT_TABLES: &str = "has_left_tables";

const IS_RESTART: &str = "is_restart";

pub struct Simulator {
    settings: SolverSettings,
    team: Arc<Team>,
    parameters: Arc<Parameters>,
    state: State,
    control: StepControl,
    /// The times at which steps must end, rising. If there are none, `control` chooses.
    step_ends: Vec<f64>,
    /// A program's events, which wait for the next report step.
    pending: Vec<Event>,
    /// With the preconditioner. It is made again when it is needed.
    workspace: Option<AnyWorkspace>,
    /// The earlier solutions that the next workspace's preconditioner starts with.
    inherited: Option<Window>,
    iterations_since_renewal: usize,
    has_left_tables: bool,
    progress: Progress,
}

impl Simulator {
    /// The model at its initial state, or at its restart. It uses at most this many threads.
    pub fn new(
        prepared: &PreparedCase,
        settings: &SolverSettings,
        threads: usize,
    ) -> Result<Self, RunError> {
        let mut simulator =
            Self::of_domain(Domain::new(prepared), Arc::new(Serial), settings, threads)?;
        restart_state(&prepared.case).map_or(Ok(()), |arrays| simulator.restore(&arrays))?;
        Ok(simulator)
    }

    /// One rank's. Every rank must then call the same methods in the same order.
    pub(crate) fn of_domain(
        mut domain: Domain,
        ranks: Arc<dyn Communicator>,
        settings: &SolverSettings,
        threads: usize,
    ) -> Result<Self, RunError> {
        let team = start_team(threads.min(domain.cell_count() / CELLS_PER_THREAD), &*ranks)?;
        let (parameters, state) = team.run(|| {
            let initial = std::mem::take(&mut domain.initial);
            let parameters = Parameters::new(domain, ranks);
            let state = State::initial(&parameters, &initial);
            (Arc::new(parameters), state)
        });
        // It is made now, so that settings which do not suit the model are refused now.
        let workspace = team.run(|| AnyWorkspace::new(&parameters, &state, settings))?;
        Ok(Self {
            settings: settings.clone(),
            team,
            parameters,
            state,
            control: StepControl::new(&settings.time),
            step_ends: Vec::new(),
            pending: Vec::new(),
            workspace: Some(workspace),
            inherited: None,
            iterations_since_renewal: 0,
            has_left_tables: false,
            progress: Progress::default(),
        })
    }

    pub fn settings(&self) -> &SolverSettings {
        &self.settings
    }

    pub fn parameters(&self) -> &Arc<Parameters> {
        &self.parameters
    }

    /// Many calls made on it save waking the threads for each.
    pub fn team(&self) -> Arc<Team> {
        self.team.clone()
    }

    /// How many report steps are complete.
    pub fn completed(&self) -> usize {
        self.state.completed(&self.parameters)
    }

    pub fn is_finished(&self) -> bool {
        self.completed() == self.parameters.outline.schedule.steps.len()
            || self.state.has_ended_early(&self.parameters)
    }

    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// It takes effect with the next report step, after the deck's own.
    pub fn add_event(&mut self, event: Event) {
        self.pending.push(event);
    }

    /// Takes the steps of another run of this model, which ended at these times, whatever their
    /// error. One that does not converge is halved.
    pub(crate) fn follow(&mut self, step_ends: &[f64]) {
        self.step_ends = step_ends.to_vec();
    }

    /// Simulates the rest of the schedule.
    pub fn finish(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        self.team().run(|| {
            while !self.is_finished() {
                self.advance(observer)?;
            }
            Ok(())
        })
    }

    /// What is in place now, with no flows.
    pub fn standing_report(&self) -> StepReport {
        self.state.standing_report(&self.parameters)
    }

    pub fn cell_state(&self) -> CellState {
        let Self { team, state, parameters, .. } = self;
        team.run(|| state.cell_state(parameters))
    }

    /// A second run from this state, on threads of its own. Both go on with a fresh preconditioner,
    /// and so give the same bits.
    pub fn fork(&mut self) -> Result<Self, RunError> {
        self.inherited = Some(self.window());
        (self.workspace, self.iterations_since_renewal) = (None, 0);
        Ok(Self {
            settings: self.settings.clone(),
            team: start_team(self.team.threads(), &*self.parameters.ranks)?,
            parameters: self.parameters.clone(),
            state: self.state.clone(),
            step_ends: self.step_ends.clone(),
            pending: self.pending.clone(),
            workspace: None,
            inherited: self.inherited.clone(),
            progress: self.progress.clone(),
            ..*self
        })
    }

    /// All that shapes the report steps to come. `None` while the preconditioner holds a part of that.
    pub fn store(&self) -> Option<NamedArrays> {
        let mut arrays =
            (self.iterations_since_renewal == 0).then(|| self.state.store(&self.parameters))?;
        self.control.store(&mut arrays);
        arrays.insert(HAS_LEFT_TABLES.into(), vec![self.has_left_tables.into()]);
        for (number, snapshot) in self.window().iter().enumerate() {
            arrays.insert(format!("{SNAPSHOT}{number}"), self.parameters.in_deck_order(snapshot));
        }
        Some(arrays)
    }

    /// All of the state but its cells' report, with these block vectors for every cell.
    pub fn past(&self, blocks: &[String]) -> NamedArrays {
        let Self { state, parameters, .. } = self;
        let mut arrays = self.team.run(|| state.store_past(parameters));
        arrays.extend(state.block_arrays(parameters, blocks));
        self.control.store(&mut arrays);
        arrays
    }

    /// Those in force, as the deck and the run have left them.
    pub fn groups(&self) -> &[Group] {
        &self.state.schedule.state().groups
    }

    /// Goes back or forth to a stored state.
    pub fn restore(&mut self, arrays: &NamedArrays) -> Result<(), RunError> {
        (self.workspace, self.iterations_since_renewal) = (None, 0);
        self.state =
            self.team.run(|| self.state.restore(&self.parameters, arrays)).ok_or_else(misfit)?;
        if arrays.contains_key(IS_RESTART) {
            self.state.start_balance();
        }
        self.control = StepControl::restore(&self.settings.time, arrays);
        self.has_left_tables = arrays.get(HAS_LEFT_TABLES).is_some_and(|flag| flag[..] == [1.0]);
        let snapshots = (0..).map_while(|number| arrays.get(&format!("{SNAPSHOT}{number}")));
        let snapshots = snapshots.filter(|values| !values.is_empty());
        self.inherited =
            Some(snapshots.map(|values| self.parameters.in_model_order(values)).collect());
        Ok(())
    }

    fn window(&self) -> Window {
        let held = || self.workspace.as_ref().map(AnyWorkspace::window);
        self.inherited.clone().or_else(held).unwrap_or_default()
    }
}

/// That from which a case with RESTART starts. The schedule has the exact time.
pub(crate) fn restart_state(case: &Case) -> Option<NamedArrays> {
    let restart = case.restart.as_ref()?;
    let last = restart.completed.checked_sub(1);
    let time =
        last.and_then(|last| case.schedule.steps.get(last)).map_or(0.0, |step| step.end_time);
    let place = [("time", time), ("report_step", last.unwrap_or(0) as f64), (IS_RESTART, 1.0)];
    Some(
        restart
            .state
            .iter()
            .cloned()
            .chain(place.map(|(name, it)| (name.into(), vec![it])))
            .collect(),
    )
}

pub(crate) fn misfit() -> RunError {
    RunError::Input("the stored state does not fit this model".into())
}

fn start_team(threads: usize, ranks: &dyn Communicator) -> Result<Arc<Team>, RunError> {
    let team = Team::new(threads).map_err(|cause| cause.to_string());
    match ranks.combine(team.as_ref().err().cloned(), Option::or) {
        Some(cause) => Err(RunError::Input(format!("cannot start {threads} threads: {cause}"))),
        None => team.map(Arc::new).map_err(RunError::Input),
    }
}
