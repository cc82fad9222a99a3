//! Fetkovich, Carter-Tracy and constant-flux aquifers, and their connections to the grid.

use super::{Count, Data, Family, Reader, Record, Section};
use crate::builder::aquifers::{circle_fraction, influence_table};
use crate::builder::{entry, whole_grid};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::*;
use crate::problem::{Problem, Result};
use permea_physics::case::{Aquifer, AquiferFaces, AquiferModel, BoundaryEvent, Event};
use permea_physics::units::Quantity;
use std::collections::BTreeMap;

pub(super) const AQUIFERS: Family = Family {
    sections: &[Section::Grid, Section::Props, Section::Solution],
    keywords: &[
        ("AQUFETP", Data::List(9, keep)),
        ("AQUFET", Data::List(14, keep)),
        ("AQUCT", Data::List(13, keep)),
        ("AQUANCON", Data::List(11, keep)),
        ("AQUTAB", Data::Regions(Count::Influence, ITEMS_IN_RECORD, influence)),
    ],
};

pub(super) const FLUX: Family = Family {
    sections: &[Section::Solution, Section::Schedule],
    keywords: &[("AQUFLUX", Data::List(5, flux))],
};

/// What the keywords of aquifers leave for later ones.
#[derive(Default)]
pub(super) struct AquiferNotes {
    influence_tables: Vec<Vec<[f64; 2]>>,
    records: Vec<Record>,
    /// By number, the AQUANCON records that no aquifer has taken yet.
    connections: BTreeMap<usize, Vec<Record>>,
    /// Each number's place among the case's aquifers, unless it was left out.
    known: BTreeMap<usize, Option<usize>>,
}

/// These records may come in any order, and before the tables that they refer to.
fn keep(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.notes.aquifers.records.push(record.clone());
    Ok(())
}

fn influence(reader: &mut Reader, index: usize, record: &Record) -> Result<()> {
    *entry(&mut reader.notes.aquifers.influence_tables, index) =
        influence_table(&record.table(index + 1)?)?;
    Ok(())
}

pub(super) fn aquifer_number(record: &Record) -> Result<usize> {
    record.count(1)?.ok_or_else(|| record.problem(1, "must be the aquifer's number, from 1 up"))
}

/// Makes the aquifers, once the grid and the fluids are known.
pub(super) fn finish(reader: &mut Reader) {
    let mut records = std::mem::take(&mut reader.notes.aquifers.records);
    // AQUFET has no numbers, and takes those that the others leave.
    records.sort_by_key(|record| (record.keyword != "AQUANCON", record.keyword == "AQUFET"));
    for record in &records {
        let outcome = match record.keyword {
            "AQUANCON" => aquifer_number(record).map(|number| {
                reader.notes.aquifers.connections.entry(number).or_default().push(record.clone());
            }),
            "AQUFLUX" => set_flux(reader, record),
            "AQUFET" => add_with_faces(reader, record),
            _ => add_analytic(reader, record),
        };
        outcome.unwrap_or_else(|problem| reader.report(problem.at(&record.place)));
    }
}

/// Only at the end of the deck, since the schedule may bring an aquifer of constant flux.
pub(super) fn report_unused_connections(reader: &mut Reader) {
    for record in std::mem::take(&mut reader.notes.aquifers.connections).values().flatten() {
        reader.report(record.problem(1, "is the number of no AQUFETP, AQUCT or AQUFLUX aquifer"));
    }
}

/// The faces of a new number.
fn take_faces(reader: &mut Reader, record: &Record, number: usize) -> Result<Vec<AquiferFaces>> {
    if reader.notes.aquifers.known.insert(number, None).is_some() {
        return Err(record.problem(1, "is the number of an earlier aquifer"));
    }
    let connections = reader.notes.aquifers.connections.remove(&number).unwrap_or_default();
    let dimensions = reader.dimensions()?;
    connections.iter().map(|record| faces(record, dimensions)).collect()
}

fn add(reader: &mut Reader, record: &Record, number: usize, aquifer: Aquifer) -> Result<()> {
    if aquifer.faces.is_empty() {
        reader.warn(record.place.problem("an aquifer with no AQUANCON is left out"));
        return Ok(());
    }
    reader.builder.add_aquifer(aquifer)?;
    let numbers = &mut reader.builder.case.aquifer_numbers;
    reader.notes.aquifers.known.insert(number, Some(numbers.len()));
    numbers.push(number);
    Ok(())
}

/// `items` are those of the datum, the compressibility and the PVT table. The pressure follows the datum.
fn analytic(
    record: &Record,
    items: [usize; 3],
    model: AquiferModel,
    faces: Vec<AquiferFaces>,
) -> Result<Aquifer> {
    Ok(Aquifer {
        datum_depth: record.need(items[0], DEPTH)?,
        initial_pressure: record.positive(items[0] + 1, PRESSURE)?,
        compressibility: record.need(items[1], COMPRESSIBILITY)?,
        pvt_region: u32::try_from(record.count(items[2])?.unwrap_or(1) - 1).unwrap_or(u32::MAX),
        model,
        faces,
    })
}

