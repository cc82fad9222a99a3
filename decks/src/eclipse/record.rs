//! One record of a keyword. Items are numbered from 1, as in the ECLIPSE manual.

use super::scanner::Item;
use crate::builder::table::Table;
use crate::builder::{cell_box, grid_index};
use crate::measure::{Measure, NUMBER};
use crate::problem::{Problem, Result, alternatives, shortened};
use crate::text::{Place, Source, parse_number};
use permea_physics::case::{CellBox, Face};
use permea_physics::units::{Quantity, UnitSystem};
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Record {
    pub keyword: &'static str,
    pub units: UnitSystem,
    pub place: Place,
    /// Each with its file, since an INCLUDE may stand between two.
    pub items: Vec<(Rc<Source>, Item)>,
    /// The numbers that stand in for the items that name UDQs.
    pub stand_ins: Vec<(usize, f64)>,
}

impl Record {
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn place_of(&self, n: usize) -> Place {
        let item = self.items.get(n - 1);
        item.map_or_else(|| self.place.clone(), |(source, item)| source.place(item.span.clone()))
    }

    /// `cause` reads on from "KEYWORD item N".
    pub fn problem(&self, n: usize, cause: &str) -> Problem {
        self.place_of(n).problem(format!("{} item {n} {cause}", self.keyword))
    }

    /// `None` for a default.
    pub fn text(&self, n: usize) -> Option<&str> {
        let (source, item) = self.items.get(n - 1)?;
        Some(&source.text[item.value.clone()]).filter(|text| !text.is_empty())
    }

