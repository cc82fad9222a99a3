//! Reads result files through the HDF5 library, so one that other tools have repacked reads too.
//! Values come in the file's own units.

pub(crate) mod grid;
mod solver;
mod vectors;
pub(crate) mod wells;

pub use solver::SolverSummary;
pub use vectors::Vector;

use crate::layout::{DATE_FORMAT, FORMAT_VERSION, TEXT_BYTES};
use crate::{Error, Result, Status};
use chrono::NaiveDateTime;
use hdf5::H5Type;
use hdf5::types::{FixedUnicode, TypeDescriptor, VarLenUnicode};
use permea_physics::units::{DAY, UnitSystem};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The cell quantities that a file may hold, in the order in which they are shown.
const CELL_QUANTITIES: [&str; 7] =
    ["pressure", "water_saturation", "oil_saturation", "gas_saturation", "rs", "rv", "imbalance"];

/// A result as it was when opened, even if a run is still adding to it.
pub struct ResultFile {
    file: hdf5::File,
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
        let file = open(false).or_else(|error| open(true).map_err(|_| error));
        let file = file.map_err(|error| Error::reading(path, diagnose(path, &error)))?;
        let mut result = Self {
            file,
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
        if result.text("/", "unit_system")? == "field" {
            result.units = UnitSystem::Field;
        }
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
        crate::lock::is_locked(&self.path)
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

    /// The day at which each time step ends.
    pub fn times(&self) -> Result<Vec<f64>> {
        self.by_time_step("time")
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
        self.array("cells/time")
    }

    /// The names of the quantities that each state holds.
    pub fn cell_quantities(&self) -> Vec<&'static str> {
        CELL_QUANTITIES.into_iter().filter(|name| self.has(&format!("cells/{name}"))).collect()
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

    pub fn has(&self, path: &str) -> bool {
        self.file.link_exists(path)
    }

    /// A whole dataset.
    pub fn array<T: H5Type>(&self, path: &str) -> Result<Vec<T>> {
        self.dataset(path)?.read_raw().map_err(|error| self.damaged(path, error))
    }

    /// A whole dataset that must have this length.
    pub(crate) fn sized<T: H5Type>(&self, path: &str, length: usize) -> Result<Vec<T>> {
        match self.dataset(path)?.size() {
            found if found == length => self.array(path),
            found => Err(self.damaged(path, format!("it has {found} values, not {length}"))),
        }
    }

    /// The type of a stored dataset's values.
    pub(crate) fn element(&self, path: &str) -> Option<TypeDescriptor> {
        self.file.dataset(path).and_then(|dataset| dataset.dtype()?.to_descriptor()).ok()
    }

    /// Every dataset below a group, whose path is empty or ends in a slash.
    pub(crate) fn dataset_paths(&self, group: &str) -> Vec<String> {
        let below = |name: String| match format!("{group}{name}") {
            path if self.element(&path).is_some() => vec![path],
            path => self.dataset_paths(&format!("{path}/")),
        };
        self.members(&format!("/{group}")).into_iter().flat_map(below).collect()
    }

    pub(crate) fn attribute_names(&self, group: &str) -> Vec<String> {
        self.file.group(group).and_then(|group| group.attr_names()).unwrap_or_default()
    }

    pub(crate) fn texts(&self, path: &str) -> Result<Vec<String>> {
        let texts = self.array::<FixedUnicode<TEXT_BYTES>>(path)?;
        Ok(texts.iter().map(|text| String::from_utf8_lossy(text.as_bytes()).into()).collect())
    }

    pub(crate) fn units_of(&self, path: &str) -> Result<String> {
        let units = self.dataset(path)?.attr("units").and_then(|units| units.read_scalar());
        Ok(lossy(&units.map_err(|error| self.damaged(path, error))?))
    }

    /// The names in a group; none if the group is missing.
    pub(crate) fn members(&self, group: &str) -> Vec<String> {
        self.file.group(group).and_then(|group| group.member_names()).unwrap_or_default()
    }

    pub(crate) fn text(&self, group: &str, name: &str) -> Result<String> {
        Ok(lossy(&self.attribute(group, name)?))
    }

    pub(crate) fn count(&self, group: &str, name: &str) -> Result<usize> {
        self.attribute(group, name)
    }

    pub(crate) fn number(&self, group: &str, name: &str) -> Result<f64> {
        self.attribute(group, name)
    }

    fn attribute<T: H5Type>(&self, group: &str, name: &str) -> Result<T> {
        let value = self.file.group(group).and_then(|group| group.attr(name)?.read_scalar());
        value.map_err(|error| self.damaged(name, error))
    }

    fn dataset(&self, path: &str) -> Result<hdf5::Dataset> {
        self.file.dataset(path).map_err(|error| self.damaged(path, error))
    }

    pub(crate) fn damaged(&self, part: &str, cause: impl std::fmt::Display) -> Error {
        Error::reading(&self.path, format!("`{part}` is missing or damaged ({cause})"))
    }

    pub(crate) fn lacks(&self, what: &str) -> Error {
        Error::Missing(format!("{} does not hold {what}", self.path.display()))
    }
}

fn lossy(text: &VarLenUnicode) -> String {
    String::from_utf8_lossy(text.as_bytes()).into()
}

/// Says in plain words why the library would not open a file.
fn diagnose(path: &Path, error: &hdf5::Error) -> String {
    const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";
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
