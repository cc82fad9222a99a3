//! The tables of `[vfp]`, and the keys by which a well uses one.

use super::Reader;
use super::arrays::flatten;
use super::value::{Table, Value};
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::{ScheduleBuilder, check_rate_kind, vfp_size};
use permea_physics::case::{Phase::*, RateKind, VfpTable, WellEvent};
use permea_physics::units::Quantity;

const VFP_KEYS: &str =
    "depth oil_rate water_rate gas_rate liquid_rate thp water_cut gas_oil_ratio lift_gas_rate bhp";
pub(super) const WELLHEAD_KEYS: &str = "thp table lift_gas_rate";

impl Reader<'_> {
    pub(super) fn read_vfp_table(
        &mut self,
        schedule: &mut ScheduleBuilder,
        name: &str,
        value: &Value,
    ) -> Result<()> {
        let (table, number) = (value.table(VFP_KEYS)?, schedule.vfp_names.add(name) + 1);
        let [water, oil, gas] = [Water, Oil, Gas].map(RateKind::Surface);
        let kinds = [
            ("oil_rate", oil),
            ("water_rate", water),
            ("gas_rate", gas),
            ("liquid_rate", RateKind::Liquid),
        ];
        let given = Vec::from_iter(kinds.into_iter().filter(|(key, _)| table.has(key)));
        let [(key, rate)] = given[..] else {
            return Err(value.problem("needs the rates of just one kind, such as `liquid_rate`"));
        };
        check_rate_kind(rate, self.builder.case.phases)?;
        table.require("thp")?;
        let axes = [
            axis(&table, key, Measure::rate(rate))?,
            axis(&table, "thp", PRESSURE)?,
            axis(&table, "water_cut", FRACTION)?,
            axis(&table, "gas_oil_ratio", GAS_OIL_RATIO)?,
            axis(&table, "lift_gas_rate", FACTOR)?,
        ];
        let (size, bhp, mut pressures) = (vfp_size(&axes)?, table.require("bhp")?, Vec::new());
        if bhp.is_table() {
            pressures.extend(self.rows(&bhp)?.iter().flat_map(|row| &row.entries).map(|it| it.0));
        } else {
            flatten(&bhp, &mut pressures)?;
        }
        if pressures.len() != size {
            let count = pressures.len();
            return Err(bhp.problem(&format!("has {count} values, but its axes need {size}")));
        }
        let made = VfpTable {
            datum_depth: table.need("depth", DEPTH)?,
            rate,
            ratios: [[water, RateKind::Liquid], [gas, oil]],
            axes,
            pressures: pressures
                .into_iter()
                .map(|p| value.units.to_si(Quantity::Pressure, p))
                .collect(),
            lift_gas: value.units.to_si(Quantity::GasRate, 1.0),
        };
        schedule.add_vfp_table(true, number, made.clone())?;
        schedule.add_vfp_table(false, number, made)
    }
}

/// One that is left out is a single point.
fn axis(table: &Table, key: &str, measure: Measure) -> Result<Vec<f64>> {
    let Some(value) = table.get(key) else { return Ok(vec![0.0]) };
    let points =
        value.one_or_more().iter().map(|one| one.measure(measure)).collect::<Result<Vec<_>>>()?;
    if points.is_empty() || points.windows(2).any(|pair| pair[1] <= pair[0]) {
        return Err(value.problem("must be a list of rising values"));
    }
    Ok(points)
}

/// Of a control. In a history, `thp` is what was observed.
pub(super) fn read_wellhead(
    schedule: &mut ScheduleBuilder,
    well: usize,
    control: &Table,
    is_history: bool,
) -> Result<()> {
    let number = control.read("table", |name| {
        let found = schedule.vfp_names.index(name.text()?);
        found.map(|index| index + 1).ok_or_else(|| name.problem("must name a table of `[vfp]`"))
    })?;
    let thp = control.measure("thp", PRESSURE)?;
    let events = [
        number.map(WellEvent::VfpTable),
        Some(WellEvent::ArtificialLift(control.measure("lift_gas_rate", FACTOR)?.unwrap_or(0.0))),
        if is_history { thp.map(WellEvent::ObservedThp) } else { Some(WellEvent::ThpLimit(thp)) },
    ];
    events.into_iter().flatten().try_for_each(|event| schedule.change_well(well, event))?;
    schedule.check_vfp_table(well).map_err(|problem| problem.at(&control.value.place()))
}
