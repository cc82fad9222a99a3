//! Multipliers that the schedule puts on transmissibilities, and what they need of a connection.

use super::regions::{Kind, RegionFactors};
use super::{Grid, index};
use crate::case::{Case, Face, TransmissibilityChange};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// A connection as the deck sees it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Link {
    /// Among all cells.
    cells: [usize; 2],
    /// Of the first cell.
    face: Face,
    joins_neighbours: bool,
    joins_aquifer: bool,
    /// The transmissibility through that face, and that which the deck gave outright.
    through_face: f64,
    given: f64,
}

/// By connection; empty if the schedule changes none.
pub(crate) fn links(case: &Case, grid: &Grid) -> Vec<Link> {
    if case.schedule.transmissibility_changes().next().is_none() {
        return Vec::new();
    }
    let aquifer_cells = case.numerical_aquifers.iter().flat_map(|aquifer| &aquifer.cells);
    let in_aquifers: HashSet<usize> =
        aquifer_cells.map(|cell| index(grid.dimensions, cell.position)).collect();
    let link = |connection| {
        let (cells, given) = (grid.global_cells(connection), grid.given_part(connection));
        Link {
            cells,
            face: case.grid.face_towards(cells),
            joins_neighbours: grid.axis(connection).is_some(),
            joins_aquifer: cells.iter().any(|cell| in_aquifers.contains(cell)),
            through_face: connection.transmissibility - given,
            given,
        }
    };
    grid.connections.iter().map(link).collect()
}

impl Link {
    pub fn transmissibility(&self) -> f64 {
        self.through_face + self.given
    }
}

impl TransmissibilityChange {
    pub(crate) fn apply(&self, dimensions: [usize; 3], links: &mut [Link]) {
        match self {
            Self::Faces(boxes) => {
                let mut factors = HashMap::new();
                for (cells, face, values) in boxes {
                    for (nth, cell) in cells.cells(dimensions).enumerate() {
                        *factors.entry((cell, *face)).or_insert(1.0) *= values.at(nth);
                    }
                }
                let factor = |side| factors.get(&side).unwrap_or(&1.0);
                for Link { cells, face, through_face, .. } in links {
                    *through_face *=
                        factor((cells[0], *face)) * factor((cells[1], face.opposite()));
                }
            }
            Self::Regions(regions) => {
                let Some(regions) = RegionFactors::new(regions) else { return };
                for link in links {
                    let kind = Kind::through(link.face, link.joins_neighbours);
                    link.through_face *= regions.between(link.cells, kind);
                    let kind = Kind { joins_aquifer: link.joins_aquifer, ..Kind::GIVEN };
                    link.given *= regions.between(link.cells, kind);
                }
            }
        }
    }
}
