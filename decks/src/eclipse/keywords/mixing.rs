//! How fast gas dissolves and oil vaporises.

use super::{Count, Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{DissolutionLimit, Event, Propensities};
use std::mem::take;

pub(super) const LIMITS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("DRSDT", Data::Record(2, dissolution_everywhere)),
        ("DRSDTR", Data::Regions(Count::Pvt, 2, dissolution_in_region)),
        ("DRVDT", Data::Record(1, vaporisation_everywhere)),
        ("DRVDTR", Data::Regions(Count::Pvt, 1, vaporisation_in_region)),
    ],
};

pub(super) const PROPENSITIES: Family = Family {
    sections: &[Section::Solution, Section::Schedule],
    keywords: &[("VAPPARS", Data::Record(2, propensities))],
};

fn dissolution_limit(record: &Record) -> Result<DissolutionLimit> {
    Ok(DissolutionLimit {
        rate: record.per_time(record.need(1, GAS_OIL_RATIO)?),
        only_beside_free_gas: record.choice(2, &[("ALL", false), ("FREE", true)])?.unwrap_or(false),
    })
}

fn dissolution_everywhere(reader: &mut Reader, record: &Record) -> Result<()> {
    let limit = reader.builder.case.phases.dissolved_gas.then_some(dissolution_limit(record)?);
    reader.schedule.add(Event::DissolutionLimit(limit))
}

fn dissolution_in_region(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    let count = reader.notes.count(Count::Pvt).0;
    let limits = &mut reader.notes.mixing.dissolution_limits;
    limits.truncate(region);
    limits.push(dissolution_limit(record)?);
    if limits.len() < count || !reader.builder.case.phases.dissolved_gas {
        return Ok(());
    }
    reader.schedule.add(Event::DissolutionLimits(take(limits)))
}

fn vaporisation_everywhere(reader: &mut Reader, record: &Record) -> Result<()> {
    let regions = 0..reader.notes.count(Count::Pvt).0;
    regions.into_iter().try_for_each(|region| vaporisation_in_region(reader, region, record))
}

fn vaporisation_in_region(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    let count = reader.notes.count(Count::Pvt).0;
    let limits = &mut reader.notes.mixing.vaporisation_limits;
    limits.truncate(region);
    limits.push(record.per_time(record.need(1, OIL_GAS_RATIO)?));
    if limits.len() < count || !reader.builder.case.phases.vaporised_oil {
        return Ok(());
    }
    reader.schedule.add(Event::VaporisationLimits(take(limits)))
}

fn propensities(reader: &mut Reader, record: &Record) -> Result<()> {
    let phases = reader.builder.case.phases;
    reader.schedule.add(Event::Propensities(Propensities {
        vaporisation: record.need(1, FACTOR)? * f64::from(phases.vaporised_oil),
        dissolution: record.need(2, FACTOR)? * f64::from(phases.dissolved_gas),
    }))
}
