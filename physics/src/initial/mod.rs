//! The initial state: equilibrated, or given cell by cell.

mod capillary;
mod equilibrium;
mod given;
mod hydrostatic;
mod restart;
mod slices;
#[cfg(test)]
mod tests;

pub(crate) use restart::{stored_cell, tabulated_capillary_pressure};

use crate::case::{Case, GAS, Initial, Phases, WATER};
use crate::error::CaseError;
use crate::grid::Grid;
use crate::properties::{CellImbibition, CellScaling, Fluid};
use crate::report::{CellReport, CellState};
use crate::tracer::initial_concentrations;
use rayon::prelude::*;

/// An oil saturation under this is the round-off of 1 − Sw − Sg.
const NO_OIL: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct InitialState {
    pub cells: CellState,
    /// By active cell; empty if the case has no end-point scaling, SWATINIT or hysteresis.
    pub scaling: Vec<CellScaling>,
    /// By active cell; empty without hysteresis.
    pub imbibition: Vec<CellImbibition>,
}

/// One cell's initial state, by phase.
pub(crate) struct InitialPhases {
    pub pressure: [f64; 3],
    pub density: [f64; 3],
    /// Relative.
    pub permeability: [f64; 3],
}

impl InitialState {
    pub(crate) fn phases(
        &self,
        case: &Case,
        grid: &Grid,
        fluid: &Fluid,
        cell: usize,
    ) -> InitialPhases {
        let (index, cells) = (grid.global_index[cell] as usize, &self.cells);
        let or_zero = |values: &Vec<f64>| values.get(cell).copied().unwrap_or(0.0);
        let [sw, _, sg] = cells.saturation.each_ref().map(or_zero);
        let region = case.regions.saturation.at(index) as usize;
        let curves = fluid.saturation.evaluate(region, self.scaling.get(cell), sw, sg);
        let p = cells.pressure[cell];
        let pressure = [p - curves.water_capillary_pressure, p, p + curves.gas_capillary_pressure];
        let pvt = &fluid.pvt[case.regions.pvt.at(index) as usize];
        let ratio = [0.0, or_zero(&cells.rs), or_zero(&cells.rv)];
        let density = std::array::from_fn(|k| pvt.density(k, pressure[k], ratio[k]));
        InitialPhases { pressure, density, permeability: curves.permeability }
    }
}

pub fn initialise(case: &Case, grid: &Grid, fluid: &Fluid) -> Result<InitialState, CaseError> {
    let mut scaling = cell_scaling(case, grid, fluid);
    let mut cells: Vec<CellReport> = match (&case.restart, &case.initial) {
        (Some(restart), _) => restart::states(case, grid, restart, &mut scaling)?,
        (_, Initial::Equilibrium { regions, water_saturation }) => {
            let honoured = water_saturation.as_ref().filter(|_| case.phases.water);
            equilibrium::equilibrate(case, grid, fluid, regions, honoured, &mut scaling)?
        }
        (_, Initial::Given(given)) => given::states(case, grid, fluid, given),
    };
    let aquifers = case.numerical_aquifers.iter().filter(|_| case.restart.is_none());
    for cell in aquifers.flat_map(|aquifer| &aquifer.cells) {
        let state = &mut cells[grid.aquifer_cell(cell)];
        state.saturation = [1.0, 0.0, 0.0];
        state.pressure = cell.initial_pressure.unwrap_or(state.pressure);
    }
    for (cell, state) in cells.iter().enumerate() {
        check(state).map_err(|cause| {
            let [i, j, k] = grid.position(cell).map(|index| index + 1);
            CaseError(format!("the initial {cause} in cell ({i}, {j}, {k})"))
        })?;
    }
    let imbibition = cell_imbibition(case, grid, fluid, &cells, &scaling);
    let tracers = initial_concentrations(case, grid);
    Ok(InitialState {
        cells: CellState { tracers, ..by_property(&cells, case.phases) },
        scaling,
        imbibition,
    })
}

