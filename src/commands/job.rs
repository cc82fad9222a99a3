//! A run that prints nothing, and may be one of many in a process: a member of an ensemble, or
//! Python's. Its result file is that of `permea run`, and can be resumed.

use super::Failure;
use super::memory::{Budget, Size};
use super::options::SettingOptions;
use super::run::{refuse_to_overwrite, resume};
use crate::distributed::{Cluster, Leader};
use crate::simulator::{Both, Observer, RunError, Simulator};
use permea_output::{Commit, Provenance, ResultWriter, Status};
use permea_physics::case::Case;
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, StepReport};
use permea_solvers::SolverSettings;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Between checkpoints.
const CHECKPOINT_PAUSE: Duration = Duration::from_secs(10);

pub struct Job {
    pub prepared: PreparedCase,
    pub provenance: Provenance,
    /// The files that the output must not replace.
    pub inputs: Vec<PathBuf>,
    pub settings: SolverSettings,
    pub threads: usize,
    pub output: Option<PathBuf>,
    /// The file gets the cells at every Nth report step, and the first and last states.
    pub store_every: usize,
}

pub trait Follower: Observer {
    /// At the start, and at the end of each report step.
    fn report_time(&mut self, _simulator: &Simulator) {}
}

/// Refuses a model that cannot fit in memory.
pub fn prepare(case: Case) -> Result<PreparedCase, RunError> {
    let memory = Budget::new(&case);
    memory.require(Size::expected(&case.grid))?;
    let prepared = PreparedCase::new(case).map_err(Failure::input)?;
    memory.require(Size::of(&prepared.grid))?;
    Ok(prepared)
}

/// The deck's settings, under a preset or a file, under `KEY=VALUE` assignments.
pub fn solver_settings(
    deck: &toml::Table,
    solver: Option<&str>,
    set: Vec<String>,
) -> Result<SolverSettings, RunError> {
    Ok(SettingOptions { set, threads: None }.resolve(deck, solver)?)
}

impl Job {
    pub fn run(self, follower: &mut dyn Follower) -> Result<(), RunError> {
        let Self { prepared, provenance, inputs, settings, threads, output, store_every } = self;
        let mut simulator = Leader::new(Cluster::default(), &prepared, &settings, threads)?;
        let create = |path: PathBuf| -> Result<_, Failure> {
            refuse_to_overwrite(&path, &inputs)?;
            permea_output::check_result_output(&path)?;
            resume::create(&path, &prepared, provenance, &simulator)
        };
        let writer = output.map(create).transpose()?;
        let mut file = writer.map(|writer| File { writer, store_every, checkpoint: None });
        drop(prepared);
        let outcome = simulator.own().team().run(|| {
            follower.report_time(simulator.own());
            while !simulator.own().is_finished() {
                match &mut file {
                    Some(file) => {
                        simulator.advance(&mut Both(file, follower))?;
                        file.commit(&simulator).map_err(cannot_write)?;
                    }
                    None => simulator.advance(follower)?,
                }
                follower.report_time(simulator.own());
            }
            Ok(())
        });
        let (status, message) = match &outcome {
            Ok(()) => (Status::Complete, String::new()),
            Err(RunError::Stopped) => (Status::Running, String::new()),
            Err(error) => (Status::Failed, error.to_string()),
        };
        let closed = file.map_or(Ok(()), |file| file.writer.finish(status, &message));
        drop(simulator);
        #[cfg(target_os = "linux")]
        crate::allocator::give_back();
        outcome.and(closed.map_err(cannot_write))
    }
}

struct File {
    writer: ResultWriter,
    store_every: usize,
    checkpoint: Option<Instant>,
}

impl File {
    fn commit(&mut self, simulator: &Leader) -> permea_output::Result<()> {
        let (report_step, time) = (simulator.own().completed(), simulator.own().time());
        if simulator.own().is_finished() || report_step.is_multiple_of(self.store_every) {
            self.writer.state(time, simulator.cell_state())?;
            self.writer.past(simulator.past(&[]))?;
        }
        let is_due = self.checkpoint.is_none_or(|last| last.elapsed() >= CHECKPOINT_PAUSE);
        let state = is_due.then(|| simulator.store()).flatten();
        if state.is_some() {
            self.checkpoint = Some(Instant::now());
        }
        self.writer.commit(Commit { report_step, state })
    }
}

impl Observer for File {
    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.writer.attempt(attempt).map_err(cannot_write)
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.writer.step(report).map_err(cannot_write)
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.writer.log(entry).map_err(cannot_write)
    }
}

fn cannot_write(error: permea_output::Error) -> RunError {
    RunError::Failed(error.to_string())
}
