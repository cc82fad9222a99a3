//! Passive tracers: their names, their initial concentrations, and what the wells inject.

use super::{Data, Family, Reader, Record, Section, arrays, wells};
use crate::builder::initial::against_depth;
use crate::builder::{Origin, box_sizes, expanded, whole_grid};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::FACTOR;
use crate::problem::Result;
use permea_physics::case::{CellArray, Event, InitialConcentration, Phase};

pub(super) const SIZES: Family = Family {
    sections: &[Section::Runspec],
    keywords: &[("TRACERS", Data::Record(12, |_, _| Ok(())))],
};

pub(super) const TRACERS: Family = Family {
    sections: &[Section::Props, Section::Regions, Section::Solution],
    keywords: &[
        ("TRACER", Data::List(6, declare)),
        ("TBLKxxx", Data::Custom(by_cell)),
        ("TVDPxxx", Data::Custom(by_depth)),
    ],
};

pub(super) const INJECTION: Family =
    Family { sections: &[Section::Schedule], keywords: &[("WTRACER", Data::List(5, inject))] };

fn declare(reader: &mut Reader, record: &Record) -> Result<()> {
    let phases = [("WATER", Phase::Water), ("OIL", Phase::Oil), ("GAS", Phase::Gas)];
    let component = record.need_choice(2, &phases)?;
    reader.builder.add_tracer(record.name(1)?, component, record.text(3)).map(drop)
}

/// The keyword as the deck has it: four letters, F or S for the part, and the tracer's name.
fn spelling(reader: &Reader) -> String {
    reader.place.source.text[reader.place.range.clone()].to_ascii_uppercase()
}

/// The tracer and the part that the keyword names. `None` for a part that the fluids lack.
fn target(reader: &mut Reader) -> Result<Option<(usize, usize)>> {
    let word = spelling(reader);
    let (part, name) = match word[4..].split_at_checked(1) {
        Some(("F", name)) => (0, name),
        Some(("S", name)) => (1, name),
        _ => return Err(format!("{} needs F or S, and then a tracer's name", &word[..4]).into()),
    };
    let tracer = reader.builder.tracer(name)?;
    if part == 1 && !reader.builder.dissolves(tracer) {
        let cause = "only gas with DISGAS and oil with VAPOIL are ever dissolved";
        reader.warn(reader.place.problem(format!("{word} is not used: {cause}")));
        return Ok(None);
    }
    Ok(Some((tracer, part)))
}

fn by_cell(reader: &mut Reader) -> Result<()> {
    let (word, cells, dimensions) =
        (spelling(reader), arrays::current_box(reader)?, reader.dimensions()?);
    let needed = box_sizes(cells).iter().product();
    let (mut values, count) = reader.numbers(needed, &word)?;
    reader.accept_closing_slash();
    if count < needed {
        return Err(format!("{word} has {count} values, but needs {needed}").into());
    }
    let Some((tracer, part)) = target(reader)? else { return Ok(()) };
    if cells != whole_grid(dimensions) {
        let mut all = match &reader.builder.case.tracers[tracer].initial[part] {
            InitialConcentration::ByCell(earlier) => earlier.clone(),
            _ => CellArray::Uniform(0.0),
        };
        let places = expanded(&mut all, reader.builder.arrays.count())?;
        cells.cells(dimensions).enumerate().for_each(|(n, cell)| places[cell] = values.at(n));
        values = all;
    }
    let initial = reader.builder.concentrations(values, Origin::new(word, reader.place.clone()))?;
    reader.builder.case.tracers[tracer].initial[part] = initial;
    Ok(())
}

fn by_depth(reader: &mut Reader) -> Result<()> {
    let mut table = reader.record(ITEMS_IN_RECORD)?.table(0)?;
    table.name = spelling(reader);
    reader.accept_closing_slash();
    if !reader.is_past_numbers() {
        let message = format!("{} has several tables, and every cell takes the first", table.name);
        reader.warn(reader.place.problem(message));
        reader.skip_data()?;
    }
    let points = against_depth(&table, "concentration", FACTOR)?;
    if let Some((tracer, part)) = target(reader)? {
        reader.builder.case.tracers[tracer].initial[part] = InitialConcentration::ByDepth(points);
    }
    Ok(())
}

fn inject(reader: &mut Reader, record: &Record) -> Result<()> {
    let tracer = reader.builder.tracer(record.name(2)?);
    let tracer = tracer.map_err(|problem| problem.at(&record.place_of(2)))?;
    let concentration = record.get(3, FACTOR)?.unwrap_or(0.0);
    for well in wells::picked(reader, record, 1)? {
        reader.schedule.add(Event::InjectTracer { well, tracer, concentration })?;
    }
    Ok(())
}