fn cell_scaling(case: &Case, grid: &Grid, fluid: &Fluid) -> Vec<CellScaling> {
    let restart_scales =
        case.restart.as_ref().is_some_and(|it| !it.water_capillary_pressure.is_empty());
    let input = match (&case.saturation.scaling, &case.initial) {
        (Some(input), _) => input,
        (None, Initial::Equilibrium { water_saturation: Some(_), .. }) => &Default::default(),
        (None, _) if case.saturation.hysteresis.is_some() || restart_scales => &Default::default(),
        (None, _) => return Vec::new(),
    };
    let scaling = |&cell: &u32| {
        let region = case.regions.saturation.at(cell as usize);
        fluid.saturation.scaling(region as usize, input, cell as usize)
    };
    grid.global_index.par_iter().map(scaling).collect()
}

fn cell_imbibition(
    case: &Case,
    grid: &Grid,
    fluid: &Fluid,
    cells: &[CellReport],
    drainage: &[CellScaling],
) -> Vec<CellImbibition> {
    // A saturation that is critical but for rounding is not below it.
    const MARGIN: f64 = 1e-6;
    let Some(hysteresis) = &case.saturation.hysteresis else { return Vec::new() };
    let (functions, unscaled) = (&fluid.saturation, Default::default());
    let input = hysteresis.scaling.as_ref().unwrap_or(&unscaled);
    let least_water = case
        .restart
        .as_ref()
        .map_or(&[][..], |it| it.array("cells/history/turning_points/least_water"));
    let of_cell = |(active, &cell): (usize, &u32)| {
        let region = hysteresis.regions.at(cell as usize);
        let critical = drainage[active].end_points.critical_water;
        CellImbibition {
            region,
            scaling: functions.scaling(region as usize, input, cell as usize),
            starts_dry: least_water.get(active).unwrap_or(&cells[active].saturation[WATER])
                + MARGIN
                < critical,
        }
    };
    grid.global_index.par_iter().enumerate().map(of_cell).collect()
}

/// The three saturations, with oil (or else gas, or else water) filling what the others leave.
fn filled(phases: Phases, sw: f64, sg: f64) -> [f64; 3] {
    // Arrays written in single precision add up to 1 no better than this.
    const EXCESS: f64 = 1e-5;
    let (sw, sg) = (if phases.water { sw } else { 0.0 }, if phases.gas { sg } else { 0.0 });
    let so = 1.0 - sw - sg;
    match (phases.oil, phases.gas) {
        (true, true) if (-EXCESS..NO_OIL).contains(&so) => [sw.min(1.0), 0.0, 1.0 - sw.min(1.0)],
        (true, _) => [sw, so, sg],
        (false, true) => [sw, 0.0, 1.0 - sw],
        (false, false) => [1.0, 0.0, 0.0],
    }
}

fn check(state: &CellReport) -> Result<(), String> {
    if !(state.pressure > 0.0 && state.pressure.is_finite()) {
        return Err("pressure is not positive".into());
    }
    if !state.saturation.iter().all(|saturation| *saturation >= 0.0) {
        let (sw, sg) = (state.saturation[WATER], state.saturation[GAS]);
        return Err(format!("saturations (water {sw}, gas {sg}) do not fit between 0 and 1"));
    }
    if state.rs < 0.0 || state.rv < 0.0 {
        return Err("Rs or Rv is negative".into());
    }
    Ok(())
}

fn by_property(cells: &[CellReport], phases: Phases) -> CellState {
    let column = |wanted: bool, property: &dyn Fn(&CellReport) -> f64| {
        if wanted { cells.iter().map(property).collect() } else { Vec::new() }
    };
    let present = [phases.water, phases.oil, phases.gas];
    CellState {
        pressure: column(true, &|cell| cell.pressure),
        saturation: std::array::from_fn(|k| column(present[k], &|cell| cell.saturation[k])),
        rs: column(phases.dissolved_gas, &|cell| cell.rs),
        rv: column(phases.vaporised_oil, &|cell| cell.rv),
        tracers: Vec::new(),
    }
}
