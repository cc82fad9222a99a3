//! Follows a run: into the result file, onto the terminal, and into the closing summary.

use super::interrupt::Interrupt;
use super::progress::Progress;
use super::summary::Summary;
use super::systems::SystemWriter;
use super::{Arguments, Follower};
use crate::commands::Failure;
use permea::internal::{Leader, LinearSystem, Observer, RunError};
use permea_output::{Commit, ResultWriter, Status};
use permea_physics::report::{Attempt, LogEntry, StepReport};
use std::time::{Duration, Instant};

/// After a checkpoint, the next waits for this many times as long as that one took. A resumed run
/// computes the report steps after the last one again.
const CHECKPOINT_PAUSE: u32 = 100;

pub(super) struct Recording<'a> {
    writer: ResultWriter,
    follower: &'a mut dyn Follower,
    systems: SystemWriter,
    progress: Progress,
    summary: Summary,
    interrupt: Interrupt,
    store_every: usize,
    next_checkpoint: Instant,
}

impl<'a> Recording<'a> {
    pub(super) fn new(
        (writer, follower): (ResultWriter, &'a mut dyn Follower),
        systems: SystemWriter,
        simulator: &Leader,
        arguments: &Arguments,
        interrupt: Interrupt,
        started: Instant,
    ) -> Self {
        Self {
            writer,
            follower,
            systems,
            progress: Progress::new(
                &simulator.own().parameters().outline.schedule,
                arguments.verbose,
                arguments.quiet,
            ),
            summary: Summary::new(started, simulator),
            interrupt,
            store_every: arguments.store_every as usize,
            next_checkpoint: Instant::now(),
        }
    }

    pub(super) fn run(&mut self, simulator: &mut Leader) -> Result<(), RunError> {
        while !simulator.own().is_finished() {
            simulator.advance(self)?;
            let (report_step, time) = (simulator.own().completed(), simulator.own().time());
            let is_wanted = self.follower.report_time(simulator).map_err(cannot_write)?;
            if simulator.own().is_finished()
                || is_wanted && report_step.is_multiple_of(self.store_every)
            {
                self.writer.state(time, simulator.cell_state()).map_err(cannot_write)?;
                self.writer.past(simulator.past(&[])).map_err(cannot_write)?;
            }
            let now = Instant::now();
            let is_due = report_step == 1 || now >= self.next_checkpoint;
            let state = is_due.then(|| simulator.store()).flatten();
            if state.is_some() {
                self.next_checkpoint =
                    now + (CHECKPOINT_PAUSE * now.elapsed()).min(Duration::from_secs(10));
            }
            self.writer.commit(Commit { report_step, state }).map_err(cannot_write)?;
        }
        Ok(())
    }

    pub(super) fn close(self, status: Status, message: &str) -> Result<Summary, Failure> {
        self.progress.clear();
        self.systems.shortfall().inspect(|warning| self.progress.warn(warning));
        self.writer.finish(status, message).map_err(Failure::computation)?;
        Ok(self.summary)
    }
}

impl Observer for Recording<'_> {
    fn linear_system(&mut self, system: LinearSystem) -> Result<(), RunError> {
        self.systems.observe(system).map_err(RunError::Failed)?;
        if self.interrupt.has_arrived() { Err(RunError::Stopped) } else { Ok(()) }
    }

    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.progress.show(&attempt);
        self.summary.count(&attempt);
        self.follower.attempt(&attempt);
        self.writer.attempt(attempt).map_err(cannot_write)
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.summary.note(&report);
        self.follower.step(&report).map_err(cannot_write)?;
        self.writer.step(report).map_err(cannot_write)
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.follower.log(&entry).map_err(cannot_write)?;
        self.writer.log(entry).map_err(cannot_write)
    }

    fn warning(&mut self, message: &str) {
        self.follower.warning(message);
        self.progress.warn(message);
    }
}

fn cannot_write(error: permea_output::Error) -> RunError {
    RunError::Failed(error.to_string())
}
