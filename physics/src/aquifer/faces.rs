//! The faces through which an aquifer meets the grid (AQUANCON).

use crate::case::{Aquifer, CellBox, Face, GridInput};
use crate::grid::{Grid, position};
use crate::units::GRAVITY;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct AquiferFace {
    /// The active cell behind it.
    pub cell: usize,
    /// Of the aquifer's productivity.
    pub share: f64,
    /// Its area or coefficient, with the multiplier.
    pub weight: f64,
    /// Of the cell's centre, below the aquifer's datum.
    depth: f64,
}

impl AquiferFace {
    /// The weight of a column of water from the datum to the cell.
    pub fn head(&self, density: f64) -> f64 {
        density * GRAVITY * self.depth
    }
}

const INTERIOR_FACE: &str =
    "an aquifer takes a face between active cells, as asked; OPM Flow 2022.10 leaves it out";
const SEVERAL_FACES: &str = "a cell meets an aquifer through several faces, and each counts; \
    OPM Flow keeps one connection for a cell";

/// `differences` gathers where the result is not OPM Flow's.
/// A face that is named again adds the coefficient given, and then multiplies the sum.
pub(super) fn connect(
    aquifer: &Aquifer,
    input: &GridInput,
    grid: &Grid,
    differences: &mut BTreeSet<&'static str>,
) -> Vec<AquiferFace> {
    let mut weights = BTreeMap::new();
    for record in &aquifer.faces {
        for cell in cells_behind(grid, record.cells, record.face, record.include_interior) {
            let area = || input.face_area(grid.global_index[cell] as usize, record.face);
            *weights
                .entry((cell, record.face as usize))
                .and_modify(|weight| *weight += record.influx_coefficient.unwrap_or(0.0))
                .or_insert_with(|| record.influx_coefficient.unwrap_or_else(area)) *=
                record.influx_multiplier;
        }
    }
    weights.retain(|_, weight| *weight > 0.0);
    if weights.keys().any(|&(cell, face)| grid.neighbour(cell, Face::ALL[face]).is_some()) {
        differences.insert(INTERIOR_FACE);
    }
    if !weights.keys().is_sorted_by(|a, b| a.0 < b.0) {
        differences.insert(SEVERAL_FACES);
    }
    let total: f64 = weights.values().sum();
    let face = |((cell, _), weight): ((usize, _), f64)| AquiferFace {
        cell,
        share: weight / total,
        weight,
        depth: grid.depth[cell] - aquifer.datum_depth,
    };
    weights.into_iter().map(face).collect()
}

/// The active cells of a box that have no active neighbour across this face, or all of them.
pub(super) fn cells_behind(
    grid: &Grid,
    cells: CellBox,
    face: Face,
    include_interior: bool,
) -> impl Iterator<Item = usize> {
    let positions = cells.cells(grid.dimensions).map(|cell| position(grid.dimensions, cell));
    let active = positions.filter_map(|position| grid.active_cell(position));
    active.filter(move |&cell| include_interior || grid.neighbour(cell, face).is_none())
}
