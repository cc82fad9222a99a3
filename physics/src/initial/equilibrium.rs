//! Gravity-capillary equilibrium, cell by cell (EQUIL).

use super::capillary::{Cell, Slice};
use super::hydrostatic::Column;
use super::slices::Slices;
use crate::case::{Case, CellArray, Equilibrium, GAS, OIL, WATER};
use crate::error::CaseError;
use crate::grid::Grid;
use crate::properties::{CellScaling, Fluid};
use crate::report::CellReport;
use rayon::prelude::*;

/// Enough cells to repay handing them to a thread.
const CELLS_PER_TASK: usize = 512;

/// In pascals: a pressure that bends less than this across a cell has its mean at the centre.
const STRAIGHT: f64 = 20.0;

/// Honouring `water_saturation` changes the capillary pressures in `scaling`.
pub(super) fn equilibrate(
    case: &Case,
    grid: &Grid,
    fluid: &Fluid,
    regions: &[Equilibrium],
    water_saturation: Option<&CellArray<f64>>,
    scaling: &mut [CellScaling],
) -> Result<Vec<CellReport>, CaseError> {
    let columns = columns(case, grid, fluid, regions)?;
    let state = |active: usize, scaling: Option<&mut CellScaling>| {
        let (index, depth) = (grid.global_index[active] as usize, grid.depth[active]);
        let region = case.regions.equilibration.at(index) as usize;
        let column = columns[region].as_ref().expect("a region with a cell has a column");
        let slices = Slices::new(&case.grid, index, depth, regions[region].slices);
        let honoured_water = water_saturation.map(|sw| sw.at(index)).filter(|sw| !sw.is_nan());
        let tables = case.regions.saturation.at(index) as usize;
        let (Slice { sw, sg, pressures }, water_factor) =
            fluid.saturation.with_curves(tables, scaling.as_deref(), |curves| {
                let contacts = &regions[region];
                let mut cell = Cell { phases: case.phases, contacts, curves, honoured_water };
                (average(&mut cell, column, &slices, depth), cell.curves.water_factor)
            });
        if let Some(scaling) = scaling {
            scaling.water_capillary_pressure = water_factor;
        }

        let pvt = &fluid.pvt[case.regions.pvt.at(index) as usize];
        let saturation = super::filled(case.phases, sw, sg);
        let rs = match saturation[GAS] > 0.0 {
            true => pvt.saturated_rs(pressures[OIL]),
            false => column.dissolved_gas.at(depth, pressures[OIL], |p| pvt.saturated_rs(p)),
        };
        let rv = match saturation[OIL] > 0.0 {
            true => pvt.saturated_rv(pressures[GAS]),
            false => column.vaporised_oil.at(depth, pressures[GAS], |p| pvt.saturated_rv(p)),
        };
        let reported = if case.phases.oil {
            OIL
        } else if case.phases.gas {
            GAS
        } else {
            WATER
        };
        CellReport { pressure: pressures[reported], saturation, rs, rv }
    };
    Ok(if scaling.is_empty() {
        let cells = (0..grid.cell_count()).into_par_iter().with_min_len(CELLS_PER_TASK);
        cells.map(|active| state(active, None)).collect()
    } else {
        let cells = scaling.par_iter_mut().enumerate().with_min_len(CELLS_PER_TASK);
        cells.map(|(active, scaling)| state(active, Some(scaling))).collect()
    })
}

/// The hydrostatic column of each region that has cells, with the fluids of its first cell.
fn columns(
    case: &Case,
    grid: &Grid,
    fluid: &Fluid,
    regions: &[Equilibrium],
) -> Result<Vec<Option<Column>>, CaseError> {
    let mut extents: Vec<Option<(usize, [f64; 2])>> = vec![None; regions.len()];
    for (&index, &depth) in grid.global_index.iter().zip(&grid.depth) {
        let index = index as usize;
        let region = case.regions.equilibration.at(index) as usize;
        let Some(extent) = extents.get_mut(region) else {
            return Err(CaseError(format!("equilibration region {} has no datum", region + 1)));
        };
        let reach = 0.5 * Slices::new(&case.grid, index, depth, regions[region].slices).height();
        let (_, [top, bottom]) = extent.get_or_insert((index, [depth; 2]));
        (*top, *bottom) = (top.min(depth - reach), bottom.max(depth + reach));
    }
    let column = |(region, extent): (&Equilibrium, Option<(usize, [f64; 2])>)| {
        let (first_cell, depths) = extent?;
        let pvt = &fluid.pvt[case.regions.pvt.at(first_cell) as usize];
        Some(Column::new(region, pvt, case.phases, depths))
    };
    Ok(regions.par_iter().zip(extents).map(column).collect())
}

/// The mean state over the slices. Each level slice honours SWATINIT, and the lowest above the
/// contact leaves its scaling of the capillary pressure, as in OPM Flow.
fn average(cell: &mut Cell, column: &Column, slices: &Slices, centre: f64) -> Slice {
    let at = |cell: &mut Cell, depth: f64| cell.slice(depth, column.pressures(depth));
    if slices.count == 1 {
        return at(cell, centre);
    }
    // Flow has no tilted slices. As in ECLIPSE, they share the curve that the centre has scaled.
    if cell.contacts.slices > 0 && cell.honoured_water.is_some() {
        at(cell, centre);
        cell.honoured_water = None;
    }
    // Saturations are monotone in depth, and most cells lie outside the transition zones.
    let mut probe = *cell;
    let depths = [slices.depth(0), centre, slices.depth(slices.count - 1)];
    let [top, middle, bottom] = depths.map(|depth| at(&mut probe, depth));
    let bend = |k: usize| top.pressures[k] + bottom.pressures[k] - 2.0 * middle.pressures[k];
    let is_even = [top, bottom].iter().all(|end| (end.sw, end.sg) == (middle.sw, middle.sg));
    if is_even && (0..3).all(|phase| bend(phase).abs() < STRAIGHT) {
        *cell = probe;
        return middle;
    }
    // Summing departures from the least keeps a saturation that does not vary exact.
    let (mut sum, mut volume) = (Slice::default(), 0.0);
    for index in 0..slices.count {
        let (slice, weight) = (at(cell, slices.depth(index)), slices.weight(index));
        sum.sw += weight * (slice.sw - top.sw);
        sum.sg += weight * (slice.sg - bottom.sg);
        for phase in 0..3 {
            sum.pressures[phase] += weight * slice.pressures[phase];
        }
        volume += weight;
    }
    Slice {
        sw: (top.sw + sum.sw / volume).min(1.0),
        sg: bottom.sg + sum.sg / volume,
        pressures: sum.pressures.map(|pressure| pressure / volume),
    }
}
