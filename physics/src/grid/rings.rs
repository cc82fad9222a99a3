//! Radial grids. Cells with straight sides are corner-point cells; those between arcs are here.
//!
//! Steady radial flow has a pressure that is linear in ln r. A cell's mean pressure is then found at
//! the mean of ln r over its area, so half transmissibilities that end there are exact for it.

use super::connect::Contacts;
use super::corner_point::depth_index;
use super::{across, index, position};
use crate::case::{Face, Geometry, GridInput, RingSides, Rings};

impl GridInput {
    pub(super) fn is_closed(&self) -> bool {
        self.rings.as_ref().is_some_and(|rings| rings.is_closed)
    }

    /// The position across a face, and around a closed circle too.
    #[inline]
    pub(super) fn across(
        &self,
        position @ [i, j, k]: [usize; 3],
        face: Face,
    ) -> Option<[usize; 3]> {
        let last = self.dimensions[1] - 1;
        across(self.dimensions, position, face).or_else(|| {
            (face.axis() == 1 && last > 0 && self.is_closed()).then(|| [i, last - j, k])
        })
    }

    /// A cell's volume over that of its corner-point cell.
    #[inline]
    pub(super) fn arc_volume_ratio(&self, cell: usize) -> f64 {
        match &self.rings {
            Some(Rings { sides: RingSides::ChordsWithArcVolume, angles, .. }) => {
                let angle = angles[position(self.dimensions, cell)[1]];
                angle / angle.sin()
            }
            _ => 1.0,
        }
    }
}

impl Rings {
    /// Where steady radial flow has the mean pressure of a ring.
    pub(super) fn pressure_radius(&self, ring: usize) -> f64 {
        let (inner, outer) = (self.radii[ring], self.radii[ring + 1]);
        let weight = outer * outer / ((outer - inner) * (outer + inner));
        inner * (weight * (outer / inner).ln() - 0.5).exp()
    }
}

/// Level cells between true arcs, which connect to their logical neighbours.
pub(super) struct Sectors<'a> {
    input: &'a GridInput,
    rings: &'a Rings,
    depths: &'a [f64],
}

impl<'a> Sectors<'a> {
    pub fn of(input: &'a GridInput) -> Option<Self> {
        let rings = input.rings.as_ref().filter(|rings| rings.sides == RingSides::Arcs)?;
        let Geometry::CornerPoint { depths, .. } = &input.geometry else { return None };
        Some(Self { input, rings, depths })
    }

    /// The depths of the top and the bottom.
    fn levels(&self, cell: usize) -> [f64; 2] {
        let dimensions = self.input.dimensions;
        [0, 4]
            .map(|corner| self.depths[depth_index(dimensions, position(dimensions, cell), corner)])
    }

    /// The inner and outer radius, the angle and the height.
    fn extents(&self, cell: usize) -> [f64; 4] {
        let ([i, j, _], [top, bottom]) = (position(self.input.dimensions, cell), self.levels(cell));
        [self.rings.radii[i], self.rings.radii[i + 1], self.rings.angles[j], bottom - top]
    }

    pub fn volume_and_depth(&self, cell: usize) -> (f64, f64) {
        let [top, bottom] = self.levels(cell);
        (self.area(cell, Face::Z) * (bottom - top), (top + bottom) / 2.0)
    }

    pub fn area(&self, cell: usize, face: Face) -> f64 {
        let [inner, outer, angle, height] = self.extents(cell);
        match face {
            Face::XMinus => inner * angle * height,
            Face::X => outer * angle * height,
            Face::YMinus | Face::Y => (outer - inner) * height,
            Face::ZMinus | Face::Z => (outer - inner) * (outer + inner) * angle / 2.0,
        }
    }

    pub fn half_transmissibility(&self, cell: usize, face: Face) -> f64 {
        let [inner, outer, angle, height] = self.extents(cell);
        let middle = || self.rings.pressure_radius(cell % self.input.dimensions[0]);
        let geometric = match face {
            _ if height == 0.0 => 0.0,
            Face::XMinus => angle * height / (middle() / inner).ln(),
            Face::X => angle * height / (outer / middle()).ln(),
            Face::YMinus | Face::Y => height * (outer / inner).ln() / (angle / 2.0),
            Face::ZMinus | Face::Z => self.area(cell, face) / (height / 2.0),
        };
        self.input.net_permeability(cell, face.axis()) * geometric
    }

    fn halves(&self, [first, second]: [usize; 2], face: Face) -> [f64; 2] {
        [
            self.half_transmissibility(first, face),
            self.half_transmissibility(second, face.opposite()),
        ]
    }
}

impl Contacts for Sectors<'_> {
    fn sideways(&self, position: [usize; 3], mut found: impl FnMut(usize, Face, [f64; 2])) {
        let cell = index(self.input.dimensions, position);
        for face in [Face::X, Face::Y, Face::YMinus] {
            let other =
                self.input.across(position, face).map(|at| index(self.input.dimensions, at));
            if let Some(other) = other.filter(|&other| other > cell) {
                found(other, face, self.halves([cell, other], face));
            }
        }
    }

    fn downwards(&self, _upper: [usize; 3], cells: [usize; 2]) -> [f64; 2] {
        self.halves(cells, Face::Z)
    }

    fn corner_levels(&self, cell: usize) -> [[f64; 4]; 2] {
        self.levels(cell).map(|depth| [depth; 4])
    }
}
