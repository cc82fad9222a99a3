//! Files of arrays: any cell arrays by IMPORT, and a whole grid by GDFILE.

use super::{Data, Family, Reader, Record, Section, Treatment, arrays, grid};
use crate::builder::Origin;
use crate::problem::{Problem, Result};
use crate::records::{self, Array, Values};
use permea_physics::case::CellArray;
use std::path::{Path, PathBuf};

pub(super) const IMPORT: Family =
    Family { sections: arrays::SECTIONS, keywords: &[("IMPORT", Data::Record(2, import))] };

pub(super) const GRID_FILE: Family =
    Family { sections: &[Section::Grid], keywords: &[("GDFILE", Data::Record(2, grid_file))] };

/// Each array counts as the keyword of its name would here.
fn import(reader: &mut Reader, record: &Record) -> Result<()> {
    let path = find(reader, record.name(1)?)?;
    read(reader, record, &path, |reader, array| take(reader, record, array))
}

/// The global grid of an EGRID file. Its connections are computed again, and so are not read.
fn grid_file(reader: &mut Reader, record: &Record) -> Result<()> {
    let name = record.name(1)?;
    let paths = ["", ".EGRID", ".FEGRID"].map(|ending| find(reader, &format!("{name}{ending}")));
    let existing = paths.iter().flatten().find(|path| path.is_file()).cloned();
    let path = existing.map_or_else(|| paths[0].clone(), Ok)?;
    let (mut awaited, mut has_ended) = (vec!["GRIDHEAD", "COORD", "ZCORN", "ENDGRID"], false);
    // The file covers the whole grid, whatever box is open.
    let open_box = reader.notes.current_box.take();
    let outcome = read(reader, record, &path, |reader, array| {
        awaited.retain(|&name| name != array.name);
        match &*array.name {
            "LGR" => reader.refuse(record, 1, "a file with local grids"),
            _ if has_ended => {}
            "ENDGRID" => has_ended = true,
            "GRIDHEAD" => grid_header(reader, record, array)?,
            "COORDS" | "CORNERS" => return Err("only EGRID files are read, not GRID files".into()),
            "CORSNUM" => reader.refuse(record, 1, "a coarsened grid"),
            "MAPUNITS" | "MAPAXES" | "GRIDUNIT" | "COORD" | "ZCORN" | "ACTNUM" => {
                take(reader, record, array)?;
            }
            _ => {}
        }
        Ok(())
    });
    reader.notes.current_box = open_box;
    outcome?;
    let Some(name) = awaited.first() else { return Ok(()) };
    let cause = format!("the file has no {name}, so it is cut off or is no EGRID file");
    Err(in_file(record, &path, cause.into()))
}

fn find(reader: &mut Reader, name: &str) -> Result<PathBuf> {
    let name = reader.without_alias(name)?;
    reader.files.find(&name)
}

fn read(
    reader: &mut Reader,
    record: &Record,
    path: &Path,
    mut take: impl FnMut(&mut Reader, Array) -> Result<()>,
) -> Result<()> {
    let bytes = reader.files.read_bytes(path)?;
    if bytes.is_empty() {
        return Err(in_file(record, path, "the file is empty".into()));
    }
    let outcome = records::arrays(&bytes).try_for_each(|array| take(reader, array?));
    outcome.map_err(|problem| in_file(record, path, problem))
}

fn in_file(record: &Record, path: &Path, problem: Problem) -> Problem {
    let message = format!("{}: {}", path.display(), problem.message);
    Problem { message, ..problem }.at(&record.place_of(1))
}

fn take(reader: &mut Reader, record: &Record, array: Array) -> Result<()> {
    let place = record.place_of(1);
    let Some(keyword) = super::find(&array.name.to_ascii_uppercase()) else {
        let message = format!("the file's array {} is no keyword, and is ignored", array.name);
        reader.warn(place.problem(message));
        return Ok(());
    };
    let name = keyword.name;
    match (name, keyword.data, keyword.treatment) {
        (_, _, Treatment::Ignored) => reader.unsupported.ignore(name),
        (_, _, Treatment::Refused(topic)) => {
            reader.unsupported.refuse(format!("{name} ({topic})"), place);
        }
        _ if !keyword.belongs_in(reader.section) => return Err(keyword.misplaced(reader.section)),
        (_, Data::Array(target), _) => {
            let values = numbers(array)?;
            let (count, origin) = (values.len(), Origin::new(name, place));
            arrays::assign_in_box(reader, target, (CellArray::Values(values), count), origin)?;
        }
        ("SPECGRID" | "DIMENS", ..) => set_size(reader, name, &numbers(array)?)?,
        ("GRIDUNIT", ..) => reader.builder.corners.unit = length_unit(array)?,
        ("MAPUNITS", ..) => reader.notes.map_unit = length_unit(array)?,
        _ => {
            let Some(needed) = grid::coordinate_count(reader, name)? else {
                return Err(format!("{name} is not an array that can be imported").into());
            };
            let values = numbers(array)?;
            if values.len() != needed {
                return Err(
                    format!("{name} has {} values, but needs {needed}", values.len()).into()
                );
            }
            grid::set_coordinates(reader, name, values)?;
        }
    }
    Ok(())
}

fn numbers(Array { name, values }: Array) -> Result<Vec<f64>> {
    let values = match values {
        Values::Integers(values) => values.into_iter().map(f64::from).collect(),
        Values::Reals(values) => values,
        _ => return Err(format!("{name} must hold numbers").into()),
    };
    match values.iter().position(|value| !value.is_finite()) {
        Some(at) => Err(format!("value {} of {name} is not a finite number", at + 1).into()),
        None => Ok(values),
    }
}

fn length_unit(Array { name, values }: Array) -> Result<Option<f64>> {
    let Values::Texts(texts) = values else { return Err(format!("{name} must hold text").into()) };
    let Some(given) = texts.first().filter(|text| !text.is_empty()) else { return Ok(None) };
    match grid::LENGTH_UNITS.iter().find(|unit| unit.0.eq_ignore_ascii_case(given)) {
        Some(unit) => Ok(Some(unit.1)),
        None => Err(format!("{name} names the unknown unit `{}`", given.escape_debug()).into()),
    }
}

fn set_size(reader: &mut Reader, name: &str, items: &[f64]) -> Result<()> {
    let sizes: [f64; 3] =
        *items.first_chunk().ok_or_else(|| format!("{name} lacks NX, NY or NZ"))?;
    reader.builder.set_dimensions(sizes.map(|size| size as usize))
}

fn grid_header(reader: &mut Reader, record: &Record, array: Array) -> Result<()> {
    // The places of the kind of grid, the number of reservoirs and the kind of coordinates.
    let limits = [
        (0, 1.0, "an unstructured grid"),
        (24, 1.0, "several reservoirs"),
        (26, 0.0, "radial coordinates"),
    ];
    let items = numbers(array)?;
    for (at, most, what) in limits {
        if items.get(at).is_some_and(|&item| item > most) {
            reader.refuse(record, 1, what);
        }
    }
    set_size(reader, "GRIDHEAD", items.get(1..).unwrap_or_default())
}
