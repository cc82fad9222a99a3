//! Solver settings. Their tree is the tree of the objects that they build.

mod distributable;
mod layers;
mod linear;
mod methods;
mod newton;
pub mod presets;
mod time;

pub use distributable::check_distributable;
pub use layers::{SettingsError, assignment};
pub use linear::LinearSettings;
pub use methods::{Pressure, Smoother};
pub(crate) use newton::MASS_BALANCE_TOLERANCE;
pub use newton::{Forcing, InitialGuess, NewtonSettings};
pub use time::TimeSettings;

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
