//! Fetkovich and Carter-Tracy aquifers, and their connections to the grid.

use super::{Count, Data, Family, Reader, Record, Section};
use crate::builder::aquifers::{circle_fraction, influence_table};
use crate::builder::{entry, whole_grid};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::*;
use crate::problem::{Problem, Result};
use permea_physics::case::{Aquifer, AquiferFaces, AquiferModel};
use std::collections::{HashMap, HashSet};

pub(super) const AQUIFERS: Family = Family {
    sections: &[Section::Grid, Section::Props, Section::Solution],
    keywords: &[
        ("AQUFETP", Data::List(9, keep)),
        ("AQUCT", Data::List(13, keep)),
        ("AQUANCON", Data::List(11, keep)),
        ("AQUTAB", Data::Regions(Count::Influence, ITEMS_IN_RECORD, influence)),
    ],
};

/// These records may come in any order, and before the tables that they refer to.
fn keep(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.notes.aquifer_records.push(record.clone());
    Ok(())
}

fn influence(reader: &mut Reader, index: usize, record: &Record) -> Result<()> {
    *entry(&mut reader.notes.influence_tables, index) = influence_table(&record.table(index + 1)?)?;
    Ok(())
}

pub(super) fn finish(reader: &mut Reader) {
    let records = std::mem::take(&mut reader.notes.aquifer_records);
    let (connections, aquifers): (Vec<&Record>, Vec<&Record>) =
        records.iter().partition(|record| record.keyword == "AQUANCON");
    let number = |record: &Record| record.integer(1).ok().flatten();
    let mut faces: HashMap<_, Vec<&Record>> = HashMap::new();
    for &record in &connections {
        faces.entry(number(record)).or_default().push(record);
    }
    let mut known = HashSet::new();
    for record in aquifers {
        let outcome = if known.insert(number(record)) {
            add(reader, record, faces.remove(&number(record)).unwrap_or_default())
        } else {
            Err(record.problem(1, "is the number of an earlier aquifer"))
        };
        outcome.unwrap_or_else(|problem| reader.report(problem.at(&record.place)));
    }
    for record in connections.iter().filter(|record| !known.contains(&number(record))) {
        reader.report(record.problem(1, "is the number of no AQUFETP or AQUCT aquifer"));
    }
}

fn add(reader: &mut Reader, record: &Record, connections: Vec<&Record>) -> Result<()> {
    record.required(1, record.integer(1)?)?;
    let (model, compressibility_item, table_item) = match record.keyword {
        "AQUFETP" => (fetkovich(record)?, 5, 7),
        _ => (carter_tracy(reader, record)?, 6, 10),
    };
    let dimensions = reader.dimensions()?;
    let aquifer = Aquifer {
        datum_depth: record.need(2, DEPTH)?,
        initial_pressure: record.positive(3, PRESSURE)?,
        compressibility: record.need(compressibility_item, COMPRESSIBILITY)?,
        pvt_region: u32::try_from(record.count(table_item)?.unwrap_or(1) - 1).unwrap_or(u32::MAX),
        model,
        faces: connections.iter().map(|record| faces(record, dimensions)).collect::<Result<_>>()?,
    };
    if aquifer.faces.is_empty() {
        reader.warn(record.place.problem("an aquifer with no AQUANCON is left out"));
        return Ok(());
    }
    reader.builder.add_aquifer(aquifer)
}

fn fetkovich(record: &Record) -> Result<AquiferModel> {
    Ok(AquiferModel::Fetkovich {
        water_volume: record.need(4, LIQUID_VOLUME)?,
        productivity: record.need(6, PRODUCTIVITY)?,
    })
}

fn carter_tracy(reader: &Reader, record: &Record) -> Result<AquiferModel> {
    let influence = match record.count(11)? {
        None | Some(1) => None,
        Some(number) => {
            let table =
                reader.notes.influence_tables.get(number - 2).filter(|table| !table.is_empty());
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
