//! The limits of a group that are tested at the end of a time step.

use crate::case::{ClosureReason, Group, OIL, Phase, Procedure, RateKind, WATER, Workover};
use crate::facility::operations::measured;
use crate::units::{Quantity, UnitSystem};

/// A group's surface rates.
#[derive(Clone, Copy)]
pub(super) struct Output {
    pub produced: [f64; 3],
    pub sales: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Measure {
    Rate(RateKind),
    Ratio(&'static str, Quantity, [RateKind; 2]),
    Sales,
}

#[derive(Clone, Copy)]
pub(super) enum Response {
    /// This and `RaiseProduction` answer a value that is too low, and the others one too high.
    CloseAll,
    WorkOver(Workover),
    CutProduction,
    RaiseProduction,
}

pub(super) struct Bound {
    pub measure: Measure,
    pub value: f64,
    pub response: Response,
    /// For which a well that it closes may be tested.
    pub reason: ClosureReason,
}

pub(super) fn rate(kind: RateKind, rates: [f64; 3]) -> f64 {
    match kind {
        RateKind::Surface(phase) => rates[phase as usize],
        _ => rates[WATER] + rates[OIL],
    }
}

pub(super) fn ratio([part, whole]: [RateKind; 2], rates: [f64; 3]) -> f64 {
    rate(part, rates) / rate(whole, rates).max(f64::MIN_POSITIVE.sqrt())
}

/// In the order in which they are tested.
pub(super) fn bounds(group: &Group) -> Vec<Bound> {
    use {Measure::*, Quantity::*, Response::*};
    let [water, oil, gas] = Phase::ALL.map(RateKind::Surface);
    let mut bounds = Vec::new();
    let mut add = |measure, value: Option<f64>, response, reason| {
        if !matches!(response, WorkOver(Workover::None)) {
            bounds.extend(value.map(|value| Bound { measure, value, response, reason }));
        }
    };
    if let Some(limits) = group.economic_limits {
        add(Rate(oil), limits.least_oil_rate, CloseAll, ClosureReason::Economic);
        add(Rate(gas), limits.least_gas_rate, CloseAll, ClosureReason::Economic);
        for (name, quantity, kinds, value) in [
            ("water cut", Dimensionless, [water, RateKind::Liquid], limits.greatest_water_cut),
            ("gas-oil ratio", GasOilRatio, [gas, oil], limits.greatest_gas_oil_ratio),
            ("water-gas ratio", OilGasRatio, [water, gas], limits.greatest_water_gas_ratio),
        ] {
            add(
                Ratio(name, quantity, kinds),
                value,
                WorkOver(limits.workover),
                ClosureReason::Economic,
            );
        }
    }
    for &(limit, workover) in &group.workover_limits {
        add(Rate(limit.kind), Some(limit.rate), WorkOver(workover), ClosureReason::Group);
    }
    if let Some(sales) = group.gas.sales {
        match sales.greatest {
            Some((rate, Procedure::CutRates)) => {
                add(Sales, Some(rate), CutProduction, ClosureReason::Group)
            }
            Some((rate, Procedure::Close(how))) => {
                add(Sales, Some(rate), WorkOver(how), ClosureReason::Group)
            }
            None => {}
        }
        add(
            Sales,
            group.gas.production_limit.and(sales.least),
            RaiseProduction,
            ClosureReason::Group,
        );
    }
    bounds
}

impl Bound {
    fn is_least(&self) -> bool {
        matches!(self.response, Response::CloseAll | Response::RaiseProduction)
    }

    fn found(&self, output: Output) -> f64 {
        match self.measure {
            Measure::Rate(kind) => rate(kind, output.produced),
            Measure::Ratio(.., kinds) => ratio(kinds, output.produced),
            Measure::Sales => output.sales,
        }
    }

    /// Negative once the bound is passed by more than rounding.
    pub fn margin(&self, output: Output) -> f64 {
        let excess = self.found(output) - self.value;
        1e-8 * self.value + if self.is_least() { excess } else { -excess }
    }

    pub fn describe(&self, group: &str, output: Output, units: UnitSystem) -> String {
        let (name, quantity) = match self.measure {
            Measure::Rate(kind) => (format!("{} rate", measured(kind).0), measured(kind).1),
            Measure::Ratio(name, quantity, _) => (name.into(), quantity),
            Measure::Sales => ("gas sales rate".into(), Quantity::GasRate),
        };
        let [found, bound] = [self.found(output), self.value].map(|it| units.show(quantity, it));
        let side = if self.is_least() { "under" } else { "over" };
        let limit = if self.reason == ClosureReason::Economic { "economic limit" } else { "limit" };
        format!("the {name} of group {group}, {found}, is {side} its {limit} of {bound}")
    }
}
