//! Groups as they stand during a report step, and the events that change them.

use super::{GuideRate, Phase, RateKind, RateLimit, Workover};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    /// `None` for the field.
    pub parent: Option<usize>,
    pub efficiency: f64,
    pub production: Vec<RateLimit>,
    /// By injected phase.
    pub injection: [Vec<RateLimit>; 3],
    /// Whether the targets of higher groups may limit its production and its injection.
    pub production_follows_parent: bool,
    pub injection_follows_parent: [bool; 3],
    /// Its claims on those targets. With `None`, what belongs to it shares them directly.
    pub production_guide: Option<GroupGuide>,
    pub injection_guide: [Option<GroupGuide>; 3],
    /// Limits on production that close something, where those of `production` cut the rates.
    pub workover_limits: Vec<(RateLimit, Workover)>,
    /// By injected phase.
    pub replacement: [Replacement; 3],
    pub gas: GasUse,
    pub economic_limits: Option<GroupEconomics>,
    /// The field alone has one, and it serves all producers and groups.
    pub guide_formula: Option<GuideFormula>,
}

/// Each method is for the injection of a phase, or for production if that is `None`.
impl Group {
    pub fn limits(&self, injects: Option<Phase>) -> &[RateLimit] {
        injects.map_or(&self.production, |phase| &self.injection[phase as usize])
    }

    pub fn follows_parent(&self, injects: Option<Phase>) -> bool {
        injects.map_or(self.production_follows_parent, |phase| {
            self.injection_follows_parent[phase as usize]
        })
    }

    pub fn guide(&self, injects: Option<Phase>) -> Option<GroupGuide> {
        injects.map_or(self.production_guide, |phase| self.injection_guide[phase as usize])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum GroupGuide {
    Rate(GuideRate),
    /// The sum of its wells' potentials.
    Potential,
    /// The field's formula, of those potentials.
    Formula,
    /// For injection: the reservoir volume that it produces.
    Voidage,
    /// That, less what it injects of other phases.
    NetVoidage,
}

/// Limits on injection that follow production.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Replacement {
    /// Of the phase's surface rate; for gas, with the import and less the fuel.
    pub reinjection: Option<Fraction>,
    /// Of the reservoir volume produced. What is injected of other phases counts towards it.
    pub voidage: Option<Fraction>,
}

/// A multiple of what a group produces.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fraction {
    pub value: f64,
    /// `None` for the group that injects.
    pub of_group: Option<usize>,
}

/// What becomes of a group's gas. The rates leave out those of the groups under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct GasUse {
    pub fuel: f64,
    pub import: f64,
    pub sales: Option<Sales>,
    /// On gas production. The run sets it once the sales have passed their greatest rate.
    pub production_limit: Option<f64>,
}

/// Gas beyond the target is injected, as far as the wells can take it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sales {
    pub target: f64,
    pub least: Option<f64>,
    pub greatest: Option<(f64, Procedure)>,
}

/// What is done when a group's rate passes a limit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Procedure {
    CutRates,
    Close(Workover),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupEconomics {
    /// Under either, all its wells close.
    pub least_oil_rate: Option<f64>,
    pub least_gas_rate: Option<f64>,
    /// Over any of these, its worst well is worked over.
    pub greatest_water_cut: Option<f64>,
    pub greatest_gas_oil_ratio: Option<f64>,
    pub greatest_water_gas_ratio: Option<f64>,
    pub workover: Workover,
    /// Whether the run ends once the group's limits have closed its last producer.
    pub ends_run: bool,
}

/// The guide rate is potential^A / (B + C·R1^D + E·R2^F), where R1 and R2 are ratios of potentials.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct GuideFormula {
    /// Of the potential, and of the guide rate.
    pub kind: RateKind,
    /// A to F. They hold in the deck's units.
    pub coefficients: [f64; 6],
    /// The SI values of the deck's units of liquid, gas and reservoir rate.
    pub units: [f64; 3],
    /// The least time between two renewals.
    pub interval: f64,
    pub may_increase: bool,
    /// The weight of the new value beside the old.
    pub damping: f64,
    pub least: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum GroupEvent {
    Parent(usize),
    Efficiency(f64),
    Production {
        limits: Vec<RateLimit>,
        follows_parent: bool,
    },
    Injection {
        phase: Phase,
        limits: Vec<RateLimit>,
        follows_parent: bool,
    },
    /// For the injection of a phase, or for production.
    Guide(Option<Phase>, Option<GroupGuide>),
    /// Changes one limit on production, which keeps its procedure, or adds one that cuts rates.
    ProductionLimit(RateLimit),
    WorkoverLimits(Vec<(RateLimit, Workover)>),
    Replacement(Phase, Replacement),
    Consumption {
        fuel: f64,
        import: f64,
    },
    /// It lifts the limit on production that earlier sales have led to.
    Sales(Option<Sales>),
    LimitGasForSales(f64),
    EconomicLimits(Box<GroupEconomics>),
    GuideFormula(Option<Box<GuideFormula>>),
}
