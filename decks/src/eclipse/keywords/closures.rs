//! The economic limits of wells and connections, and the tests that open them again.

use super::connections::in_layers;
use super::wells::{change, picked};
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{EconomicLimits, WellEvent, WellTest, Workover};

pub(super) const CLOSURES: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("WTEST", Data::List(5, test)),
        ("WECON", Data::List(16, well_limits)),
        ("CECON", Data::List(13, connection_limits)),
    ],
};

/// Its reasons are letters. D is for a design limit on the THP, which no well here can have.
fn test(reader: &mut Reader, record: &Record) -> Result<()> {
    let letters = record.text(3).unwrap_or("").to_ascii_uppercase();
    if letters.contains(|letter| !"PEGDC ".contains(letter)) {
        reader.warn(record.problem(3, "has a letter that is none of P, E, G, D and C"));
    }
    let test = WellTest {
        interval: record.positive(2, DURATION)?.unwrap_or(0.0),
        reasons: ['P', 'E', 'G'].map(|letter| letters.contains(letter)),
        of_completions: letters.contains('C'),
        most_tests: record.integer(4)?.filter(|&count| count > 0).map(|count| count as usize),
    };
    change(
        reader,
        record,
        &[WellEvent::Test(letters.contains(['P', 'E', 'G', 'C']).then_some(test))],
    )
}

fn workover(reader: &mut Reader, record: &Record, n: usize) -> Result<Option<Workover>> {
    let workovers = [
        ("NONE", Some(Workover::None)),
        ("CON", Some(Workover::WorstConnection)),
        ("+CON", Some(Workover::WorstConnectionAndBelow)),
        ("WELL", Some(Workover::Well)),
        ("PLUG", None),
    ];
    let workover = record.choice(n, &workovers)?;
    if workover == Some(None) {
        reader.refuse(record, n, "plugging back");
    }
    Ok(workover.flatten())
}

fn follow_on(reader: &Reader, record: &Record, n: usize) -> Result<Option<usize>> {
    if record.text(n).is_none_or(|name| name.trim().is_empty()) {
        return Ok(None);
    }
    match picked(reader, record, n)?[..] {
        [well] if !picked(reader, record, 1)?.contains(&well) => Ok(Some(well)),
        _ => Err(record.problem(n, "must name one well, other than those that it follows on")),
    }
}

/// The water cut, the gas-oil ratio and the water-gas ratio, from item `n` on.
fn ratios(record: &Record, n: usize) -> Result<EconomicLimits> {
    Ok(EconomicLimits {
        greatest_water_cut: record.positive(n, FACTOR)?,
        greatest_gas_oil_ratio: record.positive(n + 1, GAS_OIL_RATIO)?,
        greatest_water_gas_ratio: record.positive(n + 2, OIL_GAS_RATIO)?,
        ..EconomicLimits::default()
    })
}

fn well_limits(reader: &mut Reader, record: &Record) -> Result<()> {
    let first = workover(reader, record, 7)?.unwrap_or(Workover::None);
    let second_water_cut = match record.positive(11, FACTOR)? {
        Some(cut) => Some((cut, workover(reader, record, 12)?.unwrap_or(first))),
        None => None,
    };
    let limits = EconomicLimits {
        least_oil_rate: record.positive(2, LIQUID_RATE)?,
        least_gas_rate: record.positive(3, GAS_RATE)?,
        workover: first,
        ends_run: record.yes(8)? == Some(true),
        follow_on: follow_on(reader, record, 9)?,
        on_potentials: record.choice(10, &[("RATE", false), ("POTN", true)])? == Some(true),
        second_water_cut,
        greatest_gas_liquid_ratio: record.positive(13, GAS_OIL_RATIO)?,
        least_liquid_rate: record.positive(14, LIQUID_RATE)?,
        least_reservoir_rate: record.positive(16, RESERVOIR_RATE)?,
        ..ratios(record, 4)?
    };
    change(reader, record, &[WellEvent::EconomicLimits(limits.into())])
}

fn connection_limits(reader: &mut Reader, record: &Record) -> Result<()> {
    let limits = EconomicLimits {
        workover: workover(reader, record, 9)?.unwrap_or(Workover::WorstConnection),
        holds_while_stopped: record.yes(10)? == Some(true),
        least_oil_rate: record.positive(11, LIQUID_RATE)?,
        least_gas_rate: record.positive(12, GAS_RATE)?,
        follow_on: follow_on(reader, record, 13)?,
        ..ratios(record, 6)?
    };
    change(reader, record, &[WellEvent::ConnectionLimits(in_layers(record)?, limits.into())])
}
