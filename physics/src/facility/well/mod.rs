//! Wells: Peaceman connections joined by a wellbore that holds one mixture.
//!
//! A well has as many unknowns as a cell: its bottom-hole pressure and its mixture. Before each
//! assembly they are solved for exactly, with the reservoir held still, and that solve also finds
//! which of its limits holds the well. So a well's residual is always zero.
//! Its linearised equations join the Jacobian as one more row of blocks.
//!
//! A limit at the tubing head is in `thp.rs`, and a wellbore of many mixtures in `segments/`.

mod connection;
mod details;
mod head;
mod jacobian;
mod mixture;
mod non_darcy;
mod operating_point;
mod reversal;
mod segments;
mod setup;
mod taped;
mod thp;

pub(crate) use head::LastHeads;
pub(super) use setup::{located, rows};
pub(crate) use taped::{Past, TapedWell, WellReadings};

use super::VolumeConversion;
use crate::case::{RateKind, RateLimit, Well, WellStatus};
use crate::report::WellMode;
use connection::CellSide;
use std::sync::Arc;

/// A well that has brought the reservoir to its very pressure limit may be past that by Newton's
/// error. So it is taken to be past it only by this share.
const PRESSURE_MARGIN: f64 = 1e-3;

/// A well that is open or stopped, with the connections that are open.
pub(crate) struct ActiveWell {
    /// Among the schedule's wells.
    pub index: usize,
    /// In the Jacobian; with segments, that of the top one.
    pub row: usize,
    pub input: Arc<Well>,
    pub connections: Vec<Connection>,
    /// The share of the time for which it flows, its groups' included.
    pub efficiency: f64,
    pub conversion: VolumeConversion,
    pub point: OperatingPoint,
    status: WellStatus,
    /// The Newton update since which it has been flowing backwards.
    reversed_since: Option<usize>,
    /// Whether that has outlasted its patience in this step.
    has_given_up: bool,
    /// At the iterate before this one.
    last_mode: WellMode,
    reference_depth: f64,
    /// The volume factors by which the equations are scaled; 0 for an absent phase.
    scale: [f64; 3],
    /// Its rates at its pressure limits, at the start of the step.
    potential: [f64; 3],
    /// What multiplies the `inertia` of its connections.
    gas_term: f64,
    /// `None` if it has no VFP table.
    lift: Option<thp::Lift>,
    segments: Option<Box<segments::Segments>>,
}

pub(crate) struct Connection {
    /// The model's number of the cell.
    pub cell: usize,
    pub position: [usize; 3],
    pub completion: usize,
    factor: f64,
    /// What it counts in the productivity index, for the drainage radius.
    index_weight: f64,
    /// See [`non_darcy::inertia`].
    inertia: f64,
    depth: f64,
    /// The one into which it opens, if the well has segments.
    segment: usize,
    /// The wellbore pressure here minus the bottom-hole pressure. It is fixed during a step.
    head: f64,
    side: CellSide<f64>,
    /// Whether the Jacobian leaves out how injection depends on the cell's fluids, for this step.
    has_fixed_injectivity: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OperatingPoint {
    pub bhp: f64,
    /// Each component's share of the wellbore's fluid, by scaled volume.
    mixture: [f64; 3],
    /// At the surface; negative for injection.
    pub rates: [f64; 3],
    pub mode: WellMode,
    equation: ControlEquation,
    has_cross_flow: bool,
    /// Whether its tubing can carry no flow that the reservoir gives.
    is_stalled: bool,
}

/// What stays the same while a limit holds the well: this sum of its surface rates and its pressure.
/// With no weight on a rate, that is the pressure.
#[derive(Clone, Copy, Debug, Default)]
struct ControlEquation {
    by_rates: [f64; 3],
    by_bhp: f64,
}

impl ActiveWell {
    pub fn is_flowing(&self) -> bool {
        !matches!(self.point.mode, WellMode::Shut | WellMode::Stopped)
    }

    /// What it produces, or what it injects if it is an injector.
    pub fn rate(&self, kind: RateKind) -> f64 {
        self.measure(kind, self.point.rates)
    }

    pub fn potential(&self, kind: RateKind) -> f64 {
        self.measure(kind, self.potential).max(0.0)
    }

    /// Its rates at its pressure limits, with the cells as they are now.
    pub fn present_potential(&self) -> [f64; 3] {
        let point = self.fastest();
        if self.flows_at(&point) && !point.is_stalled { point.rates } else { [0.0; 3] }
    }

    /// The target of zero that stops it, if it is open.
    pub fn zero_target(&self) -> Option<RateKind> {
        let limit = self.limits().find(|limit| limit.rate <= 0.0);
        limit
            .filter(|_| self.status == WellStatus::Open || self.input.is_idle.0)
            .map(|limit| limit.kind)
    }

    pub fn has_cross_flow(&self) -> bool {
        self.point.has_cross_flow
    }

    /// +1 for a producer, and −1 for an injector.
    fn direction(&self) -> f64 {
        if self.input.control.injects.is_some() { -1.0 } else { 1.0 }
    }

    fn measure(&self, kind: RateKind, rates: [f64; 3]) -> f64 {
        let weights = self.conversion.weights(kind, self.input.control.injects.is_some());
        self.direction() * (0..3).map(|c| weights[c] * rates[c]).sum::<f64>()
    }

    fn limits(&self) -> impl Iterator<Item = RateLimit> {
        self.input.control.rates.iter().map(|&limit| match (limit.kind, self.input.observed) {
            (RateKind::ObservedReservoir, Some(observed)) => {
                RateLimit { rate: self.conversion.produced(observed.rates), ..limit }
            }
            _ => limit,
        })
    }
}
