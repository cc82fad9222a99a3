//! What the vectors of a tracer need: its part of a report, and its units.

use super::Entity;
use super::subject::Subject;
use crate::case::{Phase, Tracer, TracerName};
use crate::report::{TracerFlows, TracerReport};
use crate::units::{Quantity, UnitSystem};
use serde::{Deserialize, Serialize};

/// What the registry keeps of a tracer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Traced {
    pub(super) index: usize,
    pub(super) name: TracerName,
    pub(super) component: Phase,
    unit: Option<String>,
}

impl Traced {
    pub fn new(index: usize, Tracer { name, component, unit, .. }: &Tracer) -> Self {
        Self { index, name: *name, component: *component, unit: unit.clone() }
    }

    /// The SI size and the name of its unit for a row's quantity: an amount as `LiquidVolume`, a rate
    /// as `LiquidRate`, or else a concentration.
    pub fn unit(&self, units: UnitSystem, quantity: Quantity) -> (f64, String) {
        let of_gas = self.component == Phase::Gas;
        let (size, volume) =
            units.unit(if of_gas { Quantity::GasVolume } else { Quantity::LiquidVolume });
        let (amount, time) = (self.unit.as_deref().unwrap_or(volume), units.unit(Quantity::Time));
        match quantity {
            Quantity::LiquidVolume => (size, amount.into()),
            Quantity::LiquidRate => (size / time.0, format!("{amount}/{}", time.1)),
            _ => (1.0, format!("{amount}/{volume}")),
        }
    }
}

impl Subject<'_> {
    /// `None` if the tracer is nowhere yet, or has no entry for this owner.
    fn traced<T: Copy>(&self, list: fn(&TracerReport) -> &Vec<T>) -> Option<T> {
        list(self.report.tracers.get(self.tracer?.index)?).get(self.index).copied()
    }

    pub(super) fn tracer_flows(&self) -> TracerFlows {
        let flows = match self.entity {
            Entity::Well => self.traced(|report| &report.wells),
            _ => self.traced(|report| &report.groups),
        };
        flows.unwrap_or_default()
    }

    /// These places of [`TracerFlows::rate`], over the component's own production rate.
    pub(super) fn produced_concentration(&self, parts: &[usize]) -> f64 {
        let rate = self.tracer_flows().rate;
        let whole = self.tracer.map_or(0.0, |tracer| self.production_rate(tracer.component));
        super::ratio(parts.iter().map(|&part| rate[part]).sum(), whole)
    }

    pub(super) fn injected_concentration(&self) -> f64 {
        let whole = self.tracer.map_or(0.0, |tracer| self.injection_rate(tracer.component));
        super::ratio(self.tracer_flows().rate[2], whole)
    }

    pub(super) fn tracer_in_place(&self, part: usize) -> f64 {
        if self.entity == Entity::Region {
            let report = self.tracer.and_then(|tracer| self.report.tracers.get(tracer.index));
            return report
                .and_then(|it| it.regions.get(self.numbers[0] - 1))
                .map_or(0.0, |parts| parts[part]);
        }
        let report = self.tracer.and_then(|tracer| self.report.tracers.get(tracer.index));
        report.iter().flat_map(|report| &report.regions).fold(0.0, |sum, parts| sum + parts[part])
    }

    pub(super) fn cell_concentration(&self, part: usize) -> f64 {
        self.traced(|report| &report.watched_cells).map_or(0.0, |parts| parts[part])
    }
}
