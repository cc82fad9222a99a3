//! The PROPS section: fluids, rock compressibility and saturation tables.

use super::{Count, Data, Family, Reader, Record, Section};
use crate::builder::table::Table;
use crate::builder::{Property, SaturationForm, SaturationForm::*, entry, pvt};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{ConstantCompressibility, OilPvt, RockCompressibility, ThreePhaseModel};
use permea_physics::units::{ATMOSPHERE, BAR, CENTIPOISE};

const fn saturation(handle: fn(&mut Reader, usize, &Record) -> Result<()>) -> Data {
    Data::Regions(Count::Saturation, ITEMS_IN_RECORD, handle)
}

pub(super) const PROPS: Family = Family {
    sections: &[Section::Props],
    keywords: &[
        ("DENSITY", Data::Regions(Count::Pvt, 3, density)),
        ("GRAVITY", Data::Regions(Count::Pvt, 3, gravity)),
        ("PVTW", Data::Regions(Count::Pvt, 5, water)),
        ("PVCDO", Data::Regions(Count::Pvt, 5, constant_oil)),
        ("PVDO", Data::Regions(Count::Pvt, ITEMS_IN_RECORD, dead_oil)),
        ("PVDG", Data::Regions(Count::Pvt, ITEMS_IN_RECORD, dry_gas)),
        ("PVTO", Data::Branches(live_oil)),
        ("PVCO", Data::Regions(Count::Pvt, ITEMS_IN_RECORD, compressible_live_oil)),
        ("PVTG", Data::Branches(wet_gas)),
        ("RSCONST", Data::Record(2, constant_rs_everywhere)),
        ("RSCONSTT", Data::Regions(Count::Pvt, 2, constant_rs)),
        ("ROCK", Data::Regions(Count::Rock, 6, rock)),
        ("ROCKOPTS", Data::Record(4, rock_options)),
        ("SWOF", saturation(|reader, region, record| curves(reader, region, record, WaterOil))),
        ("SGOF", saturation(|reader, region, record| curves(reader, region, record, GasOil))),
        ("SLGOF", saturation(|reader, region, record| curves(reader, region, record, LiquidGas))),
        ("SGWFN", saturation(|reader, region, record| curves(reader, region, record, GasWater))),
        ("SWFN", saturation(|reader, region, record| curves(reader, region, record, Water))),
        ("SGFN", saturation(|reader, region, record| curves(reader, region, record, Gas))),
        ("SOF3", saturation(|reader, region, record| curves(reader, region, record, OilWithBoth))),
        ("SOF2", saturation(|reader, region, record| curves(reader, region, record, OilWithOne))),
        ("STONE", Data::None(|reader| three_phase(reader, ThreePhaseModel::Stone2))),
        ("STONE1", Data::None(|reader| three_phase(reader, ThreePhaseModel::Stone1))),
        ("STONE2", Data::None(|reader| three_phase(reader, ThreePhaseModel::Stone2))),
        ("SCALECRS", Data::Record(1, three_point_scaling)),
        ("TOLCRIT", Data::Record(1, critical_permeability)),
    ],
};

fn density(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    let oil = record.get(1, DENSITY)?.unwrap_or(600.0);
    let water = record.get(2, DENSITY)?.unwrap_or(999.014);
    reader.builder.pvt(region).surface_density =
        [water, oil, record.get(3, DENSITY)?.unwrap_or(1.0)];
    Ok(())
}

/// The API gravity of the oil, and the specific gravities of the water and the gas.
fn gravity(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    const WATER: f64 = 1000.0;
    const AIR: f64 = 1.22;
    let oil = WATER * 141.5 / (131.5 + record.get(1, FACTOR)?.unwrap_or(45.5));
    let water = WATER * record.get(2, FACTOR)?.unwrap_or(1.0);
    let gas = AIR * record.get(3, FACTOR)?.unwrap_or(0.7773);
    reader.builder.pvt(region).surface_density = [water, oil, gas];
    Ok(())
}

fn water(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    reader.builder.pvt(region).water = Some(ConstantCompressibility {
        reference_pressure: record.need(1, PRESSURE)?,
        volume_factor: record.get(2, LIQUID_VOLUME_FACTOR)?.unwrap_or(1.0),
        compressibility: record.get(3, COMPRESSIBILITY)?.unwrap_or(4e-5 / BAR),
        viscosity: record.get(4, VISCOSITY)?.unwrap_or(0.5 * CENTIPOISE),
        viscosibility: record.get(5, VISCOSIBILITY)?.unwrap_or(0.0),
    });
    Ok(())
}

