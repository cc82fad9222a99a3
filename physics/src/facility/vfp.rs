//! Reading a VFP table: linearly along each of its five axes.

use crate::case::{OIL, RateKind, VfpTable, WATER};
use crate::dual::Scalar;
use std::array::from_fn;

/// How many widths of its last interval an axis is continued, as in OPM Flow. A ratio grows without
/// bound as its phase runs out.
const REACH: f64 = 2.0;
/// A ratio to less than this share of the flow has no slope that Newton's method could use.
const TRACE: f64 = 1e-6;
const THP: usize = 1;

impl VfpTable {
    /// At the datum. The surface rates are positive whichever way the well flows.
    pub(super) fn pressure<T: Scalar>(&self, rates: [T; 3], thp: T, lift: f64) -> T {
        let ratio = |[part, whole]: [RateKind; 2]| {
            let [part, whole] = [part, whole].map(|kind| measured(kind, rates));
            match whole.value() > TRACE * rates.iter().map(|rate| rate.value().abs()).sum::<f64>() {
                true => part / whole,
                false => T::from(part.value() / whole.value().max(1e-12 * part.value() + 1e-100)),
            }
        };
        let [water, gas] = self.ratios.map(ratio);
        let at = [measured(self.rate, rates), thp, water, gas, lift.into()];
        let places = from_fn(|axis| {
            let (lower, share) = place(&self.axes[axis], at[axis]);
            (lower, if axis == THP { share } else { share.at_most(T::from(1.0 + REACH)) })
        });
        self.blend(&places, 5, 0)
    }

    /// Over the first `axes` axes, from this entry on.
    fn blend<T: Scalar>(&self, places: &[(usize, T); 5], axes: usize, entry: usize) -> T {
        let Some(axis) = axes.checked_sub(1) else { return self.pressures[entry].into() };
        let ((lower, share), count) = (places[axis], self.axes[axis].len());
        let low = self.blend(places, axis, entry * count + lower);
        match count {
            1 => low,
            _ => low + (self.blend(places, axis, entry * count + lower + 1) - low) * share,
        }
    }

    /// The table read backwards: the least tubing-head pressure that gives this one at the datum.
    pub(super) fn thp(&self, rates: [f64; 3], pressure: f64, lift: f64) -> f64 {
        let axis = &self.axes[THP];
        let needed = Vec::from_iter(axis.iter().map(|&thp| self.pressure(rates, thp, lift)));
        let Some(last) = axis.len().checked_sub(2) else { return axis[0] };
        let lower = (0..last).find(|&n| pressure <= needed[n + 1]).unwrap_or(last);
        let rise = needed[lower + 1] - needed[lower];
        let share = if rise > 0.0 { (pressure - needed[lower]) / rise } else { 0.0 };
        (axis[lower] + share * (axis[lower + 1] - axis[lower])).max(0.0)
    }
}

fn measured<T: Scalar>(kind: RateKind, rates: [T; 3]) -> T {
    let rate = |component: usize| rates[component].at_least(T::from(0.0));
    match kind {
        RateKind::Surface(phase) => rate(phase as usize),
        _ => rate(WATER) + rate(OIL),
    }
}

/// The interval of an axis that holds a value or is nearest to it, and how far along that it lies.
fn place<T: Scalar>(axis: &[f64], value: T) -> (usize, T) {
    if axis.len() == 1 {
        return (0, T::from(0.0));
    }
    let lower = axis.partition_point(|&point| point <= value.value()).clamp(1, axis.len() - 1) - 1;
    (lower, (value - axis[lower]) * (1.0 / (axis[lower + 1] - axis[lower])))
}

#[test]
fn a_multilinear_function_is_read_exactly_in_both_directions() {
    use crate::case::Phase::{Gas, Oil, Water};
    let exact = |[q, thp, cut, gor, lift]: [f64; 5]| thp * (2.0 + cut) + q * (3.0 + gor) - lift;
    let axes =
        [vec![1.0, 2.0, 5.0], vec![10.0, 30.0], vec![0.0, 1.0], vec![1.0, 3.0], vec![0.0, 1.0]];
    let point = |mut entry: usize| {
        axes.each_ref().map(|axis| {
            let index = entry % axis.len();
            entry /= axis.len();
            axis[index]
        })
    };
    let [water, oil, gas] = [Water, Oil, Gas].map(RateKind::Surface);
    let table = VfpTable {
        datum_depth: 0.0,
        rate: RateKind::Liquid,
        ratios: [[water, RateKind::Liquid], [gas, oil]],
        pressures: (0..48).map(|entry| exact(point(entry))).collect(),
        axes,
        lift_gas: 0.0,
    };
    let (rates, expected) = ([1.5, 4.5, 9.0], exact([6.0, 45.0, 0.25, 2.0, 0.5]));
    assert!((table.pressure(rates, 45.0, 0.5) - expected).abs() < 1e-12);
    assert!((table.thp(rates, expected, 0.5) - 45.0).abs() < 1e-12);
}
