//! What decides which vectors a case stores.

use crate::case::{Case, Event, GroupEvent, Phase, Phases, Schedule};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Features {
    pub(super) phases: Phases,
    has_aquifers: bool,
    has_numerical_aquifers: bool,
    injects_oil: bool,
    has_vfp_tables: bool,
    reports_potentials: bool,
    has_rules: bool,
    uses_gas: bool,
    /// Whether each well ever has observed rates.
    pub(super) history: Vec<bool>,
    /// The gas that dead oil carries, where it is no phase of its own.
    pub(super) constant_rs: f64,
}

impl Features {
    pub(super) fn of(case: &Case) -> Self {
        let (history, injects_oil) = history_and_oil_injection(&case.schedule);
        let mut events = case.schedule.events();
        let carried = case.pvt.first().filter(|_| !case.phases.gas);
        let constant_rs = carried.map_or(0.0, |pvt| pvt.constant_rs);
        let has_aquifers = !case.aquifers.is_empty();
        let has_numerical_aquifers = !case.numerical_aquifers.is_empty();
        let uses_gas = case.schedule.events().any(|event| {
            matches!(event, Event::Group(_, GroupEvent::Consumption { .. } | GroupEvent::Sales(_)))
        });
        Self {
            uses_gas,
            phases: case.phases,
            has_aquifers,
            has_numerical_aquifers,
            injects_oil,
            has_vfp_tables: events.any(|event| matches!(event, Event::VfpTable { .. })),
            reports_potentials: super::Needs::of(case).potentials,
            has_rules: !case.schedule.rules.is_empty(),
            history,
            constant_rs,
        }
    }

    fn has_gas_component(&self) -> bool {
        self.phases.gas || self.constant_rs > 0.0
    }
}

/// Whether each well ever has observed rates, and whether any ever injects oil.
fn history_and_oil_injection(schedule: &Schedule) -> (Vec<bool>, bool) {
    let mut history = vec![false; schedule.well_names.len()];
    let mut injects_oil = false;
    for state in schedule.states() {
        for (well, has_history) in state.wells.iter().zip(&mut history) {
            *has_history |= well.observed.is_some();
            injects_oil |= well.control.injects == Some(Phase::Oil);
        }
    }
    for event in schedule.rules.actions.iter().flat_map(|action| action.events()) {
        use crate::case::WellEvent::{FollowHistory, Predict};
        if let Event::Well(
            well,
            control @ (Predict { injects, .. } | FollowHistory { injects, .. }),
        ) = event
        {
            history[*well] |= matches!(control, FollowHistory { .. });
            injects_oil |= *injects == Some(Phase::Oil);
        }
    }
    (history, injects_oil)
}

/// When a vector is stored.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    /// For the manual.
    pub text: &'static str,
    pub(super) holds: fn(&Features) -> bool,
    pub(super) need: Need,
}

/// What a step must compute for a vector, beyond what its entity implies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Need {
    Nothing,
    Potentials,
    Census,
    BlockPressures,
}

const fn when(text: &'static str, holds: fn(&Features) -> bool) -> Condition {
    Condition { text, holds, need: Need::Nothing }
}

const fn needing(need: Need, condition: Condition) -> Condition {
    Condition { need, ..condition }
}

pub(super) const ASKED: Condition = when("if the deck asks", |_| false);
pub(super) const COUNTED: Condition = needing(Need::Census, ASKED);
pub(super) const AVERAGED: Condition = needing(Need::BlockPressures, ASKED);
pub(super) const ALWAYS: Condition = when("always", |_| true);
pub(super) const DERIVED: Condition = when("never: derived", |_| false);
pub(super) const WATER: Condition = when("with water", |case| case.phases.water);
pub(super) const OIL: Condition = when("with oil", |case| case.phases.oil);
pub(super) const GAS_PHASE: Condition = when("with a gas phase", |case| case.phases.gas);
pub(super) const GAS: Condition = when("with gas", Features::has_gas_component);
pub(super) const OIL_AND_GAS: Condition =
    when("with oil and gas", |case| case.phases.oil && case.has_gas_component());
pub(super) const OIL_INJECTION: Condition =
    when("if a well injects oil", |case| case.phases.oil && case.injects_oil);
pub(super) const DISSOLVED_GAS: Condition =
    when("with dissolved gas", |case| case.phases.dissolved_gas);
pub(super) const VAPORISED_OIL: Condition =
    when("with vaporised oil", |case| case.phases.vaporised_oil);
pub(super) const AQUIFERS: Condition = when("with aquifers", |case| case.has_aquifers);
pub(super) const NUMERICAL: Condition =
    when("with numerical aquifers", |case| case.has_numerical_aquifers);
pub(super) const TRACER: Condition = when("for each tracer", |_| true);
pub(super) const TRACER_PART: Condition = when("for each tracer that dissolves", |_| true);
pub(super) const VFP_TABLES: Condition = when("with VFP tables", |case| case.has_vfp_tables);
pub(super) const POTENTIALS: Condition = needing(
    Need::Potentials,
    when("if the deck asks for a potential or an index", |case| case.reports_potentials),
);
pub(super) const RULES: Condition =
    needing(Need::Census, when("with actions or UDQs", |case| case.has_rules));
pub(super) const RULES_AND_VFP: Condition = needing(
    Need::Census,
    when("with VFP tables, and actions or UDQs", |case| case.has_rules && case.has_vfp_tables),
);
pub(super) const UDQ: Condition = when("for each UDQ", |_| true);
pub(super) const GAS_USE: Condition = when("with fuel, import or sales", |case| case.uses_gas);
