//! The convergence tests: on each cell's residual (CNV), on the material balance, and on misplaced flow.

use super::{Errors, History};
use crate::settings::{MASS_BALANCE_TOLERANCE, NewtonSettings};

/// The test on misplaced flow refines the other two, and is not worth more iterations than these.
const REFINING_ITERATIONS: usize = 12;

impl NewtonSettings {
    pub(super) fn accepts(&self, history: &History) -> bool {
        self.accepts_locally(history) && history.errors.balance < self.mass_balance_tolerance
    }

    fn accepts_locally(&self, History { errors, iterations, .. }: &History) -> bool {
        let is_relaxed = errors.violating_share < self.relaxed_share && errors.local < 1.0;
        let is_refined =
            errors.misplaced < self.flow_tolerance || iterations.len() >= REFINING_ITERATIONS;
        errors.norm.is_finite() && is_refined && (errors.local < self.local_tolerance || is_relaxed)
    }

    /// A balance that meets even the default tolerance is not worth another evaluation.
    pub(super) fn wants_correction(&self, history: &History) -> bool {
        self.mass_balance_correction
            && self.accepts_locally(history)
            && history.errors.balance >= self.mass_balance_tolerance.min(MASS_BALANCE_TOLERANCE)
    }

    /// Whether the next iterate is likely to be the last.
    pub(super) fn is_near(&self, errors: &Errors) -> bool {
        errors.local < 3.0 && errors.misplaced < 10.0 * self.flow_tolerance
    }
}
