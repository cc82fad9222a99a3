//! How readily fluid enters a well: its productivity index, its skin, and the inertia of gas.

use super::connections::{d_factor, in_layers};
use super::wells::{change, picked};
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{NonDarcy, WellConnection, WellEvent};
use permea_physics::grid::connection_factor;
use permea_physics::units::Quantity::*;

pub(super) const INFLOW: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("WELPI", Data::List(2, productivity_index)),
        ("CSKIN", Data::List(6, skin)),
        ("WDFAC", Data::List(2, well_d_factor)),
        ("WDFACCOR", Data::List(4, correlation)),
    ],
};

/// Its unit is that of the phase which the well prefers when it takes effect.
fn productivity_index(reader: &mut Reader, record: &Record) -> Result<()> {
    let index = record.need(2, POSITIVE)?;
    let by_phase =
        [Productivity, Productivity, GasProductivity].map(|unit| record.units.to_si(unit, index));
    change(reader, record, &[WellEvent::Productivity(by_phase)])
}

fn skin(reader: &mut Reader, record: &Record) -> Result<()> {
    let (filter, skin) = (in_layers(record)?, record.get(6, NUMBER)?.unwrap_or(0.0));
    let grid = &reader.builder.case.grid;
    for well in picked(reader, record, 1)? {
        let connections = reader.schedule.well(well).picked_connections(filter);
        // One with no factor as it stands is refused later, unless its cell is inactive.
        for &old in connections.filter(|old| connection_factor(grid, old).is_ok()) {
            connection_factor(grid, &WellConnection { new_skin: Some(skin), ..old })
                .map_err(|cause| record.problem(6, &format!("is too low: {}", cause.0)))?;
        }
    }
    change(reader, record, &[WellEvent::Skin(filter, skin)])
}

fn well_d_factor(reader: &mut Reader, record: &Record) -> Result<()> {
    change(reader, record, &[WellEvent::NonDarcy(NonDarcy::Well(d_factor(record, 2, FACTOR)?))])
}

/// Its coefficient is for a formula in the deck's units.
fn correlation(reader: &mut Reader, record: &Record) -> Result<()> {
    let unit = |quantity| record.units.to_si(quantity, 1.0);
    let coefficient =
        d_factor(record, 2, FACTOR)? * unit(Area) * unit(Viscosity) / unit(Permeability);
    let exponents = [record.number(3)?, record.number(4)?].map(|power| power.unwrap_or(0.0));
    change(reader, record, &[WellEvent::NonDarcy(NonDarcy::Correlation { coefficient, exponents })])
}
