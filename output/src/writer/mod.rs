//! Writes a run's result file on a thread of its own.

mod checkpoint;
mod commit_interval;
mod recorder;
mod resume;
mod table;
mod whole_file;

pub use resume::{Resumable, Stored};
pub use whole_file::WholeFile;

use crate::lock::Lock;
use crate::{Error, NamedArrays, Provenance, Result, Status};
use commit_interval::CommitInterval;
use permea_physics::case::Case;
use permea_physics::grid::Grid;
use permea_physics::report::{Attempt, CellState, InPlace, LogEntry, StepReport};
use recorder::Recorder;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Waking the thread costs more than a small model's report, so reports go in batches: when they
/// reach this size, or when they end a report step and the last such batch left this long ago.
const BATCH_BYTES: usize = 128 << 10;
const BATCH_WAIT: Duration = Duration::from_millis(20);

#[derive(Clone, Debug, Default)]
pub struct RunInfo {
    /// The resolved solver settings, as TOML.
    pub settings: String,
    pub threads: usize,
    /// What tells whether a deck has this run's past.
    pub fingerprint: NamedArrays,
    pub provenance: Provenance,
    /// As `PreparedCase::equilibrium` gives it.
    pub equilibrium: NamedArrays,
}

/// The end of a report step.
#[derive(Clone, Debug, Default)]
pub struct Commit {
    /// How many report steps are complete.
    pub report_step: usize,
    /// All that is needed to go on from here. `None` keeps the last one as the place to resume.
    pub state: Option<NamedArrays>,
}

enum Message {
    Initial(Box<StepReport>),
    Step(Box<StepReport>),
    Attempt(Attempt),
    Log(LogEntry),
    State(f64, CellState),
    Past(NamedArrays),
    Commit(Commit),
    Gradient(Box<crate::StoredGradient>),
    Finish(Status, String),
}

/// Times and values are in SI units. An error in writing comes back from a later call.
/// Dropping the writer is `finish(Status::Running, "")`.
pub struct ResultWriter {
    path: PathBuf,
    batch: Vec<Message>,
    batch_bytes: usize,
    batch_ends_report_step: bool,
    report_step_sent: Instant,
    worker: Option<Worker>,
}

struct Worker {
    batches: SyncSender<Vec<Message>>,
    thread: JoinHandle<io::Result<()>>,
}

impl ResultWriter {
    /// Replaces any earlier file at `path`.
    pub fn create(path: &Path, case: &Case, grid: &Grid, info: RunInfo) -> Result<Self> {
        let recorder = Recorder::new(Lock::take(path)?, case, grid, info);
        Self::start(path, recorder.map_err(Error::writing(path))?)
    }

    /// Goes on after the checkpoint of this or of another file, dropping all that follows it.
    /// The new file stores `state` for that checkpoint, whatever the old one's format.
    pub fn resume(
        path: &Path,
        case: &Case,
        grid: &Grid,
        info: RunInfo,
        from: &Resumable,
        state: NamedArrays,
    ) -> Result<Self> {
        let recorder = Recorder::new(Lock::take(path)?, case, grid, info);
        let mut recorder = recorder.map_err(Error::writing(path))?;
        resume::restore(&mut recorder, path, from, state)?;
        Self::start(path, recorder)
    }

    fn start(path: &Path, mut recorder: Recorder) -> Result<Self> {
        recorder.publish().map_err(Error::writing(path))?;
        let (batches, receiver) = sync_channel(2);
        let thread = std::thread::Builder::new().name("output".into());
        let thread =
            thread.spawn(move || work(recorder, &receiver)).map_err(Error::writing(path))?;
        Ok(Self {
            path: path.into(),
            batch: Vec::new(),
            batch_bytes: 0,
            batch_ends_report_step: false,
            report_step_sent: Instant::now(),
            worker: Some(Worker { batches, thread }),
        })
    }

    /// The fluids in place at time 0. A resumed file keeps those that it has.
    pub fn initial(&mut self, field: InPlace, regions: Vec<InPlace>) -> Result<()> {
        let report = StepReport { in_place: field, regions, ..Default::default() };
        self.add(Message::Initial(Box::new(report)), 0)
    }

    /// Every accepted time step.
    pub fn step(&mut self, report: StepReport) -> Result<()> {
        let bytes = size_of_val(&report)
            + size_of_val(&*report.wells)
            + size_of_val(&*report.groups)
            + report.well_details.iter().map(|well| 1000 * well.connections.len()).sum::<usize>();
        self.add(Message::Step(Box::new(report)), bytes)
    }

