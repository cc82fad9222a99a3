//! How accurately to solve each linear system (section 2.4, after Eisenstat and Walker).
//!
//! The better the last linear model foretold the new residual, the tighter the next solve.

use crate::settings::{Forcing, NewtonSettings};

/// The term before anything is known of the nonlinearity.
const FIRST: f64 = 0.3;
const LARGEST: f64 = 0.9999;
/// Below this the solve would outrun a preconditioner in single precision to no purpose.
const SMALLEST: f64 = 1e-3;
/// Past a kink, the residual is mostly the overshoot of one stiff term. What a loose solve leaves of
/// that is enough to overshoot back.
const LARGEST_PAST_KINK: f64 = 0.1;

pub(super) struct ForcingTerm {
    forcing: Forcing,
    oversolve: f64,
    /// The last term, and the norms of the residual that it was for and of what the solve left.
    eta: Option<f64>,
    norm: f64,
    linear_norm: f64,
}

impl ForcingTerm {
    pub(super) fn new(settings: &NewtonSettings) -> Self {
        let &NewtonSettings { forcing, oversolve, .. } = settings;
        Self { forcing, oversolve, eta: None, norm: 0.0, linear_norm: 0.0 }
    }

    /// The tolerance for the system whose residual has this norm. No more is asked than is `enough`.
    pub(super) fn next(&mut self, norm: f64, is_past_kink: bool, enough: f64) -> f64 {
        if let Forcing::Fixed(term) = self.forcing {
            return term;
        }
        let eta = self.eta.map_or(FIRST, |last| {
            let mismatch = (norm - self.linear_norm).abs() / self.norm;
            mismatch.max(last * last).clamp(SMALLEST, LARGEST)
        });
        // A residual that has grown tells of a kink that the problem has not named.
        let is_past_kink = is_past_kink || self.eta.is_some() && norm > self.norm;
        (self.eta, self.norm) = (Some(eta), norm);
        match is_past_kink {
            true => self.oversolve * eta.min(LARGEST_PAST_KINK),
            false => (self.oversolve * eta).max(enough),
        }
    }

    /// Notes by how much the solve reduced the residual.
    pub(super) fn reached(&mut self, reduction: f64) {
        self.linear_norm = reduction * self.norm;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_papers_formula() {
        let mut forcing =
            ForcingTerm::new(&NewtonSettings { oversolve: 0.5, ..Default::default() });
        let mut after = |reduction: f64, norm: f64| {
            forcing.reached(reduction);
            forcing.next(norm, false, 0.0)
        };
        assert_eq!(after(0.0, 16.0), 0.5 * FIRST);
        assert_eq!(after(0.125, 10.0), 0.5 * (10.0 - 2.0) / 16.0);
        assert_eq!(after(0.1, 1.0), 0.5 * 0.25, "the last term's square bounds the fall");
        assert_eq!(after(0.1, 50.0), 0.5 * LARGEST_PAST_KINK, "the residual has grown");
    }

    #[test]
    fn a_kink_tightens_the_adaptive_term_but_not_a_fixed_one() {
        let first = |forcing, is_past_kink| {
            let settings = NewtonSettings { forcing, ..Default::default() };
            ForcingTerm::new(&settings).next(1.0, is_past_kink, 0.0)
        };
        let adaptive = NewtonSettings::default().forcing;
        assert!(first(adaptive, true) < 0.5 * first(adaptive, false));
        assert_eq!(first(Forcing::Fixed(0.5), true), 0.5);
    }
}
