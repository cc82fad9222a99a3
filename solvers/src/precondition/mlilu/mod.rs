//! The multilevel incomplete LU method of Bank and Wagner, as section 5.4 of Lacroix, Vassilevski
//! and Wheeler, "Iterative Solvers of the Implicit Parallel Accurate Reservoir Simulator", has it.
//!
//! A fine node is eliminated with its row and its column cut down to a few parent nodes. Written
//! as an interpolation P and a restriction R ≠ Pᵀ, the approximate Schur complement is R A P, and
//! the factorisation with smoothing is a V(1,1) cycle, which it shares with multigrid.

mod elimination;
mod labelling;
mod parents;
#[cfg(test)]
mod tests;

use super::amg::{Amg, FinestSmoother, Weights, strong_couplings};
use super::{Built, Recipe, require, require_one_process};
use crate::sparse::{Matrix, Pattern};
use elimination::Elimination;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mlilu {
    /// A coupling is strong from this share of its row's largest.
    pub(crate) strength: f64,
    /// The most parents that a fine node's pair may be extended to.
    pub(crate) parents: usize,
    /// Whether the parents and their weights may serve several matrices.
    pub(crate) reuse: bool,
}

impl Default for Mlilu {
    fn default() -> Self {
        Self { strength: 0.25, parents: 4, reuse: true }
    }
}

impl Mlilu {
    fn eliminate(&self, matrix: &Matrix) -> Elimination {
        let strong = strong_couplings(matrix, self.strength);
        let labels = labelling::label(&strong, &parents::good_pairs(matrix, &strong));
        Elimination::new(matrix, &strong, &labels, self.parents)
    }
}

impl Recipe<1> for Mlilu {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        require_one_process("mlilu", pattern)?;
        let settings = self.clone();
        let coarsening = move |fine: &Matrix, _| {
            let Elimination { rows, columns, coarse_count } = settings.eliminate(fine);
            Weights {
                interpolation: rows,
                transposed_restriction: Some(columns),
                coarse_count,
                is_coarse: Vec::new(),
            }
        };
        let finest_smoother = FinestSmoother::GaussSeidel;
        Amg { reuse: self.reuse, finest_smoother, ..Amg::default() }
            .multigrid(pattern, Box::new(coarsening))
    }

    fn check(&self) -> Result<(), String> {
        require(self.strength > 0.0 && self.strength <= 1.0, "above 0 and at most 1")?;
        require(self.parents >= 2, "at least 2")
    }
}
