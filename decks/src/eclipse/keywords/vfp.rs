//! VFPPROD and VFPINJ: a heading, a record for each axis, and a record for each line along the rates.

use super::controls::{GAS, OIL, WATER};
use super::{Data, Family, Reader, Record, Section};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::vfp_size;
use permea_physics::case::{RateKind, RateKind::Liquid, VfpTable};
use permea_physics::units::{Quantity, UnitSystem};

pub(super) const VFP: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[("VFPPROD", Data::Custom(of_producers)), ("VFPINJ", Data::Custom(of_injectors))],
};

fn of_producers(reader: &mut Reader) -> Result<()> {
    let heading = reader.record(9)?;
    let rate = heading.need_choice(3, &[("OIL", OIL), ("LIQ", Liquid), ("GAS", GAS)])?;
    let water = [
        ("WOR", ([WATER, OIL], FACTOR)),
        ("WCT", ([WATER, Liquid], FACTOR)),
        ("WGR", ([WATER, GAS], OIL_GAS_RATIO)),
    ];
    let gas = [
        ("GOR", ([GAS, OIL], GAS_OIL_RATIO)),
        ("GLR", ([GAS, Liquid], GAS_OIL_RATIO)),
        ("OGR", ([OIL, GAS], OIL_GAS_RATIO)),
    ];
    let (water, gas) = (heading.need_choice(4, &water)?, heading.need_choice(5, &gas)?);
    let lifts = [
        ("GRAT", Quantity::GasRate),
        ("IGLR", Quantity::GasOilRatio),
        ("TGLR", Quantity::GasOilRatio),
        ("PUMP", Quantity::Dimensionless),
        ("COMP", Quantity::Dimensionless),
        ("BEAN", Quantity::Dimensionless),
    ];
    let is_blank = heading.text(7).is_none_or(|text| text.trim().is_empty());
    let lift = if is_blank { Quantity::Dimensionless } else { heading.need_choice(7, &lifts)? };
    let measures = [water.1, gas.1, Measure { quantity: lift, bounds: Bounds::Any }];
    let (units, deck) = (table_units(&heading, [6, 8, 9])?, heading.units);
    let mut table = read_table(reader, &heading, units, rate, &measures)?;
    table.ratios = [water.0, gas.0];
    table.axes[4].iter_mut().for_each(|value| *value = deck.to_deck(lift, *value));
    if is_blank || lift == Quantity::GasRate {
        table.lift_gas = deck.to_si(Quantity::GasRate, 1.0);
    }
    reader.schedule.add_vfp_table(false, heading.required(1, heading.count(1)?)?, table)
}

fn of_injectors(reader: &mut Reader) -> Result<()> {
    let heading = reader.record(6)?;
    let rate = heading.need_choice(3, &[("OIL", OIL), ("WATER", WATER), ("GAS", GAS)])?;
    let table = read_table(reader, &heading, table_units(&heading, [4, 5, 6])?, rate, &[])?;
    reader.schedule.add_vfp_table(true, heading.required(1, heading.count(1)?)?, table)
}

/// The items say which pressure is fixed, in which units the table is, and which pressure it gives.
fn table_units(heading: &Record, [fixed, units, given]: [usize; 3]) -> Result<UnitSystem> {
    heading.choice(fixed, &[("THP", ())])?;
    heading.choice(given, &[("BHP", ())])?;
    let systems =
        [("METRIC", UnitSystem::Metric), ("FIELD", UnitSystem::Field), ("LAB", UnitSystem::Lab)];
    Ok(heading.choice(units, &systems)?.unwrap_or(heading.units))
}

/// `further` are the measures of the axes after the rate and the tubing-head pressure.
fn read_table(
    reader: &mut Reader,
    heading: &Record,
    units: UnitSystem,
    rate: RateKind,
    further: &[Measure],
) -> Result<VfpTable> {
    let mut next = |what: &str| match reader.is_past_numbers() {
        true => Err(heading.place.problem(format!("{} ends before {what}", heading.keyword))),
        false => reader.record(ITEMS_IN_RECORD).map(|record| Record { units, ..record }),
    };
    let mut axes: [Vec<f64>; 5] = std::array::from_fn(|_| vec![0.0]);
    let measures = [&[Measure::rate(rate), PRESSURE], further].concat();
    for (values, &measure) in axes.iter_mut().zip(&measures) {
        *values = axis(&next("its axes do")?, measure)?;
    }
    let (size, width, indices) = (vfp_size(&axes)?, axes[0].len(), measures.len() - 1);
    let mut pressures = vec![f64::NAN; size];
    for line in 0..size / width {
        let record =
            next(&format!("line {} of the {} that its axes need", line + 1, size / width))?;
        if record.items.len() != indices + width {
            let cause = format!("needs {indices} indices and {width} pressures in this record");
            return Err(record.place.problem(format!("{} {cause}", record.keyword)));
        }
        let mut first = 0;
        for n in (1..=indices).rev() {
            let count = axes[n].len();
            let index = record.count(n)?.filter(|&index| index <= count);
            let cause = || record.problem(n, &format!("must be an index from 1 to {count}"));
            first = first * count + index.ok_or_else(cause)? - 1;
        }
        let place = &mut pressures[first * width..][..width];
        if !place[0].is_nan() {
            return Err(record.place.problem(format!("{} has this line twice", record.keyword)));
        }
        for (n, pressure) in (indices + 1..).zip(place) {
            *pressure = record.need(n, PRESSURE_DIFFERENCE)?;
        }
    }
    reader.accept_closing_slash();
    let datum_depth = Record { units, ..heading.clone() }.need(2, DEPTH)?;
    Ok(VfpTable { datum_depth, rate, ratios: [[rate; 2]; 2], axes, pressures, lift_gas: 0.0 })
}

fn axis(record: &Record, measure: Measure) -> Result<Vec<f64>> {
    let values = (1..=record.items.len().max(1)).map(|n| record.need(n, measure));
    let values = values.collect::<Result<Vec<_>>>()?;
    match values.windows(2).position(|pair| pair[1] <= pair[0]) {
        Some(before) => Err(record.problem(before + 2, "must be greater than the one before")),
        None => Ok(values),
    }
}
