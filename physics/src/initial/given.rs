//! An initial state that the deck gives, cell by cell or against depth.

use super::filled;
use crate::case::{Case, CellArray, Composition, GAS, GivenState, OIL, Profile};
use crate::grid::Grid;
use crate::properties::Fluid;
use crate::report::CellReport;
use rayon::prelude::*;

/// A phase that stands beside the other is saturated with it, whatever the deck says.
pub(super) fn states(
    case: &Case,
    grid: &Grid,
    fluid: &Fluid,
    given: &GivenState,
) -> Vec<CellReport> {
    let no_profile = Profile::default();
    let state = |(&cell, &depth): (&u32, &f64)| {
        let cell = cell as usize;
        let pvt = &fluid.pvt[case.regions.pvt.at(cell) as usize];
        let region = case.regions.equilibration.at(cell) as usize;
        let profile = given.profiles.get(region).unwrap_or(&no_profile);
        let pressure = match &profile.pressure[..] {
            [] => given.pressure.at(cell),
            table => extended(table, depth),
        };
        let ratio = |of: &Composition,
                     point: &Option<CellArray<f64>>,
                     values: &CellArray<f64>,
                     saturated: &dyn Fn(f64) -> f64| match (of, point) {
            (Composition::Ratio(table), _) => clamped(table, depth).min(saturated(pressure)),
            (Composition::SaturationPressure(table), _) => {
                saturated(clamped(table, depth).min(pressure))
            }
            (_, Some(point)) => saturated(point.at(cell).min(pressure)),
            (_, None) => values.at(cell),
        };
        let (sw, sg) = (given.water_saturation.at(cell), given.gas_saturation.at(cell));
        let saturation = filled(case.phases, sw, sg);
        let (most_rs, most_rv) = (|p| pvt.saturated_rs(p), |p| pvt.saturated_rv(p));
        let rs = match saturation[GAS] > 0.0 {
            true => most_rs(pressure),
            false => ratio(&profile.dissolved_gas, &given.bubble_point, &given.rs, &most_rs),
        };
        let rv = match saturation[OIL] > 0.0 {
            true => most_rv(pressure),
            false => ratio(&profile.vaporised_oil, &given.dew_point, &given.rv, &most_rv),
        };
        CellReport { pressure, saturation, rs, rv }
    };
    grid.global_index.par_iter().zip(&grid.depth).map(state).collect()
}

/// Linear between the rows, and beyond the ends.
fn extended(table: &[[f64; 2]], depth: f64) -> f64 {
    if let [[_, only]] = table {
        return *only;
    }
    let below = table.partition_point(|row| row[0] <= depth).clamp(1, table.len() - 1);
    let ([top, first], [bottom, second]) = (table[below - 1], table[below]);
    first + (second - first) * (depth - top) / (bottom - top)
}

fn clamped(table: &[[f64; 2]], depth: f64) -> f64 {
    extended(table, depth.clamp(table[0][0], table[table.len() - 1][0]))
}
