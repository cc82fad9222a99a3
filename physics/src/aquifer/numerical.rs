//! What numerical aquifers report. Their cells are ordinary ones, so what an aquifer has given is
//! what its cells have lost.

use crate::case::{Case, WATER};
use crate::grid::Grid;
use crate::properties::CellProperties;
use crate::report::AquiferReport;
use permea_solvers::parallel::Communicator;
use serde::{Deserialize, Serialize};

/// The active cells of each.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct NumericalAquifers(pub(super) Vec<Vec<usize>>);

/// An aquifer's water: at the surface, in the reservoir, and the latter times its pressure.
pub(crate) type Water = [f64; 3];

impl NumericalAquifers {
    pub(super) fn new(case: &Case, grid: &Grid) -> Self {
        let aquifers = case.numerical_aquifers.iter();
        Self(
            aquifers
                .map(|it| it.cells.iter().map(|cell| grid.aquifer_cell(cell)).collect())
                .collect(),
        )
    }

    pub fn water(
        &self,
        cell: impl Fn(usize) -> CellProperties<f64>,
        ranks: &dyn Communicator,
    ) -> Vec<Water> {
        let add = |[amount, volume, weighted]: Water, cell: CellProperties<f64>| {
            let own = cell.pore_volume * cell.saturation[WATER];
            [amount + cell.amounts()[WATER], volume + own, weighted + own * cell.pressure[WATER]]
        };
        let sum = |cells: &Vec<usize>| cells.iter().map(|&at| cell(at)).fold([0.0; 3], add);
        let mut sums = Vec::from_iter(self.0.iter().map(sum));
        if !sums.is_empty() {
            ranks.sum(sums.as_flattened_mut());
        }
        sums
    }
}

impl super::AquiferState {
    /// From the water at the start of a step, and at its end.
    pub fn add_numerical_influx(
        &mut self,
        [before, after]: [Vec<Water>; 2],
        length: f64,
    ) -> Vec<AquiferReport> {
        let report = |((before, [amount, volume, weighted]), total): ((Water, Water), &mut f64)| {
            let given = before[0] - amount;
            *total += given;
            let pressure = if volume > 0.0 { weighted / volume } else { 0.0 };
            AquiferReport { pressure, rate: given / length, total: *total }
        };
        before.into_iter().zip(after).zip(&mut self.numerical_influx).map(report).collect()
    }
}
