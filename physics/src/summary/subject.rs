//! One owner's part of a step's report, as the table's formulas see it.

use super::{Entity, Traced};
use crate::case::{OIL, Phase};
use crate::report::*;
use std::sync::LazyLock;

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

static IDLE: LazyLock<Flows> = LazyLock::new(Flows::default);

pub struct Subject<'a> {
    pub(super) report: &'a StepReport,
    pub(super) entity: Entity,
    pub(super) index: usize,
    /// As a request has them.
    pub(super) numbers: &'a [usize],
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
            Entity::Connection => self.connection().map_or(&IDLE, |it| &it.flows),
            Entity::Completion => self.completion(Some(self.numbers[0])),
            Entity::Lump => self.completion(self.connection().map(|it| it.completion)),
            Entity::Region | Entity::FamilyRegion => {
                self.report.region_wells.get(&[self.index, self.numbers[0] - 1]).unwrap_or(&IDLE)
            }
            _ => &self.report.field,
        }
    }

    /// `None` until its well is declared.
    pub(super) fn details(&self) -> Option<&WellDetails> {
        self.report.well_details.get(self.index)
    }

    pub(super) fn block_pressure(&self, kind: usize) -> f64 {
        self.details().map_or(0.0, |well| well.block_pressures[kind])
    }

    pub(super) fn connection(&self) -> Option<&ConnectionReport> {
        self.details()?.connections.get(&[0, 1, 2].map(|axis| self.numbers[axis] - 1))
    }

    fn completion(&self, number: Option<usize>) -> &Flows {
        self.details().and_then(|well| well.completions.get(&number?)).unwrap_or(&IDLE)
    }

    pub(super) fn segment(&self) -> SegmentReport {
        self.details()
            .and_then(|well| well.segments.get(&self.numbers[0]))
            .copied()
            .unwrap_or_default()
    }

    pub(super) fn segment_rate(&self, component: Phase) -> f64 {
        self.amount(self.segment().rates, component)
    }

    /// Out of the reservoir.
    pub(super) fn net_rate(&self, component: Phase) -> f64 {
        self.production_rate(component) - self.injection_rate(component)
    }

    /// What is produced of a component in the other phase, and in its own.
    pub(super) fn by_phase(&self, volumes: &Volumes, component: Phase) -> [f64; 2] {
        let whole = self.produced(volumes, component);
        let is_carried = component == Phase::Gas && self.constant_rs > 0.0;
        let in_solution = if is_carried { whole } else { volumes.in_solution[component as usize] };
        [in_solution, (whole - in_solution).max(0.0)]
    }

    /// What passes from the first region to the second, and back: in all, and in the component's own phase.
    pub(super) fn passing(
        &self,
        part: fn(&RegionFlow) -> &[f64; 6],
        component: Phase,
    ) -> [[f64; 2]; 2] {
        let [first, second] = [0, 1].map(|side| self.numbers[side] - 1);
        [[first, second], [second, first]].map(|[from, to]| {
            let &[water, oil, gas, ref free @ ..] =
                self.report.region_flows.get(&[self.index, from, to]).map_or(&[0.0; 6], part);
            [self.amount([water, oil, gas], component), free[component as usize]]
        })
    }

    /// The net flow from the first region to the second: in all, in its own phase, and in the other.
    pub(super) fn net_passing(
        &self,
        part: fn(&RegionFlow) -> &[f64; 6],
        component: Phase,
    ) -> [f64; 3] {
        let [forth, back] = self.passing(part, component);
        let [whole, free] = [0, 1].map(|k| forth[k] - back[k]);
        [whole, free, whole - free]
    }

    /// How many producers or injectors are held by any of these places in [`CONTROLS`].
    pub(super) fn held_by(&self, kind: usize, controls: &[usize]) -> f64 {
        controls.iter().map(|&control| self.census().by_mode[kind][control]).sum()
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
        self.well().zero_target.map_or(self.well().mode, WellMode::Rate).code()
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
        let regions = match self.entity {
            Entity::Region => Some(&self.report.regions),
            Entity::FamilyRegion => self.report.families.get(self.index - 1),
            Entity::Block => return self.cell().in_place(),
            _ => return self.report.in_place,
        };
        // The last regions may have no active cell, and so no report.
        regions.and_then(|regions| regions.get(self.numbers[0] - 1)).copied().unwrap_or_default()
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

    pub(super) fn cell(&self) -> &BlockReport {
        &self.report.watched_cells[self.index]
    }

    pub(super) fn saturation(&self, phase: Phase) -> f64 {
        self.cell().state.saturation[phase as usize]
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
