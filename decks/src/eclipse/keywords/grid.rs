//! The GRID section, but for its cell arrays: size, corners and pinch-outs.

use super::{Data, Family, Reader, Record, Section, faults, radial, transmissibility};
use crate::builder::{Origin, Property, has_steps};
use crate::limits;
use crate::measure::*;
use crate::problem::{Problem, Result};
use permea_physics::case::{CellArray, Pinch};
use permea_physics::units::{FOOT, Quantity};

pub(super) const SIZE: Family = Family {
    sections: &[Section::Runspec, Section::Grid],
    keywords: &[
        ("DIMENS", Data::Record(3, size)),
        ("SPECGRID", Data::Record(5, specification)),
        ("NONNC", Data::None(neighbours_only)),
        ("GRIDOPTS", Data::Record(3, options)),
    ],
};

pub(super) const GRID: Family = Family {
    sections: &[Section::Grid],
    keywords: &[
        ("COORD", Data::Custom(coordinates)),
        ("ZCORN", Data::Custom(coordinates)),
        ("DXV", Data::Custom(coordinates)),
        ("DYV", Data::Custom(coordinates)),
        ("DZV", Data::Custom(coordinates)),
        ("DEPTHZ", Data::Custom(coordinates)),
        ("GRIDUNIT", Data::Record(2, grid_unit)),
        ("MAPUNITS", Data::Record(1, map_unit)),
        ("MAPAXES", Data::Record(6, map_axes)),
        ("PINCH", Data::Record(5, pinch)),
        ("PINCHOUT", Data::None(pinch_at_defaults)),
        ("OLDTRAN", Data::None(block_transmissibilities)),
        ("NEWTRAN", Data::None(overlap_transmissibilities)),
        ("COORDSYS", Data::Record(6, coordinate_system)),
    ],
};

pub(super) const MODIFIERS: Family = Family {
    sections: &[Section::Grid, Section::Edit],
    keywords: &[
        ("MINPV", Data::Record(1, minimum_pore_volume)),
        ("MINPORV", Data::Record(1, minimum_pore_volume)),
        ("NNC", Data::List(18, transmissibility::extra_connection)),
        ("EDITNNC", Data::List(14, transmissibility::edit_connection)),
        ("EDITNNCR", Data::List(14, transmissibility::edit_connection)),
        ("FAULTS", Data::List(8, faults::fault)),
    ],
};

fn size(reader: &mut Reader, record: &Record) -> Result<()> {
    let size = |n| record.count(n).map(|size| size.unwrap_or(0));
    reader.builder.set_dimensions([size(1)?, size(2)?, size(3)?])
}

fn specification(reader: &mut Reader, record: &Record) -> Result<()> {
    if record.count(4)?.is_some_and(|reservoirs| reservoirs > 1) {
        reader.refuse(record, 4, "several reservoirs");
    }
    if record.choice(5, &[("TRUE", true), ("FALSE", false)])? == Some(true)
        && reader.builder.corners.radial.sides.is_none()
    {
        reader.refuse(record, 5, "radial coordinates without RADIAL");
    }
    size(reader, record)
}

fn neighbours_only(reader: &mut Reader) -> Result<()> {
    reader.builder.case.grid.neighbours_only = true;
    Ok(())
}

/// MULTX- and its kin are read whatever item 1 says.
fn options(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.builder.between_regions.declared = record.count(2)?.unwrap_or(0);
    Ok(())
}

/// Grid exporters write it for a single reservoir, of which it says nothing new.
fn coordinate_system(reader: &mut Reader, record: &Record) -> Result<()> {
    let dimensions = reader.dimensions()?;
    for (n, whole) in [(1, 0), (2, dimensions[2] - 1)] {
        if record.index(n, 2, dimensions)?.is_some_and(|layer| layer != whole) {
            reader.refuse(record, n, "several reservoirs");
            return reader.read_data(Data::Unread);
        }
    }
    if record.choice(3, &[("INCOMP", false), ("COMP", true)])? == Some(true) {
        if reader.builder.corners.radial.sides.is_some() {
            return radial::circle(reader);
        }
        reader.refuse(record, 3, "a corner-point grid that closes in a circle");
    }
    Ok(())
}

/// How many numbers a keyword of lengths or coordinates has; `None` for any other keyword.
pub(super) fn coordinate_count(reader: &Reader, name: &str) -> Result<Option<usize>> {
    // A file may have it before the size of its grid.
    if name == "MAPAXES" {
        return Ok(Some(6));
    }
    let [nx, ny, nz] = reader.dimensions()?;
    Ok(Some(match name {
        "COORD" => 6 * (nx + 1) * (ny + 1),
        "ZCORN" => 8 * nx * ny * nz,
        "DEPTHZ" => (nx + 1) * (ny + 1),
        "DXV" | "DRV" => nx,
        "DYV" | "DTHETAV" => ny,
        "DZV" => nz,
        _ => return Ok(None),
    }))
}

