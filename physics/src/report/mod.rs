//! What a simulation tells its writers, in SI units. Arrays of three are ordered as `Phase`.

mod details;
mod log;

pub use details::*;
pub use log::*;

use crate::case::{Observed, Phase, RateKind};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The state of the active cells, in the deck's order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CellState {
    /// The oil pressure; without oil, the gas pressure; without either, the water pressure.
    pub pressure: Vec<f64>,
    /// Empty for a phase that the case lacks.
    pub saturation: [Vec<f64>; 3],
    /// Empty without dissolved gas.
    pub rs: Vec<f64>,
    /// Empty without vaporised oil.
    pub rv: Vec<f64>,
    /// Each tracer's free and then its dissolved concentrations. One that is zero may be empty.
    pub tracers: Vec<Vec<f64>>,
}

impl CellState {
    /// What the case lacks is 0.
    pub(crate) fn at(&self, cell: usize) -> CellReport {
        let at = |values: &Vec<f64>| values.get(cell).copied().unwrap_or(0.0);
        let saturation = self.saturation.each_ref().map(at);
        CellReport { pressure: at(&self.pressure), saturation, rs: at(&self.rs), rv: at(&self.rv) }
    }
}

/// The model at the end of one accepted time step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StepReport {
    pub time: f64,
    pub field: Flows,
    pub in_place: InPlace,
    /// By reporting region.
    pub regions: Vec<InPlace>,
    /// By further family of regions, and then by region.
    pub families: Vec<Vec<InPlace>>,
    /// What wells take from a region and put into it, by family and region. The first family is FIPNUM.
    pub region_wells: BTreeMap<[usize; 2], Flows>,
    /// What passes from one region to another, by family and those two.
    pub region_flows: BTreeMap<[usize; 3], RegionFlow>,
    /// One for each of the schedule's well names, declared yet or not.
    pub wells: Vec<WellReport>,
    /// By declared well, in a case that asks for any.
    pub well_details: Vec<WellDetails>,
    /// One for each of the schedule's group names.
    pub groups: Vec<Flows>,
    pub aquifers: Vec<AquiferReport>,
    pub numerical_aquifers: Vec<AquiferReport>,
    pub tracers: Vec<TracerReport>,
    /// By UDQ, and then by declared well or group. They are in the deck's units.
    pub udqs: Vec<Vec<f64>>,
    /// By group, in a case that has actions or UDQs, or asks for it.
    pub census: Vec<Census>,
    /// One for each watched cell; zeros for an inactive one.
    pub watched_cells: Vec<BlockReport>,
    /// In place minus what should be, over the amount first in place plus that which entered.
    pub mass_balance: [f64; 3],
    /// The estimated time-step error of the field totals so far, as a share of them.
    pub time_error: f64,
}

/// Surface and reservoir volumes or rates. Only a connection's can be negative, under cross-flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Volumes {
    pub produced: [f64; 3],
    pub injected: [f64; 3],
    /// The part of `produced` that leaves the reservoir in the other phase: vaporised oil and dissolved gas.
    pub in_solution: [f64; 3],
    pub reservoir_produced: f64,
    pub reservoir_injected: f64,
    pub observed_produced: [f64; 3],
    pub observed_injected: [f64; 3],
    /// Of gas, by a group or the field.
    pub consumed: f64,
    pub imported: f64,
}

