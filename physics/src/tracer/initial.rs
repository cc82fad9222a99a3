//! The concentrations at time 0.

use crate::case::{Case, InitialConcentration};
use crate::grid::Grid;
use crate::properties::{Ends, Table};

/// As `CellState` holds them.
pub(crate) fn initial_concentrations(case: &Case, grid: &Grid) -> Vec<Vec<f64>> {
    let of_part = |given: &InitialConcentration| {
        let values: Vec<f64> = match given {
            InitialConcentration::Zero => Vec::new(),
            InitialConcentration::ByCell(values) => {
                grid.global_index.iter().map(|&cell| values.at(cell as usize)).collect()
            }
            InitialConcentration::ByDepth(points) => {
                let table = Table::new([points], Ends::Clamped);
                grid.depth.iter().map(|&depth| table.at(depth)[0].max(0.0)).collect()
            }
        };
        if values.iter().all(|&value| value == 0.0) { Vec::new() } else { values }
    };
    case.tracers.iter().flat_map(|tracer| &tracer.initial).map(of_part).collect()
}
