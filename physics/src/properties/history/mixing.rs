//! What keeps oil and gas from equilibrium. Under DRSDT and DRVDT, Rs and Rv rise from their last
//! values by at most rate × Δt. Under VAPPARS their saturated values fall as the oil leaves.

use crate::case::{GAS, OIL, Propensities};
use crate::dual::Scalar;
use crate::properties::{Cells, CellsOf, Number, PrimaryVariables, Values};
use crate::schedule::ScheduleState;
use permea_solvers::parallel::tabulate;

/// With less gas than this, a cell has no free gas.
const FREE_GAS: f64 = 1e-7;
/// VAPPARS acts where there has been more oil than this.
const SOME_OIL: f64 = 0.01;
/// The least oil saturation that it counts, and its least factor.
const LEAST: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub(crate) struct MixingHistory {
    /// The most that Rs and Rv may be. In an accepted state, that is what the cell has.
    pub rs_limit: Vec<f64>,
    pub rv_limit: Vec<f64>,
    /// The greatest oil saturation at the start of any step under VAPPARS.
    pub most_oil: Vec<f64>,
    /// Zero except during a step.
    propensities: Propensities,
}

impl MixingHistory {
    /// The Rs of oil beside gas, if that is anywhere less than `saturated`.
    #[inline(always)]
    pub fn held_rs<T: Number>(&self, cells: CellsOf<T>, saturated: T, oil: T) -> Option<T> {
        self.held(&self.rs_limit, self.propensities.dissolution, cells, saturated, oil)
    }

    #[inline(always)]
    pub fn held_rv<T: Number>(&self, cells: CellsOf<T>, saturated: T, oil: T) -> Option<T> {
        self.held(&self.rv_limit, self.propensities.vaporisation, cells, saturated, oil)
    }

    #[inline(always)]
    fn held<T: Number>(
        &self,
        limits: &[f64],
        power: f64,
        cells: CellsOf<T>,
        saturated: T,
        oil: T,
    ) -> Option<T> {
        let ratio = if !limits.is_empty() {
            T::constant(Values::gather(cells, |cell| limits[cell]))
        } else if power == 0.0 {
            return None;
        } else {
            let [factor] = T::each(
                cells,
                [oil],
                #[inline(always)]
                |cell, [oil]| {
                    let [factor, slope] =
                        propensity(Scalar::value(oil), self.most_oil[cell], power);
                    [Scalar::chain(oil, factor, slope)]
                },
            );
            saturated * factor
        };
        let is_held = !(ratio.value() - saturated.value()).has_no_negative();
        is_held.then_some(saturated.at_most(ratio))
    }
}

/// (So / Somax)^power, and its slope.
fn propensity(oil: f64, most_oil: f64, power: f64) -> [f64; 2] {
    if most_oil <= SOME_OIL || oil >= most_oil {
        return [1.0, 0.0];
    }
    let factor = (oil.max(LEAST) / most_oil).powf(power);
    [factor.max(LEAST), if oil > LEAST && factor > LEAST { power * factor / oil } else { 0.0 }]
}

pub(super) fn during_step<const N: usize>(
    cells: &Cells<N>,
    start: &PrimaryVariables,
    ScheduleState { dissolution_limit, mixing, .. }: &ScheduleState,
    length: f64,
) -> MixingHistory {
    let region = |cell: usize| cells.rock[cell].pvt_region as usize;
    let saturations = |cell: usize| cells.saturations(&start.unknowns()[cell], start.holds[cell]);
    let rs_limit = |cell: usize| {
        let limit = dissolution_limit.unwrap_or_else(|| mixing.dissolution_limits[region(cell)]);
        if limit.only_beside_free_gas && saturations(cell)[GAS] <= FREE_GAS {
            return f64::INFINITY;
        }
        cells.rs(cell, &start.unknowns()[cell], start.holds[cell]) + limit.rate * length
    };
    let rv = |cell: usize| cells.rv(cell, &start.unknowns()[cell], start.holds[cell]);
    let rv_limit = |cell: usize| rv(cell) + mixing.vaporisation_limits[region(cell)] * length;
    let before = &cells.history.mixing.most_oil;
    let most_oil = |cell: usize| saturations(cell)[OIL].max(*before.get(cell).unwrap_or(&0.0));

    let limits_rs = dissolution_limit.is_some() || !mixing.dissolution_limits.is_empty();
    let count = |is_used: bool| if is_used { cells.len() } else { 0 };
    MixingHistory {
        rs_limit: tabulate(count(limits_rs && cells.phases.dissolved_gas), rs_limit),
        rv_limit: tabulate(count(!mixing.vaporisation_limits.is_empty()), rv_limit),
        most_oil: match mixing.propensities == Propensities::default() {
            true => before.clone(),
            false => tabulate(cells.len(), most_oil),
        },
        propensities: mixing.propensities,
    }
}

/// Out of equilibrium, Rs and Rv do not follow from the primary variables alone, so they are kept.
pub(super) fn after_step<const N: usize>(
    cells: &Cells<N>,
    end: &PrimaryVariables,
) -> MixingHistory {
    let MixingHistory { rs_limit, rv_limit, most_oil, propensities } = &cells.history.mixing;
    let count = |limits: &[f64], power: f64| if power > 0.0 { cells.len() } else { limits.len() };
    let rs = |cell: usize| cells.rs(cell, &end.unknowns()[cell], end.holds[cell]);
    let rv = |cell: usize| cells.rv(cell, &end.unknowns()[cell], end.holds[cell]);
    MixingHistory {
        rs_limit: tabulate(count(rs_limit, propensities.dissolution), rs),
        rv_limit: tabulate(count(rv_limit, propensities.vaporisation), rv),
        most_oil: most_oil.clone(),
        propensities: Propensities::default(),
    }
}