fn constant_oil(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    reader.builder.pvt(region).oil = Some(OilPvt::Constant(ConstantCompressibility {
        reference_pressure: record.need(1, PRESSURE)?,
        volume_factor: record.get(2, LIQUID_VOLUME_FACTOR)?.unwrap_or(1.0),
        compressibility: record.need(3, COMPRESSIBILITY)?,
        viscosity: record.need(4, VISCOSITY)?,
        viscosibility: record.get(5, VISCOSIBILITY)?.unwrap_or(0.0),
    }));
    Ok(())
}

fn dead_oil(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    reader.builder.pvt(region).oil = Some(pvt::dead_oil(&record.table(region)?)?);
    Ok(())
}

fn dry_gas(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    reader.builder.pvt(region).gas = Some(pvt::dry_gas(&record.table(region)?)?);
    Ok(())
}

fn branches(region: usize, records: &[Record]) -> Result<Vec<Table>> {
    records.iter().filter(|record| !record.is_empty()).map(|record| record.table(region)).collect()
}

fn live_oil(reader: &mut Reader, region: usize, records: &[Record]) -> Result<()> {
    reader.builder.pvt(region).oil = Some(pvt::live_oil(&branches(region, records)?)?);
    Ok(())
}

fn compressible_live_oil(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    reader.builder.pvt(region).oil = Some(pvt::compressible_live_oil(&record.table(region)?)?);
    Ok(())
}

fn wet_gas(reader: &mut Reader, region: usize, records: &[Record]) -> Result<()> {
    reader.builder.pvt(region).gas = Some(pvt::wet_gas(&branches(region, records)?)?);
    Ok(())
}

fn constant_rs_everywhere(reader: &mut Reader, record: &Record) -> Result<()> {
    (0..reader.notes.count(Count::Pvt).0).try_for_each(|region| constant_rs(reader, region, record))
}

fn constant_rs(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    if reader.builder.case.phases.gas {
        return Err(format!("{} is for a deck without a GAS phase", record.keyword).into());
    }
    reader.builder.pvt(region).constant_rs = record.need(1, GAS_OIL_RATIO)?;
    Ok(())
}

fn rock(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    *entry(&mut reader.builder.case.rock, region) = RockCompressibility {
        reference_pressure: record.get(1, PRESSURE)?.unwrap_or(ATMOSPHERE),
        compressibility: record.get(2, COMPRESSIBILITY)?.unwrap_or(0.0),
    };
    Ok(())
}

fn rock_options(reader: &mut Reader, record: &Record) -> Result<()> {
    if record.choice(1, &[("PRESSURE", false), ("STRESS", true)])? == Some(true) {
        reader.refuse(record, 1, "rock tables against stress");
    }
    if record.choice(2, &[("NOSTORE", false), ("STORE", true)])? == Some(true) {
        reader.refuse(record, 2, "the initial pressure as the rock's reference");
    }
    let arrays = [
        ("PVTNUM", (Property::PvtRegion, Count::Pvt)),
        ("SATNUM", (Property::SaturationRegion, Count::Saturation)),
        ("ROCKNUM", (Property::RockRegion, Count::Rock)),
    ];
    let (array, count) = record.choice(3, &arrays)?.unwrap_or(arrays[0].1);
    reader.builder.rock_regions = array;
    reader.notes.counts[Count::Rock as usize] = Some(reader.notes.count(count).0);
    Ok(())
}

fn curves(reader: &mut Reader, region: usize, record: &Record, form: SaturationForm) -> Result<()> {
    reader.builder.add_curves(region, form, &record.table(region)?)
}

fn three_phase(reader: &mut Reader, model: ThreePhaseModel) -> Result<()> {
    reader.builder.case.saturation.three_phase = model;
    Ok(())
}

fn three_point_scaling(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.builder.three_point_scaling = record.yes(1)?.unwrap_or(false);
    Ok(())
}

fn critical_permeability(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.builder.case.saturation.critical_permeability = record.get(1, FRACTION)?;
    Ok(())
}
