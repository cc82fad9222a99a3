//! The connections of wells: making, opening, scaling and ordering them.

use super::wells::{change, picked, status};
use super::{Data, Family, Reader, Record, Section};
use crate::builder::{cell_box, cell_index};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{
    ConnectionFilter, ConnectionOrder, WellConnection, WellEvent, WellStatus,
};

pub(super) const CONNECTIONS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("COMPDAT", Data::List(14, connect)),
        ("COMPORD", Data::List(2, order)),
        ("COMPLUMP", Data::List(6, lump)),
        ("WELOPEN", Data::List(7, open)),
        ("WPIMULT", Data::List(7, multiply)),
    ],
};

fn connect(reader: &mut Reader, record: &Record) -> Result<()> {
    let dimensions = reader.dimensions()?;
    let (i, j) = (record.index(2, 0, dimensions)?, record.index(3, 1, dimensions)?);
    let top = record.need_index(4, 2, dimensions)?;
    let bottom = record.index(5, 2, dimensions)?.unwrap_or(top);
    cell_box([0, 0, top], [0, 0, bottom])?;
    let default = WellConnection::new([0; 3]);
    let pattern = WellConnection {
        open: status(reader, record, 6)? == WellStatus::Open,
        factor: record.positive(8, TRANSMISSIBILITY)?,
        diameter: record.positive(9, LENGTH)?.unwrap_or(default.diameter),
        permeability_thickness: record.positive(10, PERMEABILITY_THICKNESS)?,
        skin: record.get(11, NUMBER)?.unwrap_or(default.skin),
        axis: record.choice(13, &[("X", 0), ("Y", 1), ("Z", 2)])?.unwrap_or(default.axis),
        equivalent_radius: record.positive(14, LENGTH)?,
        ..default
    };
    let mut cells = Vec::new();
    for well in picked(reader, record, 1)? {
        let before = reader.schedule.well(well);
        if before.connection_count() == 0 && before.stated().status == WellStatus::Open {
            let message = format!(
                "well {} was opened before it had a connection, and flows from now on; \
                 OPM Flow keeps it shut until it is opened again",
                reader.schedule.well_names.name(well)
            );
            reader.warn(record.place.problem(message));
        }
        let [head_i, head_j] = reader.schedule.well(well).stated().head;
        for k in top..=bottom {
            let cell = [i.unwrap_or(head_i), j.unwrap_or(head_j), k];
            cells.push(cell_index(cell, dimensions));
            let grid = &reader.builder.case.grid;
            reader.schedule.connect(well, WellConnection { cell, ..pattern }, grid)?;
        }
    }
    let regions = &reader.builder.case.regions.saturation;
    if let Some(table) = record.positive(7, NUMBER)?
        && cells.iter().any(|&cell| f64::from(regions.at(cell) + 1) != table)
    {
        reader.refuse(record, 7, "a saturation table other than the cell's");
    }
    Ok(())
}

fn order(reader: &mut Reader, record: &Record) -> Result<()> {
    use ConnectionOrder::*;
    let order = record.choice(2, &[("TRACK", Track), ("DEPTH", Depth), ("INPUT", Input)])?;
    change(reader, record, &[WellEvent::Order(order.unwrap_or_default())])
}

/// From the items that hold the least, and those that hold the greatest, I, J, K and completion.
fn filter(record: &Record, first: [usize; 4], last: [usize; 4]) -> Result<ConnectionFilter> {
    let bound = |n| record.integer(n).map(|n| n.unwrap_or(0).clamp(0, u32::MAX.into()) as u32);
    let mut filter = ConnectionFilter::default();
    for n in 0..4 {
        (filter.first[n], filter.last[n]) = (bound(first[n])?, bound(last[n])?);
    }
    Ok(filter)
}

/// As WELOPEN and WPIMULT give it; `None` if they mean the well as a whole.
fn filter_after_value(record: &Record) -> Result<Option<ConnectionFilter>> {
    let filter = filter(record, [3, 4, 5, 6], [3, 4, 5, 7])?;
    let is_given = |n| record.integer(n).is_ok_and(|bound| bound.is_some_and(|bound| bound >= 0));
    Ok((3..=7).any(is_given).then_some(filter))
}

/// From I, J, K1 and K2 in items 2 to 5.
pub(super) fn in_layers(record: &Record) -> Result<ConnectionFilter> {
    // No record has this item, so every completion fits.
    const NONE: usize = usize::MAX;
    filter(record, [2, 3, 4, NONE], [2, 3, 5, NONE])
}

fn lump(reader: &mut Reader, record: &Record) -> Result<()> {
    let filter = in_layers(record)?;
    change(reader, record, &[WellEvent::Lump(filter, record.required(6, record.count(6)?)?)])
}

fn open(reader: &mut Reader, record: &Record) -> Result<()> {
    let status = status(reader, record, 2)?;
    let Some(filter) = filter_after_value(record)? else {
        return change(reader, record, &[WellEvent::Status(status)]);
    };
    let wells = picked(reader, record, 1)?;
    if !wells.into_iter().any(|well| reader.schedule.well(well).has_connection(filter)) {
        reader.warn(record.place.problem("WELOPEN picks no connection"));
    }
    let open = status == WellStatus::Open;
    change(reader, record, &[WellEvent::SetConnections { filter, open }])
}

fn multiply(reader: &mut Reader, record: &Record) -> Result<()> {
    let factor = record.get(2, FACTOR)?.unwrap_or(1.0);
    let event = match filter_after_value(record)? {
        Some(filter) => WellEvent::MultiplyFactors(filter, factor),
        None => WellEvent::MultiplyAllFactors(factor),
    };
    change(reader, record, &[event])
}