    pub fn required<T>(&self, n: usize, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.problem(n, "is missing, and has no default"))
    }

    pub fn name(&self, n: usize) -> Result<&str> {
        self.required(n, self.text(n))
    }

    /// A name or a pattern. A `*` without quotes is a pattern here, since no default is possible.
    pub fn pattern(&self, n: usize) -> Result<&str> {
        let item = self.items.get(n - 1);
        match item.map(|(source, item)| &source.text[item.span.clone()]) {
            Some("*") => Ok("*"),
            _ => self.name(n),
        }
    }

    /// As written, with no unit and no bounds.
    pub fn number(&self, n: usize) -> Result<Option<f64>> {
        let Some(text) = self.text(n) else { return Ok(None) };
        if let Some(&(_, stand_in)) = self.stand_ins.iter().find(|it| it.0 == n) {
            return Ok(Some(stand_in));
        }
        let cause = || match super::keywords::is_udq(text) {
            true => format!("needs a number: a UDQ, as {text} would be, is not supported there"),
            false => format!("needs a finite number, but has `{}`", shortened(text)),
        };
        parse_number(text).map(Some).ok_or_else(|| self.problem(n, &cause()))
    }

    /// In SI units.
    pub fn get(&self, n: usize, measure: Measure) -> Result<Option<f64>> {
        let converted = self.number(n)?.map(|value| measure.to_si(self.units, value));
        converted.transpose().map_err(|cause| self.problem(n, &cause.message))
    }

    pub fn need(&self, n: usize, measure: Measure) -> Result<f64> {
        self.required(n, self.get(n, measure)?)
    }

    /// For an item where zero, or less, asks for the default too.
    pub fn positive(&self, n: usize, measure: Measure) -> Result<Option<f64>> {
        if self.is_positive(n)? { self.get(n, measure) } else { Ok(None) }
    }

    /// From a change in the deck's unit of time to that in a second.
    pub fn per_time(&self, change: f64) -> f64 {
        change / self.units.to_si(Quantity::Time, 1.0)
    }

    pub fn is_positive(&self, n: usize) -> Result<bool> {
        Ok(self.get(n, NUMBER)?.is_some_and(|value| value > 0.0))
    }

    pub fn integer(&self, n: usize) -> Result<Option<i64>> {
        match self.number(n)? {
            Some(value) if value.fract() != 0.0 => {
                Err(self.problem(n, &format!("needs a whole number, but has {value}")))
            }
            value => Ok(value.map(|value| value as i64)),
        }
    }

    /// A whole number from 1 up; zero asks for the default too.
    pub fn count(&self, n: usize) -> Result<Option<usize>> {
        match self.integer(n)? {
            Some(..0) => Err(self.problem(n, "must not be negative")),
            count => Ok(count.filter(|&count| count > 0).map(|count| count as usize)),
        }
    }

    /// One of some words, in any case, or the start of just one of them.
    pub fn choice<T: Copy>(&self, n: usize, choices: &[(&str, T)]) -> Result<Option<T>> {
        let Some(text) = self.text(n) else { return Ok(None) };
        let given = text.to_ascii_uppercase();
        let mut begun = choices.iter().filter(|choice| choice.0.starts_with(&given));
        let abbreviated = begun.next().filter(|_| begun.next().is_none());
        match choices.iter().find(|choice| choice.0 == given).or(abbreviated) {
            Some(choice) => Ok(Some(choice.1)),
            None => {
                let names = alternatives(choices.iter().map(|choice| choice.0));
                Err(self.problem(n, &format!("must be {names}, but is `{}`", shortened(text))))
            }
        }
    }

    pub fn need_choice<T: Copy>(&self, n: usize, choices: &[(&str, T)]) -> Result<T> {
        self.required(n, self.choice(n, choices)?)
    }

    pub fn yes(&self, n: usize) -> Result<Option<bool>> {
        self.choice(n, &[("YES", true), ("NO", false)])
    }

    /// A cell index along an axis, counted from 0. A 0 in the deck asks for the default.
    pub fn index(&self, n: usize, axis: usize, dimensions: [usize; 3]) -> Result<Option<usize>> {
        let index = self.integer(n)?.filter(|&index| index != 0);
        let index = index.map(|index| grid_index(index, axis, dimensions)).transpose();
        index.map_err(|problem| problem.at(&self.place_of(n)))
    }

    pub fn need_index(&self, n: usize, axis: usize, dimensions: [usize; 3]) -> Result<usize> {
        let index = grid_index(self.required(n, self.integer(n)?)?, axis, dimensions);
        index.map_err(|problem| problem.at(&self.place_of(n)))
    }

    /// I, J and K from item `n` on.
    pub fn cell(&self, n: usize, dimensions: [usize; 3]) -> Result<[usize; 3]> {
        let index = |axis| self.need_index(n + axis, axis, dimensions);
        Ok([index(0)?, index(1)?, index(2)?])
    }

    /// I1, I2, J1, J2, K1 and K2 from item `n` on. Those left out come from `default`.
    pub fn cell_box(&self, n: usize, default: CellBox, dimensions: [usize; 3]) -> Result<CellBox> {
        let CellBox { mut first, mut last } = default;
        for axis in 0..3 {
            first[axis] = self.index(n + 2 * axis, axis, dimensions)?.unwrap_or(first[axis]);
            last[axis] = self.index(n + 2 * axis + 1, axis, dimensions)?.unwrap_or(last[axis]);
        }
        cell_box(first, last)
    }

    pub fn face(&self, n: usize) -> Result<Face> {
        let text = self.name(n)?.to_ascii_uppercase();
        let axis = match text.trim_matches(['+', '-']) {
            "X" | "I" => 0,
            "Y" | "J" => 1,
            "Z" | "K" => 2,
            _ => return Err(self.problem(n, "must be a face: X, Y, Z, I, J or K, with + or -")),
        };
        Ok(Face::ALL[2 * axis + usize::from(!text.contains('-'))])
    }

    /// All the items, as the table of one region.
    pub fn table(&self, region: usize) -> Result<Table> {
        let entry = |n| Ok((self.number(n)?.unwrap_or(f64::NAN), self.place_of(n)));
        Ok(Table {
            name: format!("{} table {}", self.keyword, region + 1),
            place: self.place.clone(),
            units: self.units,
            entries: (1..=self.items.len()).map(entry).collect::<Result<_>>()?,
        })
    }
}
