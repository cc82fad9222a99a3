//! A limit on how fast gas dissolves (DRSDT): Rs rises from its last value by at most rate × Δt.

use crate::case::GAS;
use crate::properties::{Cells, PrimaryVariables};
use crate::schedule::ScheduleState;

/// With less gas than this, a cell has no free gas.
const FREE_GAS: f64 = 1e-7;

pub(super) fn during_step<const N: usize>(
    cells: &Cells<N>,
    start: &PrimaryVariables,
    schedule: &ScheduleState,
    length: f64,
) -> Vec<f64> {
    let Some(limit) = schedule.dissolution_limit.filter(|_| cells.phases.dissolved_gas) else {
        return Vec::new();
    };
    let of_cell = |cell: usize| {
        let (x, holds) = start.of(cell);
        if limit.only_beside_free_gas && cells.saturations(&x, holds)[GAS] <= FREE_GAS {
            return f64::INFINITY;
        }
        cells.rs(cell, &x, holds) + limit.rate * length
    };
    (0..cells.len()).map(of_cell).collect()
}

/// Under a limit, Rs does not follow from the primary variables alone, so it is kept.
pub(super) fn after_step<const N: usize>(cells: &Cells<N>, end: &PrimaryVariables) -> Vec<f64> {
    let rs = |cell: usize| cells.rs(cell, &end.unknowns()[cell], end.holds[cell]);
    (0..cells.history.rs_limit.len()).map(rs).collect()
}
