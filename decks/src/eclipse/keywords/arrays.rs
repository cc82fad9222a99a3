//! Cell arrays, boxes, and the operators that change arrays in a box or a region.

use super::{Data, Family, Handler, Reader, Record, Section, Treatment};
use crate::builder::{Action, Operation, Origin, Property, Selection, box_sizes, whole_grid};
use crate::measure::{FACTOR, NUMBER};
use crate::problem::{Result, shortened, suggestion};
use permea_physics::case::{CellArray, CellBox};
use std::rc::Rc;

pub(super) const SECTIONS: &[Section] =
    &[Section::Grid, Section::Edit, Section::Props, Section::Regions, Section::Solution];

pub(super) const OPERATORS: Family = Family {
    sections: SECTIONS,
    keywords: &[
        ("BOX", Data::Record(6, set_box)),
        ("ENDBOX", Data::None(end_box)),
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

fn current_box(reader: &Reader) -> Result<CellBox> {
    Ok(reader.notes.current_box.unwrap_or(whole_grid(reader.dimensions()?)))
}

pub(in crate::eclipse) fn read_array(reader: &mut Reader, target: Property) -> Result<()> {
    let (name, cells) = (reader.keyword, current_box(reader)?);
    let [nx, ny, nz] = box_sizes(cells);
    let start = reader.scanner.clone();
    let (values, count) = reader.numbers(nx * ny * nz, name)?;
    reader.accept_closing_slash();
    let is_top_layers = target.is_geometry() && count > 0 && count % (nx * ny) == 0;
    if count < nx * ny * nz && !is_top_layers {
        let extent = if reader.notes.current_box.is_some() { "box" } else { "grid" };
        let needed = nx * ny * nz;
        return Err(
            format!("{name} has {count} values, but the {extent} has {needed} cells").into()
        );
    }
    let mut origin = Origin::new(name, reader.place.clone());
    if cells == whole_grid(reader.dimensions()?) && count == nx * ny * nz {
        origin.locate = Some(Rc::new(move |cell| start.clone().find_number(cell)));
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

fn region(reader: &Reader, record: &Record, number: usize, array: usize) -> Result<Selection> {
    let arrays = [
        ("MULTNUM", Property::MultiplierRegion),
        ("FLUXNUM", Property::FluxRegion),
        ("OPERNUM", Property::OperationRegion),
    ];
    let given = arrays[..2].iter().map(|one| one.1).find(|&one| reader.builder.arrays.has(one));
    let array = record.choice(array, &arrays)?.or(given).unwrap_or(Property::MultiplierRegion);
    region_of(reader, array, record.need(number, NUMBER)?)
}

fn region_of(reader: &Reader, array: Property, number: f64) -> Result<Selection> {
    if !reader.builder.arrays.has(array) {
        return Err(format!("{} must be given before its regions are used", array.name()).into());
    }
    Ok(Selection::Region(array, number))
}

/// The array that item `n` names, or `None` for one that is ignored or refused.
fn array(
    reader: &mut Reader,
    record: &Record,
    n: usize,
    is_read: bool,
) -> Result<Option<Property>> {
    let name = record.name(n)?.to_ascii_uppercase();
    match super::find(&name).map(|keyword| (keyword.name, keyword.data, keyword.treatment)) {
        Some((_, Data::Array(property), _)) => return Ok(Some(property)),
        Some((name, _, Treatment::Ignored)) if !is_read => reader.unsupported.ignore(name),
        Some((name, _, Treatment::Ignored)) => {
            reader.refuse(record, n, &format!("{name} as a source"))
        }
        Some((name, _, Treatment::Refused(topic))) => {
            reader.unsupported.refuse(format!("{name} ({topic})"), record.place_of(n));
        }
        _ => {
            let hint = suggestion(&name, Property::ALL.iter().map(|property| property.name()));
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
    let cells = region(reader, record, 1, 3)?;
    let action = Action::Multiply(record.get(2, FACTOR)?.unwrap_or(1.0));
    apply(reader, record, Property::PoreVolume, cells, action)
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
    let cells = region_of(reader, regions, record.need(2, NUMBER)?)?;
    formula(reader, record, cells, 3)
}
