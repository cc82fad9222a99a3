//! Parses the condition of an action. AND binds more tightly than OR.

use super::operand::{Parser, Typed};
use super::text::month;
use crate::problem::Result;
use permea_physics::case::{Clock, Condition, Expression, Level};

impl Parser<'_> {
    /// All the text.
    pub fn condition(mut self) -> Result<Condition> {
        let condition = self.any()?;
        if self.text.rest().is_empty() {
            Ok(condition)
        } else {
            Err(self.text.expected("AND or OR"))
        }
    }

    fn any(&mut self) -> Result<Condition> {
        self.joined("OR", |parser| parser.joined("AND", Self::test).map(Condition::All))
            .map(Condition::Any)
    }

    fn joined(
        &mut self,
        by: &str,
        part: fn(&mut Self) -> Result<Condition>,
    ) -> Result<Vec<Condition>> {
        let mut parts = vec![part(self)?];
        while self.text.eat(by) || self.text.eat(&format!("'{by}'")) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    fn test(&mut self) -> Result<Condition> {
        if self.text.eat("(") {
            return self.bracketed(Self::any);
        }
        let (left, level) = self.operand()?;
        let comparison = self.text.comparison();
        let comparison = comparison.ok_or_else(|| self.text.expected("a comparison such as >"))?;
        let (right, right_level) = match left {
            Expression::Clock(Clock::Month) => self.month()?,
            _ => self.signed()?,
        };
        if ![Level::Scalar, level].contains(&right_level) {
            let cause = "the right side of a comparison must be one number, or a set like the left";
            return Err(self.text.place().problem(cause));
        }
        Ok(Condition::Compare([left, right].into(), comparison))
    }

    fn signed(&mut self) -> Result<Typed> {
        let Some(sign) = self.text.one_of(&[("-", -1.0), ("+", 1.0)]) else {
            return self.operand();
        };
        let number = self.text.number()?.ok_or_else(|| self.text.expected("a number"))?;
        Ok((Expression::Number(sign * number), Level::Scalar))
    }

    /// By name, or as a number, which is rounded.
    fn month(&mut self) -> Result<Typed> {
        let start = self.text.position;
        let word = self.text.word().filter(|word| word.starts_with(char::is_alphabetic));
        if let Some(month) = word.and_then(|word| month(&word)) {
            return Ok((Expression::Number(month.into()), Level::Scalar));
        }
        self.text.position = start;
        Ok(match self.operand()? {
            (Expression::Number(month), level) => (Expression::Number(month.round()), level),
            other => other,
        })
    }
}
