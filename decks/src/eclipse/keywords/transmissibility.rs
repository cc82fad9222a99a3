//! Connections that a deck gives or edits, and multipliers between regions.

use super::{Data, Family, Reader, Record, Section, changes, faults};
use crate::builder::REGION_SETS;
use crate::measure::{FACTOR, TRANSMISSIBILITY};
use crate::problem::Result;
use permea_physics::case::{
    ConnectionChange, ConnectionEdit, ConnectionScope, ExtraConnection, RegionMultiplier,
};

pub(super) const MULTIPLIERS: Family = Family {
    sections: &[Section::Grid, Section::Edit, Section::Schedule],
    keywords: &[
        ("MULTFLT", Data::List(3, faults::multiplier)),
        ("MULTREGT", Data::Custom(region_multipliers)),
    ],
};

fn cell_pair(reader: &Reader, record: &Record) -> Result<[[usize; 3]; 2]> {
    let dimensions = reader.dimensions()?;
    let cells = [record.cell(1, dimensions)?, record.cell(4, dimensions)?];
    if cells[0] == cells[1] {
        return Err(format!("{} connects a cell to itself", record.keyword).into());
    }
    Ok(cells)
}

pub(super) fn extra_connection(reader: &mut Reader, record: &Record) -> Result<()> {
    let cells = cell_pair(reader, record)?;
    if reader.builder.case.grid.neighbours_only {
        reader.warn(record.place.problem("NNC is ignored, since the deck has NONNC"));
    }
    let transmissibility = record.get(7, TRANSMISSIBILITY)?.unwrap_or(0.0);
    reader.builder.case.grid.extra_connections.push(ExtraConnection { cells, transmissibility });
    Ok(())
}

pub(super) fn edit_connection(reader: &mut Reader, record: &Record) -> Result<()> {
    let (keyword, cells) = (record.keyword, cell_pair(reader, record)?);
    let change = match keyword {
        "EDITNNC" => ConnectionChange::Multiply(record.get(7, FACTOR)?.unwrap_or(1.0)),
        _ => ConnectionChange::Replace(record.need(7, TRANSMISSIBILITY)?),
    };
    if (0..3).map(|axis| cells[0][axis].abs_diff(cells[1][axis])).sum::<usize>() == 1 {
        let message = format!("{keyword} is ignored for logical neighbours; edit TRANX or its kin");
        reader.warn(record.place.problem(message));
    } else {
        reader.builder.case.grid.connection_edits.push(ConnectionEdit { cells, change });
    }
    Ok(())
}

fn region_multipliers(reader: &mut Reader) -> Result<()> {
    reader.list(6, between_regions)?;
    if reader.section == Section::Schedule {
        changes::multiply_between_regions(reader)?;
    }
    Ok(())
}

fn between_regions(reader: &mut Reader, record: &Record) -> Result<()> {
    let region = |n| match record.integer(n)? {
        Some(number @ 0..) => {
            u32::try_from(number).map(Some).map_err(|_| record.problem(n, "is too large"))
        }
        _ => Ok(None),
    };
    let scopes = [
        ("ALL", ConnectionScope::All),
        ("NNC", ConnectionScope::NonNeighbours),
        ("NONNC", ConnectionScope::Neighbours),
        ("NOAQUNNC", ConnectionScope::AllButAquifers),
    ];
    let sets = [0, 1, 2].map(|set| (REGION_SETS[set].name(), set));
    let stated = &mut reader.builder.between_regions;
    let multiplier = RegionMultiplier {
        regions: [region(1)?, region(2)?],
        factor: record.need(3, FACTOR)?,
        axes: axes(record, 4)?,
        scope: record.choice(5, &scopes)?.unwrap_or(ConnectionScope::All),
        set: record.choice(6, &sets)?.unwrap_or(stated.last_set),
    };
    stated.last_set = multiplier.set;
    stated.records.push((multiplier, [1, 2, 6].map(|n| record.place_of(n))));
    Ok(())
}

fn axes(record: &Record, n: usize) -> Result<[bool; 3]> {
    let mut axes = [false; 3];
    for letter in record.text(n).unwrap_or("XYZ").chars() {
        let axis = ["XR", "YT", "Z"].iter().position(|of| of.contains(letter.to_ascii_uppercase()));
        axes[axis.ok_or_else(|| record.problem(n, "must be some of the letters X, Y and Z"))?] =
            true;
    }
    Ok(axes)
}
