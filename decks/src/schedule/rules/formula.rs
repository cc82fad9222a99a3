//! Parses the formula of a UDQ, by recursive descent.

use super::operand::{Parser, Typed};
use crate::problem::Result;
use permea_physics::case::Function::{self, *};
use permea_physics::case::Operator::{self, *};
use permea_physics::case::Reduction::*;
use permea_physics::case::{Expression, Level};

#[rustfmt::skip]
const FUNCTIONS: [(&str, Function); 24] = [
    ("ABS", Absolute), ("DEF", Defined), ("UNDEF", Undefined), ("IDV", IsDefined),
    ("EXP", Exp), ("LN", Ln), ("LOG", Log), ("NINT", Nearest),
    ("SORTA", RankAscending), ("SORTD", RankDescending),
    ("RANDN", RandomNormal), ("RRNDN", RandomNormal),
    ("RANDU", RandomUniform), ("RRNDU", RandomUniform),
    ("SUM", Reduce(Sum)), ("PROD", Reduce(Product)),
    ("AVEA", Reduce(ArithmeticMean)), ("AVEG", Reduce(GeometricMean)),
    ("AVEH", Reduce(HarmonicMean)), ("MAX", Reduce(Greatest)), ("MIN", Reduce(Least)),
    ("NORM1", Reduce(Norm1)), ("NORM2", Reduce(Norm2)), ("NORMI", Reduce(NormInfinity)),
];

const UNIONS: [(&str, Operator); 4] =
    [("UADD", UnionAdd), ("UMUL", UnionMultiply), ("UMAX", UnionGreatest), ("UMIN", UnionLeast)];

impl Parser<'_> {
    /// All the text, as the formula of the UDQ of this name.
    pub fn formula(mut self, name: &str) -> Result<Expression> {
        self.is_formula = true;
        let (formula, level) = self.union()?;
        if !self.text.rest().is_empty() {
            return Err(self.text.expected("an operator"));
        }
        if ![Level::Scalar, Level::of(name)].contains(&level) {
            let owner = if level == Level::Wells { "well" } else { "group" };
            let hint = "a function such as SUM makes one number of them";
            return Err(format!("{name} cannot hold a value for each {owner}; {hint}").into());
        }
        Ok(formula)
    }

    // From the operators that bind least.

    fn union(&mut self) -> Result<Typed> {
        self.chain(Self::comparison, |it| it.text.one_of(&UNIONS))
    }

    fn comparison(&mut self) -> Result<Typed> {
        self.chain(Self::sum, |it| it.text.comparison().map(Compare))
    }

    fn sum(&mut self) -> Result<Typed> {
        self.chain(Self::product, |it| it.text.one_of(&[("+", Add), ("-", Subtract)]))
    }

    fn product(&mut self) -> Result<Typed> {
        self.chain(Self::power, |it| it.text.one_of(&[("*", Multiply), ("/", Divide)]))
    }

    fn power(&mut self) -> Result<Typed> {
        let base = self.factor()?;
        if self.text.eat("^") { join(Power, base, self.nested(Self::power)?) } else { Ok(base) }
    }

    fn factor(&mut self) -> Result<Typed> {
        let (function, (argument, level)) = if self.text.eat("+") {
            return self.nested(Self::factor);
        } else if self.text.eat("(") {
            return self.bracketed(Self::union);
        } else if self.text.eat("-") {
            (Negative, self.nested(Self::factor)?)
        } else if let Some(function) = self.text.one_of(&FUNCTIONS) {
            if !self.text.eat("(") {
                return Err(self.text.expected("`(` after a function"));
            }
            (function, self.bracketed(Self::union)?)
        } else {
            return self.operand();
        };
        let level = if let Reduce(_) = function { Level::Scalar } else { level };
        Ok((Expression::Function(function, argument.into()), level))
    }

    /// Terms with operators between them, from left to right.
    fn chain(
        &mut self,
        term: fn(&mut Self) -> Result<Typed>,
        operator: fn(&mut Self) -> Option<Operator>,
    ) -> Result<Typed> {
        let mut left = term(self)?;
        while let Some(operator) = operator(self) {
            left = join(operator, left, term(self)?)?;
        }
        Ok(left)
    }
}

fn join(operator: Operator, (left, a): Typed, (right, b): Typed) -> Result<Typed> {
    if a != b && a != Level::Scalar && b != Level::Scalar {
        return Err("the values of wells cannot be combined with those of groups".into());
    }
    let level = if a == Level::Scalar { b } else { a };
    Ok((Expression::Operation(operator, [left, right].into()), level))
}
