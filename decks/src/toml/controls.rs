//! The keys `produce` and `inject` of wells and groups, and a well's history.

use super::value::{Table, Value};
use super::vfp::{WELLHEAD_KEYS, read_wellhead};
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::{ScheduleBuilder, check_rate_kind};
use permea_physics::case::{
    Fraction, GroupEvent, HistoryTarget, Observed, Phase, Phases, RateKind, RateLimit, Replacement,
    WellEvent, WellStatus,
};

pub(super) const CONTROL_KEYS: &str = "produce inject produced injected";
const GROUP_KEYS: &str = "parent efficiency produce inject";
const SURFACE_KEYS: &str = "water_rate oil_rate gas_rate";
const RATES: [(&str, RateKind); 5] = [
    ("oil_rate", RateKind::Surface(Phase::Oil)),
    ("water_rate", RateKind::Surface(Phase::Water)),
    ("gas_rate", RateKind::Surface(Phase::Gas)),
    ("liquid_rate", RateKind::Liquid),
    ("reservoir_rate", RateKind::Reservoir),
];

fn rate_limits(table: &Table, phases: Phases) -> Result<Vec<RateLimit>> {
    let given = RATES.into_iter().filter_map(|(key, kind)| Some((table.get(key)?, kind)));
    given
        .map(|(value, kind)| {
            check_rate_kind(kind, phases).map_err(|problem| problem.at(&value.place()))?;
            Ok(RateLimit { kind, rate: value.measure(Measure::rate(kind))? })
        })
        .collect()
}

/// From the key `phase`, or else from the one surface rate that is given.
fn injected_phase(table: &Table, rates: &[RateLimit], phases: Phases) -> Result<Phase> {
    let present: Vec<_> = phases.present().map(|phase| (phase.name(), phase)).collect();
    let with_rate = phases
        .present()
        .filter(|&phase| rates.iter().any(|one| one.kind == RateKind::Surface(phase)));
    let mut named: Vec<Phase> = with_rate.chain(table.choice("phase", &present)?).collect();
    named.dedup();
    match (&named[..], &present[..]) {
        (&[phase], _) | ([], &[(_, phase)]) => Ok(phase),
        ([], _) => Err(table.value.problem("needs `phase`, or the rate of a phase")),
        _ => Err(table.value.problem("names more than one phase")),
    }
}

/// A new control replaces the old one whole, and opens the well.
pub(super) fn read_control(
    schedule: &mut ScheduleBuilder,
    well: usize,
    table: &Table,
    phases: Phases,
) -> Result<()> {
    let mut given = CONTROL_KEYS.split(' ').filter_map(|key| Some((key, table.get(key)?)));
    let Some((key, value)) = given.next() else { return Ok(()) };
    if let Some((_, other)) = given.next() {
        return Err(other.problem(&format!("has no use beside `{key}`")));
    }
    let others = match key {
        "produce" => "liquid_rate reservoir_rate",
        "inject" => "reservoir_rate phase",
        "produced" => "target bhp_limit",
        _ => "target bhp_limit phase",
    };
    let control = value.table(&format!("{SURFACE_KEYS} bhp {WELLHEAD_KEYS} {others}"))?;
    let (rates, bhp) = (rate_limits(&control, phases)?, control.measure("bhp", PRESSURE)?);
    if rates.is_empty() && bhp.is_none() && key.ends_with("ed") {
        return Err(value.problem("needs a rate or `bhp`"));
    }
    let injects =
        key.starts_with("inject").then(|| injected_phase(&control, &rates, phases)).transpose()?;
    if key.ends_with("ed") {
        read_history(schedule, well, &control, injects, &rates, phases)?;
    } else {
        schedule.change_well(well, WellEvent::Predict { injects, bhp, rates })?;
    }
    read_wellhead(schedule, well, &control, key.ends_with("ed"))?;
    if !table.has("status") {
        schedule.change_well(well, WellEvent::Status(WellStatus::Open))?;
    }
    Ok(())
}

