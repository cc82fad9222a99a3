//! The connections of wells: making, opening, scaling and ordering them.

use super::wells::{change, picked, status};
use super::{Data, Family, Reader, Record, Section};
use crate::builder::{cell_box, cell_index};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{
    ConnectionFilter, ConnectionOrder, WellConnection, WellEvent, WellStatus,
};
use permea_physics::units::Quantity;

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
    let pattern = WellConnection {
        axis: record.choice(13, &[("X", 0), ("Y", 1), ("Z", 2)])?.unwrap_or(2),
        equivalent_radius: record.positive(14, LENGTH)?,
        ..perforation(reader, record, 6)?
    };
    for well in picked(reader, record, 1)? {
        if reader.notes.headless_wells.contains(&well) && i.and(j).is_none() {
            let cause = format!(
                "must be given, since well {} has no head",
                reader.schedule.well_names.name(well)
            );
            return Err(record.problem(if i.is_none() { 2 } else { 3 }, &cause));
        }
        let [head_i, head_j] = reader.schedule.well(well).stated().head;
        for k in top..=bottom {
            let cell = [i.unwrap_or(head_i), j.unwrap_or(head_j), k];
            add(reader, (record, 7), well, WellConnection { cell, ..pattern })?;
        }
    }
    Ok(())
}

/// From item `n` on: the status, a table, the factor, the diameter, Kh, the skin and the D-factor.
pub(super) fn perforation(
    reader: &mut Reader,
    record: &Record,
    n: usize,
) -> Result<WellConnection> {
    let default = WellConnection::new([0; 3]);
    Ok(WellConnection {
        open: status(reader, record, n)? == WellStatus::Open,
        factor: record.positive(n + 2, TRANSMISSIBILITY)?,
        diameter: record.positive(n + 3, LENGTH)?.unwrap_or(default.diameter),
        permeability_thickness: record.positive(n + 4, PERMEABILITY_THICKNESS)?,
        skin: record.get(n + 5, NUMBER)?.unwrap_or(default.skin),
        d_factor: d_factor(record, n + 6, NUMBER)?,
        ..default
    })
}

/// `table` is the record's item for a saturation table.
pub(super) fn add(
    reader: &mut Reader,
    (record, table): (&Record, usize),
    well: usize,
    connection: WellConnection,
) -> Result<()> {
    let before = reader.schedule.well(well);
    if before.connection_count() == 0 && before.stated().status == WellStatus::Open {
        let message = format!(
            "well {} was opened before it had a connection, and flows from now on; \
             OPM Flow keeps it shut until it is opened again",
            reader.schedule.well_names.name(well)
        );
        reader.warn(record.place.problem(message));
    }
    if reader.notes.headless_wells.remove(&well) {
        let [i, j, _] = connection.cell;
        reader.schedule.change_well(well, WellEvent::Head([i, j]))?;
    }
    let case = &reader.builder.case;
    reader.schedule.connect(well, connection, &case.grid)?;
    let own = case.regions.saturation.at(cell_index(connection.cell, case.grid.dimensions)) + 1;
    if record.positive(table, NUMBER)?.is_some_and(|number| number != f64::from(own)) {
        reader.refuse(record, table, "a saturation table other than the cell's");
    }
    Ok(())
}

/// In the deck it is for each unit of the gas rate.
pub(super) fn d_factor(record: &Record, n: usize, measure: Measure) -> Result<f64> {
    Ok(record.get(n, measure)?.unwrap_or(0.0) / record.units.to_si(Quantity::GasRate, 1.0))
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
