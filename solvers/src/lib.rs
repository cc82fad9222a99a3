#![doc = include_str!("../TOUR.md")]

mod error;
mod solver;

#[cfg(target_os = "linux")]
#[doc(hidden)]
pub mod allocator;
#[doc(hidden)]
pub mod gallery;
#[doc(hidden)]
pub mod krylov;
#[doc(hidden)]
pub mod market;
#[doc(hidden)]
pub mod newton;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod precondition;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod simd;
#[doc(hidden)]
pub mod sparse;

pub use error::SolverError;
pub use settings::{SettingsError, SolverSettings};
pub use solver::{LinearSolver, SolveReport};
pub use sparse::Matrix;
