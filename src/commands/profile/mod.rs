//! What `solve` and `compare --replay` tell of a linear solver beside its time: how its residual
//! falls, its memory, and its levels.

pub(super) mod plot;

use permea_solvers::LinearSolver;
use permea_solvers::precondition::LevelSize;
use serde::Serialize;

pub(super) const HEADINGS: [&str; 3] = ["memory MB", "levels", "complexity"];

/// These fields are those of `--json`.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Profile {
    /// For each system, ‖b − A x‖ / ‖b‖ at the start and after each iteration.
    pub(super) residual_history: Vec<Vec<f64>>,
    /// The most that a preconditioner and its Krylov vectors held.
    memory_bytes: Option<usize>,
    /// The entries on all levels over those on the finest: the greatest, and the levels that had it.
    operator_complexity: Option<f64>,
    levels: Option<Vec<LevelSize>>,
}

impl Profile {
    /// Takes the measure of a solver that has done its work.
    pub(super) fn weigh<const N: usize>(&mut self, solver: LinearSolver<N>) {
        let levels = solver.levels();
        let entries: usize = levels.iter().map(|level| level.entries).sum();
        let complexity = levels.first().map(|finest| entries as f64 / finest.entries as f64);
        if complexity > self.operator_complexity {
            (self.operator_complexity, self.levels) = (complexity, Some(levels));
        }
        #[cfg(target_os = "linux")]
        {
            let bytes = crate::allocator::bytes_freed_by(solver);
            self.memory_bytes = self.memory_bytes.max(Some(bytes));
        }
    }

    /// One for each of the [`HEADINGS`], where there is something to say.
    pub(super) fn cells(&self) -> [Option<String>; 3] {
        [
            self.memory_bytes.map(|bytes| format!("{:.2}", bytes as f64 / 1e6)),
            self.levels.as_ref().map(|levels| levels.len().to_string()),
            self.operator_complexity.map(|complexity| format!("{complexity:.2}")),
        ]
    }

    /// The rows on each level, as in `9000 > 2300 > 31`.
    pub(super) fn level_rows(&self) -> Option<String> {
        let rows = self.levels.as_ref()?.iter().map(|level| level.rows.to_string());
        Some(rows.collect::<Vec<_>>().join(" > "))
    }

    /// Whether both iterated, and alike to the last bit.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        self.residual_history.iter().any(|history| history.len() > 1)
            && self.residual_history == other.residual_history
    }
}