/// Takes as many numbers as [`coordinate_count`] asks for.
pub(super) fn set_coordinates(reader: &mut Reader, name: &str, values: Vec<f64>) -> Result<()> {
    let (builder, origin) = (&mut reader.builder, Origin::new(name, reader.place.clone()));
    match name {
        "COORD" => builder.corners.pillars = Some(values),
        "ZCORN" => builder.corners.depths = Some(values),
        "DEPTHZ" => builder.corners.surface = Some(values),
        "DXV" => builder.assign_along(Property::SizeX, 0, &values, origin)?,
        "DYV" => builder.assign_along(Property::SizeY, 1, &values, origin)?,
        "DZV" => builder.assign_along(Property::SizeZ, 2, &values, origin)?,
        "DRV" => builder.assign_along(Property::RingWidth, 0, &values, origin)?,
        "DTHETAV" => builder.assign_along(Property::SectorAngle, 1, &values, origin)?,
        _ => reader.notes.map_axes = values.as_chunks().0.first_chunk().copied(),
    }
    Ok(())
}

/// None of the numbers has a default.
pub(super) fn coordinates(reader: &mut Reader) -> Result<()> {
    let name = reader.keyword;
    let count = coordinate_count(reader, name)?.unwrap_or(0);
    let (values, found) = reader.numbers(count, name)?;
    reader.accept_closing_slash();
    if found < count {
        return Err(format!("{name} has {found} values, but needs {count}").into());
    }
    let values = match values {
        CellArray::Uniform(value) => limits::filled(value, count)?,
        CellArray::Values(values) => values,
    };
    match values.iter().position(|value| value.is_nan()) {
        Some(index) => Err(format!("value {} of {name} has no default", index + 1).into()),
        None => set_coordinates(reader, name, values),
    }
}

/// In metres.
pub(super) const LENGTH_UNITS: &[(&str, f64)] =
    &[("METRES", 1.0), ("METERS", 1.0), ("M", 1.0), ("FEET", FOOT), ("FT", FOOT), ("CM", 0.01)];

fn grid_unit(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.builder.corners.unit = record.choice(1, LENGTH_UNITS)?;
    Ok(())
}

fn map_unit(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.notes.map_unit = record.choice(1, LENGTH_UNITS)?;
    Ok(())
}

fn map_axes(reader: &mut Reader, record: &Record) -> Result<()> {
    let point = |n| -> Result<_> { Ok([record.need(n, NUMBER)?, record.need(n + 1, NUMBER)?]) };
    reader.notes.map_axes = Some([point(1)?, point(3)?, point(5)?]);
    Ok(())
}

fn block_transmissibilities(reader: &mut Reader) -> Result<()> {
    reader.notes.block_transmissibilities = Some(reader.place.clone());
    reader.builder.corners.overlaps = None;
    Ok(())
}

fn overlap_transmissibilities(reader: &mut Reader) -> Result<()> {
    reader.builder.corners.overlaps = Some(reader.place.clone());
    reader.notes.block_transmissibilities = None;
    Ok(())
}

/// For the finished grid.
pub(super) fn warn_of_steps(reader: &mut Reader) {
    if reader.builder.diagnostics.error_count() == 0 && has_steps(&reader.builder.case.grid) {
        reader.warn(Problem::from(
            "the layers are not level, and cells connect to their logical neighbours, as in ECLIPSE\n\
             OPM Flow connects them where their faces overlap; NEWTRAN does so here",
        ));
    }
}

pub(in crate::eclipse) fn finish(reader: &mut Reader) {
    let deck_unit = reader.builder.case.units.unit(Quantity::Length).0;
    let unit = reader.notes.map_unit.or(reader.builder.corners.unit).unwrap_or(deck_unit);
    let scaled = |points: [[f64; 2]; 3]| points.map(|point| point.map(|length| length * unit));
    reader.builder.case.grid.map_axes = reader.notes.map_axes.map(scaled);
    if let Some(place) = reader.notes.block_transmissibilities.take()
        && reader.builder.corners.pillars.is_some()
    {
        reader.unsupported.refuse("OLDTRAN (on a corner-point grid)".into(), place);
    }
}

fn pinch(reader: &mut Reader, record: &Record) -> Result<()> {
    let unit = record.units.unit(Quantity::Length).0;
    reader.builder.case.grid.pinch = Some(Pinch {
        thickness: record.get(1, THICKNESS)?.unwrap_or(0.001 * unit),
        bridge_gaps: record.choice(2, &[("GAP", true), ("NOGAP", false)])?.unwrap_or(true),
        largest_gap: record.get(3, THICKNESS)?.unwrap_or(1e20),
        through_all_cells: record.choice(4, &[("TOPBOT", false), ("ALL", true)])?.unwrap_or(false),
        least_multiplier: record.choice(5, &[("TOP", false), ("ALL", true)])?.unwrap_or(false),
    });
    Ok(())
}

fn pinch_at_defaults(reader: &mut Reader) -> Result<()> {
    let (units, place) = (reader.builder.case.units, reader.place.clone());
    pinch(
        reader,
        &Record { keyword: "PINCHOUT", units, place, items: Vec::new(), stand_ins: Vec::new() },
    )
}

fn minimum_pore_volume(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.builder.minimum_pore_volume = record.get(1, PORE_VOLUME)?;
    Ok(())
}
