//! The shape of a radial grid, from its radii, angles, thicknesses and tops.

use super::arrays::stored;
use super::geometry::corner_indices;
use super::{CaseBuilder, Property, cell_position};
use crate::limits;
use crate::problem::{Problem, Result};
use crate::text::Place;
use permea_physics::case::{CellArray, Geometry, RingSides, Rings};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// How far from a whole circle, or from the outer radius, rounded figures may add up.
const ROUNDING: f64 = 1e-3;

/// What a deck says of its rings beside their arrays. Lengths are in the grid's units.
#[derive(Default)]
pub(crate) struct RadialOptions {
    /// `None` if the grid is not radial.
    pub sides: Option<RingSides>,
    pub inner_radius: Option<(f64, Place)>,
    pub outer_radius: Option<(f64, Place)>,
    /// Where the deck asks that the last sector meet the first.
    pub circle: Option<Place>,
}

impl RadialOptions {
    /// Any place at which the deck speaks of rings.
    pub(super) fn place(&self) -> Option<&Place> {
        let radius = self.inner_radius.as_ref().or(self.outer_radius.as_ref());
        radius.map(|(_, place)| place).or(self.circle.as_ref())
    }
}

pub(crate) fn is_whole_circle(degrees: f64) -> bool {
    (degrees / 360.0 - 1.0).abs() <= ROUNDING
}

impl CaseBuilder {
    /// Sets the case's rings, and gives the corner-point cells that draw them. `unit` is in metres.
    pub(super) fn rings(
        &mut self,
        sides: RingSides,
        options: RadialOptions,
        unit: f64,
    ) -> Result<Geometry> {
        let radii = self.radii(&options)?;
        let (angles, sides) = self.angles(sides, options.circle.as_ref())?;
        let thickness = self.lengths(Property::SizeZ, &CellArray::Uniform(0.0))?;
        let tops = self.lengths(Property::Tops, &thickness)?;
        let mut depths = limits::filled(0.0, 8 * self.arrays.count())?;
        for cell in 0..self.arrays.count() {
            let levels = [tops.at(cell), tops.at(cell) + thickness.at(cell)];
            for (corner, at) in corner_indices(cell, self.dimensions()).into_iter().enumerate() {
                depths[at] = levels[corner / 4];
            }
        }
        let pillars = pillars(&radii, &angles, sides, depths[0]);
        let radii = radii.iter().map(|radius| radius * unit).collect();
        self.case.grid.rings =
            Some(Rings { radii, angles, sides, is_closed: options.circle.is_some() });
        Ok(Geometry::CornerPoint { pillars, depths })
    }

    /// The values of an array that may vary along one axis only, up to the first that is not given.
    fn along(&mut self, property: Property, axis: usize) -> Result<Option<(Vec<f64>, Place)>> {
        let Some(mut given) = self.arrays.given.remove(&property) else { return Ok(None) };
        let (dimensions, stride) = (self.dimensions(), [1, self.dimensions()[0]][axis]);
        let first = Vec::from_iter((0..dimensions[axis]).map(|nth| given.values.at(nth * stride)));
        let is_bad = |(cell, &value): (usize, &f64)| {
            !value.is_nan()
                && (value <= 0.0 || value != first[cell_position(cell, dimensions)[axis]])
        };
        if let Some(cell) = stored(&mut given.values).iter().enumerate().position(is_bad) {
            let requirement = format!("must be positive, and vary only with {}", ["I", "J"][axis]);
            return Err(self.arrays.bad_value(&given, cell, &requirement));
        }
        let count = first.iter().take_while(|value| !value.is_nan()).count();
        if first[count..].iter().any(|value| !value.is_nan()) {
            return Err(self.arrays.bad_value(&given, count * stride, ""));
        }
        Ok(Some((first[..count].into(), given.origin.place)))
    }

