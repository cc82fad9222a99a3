//! Simulates the deck under each candidate.
//!
//! Repeats go round the candidates, so that a slow spell of the machine falls on all alike.

use super::Arguments;
use super::candidates::Candidate;
use super::row::{Row, over_time};
use super::timing::{Stopwatch, Times};
use crate::commands::Failure;
use crate::commands::options::{Loaded, say};
use crate::commands::run::interrupt::Interrupt;
use crate::commands::run::resume;
use permea::internal::{Cluster, Leader, LinearSystem, Observer, RunError};
use permea_output::{Commit, ResultFile, ResultWriter, Status};
use permea_physics::report::{Attempt, LogEntry, StepReport};
use std::path::{Path, PathBuf};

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
    loaded: &Loaded,
    candidates: &[Candidate],
    threads: usize,
    folder: &Folder,
) -> Result<Vec<Row>, Failure> {
    let interrupt = Interrupt::watch();
    let mut runner = Runner { arguments, loaded, threads, folder, interrupt, step_ends: None };
    let mut rows = Candidate::rows(candidates);
    if arguments.same_steps {
        runner.find_steps(candidates, &mut rows)?;
    }
    for round in 1..=arguments.repeat {
        let repeat = if round > 1 { format!(", repeat {round}") } else { String::new() };
        for (index, candidate) in candidates.iter().enumerate() {
            if rows[index].is_complete() {
                let (name, count) = (&candidate.name, candidates.len());
                say(format!("Running {} of {count}{repeat}: {name}", index + 1));
                let limit = arguments.time_limit(&rows);
                runner.run(candidate, &mut rows[index], limit)?;
            }
        }
    }
    Ok(rows)
}

struct Runner<'a> {
    arguments: &'a Arguments,
    loaded: &'a Loaded,
    threads: usize,
    folder: &'a Folder,
    interrupt: Interrupt,
    /// The times at which every run must end its steps.
    step_ends: Option<Vec<f64>>,
}

impl Runner<'_> {
    /// Takes the steps of the first candidate that completes. That run does not count, or this
    /// candidate alone would be charged for the tries that found them.
    fn find_steps(&mut self, candidates: &[Candidate], rows: &mut [Row]) -> Result<(), Failure> {
        for (candidate, row) in candidates.iter().zip(rows) {
            say(format!("Finding the time steps under {}", candidate.name));
            let mut scout = row.clone();
            let step_ends = self.run(candidate, &mut scout, self.arguments.time_limit(&[]))?;
            if scout.is_complete() {
                self.step_ends = Some(step_ends);
                break;
            }
            *row = scout;
        }
        Ok(())
    }

    /// Adds one repeat to the row, and returns the times at which its steps ended.
    fn run(&self, candidate: &Candidate, row: &mut Row, limit: f64) -> Result<Vec<f64>, Failure> {
        let Loaded { prepared, provenance, .. } = self.loaded;
        let watch = Stopwatch::start();
        let mut simulator =
            match Leader::new(Cluster::default(), prepared, &candidate.settings, self.threads) {
                Ok(simulator) => simulator,
                Err(refusal) => {
                    row.fail(refusal);
                    return Ok(Vec::new());
                }
            };
        if let Some(step_ends) = &self.step_ends {
            simulator.follow(step_ends);
        }
        let path = self.folder.file(row);
        let run = Run {
            writer: resume::create(&path, prepared, provenance.clone(), &simulator)?,
            stores_all: self.arguments.keep.is_some() || self.arguments.report.is_some(),
            watch,
            time_limit: limit,
            interrupt: &self.interrupt,
            course: Course::default(),
        };
        let course = run.finish(&mut simulator)?;
        let (wall, cpu) = (watch.wall(), watch.cpu());

        let read = ResultFile::open(&path).and_then(|file| std::mem::take(row).with_result(&file));
        *row = read.map_err(Failure::computation)?;
        if let Some(timing) = row.repeats.last_mut() {
            (timing.wall, timing.cpu) = (wall, cpu);
        }
        row.times = Times::of(&row.repeats);
        row.split_steps = self.step_ends.is_some().then_some(row.cut_steps);
        row.newton_residuals = course.newton_residuals;
        Ok(course.step_ends)
    }
}

/// The way that a run took, to the last bit.
#[derive(Default)]
struct Course {
    step_ends: Vec<f64>,
    newton_residuals: Vec<f64>,
}

struct Run<'a> {
    writer: ResultWriter,
    /// Whether anybody will look at the states between the first and the last.
    stores_all: bool,
    watch: Stopwatch,
    time_limit: f64,
    interrupt: &'a Interrupt,
    course: Course,
}

impl Run<'_> {
    /// A failed simulation is no error here: the file says so.
    fn finish(mut self, simulator: &mut Leader) -> Result<Course, Failure> {
        let outcome = self.simulate(simulator);
        let (status, message) = match &outcome {
            Ok(()) => (Status::Complete, String::new()),
            Err(RunError::Stopped) => (Status::Running, String::new()),
            Err(error) => (Status::Failed, error.to_string()),
        };
        self.writer.finish(status, &message).map_err(Failure::computation)?;
        if status == Status::Running {
            Err(self.interrupt.stop("interrupted"))
        } else {
            Ok(self.course)
        }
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
        } else if self.watch.wall() > self.time_limit {
            Err(RunError::Failed(over_time(self.time_limit)))
        } else {
            Ok(())
        }
    }

    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        let residuals = attempt.iterations.iter().map(|iteration| iteration.residual);
        self.course.newton_residuals.extend(residuals);
        self.writer.attempt(attempt).map_err(cannot_write)
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.course.step_ends.push(report.time);
        self.writer.step(report).map_err(cannot_write)
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.writer.log(entry).map_err(cannot_write)
    }
}

fn cannot_write(error: permea_output::Error) -> RunError {
    RunError::Failed(error.to_string())
}
