//! Reads result files, those that other tools have repacked too.
//! Values come in the file's own units.

mod access;
mod events;
mod gradient;
pub(crate) mod grid;
mod past;
mod performance;
mod solver;
mod vectors;
pub(crate) mod wells;

pub use events::Event;
pub use solver::SolverSummary;
pub use vectors::Vector;

use crate::hdf5::{Decoder, SIGNATURE};
use crate::layout::{DATE_FORMAT, FORMAT_VERSION, TRACER_PARTS};
use crate::lock::{is_at, is_locked};
use crate::{Error, Provenance, Result, Status};
use chrono::{NaiveDate, NaiveDateTime};
use hdf5::H5Type;
use permea_physics::units::{DAY, Quantity, UnitSystem};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The cell quantities that a file may hold, in the order in which they are shown.
const CELL_QUANTITIES: [&str; 7] =
    ["pressure", "water_saturation", "oil_saturation", "gas_saturation", "rs", "rv", "imbalance"];

/// A result as it was when opened, even if a run is still adding to it.
pub struct ResultFile {
    file: hdf5::File,
    /// Of the same commit as `file`.
    decoder: Option<Decoder>,
    pub path: PathBuf,
    pub status: Status,
    /// Why the run failed or stopped.
    pub message: String,
    pub title: String,
    pub start: NaiveDateTime,
    pub units: UnitSystem,
}

impl ResultFile {
    pub fn open(path: &Path) -> Result<Self> {
        // The library insists on its lock if this process has the file open with one. The second
        // try also serves when a commit falls between its looks at the length and the superblock.
        let open = |locking| {
            hdf5::File::with_options().with_fapl(|access| access.file_locking(locking)).open(path)
        };
        let decoder = Decoder::open(path);
        let file = open(false).or_else(|error| open(true).map_err(|_| error));
        let file = file.map_err(|error| Error::reading(path, diagnose(path, &error)))?;
        let mut result = Self {
            file,
            decoder: decoder.filter(|it| it.is_current() && is_at(&it.file, path)),
            path: path.into(),
            status: Status::Running,
            message: String::new(),
            title: String::new(),
            start: NaiveDateTime::default(),
            units: UnitSystem::Metric,
        };
        result.check_version()?;
        let status = result.text("/", "status")?;
        let known = Status::ALL.into_iter().find(|known| known.name() == status);
        result.status = known.ok_or_else(|| result.damaged("status", "it has an unknown value"))?;
        result.message = result.text("/", "message")?;
        result.title = result.text("/", "title")?;
        let start = NaiveDateTime::parse_from_str(&result.text("/", "start_date")?, DATE_FORMAT);
        result.start = start.map_err(|error| result.damaged("start_date", error))?;
        let units = result.text("/", "unit_system")?;
        let known = UnitSystem::ALL.into_iter().find(|known| known.name() == units);
        result.units = known.unwrap_or_default();
        Ok(result)
    }

    fn check_version(&self) -> Result<()> {
        let cause = match self.count("/", "format_version") {
            Ok(version) if version > FORMAT_VERSION => format!(
                "it has format version {version}, and this permea reads up to version \
                 {FORMAT_VERSION}; install a newer permea"
            ),
            Ok(_) if self.has("cells/time") => return Ok(()),
            _ => "it is an HDF5 file, but not the result of a permea run".into(),
        };
        Err(Error::reading(&self.path, cause))
    }

    /// Whether a live run is writing the file. If not, one whose status is `Running` was interrupted.
    pub fn is_being_written(&self) -> bool {
        is_locked(&self.path)
    }

    /// A steady solve has none.
    pub(crate) fn has_time_steps(&self) -> bool {
        self.has("time")
    }

    /// The moment, to the nearest second, that a day of the run falls on.
    pub(crate) fn date(&self, day: f64) -> NaiveDateTime {
        let elapsed = chrono::TimeDelta::try_seconds((day * DAY).round() as i64);
        elapsed
            .and_then(|elapsed| self.start.checked_add_signed(elapsed))
            .unwrap_or(NaiveDateTime::MAX)
    }

