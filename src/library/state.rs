//! What a program can read between report steps, in the deck's units.

use permea_physics::report::{Attempt, Flows, StepReport, WellReport};
use permea_physics::units::Quantity::{self, GasRate, GasVolume, LiquidRate, LiquidVolume};
use permea_physics::units::UnitSystem;

/// A value for each phase; 0 for one that the case lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PhaseValues {
    pub water: f64,
    pub oil: f64,
    pub gas: f64,
}

/// Rates and totals are at the surface, and never negative.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WellState {
    /// 0 while it is shut.
    pub bhp: f64,
    pub production_rate: PhaseValues,
    pub injection_rate: PhaseValues,
    pub produced: PhaseValues,
    pub injected: PhaseValues,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FieldState {
    /// The average by hydrocarbon pore volume.
    pub pressure: f64,
    pub in_place: PhaseValues,
    pub production_rate: PhaseValues,
    pub injection_rate: PhaseValues,
    pub produced: PhaseValues,
    pub injected: PhaseValues,
}

/// The work so far. The first three counts include steps that were cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    pub time_steps: usize,
    pub newton_iterations: usize,
    pub linear_iterations: usize,
    pub wasted_newton_iterations: usize,
}

impl Work {
    pub(super) fn count(&mut self, Attempt { iterations, failure, .. }: &Attempt) {
        self.time_steps += 1;
        self.newton_iterations += iterations.len();
        self.linear_iterations += iterations.iter().map(|it| it.linear_iterations).sum::<usize>();
        self.wasted_newton_iterations += failure.as_ref().map_or(0, |_| iterations.len());
    }
}

fn in_units(units: UnitSystem, [liquid, gas]: [Quantity; 2], values: [f64; 3]) -> PhaseValues {
    PhaseValues {
        water: units.to_deck(liquid, values[0]),
        oil: units.to_deck(liquid, values[1]),
        gas: units.to_deck(gas, values[2]),
    }
}

impl WellState {
    pub(super) fn new(units: UnitSystem, report: &WellReport) -> Self {
        let Flows { rate, total, .. } = report.flows;
        Self {
            bhp: units.to_deck(Quantity::Pressure, report.bhp),
            production_rate: in_units(units, [LiquidRate, GasRate], rate.produced),
            injection_rate: in_units(units, [LiquidRate, GasRate], rate.injected),
            produced: in_units(units, [LiquidVolume, GasVolume], total.produced),
            injected: in_units(units, [LiquidVolume, GasVolume], total.injected),
        }
    }
}

impl FieldState {
    pub(super) fn new(units: UnitSystem, report: &StepReport) -> Self {
        let as_well =
            WellReport { bhp: report.in_place.pressure, flows: report.field, ..Default::default() };
        let WellState { bhp: pressure, production_rate, injection_rate, produced, injected } =
            WellState::new(units, &as_well);
        let in_place = in_units(units, [LiquidVolume, GasVolume], report.in_place.amount);
        Self { pressure, in_place, production_rate, injection_rate, produced, injected }
    }
}
