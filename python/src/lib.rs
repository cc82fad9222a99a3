//! `permea._core`, the extension module. The package around it, in `python/permea`, has the
//! interface that users see; `_core.pyi` there declares what this module gives it.

mod case;
mod cell_arrays;
mod error;
mod gradient;
mod jacobians;
mod recording;
mod result;
mod run;
mod simulation;
mod solve;
mod vectors;
mod worker;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::process::ExitCode;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: permea::internal::HugePages =
    permea::internal::HugePages { may_fail: permea_decks::is_reserving };

/// Runs the `permea` command, and returns its exit status.
#[pyfunction]
fn command_line(py: Python, words: Vec<OsString>) -> u8 {
    let status = py.detach(|| permea::internal::command_line(words));
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1)
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::{
        case::Case,
        command_line,
        gradient::gradient,
        result::{File, usual_key},
        run::{check_options, run},
        simulation::Simulation,
        solve::{Preconditioner, solve},
        worker::{Stop, cores},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
