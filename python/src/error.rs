//! The package's exceptions, which Python defines.

use permea::internal::RunError;
use pyo3::prelude::*;
use std::fmt::Display;

pyo3::import_exception!(permea._errors, InputError);
pyo3::import_exception!(permea._errors, ComputationError);

pub(crate) fn input(cause: impl Display) -> PyErr {
    InputError::new_err(cause.to_string())
}

pub(crate) fn computation(cause: impl Display) -> PyErr {
    ComputationError::new_err(cause.to_string())
}

pub(crate) fn of_run(error: RunError) -> PyErr {
    if matches!(error, RunError::Input(_)) { input(error) } else { computation(error) }
}

pub(crate) fn of_library(error: permea::Error) -> PyErr {
    if matches!(error, permea::Error::Input(_)) { input(error) } else { computation(error) }
}
