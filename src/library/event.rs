//! What a run did of its own accord.

use permea_physics::report::LogEntry;
use permea_physics::units::DAY;

/// A well closed, a control switched, a step cut, and so on: a row of a result file's `/events`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// Days from the start.
    pub day: f64,
    /// `well_closed`, `connection_closed`, `well_opened`, `connection_opened`, `test_failed`,
    /// `productivity_set`, `run_ended`,
    /// `control_switched`, `group_limit_reached`, `table_left`,
    /// `solver_fallback` or `step_cut`. A later release may add others.
    pub kind: &'static str,
    /// Of the well or the group; empty if there is none.
    pub name: String,
    /// A sentence for people, whose wording may change.
    pub message: String,
}

impl Event {
    pub(super) fn new(LogEntry { time, kind, name, message }: LogEntry) -> Self {
        Self { day: time / DAY, kind: kind.name(), name, message }
    }
}
