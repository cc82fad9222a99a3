//! The ranks of a distributed run, and the orders that rank 0 gives the others.

use crate::simulator::{LinearSystem, Observer, RunError, Simulator};
use permea_physics::distributed::Partitioner;
use permea_physics::parameters::Domain;
use permea_physics::report::{Attempt, LogEntry, StepReport};
use permea_physics::state::NamedArrays;
use permea_solvers::SolverSettings;
use permea_solvers::parallel::{Communicator, Serial, partition};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone)]
pub struct Cluster {
    pub ranks: Arc<dyn Communicator>,
    pub partition: Partitioner,
}

impl Default for Cluster {
    fn default() -> Self {
        Self { ranks: Arc::new(Serial), partition }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    Start { domain: Box<Domain>, settings: String, threads: usize },
    Advance,
    StandingReport,
    SendCellState,
    SendState,
    SendPast(Vec<String>),
    Restore(NamedArrays),
    Leave,
}

impl Cluster {
    /// Does `work` on rank 0, while the other ranks serve any simulator that it starts. They
    /// return `None` when it is done.
    pub fn lead<R>(&self, work: impl FnOnce() -> R) -> Option<R> {
        if self.ranks.rank() > 0 {
            self.follow();
            return None;
        }
        let result = work();
        self.order(|_| Order::Leave);
        Some(result)
    }

    pub(super) fn order(&self, mut order: impl FnMut(usize) -> Order) {
        (1..self.ranks.size()).for_each(|rank| self.ranks.send(rank, &order(rank)));
    }

    /// This rank's own part, and then the other ranks' answers to the last order.
    pub(super) fn collect<T: serde::de::DeserializeOwned>(&self, own: T) -> Vec<T> {
        let others = (1..self.ranks.size()).map(|rank| self.ranks.receive(rank));
        std::iter::once(own).chain(others).collect()
    }

    /// Errors are left to rank 0, which meets each of them too.
    fn follow(&self) {
        let (ranks, mut own) = (&self.ranks, None);
        loop {
            match (ranks.receive(0), &mut own) {
                (Order::Leave, _) => return,
                (Order::Start { domain, settings, threads }, own) => {
                    let settings = SolverSettings::from_toml(&settings).expect("they are resolved");
                    *own = Simulator::of_domain(*domain, ranks.clone(), &settings, threads).ok();
                }
                (_, None) => unreachable!("a simulator starts before it gives orders"),
                (Order::Advance, Some(own)) => {
                    let _ = own.advance(&mut InStep { observer: &mut Silent, ranks: &**ranks });
                }
                (Order::StandingReport, Some(own)) => drop(own.standing_report()),
                (Order::SendCellState, Some(own)) => ranks.send(0, &own.cell_state()),
                (Order::SendState, Some(own)) => ranks.send(0, &own.store()),
                (Order::SendPast(blocks), Some(own)) => ranks.send(0, &own.past(&blocks)),
                (Order::Restore(arrays), Some(own)) => drop(own.restore(&arrays)),
            }
        }
    }
}

struct Silent;

impl Observer for Silent {}

/// Stops every rank where one rank's observer ends the run.
pub(super) struct InStep<'a> {
    pub(super) observer: &'a mut dyn Observer,
    pub(super) ranks: &'a dyn Communicator,
}

impl InStep<'_> {
    fn agree(
        &mut self,
        tell: impl FnOnce(&mut dyn Observer) -> Result<(), RunError>,
    ) -> Result<(), RunError> {
        let outcome = tell(self.observer);
        if self.ranks.any(outcome.is_err()) { outcome.and(Err(RunError::Stopped)) } else { Ok(()) }
    }
}

impl Observer for InStep<'_> {
    fn linear_system(&mut self, system: LinearSystem) -> Result<(), RunError> {
        self.agree(|observer| observer.linear_system(system))
    }

    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.agree(|observer| observer.attempt(attempt))
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.agree(|observer| observer.step(report))
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.agree(|observer| observer.log(entry))
    }

    fn warning(&mut self, message: &str) {
        self.observer.warning(message);
    }
}
