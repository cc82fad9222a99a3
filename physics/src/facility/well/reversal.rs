//! Carries a well across the point where it stops flowing, while Newton's method overshoots.
//!
//! Against the reservoir's pressure a well's rate is flat at its limit, then steep, then flat at
//! zero, and Newton's method can jump between the two flats for ever. So a well that has just
//! stopped first flows backwards at its pressure limit, which leads back to the steep part. Only if
//! that lasts is it taken as stopped. No iterate with a reversed well is accepted.
//!
//! Under cross-flow, a well at the very edge may want to flow when stopped, and to stop when flowing.
//! So once it has been taken as stopped, it needs a small margin to flow again in that step.

use super::ActiveWell;
use crate::case::WellStatus;
use crate::report::WellMode;

const PATIENCE: usize = 3;
/// A well that still stops after these is not being overshot; it is at the edge of flowing.
const EARLY_UPDATES: usize = 8;
/// As a share of the pressure limit.
const RESTART_MARGIN: f64 = 1e-4;

impl ActiveWell {
    /// [`Self::solve`] for the iterate after this many Newton updates.
    pub fn solve_iterate(&mut self, updates: usize) {
        let (was_flowing, since) = (self.is_flowing(), self.reversed_since.unwrap_or(updates));
        let before = self.point;
        self.last_mode = before.mode;
        self.solve();
        if updates > 0 {
            self.watch_for_heading(&before);
        }
        if self.has_given_up && self.is_flowing() && !self.flows_with_margin(RESTART_MARGIN) {
            return self.settle_at(self.stopped());
        }
        self.has_given_up |= !self.is_flowing() && updates >= since + PATIENCE;
        let should_flow =
            self.status == WellStatus::Open && self.limits().all(|limit| limit.rate > 0.0);
        if was_flowing
            && should_flow
            && !self.was_stalled()
            && !self.is_flowing()
            && since < EARLY_UPDATES
            && updates < since + PATIENCE
        {
            self.reversed_since = Some(since);
            let trickle =
                self.unscaled(self.own_mixture()).map(|rate| 1e-12 * self.direction() * rate);
            self.settle_at(self.at_pressure(self.pressure_limit(trickle)));
        }
    }

    /// How many times too far this change of its pressure would go, if it is on a rate limit: from
    /// that flat to the other, and not to the middle of the steep part between. Otherwise 1.
    pub fn overshoot(&self, change: f64) -> f64 {
        if !matches!(self.point.mode, WellMode::Rate(_)) {
            return 1.0;
        }
        let room = (self.point.bhp - self.pressure_limit(self.point.rates)).abs();
        let drawdown = (self.point.bhp - self.still_pressure()).abs();
        let towards_limit = -self.direction() * change;
        if towards_limit > room + drawdown { towards_limit / (room + 0.5 * drawdown) } else { 1.0 }
    }

    pub fn is_reversed(&self) -> bool {
        self.reversed_since.is_some()
    }

    /// Whether its operating point bars this iterate from being accepted.
    pub fn is_unsolved(&self) -> bool {
        self.is_reversed() || self.has_unsolved_segments()
    }

    /// Whether this iterate has taken it onto another part of its curve.
    pub fn has_switched(&self) -> bool {
        self.point.mode != self.last_mode || self.is_reversed()
    }
}
