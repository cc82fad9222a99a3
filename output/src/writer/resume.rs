//! Going on from a stored run.
//!
//! What it held at its checkpoint is copied into a new file, which then takes its place. The new
//! schedule may thus add wells and groups, and the old file is whole until the new one is.

use super::Commit;
use super::recorder::Recorder;
use super::table::{StoredColumn, padded, text_width};
use crate::hdf5::Element;
use crate::layout::packed::{pack, past_path};
use crate::layout::{DECK_GROUP, STATE_GROUP, unescape};
use crate::lock::is_locked;
use crate::{Error, NamedArrays, Result, ResultFile, Status};
use permea_physics::case::Case;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// What a result file holds to resume from.
#[derive(Clone, Debug, PartialEq)]
pub struct Resumable {
    pub status: Status,
    /// The resolved solver settings of the stored run.
    pub settings: String,
    /// The `report_step` of the last commit that came with a state.
    pub report_step: usize,
    pub stored: Stored,
    /// The wall time at the file's last commit, which tells it from any other.
    seconds: f64,
    path: PathBuf,
    /// How many rows of each table lie before the state, if that is not the checkpoint.
    rows: Option<BTreeMap<&'static str, usize>>,
}

/// The state and the deck's fingerprint, as the file's format version holds them.
#[derive(Clone, Debug, PartialEq)]
pub enum Stored {
    Arrays {
        state: NamedArrays,
        fingerprint: NamedArrays,
        /// The `report_step` of the last commit, with a state or not.
        completed: usize,
    },
    Version1 {
        checkpoint: Vec<u8>,
        fingerprint: Vec<u8>,
    },
}

impl Resumable {
    /// Changes nothing. `None` if there is no file, or it holds no checkpoint yet.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        if is_locked(path) {
            return Err(Error::Busy(path.into()));
        }
        if !path.metadata().is_ok_and(|found| found.len() > 0) {
            return Ok(None);
        }
        let result = ResultFile::open(path)?;
        if !result.has_attribute("resume", "report_step") {
            return Ok(None);
        }
        let stored = match result.count("/", "format_version")? {
            1 => Stored::Version1 {
                checkpoint: result.array("resume/checkpoint")?,
                fingerprint: result.array("resume/fingerprint")?,
            },
            _ => Stored::Arrays {
                state: named_arrays(&result, STATE_GROUP)?,
                fingerprint: named_arrays(&result, DECK_GROUP)?,
                completed: result.count("resume", "completed")?,
            },
        };
        Ok(Some(Self {
            status: result.status,
            settings: result.text("solver", "settings")?,
            report_step: result.count("resume", "report_step")?,
            stored,
            seconds: result.number("solver", "seconds")?,
            path: path.into(),
            rows: None,
        }))
    }

    /// From the stored state of this day, for a deck that has the same past.
    pub fn read_at(result: &ResultFile, day: f64, case: &Case) -> Result<Self> {
        let days = result.state_times()?;
        let is_that_day = |&stored: &f64| (stored - day).abs() <= 1e-5 + 1e-9 * day;
        let Some(row) = days.iter().position(is_that_day) else {
            let after = days.partition_point(|&stored| stored < day);
            let nearest =
                days[after.saturating_sub(1)..].iter().take(if after == 0 { 1 } else { 2 });
            let nearest = Vec::from_iter(
                nearest.map(|&it| format!("day {it} ({})", result.date(it).format("%F"))),
            );
            return Err(result.lacks(&format!(
                "the cells at day {day}; the nearest are at {}",
                nearest.join(" and ")
            )));
        };
        let (state, day) = (result.whole_state(row, case)?, days[row]);
        let before = |path, is_before: &dyn Fn(f64) -> bool| -> Result<usize> {
            Ok(result.numbers(path)?.into_iter().take_while(|&it| is_before(it)).count())
        };
        let time = result.numbers("cells/time")?[row];
        let steps = before("time", &|it| it <= time)?;
        let attempts = before("solver/attempts/start_time", &|it| it < time)?;
        let of_attempts = |path| before(path, &|it| it < attempts as f64);
        let rows = [
            ("initial", 1),
            ("time_steps", steps),
            ("states", row + 1),
            ("attempts", attempts),
            ("iterations", of_attempts("solver/iterations/attempt")?),
            ("cuts", of_attempts("solver/cuts/attempt")?),
            ("events", before("events/time", &|it| it <= time && day > 0.0)?),
        ];
        let completed = state
            .get("report_step")
            .and_then(|it| it.first())
            .map_or(0, |&it| it as usize + usize::from(day > 0.0));
        Ok(Self {
            status: Status::Running,
            settings: result.text("solver", "settings")?,
            report_step: completed,
            stored: Stored::Arrays {
                state,
                fingerprint: named_arrays(result, DECK_GROUP)?,
                completed,
            },
            seconds: result.number("solver", "seconds")?,
            path: result.path.clone(),
            rows: Some(rows.into()),
        })
    }

    fn rows(&self, old: &ResultFile, table: &str) -> Result<usize> {
        match &self.rows {
            Some(rows) => Ok(rows[table]),
            None if old.has_attribute("resume", table) => old.count("resume", table),
            None => Ok(0),
        }
    }
}

