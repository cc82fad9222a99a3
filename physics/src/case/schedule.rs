//! The schedule: report steps, each with the events that take effect at its start.

use super::{
    BoundaryEvent, ClosureReason, Control, EconomicLimits, GroupEvent, GuideRate, IndexDefinition,
    NonDarcy, Observed, Phase, RateKind, RateLimit, Retry, TransmissibilityChange, Tubing,
    VfpTable, WellConnection, WellStatus, WellTest,
};
use super::{Rules, UdqEvent, UdqTarget};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// Every well of the run, in the order of first mention.
    pub well_names: Vec<String>,
    /// Every group of the run. The first is the whole field.
    pub group_names: Vec<String>,
    pub steps: Vec<ReportStep>,
    pub rules: Rules,
}

impl Schedule {
    /// Those of the dates, and then those that actions may add.
    pub fn events(&self) -> impl Iterator<Item = &Event> {
        let of_actions = self.rules.actions.iter().flat_map(|action| action.events());
        self.steps.iter().flat_map(|step| &step.events).chain(of_actions)
    }

    pub(crate) fn events_mut(&mut self) -> impl Iterator<Item = &mut Event> {
        let of_actions = self.rules.actions.iter_mut().flat_map(|action| action.events_mut());
        self.steps.iter_mut().flat_map(|step| &mut step.events).chain(of_actions)
    }

