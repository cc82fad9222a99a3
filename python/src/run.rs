//! A whole run.

use crate::case::Case;
use crate::error::{input, of_run};
use crate::recording::Recording;
use crate::result::Parts;
use crate::vectors;
use crate::worker::{Stop, or_all_cores, perform};
use permea::internal::{Job, RunError, prepare, solver_settings};
use permea_physics::prepared::PreparedCase;
use permea_solvers::SolverSettings;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::time::Instant;

/// How to simulate a case: the attributes of Python's `Options`.
#[derive(FromPyObject)]
pub(crate) struct Options {
    pub threads: Option<usize>,
    solver: Option<String>,
    assignments: Vec<String>,
    vectors: Vec<String>,
    /// As in [`Recording`].
    pub store_every: usize,
}

impl Options {
    /// Over a deck's own.
    pub(crate) fn settings(&self, deck: &toml::Table) -> PyResult<SolverSettings> {
        solver_settings(deck, self.solver.as_deref(), self.assignments.clone()).map_err(of_run)
    }

    pub(crate) fn prepare(&self, case: &Case) -> PyResult<(PreparedCase, SolverSettings)> {
        let settings = self.settings(&case.solver()?)?;
        let mut case = case.changed()?;
        vectors::request(&mut case, &self.vectors).map_err(input)?;
        Ok((prepare(case).map_err(of_run)?, settings))
    }
}

/// Refuses settings that no deck could take.
#[pyfunction]
pub(crate) fn check_options(options: Options) -> PyResult<()> {
    options.settings(&toml::Table::new()).map(drop)
}

/// A run that fails on its way is no error here: its header says so, and its results are of use.
#[pyfunction]
pub(crate) fn run<'py>(
    py: Python<'py>,
    case: &Case,
    options: Options,
    output: Option<PathBuf>,
    stop: Stop,
) -> PyResult<Parts<'py>> {
    let (started, threads) = (Instant::now(), or_all_cores(options.threads));
    let recording = perform(py, threads, &stop, || {
        let (prepared, settings) = options.prepare(case)?;
        let mut recording = Recording::new(&prepared, &settings, options.store_every, stop.clone());
        let (provenance, inputs) = (case.provenance(), case.inputs());
        // A file keeps the cells even if memory does not.
        let store_every = options.store_every.max(1);
        let job = Job { prepared, provenance, inputs, settings, threads, output, store_every };
        let outcome = job.run(&mut recording);
        recording.account(started, &outcome);
        match outcome {
            Ok(()) | Err(RunError::Failed(_)) => Ok(recording),
            Err(error) => Err(of_run(error)),
        }
    })?;
    recording.parts(py)
}
