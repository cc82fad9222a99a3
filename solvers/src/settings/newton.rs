//! The settings of the Newton loop.

use crate::precondition::require;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NewtonSettings {
    pub initial_guess: InitialGuess,
    pub forcing: Forcing,
    /// Multiplies the adaptive forcing term.
    pub oversolve: f64,
    /// Whether iterations on the whole system are followed by ones where the residual is.
    pub localise: bool,
    pub line_search: bool,
    pub mass_balance_correction: bool,
    pub max_iterations: usize,
    pub local_tolerance: f64,
    /// Under this share of the pore volume may have local errors up to 1.
    pub relaxed_share: f64,
    pub mass_balance_tolerance: f64,
    /// The share of the flow in and out that the residual may misplace.
    pub flow_tolerance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum InitialGuess {
    Linear,
    Constant,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "must be `adaptive` or a number")]
pub enum Forcing {
    Adaptive(Adaptive),
    Fixed(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Adaptive {
    Adaptive,
}

pub(crate) const MASS_BALANCE_TOLERANCE: f64 = 1e-7;

impl Default for NewtonSettings {
    fn default() -> Self {
        Self {
            initial_guess: InitialGuess::Linear,
            forcing: Forcing::Adaptive(Adaptive::Adaptive),
            oversolve: 0.1,
            localise: true,
            line_search: false,
            mass_balance_correction: true,
            max_iterations: 40,
            local_tolerance: 1e-2,
            relaxed_share: 0.03,
            mass_balance_tolerance: MASS_BALANCE_TOLERANCE,
            flow_tolerance: 0.05,
        }
    }
}

impl NewtonSettings {
    pub(super) fn check(&self) -> Result<(), String> {
        if let Forcing::Fixed(term) = self.forcing {
            require(term > 0.0 && term < 1.0, "`adaptive`, or between 0 and 1")?;
        }
        require(self.oversolve > 0.0 && self.oversolve <= 1.0, "above 0 and at most 1")?;
        require(self.max_iterations >= 1, "at least 1")?;
        require((0.0..=1.0).contains(&self.relaxed_share), "from 0 to 1")?;
        let tolerances = [self.local_tolerance, self.mass_balance_tolerance, self.flow_tolerance];
        require(tolerances.iter().all(|&tolerance| tolerance > 0.0), "above 0")
    }
}
