//! The SOLUTION section: equilibration and threshold pressures.

use super::{Count, Data, Family, Reader, Record, Section};
use crate::builder::entry;
use crate::builder::initial::{SLICES, against_depth, slices};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{Composition, Contact, Equilibrium, ThresholdPressure};

const fn by_depth(handle: fn(&mut Reader, usize, &Record) -> Result<()>) -> Data {
    Data::Regions(Count::Equilibration, ITEMS_IN_RECORD, handle)
}

pub(super) const SOLUTION: Family = Family {
    sections: &[Section::Solution],
    keywords: &[
        ("EQUIL", Data::Regions(Count::Equilibration, 13, equilibrium)),
        ("PRVD", by_depth(pressure)),
        ("RSVD", by_depth(composition)),
        ("PBVD", by_depth(composition)),
        ("RVVD", by_depth(composition)),
        ("PDVD", by_depth(composition)),
        ("THPRES", Data::List(3, threshold_pressure)),
    ],
};

fn equilibrium(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    let contact = |n| -> Result<Contact> {
        Ok(Contact {
            depth: record.get(n, DEPTH)?.unwrap_or(0.0),
            capillary_pressure: record.get(n + 1, PRESSURE_DIFFERENCE)?.unwrap_or(0.0),
        })
    };
    let stated = entry(&mut reader.builder.equilibria, region);
    stated.equilibrium = Equilibrium {
        datum_depth: record.get(1, DEPTH)?.unwrap_or(0.0),
        datum_pressure: record.need(2, PRESSURE)?,
        water_contact: contact(3)?,
        gas_contact: contact(5)?,
        slices: record.integer(9)?.map_or(Ok(SLICES), slices)?,
        ..std::mem::take(&mut stated.equilibrium)
    };
    stated.uses_tables = [record.is_positive(7)?, record.is_positive(8)?];
    stated.place = Some(record.place.clone());
    Ok(())
}

fn pressure(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    let table = against_depth(&record.table(region)?, "pressure", PRESSURE)?;
    entry(&mut reader.builder.equilibria, region).pressure = table;
    Ok(())
}

fn composition(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    let table = record.table(region)?;
    let Equilibrium { dissolved_gas, vaporised_oil, .. } =
        &mut entry(&mut reader.builder.equilibria, region).equilibrium;
    let pressures =
        || against_depth(&table, "pressure", PRESSURE).map(Composition::SaturationPressure);
    match record.keyword {
        "RSVD" => *dissolved_gas = Composition::Ratio(against_depth(&table, "Rs", GAS_OIL_RATIO)?),
        "RVVD" => *vaporised_oil = Composition::Ratio(against_depth(&table, "Rv", OIL_GAS_RATIO)?),
        "PBVD" => *dissolved_gas = pressures()?,
        _ => *vaporised_oil = pressures()?,
    }
    Ok(())
}

fn threshold_pressure(reader: &mut Reader, record: &Record) -> Result<()> {
    let count = reader.notes.count(Count::Equilibration).0;
    let region = |n| match record.count(n)? {
        Some(region) if region <= count => Ok(region as u32 - 1),
        _ => Err(record.problem(n, &format!("must be an equilibration region, from 1 to {count}"))),
    };
    let regions = [region(1)?, region(2)?];
    let pressure = match record.number(3)? {
        Some(..0.0) => None,
        _ => record.get(3, PRESSURE)?,
    };
    reader.builder.case.threshold_pressures.entries.push(ThresholdPressure { regions, pressure });
    Ok(())
}