fn named_arrays(result: &ResultFile, group: &str) -> Result<NamedArrays> {
    let array = |path: String| {
        let steps: Vec<String> = path[group.len()..].split('/').map(unescape).collect();
        Ok((steps.join("/"), result.numbers(&path)?))
    };
    result.dataset_paths(group).into_iter().map(array).collect()
}

/// Fills a new recorder for `path` with a stored run, up to its checkpoint. A table that an earlier
/// release did not write is empty, and such a column or cell quantity is zero.
pub(super) fn restore(
    recorder: &mut Recorder,
    path: &Path,
    from: &Resumable,
    state: NamedArrays,
) -> Result<()> {
    let old = ResultFile::open(&from.path)?;
    if old.number("solver", "seconds")?.to_bits() != from.seconds.to_bits() {
        return Err(Error::reading(&from.path, "another run has just changed it"));
    }
    for table in recorder.tables.all() {
        let rows = from.rows(&old, table.name)?;
        let earlier = |column: &mut _| Ok(column_bytes(&old, column, rows)?);
        table.restore(&mut recorder.file, rows, earlier).map_err(Error::writing(path))?;
    }
    for row in 0..from.rows(&old, "states")? {
        recorder
            .add_packed(past_path(row), &pack(&old.past(row)?))
            .map_err(Error::writing(path))?;
        for matrix in &mut recorder.cells {
            let name = &matrix.name;
            let values = if old.has(&format!("cells/{name}")) {
                old.state(name, row)?
            } else {
                vec![0.0; recorder.cell_count]
            };
            if values.len() != recorder.cell_count {
                return Err(Error::reading(
                    path,
                    "its grid has other active cells than the deck's",
                ));
            }
            matrix.addresses.push(recorder.file.end());
            recorder
                .file
                .append_each(values.into_iter().map(f32::to_le_bytes))
                .map_err(Error::writing(path))?;
        }
    }
    recorder.newton_iterations = from.rows(&old, "iterations")?;
    let linear: Vec<usize> = old.array("solver/iterations/linear_iterations")?;
    recorder.linear_iterations = linear.iter().take(recorder.newton_iterations).sum();
    recorder.time_error = old.number("resume", "time_error").ok().filter(|_| from.rows.is_none());
    recorder.earlier_seconds = if from.rows.is_none() { from.seconds } else { 0.0 };
    let commit = Commit { report_step: from.report_step, state: Some(state) };
    recorder.mark(commit).map_err(Error::writing(path))
}

/// The first rows of a column. One that only the new schedule has, such as a new well's, is zero.
/// One of text is made as wide as its entries need.
fn column_bytes(old: &ResultFile, column: &mut StoredColumn, rows: usize) -> Result<Vec<u8>> {
    let path = column.path.as_str();
    let mut bytes: Vec<u8> = match column.element {
        _ if !old.has(path) => vec![0; rows * column.element.width()],
        Element::Text(least) => {
            let texts = old.texts(path)?;
            let width =
                texts.iter().take(rows).map(|text| text_width(text)).fold(least, usize::max);
            column.element = Element::Text(width);
            texts.iter().flat_map(|text| padded(text, width)).collect()
        }
        Element::I32 => {
            old.numbers(path)?.iter().flat_map(|&it| (it as i32).to_le_bytes()).collect()
        }
        _ => old.numbers(path)?.into_iter().flat_map(f64::to_le_bytes).collect(),
    };
    let size = rows * column.element.width();
    if bytes.len() < size {
        return Err(Error::reading(&old.path, format!("/{path} is too short")));
    }
    bytes.truncate(size);
    Ok(bytes)
}
