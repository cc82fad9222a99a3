//! The cells that a well's path crosses, and its connection factor in each.
//!
//! A slanted passage is projected onto the axes of the cell's bedding. Each projection has Peaceman's factor,
//! and they add as the parts of a vector do.

use super::corner_point::Pillar;
use super::{Hexahedron, Point, connection_factor, index, radial_flow};
use crate::case::{Face, Geometry, GridInput, WellConnection};
use crate::error::CaseError;
use nalgebra::{Matrix2, Matrix3, Vector2};

/// In metres. The path is moved by this, so that one along a face lies in just one of its two cells.
const NUDGE: Point = Point::new(1e-6, 0.7e-6, 0.3e-6);
/// In metres: a shorter passage is only a graze.
const SHORTEST: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// The grid's x and y, and the depth.
    pub point: [f64; 3],
    pub measured_depth: f64,
}

/// Straight between its stations, whose measured depths rise.
#[derive(Clone, Debug, Default)]
pub struct Trajectory(pub Vec<Station>);

/// Of a path through one cell, from where it enters to where it leaves.
pub struct Passage {
    pub cell: [usize; 3],
    /// Its measured depths.
    span: [f64; 2],
    chord: Point,
}

impl Trajectory {
    /// The measured depth at which it first reaches a depth.
    pub fn reaching(&self, depth: f64) -> Option<f64> {
        self.0.windows(2).find_map(|ends| {
            let [from, to] = [0, 1].map(|end| ends[end].point[2]);
            let share = if depth == from { 0.0 } else { (depth - from) / (to - from) };
            let length = ends[1].measured_depth - ends[0].measured_depth;
            (0.0..=1.0).contains(&share).then(|| ends[0].measured_depth + share * length)
        })
    }

    /// Between two measured depths, from the heel to the toe.
    pub fn passages(&self, grid: &GridInput, [top, bottom]: [f64; 2]) -> Vec<Passage> {
        let mut passages: Vec<Passage> = Vec::new();
        for stations in self.0.windows(2) {
            let [first, last] = [0, 1].map(|end| stations[end].measured_depth);
            let span = [first.max(top), last.min(bottom)];
            if span[0] >= span[1] {
                continue;
            }
            let [from, to] = [0, 1].map(|end| Point::from(stations[end].point) + NUDGE);
            let ends = span.map(|at| from.lerp(&to, (at - first) / (last - first)));
            let mut found = Vec::from_iter(cells_near(grid, ends).filter_map(|cell| {
                let (shares, inside) = clip(&grid.shape(index(grid.dimensions, cell)), ends)?;
                let span = shares.map(|share| span[0] + share * (span[1] - span[0]));
                Some(Passage { cell, span, chord: (ends[1] - ends[0]) * inside })
            }));
            found.sort_by(|a, b| a.span[0].total_cmp(&b.span[0]));
            for next in found {
                match passages.last_mut() {
                    Some(last)
                        if last.cell == next.cell && next.span[0] - last.span[1] < SHORTEST =>
                    {
                        (last.span[1], last.chord) = (next.span[1], last.chord + next.chord);
                    }
                    _ => passages.push(next),
                }
            }
        }
        passages.retain(|passage| passage.chord.norm() > SHORTEST);
        passages
    }
}

impl Passage {
    /// Its factor and its Kh, with the diameter and the skin of `pattern`.
    pub fn factor(&self, grid: &GridInput, pattern: WellConnection) -> Result<[f64; 2], CaseError> {
        let shape = grid.shape(index(grid.dimensions, self.cell));
        let (lengths, extents) =
            (bedding_axes(&shape).map(|axis| axis.dot(&self.chord).abs()), shape.extents());
        let mut sums = [0.0_f64; 2];
        for axis in (0..3).filter(|&axis| lengths[axis] > SHORTEST / 2.0 && extents[axis] > 0.0) {
            let across = WellConnection { cell: self.cell, axis, ..pattern };
            let flow = radial_flow(grid, &across);
            let whole = [connection_factor(grid, &across)?, flow.permeability * flow.thickness];
            sums = [0, 1].map(|n| sums[n].hypot(whole[n] * lengths[axis] / extents[axis]));
        }
        Ok(sums)
    }
}

