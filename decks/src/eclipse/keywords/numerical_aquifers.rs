//! Numerical aquifers: their cells (AQUNUM), and where they meet the reservoir (AQUCON).

use super::aquifers::aquifer_number;
use super::{Data, Family, Reader, Record, Section};
use crate::builder::{cell_index, whole_grid};
use crate::measure::*;
use crate::problem::{Problem, Result};
use permea_physics::case::{AquiferCell, NumericalAquifer, NumericalFaces};
use std::collections::{BTreeMap, HashSet};

pub(super) const NUMERICAL: Family = Family {
    sections: &[Section::Grid],
    keywords: &[("AQUNUM", Data::List(12, keep)), ("AQUCON", Data::List(13, keep))],
};

/// These records come before the tables that they refer to.
fn keep(reader: &mut Reader, record: &Record) -> Result<()> {
    if reader.notes.is_grid_file {
        return Err("a grid file cannot hold a numerical aquifer".into());
    }
    reader.notes.numerical_aquifers.push(record.clone());
    Ok(())
}

pub(super) fn finish(reader: &mut Reader) {
    let mut records = std::mem::take(&mut reader.notes.numerical_aquifers);
    records.sort_by_key(|record| record.keyword == "AQUCON");
    let (mut aquifers, mut taken) =
        (BTreeMap::<_, (NumericalAquifer, &Record)>::new(), HashSet::new());
    for record in &records {
        let outcome = aquifer_number(record).and_then(|number| {
            if record.keyword == "AQUCON" {
                let unknown = || record.problem(1, "is the number of no AQUNUM aquifer");
                let (aquifer, _) = aquifers.get_mut(&number).ok_or_else(unknown)?;
                aquifer.faces.push(faces(record, reader.dimensions()?)?);
                return Ok(());
            }
            let new = NumericalAquifer { number, cells: Vec::new(), faces: Vec::new() };
            let (aquifer, _) = aquifers.entry(number).or_insert((new, record));
            let cell = cell(reader, record)?;
            if !taken.insert(cell.position) {
                return Err(record.problem(2, "names a cell that an earlier record has taken"));
            }
            aquifer.cells.push(cell);
            Ok(())
        });
        outcome.unwrap_or_else(|problem| reader.report(problem.at(&record.place)));
    }
    for (aquifer, record) in aquifers.into_values() {
        if aquifer.faces.is_empty() {
            let message = format!("numerical aquifer {} has no AQUCON", aquifer.number);
            reader.report(Problem::absence(message).at(&record.place));
        }
        reader.builder.case.numerical_aquifers.push(aquifer);
    }
}

fn cell(reader: &mut Reader, record: &Record) -> Result<AquiferCell> {
    let (case, dimensions) = (&reader.builder.case, reader.dimensions()?);
    if !case.phases.water {
        return Err("an aquifer needs a deck with water".into());
    }
    let position = record.cell(2, dimensions)?;
    let index = cell_index(position, dimensions);
    let cell = AquiferCell {
        position,
        area: record.need(5, Measure { bounds: Bounds::Positive, ..AREA })?,
        length: record.need(6, LENGTH)?,
        // It may pass 1, which is one way to make the aquifer large.
        porosity: record.get(7, POSITIVE)?.unwrap_or(case.grid.porosity.at(index)),
        permeability: record.need(8, PERMEABILITY)?,
        depth: record.get(9, DEPTH)?,
        initial_pressure: record.positive(10, PRESSURE)?,
    };
    if cell.porosity <= 0.0 {
        let message = "AQUNUM item 7 is needed, since the grid gives the cell no porosity";
        return Err(Problem::absence(message));
    }
    let table = |n, count: usize| match record.count(n)? {
        Some(table) if table > count => {
            Err(record.problem(n, &format!("must be the number of a table, from 1 to {count}")))
        }
        table => Ok(table.map(|table| table as u32 - 1)),
    };
    let tables = [table(11, case.pvt.len())?, table(12, case.saturation.tables.len().max(1))?];
    reader.builder.set_aquifer_tables(index, tables)?;
    Ok(cell)
}

fn faces(record: &Record, dimensions: [usize; 3]) -> Result<NumericalFaces> {
    Ok(NumericalFaces {
        cells: record.cell_box(2, whole_grid(dimensions), dimensions)?,
        face: record.face(8)?,
        multiplier: record.get(9, FACTOR)?.unwrap_or(1.0),
        takes_face_area: match record.integer(10)? {
            None | Some(0) => false,
            Some(1) => true,
            Some(_) => return Err(record.problem(10, "must be 0 or 1")),
        },
        include_interior: record.yes(11)?.unwrap_or(false),
    })
}
