//! Two-stage preconditioners, of which CPR (constrained pressure residual) is the best known: a
//! decoupled pressure equation first, then the rest.
//!
//! Lacroix, Vassilevski and Wheeler, "Iterative Solvers of the Implicit Parallel Accurate Reservoir
//! Simulator (IPARS), I: Single Processor Case", section 4. The paper multiplies the system by the
//! decoupling G. Here G stays inside the preconditioner, so the Krylov method sees the true
//! residual whichever is chosen.

mod block_gauss_seidel;
mod combinative;
mod decoupling;
mod exact_saturations;
mod pressure_stage;
mod transposed;

pub use decoupling::Decoupling;
pub use pressure_stage::pressure_system;
pub(crate) use transposed::build_transposed;

use super::{Built, Preconditioner, Recipe};
use crate::sparse::Pattern;
use exact_saturations::ExactSaturations;
use pressure_stage::PressureStage;
use serde::{Deserialize, Serialize};
use std::any::Any;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    Combinative,
    BlockGaussSeidel,
    BlockGaussSeidelExact,
    SingleStage,
}

/// Joins a method for the pressure and a smoother of the whole system, as far as the scheme uses them.
pub(crate) fn build<const N: usize>(
    scheme: Scheme,
    decoupling: Decoupling,
    pressure: &dyn Recipe<1>,
    smoother: &dyn Recipe<N>,
    pattern: &Arc<Pattern>,
) -> Built<N> {
    let first_stage = || PressureStage::new(decoupling, pressure, pattern);
    match scheme {
        Scheme::SingleStage => smoother.build(pattern),
        // A scalar system is all pressure.
        _ if N == 1 => {
            let pressure: Box<dyn Any> = Box::new(pressure.build(pattern)?);
            Ok(*pressure.downcast::<Box<dyn Preconditioner<N>>>().expect("N is 1"))
        }
        Scheme::Combinative => {
            Ok(Box::new(combinative::Combinative::new(first_stage()?, smoother.build(pattern)?)))
        }
        Scheme::BlockGaussSeidel => block_gauss_seidel::build(first_stage()?, None),
        Scheme::BlockGaussSeidelExact => {
            block_gauss_seidel::build(first_stage()?, Some(ExactSaturations::new(pattern)?))
        }
    }
}
