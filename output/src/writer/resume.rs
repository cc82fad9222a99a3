//! Going on from a stored run.
//!
//! What it held at its checkpoint is copied into a new file, which then takes its place. The new
//! schedule may thus add wells and groups, and the old file is whole until the new one is.

use super::Commit;
use super::recorder::Recorder;
use super::table::{StoredColumn, padded, text_width};
use crate::hdf5::Element;
use crate::layout::{DECK_GROUP, STATE_GROUP, unescape};
use crate::lock::is_locked;
use crate::{Error, NamedArrays, Result, ResultFile, Status};
use std::path::Path;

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
        }))
    }
}

fn named_arrays(result: &ResultFile, group: &str) -> Result<NamedArrays> {
    let array = |path: String| {
        let steps: Vec<String> = path[group.len()..].split('/').map(unescape).collect();
        Ok((steps.join("/"), result.numbers(&path)?))
    };
    result.dataset_paths(group).into_iter().map(array).collect()
}

/// Fills a new recorder with the run at `path`, up to its checkpoint. A table that an earlier
/// release did not write is empty, and such a column or cell quantity is zero.
pub(super) fn restore(
    recorder: &mut Recorder,
    path: &Path,
    from: &Resumable,
    state: NamedArrays,
) -> Result<()> {
    let old = ResultFile::open(path)?;
    if old.number("solver", "seconds")?.to_bits() != from.seconds.to_bits() {
        return Err(Error::reading(path, "another run has just changed it"));
    }
    for table in recorder.tables.all() {
        let rows = if old.has_attribute("resume", table.name) {
            old.count("resume", table.name)?
        } else {
            0
        };
        let earlier = |column: &mut _| Ok(column_bytes(&old, column, rows)?);
        table.restore(&mut recorder.file, rows, earlier).map_err(Error::writing(path))?;
    }
    for row in 0..old.count("resume", "states")? {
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
    recorder.newton_iterations = old.count("resume", "iterations")?;
    let linear: Vec<usize> = old.array("solver/iterations/linear_iterations")?;
    recorder.linear_iterations = linear.iter().take(recorder.newton_iterations).sum();
    recorder.time_error = old.number("resume", "time_error").ok();
    recorder.earlier_seconds = from.seconds;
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
