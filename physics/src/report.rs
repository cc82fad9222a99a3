//! What a simulation tells its writers, in SI units. Arrays of three are ordered as `Phase`.

use crate::case::{Observed, Phase, RateKind, Well};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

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

/// Each holds the three components, and then the part of each that moves in its own phase.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RegionFlow {
    pub rate: [f64; 6],
    pub total: [f64; 6],
}

/// What a well does below its wellhead.
#[derive(Clone, Debug, PartialEq)]
pub struct WellDetails {
    /// As it stood during the step.
    pub input: Arc<Well>,
    /// By cell.
    pub connections: BTreeMap<[usize; 3], ConnectionReport>,
    /// By number.
    pub completions: BTreeMap<usize, Flows>,
    pub segments: BTreeMap<usize, SegmentReport>,
    /// The mean pressure of its own cells; of the four beside each; of those five; and of all nine.
    pub block_pressures: [f64; 4],
}

/// One that is closed, or in a shut well, has only its completion and its totals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ConnectionReport {
    pub completion: usize,
    pub flows: Flows,
    pub factor: f64,
    /// Of the preferred phase, as for a well.
    pub productivity_index: f64,
    /// These three are of the wellbore.
    pub pressure: f64,
    pub density: f64,
    pub depth: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SegmentReport {
    /// At the surface, and positive towards the wellhead.
    pub rates: [f64; 3],
    pub pressure: f64,
    /// Its pressure less its outlet's: by weight, by friction or a device, and by acceleration.
    pub drops: [f64; 3],
    /// Each phase's share of the volume.
    pub holdups: [f64; 3],
    pub velocity: f64,
    pub density: f64,
    pub viscosity: f64,
}

/// All that can be asked of one cell. Arrays are by phase or component.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BlockReport {
    pub state: CellReport,
    pub pressures: [f64; 3],
    /// Relative.
    pub permeability: [f64; 3],
    pub viscosity: [f64; 3],
    pub density: [f64; 3],
    /// 1/B
    pub shrinkage: [f64; 3],
    pub pore_volume: f64,
    pub reference_pore_volume: f64,
    pub amount: [f64; 3],
    /// Each pair is of the oil and of the gas: the most Rs and Rv, and the bubble and the dew point.
    pub saturated_ratios: [f64; 2],
    pub saturation_pressures: [f64; 2],
}

impl BlockReport {
    pub(crate) fn in_place(&self) -> InPlace {
        let &Self { pore_volume, reference_pore_volume, amount, .. } = self;
        let phase_volumes = self.state.saturation.map(|share| share * pore_volume);
        let free = std::array::from_fn(|c| phase_volumes[c] * self.shrinkage[c]);
        InPlace {
            pore_volume,
            reference_pore_volume,
            amount,
            free,
            phase_volumes,
            ..InPlace::default()
        }
    }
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

/// One thing that the run did of its own accord.
#[derive(Clone, Debug, PartialEq)]
pub struct LogEntry {
    pub time: f64,
    pub kind: LogKind,
    /// Of the well or the group; empty if there is none.
    pub name: String,
    /// A sentence, in the deck's units.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LogKind {
    WellClosed,
    ConnectionClosed,
    WellOpened,
    ConnectionOpened,
    TestFailed,
    ProductivitySet,
    RunEnded,
    ControlSwitched,
    GroupLimitReached,
    ActionRun,
    EventPassedOver,
    TableLeft,
    SolverFallback,
    StepCut,
}

impl LogKind {
    /// As result files hold it.
    pub fn name(self) -> &'static str {
        match self {
            Self::WellClosed => "well_closed",
            Self::ConnectionClosed => "connection_closed",
            Self::WellOpened => "well_opened",
            Self::ConnectionOpened => "connection_opened",
            Self::TestFailed => "test_failed",
            Self::ProductivitySet => "productivity_set",
            Self::RunEnded => "run_ended",
            Self::ControlSwitched => "control_switched",
            Self::GroupLimitReached => "group_limit_reached",
            Self::ActionRun => "action_run",
            Self::EventPassedOver => "event_passed_over",
            Self::TableLeft => "table_left",
            Self::SolverFallback => "solver_fallback",
            Self::StepCut => "step_cut",
        }
    }
}

/// One try at a time step, accepted or cut.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attempt {
    pub start_time: f64,
    pub length: f64,
    /// `None` if it was accepted.
    pub failure: Option<Failure>,
    /// One for each linear solve.
    pub iterations: Vec<NewtonIteration>,
    /// The largest local error and mass balance error at its end.
    pub local_error: f64,
    pub balance_error: f64,
    pub seconds: Seconds,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    /// A sentence that names the cause, the worst cell or well, and the equation.
    pub cause: String,
    pub cell: Option<[usize; 3]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NewtonIteration {
    /// The residual's 2-norm and its largest errors, before the solve.
    pub residual: f64,
    pub local_error: f64,
    pub balance_error: f64,
    pub forcing_term: f64,
    pub linear_iterations: usize,
    /// How often the solve started again with a fresh or sturdier preconditioner.
    pub fallbacks: usize,
}

/// Wall time by phase.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Seconds {
    pub assembly: f64,
    pub linear_setup: f64,
    pub linear_solve: f64,
    pub update: f64,
}
