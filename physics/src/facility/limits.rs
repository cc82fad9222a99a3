//! Economic limits held against the rates of a well and of its completions.

use super::ActiveWell;
use crate::case::{EconomicLimits, GAS, OIL, WATER, Workover};
use crate::units::{Quantity, UnitSystem};
use std::array::from_fn;
use std::collections::BTreeMap;

/// Of surface rates.
pub(super) type Ratio = fn([f64; 3]) -> f64;

/// A rate beside the least that it may be, or a ratio beside the most.
pub(super) struct Reading {
    name: &'static str,
    quantity: Quantity,
    value: f64,
    bound: f64,
    /// `None` for a rate.
    pub ratio: Option<Ratio>,
    pub workover: Workover,
    /// Of several that are passed, the lowest acts.
    rank: u8,
}

impl Reading {
    /// As a share of the bound; negative once that is passed.
    pub fn margin(&self) -> f64 {
        let share = self.value / self.bound;
        if self.ratio.is_some() { 1.0 - share } else { share - 1.0 }
    }

    pub fn describe(&self, units: UnitSystem) -> String {
        let [value, bound] = [self.value, self.bound].map(|x| units.show(self.quantity, x));
        let side = if self.ratio.is_some() { "over" } else { "under" };
        format!("its {} of {value} is {side} the economic limit of {bound}", self.name)
    }
}

/// A rate that is too low, or else the second water cut, or else the ratio that is furthest over.
pub(super) fn passed(readings: impl Iterator<Item = Reading>) -> Option<Reading> {
    let passed = readings.filter(|reading| reading.margin() < 0.0);
    passed.min_by(|a, b| a.rank.cmp(&b.rank).then(a.margin().total_cmp(&b.margin())))
}

/// The open connections that share a number.
#[derive(Default)]
pub(super) struct Completion {
    /// Among the well's, rising.
    pub connections: Vec<usize>,
    pub rates: [f64; 3],
}

impl ActiveWell {
    pub(super) fn completions(&self) -> impl Iterator<Item = Completion> {
        let mut completions = BTreeMap::<usize, Completion>::new();
        for (at, rates) in self.connection_rates().enumerate() {
            let completion = completions.entry(self.connections[at].completion).or_default();
            completion.connections.push(at);
            completion.rates = from_fn(|c| completion.rates[c] + rates[c]);
        }
        completions.into_values()
    }

    /// Those of a producer's own limits that close something.
    pub(super) fn readings(&self) -> impl Iterator<Item = Reading> {
        let limits = self.input.economic_limits.filter(|_| self.input.control.injects.is_none());
        limits.into_iter().flat_map(|limits| {
            let sizes =
                if limits.on_potentials { self.present_potential() } else { self.point.rates };
            let rates = self.rate_readings(limits, sizes, Workover::Well);
            rates.chain(ratio_readings(limits, self.point.rates))
        })
    }

    pub(super) fn connection_limits(&self, completion: &Completion) -> Option<EconomicLimits> {
        let of = |&at: &usize| self.input.connection_limits.get(&self.connections[at].position);
        let limits = completion.connections.iter().find_map(of).copied();
        limits.filter(|_| self.input.control.injects.is_none())
    }

    pub(super) fn completion_readings(
        &self,
        completion: &Completion,
    ) -> impl Iterator<Item = Reading> {
        let rates = completion.rates.map(|rate| rate.max(0.0));
        self.connection_limits(completion).into_iter().flat_map(move |limits| {
            self.rate_readings(limits, rates, limits.workover).chain(ratio_readings(limits, rates))
        })
    }

    /// Of all its limits and its completions', in an order that holds throughout a step.
    pub(super) fn margins(&self) -> Vec<f64> {
        let mut margins = Vec::from_iter(self.readings().map(|reading| reading.margin()));
        if !self.input.connection_limits.is_empty() {
            for completion in self.completions() {
                margins.extend(self.completion_readings(&completion).map(|it| it.margin()));
            }
        }
        margins
    }

    fn rate_readings(
        &self,
        limits: EconomicLimits,
        rates: [f64; 3],
        workover: Workover,
    ) -> impl Iterator<Item = Reading> + use<> {
        use Quantity::*;
        let rows = [
            ("oil rate", LiquidRate, rates[OIL], limits.least_oil_rate),
            ("gas rate", GasRate, rates[GAS], limits.least_gas_rate),
            ("liquid rate", LiquidRate, rates[OIL] + rates[WATER], limits.least_liquid_rate),
            (
                "reservoir rate",
                ReservoirRate,
                self.conversion.produced(rates),
                limits.least_reservoir_rate,
            ),
        ];
        rows.into_iter().filter_map(move |(name, quantity, value, bound)| {
            Some(Reading { name, quantity, value, bound: bound?, ratio: None, workover, rank: 0 })
        })
    }
}

pub(super) fn ratio_readings(
    limits: EconomicLimits,
    rates: [f64; 3],
) -> impl Iterator<Item = Reading> {
    use Quantity::*;
    fn over(part: f64, whole: f64) -> f64 {
        part / whole.max(f64::MIN_POSITIVE.sqrt())
    }
    let reading = |name, quantity, ratio: Ratio, limit: Option<(f64, Workover)>, rank| {
        let (bound, workover) = limit.filter(|limit| limit.1 != Workover::None)?;
        Some(Reading {
            name,
            quantity,
            value: ratio(rates),
            bound,
            ratio: Some(ratio),
            workover,
            rank,
        })
    };
    let first = |name, quantity, ratio: Ratio, bound: Option<f64>| {
        reading(name, quantity, ratio, bound.zip(Some(limits.workover)), 2)
    };
    let water_cut: Ratio = |q| over(q[WATER], q[WATER] + q[OIL]);
    let gas_liquid: Ratio = |q| over(q[GAS], q[WATER] + q[OIL]);
    let (gas_oil, water_gas) = (limits.greatest_gas_oil_ratio, limits.greatest_water_gas_ratio);
    let readings = [
        reading("water cut", Dimensionless, water_cut, limits.second_water_cut, 1),
        first("water cut", Dimensionless, water_cut, limits.greatest_water_cut),
        first("gas-oil ratio", GasOilRatio, |q| over(q[GAS], q[OIL]), gas_oil),
        first("water-gas ratio", OilGasRatio, |q| over(q[WATER], q[GAS]), water_gas),
        first("gas-liquid ratio", GasOilRatio, gas_liquid, limits.greatest_gas_liquid_ratio),
    ];
    readings.into_iter().flatten()
}
