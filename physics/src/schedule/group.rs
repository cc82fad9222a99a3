//! One group as its events have left it.

use crate::case::{Group, GroupEvent};

pub(super) fn new_group(parent: Option<usize>) -> Group {
    Group {
        parent,
        efficiency: 1.0,
        production: Vec::new(),
        injection: Default::default(),
        production_follows_parent: true,
        injection_follows_parent: [true; 3],
        production_guide: None,
        injection_guide: [None; 3],
        workover_limits: Vec::new(),
        replacement: Default::default(),
        gas: Default::default(),
        economic_limits: None,
        guide_formula: None,
    }
}

pub(super) fn change_group(group: &mut Group, event: &GroupEvent) {
    match *event {
        GroupEvent::Parent(parent) => group.parent = Some(parent),
        GroupEvent::Guide(None, guide) => group.production_guide = guide,
        GroupEvent::Guide(Some(phase), guide) => group.injection_guide[phase as usize] = guide,
        GroupEvent::Efficiency(efficiency) => group.efficiency = efficiency,
        GroupEvent::Production { ref limits, follows_parent } => {
            (group.production, group.production_follows_parent) = (limits.clone(), follows_parent);
        }
        GroupEvent::Injection { phase, ref limits, follows_parent } => {
            group.injection[phase as usize] = limits.clone();
            group.injection_follows_parent[phase as usize] = follows_parent;
        }
        GroupEvent::ProductionLimit(limit) => {
            let closing = group.workover_limits.iter_mut().map(|(limit, _)| limit);
            match group.production.iter_mut().chain(closing).find(|it| it.kind == limit.kind) {
                Some(old) => *old = limit,
                None => group.production.push(limit),
            }
        }
        GroupEvent::WorkoverLimits(ref limits) => group.workover_limits.clone_from(limits),
        GroupEvent::Replacement(phase, limits) => group.replacement[phase as usize] = limits,
        GroupEvent::Consumption { fuel, import } => {
            (group.gas.fuel, group.gas.import) = (fuel, import);
        }
        GroupEvent::Sales(sales) => (group.gas.sales, group.gas.production_limit) = (sales, None),
        GroupEvent::LimitGasForSales(rate) => group.gas.production_limit = Some(rate),
        GroupEvent::EconomicLimits(ref limits) => group.economic_limits = Some(**limits),
        GroupEvent::GuideFormula(ref formula) => group.guide_formula = formula.as_deref().copied(),
    }
}