    /// The day of the run on which a date begins.
    pub fn day_of(&self, date: NaiveDate) -> f64 {
        (NaiveDateTime::from(date) - self.start).num_seconds() as f64 / DAY
    }

    /// The day at which each time step ends.
    pub fn times(&self) -> Result<Vec<f64>> {
        Ok(self.in_days(self.by_time_step("time")?))
    }

    /// The report step, from 1, that each time step belongs to.
    pub(crate) fn report_steps(&self) -> Result<Vec<usize>> {
        self.by_time_step("report_step")
    }

    fn by_time_step<T: H5Type>(&self, path: &str) -> Result<Vec<T>> {
        if self.has_time_steps() { self.array(path) } else { Ok(Vec::new()) }
    }

    /// The day of each stored state.
    pub fn state_times(&self) -> Result<Vec<f64>> {
        Ok(self.in_days(self.array("cells/time")?))
    }

    /// From the deck's unit of time, which is the hour in a laboratory's.
    pub(crate) fn in_days(&self, times: Vec<f64>) -> Vec<f64> {
        let per_day = self.units.to_deck(Quantity::Time, DAY);
        times.into_iter().map(|time| time / per_day).collect()
    }

    /// The names of the quantities that each state holds.
    pub fn cell_quantities(&self) -> Vec<String> {
        let known = CELL_QUANTITIES.into_iter().filter(|name| self.has(&format!("cells/{name}")));
        let mut tracers = self.members("cells");
        tracers.retain(|name| TRACER_PARTS.iter().any(|start| name.starts_with(start)));
        tracers.sort_unstable();
        known.map(String::from).chain(tracers).collect()
    }

    /// One quantity of one stored state, by active cell.
    pub fn state(&self, quantity: &str, state: usize) -> Result<Vec<f32>> {
        self.slice(quantity, (state, ..).into())
    }

    /// One quantity of one active cell, in each stored state.
    pub(crate) fn cell_history(&self, quantity: &str, cell: usize) -> Result<Vec<f32>> {
        self.slice(quantity, (.., cell).into())
    }

    fn slice(&self, quantity: &str, part: hdf5::Selection) -> Result<Vec<f32>> {
        let path = format!("cells/{quantity}");
        let values = self.dataset(&path)?.read_slice_1d::<f32, _>(part);
        Ok(values.map_err(|error| self.damaged(&path, error))?.into_raw_vec_and_offset().0)
    }

    /// One quantity of the last stored state, by active cell.
    pub fn last_state(&self, quantity: &str) -> Result<Vec<f32>> {
        let last = self.state_times()?.len().checked_sub(1);
        self.state(quantity, last.ok_or_else(|| self.lacks("any cell state yet"))?)
    }

    /// `None` for a file of the first release.
    pub fn provenance(&self) -> Result<Option<Provenance>> {
        if !self.has_attribute("/", "deck") {
            return Ok(None);
        }
        let dropped = self.text("/", "dropped_keywords")?;
        Ok(Some(Provenance {
            deck: self.text("/", "deck")?,
            hash: self.text("/", "deck_hash")?,
            dropped: dropped.lines().map(Into::into).collect(),
        }))
    }

    pub(crate) fn damaged(&self, part: &str, cause: impl std::fmt::Display) -> Error {
        Error::reading(&self.path, format!("`{part}` is missing or damaged ({cause})"))
    }

    pub(crate) fn lacks(&self, what: &str) -> Error {
        Error::Missing(format!("{} does not hold {what}", self.path.display()))
    }
}

/// Says in plain words why the library would not open a file.
fn diagnose(path: &Path, error: &hdf5::Error) -> String {
    let mut start = Vec::new();
    match std::fs::File::open(path).and_then(|file| file.take(96).read_to_end(&mut start)) {
        Err(cause) => cause.to_string(),
        Ok(0) => "it is empty".into(),
        Ok(_) if !start.starts_with(SIGNATURE) => {
            "it is not an HDF5 file, as results of `permea run` are".into()
        }
        Ok(length) if length < 96 || error.to_string().contains("truncated") => {
            "it is cut short (truncated), as by a copy that did not finish".into()
        }
        Ok(_) => format!("it is damaged ({error})"),
    }
}