    pub fn transmissibility_changes(&self) -> impl Iterator<Item = &TransmissibilityChange> {
        self.events().filter_map(|event| match event {
            Event::Transmissibility(change) => Some(&**change),
            _ => None,
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReportStep {
    /// Seconds from the start of the case.
    pub end_time: f64,
    pub events: Vec<Event>,
}

impl ReportStep {
    pub fn rule_events(&self) -> Vec<&Event> {
        self.events.iter().filter(|event| matches!(event, Event::Rule(_))).collect()
    }
}

/// One change, from the deck, an economic limit or a program. The first event of a well or a group
/// declares it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    Well(usize, WellEvent),
    Group(usize, GroupEvent),
    /// For the producers, or the injectors, that are given a control with no pressure limit.
    DefaultPressureLimit {
        of_injectors: bool,
        bhp: f64,
    },
    DissolutionLimit(Option<DissolutionLimit>),
    /// By PVT region.
    DissolutionLimits(Vec<DissolutionLimit>),
    VaporisationLimits(Vec<f64>),
    /// It and the limits on dissolution and vaporisation cancel each other.
    Propensities(Propensities),
    Transmissibility(Arc<TransmissibilityChange>),
    /// It replaces any table of this number, for the wells that use that too.
    VfpTable {
        of_injectors: bool,
        number: usize,
        table: Arc<VfpTable>,
    },
    LargestStep(f64),
    /// It holds for this report step alone.
    FirstStep(Option<f64>),
    Boundary(BoundaryEvent),
    /// The concentration of a tracer in what a well injects.
    InjectTracer {
        well: usize,
        tracer: usize,
        concentration: f64,
    },
    Rule(RuleEvent),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum RuleEvent {
    /// One of [`Rules::actions`] starts to wait, in place of any other of this name.
    Action(usize, String),
    Udq(usize, UdqEvent),
    Target(UdqTarget),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum WellEvent {
    Group(usize),
    Head([usize; 2]),
    ReferenceDepth(Option<f64>),
    CrossFlow(bool),
    WhenClosed(WellStatus, Retry),
    /// Whether it is tried again when it cannot flow, whatever its own `Retry` says.
    Tested(bool),
    /// It starts the count of tests again.
    Test(Option<WellTest>),
    Efficiency(f64),
    FollowsGroup(bool),
    GuideRate(Option<GuideRate>),
    GuideFactor(Option<f64>),
    EconomicLimits(Box<EconomicLimits>),
    Tubing(Option<Arc<Tubing>>),
    IndexDefinition(IndexDefinition),
    NonDarcy(NonDarcy),

    Status(WellStatus),
    /// The run closes it until it is told to open. With a reason and a time, a test can open it too.
    Close(Option<(ClosureReason, f64)>),
    /// A workover closes the connection in this cell at this time.
    WorkOver([usize; 3], f64),
    /// It has been tested at this time.
    TestResult {
        time: f64,
        reopens: bool,
    },
    /// Replaces its whole control.
    Predict {
        injects: Option<Phase>,
        bhp: Option<f64>,
        rates: Vec<RateLimit>,
    },
    /// Only the target limits it, beside a pressure limit that was set in history mode.
    FollowHistory {
        injects: Option<Phase>,
        observed: Observed,
        target: HistoryTarget,
    },
    PressureLimit(f64),
    /// A new control takes it away, as it does the observed one.
    ThpLimit(Option<f64>),
    ObservedThp(f64),
    VfpTable(usize),
    ArtificialLift(f64),
    /// Changes or adds one limit, and keeps the others.
    RateLimit(RateLimit),
    /// Scales a target or a limit, if the well has it, in each of this many report steps.
    MultiplyTarget {
        target: WellTargetKind,
        factor: f64,
        times: usize,
    },
    /// A program takes it over, with this control or shut, whatever the deck says meanwhile.
    Override(Option<Control>),
    EndOverride,

    /// Adds a connection in a cell of this depth, or replaces the one that is there.
    Connect {
        connection: Box<WellConnection>,
        depth: f64,
        /// Known once the grid is built. Such a connection is listed, but counts for nothing.
        is_inactive: bool,
    },
    Order(ConnectionOrder),
    /// Gives the connections a completion number.
    Lump(ConnectionFilter, usize),
    SetConnections {
        filter: ConnectionFilter,
        open: bool,
    },
    ConnectionLimits(ConnectionFilter, Arc<EconomicLimits>),
    MultiplyFactors(ConnectionFilter, f64),
    /// It acts after all other events of its date, and only the last one of a date counts.
    MultiplyAllFactors(f64),
    Skin(ConnectionFilter, f64),
    /// See [`super::Well::productivity_target`]. A connection that is made after it is not scaled.
    Productivity([f64; 3]),
    /// The multiplier that the run has found for that.
    ScaleToProductivity(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum WellTargetKind {
    Rate(RateKind),
    Bhp,
    Thp,
    ArtificialLift,
    GuideRate,
}

/// How fast Rs may rise (DRSDT).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DissolutionLimit {
    pub rate: f64,
    pub only_beside_free_gas: bool,
}

/// The powers of So / (its greatest value so far) that multiply saturated Rv and Rs (VAPPARS).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Propensities {
    pub vaporisation: f64,
    pub dissolution: f64,
}

/// What keeps oil and gas from equilibrium, beside a limit on Rs that is the same everywhere.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mixing {
    /// By PVT region, or empty (DRSDTR).
    pub dissolution_limits: Vec<DissolutionLimit>,
    /// How fast Rv may rise, likewise (DRVDT).
    pub vaporisation_limits: Vec<f64>,
    pub propensities: Propensities,
}

/// Which of its observations a well in history mode must meet.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum HistoryTarget {
    Rate(RateKind),
    Pressure,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum ConnectionOrder {
    /// From the head to the nearest cell, and on from each cell to the next nearest.
    #[default]
    Track,
    Depth,
    Input,
}

/// Picks connections by I, J, K and completion number. All count from 1, and 0 is no bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ConnectionFilter {
    pub first: [u32; 4],
    pub last: [u32; 4],
}

impl ConnectionFilter {
    /// Those in a box of cells, which count from 0.
    pub fn between(first: [usize; 3], last: [usize; 3]) -> Self {
        let bounds = |[i, j, k]: [usize; 3]| [i + 1, j + 1, k + 1, 0].map(|bound| bound as u32);
        Self { first: bounds(first), last: bounds(last) }
    }

    pub fn picks(&self, [i, j, k]: [usize; 3], completion: usize) -> bool {
        [i + 1, j + 1, k + 1, completion].into_iter().enumerate().all(|(n, value)| {
            value >= self.first[n] as usize && (self.last[n] == 0 || value <= self.last[n] as usize)
        })
    }
}
