//! The scanning curves of capillary pressure, which pass from one bounding curve to the other.
//!
//! Killough, "Reservoir simulation with history-dependent saturation functions" (1976).

use super::{Bounds, Pair};
use crate::dual::Scalar;

/// Where the method would make the pressure jump, which leaves a time step with no solution, the
/// jump is spread over this much saturation.
const LEAST_SPAN: f64 = 0.01;

/// Against the wetting saturation, which for gas and oil is that of all the liquid.
#[derive(Clone, Copy, Debug)]
pub(in crate::properties) enum CapillaryScan {
    Drainage,
    /// From the drainage curve at `turn` to `weight` × the imbibition curve.
    Imbibing {
        turn: f64,
        passage: Passage,
        weight: f64,
    },
    /// From the imbibition curve at a saturation of 1 to the drainage curve.
    Draining(Passage),
}

/// Killough's F: how far a curve has passed over, from 0 at its start to 1 at the end of its span.
#[derive(Clone, Copy, Debug)]
pub(in crate::properties) struct Passage {
    span: f64,
    curvature: f64,
    scale: f64,
}

impl Passage {
    fn new(span: f64, curvature: f64) -> Self {
        let span = span.max(LEAST_SPAN);
        Self { span, curvature, scale: (span + curvature) / span }
    }

    #[inline(always)]
    fn at<T: Scalar>(&self, distance: T) -> T {
        distance / (distance + self.curvature) * self.scale
    }
}

impl CapillaryScan {
    /// Given the values of the two bounding curves at this saturation.
    #[inline(always)]
    pub(super) fn at<T: Scalar>(&self, s: T, drainage: T, imbibition: T) -> T {
        match *self {
            Self::Imbibing { turn, passage, weight } if s.value() > turn => {
                let beyond = s - (turn + passage.span);
                if beyond.value() < 0.0 {
                    return drainage + (imbibition * weight - drainage) * passage.at(s - turn);
                }
                let fading = (beyond * (1.0 / LEAST_SPAN)).at_most(T::from(1.0));
                imbibition * (fading * (1.0 - weight) + weight)
            }
            Self::Draining(passage) => imbibition + (drainage - imbibition) * passage.at(-s + 1.0),
            _ => drainage,
        }
    }
}

impl Bounds<'_> {
    /// `least` is the wetting phase's least saturation so far, and `largest` the other's largest.
    pub fn capillary_scan(
        &self,
        curvature: f64,
        pair: Pair,
        least: f64,
        largest: f64,
    ) -> CapillaryScan {
        let turn = least + self.connate(pair);
        let end = 1.0 - self.trapping(pair, largest).trapped;
        // The weight makes the two curves meet at their highest, whatever has scaled them.
        let [drainage, imbibition] = [self.drainage, self.imbibition].map(|curves| match pair {
            Pair::GasOil => curves.gas_capillary_pressure(1.0),
            _ => curves.water_capillary_pressure(0.0),
        });
        let weight = if imbibition > 0.0 && drainage >= 0.0 { drainage / imbibition } else { 1.0 };
        CapillaryScan::Imbibing { turn, passage: Passage::new(end - turn, curvature), weight }
    }

    /// The water's curve in a cell that starts below its critical saturation.
    pub fn dry_scan(&self, curvature: f64) -> CapillaryScan {
        let span = 1.0 - self.drainage.end_points().critical_water;
        CapillaryScan::Draining(Passage::new(span, curvature))
    }
}
