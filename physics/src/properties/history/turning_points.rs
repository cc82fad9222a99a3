//! The extreme saturations at which each cell has begun a time step, and the scanning curves of
//! hysteresis that start there.

use crate::case::{GAS, OIL, Phase, WATER, Wetting};
use crate::properties::hysteresis::{
    Bounds, CapillaryScan, Pair, Scan, ScanningCurves, WettingScan,
};
use crate::properties::{CellParameters, Cells, PrimaryVariables};
use permea_solvers::parallel::tabulate;
use std::array::from_fn;
use std::sync::Arc;

/// All is empty without hysteresis, and before the first step.
#[derive(Clone, Debug, Default)]
pub(crate) struct TurningPoints {
    /// Of oil and of gas.
    pub(super) largest: [Vec<f64>; 2],
    /// Of water and of oil. Only the capillary pressures need them.
    pub(super) least: [Vec<f64>; 2],
    /// They follow from the saturations.
    pub(in crate::properties) scanning: Arc<ScanningCurves>,
}

pub(super) fn during_step<const N: usize>(
    cells: &Cells<N>,
    start: &PrimaryVariables,
) -> TurningPoints {
    let Some(model) = cells.fluid.saturation.hysteresis else { return TurningPoints::default() };
    let before = &cells.history.turning_points;
    let extreme = |old: &[f64], phase: usize, pick: fn(f64, f64) -> f64| {
        tabulate(cells.len(), |cell| {
            let (x, holds) = start.of::<N>(cell);
            let now = cells.saturations(&x, holds)[phase];
            old.get(cell).map_or(now, |&old| pick(old, now))
        })
    };
    let largest = from_fn(|k| extreme(&before.largest[k], [OIL, GAS][k], f64::max));
    let least = from_fn(|k| match model.capillary_curvature {
        Some(_) => extreme(&before.least[k], [WATER, OIL][k], f64::min),
        None => Vec::new(),
    });
    let mut points = TurningPoints { largest, least, scanning: Arc::default() };
    points.draw_curves(cells, before);
    points
}

impl TurningPoints {
    /// Finds the scanning curves. Few cells move their turning points in a step, and the others
    /// keep the curves that they had `before`.
    pub(super) fn draw_curves(&mut self, cells: &CellParameters, before: &Self) {
        let Some(model) = cells.fluid.saturation.hysteresis else { return };
        let (largest, count) = (&self.largest, self.largest[0].len().min(self.largest[1].len()));
        let has = |phase| cells.phases.has(phase);
        let oil_water = (has(Phase::Oil) && has(Phase::Water)).then_some(Pair::OilWater);
        let with_gas = if has(Phase::Oil) { Pair::GasOil } else { Pair::GasWater };
        let with_gas = has(Phase::Gas).then_some(with_gas);
        let by_wetting_phase =
            if has(Phase::Oil) { [oil_water, with_gas] } else { [with_gas, None] };
        let side = |pair: Pair| usize::from(pair != Pair::OilWater);
        let turn = |pair, cell: usize| largest[side(pair)][cell];
        let has_moved =
            |pair, cell| before.largest[side(pair)].get(cell) != Some(&turn(pair, cell));
        let bounds =
            |cell| -> Bounds { cells.bounds(cell).expect("hysteresis gives each cell both") };

        let mut curves = ScanningCurves::default();
        if let Some((method, wetting)) = model.permeability {
            curves.non_wetting = tabulate(count, |cell| {
                from_fn(|k| match [oil_water, with_gas][k] {
                    None => Scan::NONE,
                    Some(pair) if !has_moved(pair, cell) => before.scanning.non_wetting[cell][k],
                    Some(pair) => bounds(cell).non_wetting_scan(method, pair, turn(pair, cell)),
                })
            });
            curves.wetting =
                tabulate(if wetting == Wetting::Killough { count } else { 0 }, |cell| {
                    from_fn(|k| match by_wetting_phase[k] {
                        None => WettingScan::NONE,
                        Some(pair) if !has_moved(pair, cell) => before.scanning.wetting[cell][k],
                        Some(pair) => bounds(cell).wetting_scan(pair, turn(pair, cell)),
                    })
                });
        }
        if let Some(curvature) = model.capillary_curvature {
            let least = &self.least;
            curves.capillary = tabulate(least[0].len().min(least[1].len()).min(count), |cell| {
                from_fn(|k| match by_wetting_phase[k] {
                    None => CapillaryScan::Drainage,
                    Some(Pair::OilWater) if cells.imbibition.starts_dry[cell] => {
                        bounds(cell).dry_scan(curvature)
                    }
                    Some(pair) => bounds(cell).capillary_scan(
                        curvature,
                        pair,
                        least[k][cell],
                        turn(pair, cell),
                    ),
                })
            });
        }
        self.scanning = Arc::new(curves);
    }
}