    /// Rings that have no width reach the outer radius in a geometric series.
    fn radii(&mut self, options: &RadialOptions) -> Result<Vec<f64>> {
        let Some((inner, place)) = &options.inner_radius else {
            return Err(Problem::absence("a radial grid needs INRAD"));
        };
        let mut radii = vec![*inner];
        let widths = self.along(Property::RingWidth, 0)?.map(|(widths, _)| widths);
        widths.iter().flatten().for_each(|width| radii.push(radii[radii.len() - 1] + width));
        let (reached, left) = (radii[radii.len() - 1], self.dimensions()[0] + 1 - radii.len());
        match options.outer_radius {
            None if left > 0 => {
                return Err(Problem::absence(
                    "a radial grid needs OUTRAD, or DRV or DR for each ring",
                ));
            }
            Some((outer, _)) if left > 0 && outer > reached => {
                let radius = |nth| reached * (outer / reached).powf(nth as f64 / left as f64);
                radii.extend((1..=left).map(radius));
            }
            Some((outer, ref place)) if left > 0 || (outer / reached - 1.0).abs() > ROUNDING => {
                let message =
                    format!("the outer radius is {outer}, but the radii before it reach {reached}");
                return Err(place.problem(message));
            }
            _ => {}
        }
        if !radii.windows(2).all(|pair| pair[0] < pair[1] && pair[1].is_finite()) {
            return Err(place.problem("the radii must be finite, and far enough apart to differ"));
        }
        Ok(radii)
    }

    /// In radians. A sector of half a circle or more has no chord, so a radial grid then has arcs.
    fn angles(
        &mut self,
        sides: RingSides,
        circle: Option<&Place>,
    ) -> Result<(Vec<f64>, RingSides)> {
        let given = self.along(Property::SectorAngle, 1)?;
        let Some((degrees, place)) = given.filter(|given| given.0.len() == self.dimensions()[1])
        else {
            return Err(Problem::absence("a radial grid needs DTHETAV or DTHETA for each sector"));
        };
        let total: f64 = degrees.iter().sum();
        if let Some(place) = circle.or((total > 360.0).then_some(&place))
            && !is_whole_circle(total)
        {
            return Err(
                place.problem(format!("the sectors span {total} degrees, but a circle has 360"))
            );
        }
        let angles = Vec::from_iter(degrees.iter().map(|angle| angle.to_radians()));
        let widest = angles.iter().copied().fold(0.0, f64::max);
        let sides = match sides {
            RingSides::Chords if widest >= PI => {
                return Err(
                    place.problem("each sector of a SPIDER grid must span under 180 degrees")
                );
            }
            RingSides::ChordsWithArcVolume if widest >= PI => RingSides::Arcs,
            RingSides::ChordsWithArcVolume if widest > TAU / 5.0 => {
                let excess = 100.0 * ((widest / 2.0).tan() / (widest / 2.0) - 1.0);
                self.diagnostics.warn(place.problem(format!(
                    "cells have straight sides, as in OPM Flow, so the widest sector conducts \
                     {excess:.0}% more along the radius than between arcs"
                )));
                sides
            }
            _ => sides,
        };
        Ok((angles, sides))
    }
}

/// Vertical pillars. Sectors between arcs are narrowed until each can be drawn with straight sides.
fn pillars(radii: &[f64], angles: &[f64], sides: RingSides, top: f64) -> Vec<f64> {
    let widest = angles.iter().copied().fold(FRAC_PI_2, f64::max);
    let scale = if sides == RingSides::Arcs { FRAC_PI_2 / widest } else { 1.0 };
    let (mut pillars, mut bearing) = (Vec::new(), 0.0f64);
    for angle in angles.iter().chain([&0.0]) {
        for radius in radii {
            let (x, y) = (radius * bearing.cos(), radius * bearing.sin());
            pillars.extend([x, y, top, x, y, top + 1.0]);
        }
        bearing += scale * angle;
    }
    pillars
}
