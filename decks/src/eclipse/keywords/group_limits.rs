//! The economic limits of groups, their use of gas, and the formula for guide rates.

use super::controls::{GAS, Mode, OIL, mode};
use super::groups::change_groups;
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{
    GroupEconomics, GroupEvent, GuideFormula, Procedure, RateKind, Sales, Workover,
};
use permea_physics::units::Quantity;

pub(super) const GROUP_LIMITS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("GECON", Data::List(9, economic_limits)),
        ("GCONSUMP", Data::List(4, consumption)),
        ("GCONSALE", Data::List(5, sales)),
        ("GUIDERAT", Data::Record(12, guide_formula)),
    ],
};

/// The error is what to call one that is refused.
type Choice = std::result::Result<Procedure, &'static str>;

const NOTHING: Choice = Ok(Procedure::Close(Workover::None));

/// The workovers, then what a limit on a rate has too, and then what only sales have.
const PROCEDURES: [(&str, Choice); 8] = [
    ("NONE", NOTHING),
    ("CON", Ok(Procedure::Close(Workover::WorstConnection))),
    ("+CON", Ok(Procedure::Close(Workover::WorstConnectionAndBelow))),
    ("WELL", Ok(Procedure::Close(Workover::Well))),
    ("PLUG", Err("plugging back")),
    ("RATE", Ok(Procedure::CutRates)),
    ("MAXR", Err("the greatest future production")),
    ("END", Err("ending the run")),
];

/// Of a limit on production.
pub(super) fn procedure(record: &Record, n: usize) -> Result<Choice> {
    Ok(record.choice(n, &PROCEDURES[..6])?.unwrap_or(NOTHING))
}

fn accepted(
    reader: &mut Reader,
    record: &Record,
    n: usize,
    choice: Option<Choice>,
) -> Option<Procedure> {
    choice?.map_err(|what| reader.refuse(record, n, what)).ok()
}

fn economic_limits(reader: &mut Reader, record: &Record) -> Result<()> {
    let workover = match accepted(reader, record, 7, record.choice(7, &PROCEDURES[..5])?) {
        Some(Procedure::Close(workover)) => workover,
        _ => Workover::None,
    };
    let limits = GroupEconomics {
        least_oil_rate: record.positive(2, LIQUID_RATE)?,
        least_gas_rate: record.positive(3, GAS_RATE)?,
        greatest_water_cut: record.positive(4, FACTOR)?,
        greatest_gas_oil_ratio: record.positive(5, GAS_OIL_RATIO)?,
        greatest_water_gas_ratio: record.positive(6, OIL_GAS_RATIO)?,
        workover,
        ends_run: record.yes(8)?.unwrap_or(false),
    };
    change_groups(reader, record, GroupEvent::EconomicLimits(limits.into()))
}

fn need_gas(reader: &Reader, record: &Record) -> Result<()> {
    match reader.builder.case.phases.gas {
        true => Ok(()),
        false => Err(record.problem(2, "is a rate of gas, a phase that the deck lacks")),
    }
}

fn consumption(reader: &mut Reader, record: &Record) -> Result<()> {
    need_gas(reader, record)?;
    let [fuel, import] = [2, 3].map(|n| record.get(n, GAS_RATE).map(Option::unwrap_or_default));
    change_groups(reader, record, GroupEvent::Consumption { fuel: fuel?, import: import? })
}

/// A negative target ends the control of sales.
fn sales(reader: &mut Reader, record: &Record) -> Result<()> {
    need_gas(reader, record)?;
    if record.number(2)?.is_some_and(|target| target < 0.0) {
        return change_groups(reader, record, GroupEvent::Sales(None));
    }
    let (target, greatest) = (record.need(2, GAS_RATE)?, record.get(3, GAS_RATE)?);
    if greatest.is_some_and(|greatest| greatest < target) {
        return Err(record.problem(3, "must not be less than the target"));
    }
    let procedure = accepted(reader, record, 5, record.choice(5, &PROCEDURES)?);
    let (least, greatest) = (record.positive(4, GAS_RATE)?, greatest.zip(procedure));
    change_groups(reader, record, GroupEvent::Sales(Some(Sales { target, least, greatest })))
}

fn guide_formula(reader: &mut Reader, record: &Record) -> Result<()> {
    let kinds = [
        ("OIL", Mode::Rate(OIL)),
        ("LIQ", Mode::Rate(RateKind::Liquid)),
        ("GAS", Mode::Rate(GAS)),
        ("RES", Mode::Rate(RateKind::Reservoir)),
        ("COMB", Mode::Refused("a combined guide rate")),
        ("NONE", Mode::Free),
    ];
    let Mode::Rate(kind) = mode(reader, record, 2, &[&kinds])? else {
        return reader.schedule.change_group(0, GroupEvent::GuideFormula(None));
    };
    let mut coefficients = [0.0; 6];
    for (n, value) in (3..).zip(&mut coefficients) {
        *value = record.get(n, if n == 4 { FACTOR } else { NUMBER })?.unwrap_or(0.0);
        if matches!(n, 3 | 6 | 8) && value.abs() > 3.0 {
            return Err(record.problem(n, "is a power, and must be between -3 and 3"));
        }
    }
    let quantities = [Quantity::LiquidRate, Quantity::GasRate, Quantity::ReservoirRate];
    let least = record.get(12, Measure::rate(kind))?;
    let formula = GuideFormula {
        kind,
        coefficients,
        units: quantities.map(|quantity| record.units.to_si(quantity, 1.0)),
        interval: record.get(1, DURATION)?.unwrap_or(0.0),
        may_increase: record.yes(9)?.unwrap_or(true),
        damping: record.get(10, FRACTION)?.unwrap_or(1.0),
        least: least.unwrap_or(Measure::rate(kind).to_si(record.units, 1e-6)?),
    };
    reader.schedule.change_group(0, GroupEvent::GuideFormula(Some(formula.into())))
}
