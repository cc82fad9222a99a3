//! What a restart file tells of each well, connection and group, in SI units.

use permea_physics::case::{Phase, Well, WellStatus};
use permea_physics::report::{ConnectionReport, Flows, WellReport};
use std::sync::Arc;

pub(super) struct WellRecord {
    pub name: String,
    pub group: usize,
    pub head: [usize; 2],
    pub injects: Option<Phase>,
    pub status: WellStatus,
    pub report: WellReport,
    pub connections: Vec<ConnectionRecord>,
    /// A result file does not have it, nor the connections' flows.
    pub input: Option<Arc<Well>>,
}

pub(super) struct ConnectionRecord {
    pub cell: [usize; 3],
    pub axis: usize,
    pub open: bool,
    pub report: ConnectionReport,
    /// Its diameter, permeability-thickness and skin.
    pub shape: [f64; 3],
}

pub(super) struct GroupRecord {
    pub name: String,
    pub parent: Option<usize>,
    pub flows: Flows,
    pub has_limits: bool,
}
