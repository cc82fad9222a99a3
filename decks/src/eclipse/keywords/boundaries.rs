//! Conditions on outer faces (BCCON with BCPROP, or the older BC), and sources (SOURCE).

use super::{Data, Family, Reader, Record, Section};
use crate::builder::whole_grid;
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{BoundaryEvent, BoundaryFaces, Event, Outside, Phase};
use permea_physics::units::Quantity;

pub(super) const FACES: Family = Family {
    sections: &[Section::Grid, Section::Solution],
    keywords: &[
        ("BCCON", Data::List(8, numbered_faces)),
        ("BC", Data::List(12, faces_with_condition)),
    ],
};

pub(super) const CONDITIONS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[("BCPROP", Data::List(19, numbered_condition)), ("SOURCE", Data::List(7, source))],
};

fn number(record: &Record) -> Result<usize> {
    record.count(1)?.ok_or_else(|| record.problem(1, "must be the boundary's number, from 1 up"))
}

/// Adds the box from item `n` on, with the face of item 8. A new region is numbered by its first box.
fn add_faces(
    reader: &mut Reader,
    record: &Record,
    n: usize,
    region: Option<usize>,
) -> Result<usize> {
    if reader.notes.is_grid_file {
        return Err("a grid file cannot hold boundary conditions; use `[[boundaries]]`".into());
    }
    let dimensions = reader.dimensions()?;
    let (cells, face) = (record.cell_box(n, whole_grid(dimensions), dimensions)?, record.face(8)?);
    let all = &mut reader.builder.case.boundary_faces;
    let region = region.unwrap_or(all.len());
    all.push(BoundaryFaces { region, cells, face });
    Ok(region)
}

fn numbered_faces(reader: &mut Reader, record: &Record) -> Result<()> {
    let number = number(record)?;
    let region = add_faces(reader, record, 2, reader.notes.boundary_regions.get(&number).copied())?;
    reader.notes.boundary_regions.insert(number, region);
    Ok(())
}

fn faces_with_condition(reader: &mut Reader, record: &Record) -> Result<()> {
    let region = add_faces(reader, record, 1, None)?;
    condition(reader, record, region, [7, 9])
}

fn numbered_condition(reader: &mut Reader, record: &Record) -> Result<()> {
    let region = reader.notes.boundary_regions.get(&number(record)?).copied();
    let region = region.ok_or_else(|| record.problem(1, "is the number of no BCCON record"))?;
    condition(reader, record, region, [2, 3])
}

/// The kind is item `kind`. The component is item `n`, and the rate and the pressure follow it.
fn condition(
    reader: &mut Reader,
    record: &Record,
    region: usize,
    [kind, n]: [usize; 2],
) -> Result<()> {
    let kinds = ["RATE", "FREE", "DIRICHLET", "NONE", "THERMAL"].map(|name| (name, name));
    let open = |to| BoundaryEvent::Open { region, to };
    let (rate, pressure) = (mass_rate(record, n + 1)?, record.get(n + 2, PRESSURE)?);
    let event = match record.need_choice(kind, &kinds)? {
        "RATE" => {
            let Some(component) = component(reader, record, n)? else { return Ok(()) };
            // The deck's flux is positive out of the reservoir.
            let flux = -rate / record.units.unit(Quantity::Area).0;
            BoundaryEvent::MassFlux { region, component, flux }
        }
        "DIRICHLET" => {
            let Some(phase) = component(reader, record, n)? else { return Ok(()) };
            if pressure == Some(0.0) {
                return Err(record.problem(n + 2, "must be positive"));
            }
            open(Some(Outside::Pure { phase, pressure }))
        }
        "FREE" => open(Some(Outside::Initial)),
        // THERMAL lets only heat through.
        _ => open(None),
    };
    reader.schedule.add(Event::Boundary(event))
}

fn source(reader: &mut Reader, record: &Record) -> Result<()> {
    let cell = record.cell(1, reader.dimensions()?)?;
    let Some(component) = component(reader, record, 4)? else { return Ok(()) };
    let rate = mass_rate(record, 5)?;
    reader.schedule.add(Event::Boundary(BoundaryEvent::Source { cell, component, rate }))
}

/// `None` if it is refused.
fn component(reader: &mut Reader, record: &Record, n: usize) -> Result<Option<Phase>> {
    let phases = [("WATER", Phase::Water), ("OIL", Phase::Oil), ("GAS", Phase::Gas)];
    let others = ["SOLVENT", "POLYMER", "MICR", "OXYG", "UREA"];
    if record.text(n).is_some_and(|text| others.contains(&&*text.to_ascii_uppercase())) {
        reader.refuse(record, n, "a component other than water, oil and gas");
        return Ok(None);
    }
    match record.need_choice(n, &phases)? {
        phase if reader.builder.case.phases.has(phase) => Ok(Some(phase)),
        phase => Err(record.problem(n, &format!("names {}, but the deck has none", phase.name()))),
    }
}

/// The deck's unit of mass is that of its densities.
fn mass_rate(record: &Record, n: usize) -> Result<f64> {
    let [density, length, time] =
        [Quantity::Density, Quantity::Length, Quantity::Time].map(|it| record.units.unit(it).0);
    Ok(record.get(n, NUMBER)?.unwrap_or(0.0) * density * length.powi(3) / time)
}
