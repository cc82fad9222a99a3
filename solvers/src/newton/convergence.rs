//! The convergence tests: on each cell's residual (CNV), on the material balance, and on misplaced flow.

use super::{Errors, History};
use crate::settings::{MASS_BALANCE_TOLERANCE, NewtonSettings};

/// The test on misplaced flow refines the other two, and is not worth more iterations than these.
const REFINING_ITERATIONS: usize = 12;

/// The local error that no cell may reach, however small a share of the volume is over the tolerance.
pub(super) const RELAXED_TOLERANCE: f64 = 1.0;

/// A linear solve aims at this share of the tolerances, and reduces even a small residual this far.
const AIM: f64 = 0.25;
const LEAST_REDUCTION: f64 = 0.1;

impl NewtonSettings {
    pub(super) fn accepts(&self, history: &History) -> bool {
        self.accepts_locally(history) && history.errors.balance < self.mass_balance_tolerance
    }

    pub(super) fn accepts_locally(&self, History { errors, iterations, .. }: &History) -> bool {
        let is_relaxed =
            errors.violating_share < self.relaxed_share && errors.local < RELAXED_TOLERANCE;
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

    /// The reduction of the residual that should pass the tests on cells and on flow with room to
    /// spare. To ask for more would be oversolving, since local iterations mend where it falls short.
    pub(super) fn enough(&self, history: &History) -> f64 {
        let lacks_only_balance = !history.iterations.is_empty() && self.accepts_locally(history);
        if lacks_only_balance || !self.mass_balance_correction {
            return 0.0;
        }
        let errors = &history.errors;
        let relaxed =
            (self.relaxed_share / errors.violating_share).min(RELAXED_TOLERANCE / errors.local);
        let strict = self.local_tolerance / errors.local;
        let local = if self.relaxed_share > 0.0 { strict.max(relaxed) } else { strict };
        (AIM * local.min(self.flow_tolerance / errors.misplaced)).min(LEAST_REDUCTION)
    }

    /// Whether the iterate passes those tests, and still will once its balance is restored.
    pub(super) fn needs_no_local_work(&self, history: &History) -> bool {
        let Errors { misplaced, unbalanced, .. } = history.errors;
        self.accepts_locally(history) && misplaced + unbalanced < self.flow_tolerance
    }

    /// Whether the next iterate is likely to be the last.
    pub(super) fn is_near(&self, errors: &Errors) -> bool {
        errors.local < 3.0 && errors.misplaced < 10.0 * self.flow_tolerance
    }
}
