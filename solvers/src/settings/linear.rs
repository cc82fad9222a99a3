//! The settings of the linear solver, and the preconditioner that they describe.

use super::{Pressure, Smoother};
use crate::krylov::Method;
use crate::precondition::two_stage::{self, Decoupling, Scheme};
use crate::precondition::{Built, amg, ilu, require};
use crate::sparse::Pattern;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LinearSettings {
    /// `None` is FGMRES, which takes any preconditioner.
    pub method: Option<Method>,
    /// For a solve on its own; inside Newton the forcing term sets the tolerance.
    pub tolerance: f64,
    pub max_iterations: usize,
    pub restart: usize,
    pub decoupling: Decoupling,
    pub scheme: Scheme,
    /// Whether a failed solve inside Newton is tried again with a fresh, then a sturdier set-up.
    pub fallback: bool,
    pub smoother: Smoother,
    pub pressure: Pressure,
}

impl Default for LinearSettings {
    fn default() -> Self {
        Self {
            method: None,
            tolerance: 1e-8,
            max_iterations: 500,
            restart: 20,
            decoupling: Decoupling::TrueImpes,
            scheme: Scheme::Combinative,
            fallback: true,
            smoother: Smoother::Ilu(ilu::Ilu::default()),
            pressure: Pressure::Amg(amg::Amg::default()),
        }
    }
}

impl LinearSettings {
    /// Does the symbolic set-up.
    pub fn preconditioner<const N: usize>(&self, pattern: &Arc<Pattern>) -> Built<N> {
        let (pressure, smoother) = (self.pressure.recipe(), self.smoother.recipe());
        two_stage::build(self.scheme, self.decoupling, pressure, smoother, pattern)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        require(self.tolerance > 0.0 && self.tolerance < 1.0, "between 0 and 1")?;
        require(self.max_iterations >= 1, "at least 1")?;
        require(self.restart >= 1, "at least 1")?;
        self.smoother.recipe::<1>().check()?;
        self.pressure.recipe().check()
    }
}
