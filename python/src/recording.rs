//! Follows a run, and keeps what Python's `Result` is made of.

use crate::jacobians::Collector;
use crate::result::{Header, Parts, to_python};
use crate::worker::Stop;
use permea::internal::{Follower, LinearSystem, Observer, RunError, Simulator};
use permea_output::{MemoryWriter, Status};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, StepReport};
use permea_solvers::SolverSettings;
use pyo3::prelude::*;
use std::time::Instant;

#[derive(Clone)]
pub(crate) struct Recording {
    writer: MemoryWriter,
    pub header: Header,
    /// The cells are kept at every Nth report step, and at the first and the last; with 0, never.
    store_every: usize,
    pub stop: Stop,
    pub jacobians: Collector,
}

impl Recording {
    pub(crate) fn new(
        prepared: &PreparedCase,
        settings: &SolverSettings,
        store_every: usize,
        stop: Stop,
    ) -> Self {
        let PreparedCase { case, grid, warnings, .. } = prepared;
        let header = Header {
            title: case.title.clone(),
            start: format!("{:?}", case.start),
            unit_system: case.units.name(),
            status: Status::Running.name(),
            settings: settings.to_toml(),
            warnings: warnings.clone(),
            ..Header::default()
        };
        let (writer, jacobians) = (MemoryWriter::new(case, grid), Collector::new(settings));
        Self { writer, header, store_every, stop, jacobians }
    }

    /// Notes how some work that began then has ended.
    pub(crate) fn account(&mut self, started: Instant, outcome: &Result<(), RunError>) {
        self.header.seconds += started.elapsed().as_secs_f64();
        if let Err(RunError::Failed(cause)) = outcome {
            (self.header.status, self.header.message) = (Status::Failed.name(), cause.clone());
        }
    }

    pub(crate) fn parts<'py>(&self, py: Python<'py>) -> PyResult<Parts<'py>> {
        let arrays = py.detach(|| self.writer.arrays()).into_iter().map(|it| to_python(py, it));
        Ok((self.header.clone(), arrays.collect::<PyResult<_>>()?))
    }
}

impl Observer for Recording {
    fn linear_system(&mut self, system: LinearSystem) -> Result<(), RunError> {
        if self.stop.is_set() {
            return Err(RunError::Stopped);
        }
        self.jacobians.observe(system);
        Ok(())
    }

    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.writer.attempt(attempt);
        Ok(())
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.header.time_error = Some(report.time_error);
        self.writer.step(&report);
        Ok(())
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.writer.log(&entry);
        Ok(())
    }

    fn step_back(&mut self) -> Result<(), RunError> {
        if self.stop.is_set() { Err(RunError::Stopped) } else { Ok(()) }
    }

    fn warning(&mut self, message: &str) {
        self.header.warnings.push(message.into());
    }
}

impl Follower for Recording {
    fn report_time(&mut self, simulator: &Simulator) {
        let (completed, is_finished) = (simulator.completed(), simulator.is_finished());
        // After a RESTART, the first report time is not time 0.
        let is_first = self.header.threads == 0;
        if is_first {
            self.header.threads = simulator.team().threads();
            self.writer.initial(&simulator.standing_report());
        }
        let is_due = is_first || is_finished || completed.is_multiple_of(self.store_every);
        if self.store_every > 0 && is_due {
            self.writer.state(simulator.time(), &simulator.cell_state());
        }
        let status = if is_finished { Status::Complete } else { Status::Running };
        (self.header.status, self.header.message) = (status.name(), String::new());
    }
}
