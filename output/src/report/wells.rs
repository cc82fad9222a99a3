//! Where the maps draw each well, through time.

use super::steady;
use crate::reader::grid::{Corners, Lattice};
use crate::reader::wells::Connection;
use crate::{Result, ResultFile};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Well {
    name: String,
    /// At the end of the schedule. The page tells an earlier kind from the rates.
    kind: String,
    paths: Vec<Path>,
}

/// One list of connections, and the day after which it holds.
#[derive(Serialize)]
struct Path {
    since: f64,
    cells: Vec<[usize; 3]>,
    centres: Vec<[f64; 3]>,
    open: Vec<bool>,
}

impl Well {
    /// Every cell that it ever passes through.
    pub(super) fn cells(&self) -> Vec<[usize; 3]> {
        self.paths.iter().flat_map(|path| &path.cells).copied().collect()
    }
}

pub(super) fn wells(
    result: &ResultFile,
    lattice: &Lattice,
    corners: &Corners,
) -> Result<Vec<Well>> {
    let path = |since: f64, mut cells: Vec<([usize; 3], bool)>| {
        cells.retain(|&(cell, _)| lattice.active_cell(cell).is_some());
        let (cells, open): (Vec<_>, _) = cells.into_iter().unzip();
        let centre = |&cell| corners.centre(cell).map(|value| (value * 1e3).round() / 1e3);
        Path { since, centres: cells.iter().map(centre).collect(), cells, open }
    };
    if steady::is_steady(result) {
        let column = |steady::Well { name, kind, head: [i, j], .. }| {
            let cells = (0..lattice.dimensions[2]).map(|k| ([i, j, k], false)).collect();
            Well { name, kind: kind.into(), paths: vec![path(0.0, cells)] }
        };
        return Ok(steady::wells(result)?.into_iter().map(column).collect());
    }
    let (times, report_steps) = (result.times()?, result.report_steps()?);
    let listed = |list: &[Connection]| {
        let before = report_steps.partition_point(|&step| step < list[0].report_step);
        let since = before.checked_sub(1).and_then(|row| times.get(row)).unwrap_or(&0.0);
        path(*since, list.iter().map(|connection| (connection.cell, connection.open)).collect())
    };
    let wells = result.wells()?.into_iter().map(|well| {
        let paths = well.lists().map(listed).collect();
        Well { name: well.name, kind: well.kind, paths }
    });
    Ok(wells.collect())
}
