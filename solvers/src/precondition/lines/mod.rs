//! Methods that solve exactly along the vertical lines of the grid, where the coupling is strongest.
//!
//! Lacroix, Vassilevski and Wheeler, "Iterative Solvers of the Implicit Parallel Accurate Reservoir
//! Simulator (IPARS), I: Single Processor Case", section 5.

mod aggregation;
mod colour;
mod gauss_seidel;
mod layout;
mod lsor;
mod neumann;
mod neumann_gmres;
mod smoothed;
mod sweep;
#[cfg(test)]
pub(super) mod tests;

pub use aggregation::{AmgTwoStage, MliluTwoStage};
pub use gauss_seidel::LineGaussSeidel;
pub use lsor::{BlockLsor, Lsor};
pub use neumann::Neumann;
pub use neumann_gmres::NeumannGmres;
pub(super) use smoothed::followed_by_lsor;

use super::require_one_process;
use crate::SolverError;
use crate::sparse::{GridPositions, Pattern};

/// The grid that the method with this name works on.
pub(super) fn require_grid<'a>(
    method: &str,
    pattern: &'a Pattern,
) -> Result<&'a GridPositions, SolverError> {
    require_one_process(method, pattern)?;
    pattern.positions().ok_or_else(|| {
        SolverError::Unsuitable(format!(
            "`{method}` works along grid lines, and this matrix comes with no grid: \
             choose a method that needs none, such as `amg` or `ilu`"
        ))
    })
}
