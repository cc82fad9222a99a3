//! What the schedule imposes: conditions on outer faces (BCCON, BCPROP), and sources (SOURCE).

use super::faces::cells_behind;
use crate::case::{BoundaryEvent, BoundaryFaces, Case, Event, Outside, Phase};
use crate::dual::Scalar;
use crate::grid::Grid;
use crate::properties::{CellProperties, Cells};
use crate::report::{CellReport, CellState};
use crate::schedule::Boundaries;
use crate::units::GRAVITY;
use serde::{Deserialize, Serialize};
use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

/// A face that takes the condition of its region.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct RegionFace {
    /// The active cell behind it.
    pub cell: usize,
    region: usize,
    axis: usize,
    area: f64,
    transmissibility: f64,
    /// Of the cell's centre, below the face's.
    depth: f64,
    initial: CellReport,
}

/// What holds at a face or in a cell throughout one time step.
pub(super) enum Imposed {
    /// Surface rates into the cell.
    Rates([f64; 3]),
    Open {
        outside: Box<CellProperties<f64>>,
        axis: usize,
        transmissibility: f64,
        depth: f64,
    },
}

pub(super) fn connect(
    case: &Case,
    grid: &Grid,
    initial: &CellState,
    warnings: &mut Vec<String>,
) -> Vec<RegionFace> {
    let mut faces = BTreeMap::new();
    for given in &case.boundary_faces {
        let cells = Vec::from_iter(cells_behind(grid, given.cells, given.face, false));
        if cells.is_empty() {
            let [i, j, k] = given.cells.first.map(|index| index + 1);
            warnings.push(format!(
                "the boundary from cell ({i}, {j}, {k}) on touches no outer face of an active cell"
            ));
        }
        faces.extend(cells.into_iter().map(|cell| ((cell, given.face as usize), given)));
    }
    let face = |((cell, _), given): ((usize, _), &BoundaryFaces)| {
        let (input, index) = (&case.grid, grid.global_index[cell] as usize);
        // As in OPM Flow, net-to-gross does not narrow an open face.
        let net_share = if given.face.axis() < 2 { input.net_share(index) } else { 1.0 };
        let net = input.half_transmissibility(index, given.face);
        RegionFace {
            cell,
            region: given.region,
            axis: given.face.axis(),
            area: input.face_area(index, given.face),
            transmissibility: if net > 0.0 { net / net_share } else { 0.0 },
            depth: grid.depth[cell] - input.face_depth(index, given.face),
            initial: initial.at(cell),
        }
    };
    faces.into_iter().map(face).collect()
}

pub(super) fn idle_sources(case: &Case, grid: &Grid) -> impl Iterator<Item = String> {
    let events = case.schedule.steps.iter().flat_map(|step| &step.events);
    let cells = events.filter_map(|event| match *event {
        Event::Boundary(BoundaryEvent::Source { cell, .. }) => Some(cell),
        _ => None,
    });
    let inactive = BTreeSet::from_iter(cells.filter(|&cell| grid.active_cell(cell).is_none()));
    inactive.into_iter().map(|[i, j, k]| {
        format!(
            "the source in cell ({}, {}, {}) gives nothing: the cell is inactive",
            i + 1,
            j + 1,
            k + 1
        )
    })
}

/// Each with its cell. `find` gives the number of a cell, if that is active and this rank's.
pub(super) fn in_force<const N: usize>(
    faces: &[RegionFace],
    boundaries: &Boundaries,
    cells: &Cells<N>,
    find: impl Fn([usize; 3]) -> Option<usize>,
) -> Vec<(usize, Imposed)> {
    let by_mass = |cell: usize, rates: [f64; 3]| {
        let density = cells.pvt(cell).surface_density;
        Imposed::Rates(from_fn(|c| if rates[c] == 0.0 { 0.0 } else { rates[c] / density[c] }))
    };
    let of_face = |&RegionFace { cell, region, axis, area, transmissibility, depth, initial }| {
        if let Some(fluxes) = boundaries.mass_fluxes.get(&region) {
            return Some((cell, by_mass(cell, fluxes.map(|flux| flux * area))));
        }
        let (x, holds) = cells.variables(match *boundaries.open.get(&region)? {
            Outside::Initial => initial,
            Outside::Pure { phase, pressure } => CellReport {
                pressure: pressure.unwrap_or(initial.pressure),
                saturation: Phase::ALL.map(|each| f64::from(each == phase)),
                ..CellReport::default()
            },
        });
        let outside = Box::new(cells.values(cell, x, holds));
        Some((cell, Imposed::Open { outside, axis, transmissibility, depth }))
    };
    let sources = boundaries.sources.iter();
    let sources =
        sources.filter_map(|(&at, &rates)| find(at).map(|cell| (cell, by_mass(cell, rates))));
    faces.iter().filter_map(of_face).chain(sources).collect()
}

impl Imposed {
    /// Each component's surface rate into the cell. An open face has the flux between two cells.
    pub fn inflow<T: Scalar>(&self, cell: &CellProperties<T>) -> [T; 3] {
        let (outside, transmissibility, depth) = match self {
            Self::Rates(rates) => return rates.map(T::from),
            Self::Open { outside, transmissibility, depth, .. } => {
                (outside, *transmissibility, depth)
            }
        };
        let mut rates = [T::from(0.0); 3];
        for phase in 0..3 {
            let head = (cell.density[phase] + outside.density[phase]) * (0.5 * GRAVITY * depth);
            let drive = (head - cell.pressure[phase] + outside.pressure[phase]) * transmissibility;
            let carried = if drive.value() < 0.0 {
                cell.components(from_fn(|k| if k == phase { cell.mobility[k] } else { 0.0.into() }))
            } else {
                outside
                    .components(from_fn(|k| if k == phase { outside.mobility[k] } else { 0.0 }))
                    .map(T::from)
            };
            rates = from_fn(|c| rates[c] + drive * carried[c]);
        }
        rates
    }
}
