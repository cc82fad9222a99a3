//! Cell arrays, boxes, and the operators that change arrays in a box or a region.

use super::{Data, Family, Handler, Reader, Record, Section, Treatment, changes};
use crate::builder::{Action, Operation, Origin, Property, Selection, box_sizes, whole_grid};
use crate::measure::{FACTOR, NUMBER};
use crate::problem::{Result, shortened, suggestion};
use crate::text::Place;
use permea_physics::case::{CellArray, CellBox};
use std::rc::Rc;

pub(super) const SECTIONS: &[Section] =
    &[Section::Grid, Section::Edit, Section::Props, Section::Regions, Section::Solution];

/// Those of boxes, and of the multipliers on faces.
const WITH_SCHEDULE: &[Section] = {
    use Section::*;
    &[Grid, Edit, Props, Regions, Solution, Schedule]
};

pub(super) fn sections_of(property: Property) -> &'static [Section] {
    if Property::FACE_MULTIPLIERS.contains(&property) { WITH_SCHEDULE } else { SECTIONS }
}

pub(super) const BOXES: Family = Family {
    sections: WITH_SCHEDULE,
    keywords: &[("BOX", Data::Record(6, set_box)), ("ENDBOX", Data::None(end_box))],
};

pub(super) const OPERATORS: Family = Family {
    sections: SECTIONS,
    keywords: &[
        (
            "EQUALS",
            Data::Custom(|reader| in_boxes(reader, 8, |r, record| scalar(r, record, assign))),
        ),
        (
            "ADD",
            Data::Custom(|reader| in_boxes(reader, 8, |r, record| scalar(r, record, Action::Add))),
        ),
        (
            "MULTIPLY",
            Data::Custom(|reader| {
                in_boxes(reader, 8, |r, record| scalar(r, record, Action::Multiply))
            }),
        ),
        (
            "MINVALUE",
            Data::Custom(|reader| {
                in_boxes(reader, 8, |r, record| scalar(r, record, Action::AtLeast))
            }),
        ),
        (
            "MAXVALUE",
            Data::Custom(|reader| {
                in_boxes(reader, 8, |r, record| scalar(r, record, Action::AtMost))
            }),
        ),
        ("COPY", Data::Custom(|reader| in_boxes(reader, 8, copy))),
        ("OPERATE", Data::Custom(|reader| in_boxes(reader, 11, operate))),
        ("EQUALREG", Data::List(4, |reader, record| scalar(reader, record, assign))),
        ("ADDREG", Data::List(4, |reader, record| scalar(reader, record, Action::Add))),
        ("MULTIREG", Data::List(4, |reader, record| scalar(reader, record, Action::Multiply))),
        ("COPYREG", Data::List(4, copy)),
        ("OPERATER", Data::List(7, operate_in_region)),
        ("MULTREGP", Data::List(3, multiply_pore_volume)),
    ],
};

pub(in crate::eclipse) fn is_operator(name: &str) -> bool {
    OPERATORS.keywords.iter().any(|keyword| keyword.0 == name)
}

pub(super) fn current_box(reader: &Reader) -> Result<CellBox> {
    Ok(reader.notes.current_box.unwrap_or(whole_grid(reader.dimensions()?)))
}

pub(in crate::eclipse) fn read_array(reader: &mut Reader, target: Property) -> Result<()> {
    let (name, cells) = (reader.keyword, current_box(reader)?);
    let [nx, ny, nz] = box_sizes(cells);
    let start = reader.scanner.clone();
    let (values, count) = reader.numbers(nx * ny * nz, name)?;
    reader.accept_closing_slash();
    let mut origin = Origin::new(name, reader.place.clone());
    if cells == whole_grid(reader.dimensions()?) && count == nx * ny * nz {
        origin.locate = Some(Rc::new(move |cell| start.clone().find_number(cell)));
    }
    assign_in_box(reader, target, (values, count), origin)
}

/// FIPxxx stands for the array of whichever family is named, here or by the keyword. `None`, with a
/// warning, for one too many.
pub(in crate::eclipse) fn in_family(
    reader: &mut Reader,
    array: Property,
    name: Option<&str>,
) -> Option<Property> {
    if array != Property::FAMILIES[0] {
        return Some(array);
    }
    let Place { source, range } = &reader.place;
    let name: String =
        name.unwrap_or(&source.text[range.clone()]).chars().take(8).skip(3).collect();
    let (name, names) = (name.to_ascii_uppercase(), &mut reader.builder.family_names);
    if !names.contains(&name) && names.len() < Property::FAMILIES.len() {
        names.push(name.clone());
    }
    let found =
        names.iter().position(|known| *known == name).map(|place| Property::FAMILIES[place]);
    if found.is_none() {
        let limit = Property::FAMILIES.len();
        reader.warn(reader.place.problem(format!(
            "FIP{name} is left out: the limit is {limit} families beside FIPNUM"
        )));
    }
    found
}

