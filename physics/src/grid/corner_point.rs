//! Cells whose corners slide on straight pillars (COORD and ZCORN).
//!
//! Ponting, "Corner point geometry in reservoir simulation" (1989). A corner that lies above the
//! one before it on its pillar, as in a twisted cell or overlapping layers, is lowered to that one.

use super::hexahedron::{Hexahedron, Point};
use super::position;
use rayon::prelude::*;
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(super) struct Pillar {
    top: Point,
    /// The change of position with depth.
    slope: Point,
}

impl Pillar {
    pub fn new(ends: &[f64]) -> Self {
        let [top, bottom] = [0, 3].map(|at| Point::new(ends[at], ends[at + 1], ends[at + 2]));
        let height = bottom.z - top.z;
        Self { top, slope: if height == 0.0 { Point::z() } else { (bottom - top) / height } }
    }

    #[inline(always)]
    pub fn at(&self, depth: f64) -> Point {
        let fall = depth - self.top.z;
        Point::new(self.top.x + fall * self.slope.x, self.top.y + fall * self.slope.y, depth)
    }
}

/// A corner-point grid made ready for a pass over all of its cells.
pub(super) struct CornerPoints<'a> {
    dimensions: [usize; 3],
    pillars: Vec<Pillar>,
    depths: Cow<'a, [f64]>,
}

impl<'a> CornerPoints<'a> {
    pub fn new(dimensions: [usize; 3], pillars: &[f64], depths: &'a [f64]) -> Self {
        let pillars = pillars.chunks_exact(6).map(Pillar::new).collect();
        Self { dimensions, pillars, depths: untwisted(dimensions, depths) }
    }

    #[inline(always)]
    pub fn pillar(&self, position: [usize; 3], corner: usize) -> &Pillar {
        &self.pillars[pillar_index(self.dimensions, position, corner)]
    }

    #[inline(always)]
    pub fn depth(&self, position: [usize; 3], corner: usize) -> f64 {
        self.depths[depth_index(self.dimensions, position, corner)]
    }

    #[inline(always)]
    pub fn corner(&self, position: [usize; 3], corner: usize) -> Point {
        self.pillar(position, corner).at(self.depth(position, corner))
    }

    #[inline(always)]
    pub fn cell(&self, position: [usize; 3]) -> Hexahedron {
        let mut corners = [Point::zeros(); 8];
        for corner in 0..8 {
            corners[corner] = self.corner(position, corner);
        }
        Hexahedron(corners)
    }

    pub fn volume_and_depth(&self, cell: usize) -> (f64, f64) {
        let shape = self.cell(position(self.dimensions, cell));
        (shape.volume(), shape.centre().z)
    }
}

/// The shape that [`CornerPoints::cell`] gives, without preparing the whole grid.
pub(super) fn lone_cell(
    dimensions: [usize; 3],
    pillars: &[f64],
    depths: &[f64],
    position: [usize; 3],
) -> Hexahedron {
    let surface = 4 * dimensions[0] * dimensions[1];
    Hexahedron(std::array::from_fn(|corner| {
        let upwards = depths[..=depth_index(dimensions, position, corner)].iter().rev();
        let depth = upwards.step_by(surface).copied().fold(f64::NEG_INFINITY, f64::max);
        Pillar::new(&pillars[6 * pillar_index(dimensions, position, corner)..]).at(depth)
    }))
}

/// ZCORN with depths that never fall along a pillar; copied only if they did.
pub(super) fn untwisted([nx, ny, _]: [usize; 3], depths: &[f64]) -> Cow<'_, [f64]> {
    let surface = 4 * nx * ny;
    let pairs = depths.par_chunks(surface).zip(depths[surface..].par_chunks(surface));
    if pairs.all(|(above, below)| above.iter().zip(below).all(|(above, below)| above <= below)) {
        return Cow::Borrowed(depths);
    }
    let mut depths = depths.to_vec();
    for corner in surface..depths.len() {
        depths[corner] = depths[corner].max(depths[corner - surface]);
    }
    Cow::Owned(depths)
}

#[inline(always)]
fn pillar_index([nx, ..]: [usize; 3], [i, j, _]: [usize; 3], corner: usize) -> usize {
    i + (corner & 1) + (nx + 1) * (j + (corner >> 1 & 1))
}

#[inline(always)]
pub(super) fn depth_index([nx, ny, _]: [usize; 3], [i, j, k]: [usize; 3], corner: usize) -> usize {
    2 * i + (corner & 1) + 2 * nx * (2 * j + (corner >> 1 & 1) + 2 * ny * (2 * k + (corner >> 2)))
}
