//! Simulates the deck once for each candidate.

use super::Arguments;
use super::candidates::Candidate;
use super::row::{Row, over_time};
use crate::commands::Failure;
use crate::commands::options::{Loaded, say};
use crate::commands::run::interrupt::Interrupt;
use crate::commands::run::resume;
use permea::internal::{Cluster, Leader, LinearSystem, Observer, RunError};
use permea_output::{Commit, ResultFile, ResultWriter, Status};
use permea_physics::report::{Attempt, LogEntry, StepReport};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// Where the result files go.
pub(super) enum Folder {
    Kept(PathBuf),
    Temporary(tempfile::TempDir),
}

impl Folder {
    pub(super) fn new(keep: Option<&Path>) -> Result<Self, Failure> {
        let folder = match keep {
            Some(path) => std::fs::create_dir_all(path).map(|()| Self::Kept(path.into())),
            None => tempfile::tempdir().map(Self::Temporary),
        };
        let name = keep.map_or("a temporary folder".into(), |path| path.display().to_string());
        folder.map_err(|error| Failure::input(format!("cannot create {name}: {error}")))
    }

    fn file(&self, row: &Row) -> PathBuf {
        let words = row.name.split(|c: char| !c.is_ascii_alphanumeric());
        let words = words.filter(|word| !["", "linear", "toml"].contains(word));
        let name = format!("{}-{:.100}.h5", row.run, words.collect::<Vec<_>>().join("-"));
        match self {
            Self::Kept(path) => path.join(name),
            Self::Temporary(folder) => folder.path().join(name),
        }
    }
}

pub(super) fn run_all(
    arguments: &Arguments,
    Loaded { prepared, provenance, .. }: &Loaded,
    candidates: &[Candidate],
    threads: usize,
    folder: &Folder,
) -> Result<Vec<Row>, Failure> {
    let (interrupt, mut rows) = (Interrupt::watch(), Vec::new());
    for (index, candidate) in candidates.iter().enumerate() {
        say(format!("Running {} of {}: {}", index + 1, candidates.len(), candidate.name));
        let mut row =
            Row { settings: candidate.table(), ..Row::new(index, candidate.name.clone()) };
        let started = Instant::now();
        match Leader::new(Cluster::default(), prepared, &candidate.settings, threads) {
            Err(refusal) => row.fail(refusal),
            Ok(mut simulator) => {
                let path = folder.file(&row);
                let run = Run {
                    writer: resume::create(&path, prepared, provenance.clone(), &simulator)?,
                    stores_all: arguments.keep.is_some() || arguments.report.is_some(),
                    started,
                    time_limit: arguments.time_limit(&rows),
                    interrupt: &interrupt,
                };
                run.finish(&mut simulator)?;
                let seconds = started.elapsed().as_secs_f64();
                let read = ResultFile::open(&path).and_then(|file| row.with_result(&file));
                row = Row { seconds, ..read.map_err(Failure::computation)? };
            }
        }
        rows.push(row);
    }
    Ok(rows)
}

struct Run<'a> {
    writer: ResultWriter,
    /// Whether anybody will look at the states between the first and the last.
    stores_all: bool,
    started: Instant,
    time_limit: f64,
    interrupt: &'a Interrupt,
}

impl Run<'_> {
    /// A failed simulation is no error here: the file says so.
    fn finish(mut self, simulator: &mut Leader) -> Result<(), Failure> {
        let outcome = self.simulate(simulator);
        let (status, message) = match &outcome {
            Ok(()) => (Status::Complete, String::new()),
            Err(RunError::Stopped) => (Status::Running, String::new()),
            Err(error) => (Status::Failed, error.to_string()),
        };
        self.writer.finish(status, &message).map_err(Failure::computation)?;
        if status == Status::Running { Err(self.interrupt.stop("interrupted")) } else { Ok(()) }
    }

    fn simulate(&mut self, simulator: &mut Leader) -> Result<(), RunError> {
        while !simulator.own().is_finished() {
            simulator.advance(self)?;
            let (own, is_last) = (simulator.own(), simulator.own().is_finished());
            if is_last || self.stores_all {
                self.writer.state(own.time(), simulator.cell_state()).map_err(cannot_write)?;
            }
            let state = (is_last && self.stores_all).then(|| simulator.store()).flatten();
            let commit = Commit { report_step: own.completed(), state };
            self.writer.commit(commit).map_err(cannot_write)?;
        }
        Ok(())
    }
}

impl Observer for Run<'_> {
    fn linear_system(&mut self, _: LinearSystem) -> Result<(), RunError> {
        if self.interrupt.has_arrived() {
            Err(RunError::Stopped)
        } else if self.started.elapsed().as_secs_f64() > self.time_limit {
            Err(RunError::Failed(over_time(self.time_limit)))
        } else {
            Ok(())
        }
    }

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
