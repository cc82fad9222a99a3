//! The settings of a simulator's time steps, in days. No solver reads them.

use crate::precondition::require;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TimeSettings {
    /// Whether steps follow the solution. If not, they only grow, so that they do not depend on it.
    pub adaptive: bool,
    pub first_step: f64,
    pub max_step: f64,
    /// A run fails when a step this short does.
    pub min_step: f64,
    /// The most that a step may exceed the one before, as a factor.
    pub growth: f64,
    /// What a failed step is multiplied by.
    pub cut: f64,
    /// Steps grow while Newton's method takes fewer iterations than this, and shrink while more.
    pub target_iterations: usize,
    /// The error in the totals produced and injected that one step should make, as a share of them.
    pub total_error: f64,
    /// Whether the deck's own limits on the step (TUNING, NEXTSTEP) hold too.
    pub use_deck_limits: bool,
    /// A run stops as stalled after this many Newton iterations of next to no progress; 0 for never.
    pub stall_iterations: usize,
}

impl Default for TimeSettings {
    fn default() -> Self {
        Self {
            adaptive: true,
            first_step: 1.0,
            max_step: 365.0,
            min_step: 1e-7,
            // The estimate of the error looks back, and cannot see a front that nears a well.
            growth: 2.0,
            cut: 0.33,
            // A well that changes its control can take eight, however short the step.
            target_iterations: 10,
            total_error: 0.0015,
            use_deck_limits: false,
            stall_iterations: 1000,
        }
    }
}

impl TimeSettings {
    pub(super) fn check(&self) -> Result<(), String> {
        require(self.first_step > 0.0 && self.max_step > 0.0 && self.min_step > 0.0, "above 0")?;
        require(self.total_error > 0.0, "above 0")?;
        require(self.growth >= 1.0, "at least 1")?;
        require(self.cut > 0.0 && self.cut < 1.0, "between 0 and 1")?;
        require(self.target_iterations >= 1, "at least 1")
    }
}
