//! Targets that follow a user-defined quantity (ECLIPSE's user-defined arguments).
//!
//! No keyword knows of them. A reader gives a keyword a *stand-in* for the UDQ's name: a number far
//! smaller than any real one. Whatever converts or multiplies a target does the same to a stand-in,
//! and whatever replaces a target ends it. So the target in force is the UDQ's value, times what has
//! become of the stand-in.

use super::RunningSchedule;
use super::rules::RunningRules;
use crate::case::{GasUse, Group, Level, Phase, RateLimit, Replacement, Target, UdqTarget, Well};
use crate::units::ATMOSPHERE;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What a UDQ's 1 is stated as, once the target is handed over. Stand-ins are powers of two, so that
/// they round nothing.
const STAND_IN: f64 = power_of_two(-200);
/// Only a stand-in is smaller.
const LEAST_REAL: f64 = power_of_two(-100);
/// No unit is further than this factor from its SI unit.
const UNIT_SPREAD: f64 = power_of_two(35);

const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// For the first, second, ... UDQ of a record. They are told apart in any units.
pub fn stand_ins() -> impl Iterator<Item = f64> {
    (0..9).map(|nth| power_of_two(-400 - 70 * nth))
}

/// By well and by group: its targets, each with its UDQ.
#[derive(Clone, Default)]
pub(super) struct Targets {
    wells: BTreeMap<usize, Vec<(Target, usize)>>,
    groups: BTreeMap<usize, Vec<(Target, usize)>>,
}

type Places<'a> = Vec<(Target, &'a mut f64)>;

fn of_rates(injects: Option<Phase>, limits: &mut [RateLimit]) -> Places<'_> {
    limits.iter_mut().map(|limit| (Target::Rate(injects, limit.kind), &mut limit.rate)).collect()
}

fn of_well(well: &mut Well) -> Places<'_> {
    let mut places = of_rates(None, &mut well.control.rates);
    places.extend([
        (Target::Bhp, &mut well.control.bhp),
        (Target::ArtificialLift, &mut well.wellhead.artificial_lift),
        (Target::Efficiency, &mut well.efficiency),
    ]);
    places.extend(well.wellhead.thp.as_mut().map(|thp| (Target::Thp, thp)));
    places.extend(well.guide_rate.as_mut().map(|guide| (Target::GuideRate, &mut guide.rate)));
    if let Some(limits) = &mut well.economic_limits {
        let limits = [
            &mut limits.least_oil_rate,
            &mut limits.least_gas_rate,
            &mut limits.greatest_water_cut,
            &mut limits.greatest_gas_oil_ratio,
            &mut limits.greatest_water_gas_ratio,
        ];
        let given = limits.into_iter().enumerate();
        places.extend(given.filter_map(|(n, it)| Some((Target::EconomicLimit(n), it.as_mut()?))));
    }
    places
}

fn of_group(group: &mut Group) -> Places<'_> {
    let mut places = of_rates(None, &mut group.production);
    for (phase, limits) in Phase::ALL.into_iter().zip(&mut group.injection) {
        places.extend(of_rates(Some(phase), limits));
    }
    let closing = group.workover_limits.iter_mut().map(|(limit, _)| limit);
    places.extend(closing.map(|limit| (Target::Rate(None, limit.kind), &mut limit.rate)));
    for (phase, limits) in Phase::ALL.into_iter().zip(&mut group.replacement) {
        let Replacement { reinjection, voidage } = limits;
        places.extend(reinjection.as_mut().map(|it| (Target::Reinjection(phase), &mut it.value)));
        places.extend(voidage.as_mut().map(|it| (Target::Voidage(phase), &mut it.value)));
    }
    let GasUse { fuel, import, sales, .. } = &mut group.gas;
    places.extend([(Target::Fuel, fuel), (Target::Import, import)]);
    places.extend(sales.as_mut().map(|sales| (Target::Sales, &mut sales.target)));
    places.push((Target::Efficiency, &mut group.efficiency));
    places
}

/// A formula may give any number. This is the nearest that makes sense.
fn bounded(target: Target, value: f64) -> f64 {
    match target {
        Target::Bhp | Target::Thp => value.max(ATMOSPHERE),
        Target::Efficiency => value.clamp(0.0, 1.0),
        Target::GuideRate => value.max(LEAST_REAL),
        // As in a deck, a greatest ratio of zero is no limit.
        Target::EconomicLimit(2..) if value <= 0.0 => f64::MAX,
        _ => value.max(0.0),
    }
}

fn has_become(stand_in: f64, stated: f64) -> bool {
    (1.0 / UNIT_SPREAD..UNIT_SPREAD).contains(&(stated / stand_in))
}

impl RunningRules {
    fn fill(&self, places: Places, owner: usize, targets: &[(Target, usize)]) {
        for (target, place) in places.into_iter().filter(|it| *it.1 > 0.0 && *it.1 < LEAST_REAL) {
            if let Some(&(_, udq)) = targets.iter().find(|it| it.0 == target) {
                *place = bounded(target, *place / STAND_IN * self.defined_value(udq, owner));
            }
        }
    }

    pub fn fill_well(&self, index: usize, well: &mut Well) {
        if let Some(targets) = self.targets.wells.get(&index) {
            self.fill(of_well(well), index, targets);
        }
    }

    pub(super) fn filled_groups(&self, stated: &Arc<Vec<Group>>) -> Arc<Vec<Group>> {
        let mut groups = stated.clone();
        for (&index, targets) in &self.targets.groups {
            self.fill(of_group(&mut Arc::make_mut(&mut groups)[index]), index, targets);
        }
        groups
    }

    pub(super) fn wells_with_targets(&self) -> impl Iterator<Item = usize> {
        self.targets.wells.keys().copied()
    }
}

impl RunningSchedule {
    fn places(&mut self, level: Level, owner: usize) -> Places<'_> {
        match level {
            Level::Wells => of_well(&mut self.wells[owner].well),
            _ => of_group(&mut Arc::make_mut(&mut self.groups)[owner]),
        }
    }

    /// The targets of a well or a group that a keyword has given one of the [`stand_ins`].
    pub fn targets_with(&mut self, stand_in: f64, level: Level, owner: usize) -> Vec<Target> {
        let places = self.places(level, owner).into_iter();
        places.filter(|(_, stated)| has_become(stand_in, **stated)).map(|it| it.0).collect()
    }

    pub(super) fn hand_over(&mut self, given: UdqTarget) {
        let UdqTarget { level, owner, target, udq, stand_in } = given;
        let is_given = |it: &(Target, &mut f64)| it.0 == target && has_become(stand_in, *it.1);
        let Some((_, stated)) = self.places(level, owner).into_iter().find(is_given) else {
            return;
        };
        *stated = *stated / stand_in * STAND_IN;
        let Targets { wells, groups } = &mut self.rules.targets;
        let targets = if level == Level::Wells { wells } else { groups }.entry(owner).or_default();
        targets.retain(|it| it.0 != target);
        targets.push((target, udq));
    }
}
