//! Scalar incomplete factorisations in double precision: incomplete Cholesky and relaxed ILU.
//!
//! Bruaset and Tveito, "RILU preconditioning; a computational study". ILU drops the fill that falls
//! outside its pattern, modified ILU adds it to the diagonal, and RILU adds the share ω of it. The
//! paper shows (section 3.5) that single precision spoils the method as ω nears 1.

mod damped;
mod factors;
#[cfg(test)]
mod tests;

pub(crate) use factors::Factors;

use super::{Built, Recipe, require};
use crate::sparse::Pattern;
use damped::Damped;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// IC(k): A ≈ L D Lᵀ, with pivots kept positive.
///
/// A simulator's pressure matrix has scaled rows and one-sided well couplings, so its symmetric
/// part may be far from it. Such a matrix gets a second triangle, L D U. That is the Cholesky
/// factorisation, rescaled, whenever scaling the rows would make the matrix symmetric.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Ic {
    /// The level of fill, k.
    pub(crate) fill: usize,
}

impl Ic {
    pub(crate) fn factors(&self, pattern: &Pattern) -> Factors {
        Factors::new("incomplete Cholesky", pattern, self.fill, 0.0)
    }
}

impl Recipe<1> for Ic {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        Ok(Box::new(self.factors(pattern)))
    }

    fn check(&self) -> Result<(), String> {
        require(self.fill <= 20, "at most 20")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rilu {
    /// `None` is 1 − h. The paper's best values for its problems 1 and 2 lie around that.
    pub(crate) omega: Option<f64>,
    pub(crate) fill: usize,
}

impl Recipe<1> for Rilu {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        let omega = self.omega.unwrap_or_else(|| 1.0 - mesh_width(pattern));
        Ok(Box::new(Damped::new(Factors::new("relaxed ILU", pattern, self.fill, omega))))
    }

    fn check(&self) -> Result<(), String> {
        require(self.omega.is_none_or(|omega| (0.0..=1.0).contains(&omega)), "from 0 to 1")?;
        Ic { fill: self.fill }.check()
    }
}

/// h, along the grid's longest side. With no grid, that of the square or the cube that has as many
/// points, whichever has a stencil more like this one.
fn mesh_width(pattern: &Pattern) -> f64 {
    let size = pattern.row_count();
    let side = match pattern.positions() {
        Some(grid) => grid.dimensions.into_iter().fold(1, usize::max) as f64,
        None if pattern.entry_count() <= 5 * size => (size as f64).sqrt(),
        None => (size as f64).cbrt(),
    };
    1.0 / (side + 1.0)
}