    /// Every try at a time step, cut ones too.
    pub fn attempt(&mut self, attempt: Attempt) -> Result<()> {
        let bytes = size_of_val(&attempt) + size_of_val(&*attempt.iterations);
        self.add(Message::Attempt(attempt), bytes)
    }

    /// Whatever the run does of its own accord.
    pub fn log(&mut self, entry: LogEntry) -> Result<()> {
        let bytes = size_of_val(&entry) + entry.message.len();
        self.add(Message::Log(entry), bytes)
    }

    /// The cells at time 0, and at each later time that is to be stored.
    pub fn state(&mut self, time: f64, state: CellState) -> Result<()> {
        let bytes = 5 * size_of_val(&*state.pressure);
        self.add(Message::State(time, state), bytes)
    }

    /// The rest of the state whose cells came last, so that a run can branch from it.
    pub fn past(&mut self, arrays: NamedArrays) -> Result<()> {
        let bytes = arrays.values().map(|values| size_of_val(&values[..]) + 64).sum();
        self.add(Message::Past(arrays), bytes)
    }

    /// Ends a report step, after its steps and its state. Readers see it within moments.
    pub fn commit(&mut self, commit: Commit) -> Result<()> {
        self.batch_ends_report_step = true;
        let arrays = commit.state.iter().flat_map(NamedArrays::values);
        let bytes =
            arrays.map(|values| size_of_val(&values[..])).sum::<usize>() + size_of_val(&commit);
        self.add(Message::Commit(commit), bytes)
    }

    pub fn gradient(&mut self, gradient: crate::StoredGradient) -> Result<()> {
        self.add(Message::Gradient(Box::new(gradient)), 0)
    }

    /// Stores all that was reported, and closes the file. An interrupted run stays `Running`.
    pub fn finish(mut self, status: Status, message: &str) -> Result<()> {
        self.close(status, message)
    }

    fn add(&mut self, message: Message, bytes: usize) -> Result<()> {
        self.batch.push(message);
        self.batch_bytes += bytes;
        let overdue = self.batch_ends_report_step && self.report_step_sent.elapsed() >= BATCH_WAIT;
        if overdue || self.batch_bytes >= BATCH_BYTES { self.send() } else { Ok(()) }
    }

    fn send(&mut self) -> Result<()> {
        if std::mem::take(&mut self.batch_ends_report_step) {
            self.report_step_sent = Instant::now();
        }
        self.batch_bytes = 0;
        let batch = std::mem::take(&mut self.batch);
        match &self.worker {
            Some(worker) if worker.batches.send(batch).is_ok() => Ok(()),
            _ => self.join(),
        }
    }

    fn close(&mut self, status: Status, message: &str) -> Result<()> {
        self.batch.push(Message::Finish(status, message.into()));
        self.send()?;
        self.join()
    }

    /// Waits for the thread to end, and returns its error if it had one.
    fn join(&mut self) -> Result<()> {
        let outcome = match self.worker.take() {
            Some(Worker { batches, thread }) => {
                drop(batches);
                thread.join().unwrap_or_else(|_| Err(io::Error::other("the writer panicked")))
            }
            None => Err(io::Error::other("an earlier write failed")),
        };
        outcome.map_err(Error::writing(&self.path))
    }
}

impl Drop for ResultWriter {
    fn drop(&mut self) {
        // Whoever wants to hear of an error calls `finish`.
        let _ = self.close(Status::Running, "");
    }
}

fn work(mut recorder: Recorder, batches: &Receiver<Vec<Message>>) -> io::Result<()> {
    let mut interval = CommitInterval::new(recorder.file.end());
    let mut report_step_waits = false;
    loop {
        let wait =
            if report_step_waits { interval.wait(recorder.file.end()) } else { Duration::MAX };
        let received = if wait.is_zero() {
            Err(RecvTimeoutError::Timeout)
        } else {
            batches.recv_timeout(wait)
        };
        match received {
            Ok(batch) => {
                for message in batch {
                    report_step_waits |= matches!(message, Message::Commit(_));
                    let last = matches!(message, Message::Finish(..));
                    recorder.record(message)?;
                    if last {
                        return Ok(());
                    }
                }
            }
            Err(RecvTimeoutError::Timeout) => {
                let start = Instant::now();
                recorder.commit(Status::Running, "")?;
                interval.committed(start.elapsed(), recorder.file.end());
                report_step_waits = false;
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}
