//! Guide rates from the formula of GUIDERAT.

use super::rates::Rates;
use crate::case::{GAS, GuideFormula, OIL, Phase, RateKind, WATER};

impl GuideFormula {
    /// The guide rate that follows `last`, which is 0 if there was none.
    pub(super) fn next(&self, last: f64, potential: Rates, is_due: bool) -> f64 {
        if potential.of(self.kind) <= 0.0 {
            return 0.0;
        } else if last <= 0.0 {
            return self.of(potential);
        } else if !is_due {
            return last;
        }
        let new = self.of(potential).min(if self.may_increase { f64::INFINITY } else { last });
        last + self.damping * (new - last)
    }

    fn of(&self, Rates(potential): Rates) -> f64 {
        let ([a, b, c, d, e, f], [liquid, gas, reservoir]) = (self.coefficients, self.units);
        let (w, o, g) = (potential[WATER] / liquid, potential[OIL] / liquid, potential[GAS] / gas);
        let (unit, ratios) = match self.kind {
            RateKind::Surface(Phase::Gas) => (gas, [w / g, o / g]),
            RateKind::Surface(_) => (liquid, [w / o, g / o]),
            RateKind::Liquid => (liquid, [w / (w + o), g / (w + o)]),
            RateKind::Reservoir | RateKind::ObservedReservoir => (reservoir, [w / o, g / o]),
        };
        // A term that is left out is 0, even if its ratio is not finite.
        let term = |factor: f64, ratio: f64, power| {
            if factor == 0.0 { 0.0 } else { factor * ratio.powf(power) }
        };
        let divisor = b + term(c, ratios[0], d) + term(e, ratios[1], f);
        let rate = unit * (Rates(potential).of(self.kind) / unit).powf(a) / divisor;
        if rate.is_finite() { rate.max(self.least) } else { self.least }
    }
}

#[test]
fn the_formula_holds_in_the_decks_units_and_is_damped() {
    let mut formula = GuideFormula {
        kind: RateKind::Surface(Phase::Oil),
        coefficients: [2.0, 1.0, 4.0, 2.0, 1.0, 1.0],
        units: [0.5, 10.0, 1.0],
        interval: 0.0,
        may_increase: true,
        damping: 0.25,
        least: 0.0,
    };
    // In those units the potentials are 2, 4 and 8, which gives 16 / (1 + 1 + 2).
    let potential = Rates([1.0, 2.0, 80.0, 0.0]);
    let next = |formula: GuideFormula, last, is_due| formula.next(last, potential, is_due);
    assert_eq!([0.0, 1.0].map(|last| next(formula, last, false)), [2.0, 1.0]);
    assert_eq!(next(formula, 1.0, true), 1.25);
    formula.may_increase = false;
    assert_eq!([1.0, 6.0].map(|last| next(formula, last, true)), [1.0, 5.0]);
}
