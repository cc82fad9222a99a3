//! The facility: wells, the groups above them, and the limits that close them.
//!
//! The reservoir calls it, and shows it a cell only as [`CellProperties`].

mod conversion;
mod cumulatives;
mod details;
mod economic;
mod group_control;
mod group_limits;
mod group_tree;
mod limits;
mod operations;
mod potentials;
mod totals;
mod trial;
mod vfp;
mod well;
mod well_flows;

pub(crate) use conversion::FieldConditions;
pub(crate) use cumulatives::Cumulatives;
pub(crate) use economic::Closure;
pub use economic::Crossing;
pub(crate) use group_limits::GroupAction;
pub(crate) use operations::Operations;
pub use totals::{Owner, Totals};
pub(crate) use trial::Trial;

use crate::case::{Phase, RateLimit};
use crate::dual::Dual;
use crate::properties::{CellProperties, Pvt};
use crate::schedule::ScheduleState;
use conversion::VolumeConversion;
use group_control::GroupControl;
use group_tree::GroupTree;
use permea_solvers::parallel::Communicator;
use permea_solvers::sparse::{Block, Matrix, block};
use std::sync::Arc;
use well::{ActiveWell, located};
pub(crate) use well::{LastHeads, Past, TapedWell, WellReadings};
pub(crate) use well_flows::WellFlow;

/// Water, oil and gas produced, and then injected.
pub(crate) type FieldRates = [f64; 6];

/// This rank's wells during a time step. All of it follows from the schedule and the cells.
#[derive(Default)]
pub(crate) struct Facility {
    schedule: ScheduleState,
    tree: GroupTree,
    group_control: GroupControl,
    /// For each of its rows in the Jacobian, the cells that may open into it, and its outlet's row.
    pub row_columns: Vec<Vec<usize>>,
    pub wells: Vec<ActiveWell>,
    /// Of each, at the first instant of the step.
    starting_rates: Vec<[f64; 3]>,
    starting_margins: Vec<Vec<f64>>,
    started_past_limit: Vec<bool>,
    /// Each group that one of its own limits holds at the last iterate, with the phase if that is a
    /// limit on injection. It is the same on every rank.
    pub limiting_groups: Vec<(usize, Option<Phase>, RateLimit)>,
}

impl Facility {
    /// `locate` gives the model's number and the depth of a cell, if that is active and this rank's.
    pub fn new(
        schedule: &ScheduleState,
        locate: impl Fn([usize; 3]) -> Option<(usize, f64)>,
        first_row: usize,
        scale: [f64; 3],
    ) -> Self {
        let (tree, group_control) = (GroupTree::new(schedule), GroupControl::new(schedule));
        let mut facility =
            Self { schedule: schedule.clone(), tree, group_control, ..Self::default() };
        for (index, well) in schedule.wells.iter().enumerate() {
            let located = located(well, &locate);
            if !located.is_empty() {
                let rows = well::rows(well, &located, first_row + facility.row_columns.len());
                facility.row_columns.extend(rows);
                let row = first_row + facility.row_columns.len() - 1;
                let of_groups = facility.tree.nodes[well.group].efficiency;
                facility.wells.extend(ActiveWell::new(
                    (index, well),
                    of_groups,
                    row,
                    &located,
                    &schedule.vfp_tables,
                    scale,
                ));
            }
        }
        facility
    }

    pub fn is_for(&self, schedule: &ScheduleState) -> bool {
        Arc::ptr_eq(&self.schedule.wells, &schedule.wells)
            && Arc::ptr_eq(&self.schedule.groups, &schedule.groups)
            && Arc::ptr_eq(&self.schedule.vfp_tables, &schedule.vfp_tables)
    }

