//! The cells as another run has left them.

use super::filled;
use crate::case::{Case, GIVEN_CELLS, Phases, Restart};
use crate::error::CaseError;
use crate::grid::Grid;
use crate::properties::CellScaling;
use crate::report::CellReport;

/// An oil saturation under this is the round-off of saturations in single precision.
const NO_OIL: f64 = 5e-7;

/// `arrays` are those of [`GIVEN_CELLS`]; one that is empty is zero.
pub(crate) fn stored_cell(phases: Phases, arrays: [&[f64]; 5], cell: usize) -> CellReport {
    let [pressure, sw, sg, rs, rv] = arrays.map(|values| values.get(cell).copied().unwrap_or(0.0));
    let sg = if sg > 0.0 && 1.0 - sw - sg < NO_OIL { 1.0 - sw } else { sg };
    // Other simulators leave saturations a little outside their range.
    let [sw, sg] =
        [sw, sg].map(|it| if (-1e-3..1.001).contains(&it) { it.clamp(0.0, 1.0) } else { it });
    let sg = if sw + sg < 1.001 { sg.min(1.0 - sw) } else { sg };
    CellReport { pressure, saturation: filled(phases, sw, sg), rs: rs.max(0.0), rv: rv.max(0.0) }
}

pub(super) fn states(
    case: &Case,
    grid: &Grid,
    restart: &Restart,
    scaling: &mut [CellScaling],
) -> Result<Vec<CellReport>, CaseError> {
    let arrays = GIVEN_CELLS.map(|name| restart.array(name));
    if arrays[0].len() != grid.cell_count() {
        return Err(CaseError(format!(
            "the restart file of {} is of another grid: it has {} active cells, and this one has {}",
            restart.base,
            arrays[0].len(),
            grid.cell_count()
        )));
    }
    for (cell, (own, largest)) in
        scaling.iter_mut().zip(&restart.water_capillary_pressure).enumerate()
    {
        let tabulated = tabulated_capillary_pressure(case, grid, cell);
        own.water_capillary_pressure =
            if tabulated == 0.0 { 1.0 } else { (largest / tabulated) as f32 };
    }
    Ok((0..grid.cell_count()).map(|cell| stored_cell(case.phases, arrays, cell)).collect())
}

/// The greatest capillary pressure of water in an active cell's table.
pub(crate) fn tabulated_capillary_pressure(case: &Case, grid: &Grid, cell: usize) -> f64 {
    let region = case.regions.saturation.at(grid.global_index[cell] as usize);
    let table = case.saturation.tables.get(region as usize);
    table.and_then(|table| table.water_capillary_pressure.first()).map_or(0.0, |point| point[1])
}