fn read_history(
    schedule: &mut ScheduleBuilder,
    well: usize,
    table: &Table,
    injects: Option<Phase>,
    rates: &[RateLimit],
    phases: Phases,
) -> Result<()> {
    let rate = |phase| {
        rates.iter().find(|one| one.kind == RateKind::Surface(phase)).map_or(0.0, |one| one.rate)
    };
    let observed = Observed { rates: Phase::ALL.map(rate), bhp: table.measure("bhp", PRESSURE)? };
    let default = injects.map_or(RateKind::Reservoir, RateKind::Surface);
    let is_possible =
        |kind| check_rate_kind(kind, phases).is_ok() && (injects.is_none() || kind == default);
    let possible = RATES.into_iter().filter(|&(_, kind)| is_possible(kind));
    let mut targets: Vec<_> =
        possible.map(|(key, kind)| (key, HistoryTarget::Rate(kind))).collect();
    targets.push(("bhp", HistoryTarget::Pressure));
    let default =
        if rates.is_empty() { HistoryTarget::Pressure } else { HistoryTarget::Rate(default) };
    let target = table.choice("target", &targets)?.unwrap_or(default);
    schedule.change_well(well, WellEvent::FollowHistory { injects, observed, target })?;
    if let Some(limit) = table.measure("bhp_limit", PRESSURE)? {
        schedule.change_well(well, WellEvent::PressureLimit(limit))?;
    }
    Ok(())
}

pub(super) fn read_group(
    schedule: &mut ScheduleBuilder,
    phases: Phases,
    name: &str,
    value: &Value,
) -> Result<()> {
    let table = value.table(GROUP_KEYS)?;
    if let Some(parent) = table.read("parent", Value::text)? {
        schedule.set_parent(name, parent)?;
    }
    let index = schedule.declare_group(name)?;
    if let Some(efficiency) = table.measure("efficiency", FRACTION)? {
        schedule.change_group(index, GroupEvent::Efficiency(efficiency))?;
    }
    if let Some(value) = table.get("produce") {
        let keys = format!("{SURFACE_KEYS} liquid_rate reservoir_rate");
        let limits = rate_limits(&value.table(&keys)?, phases)?;
        schedule.change_group(index, GroupEvent::Production { limits, follows_parent: true })?;
    }
    if let Some(value) = table.get("inject") {
        read_group_injection(schedule, phases, index, &value)?;
    }
    Ok(())
}

/// It replaces the group's limits on all phases.
fn read_group_injection(
    schedule: &mut ScheduleBuilder,
    phases: Phases,
    index: usize,
    value: &Value,
) -> Result<()> {
    let table = value.table(&format!("{SURFACE_KEYS} voidage_replacement reinjection"))?;
    let all = rate_limits(&table, phases)?;
    let [reinjection, voidage] = ["reinjection", "voidage_replacement"]
        .map(|key| table.read(key, |value| read_fraction(schedule, phases, value)));
    let (reinjection, voidage) = (reinjection?, voidage?);
    for phase in Phase::ALL {
        let own = all.iter().filter(|limit| limit.kind == RateKind::Surface(phase));
        let (limits, follows_parent) = (own.copied().collect(), true);
        schedule.change_group(index, GroupEvent::Injection { phase, limits, follows_parent })?;
        let own = |given: Option<(Phase, Fraction)>| Some(given.filter(|it| it.0 == phase)?.1);
        let replacement = Replacement { reinjection: own(reinjection), voidage: own(voidage) };
        schedule.change_group(index, GroupEvent::Replacement(phase, replacement))?;
    }
    Ok(())
}

fn read_fraction(
    schedule: &mut ScheduleBuilder,
    phases: Phases,
    value: &Value,
) -> Result<(Phase, Fraction)> {
    let table = value.table("phase fraction of")?;
    let present = Vec::from_iter(phases.present().map(|phase| (phase.name(), phase)));
    let of_group = table.read("of", |name| schedule.declare_group(name.text()?))?;
    let value = table.measure("fraction", FACTOR)?.unwrap_or(1.0);
    Ok((table.require("phase")?.choice(&present)?, Fraction { value, of_group }))
}