/// Gives the cells of the current box some values, which come with their number.
pub(super) fn assign_in_box(
    reader: &mut Reader,
    target: Property,
    (values, count): (CellArray<f64>, usize),
    origin: Origin,
) -> Result<()> {
    let cells = current_box(reader)?;
    let [nx, ny, nz] = box_sizes(cells);
    let (name, needed) = (&origin.name, nx * ny * nz);
    let is_top_layers =
        target.is_geometry() && (1..needed).contains(&count) && count % (nx * ny) == 0;
    if count != needed && !is_top_layers {
        let extent = if reader.notes.current_box.is_some() { "box" } else { "grid" };
        return Err(
            format!("{name} has {count} values, but the {extent} has {needed} cells").into()
        );
    }
    if reader.section == Section::Schedule {
        return changes::multiply_faces(reader, target, cells, values, origin);
    }
    let (cells, action) = (Selection::Box(cells), Action::Assign(values));
    reader.builder.apply(Operation { target, cells, action, origin })
}

fn set_box(reader: &mut Reader, record: &Record) -> Result<()> {
    let dimensions = reader.dimensions()?;
    reader.notes.current_box = Some(record.cell_box(1, whole_grid(dimensions), dimensions)?);
    Ok(())
}

fn end_box(reader: &mut Reader) -> Result<()> {
    reader.notes.current_box = None;
    Ok(())
}

fn in_boxes(reader: &mut Reader, most: usize, handle: Handler) -> Result<()> {
    reader.notes.record_box = Some(current_box(reader)?);
    let outcome = reader.list(most, handle);
    reader.notes.record_box = None;
    outcome
}

/// The cells that a record gives from item `n` on: a box within `in_boxes`, and otherwise a region.
fn selection(reader: &mut Reader, record: &Record, n: usize) -> Result<Selection> {
    let dimensions = reader.dimensions()?;
    let Some(before) = reader.notes.record_box else { return region(reader, record, n, n + 1) };
    let cells = record.cell_box(n, before, dimensions)?;
    reader.notes.record_box = Some(cells);
    Ok(Selection::Box(cells))
}

const REGION_ARRAYS: [(&str, Property); 3] = [
    ("MULTNUM", Property::MultiplierRegion),
    ("FLUXNUM", Property::FluxRegion),
    ("OPERNUM", Property::OperationRegion),
];

fn region(reader: &mut Reader, record: &Record, number: usize, array: usize) -> Result<Selection> {
    let array =
        record.choice(array, &REGION_ARRAYS)?.unwrap_or_else(|| default_regions(reader, record));
    reader.builder.arrays.region(array, record.need(number, NUMBER)?)
}

/// FLUXNUM, unless GRIDOPTS declares MULTNUM regions. MULTREGP always takes MULTNUM.
fn default_regions(reader: &mut Reader, record: &Record) -> Property {
    let mut arrays = [Property::FluxRegion, Property::MultiplierRegion];
    if reader.builder.between_regions.declared > 0 || record.keyword == "MULTREGP" {
        arrays.reverse();
    }
    if arrays.map(|array| reader.builder.arrays.has(array)) != [false, true] {
        return arrays[0];
    }
    let (keyword, [absent, taken]) = (record.keyword, arrays.map(Property::name));
    let message = format!(
        "{keyword} takes the regions of {taken}, since its default, {absent}, is not given"
    );
    reader.warn(record.place.problem(message));
    arrays[1]
}

/// The array that item `n` names, or `None` for one that is ignored or refused.
fn array(
    reader: &mut Reader,
    record: &Record,
    n: usize,
    is_read: bool,
) -> Result<Option<Property>> {
    let name = record.name(n)?.to_ascii_uppercase();
    let case = &reader.builder.case;
    match super::find(&name).map(|keyword| (keyword.name, keyword.data, keyword.treatment_in(case)))
    {
        Some((_, Data::Array(property), Treatment::Supported)) => {
            return Ok(in_family(reader, property, Some(&name)));
        }
        Some((name, _, Treatment::Ignored)) if !is_read => reader.unsupported.ignore(name),
        Some((name, _, Treatment::Ignored)) => {
            reader.refuse(record, n, &format!("{name} as a source"))
        }
        Some(("TBLKxxx" | "TNUMxxx", ..)) if !is_read => {
            reader
                .warn(record.problem(n, "is left as it is: no operator changes a tracer's arrays"));
        }
        Some((name, _, Treatment::Refused(topic))) => {
            reader.unsupported.refuse(format!("{name} ({topic})"), record.place_of(n));
        }
        _ => {
            let hint = suggestion(&name, Property::named().map(Property::name));
            return Err(record
                .place_of(n)
                .problem(format!("unknown array `{}`{hint}", shortened(&name))));
        }
    }
    Ok(None)
}

