//! Wells as they stand during a report step.

use super::{
    EconomicLimits, IndexDefinition, NonDarcy, Phase, RadialFlow, Tubing, Unhashed, WellTargetKind,
    WellTest, Wellhead,
};
use crate::units::FOOT;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Well {
    pub group: usize,
    pub head: [usize; 2],
    /// `None` takes the depth of the first connection.
    pub reference_depth: Option<f64>,
    pub status: WellStatus,
    /// Whether it is told to be open, and a target of zero has given it that status.
    pub is_idle: Unhashed<bool>,
    /// The report step at which it was last told to open, even if it was open already.
    pub opened_at: usize,
    /// What it becomes, `Shut` or `Stopped`, when it passes an economic limit or cannot flow.
    pub closed_status: WellStatus,
    pub retry: Retry,
    pub test: Unhashed<Option<WellTest>>,
    pub cross_flow: bool,
    /// The share of the time for which it flows.
    pub efficiency: f64,
    /// From the head to the toe.
    pub connections: Arc<Vec<WellConnection>>,
    /// `None` loses no pressure but to gravity.
    pub tubing: Option<Arc<Tubing>>,
    pub index_definition: Unhashed<IndexDefinition>,
    /// The index that its connections are about to be scaled to, for each phase that it may be of.
    pub productivity_target: Option<[f64; 3]>,
    pub non_darcy: NonDarcy,
    pub control: Control,
    pub wellhead: Wellhead,
    pub observed: Option<Observed>,
    pub economic_limits: Option<EconomicLimits>,
    /// By cell. Each holds for the whole completion that its connection is in.
    pub connection_limits: Arc<BTreeMap<[usize; 3], EconomicLimits>>,
    /// Whether group targets may limit it.
    pub follows_group: bool,
    /// `None` shares a group target by potential.
    pub guide_rate: Option<GuideRate>,
    /// It multiplies a guide rate that comes from the potential or the formula.
    pub guide_factor: Option<f64>,
}

impl Well {
    /// Those on its rates, at its tubing head, and at its bottom.
    pub fn limits(&self) -> impl Iterator<Item = (WellTargetKind, f64)> {
        let rates = self.control.rates.iter().map(|it| (WellTargetKind::Rate(it.kind), it.rate));
        let thp = self.wellhead.thp.map(|thp| (WellTargetKind::Thp, thp));
        rates.chain(thp).chain([(WellTargetKind::Bhp, self.control.bhp)])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum WellStatus {
    Open,
    /// Closed at the surface; fluid may still cross between its connections.
    Stopped,
    Shut,
}

/// When a well that cannot flow within its pressure limit is tried again at each time step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Retry {
    Never,
    #[default]
    UntilItHasFlowed,
    /// If it has a test for that reason, it closes, and is tried only at the test's intervals.
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WellConnection {
    pub cell: [usize; 3],
    pub open: bool,
    /// As for a well.
    pub opened_at: usize,
    /// The axis along which the well crosses the cell.
    pub axis: usize,
    pub diameter: f64,
    pub skin: f64,
    /// The connection factor, where given; otherwise Peaceman's.
    pub factor: Option<f64>,
    pub permeability_thickness: Option<f64>,
    pub equivalent_radius: Option<f64>,
    pub multiplier: f64,
    /// It takes the place of `skin`, in a factor that was given too (CSKIN).
    pub new_skin: Option<f64>,
    /// For the rate of the whole well, or if it is negative, for this connection's own.
    pub d_factor: f64,
    pub radial_flow: RadialFlow,
    /// The schedule numbers it. A workover closes all the connections of one number.
    pub completion: Unhashed<usize>,
}

impl WellConnection {
    /// Open and vertical, with no skin.
    pub fn new(cell: [usize; 3]) -> Self {
        Self {
            cell,
            open: true,
            opened_at: 0,
            axis: 2,
            diameter: FOOT,
            skin: 0.0,
            factor: None,
            permeability_thickness: None,
            equivalent_radius: None,
            multiplier: 1.0,
            new_skin: None,
            d_factor: 0.0,
            radial_flow: RadialFlow::default(),
            completion: Unhashed(0),
        }
    }
}

/// A well flows as fast as its pressure limit and all of its rate limits allow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Control {
    /// `None` for a producer.
    pub injects: Option<Phase>,
    /// The least bottom-hole pressure of a producer, or the greatest of an injector.
    pub bhp: f64,
    pub rates: Vec<RateLimit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RateLimit {
    pub kind: RateKind,
    pub rate: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RateKind {
    Surface(Phase),
    Liquid,
    /// All phases, at the field's average conditions.
    Reservoir,
    /// As `Reservoir`, with the observed surface rates converted to give the limit.
    ObservedReservoir,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Observed {
    /// Surface rates: produced by a producer, injected by an injector.
    pub rates: [f64; 3],
    pub bhp: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct GuideRate {
    pub rate: f64,
    /// What it measures; `None` for whatever the group's target measures.
    pub kind: Option<RateKind>,
}