fn add_analytic(reader: &mut Reader, record: &Record) -> Result<()> {
    let number = aquifer_number(record)?;
    let faces = take_faces(reader, record, number)?;
    let aquifer = match record.keyword {
        "AQUFETP" => analytic(record, [2, 5, 7], fetkovich(record, 4)?, faces)?,
        _ => analytic(record, [2, 6, 10], carter_tracy(reader, record)?, faces)?,
    };
    add(reader, record, number, aquifer)
}

/// AQUFET gives a Fetkovich aquifer and one box of faces in one record.
fn add_with_faces(reader: &mut Reader, record: &Record) -> Result<()> {
    let dimensions = reader.dimensions()?;
    let faces = AquiferFaces {
        cells: record.cell_box(7, whole_grid(dimensions), dimensions)?,
        face: record.face(13)?,
        influx_coefficient: None,
        influx_multiplier: 1.0,
        include_interior: false,
    };
    let aquifer = analytic(record, [1, 4, 6], fetkovich(record, 3)?, vec![faces])?;
    let AquiferNotes { known, connections, .. } = &reader.notes.aquifers;
    let last = known.keys().next_back().max(connections.keys().next_back());
    add(reader, record, last.map_or(1, |last| last + 1), aquifer)
}

fn flux(reader: &mut Reader, record: &Record) -> Result<()> {
    if reader.section == Section::Schedule {
        set_flux(reader, record)
    } else {
        keep(reader, record)
    }
}

/// A number that is new makes the aquifer, which has given nothing until now.
fn set_flux(reader: &mut Reader, record: &Record) -> Result<()> {
    let number = aquifer_number(record)?;
    if !reader.notes.aquifers.known.contains_key(&number) {
        let mut faces = take_faces(reader, record, number)?;
        faces.iter_mut().for_each(|faces| faces.influx_coefficient = None);
        let aquifer = Aquifer {
            datum_depth: 0.0,
            initial_pressure: None,
            compressibility: 0.0,
            pvt_region: 0,
            model: AquiferModel::ConstantFlux,
            faces,
        };
        add(reader, record, number, aquifer)?;
    }
    let [rate, area] = [Quantity::LiquidRate, Quantity::Area].map(|it| record.units.unit(it).0);
    let flux = record.need(2, NUMBER)? * rate / area;
    let Some(aquifer) = reader.notes.aquifers.known[&number] else { return Ok(()) };
    if reader.builder.case.aquifers[aquifer].model != AquiferModel::ConstantFlux {
        return Err(record.problem(1, "is the number of an aquifer of another kind"));
    }
    reader.schedule.add(Event::Boundary(BoundaryEvent::AquiferFlux { aquifer, flux }))
}

/// Its volume is item `n`, and its productivity the next but one.
fn fetkovich(record: &Record, n: usize) -> Result<AquiferModel> {
    Ok(AquiferModel::Fetkovich {
        water_volume: record.need(n, LIQUID_VOLUME)?,
        productivity: record.need(n + 2, PRODUCTIVITY)?,
    })
}

fn carter_tracy(reader: &Reader, record: &Record) -> Result<AquiferModel> {
    let influence = match record.count(11)? {
        None | Some(1) => None,
        Some(number) => {
            let table = reader
                .notes
                .aquifers
                .influence_tables
                .get(number - 2)
                .filter(|table| !table.is_empty());
            let absent = || Problem::absence(format!("the deck has no AQUTAB table {number}"));
            Some(table.ok_or_else(absent)?.clone())
        }
    };
    Ok(AquiferModel::CarterTracy {
        permeability: record.need(4, PERMEABILITY)?,
        porosity: record.get(5, FRACTION)?.unwrap_or(1.0),
        inner_radius: record.need(7, LENGTH)?,
        thickness: record.need(8, LENGTH)?,
        circle_fraction: record.number(9)?.map_or(Ok(1.0), circle_fraction)?,
        influence,
    })
}

fn faces(record: &Record, dimensions: [usize; 3]) -> Result<AquiferFaces> {
    let cells = record.cell_box(2, whole_grid(dimensions), dimensions);
    Ok(AquiferFaces {
        cells: cells.map_err(|problem| problem.at(&record.place))?,
        face: record.face(8)?,
        influx_coefficient: record.get(9, AREA)?,
        influx_multiplier: record.get(10, FACTOR)?.unwrap_or(1.0),
        include_interior: record.yes(11)?.unwrap_or(false),
    })
}