    /// Fixes what holds throughout a time step, from the cells at its start.
    pub fn begin_step<'a>(
        &mut self,
        cell: impl Fn(usize) -> CellProperties<f64>,
        pvt: impl Fn(usize) -> &'a Pvt,
        (time, conditions, operations): (f64, FieldConditions, &Operations),
        ranks: &dyn Communicator,
    ) {
        for well in &mut self.wells {
            let pvt = pvt(well.connections[0].cell);
            well.begin_step(
                &cell,
                pvt,
                VolumeConversion::new(pvt, conditions),
                &operations.heads[well.index],
            );
        }
        let groups = (&self.schedule, &self.tree);
        self.group_control.begin_step(groups, &self.wells, (time, &operations.guides), ranks);
        self.solve(&cell, 0, ranks);
        // A well that its group holds back has another mixture than at its own limits. As there, the
        // heads shape the flows that set them.
        if ranks.any(self.wells.iter().any(ActiveWell::has_heads_of_another_rate)) {
            for _ in 0..2 {
                for well in self.wells.iter_mut().filter(|well| well.has_heads_of_another_rate()) {
                    well.weigh_share(pvt(well.connections[0].cell), &operations.heads[well.index]);
                }
                self.solve(&cell, 0, ranks);
            }
        }
        self.starting_rates = self.wells.iter().map(|well| well.point.rates).collect();
        self.starting_margins = self.wells.iter().map(ActiveWell::margins).collect();
        self.started_past_limit =
            self.wells.iter().map(ActiveWell::is_held_back_by_pressure).collect();
    }

    /// Finds every well's operating point at the iterate after this many Newton updates.
    pub fn solve(
        &mut self,
        cell: impl Fn(usize) -> CellProperties<f64>,
        updates: usize,
        ranks: &dyn Communicator,
    ) {
        for well in &mut self.wells {
            well.set_cells(&cell);
            well.solve_iterate(updates);
        }
        let groups = (&self.schedule, &self.tree);
        self.limiting_groups =
            self.group_control.share_targets(groups, &mut self.wells, updates, ranks);
        self.wells.iter_mut().for_each(ActiveWell::still_unbalanced_segments);
    }

    /// Adds what leaves each connected cell. `phases` has the component of each equation.
    pub fn add_to_residual<const N: usize>(&self, phases: [Phase; N], residual: &mut [[f64; N]]) {
        self.wells.iter().for_each(|well| well.add_to_residual(phases, residual));
    }

    /// Fills its rows and columns. Returns the sum of what each well's `add_to_jacobian` does.
    pub fn add_to_jacobian<const N: usize>(
        &mut self,
        phases: [Phase; N],
        updates: usize,
        jacobian: &mut Matrix<N>,
        cell: impl Fn(usize) -> (CellProperties<Dual<N>>, [f64; N]),
    ) -> Block<N> {
        let pattern = jacobian.pattern().clone();
        for row in pattern.row_count() - self.row_columns.len()..pattern.row_count() {
            for &column in pattern.columns(row) {
                *jacobian.block_mut(row, column as usize) = block::zero();
                *jacobian.block_mut(column as usize, row) = block::zero();
            }
            *jacobian.block_mut(row, row) = block::identity();
        }
        let mut response = block::zero();
        for well in &mut self.wells {
            let own = well.add_to_jacobian(phases, updates, jacobian, &cell);
            block::add_scaled(&mut response, 1.0, &own);
        }
        response
    }

    /// At the first instant of the step, and at the last iterate.
    pub fn field_rates(&self, ranks: &dyn Communicator) -> [FieldRates; 2] {
        let mut sums = [[0.0; 6]; 2];
        for (well, &starting) in self.wells.iter().zip(&self.starting_rates) {
            for (sum, rates) in sums.iter_mut().zip([starting, well.point.rates]) {
                for (c, rate) in rates.into_iter().enumerate() {
                    match well.input.control.injects {
                        None => sum[c] += well.efficiency * rate.max(0.0),
                        Some(_) => sum[c + 3] += well.efficiency * (-rate).max(0.0),
                    }
                }
            }
        }
        ranks.sum(sums.as_flattened_mut());
        sums
    }

    /// Whether a well that flows at the first instant could not if its cells were these.
    pub fn would_stop_one(&mut self, cell: impl Fn(usize) -> CellProperties<f64>) -> bool {
        self.wells.iter_mut().filter(|well| well.is_flowing()).any(|well| {
            well.set_cells(&cell);
            !well.flows_with_margin(0.0)
        })
    }

    /// Whether a well that was within its pressure limit at the first instant is past it now.
    pub fn has_one_past_its_limit(&self) -> bool {
        let mut wells = self.wells.iter().zip(&self.started_past_limit);
        wells.any(|(well, &was)| !was && well.is_held_back_by_pressure())
    }

    /// Whether a well has all but stopped during the step.
    pub fn has_one_stopped(&self) -> bool {
        let size = |rates: &[f64; 3]| rates.iter().sum::<f64>().abs();
        let mut wells = self.wells.iter().zip(&self.starting_rates);
        wells.any(|(well, starting)| size(&well.point.rates) < 1e-3 * size(starting))
    }

    /// The rate through all its wells, whichever way, in volumes of this scale.
    pub fn throughput(&self, scale: [f64; 3]) -> f64 {
        let scaled = |rates: [f64; 3]| (0..3).map(|c| scale[c] * rates[c].abs()).sum::<f64>();
        self.wells.iter().map(|well| well.efficiency * scaled(well.point.rates)).sum()
    }

    /// The schedule's number of a well whose segments have no solution at the last iterate.
    pub fn unsettled_well(&self) -> Option<usize> {
        self.wells.iter().find(|well| well.has_unsolved_segments()).map(|well| well.index)
    }

    /// The schedule's number of a well that is open to this cell.
    pub fn well_in(&self, cell: usize) -> Option<usize> {
        let is_there = |well: &&ActiveWell| well.connections.iter().any(|at| at.cell == cell);
        self.wells.iter().find(is_there).map(|well| well.index)
    }
}
