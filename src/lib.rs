//! A fast, fully implicit reservoir simulator.
//!
//! Load a [`Case`] from a deck, start a [`Simulation`] of it, and advance that one report step at a
//! time. Between steps you can read the state and change a well's [`Control`], or
//! [fork](Simulation::fork) it to try two futures. All values are in the
//! deck's unit system, and times are in days.
//!
//! ```
//! use permea::{Case, Control, Rate, Simulation};
//!
//! let case = Case::from_toml(
//!     r#"
//!     grid = { cells = [5, 5, 1], dx = 100, dy = 100, dz = 10 }
//!     rock = { porosity = 0.2, permeability = 100 }
//!     oil = { density = 850, viscosity = 2, compressibility = 1e-4, reference_pressure = 200 }
//!     initial = { pressure = 200 }
//!     wells.PROD = { at = [3, 3], produce = { oil_rate = 50 } }
//!     schedule = { until = 30, every = 10 }
//!     "#,
//! )?;
//! let mut simulation = Simulation::new(case)?;
//! while simulation.advance()? {
//!     if simulation.well("PROD")?.bhp < 190.0 {
//!         simulation.set_control("PROD", Control::producer(100.0).limit(Rate::Oil, 20.0))?;
//!     }
//! }
//! assert!((simulation.well("PROD")?.produced.oil - (500.0 + 400.0)).abs() < 1e-6);
//! # Ok::<(), permea::Error>(())
//! ```

// The commands name the library as any other program does.
extern crate self as permea;

#[cfg(target_os = "linux")]
mod allocator;
mod cluster;
mod commands;
mod distributed;
mod library;
mod restart;
mod simulator;

pub use library::{
    Case, Control, Error, Event, FieldState, Gradient, GradientOptions, Limit, Misfit, Npv,
    Objective, Observation, Parameter, Phase, PhaseValues, Rate, Simulation, WellState, Work,
};

/// What the commands and the Python package need, and no promise to anyone else.
#[doc(hidden)]
pub mod internal {
    #[cfg(target_os = "linux")]
    pub use crate::allocator::HugePages;
    pub use crate::commands::command_line::command_line;
    pub use crate::commands::job::{Follower, Job, prepare, solver_settings};
    pub use crate::commands::solve::{Solved, solve};
    pub use crate::distributed::{Cluster, Leader};
    pub use crate::library::targets;
    pub use crate::simulator::{Jacobian, LinearSystem, Observer, RunError, Simulator};
}