impl Volumes {
    /// Adds `factor` times `more`.
    pub fn add(&mut self, factor: f64, more: &Self) {
        let each =
            |sum: &mut [f64; 3], more: [f64; 3]| (0..3).for_each(|c| sum[c] += factor * more[c]);
        each(&mut self.produced, more.produced);
        each(&mut self.injected, more.injected);
        each(&mut self.in_solution, more.in_solution);
        each(&mut self.observed_produced, more.observed_produced);
        each(&mut self.observed_injected, more.observed_injected);
        self.reservoir_produced += factor * more.reservoir_produced;
        self.reservoir_injected += factor * more.reservoir_injected;
        self.consumed += factor * more.consumed;
        self.imported += factor * more.imported;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Flows {
    pub rate: Volumes,
    pub total: Volumes,
    /// A well's or a group's own factor.
    pub efficiency: f64,
    /// Zero unless the case asks for them.
    pub potentials: Potentials,
}

/// Surface rates within the wells' pressure limits alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Potentials {
    pub production: [f64; 3],
    pub injection: [f64; 3],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct InPlace {
    /// Weighted by hydrocarbon pore volume; with water alone, by pore volume.
    pub pressure: f64,
    pub pore_volume: f64,
    /// Surface volumes.
    pub amount: [f64; 3],
    /// The part of each that is in its own phase.
    pub free: [f64; 3],
    /// The reservoir volume of each phase.
    pub phase_volumes: [f64; 3],
    /// At the rock's reference pressure.
    pub reference_pore_volume: f64,
    pub pressure_by_pore_volume: f64,
    /// At the start of the run.
    pub original_oil: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WellReport {
    /// 0 while shut.
    pub bhp: f64,
    /// 0 unless it has a table, and flows or has a target of zero.
    pub thp: f64,
    pub observed_thp: f64,
    pub lift_gas_rate: f64,
    /// They are reported with the potentials.
    pub productivity_indices: [f64; 3],
    /// The preferred phase's. That of gas is scaled, so that the deck's unit for a liquid gives its number.
    pub productivity_index: f64,
    pub mode: WellMode,
    /// The target of zero that stops it, if it is open.
    pub zero_target: Option<RateKind>,
    /// As WSTAT has it, in a case with a census.
    pub status: u8,
    pub flows: Flows,
    pub observed: Option<Observed>,
}

/// The wells under a group. Pairs count producers and injectors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Census {
    pub declared: [f64; 2],
    pub flowing: [f64; 2],
    /// They have flowed, and do not now.
    pub abandoned: [f64; 2],
    /// By the code of their [`WellMode`].
    pub by_mode: [[f64; 10]; 2],
    /// Which of the group's own limits holds its production; shut if none does.
    pub mode: WellMode,
    pub lift_gas_rate: f64,
}

/// What holds a well's rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum WellMode {
    #[default]
    Shut,
    /// Stopped by the deck, or unable to flow within its limits.
    Stopped,
    Bhp,
    Rate(RateKind),
    Group,
    Thp,
}

impl WellMode {
    /// In the order of the numbers by which files hold them.
    pub const ALL: [Self; 10] = [
        Self::Shut,
        Self::Stopped,
        Self::Bhp,
        Self::Rate(RateKind::Surface(Phase::Water)),
        Self::Rate(RateKind::Surface(Phase::Oil)),
        Self::Rate(RateKind::Surface(Phase::Gas)),
        Self::Rate(RateKind::Liquid),
        Self::Rate(RateKind::Reservoir),
        Self::Group,
        Self::Thp,
    ];

    pub fn code(self) -> usize {
        let mode = match self {
            Self::Rate(RateKind::ObservedReservoir) => Self::Rate(RateKind::Reservoir),
            mode => mode,
        };
        Self::ALL.iter().position(|&listed| listed == mode).expect("every mode is listed")
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AquiferReport {
    pub pressure: f64,
    /// Surface water into the reservoir.
    pub rate: f64,
    pub total: f64,
}

/// An amount is a concentration times a surface volume. Pairs are the free and the dissolved part.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TracerReport {
    pub wells: Vec<TracerFlows>,
    /// The first is the field.
    pub groups: Vec<TracerFlows>,
    /// The amounts in place, by reporting region.
    pub regions: Vec<[f64; 2]>,
    /// The concentrations in the watched cells.
    pub watched_cells: Vec<[f64; 2]>,
}

/// Each is what is produced free, what is produced dissolved, and what is injected.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TracerFlows {
    pub rate: [f64; 3],
    pub total: [f64; 3],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CellReport {
    pub pressure: f64,
    pub saturation: [f64; 3],
    pub rs: f64,
    pub rv: f64,
}
