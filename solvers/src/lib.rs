#![doc = include_str!("../TOUR.md")]

mod error;
mod solver;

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
#[doc(hidden)]
pub mod transposed;

pub use error::SolverError;
pub use krylov::SolveReport;
pub use settings::{SettingsError, SolverSettings};
pub use solver::LinearSolver;
pub use sparse::Matrix;
