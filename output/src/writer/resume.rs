//! Going on from a stored run.
//!
//! What it held at its checkpoint is copied into a new file, which then takes its place. The new
//! schedule may thus add wells and groups, and the old file is whole until the new one is.

use super::Commit;
use super::claim::is_claimed;
use super::recorder::Recorder;
use super::table::{StoredColumn, padded};
use crate::container::Element;
use crate::{Error, Result, ResultFile, Status};
use std::path::Path;

/// What a result file holds to resume from.
#[derive(Clone, Debug, PartialEq)]
pub struct Resumable {
    pub status: Status,
    /// The resolved solver settings of the stored run.
    pub settings: String,
    /// The `report_step` of the last commit that came with a checkpoint.
    pub report_step: usize,
    pub checkpoint: Vec<u8>,
    /// That of the last commit, with a checkpoint or not.
    pub fingerprint: Vec<u8>,
}

impl Resumable {
    /// Changes nothing. `None` if there is no file, or it holds no checkpoint yet.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        if is_claimed(path) {
            return Err(Error::Busy(path.into()));
        }
        if !path.metadata().is_ok_and(|found| found.len() > 0) {
            return Ok(None);
        }
        Self::of(&ResultFile::open(path)?)
    }

    fn of(result: &ResultFile) -> Result<Option<Self>> {
        if !result.has("resume/checkpoint") {
            return Ok(None);
        }
        Ok(Some(Self {
            status: result.status,
            settings: result.text("solver", "settings")?,
            report_step: result.count("resume", "report_step")?,
            checkpoint: result.array("resume/checkpoint")?,
            fingerprint: result.array("resume/fingerprint")?,
        }))
    }
}

/// Fills a new recorder with the run at `path`, up to its checkpoint.
pub(super) fn restore(recorder: &mut Recorder, path: &Path, expected: &Resumable) -> Result<()> {
    let old = ResultFile::open(path)?;
    let Some(stored) = Resumable::of(&old)?.filter(|stored| stored == expected) else {
        return Err(Error::reading(path, "another run has just changed it"));
    };
    for table in recorder.tables.all() {
        let rows = old.count("resume", table.name)?;
        let earlier = |column: &_| Ok(column_bytes(&old, column, rows)?);
        table.restore(&mut recorder.file, rows, earlier).map_err(Error::writing(path))?;
    }
    for state in 0..old.count("resume", "states")? {
        for matrix in &mut recorder.cells {
            let values = old.state(matrix.quantity.name(), state)?;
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
    recorder.earlier_seconds = old.number("solver", "seconds")?;
    let Resumable { report_step, checkpoint, fingerprint, .. } = stored;
    let fingerprint = (fingerprint, Default::default());
    let commit = Commit { report_step, checkpoint: Some(checkpoint), fingerprint };
    recorder.mark(commit).map_err(Error::writing(path))
}

/// The first rows of a column. One that only the new schedule has, such as a new well's, is zero.
fn column_bytes(old: &ResultFile, column: &StoredColumn, rows: usize) -> Result<Vec<u8>> {
    let (path, size) = (column.path.as_str(), rows * column.element.width());
    let mut bytes: Vec<u8> = match column.element {
        _ if !old.has(path) => vec![0; size],
        Element::Text(_) => old.texts(path)?.iter().flat_map(|text| padded(text)).collect(),
        Element::I32 => old.array(path)?.into_iter().flat_map(i32::to_le_bytes).collect(),
        _ => old.array(path)?.into_iter().flat_map(f64::to_le_bytes).collect(),
    };
    if bytes.len() < size {
        return Err(Error::reading(&old.path, format!("/{path} is too short")));
    }
    bytes.truncate(size);
    Ok(bytes)
}
