//! A simulator on each of several ranks, led from outside.
//!
//! Rank 0 has the deck, the clock and the files. Whatever it does to its own simulator, it orders
//! each other rank to do to that rank's. A lone process has nobody to order.

mod cluster;
#[cfg(test)]
mod tests;

pub use cluster::Cluster;

use crate::simulator::{Observer, RunError, Simulator, misfit, restart_state};
use cluster::{InStep, Order};
use permea_physics::distributed::Division;
use permea_physics::parameters::Domain;
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{CellState, StepReport};
use permea_physics::state::{BY_CELL, NamedArrays};
use permea_solvers::SolverSettings;
use permea_solvers::settings::check_distributable;

/// Its methods are those of [`Simulator`], for the whole model.
pub struct Leader {
    own: Simulator,
    cluster: Cluster,
    division: Division,
    cell_count: usize,
}

impl Leader {
    /// Inside [`Cluster::lead`], with at most so many threads on each rank.
    pub fn new(
        cluster: Cluster,
        prepared: &PreparedCase,
        settings: &SolverSettings,
        threads: usize,
    ) -> Result<Self, RunError> {
        let division = Division::new(prepared, cluster.ranks.size(), cluster.partition);
        let mut domain = Domain::new(prepared);
        if division.ranks() > 1 {
            check_distributable(&settings.linear, prepared.case.phases.count())
                .map_err(|error| RunError::Input(error.to_string()))?;
            let whole = domain;
            let mut domains = division.domains(&whole);
            let mut next = || domains.next().expect("each rank has a domain");
            domain = next();
            cluster.order(|_| Order::Start {
                domain: next().into(),
                settings: settings.to_toml(),
                threads,
            });
        }
        let own = Simulator::of_domain(domain, cluster.ranks.clone(), settings, threads)?;
        let mut leader = Self { own, cluster, division, cell_count: prepared.grid.cell_count() };
        restart_state(&prepared.case).map_or(Ok(()), |arrays| leader.restore(&arrays))?;
        Ok(leader)
    }

    /// Rank 0's, for what is the same on every rank.
    pub fn own(&self) -> &Simulator {
        &self.own
    }

    pub fn ranks(&self) -> usize {
        self.division.ranks()
    }

    pub fn cell_count(&self) -> usize {
        self.cell_count
    }

    /// On one rank only.
    pub fn follow(&mut self, step_ends: &[f64]) {
        assert_eq!(self.ranks(), 1, "the other ranks would choose their own steps");
        self.own.follow(step_ends);
    }

    pub fn advance(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        self.cluster.order(|_| Order::Advance);
        self.own.advance(&mut InStep { observer, ranks: &*self.cluster.ranks })
    }

    pub fn standing_report(&self) -> StepReport {
        self.cluster.order(|_| Order::StandingReport);
        self.own.standing_report()
    }

    pub fn cell_state(&self) -> CellState {
        self.cluster.order(|_| Order::SendCellState);
        self.division.merge_states(self.cluster.collect(self.own.cell_state()))
    }

    /// It does not depend on the number of ranks.
    pub fn store(&self) -> Option<NamedArrays> {
        let own = self.own.store()?;
        self.cluster.order(|_| Order::SendState);
        let parts = self.cluster.collect(Some(own)).into_iter().flatten().collect();
        Some(self.division.merge_arrays(parts))
    }

    pub fn past(&self, blocks: &[String]) -> NamedArrays {
        self.cluster.order(|_| Order::SendPast(blocks.into()));
        self.division.merge_arrays(self.cluster.collect(self.own.past(blocks)))
    }

    pub fn restore(&mut self, arrays: &NamedArrays) -> Result<(), RunError> {
        let mut by_cell = arrays.iter().filter(|(name, _)| name.starts_with(BY_CELL));
        if by_cell.any(|(_, values)| ![0, self.cell_count].contains(&values.len())) {
            return Err(misfit());
        }
        let mut parts = self.division.split_arrays(arrays);
        self.cluster.order(|rank| Order::Restore(std::mem::take(&mut parts[rank])));
        self.own.restore(&parts[0])
    }
}
