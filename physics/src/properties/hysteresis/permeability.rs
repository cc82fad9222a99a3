//! The scanning curves of relative permeability. Each is the imbibition curve, moved and stretched.
//!
//! Carlson, "Simulation of relative permeability hysteresis to the nonwetting phase" (1981).
//! Killough, "Reservoir simulation with history-dependent saturation functions" (1976).

use super::land::Trapping;
use super::{Bounds, Pair};
use crate::case::{KrCurve, NonWetting};
use crate::dual::Scalar;
use crate::properties::CellCurves;
use crate::properties::saturation::TwoPhaseCurves;

/// A scanning curve that spans less saturation than this is none.
const LEAST_SPAN: f64 = 1e-9;

/// `factor` × the imbibition curve at `origin` + `slope` (S − `turn`).
#[derive(Clone, Copy, Debug)]
pub(in crate::properties) struct Scan {
    /// Where it leaves the drainage curve.
    pub(super) turn: f64,
    origin: f64,
    slope: f64,
    factor: f64,
}

/// A wetting phase's curve does not start from zero.
#[derive(Clone, Copy, Debug)]
pub(in crate::properties) struct WettingScan {
    pub(super) scan: Scan,
    pub(super) offset: f64,
}

impl Scan {
    /// No saturation is on either side of its turning point.
    pub const NONE: Self = Self { turn: f64::NAN, origin: 0.0, slope: 0.0, factor: 0.0 };

    #[inline(always)]
    pub(super) fn at<T: Scalar>(&self, imbibition: &CellCurves, curve: KrCurve, s: T) -> T {
        let moved = s.chain(self.origin + self.slope * (s.value() - self.turn), self.slope);
        imbibition.permeability(curve, moved) * self.factor
    }
}

impl WettingScan {
    pub const NONE: Self = Self { scan: Scan::NONE, offset: 0.0 };
}

impl Bounds<'_> {
    /// The curve of a non-wetting phase that has reached the saturation `turn`.
    pub fn non_wetting_scan(&self, method: NonWetting, pair: Pair, turn: f64) -> Scan {
        let curve = pair.non_wetting();
        let reached = self.drainage.permeability(curve, turn);
        if reached <= 0.0 {
            return Scan::NONE;
        }
        if method == NonWetting::Carlson {
            let origin = self.imbibition.saturation_at(curve, reached);
            return Scan { turn, origin, slope: 1.0, factor: 1.0 };
        }
        let Trapping { most_trapped, maximum, trapped, .. } = self.trapping(pair, turn);
        Scan {
            turn,
            origin: maximum + self.shift(pair),
            slope: (maximum - most_trapped) / (turn - trapped).max(LEAST_SPAN),
            factor: reached / self.drainage.permeability(curve, maximum),
        }
    }

    /// Killough's curve for the wetting phase, once the other has reached the saturation `turn`.
    /// It ends above the drainage curve by a share of the two bounding curves' final difference.
    pub fn wetting_scan(&self, pair: Pair, turn: f64) -> WettingScan {
        let Trapping { most_trapped, maximum, trapped, .. } = self.trapping(pair, turn);
        let (curve, connate) = (pair.wetting(), self.connate(pair));
        let wetting = |non_wetting: f64| 1.0 - connate - non_wetting;
        let drainage = |s| self.drainage.permeability(curve, wetting(s));
        let imbibition = |s| self.imbibition.permeability(curve, wetting(s));
        let rise = imbibition(most_trapped) - imbibition(maximum);
        if turn - trapped < LEAST_SPAN || rise <= 0.0 {
            return WettingScan::NONE;
        }
        let share = (trapped + connate) / (most_trapped + connate).max(LEAST_SPAN);
        let end = drainage(trapped) + share * (imbibition(most_trapped) - drainage(most_trapped));
        let factor = ((end - drainage(turn)) / rise).max(0.0);
        let slope = (maximum - most_trapped) / (turn - trapped);
        WettingScan {
            scan: Scan { turn: wetting(turn), origin: wetting(maximum), slope, factor },
            offset: drainage(turn) - factor * imbibition(maximum),
        }
    }
}
