//! Evaluates a formula. Whatever is not a finite number is undefined, and so is what follows from it.

use super::Moment;
use super::functions::{Random, of_elements, operate, reduce};
use crate::case::{Expression, Function, Level, Owners};
use crate::schedule::Values;

/// One number, or one for each declared well or group. The reader lets no formula mix those two.
pub(super) enum Value {
    Scalar(f64),
    Set(Vec<f64>),
}

impl Value {
    pub fn at(&self, owner: usize) -> f64 {
        match self {
            Self::Scalar(value) => *value,
            Self::Set(values) => values[owner],
        }
    }

    fn elements(&mut self) -> &mut [f64] {
        match self {
            Self::Scalar(value) => std::slice::from_mut(value),
            Self::Set(values) => values,
        }
    }
}

impl Moment<'_> {
    /// The new values of a UDQ.
    pub fn evaluate(&self, udq: usize, formula: &Expression) -> Values {
        let parameters = self.schedule.rules.udq_parameters;
        let mut random = Random::new([parameters.seed, udq as u64, self.report.time.to_bits()]);
        let mut value = self.value(formula, &mut random);
        let range = parameters.range;
        value.elements().iter_mut().for_each(|value| *value = value.clamp(-range, range));
        match value {
            Value::Scalar(value) => Values::uniform(value),
            Value::Set(each) => Values { each, ..Values::default() },
        }
    }

    pub(super) fn value(&self, expression: &Expression, random: &mut Random) -> Value {
        let mut value = match *expression {
            Expression::Number(number) => Value::Scalar(number),
            Expression::Clock(clock) => Value::Scalar(self.clock(clock)),
            Expression::Vector(ref name, ref owners) => {
                self.gather(name, owners, |owner| self.readings.value(name, owner, self.report))
            }
            Expression::Udq(udq, ref owners) => {
                let name = &self.schedule.rules.udqs[udq].name;
                self.gather(name, owners, |owner| self.running.rules.value(udq, owner))
            }
            Expression::Function(Function::Reduce(reduction), ref argument) => {
                Value::Scalar(reduce(reduction, self.value(argument, random).elements()))
            }
            Expression::Function(function, ref argument) => {
                let mut value = self.value(argument, random);
                of_elements(function, value.elements(), random);
                value
            }
            Expression::Operation(operator, ref sides) => {
                let [left, right] = [self.value(&sides[0], random), self.value(&sides[1], random)];
                let tolerance = self.schedule.rules.udq_parameters.tolerance;
                let at = |owner| operate(operator, left.at(owner), right.at(owner), tolerance);
                match (&left, &right) {
                    (Value::Set(set), _) | (_, Value::Set(set)) => {
                        Value::Set((0..set.len()).map(at).collect())
                    }
                    _ => Value::Scalar(at(0)),
                }
            }
        };
        value.elements().iter_mut().filter(|it| it.is_infinite()).for_each(|it| *it = f64::NAN);
        value
    }

    pub(super) fn gather(&self, name: &str, owners: &Owners, read: impl Fn(usize) -> f64) -> Value {
        let level = Level::of(name);
        let names = self.names(level).iter().enumerate();
        let mut picked = names.map(|(at, name)| owners.picks(level, at, name).then(|| read(at)));
        match (level, owners) {
            (Level::Scalar, _) => Value::Scalar(read(0)),
            (_, Owners::Named(_)) => Value::Scalar(picked.find_map(|it| it).unwrap_or(f64::NAN)),
            _ => Value::Set(picked.map(|value| value.unwrap_or(f64::NAN)).collect()),
        }
    }
}
