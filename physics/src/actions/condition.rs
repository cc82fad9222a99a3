//! Whether an action's condition holds, and for which wells.

use super::Moment;
use super::formula::Value;
use super::functions::{Random, holds};
use crate::case::{Comparison, Condition, Expression, Level};
use std::collections::BTreeSet;

/// A well at its target meets it only to within rounding, which must not decide a condition.
const ROUNDING: f64 = 1e-9;

/// Of a condition that holds: the wells that meet it, or `None` if it is about no well.
type Matched = Option<BTreeSet<usize>>;

impl Moment<'_> {
    /// `None` if it does not hold. The wells are rising.
    pub fn wells_meeting(&self, condition: &Condition) -> Option<Vec<usize>> {
        self.test(condition).map(|matched| matched.into_iter().flatten().collect())
    }

    fn test(&self, condition: &Condition) -> Option<Matched> {
        let join = |a: Matched, b: Matched, rule: fn(&_, &_) -> BTreeSet<usize>| match (a, b) {
            (Some(a), Some(b)) => Some(rule(&a, &b)),
            (a, b) => a.or(b),
        };
        match condition {
            Condition::Compare(sides, comparison) => self.compare(sides, *comparison),
            Condition::All(parts) => parts
                .iter()
                .try_fold(None, |all, part| Some(join(all, self.test(part)?, |a, b| a & b))),
            Condition::Any(parts) => {
                let holding = parts.iter().filter_map(|part| self.test(part));
                holding.reduce(|any, part| join(any, part, |a, b| a | b))
            }
        }
    }

    /// A comparison of a set holds if it does for any of its elements.
    fn compare(&self, sides: &[Expression; 2], comparison: Comparison) -> Option<Matched> {
        let [left, right] = sides.each_ref().map(|side| self.side(side));
        let meets = |&owner: &usize| {
            let (a, b) = (left.at(owner), right.at(owner));
            let a = if holds(Comparison::Equal, a, b, ROUNDING) { b } else { a };
            !a.is_nan() && !b.is_nan() && holds(comparison, a, b, 0.0)
        };
        let (name, owners) = match &sides[0] {
            Expression::Vector(name, owners) => (name, owners),
            Expression::Udq(udq, owners) => (&self.schedule.rules.udqs[*udq].name, owners),
            _ => return meets(&0).then_some(None),
        };
        let level = Level::of(name);
        if level == Level::Scalar {
            return meets(&0).then_some(None);
        }
        let names = self.names(level);
        let picked = (0..names.len()).filter(|&owner| owners.picks(level, owner, &names[owner]));
        let met = BTreeSet::from_iter(picked.filter(meets));
        (!met.is_empty()).then_some((level == Level::Wells).then_some(met))
    }

    /// Here a UDQ is as it is reported, and so never undefined.
    fn side(&self, side: &Expression) -> Value {
        match *side {
            Expression::Udq(udq, ref owners) => {
                let name = &self.schedule.rules.udqs[udq].name;
                self.gather(name, owners, |owner| self.running.rules.defined_value(udq, owner))
            }
            _ => self.value(side, &mut Random::new([0; 3])),
        }
    }
}
