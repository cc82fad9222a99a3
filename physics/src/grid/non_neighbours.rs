//! The connections that a deck gives (NNC), and its changes to any between cells that are not
//! logical neighbours (EDITNNC and EDITNNCR).

use super::regions::{Kind, RegionFactors};
use super::{Connection, Grid};
use crate::case::{ConnectionChange, GridInput};
use std::collections::BTreeMap;

/// NNC adds to what the geometry gives, EDITNNC multiplies, and EDITNNCR replaces. The regions'
/// multipliers then scale what the deck gave; the rest has had them.
pub(super) fn add_and_edit(input: &GridInput, regions: Option<&RegionFactors>, grid: &mut Grid) {
    let mut given: BTreeMap<[u32; 2], f64> = BTreeMap::new();
    for extra in input.extra_connections.iter().filter(|_| !input.neighbours_only) {
        if let Some(cells) = active_pair(grid, extra.cells) {
            *given.entry(cells).or_default() += extra.transmissibility;
        }
    }
    let (mut replaced, mut missed) = (BTreeMap::new(), Vec::new());
    for edit in &input.connection_edits {
        let found = active_pair(grid, edit.cells).map(|cells| {
            (cells, grid.connections.binary_search_by_key(&cells, |one| one.cells).ok())
        });
        let Some((cells, at)) =
            found.filter(|(cells, at)| at.is_some() || given.contains_key(cells))
        else {
            missed.push(edit.cells);
            continue;
        };
        let factor = match edit.change {
            ConnectionChange::Multiply(factor) => factor,
            ConnectionChange::Replace(value) => {
                replaced.insert(cells, value);
                0.0
            }
        };
        given.entry(cells).and_modify(|value| *value *= factor);
        if let Some(at) = at {
            grid.connections[at].transmissibility *= factor;
        }
    }
    given.extend(replaced);
    grid.warnings.extend(missed_warning(&missed));

    for (cells, value) in given {
        let global = cells.map(|cell| grid.global_index[cell as usize] as usize);
        let factor = regions.map_or(1.0, |regions| regions.between(global, Kind::GIVEN));
        grid.given.push(Connection { cells, transmissibility: value * factor });
    }
    if !grid.given.is_empty() {
        grid.connections.extend(&grid.given);
        merge(&mut grid.connections);
    }
}

/// Sorts connections, and makes one of those that join the same two cells.
pub(super) fn merge(connections: &mut Vec<Connection>) {
    connections.sort_by_key(|connection| connection.cells);
    connections.dedup_by(|later, kept| {
        let same = later.cells == kept.cells;
        if same {
            kept.transmissibility += later.transmissibility;
        }
        same
    });
}

/// The lower number first.
fn active_pair(grid: &Grid, [a, b]: [[usize; 3]; 2]) -> Option<[u32; 2]> {
    let (a, b) = (grid.active_cell(a)? as u32, grid.active_cell(b)? as u32);
    (a != b).then_some([a.min(b), a.max(b)])
}

fn missed_warning(missed: &[[[usize; 3]; 2]]) -> Option<String> {
    let [a, b] = missed.first()?.map(|[i, j, k]| format!("({}, {}, {})", i + 1, j + 1, k + 1));
    Some(format!(
        "EDITNNC or EDITNNCR finds no connection for {} of its records, which are ignored; the \
         first names the cells {a} and {b}",
        missed.len()
    ))
}
