//! The relative permeability of oil among water and gas, from its two two-phase curves.
//!
//! Baker, "Three-phase relative permeability correlations" (1988), for saturation weighting.
//! Stone, "Probability model for estimating three-phase relative permeability" (1970) and
//! "Estimation of three-phase relative permeability and residual oil data" (1973), both
//! normalised as in Aziz and Settari, "Petroleum Reservoir Simulation" (1979).

use super::Number;
use super::saturation::TwoPhaseCurves;
use crate::case::{KrCurve, ThreePhaseModel};

#[inline(always)]
pub(super) fn oil_permeability<T: Number>(
    curves: &impl TwoPhaseCurves<T>,
    model: ThreePhaseModel,
    [sw, sg]: [T; 2],
    [krw, krg]: [T; 2],
) -> T {
    let connate = curves.drainage().end_points().connate_water;
    let (water, room) = ((sw - connate).at_least(T::from(0.0)), 1.0 - connate);
    if model == ThreePhaseModel::SaturationWeighted {
        return curves.oil(-(water + sg) + room).saturation_weighted(water, sg);
    }
    let oil = TwoPhaseOil::of(curves, -water + room, -sg + room);
    let largest = curves.drainage().largest_oil();
    if model == ThreePhaseModel::Stone1 {
        oil.stone1(water * room.recip(), sg * room.recip(), largest)
    } else {
        oil.stone2(krw, krg, largest)
    }
}

/// Oil's relative permeability in water alone and in gas with connate water.
#[derive(Clone, Copy)]
pub(super) struct TwoPhaseOil<T> {
    pub in_water: T,
    pub in_gas: T,
}

impl<T: Number> TwoPhaseOil<T> {
    /// Each curve at an oil saturation of its own.
    #[inline(always)]
    pub fn of(curves: &impl TwoPhaseCurves<T>, in_water: T, in_gas: T) -> Self {
        Self {
            in_water: curves.permeability(KrCurve::OilInWater, in_water),
            in_gas: curves.permeability(KrCurve::OilInGas, in_gas),
        }
    }

    /// `water` is the saturation above connate.
    #[inline(always)]
    fn saturation_weighted(self, water: T, gas: T) -> T {
        // The weight is 0/0 at the corner, so it fades to a half on the way there.
        const CORNER: f64 = 1e-5;
        let displacing = water + gas;
        let share = gas / displacing.at_least(T::from(0.5 * CORNER));
        let fade = (displacing * (2.0 / CORNER) - 1.0).at_least(T::from(0.0));
        let gas_share = T::choose(displacing.value() - CORNER, share, (share - 0.5) * fade + 0.5);
        self.in_water + gas_share * (self.in_gas - self.in_water)
    }

    /// `water` and `gas` are shares of the pore space that connate water leaves.
    /// `largest` is oil's relative permeability at connate water.
    #[inline(always)]
    fn stone1(self, water: T, gas: T, largest: f64) -> T {
        let oil = -(water + gas) + 1.0;
        if largest <= 0.0 {
            return T::from(0.0);
        }
        let kro = oil * self.in_water * self.in_gas / ((water - 1.0) * (gas - 1.0) * largest);
        T::choose(-oil.value(), T::from(0.0), kro)
    }

    #[inline(always)]
    fn stone2(self, krw: T, krg: T, largest: f64) -> T {
        if largest <= 0.0 {
            return T::from(0.0);
        }
        let product = (self.in_water + krw * largest) * (self.in_gas + krg * largest);
        (product * (1.0 / largest) - (krw + krg) * largest).at_least(T::from(0.0))
    }
}
