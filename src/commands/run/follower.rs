//! What follows a run beside its result file, as ECLIPSE's files do.

use crate::commands::Failure;
use permea::internal::Leader;
use permea_output::Result;
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, StepReport};
use std::path::{Path, PathBuf};

pub(crate) trait Follower: Send {
    /// With the result file, which holds the grid by now, and the files that were read. Returns whether to simulate.
    fn start(
        &mut self,
        _: &PreparedCase,
        _files: (&Path, &[PathBuf]),
        _: &Leader,
    ) -> std::result::Result<bool, Failure> {
        Ok(true)
    }

    fn attempt(&mut self, _: &Attempt) {}

    fn step(&mut self, _: &StepReport) -> Result<()> {
        Ok(())
    }

    fn log(&mut self, _: &LogEntry) -> Result<()> {
        Ok(())
    }

    fn warning(&mut self, _message: &str) {}

    /// At the end of each report step. Returns whether the result file should store the cells.
    fn report_time(&mut self, _: &Leader) -> Result<bool> {
        Ok(true)
    }
}

/// A plain run has none.
impl Follower for () {}
