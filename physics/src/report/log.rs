//! What a run tells of itself: its events, and its tries at time steps.

use serde::{Deserialize, Serialize};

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
    /// One for each linear solve of the whole system.
    pub iterations: Vec<NewtonIteration>,
    pub local_iterations: usize,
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
