//! The shape of any one cell of a deck's grid, for wells, boundaries, export and drawing.
//!
//! A `cell` here is an index among all cells, active or not.

use super::block_centred::Blocks;
use super::corner_point::{CornerPoints, lone_cell, untwisted};
use super::hexahedron::Hexahedron;
use super::position;
use super::rings::Sectors;
use crate::case::{Face, Geometry, GridInput};
use crate::error::CaseError;
use std::borrow::Cow;

impl GridInput {
    /// The (x, y, depth) of a cell's corners: i fastest, then j, the top four first.
    ///
    /// This walks along the cell's row or column; [`Self::corner_point`] gives all cells at once.
    pub fn corners(&self, cell: usize) -> [[f64; 3]; 8] {
        self.shape(cell).0.map(Into::into)
    }

    /// COORD and ZCORN. A dipping block-centred grid is a staircase of its boxes.
    pub fn corner_point(&self) -> (Cow<'_, [f64]>, Cow<'_, [f64]>) {
        match &self.geometry {
            Geometry::BlockCentred { sizes, tops } => {
                let blocks = Blocks { input: self, sizes, tops };
                (blocks.pillars().into(), blocks.corner_depths().into())
            }
            Geometry::CornerPoint { pillars, depths } => {
                (pillars.into(), untwisted(self.dimensions, depths))
            }
        }
    }

    /// The gross area of a face.
    pub fn face_area(&self, cell: usize, face: Face) -> f64 {
        match Sectors::of(self) {
            Some(sectors) => sectors.area(cell, face),
            None => self.shape(cell).area(face).norm(),
        }
    }

    /// The depth of a face's centre.
    pub fn face_depth(&self, cell: usize, face: Face) -> f64 {
        self.shape(cell).face_centre(face).z
    }

    /// From a cell's centre to one of its whole faces, with net-to-gross but no multiplier.
    pub fn half_transmissibility(&self, cell: usize, face: Face) -> f64 {
        if let Some(sectors) = Sectors::of(self) {
            return sectors.half_transmissibility(cell, face);
        }
        let shape = self.shape(cell);
        let geometric = shape.area(face).dot(&shape.reach(face.axis())).abs();
        self.net_permeability(cell, face.axis()) * geometric
    }

    /// The face of the first cell through which it touches the second, across a fault too.
    pub(crate) fn face_towards(&self, cells: [usize; 2]) -> Face {
        let [from, to] = cells.map(|cell| position(self.dimensions, cell));
        let axis = (0..2).find(|&axis| from[axis] != to[axis]).unwrap_or(2);
        let closes_circle = axis == 1 && from[1].abs_diff(to[1]) > 1;
        Face::ALL[2 * axis + usize::from((to[axis] > from[axis]) != closes_circle)]
    }

    /// The shapes of many cells.
    pub(crate) fn shapes(&self, cells: &[u32]) -> Vec<Hexahedron> {
        let cells = cells.iter().map(|&cell| cell as usize);
        let Geometry::CornerPoint { pillars, depths } = &self.geometry else {
            return cells.map(|cell| self.shape(cell)).collect();
        };
        let points = CornerPoints::new(self.dimensions, pillars, depths);
        cells.map(|cell| points.cell(position(self.dimensions, cell))).collect()
    }

    pub(super) fn shape(&self, cell: usize) -> Hexahedron {
        match &self.geometry {
            Geometry::BlockCentred { sizes, tops } => {
                Blocks { input: self, sizes, tops }.cell(cell)
            }
            Geometry::CornerPoint { pillars, depths } => {
                lone_cell(self.dimensions, pillars, depths, position(self.dimensions, cell))
            }
        }
    }

    #[inline]
    pub(crate) fn net_share(&self, cell: usize) -> f64 {
        self.net_to_gross.as_ref().map_or(1.0, |ratio| ratio.at(cell))
    }

    /// Net-to-gross narrows the sides of a cell, but not its top and bottom.
    #[inline]
    pub(super) fn net_permeability(&self, cell: usize, axis: usize) -> f64 {
        self.permeability[axis].at(cell) * if axis < 2 { self.net_share(cell) } else { 1.0 }
    }

    pub(super) fn check_geometry(&self) -> Result<(), CaseError> {
        let [nx, ny, nz] = self.dimensions;
        let count = nx.saturating_mul(ny).saturating_mul(nz);
        if count == 0 || count >= u32::MAX as usize {
            return Err(CaseError(format!("a grid cannot have {nx} x {ny} x {nz} cells")));
        }
        let Geometry::CornerPoint { pillars, depths } = &self.geometry else { return Ok(()) };
        for (name, given, needed) in
            [("COORD", pillars.len(), 6 * (nx + 1) * (ny + 1)), ("ZCORN", depths.len(), 8 * count)]
        {
            if given != needed {
                return Err(CaseError(format!("{name} has {given} values, not {needed}")));
            }
        }
        Ok(())
    }
}
