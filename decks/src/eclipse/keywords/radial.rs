//! Radial and spider grids.

use super::{Data, Family, Reader, Record, Section, grid};
use crate::builder::Property::{self, *};
use crate::measure::POSITIVE;
use crate::problem::Result;
use permea_physics::case::RingSides;

pub(super) const KINDS: Family = Family {
    sections: &[Section::Runspec, Section::Grid],
    keywords: &[
        ("RADIAL", Data::None(|reader| kind(reader, RingSides::ChordsWithArcVolume))),
        ("SPIDER", Data::None(|reader| kind(reader, RingSides::Chords))),
    ],
};

pub(super) const RINGS: Family = Family {
    sections: &[Section::Grid],
    keywords: &[
        ("INRAD", Data::Record(1, radius)),
        ("OUTRAD", Data::Record(1, radius)),
        ("DRV", Data::Custom(ring_widths)),
        ("DTHETAV", Data::Custom(grid::coordinates)),
        ("CIRCLE", Data::None(circle)),
    ],
};

/// The radius is the first axis, and the angle the second.
pub(super) const ARRAY_NAMES: [(&str, Property); 8] = [
    ("PERMR", PermeabilityX),
    ("PERMTHT", PermeabilityY),
    ("MULTR", MultiplierX),
    ("MULTR-", MultiplierXMinus),
    ("MULTTHT", MultiplierY),
    ("MULTTHT-", MultiplierYMinus),
    ("TRANR", TransmissibilityX),
    ("TRANTHT", TransmissibilityY),
];

fn kind(reader: &mut Reader, sides: RingSides) -> Result<()> {
    reader.builder.corners.radial.sides = Some(sides);
    Ok(())
}

fn radius(reader: &mut Reader, record: &Record) -> Result<()> {
    let (radial, is_inner) = (&mut reader.builder.corners.radial, record.keyword == "INRAD");
    let radius = if is_inner { &mut radial.inner_radius } else { &mut radial.outer_radius };
    *radius = Some((record.need(1, POSITIVE)?, record.place_of(1)));
    Ok(())
}

/// The outer rings may be left to OUTRAD.
fn ring_widths(reader: &mut Reader) -> Result<()> {
    let rings = reader.dimensions()?[0];
    let (widths, count) = reader.numbers(rings, "DRV")?;
    reader.accept_closing_slash();
    let width = |ring| if ring < count { widths.at(ring) } else { f64::NAN };
    grid::set_coordinates(reader, "DRV", (0..rings).map(width).collect())
}

pub(super) fn circle(reader: &mut Reader) -> Result<()> {
    reader.builder.corners.radial.circle = Some(reader.place.clone());
    Ok(())
}