/// The directions of a cell's permeabilities: two at right angles in its layer, as near to i and j as
/// both can be, and the normal to that.
fn bedding_axes(shape: &Hexahedron) -> [Point; 3] {
    let [i, j] = [0, 1].map(|axis| shape.span(axis));
    let normal = i.cross(&j).normalize();
    [(i + j.cross(&normal)).normalize(), (j - i.cross(&normal)).normalize(), normal]
}

impl GridInput {
    /// From map coordinates to the grid's own. `None` if the map's axes are parallel.
    pub fn off_the_map(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let Some([on_y, origin, on_x]) = self.map_axes.map(|axes| axes.map(Vector2::from)) else {
            return Some(point);
        };
        let axes = Matrix2::from_columns(&[on_x, on_y].map(|end| (end - origin).normalize()));
        let own = axes.try_inverse()? * (Vector2::from(point) - origin);
        own.iter().all(|length| length.is_finite()).then(|| own.into())
    }
}

/// The cells of every column that comes near a straight line.
fn cells_near(grid: &GridInput, ends: [Point; 2]) -> impl Iterator<Item = [usize; 3]> {
    let [nx, ny, nz] = grid.dimensions;
    let is_near = move |&[i, j]: &[usize; 2]| {
        let corners = match &grid.geometry {
            Geometry::BlockCentred { .. } => grid.shape(i + nx * j).0,
            Geometry::CornerPoint { pillars, .. } => std::array::from_fn(|corner| {
                let pillar = i + (corner & 1) + (nx + 1) * (j + (corner >> 1 & 1));
                Pillar::new(&pillars[6 * pillar..][..6]).at(ends[corner >> 2].z)
            }),
        };
        (0..2).all(|axis| overlap(&corners, ends, axis))
    };
    let columns = (0..ny).flat_map(move |j| (0..nx).map(move |i| [i, j])).filter(is_near);
    columns.flat_map(move |[i, j]| (0..nz).map(move |k| [i, j, k]))
}

fn overlap(corners: &[Point; 8], [from, to]: [Point; 2], axis: usize) -> bool {
    corners.iter().any(|corner| corner[axis] >= from[axis].min(to[axis]))
        && corners.iter().any(|corner| corner[axis] <= from[axis].max(to[axis]))
}

/// As shares of a line: where it first enters a cell and last leaves it, and how much is inside.
/// A warped face is four triangles about its centre, so the cell is 24 tetrahedra about its own.
fn clip(shape: &Hexahedron, ends: [Point; 2]) -> Option<([f64; 2], f64)> {
    if !(0..3).all(|axis| overlap(&shape.0, ends, axis)) {
        return None;
    }
    let (centre, mut span, mut inside) = (shape.centre(), [1.0_f64, 0.0], 0.0);
    for face in Face::ALL {
        let corners = Hexahedron::face_corners(face).map(|corner| shape.0[corner]);
        for edge in 0..4 {
            let base = [shape.face_centre(face), corners[edge], corners[(edge + 1) % 4]];
            let edges = base.map(|point| point - centre);
            if let Some([from, to]) = clip_by_tetrahedron(edges, ends.map(|end| end - centre)) {
                (span, inside) = ([span[0].min(from), span[1].max(to)], inside + to - from);
            }
        }
    }
    (inside > 0.0).then_some((span, inside))
}

/// Its fourth corner is the origin. Inside it, no barycentric coordinate is negative.
fn clip_by_tetrahedron(edges: [Point; 3], ends: [Point; 2]) -> Option<[f64; 2]> {
    let inverse = Matrix3::from_columns(&edges).try_inverse()?;
    let [first, last] = ends.map(|end| inverse * end).map(|at| [at.x, at.y, at.z, 1.0 - at.sum()]);
    let [mut from, mut to] = [0.0_f64, 1.0];
    for (a, b) in first.into_iter().zip(last) {
        match [a >= 0.0, b >= 0.0] {
            [true, true] => {}
            [false, true] => from = from.max(a / (a - b)),
            [true, false] => to = to.min(a / (a - b)),
            [false, false] => return None,
        }
    }
    (from < to).then_some([from, to])
}
