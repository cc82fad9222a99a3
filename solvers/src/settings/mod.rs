//! Solver settings. Their tree is the tree of the objects that they build.

mod distributable;
mod layers;
mod methods;
pub mod presets;
mod time;

pub use distributable::check_distributable;
pub use layers::{SettingsError, assignment};
pub use methods::{Pressure, Smoother};
pub use time::TimeSettings;

use crate::krylov::Method;
use crate::newton::NewtonSettings;
use crate::precondition::two_stage::{Decoupling, Scheme};
use crate::precondition::{amg, ilu, require};
use serde::{Deserialize, Serialize};

/// The settings of the Newton loop, the linear solver and the time steps, by the keys of a deck's
/// `[solver]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolverSettings {
    #[doc(hidden)]
    pub newton: NewtonSettings,
    #[doc(hidden)]
    pub linear: LinearSettings,
    #[doc(hidden)]
    pub time: TimeSettings,
}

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
    fn check(&self) -> Result<(), String> {
        require(self.tolerance > 0.0 && self.tolerance < 1.0, "between 0 and 1")?;
        require(self.max_iterations >= 1, "at least 1")?;
        require(self.restart >= 1, "at least 1")?;
        self.smoother.recipe::<1>().check()?;
        self.pressure.recipe().check()
    }
}

impl SolverSettings {
    /// The defaults, changed by TOML text such as `linear.pressure = "lsor"`.
    pub fn from_toml(text: &str) -> Result<Self, SettingsError> {
        Self::from_layers(&[layers::parse(text)?])
    }

    /// Changes one setting, given as in `linear.pressure.sweeps=6`.
    pub fn set(&mut self, key_and_value: &str) -> Result<(), SettingsError> {
        *self = self.with_layer(&assignment(key_and_value)?)?;
        Ok(())
    }

    /// Every setting, as [`Self::from_toml`] reads it.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("settings are plain tables")
    }

    fn check(&self) -> Result<(), String> {
        self.newton.check()?;
        self.linear.check()?;
        self.time.check()
    }
}
