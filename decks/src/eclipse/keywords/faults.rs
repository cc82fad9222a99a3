//! Faults, their multipliers and their threshold pressures.

use super::{Data, Family, Reader, Record, Section, changes};
use crate::builder::whole_grid;
use crate::measure::{FACTOR, PRESSURE};
use crate::problem::{Result, shortened, suggestion};
use crate::schedule::matches_pattern;
use permea_physics::case::Fault;

pub(super) const THRESHOLDS: Family = Family {
    sections: &[Section::Grid, Section::Edit, Section::Solution],
    keywords: &[("THPRESFT", Data::List(2, threshold_pressure))],
};

/// The eight characters of a name that count.
fn key(name: &str) -> &str {
    name.char_indices().nth(8).map_or(name, |(end, _)| &name[..end])
}

pub(super) fn fault(reader: &mut Reader, record: &Record) -> Result<()> {
    let dimensions = reader.dimensions()?;
    let (name, face) = (record.name(1)?, record.face(8)?);
    let cells = record.cell_box(2, whole_grid(dimensions), dimensions)?;
    let faults = &mut reader.builder.case.grid.faults;
    let index = *reader.notes.faults.entry(key(name).into()).or_insert(faults.len());
    if index == faults.len() {
        let name = name.into();
        faults.push(Fault { name, faces: Vec::new(), multiplier: 1.0, threshold_pressure: None });
    }
    faults[index].faces.push((cells, face));
    if faults[index].name != name {
        let [name, first] = [name, &faults[index].name].map(shortened);
        let message = format!("`{name}` and `{first}` are one fault: only eight characters count");
        reader.warn(record.place_of(1).problem(message));
    }
    Ok(())
}

pub(super) fn multiplier(reader: &mut Reader, record: &Record) -> Result<()> {
    let factor = record.get(2, FACTOR)?.unwrap_or(1.0);
    let faults = named(reader, record)?;
    if reader.section == Section::Schedule {
        return changes::multiply_faults(reader, &faults, factor);
    }
    for fault in faults {
        reader.builder.multiply_fault(fault, factor, record.place.clone());
    }
    Ok(())
}

fn threshold_pressure(reader: &mut Reader, record: &Record) -> Result<()> {
    let pressure = record.get(2, PRESSURE)?.unwrap_or(0.0);
    for fault in named(reader, record)? {
        reader.builder.case.grid.faults[fault].threshold_pressure = Some(pressure);
    }
    Ok(())
}

/// The faults that fit the name or the pattern in item 1.
fn named(reader: &Reader, record: &Record) -> Result<Vec<usize>> {
    let written = record.pattern(1)?;
    let (pattern, known) = (key(written), &reader.notes.faults);
    let faults = &reader.builder.case.grid.faults;
    let matching: Vec<usize> = match pattern.split_once(['*', '?']) {
        None => known.get(pattern).copied().into_iter().collect(),
        Some((start, _)) => {
            let begun = known.range(start.to_owned()..).take_while(|one| one.0.starts_with(start));
            let fits = |(key, &index): (&String, &usize)| {
                let names = [key, &faults[index].name];
                names.iter().any(|name| matches_pattern(written, name)).then_some(index)
            };
            begun.filter_map(fits).collect()
        }
    };
    if matching.is_empty() {
        let hint = suggestion(written, faults.iter().map(|fault| &*fault.name));
        let message = format!("no fault is named `{}`{hint}", shortened(written));
        return Err(record.place_of(1).problem(message));
    }
    Ok(matching)
}
