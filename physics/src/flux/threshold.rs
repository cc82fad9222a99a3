//! Threshold pressures between equilibration regions (THPRES), and across faults (THPRESFT).

use crate::dual::Scalar;
use crate::grid::Connection;
use crate::prepared::PreparedCase;
use crate::units::GRAVITY;
use std::collections::{BTreeMap, HashMap};

/// For each connection of the grid, the pressure difference to overcome from its first cell to its
/// second, and back. Empty if there are none.
pub(crate) fn threshold_pressures(prepared: &PreparedCase) -> Vec<[f64; 2]> {
    let mut thresholds = between_regions(prepared);
    across_faults(prepared, &mut thresholds);
    thresholds
}

/// A fault's threshold replaces that of the regions. Of several faults, the highest counts.
fn across_faults(PreparedCase { case, grid, .. }: &PreparedCase, thresholds: &mut Vec<[f64; 2]>) {
    let mut by_face = HashMap::new();
    for fault in &case.grid.faults {
        let Some(pressure) = fault.threshold_pressure else { continue };
        for &(cells, face) in &fault.faces {
            for cell in cells.cells(grid.dimensions) {
                let highest = by_face.entry((cell, face)).or_insert(pressure);
                *highest = pressure.max(*highest);
            }
        }
    }
    if by_face.is_empty() {
        return;
    }
    thresholds.resize(grid.connections.len(), [0.0; 2]);
    for (connection, threshold) in grid.connections.iter().zip(thresholds) {
        let cells = grid.global_cells(connection);
        let face = case.grid.face_towards(cells);
        let sides = [(cells[0], face), (cells[1], face.opposite())];
        let highest = sides.iter().filter_map(|side| by_face.get(side).copied()).reduce(f64::max);
        if let Some(pressure) = highest
            && grid.given_part(connection) < connection.transmissibility
        {
            *threshold = [pressure; 2];
        }
    }
}

fn between_regions(prepared @ PreparedCase { case, grid, .. }: &PreparedCase) -> Vec<[f64; 2]> {
    if case.threshold_pressures.entries.is_empty() {
        return Vec::new();
    }
    let thresholds = region_thresholds(prepared);
    let threshold = |cells| thresholds.get(&regions(prepared, cells)).copied().unwrap_or(0.0);
    grid.connections.iter().map(|connection| both_ways(connection).map(threshold)).collect()
}

/// By the regions from which and to which they hold, with the defaults found.
pub(crate) fn region_thresholds(
    prepared @ PreparedCase { case, grid, .. }: &PreparedCase,
) -> BTreeMap<[u32; 2], f64> {
    let input = &case.threshold_pressures;
    let ways = |[from, to]: [u32; 2]| {
        [[from, to], if input.directional { [from, to] } else { [to, from] }]
    };
    let given =
        input.entries.iter().flat_map(|entry| ways(entry.regions).map(|way| (way, entry.pressure)));
    let given = BTreeMap::from_iter(given);
    let mut thresholds =
        BTreeMap::from_iter(given.iter().map(|(&way, given)| (way, given.unwrap_or(0.0))));
    let has_default = given.values().any(Option::is_none);
    for cells in grid.connections.iter().take_while(|_| has_default).flat_map(both_ways) {
        if given.get(&regions(prepared, cells)) == Some(&None) {
            let drive = initial_drive(prepared, cells);
            for way in ways(regions(prepared, cells)) {
                thresholds.entry(way).and_modify(|threshold| *threshold = threshold.max(drive));
            }
        }
    }
    thresholds
}

fn regions(PreparedCase { case, grid, .. }: &PreparedCase, cells: [u32; 2]) -> [u32; 2] {
    cells.map(|cell| case.regions.equilibration.at(grid.global_index[cell as usize] as usize))
}

fn both_ways(&Connection { cells: [first, second], .. }: &Connection) -> [[u32; 2]; 2] {
    [[first, second], [second, first]]
}

/// The largest potential difference that would move a phase from the first cell to the second.
fn initial_drive(
    PreparedCase { case, grid, fluid, initial, .. }: &PreparedCase,
    cells: [u32; 2],
) -> f64 {
    let [from, to] = cells.map(|cell| initial.phases(case, grid, fluid, cell as usize));
    let half_weight =
        0.5 * GRAVITY * (grid.depth[cells[0] as usize] - grid.depth[cells[1] as usize]);
    let drive = |k: usize| {
        from.pressure[k] - to.pressure[k] - (from.density[k] + to.density[k]) * half_weight
    };
    (0..3).filter(|&phase| from.permeability[phase] > 0.0).map(drive).fold(0.0, f64::max)
}

/// What is left of a potential difference once it has overcome a threshold.
#[inline(always)]
pub(super) fn beyond<T: Scalar>(difference: T, threshold: f64) -> T {
    if difference.value().abs() < threshold {
        T::from(0.0)
    } else {
        difference - threshold.copysign(difference.value())
    }
}
