//! One owner's part of a step's report, as the table's formulas see it.

use super::{Entity, Traced};
use crate::case::{OIL, Phase};
use crate::report::*;

/// The meaning of each value of a well's `control`.
pub const CONTROLS: [&str; 10] = [
    "shut",
    "stopped",
    "bhp",
    "water_rate",
    "oil_rate",
    "gas_rate",
    "liquid_rate",
    "reservoir_rate",
    "group",
    "thp",
];

pub struct Subject<'a> {
    pub(super) report: &'a StepReport,
    pub(super) entity: Entity,
    pub(super) index: usize,
    /// Whether the history's values are wanted, and not the simulated ones.
    pub(super) observed: bool,
    pub(super) constant_rs: f64,
    pub(super) tracer: Option<&'a Traced>,
    pub(super) udq: Option<usize>,
}

impl Subject<'_> {
    pub(super) fn flows(&self) -> &Flows {
        match self.entity {
            Entity::Group => &self.report.groups[self.index],
            Entity::Well => &self.report.wells[self.index].flows,
            _ => &self.report.field,
        }
    }

    pub(super) fn production_rate(&self, component: Phase) -> f64 {
        self.produced(&self.flows().rate, component)
    }

    pub(super) fn production_total(&self, component: Phase) -> f64 {
        self.produced(&self.flows().total, component)
    }

    pub(super) fn injection_rate(&self, component: Phase) -> f64 {
        self.injected(&self.flows().rate, component)
    }

    pub(super) fn injection_total(&self, component: Phase) -> f64 {
        self.injected(&self.flows().total, component)
    }

    pub(super) fn production_potential(&self, component: Phase) -> f64 {
        self.amount(self.flows().potentials.production, component)
    }

    pub(super) fn injection_potential(&self, component: Phase) -> f64 {
        self.flows().potentials.injection[component as usize]
    }

    pub(super) fn productivity_index(&self, component: Phase) -> f64 {
        self.amount(self.well().productivity_indices, component)
    }

    /// The gas that is left for sale.
    pub(super) fn sold(&self, volumes: &Volumes) -> f64 {
        self.produced(volumes, Phase::Gas) + volumes.imported
            - volumes.consumed
            - self.injected(volumes, Phase::Gas)
    }

    pub(super) fn bhp(&self) -> f64 {
        let well = &self.report.wells[self.index];
        if self.observed { well.observed.and_then(|it| it.bhp).unwrap_or(0.0) } else { well.bhp }
    }

    pub(super) fn well(&self) -> &WellReport {
        &self.report.wells[self.index]
    }

    /// A place in [`CONTROLS`].
    pub(super) fn control(&self) -> usize {
        self.report.wells[self.index].mode.code()
    }

    /// 0 until its owner is declared.
    pub(super) fn udq(&self) -> f64 {
        let values = self.udq.and_then(|udq| self.report.udqs.get(udq));
        values.and_then(|values| values.get(self.index)).copied().unwrap_or(0.0)
    }

    pub(super) fn census(&self) -> Census {
        self.report.census.get(self.index).copied().unwrap_or_default()
    }

    pub(super) fn fluids(&self) -> InPlace {
        match self.entity {
            // The last regions may have no active cell, and so no report.
            Entity::Region => self.report.regions.get(self.index).copied().unwrap_or_default(),
            _ => self.report.in_place,
        }
    }

    pub(super) fn in_place(&self, component: Phase) -> f64 {
        self.amount(self.fluids().amount, component)
    }

    pub(super) fn aquifer(&self) -> &AquiferReport {
        &self.report.aquifers[self.index]
    }

    /// One aquifer's, or for the field the sum over all.
    pub(super) fn influx(&self, part: fn(&AquiferReport) -> f64) -> f64 {
        match self.entity {
            Entity::Aquifer => part(self.aquifer()),
            _ => self.report.aquifers.iter().map(part).sum(),
        }
    }

    /// Likewise of numerical aquifers.
    pub(super) fn numerical(&self, part: fn(&AquiferReport) -> f64) -> f64 {
        match self.entity {
            Entity::Aquifer => part(&self.report.numerical_aquifers[self.index]),
            _ => self.report.numerical_aquifers.iter().map(part).sum(),
        }
    }

    pub(super) fn cell(&self) -> &CellReport {
        &self.report.watched_cells[self.index]
    }

    pub(super) fn saturation(&self, phase: Phase) -> f64 {
        self.cell().saturation[phase as usize]
    }

    fn produced(&self, volumes: &Volumes, component: Phase) -> f64 {
        if self.observed {
            volumes.observed_produced[component as usize]
        } else {
            self.amount(volumes.produced, component)
        }
    }

    fn injected(&self, volumes: &Volumes, component: Phase) -> f64 {
        let amounts = if self.observed { volumes.observed_injected } else { volumes.injected };
        amounts[component as usize]
    }

    /// Picks one component from amounts of all three. Dead oil's gas follows from the oil.
    fn amount(&self, amounts: [f64; 3], component: Phase) -> f64 {
        match component {
            Phase::Gas if self.constant_rs > 0.0 => amounts[OIL] * self.constant_rs,
            _ => amounts[component as usize],
        }
    }
}
