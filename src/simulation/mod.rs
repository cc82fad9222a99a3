//! Runs a reservoir through its schedule, one report step at a time.

mod checkpoint;
mod cluster;
mod engine;
mod observer;
mod step_control;
#[cfg(test)]
mod tests;
mod time_loop;

pub use checkpoint::Checkpoint;
pub use cluster::Cluster;
pub use observer::{Jacobian, LinearSystem, Observer, RunError};

use cluster::{InStep, Order};
use engine::Engine;
use permea_physics::case::ReportStep;
use permea_physics::domain::Division;
use permea_physics::model::Memory;
use permea_physics::report::{CellState, StepReport};
use permea_physics::reservoir::Reservoir;
use permea_solvers::SolverSettings;
use permea_solvers::settings::check_distributable;
use std::sync::Arc;

/// It lives on rank 0, and has the other ranks do as it does. A lone process has none to order.
pub struct Simulator {
    reservoir: Arc<Reservoir>,
    cluster: Cluster,
    division: Division,
    engine: Engine,
    completed: usize,
}

impl Simulator {
    /// The model at its initial state. It uses at most this many threads.
    pub fn new(
        reservoir: Arc<Reservoir>,
        settings: &SolverSettings,
        threads: usize,
    ) -> Result<Self, RunError> {
        Self::across(Cluster::default(), reservoir, settings, threads)
    }

    /// As [`Self::new`], inside [`Cluster::lead`], with so many threads on each rank.
    pub fn across(
        cluster: Cluster,
        reservoir: Arc<Reservoir>,
        settings: &SolverSettings,
        threads: usize,
    ) -> Result<Self, RunError> {
        if cluster.ranks.size() > 1 {
            check_distributable(&settings.linear, reservoir.case.phases.count())
                .map_err(|error| RunError::Input(error.to_string()))?;
        }
        let division = Division::new(&reservoir, cluster.ranks.size(), cluster.partition);
        let mut domains = division.domains(&reservoir);
        let mut next = || domains.next().expect("each rank has a domain");
        let own = next();
        cluster.order(|_| Order::Start {
            domain: next().into(),
            settings: settings.to_toml(),
            threads,
        });
        drop(domains);
        let engine = Engine::new(own, cluster.ranks.clone(), settings, threads)?;
        Ok(Self { reservoir, cluster, division, engine, completed: 0 })
    }

    pub fn reservoir(&self) -> &Arc<Reservoir> {
        &self.reservoir
    }

    /// Frees the reservoir's connections and initial state, if nobody else holds it.
    pub fn shed(&mut self) {
        Arc::get_mut(&mut self.reservoir).into_iter().for_each(Reservoir::shed);
    }

    pub fn ranks(&self) -> usize {
        self.division.ranks()
    }

    /// On rank 0.
    pub fn threads(&self) -> usize {
        self.engine.team.threads()
    }

    /// How many report steps are complete.
    pub fn completed(&self) -> usize {
        self.completed
    }

    /// The schedule's next report step, or `None` at its end.
    pub fn next_step(&self) -> Option<ReportStep> {
        self.reservoir.case.schedule.steps.get(self.completed).cloned()
    }

    /// Simulates the next report step, as given: the schedule's own, or a changed copy of it.
    pub fn advance(
        &mut self,
        step: ReportStep,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let (number, step) =
            (self.completed, |rank| self.division.step(&self.reservoir, &step, rank));
        self.cluster.order(|rank| Order::Advance { number, step: step(rank) });
        let (step, observer) = (step(0), &mut InStep { observer, ranks: &*self.cluster.ranks });
        self.engine.run(|stepper| stepper.advance(number, step, observer))?;
        self.completed += 1;
        Ok(())
    }

    /// Simulates the rest of the schedule.
    pub fn finish(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        self.on_team(|simulator| {
            while let Some(step) = simulator.next_step() {
                simulator.advance(step, observer)?;
            }
            Ok(())
        })
    }

    /// Makes many calls on the simulator's own threads, which saves waking them for each.
    pub fn on_team<R: Send>(&mut self, work: impl FnOnce(&mut Self) -> R + Send) -> R {
        self.engine.team.clone().run(|| work(self))
    }

    /// What is in place now, with no flows.
    pub fn standing_report(&self) -> StepReport {
        self.cluster.order(|_| Order::StandingReport);
        self.engine.stepper.standing_report()
    }

    pub fn cell_state(&mut self) -> CellState {
        self.cluster.order(|_| Order::SendCellState);
        let own = self.engine.run(|stepper| stepper.cell_state());
        self.division.merge_states(self.cluster.collect(own))
    }

    /// All that shapes the report steps to come, whatever the number of ranks. `None` while the
    /// preconditioner holds a part of that.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let own @ Checkpoint::Version1 { control, .. } = self.engine.stepper.checkpoint()?;
        self.cluster.order(|_| Order::SendCheckpoint);
        let parts = self.cluster.collect(Some(own)).into_iter().flatten();
        let models = parts.map(|Checkpoint::Version1 { model, .. }| model).collect();
        let model = Memory::merge(models, &self.division, self.reservoir.case.phases.count());
        Some(Checkpoint::Version1 { model, control })
    }

    /// Goes back or forth to a checkpoint taken after this many report steps.
    pub fn restore(&mut self, completed: usize, checkpoint: Checkpoint) -> Result<(), RunError> {
        let Checkpoint::Version1 { model, control } = checkpoint;
        let Reservoir { case, grid, .. } = &*self.reservoir;
        let step = case.schedule.steps.get(model.report_number());
        let Some(step) = step.filter(|_| model.fits(grid.cell_count(), case.phases.count())) else {
            return Err(RunError::Input("the stored state does not fit this model".into()));
        };
        let mut models = model.split(&self.division, case.phases.count()).into_iter();
        let mut next = |rank| {
            let model = models.next().expect("each rank has a part");
            (
                Checkpoint::Version1 { model, control },
                self.division.step(&self.reservoir, step, rank),
            )
        };
        let (checkpoint, step) = next(0);
        self.cluster.order(|rank| {
            let (checkpoint, step) = next(rank);
            Order::Restore { checkpoint: checkpoint.into(), step }
        });
        self.engine.run(|stepper| stepper.restore(checkpoint, step));
        self.completed = completed;
        Ok(())
    }
}