fn apply(
    reader: &mut Reader,
    record: &Record,
    target: Property,
    cells: Selection,
    action: Action,
) -> Result<()> {
    let origin = Origin::new(target.name(), record.place.clone());
    reader.builder.apply(Operation { target, cells, action, origin })
}

fn assign(value: f64) -> Action {
    Action::Assign(CellArray::Uniform(value))
}

fn scalar(reader: &mut Reader, record: &Record, action: fn(f64) -> Action) -> Result<()> {
    let cells = selection(reader, record, 3)?;
    let Some(target) = array(reader, record, 1, false)? else { return Ok(()) };
    apply(reader, record, target, cells, action(record.need(2, NUMBER)?))
}

fn copy(reader: &mut Reader, record: &Record) -> Result<()> {
    let cells = selection(reader, record, 3)?;
    let Some(target) = array(reader, record, 2, false)? else { return Ok(()) };
    let Some(source) = array(reader, record, 1, true)? else { return Ok(()) };
    apply(reader, record, target, cells, Action::Copy(source))
}

fn multiply_pore_volume(reader: &mut Reader, record: &Record) -> Result<()> {
    let regions =
        record.choice(3, &REGION_ARRAYS)?.unwrap_or_else(|| default_regions(reader, record));
    let number = record.required(1, record.integer(1)?)?;
    let factor = record.get(2, FACTOR)?.unwrap_or(1.0);
    if number > 0 {
        reader.builder.multiply_region(regions, number, factor, record.place.clone());
    } else {
        reader.warn(record.problem(1, "is not a positive region number, so its record is ignored"));
    }
    Ok(())
}

/// Of the cell's old value, its value x in the source, and the constants a and b.
type Formula = fn(f64, f64, f64, f64) -> f64;

const FORMULAS: &[(&str, Formula)] = &[
    ("MULTA", |_, x, a, b| a * x + b),
    ("POLY", |old, x, a, b| old + a * x.powf(b)),
    ("MULTIPLY", |old, x, _, _| old * x),
    ("SLOG", |_, x, a, b| 10f64.powf(a + b * x)),
    ("LOG10", |_, x, _, _| x.log10()),
    ("LOGE", |_, x, _, _| x.ln()),
    ("INV", |_, x, _, _| x.recip()),
    ("MULTX", |_, x, a, _| a * x),
    ("ADDX", |_, x, a, _| a + x),
    ("COPY", |_, x, _, _| x),
    ("MAXLIM", |_, x, a, _| x.min(a)),
    ("MINLIM", |_, x, a, _| x.max(a)),
    ("MULTP", |_, x, a, b| a * x.powf(b)),
    ("ABS", |_, x, _, _| x.abs()),
];

/// The formula's name is item `n`; the source and the two constants follow it.
fn formula(reader: &mut Reader, record: &Record, cells: Selection, n: usize) -> Result<()> {
    let formula = record.need_choice(n, FORMULAS)?;
    let Some(target) = array(reader, record, 1, false)? else { return Ok(()) };
    let Some(source) = array(reader, record, n + 1, true)? else { return Ok(()) };
    let (a, b) = (record.number(n + 2)?.unwrap_or(0.0), record.number(n + 3)?.unwrap_or(0.0));
    let action = Action::Formula(source, Box::new(move |old, x| formula(old, x, a, b)));
    apply(reader, record, target, cells, action)
}

fn operate(reader: &mut Reader, record: &Record) -> Result<()> {
    let cells = selection(reader, record, 2)?;
    formula(reader, record, cells, 8)
}

fn operate_in_region(reader: &mut Reader, record: &Record) -> Result<()> {
    let named = if record.text(7).is_some() {
        array(reader, record, 7, true)?
    } else {
        Some(Property::OperationRegion)
    };
    let Some(regions) = named else { return Ok(()) };
    let cells = reader.builder.arrays.region(regions, record.need(2, NUMBER)?)?;
    formula(reader, record, cells, 3)
}
