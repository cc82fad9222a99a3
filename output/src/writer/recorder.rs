//! Puts a run's reports into the file, and commits them.

use super::checkpoint::Checkpoint;
use super::table::{Series, Table};
use super::{Commit, Message, RunInfo};
use crate::hdf5::{Dataset, Element, Group, Hdf5Writer, Storage};
use crate::layout::model::Model;
use crate::layout::packed::{EQUILIBRIUM, pack, past_path};
use crate::layout::{CellQuantity, Columns, Status, events, solver, vectors};
use crate::lock::Lock;
use permea_physics::case::Case;
use permea_physics::grid::Grid;
use permea_physics::report::{Attempt, CellState, Failure, LogEntry, NewtonIteration, StepReport};
use permea_physics::summary::Summary;
use permea_physics::units::Quantity;
use std::io;
use std::time::Instant;

/// Runs longer than this wait for the disk at each commit, and so survive a power cut too.
const SYNC_AFTER_SECONDS: f64 = 30.0;

pub(super) struct Recorder {
    pub(super) file: Hdf5Writer,
    lock: Lock,
    model: Model,
    info: RunInfo,
    started: Instant,
    /// The wall time of the runs that this one resumes.
    pub(super) earlier_seconds: f64,
    pub(super) tables: Tables,
    pub(super) cells: Vec<CellMatrix>,
    pub(super) cell_count: usize,
    /// The path, the address and the length of each dataset of packed arrays.
    packed: Vec<(String, u64, usize)>,
    pub(super) newton_iterations: usize,
    pub(super) linear_iterations: usize,
    /// Of the last time step.
    pub(super) time_error: Option<f64>,
    time_error_at_checkpoint: Option<f64>,
    checkpoint: Checkpoint,
}

pub(super) struct Tables {
    initial: Series<StepReport>,
    steps: Series<StepReport>,
    states: Series<f64>,
    attempts: Series<Attempt>,
    iterations: Series<(usize, NewtonIteration)>,
    cuts: Series<(usize, Failure)>,
    events: Series<LogEntry>,
}

/// The stored states of one quantity.
pub(super) struct CellMatrix {
    quantity: CellQuantity,
    pub(super) name: String,
    unit: (f64, String),
    pub(super) addresses: Vec<u64>,
}

impl Recorder {
    /// Starts a temporary file, which no reader sees until `publish`.
    pub(super) fn new(lock: Lock, case: &Case, grid: &Grid, mut info: RunInfo) -> io::Result<Self> {
        let started = Instant::now();
        let mut file = Hdf5Writer::new(lock.temporary_file()?);
        let model = Model::write(&mut file, case, grid)?;
        let checkpoint = Checkpoint::new(&mut file, &info.fingerprint)?;
        let matrix = |quantity: CellQuantity| CellMatrix {
            quantity,
            name: quantity.name(),
            unit: quantity.unit(case),
            addresses: Vec::new(),
        };
        let equilibrium = pack(&std::mem::take(&mut info.equilibrium));
        let mut recorder = Self {
            packed: Vec::new(),
            file,
            lock,
            model,
            info,
            started,
            earlier_seconds: 0.0,
            tables: Tables::new(case),
            cells: CellQuantity::of(case).into_iter().map(matrix).collect(),
            cell_count: grid.cell_count(),
            newton_iterations: 0,
            linear_iterations: 0,
            time_error: None,
            time_error_at_checkpoint: None,
            checkpoint,
        };
        recorder.add_packed(EQUILIBRIUM.into(), &equilibrium)?;
        Ok(recorder)
    }

    pub(super) fn add_packed(&mut self, path: String, bytes: &[u8]) -> io::Result<()> {
        self.packed.extend((!bytes.is_empty()).then_some((path, self.file.end(), bytes.len())));
        self.file.append(bytes)
    }

    /// Puts the temporary file in the place of any earlier result.
    pub(super) fn publish(&mut self) -> io::Result<()> {
        self.commit(Status::Running, "")?;
        self.lock.publish()
    }

    pub(super) fn record(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Initial(_) if self.tables.initial.table.rows > 0 => Ok(()),
            Message::Initial(report) => self.tables.initial.push(&mut self.file, &report),
            Message::Step(report) => {
                self.time_error = Some(report.time_error);
                self.tables.steps.push(&mut self.file, &report)
            }
            Message::Log(entry) => self.tables.events.push(&mut self.file, &entry),
            Message::Attempt(attempt) => self.attempt(attempt),
            Message::State(time, state) => self.state(time, &state),
            Message::Gradient(gradient) => self.model.gradient(&mut self.file, &gradient),
            Message::Past(arrays) => {
                self.add_packed(past_path(self.tables.states.table.rows - 1), &pack(&arrays))
            }
            Message::Commit(commit) => self.mark(commit),
            Message::Finish(status, message) => self.commit(status, &message),
        }
    }

    fn attempt(&mut self, attempt: Attempt) -> io::Result<()> {
        let row = self.tables.attempts.table.rows;
        self.newton_iterations += attempt.iterations.len();
        self.linear_iterations += solver::linear_iterations(&attempt);
        self.tables.attempts.push(&mut self.file, &attempt)?;
        for iteration in attempt.iterations {
            self.tables.iterations.push(&mut self.file, &(row, iteration))?;
        }
        attempt.failure.map_or(Ok(()), |cut| self.tables.cuts.push(&mut self.file, &(row, cut)))
    }

    fn state(&mut self, time: f64, state: &CellState) -> io::Result<()> {
        for matrix in &mut self.cells {
            let (mut values, zeros) = (matrix.quantity.values(state), &mut Vec::new());
            if values.is_empty() && matches!(matrix.quantity, CellQuantity::Tracer { .. }) {
                zeros.resize(self.cell_count, 0.0);
                values = zeros;
            }
            assert_eq!(values.len(), self.cell_count, "{}", matrix.name);
            let per_unit = 1.0 / matrix.unit.0;
            matrix.addresses.push(self.file.end());
            self.file.append_each(
                values.iter().map(|value| ((value * per_unit) as f32).to_le_bytes()),
            )?;
        }
        self.tables.states.push(&mut self.file, &time)
    }

    /// Notes the end of a report step, for the next commit to store.
    pub(super) fn mark(&mut self, commit: Commit) -> io::Result<()> {
        if commit.state.is_some() {
            self.tables.all().into_iter().for_each(|table| table.rows_at_checkpoint = table.rows);
            self.time_error_at_checkpoint = self.time_error;
        }
        self.checkpoint.take(&mut self.file, commit)
    }

    pub(super) fn commit(&mut self, status: Status, message: &str) -> io::Result<()> {
        let seconds = self.earlier_seconds + self.started.elapsed().as_secs_f64();
        let mut root = Group::default();
        self.model.list(&mut root);
        self.checkpoint.list(&mut root);
        root.set("status", status.name());
        root.set("message", message);
        for (name, value) in self.info.provenance.attributes() {
            root.set(name, value);
        }
        self.time_error_at_checkpoint
            .inspect(|&error| root.group("resume").set("time_error", error));
        let solver = root.group("solver");
        self.time_error.inspect(|&error| solver.set("time_error", error));
        solver.set("settings", self.info.settings.as_str());
        solver.set("threads", self.info.threads);
        solver.set("seconds", seconds);
        solver.set("time_steps", self.tables.steps.table.rows);
        solver.set("cut_steps", self.tables.cuts.table.rows);
        solver.set("newton_iterations", self.newton_iterations);
        solver.set("linear_iterations", self.linear_iterations);
        for table in self.tables.all() {
            table.flush(&mut self.file)?;
            root.group("resume").set(table.name, table.rows_at_checkpoint);
            table.list(&mut root);
        }
        for CellMatrix { name, unit: (_, units), addresses, .. } in &self.cells {
            let storage = Storage::Rows { addresses, columns: self.cell_count };
            root.group("cells").add(name, Dataset { element: Element::F32, units, storage });
        }
        for &(ref path, address, length) in &self.packed {
            let storage = Storage::Contiguous { address, length };
            root.add(path, Dataset { element: Element::U8, units: "1", storage });
        }
        self.file.commit(&root, seconds > SYNC_AFTER_SECONDS)
    }
}

impl Tables {
    fn new(case: &Case) -> Self {
        let report_steps = case.schedule.steps.len();
        let steps = report_steps + report_steps / 4 + 16;
        let summary = Summary::new(case);
        let mut states = Columns::new(case.units);
        states.real("cells/time", Quantity::Time, |&time| time);
        Self {
            initial: Series::new("initial", vectors::initial(case, &summary), 1),
            steps: Series::new("time_steps", vectors::steps(case, &summary), steps),
            states: Series::new("states", states, report_steps + 1),
            attempts: Series::new("attempts", solver::attempts(case.units), steps),
            iterations: Series::new("iterations", solver::iterations(case.units), 4 * steps),
            cuts: Series::new("cuts", solver::cuts(case.units), 8),
            events: Series::new("events", events::columns(case.units), 16),
        }
    }

    pub(super) fn all(&mut self) -> [&mut Table; 7] {
        [
            &mut self.initial.table,
            &mut self.steps.table,
            &mut self.states.table,
            &mut self.attempts.table,
            &mut self.iterations.table,
            &mut self.cuts.table,
            &mut self.events.table,
        ]
    }
}
