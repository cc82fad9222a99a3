//! TOML values that know their name, their place and the deck's units, so that each error can too.

use super::document::{Document, Layer, layer_at, place};
use crate::builder::{cell_box, grid_index};
use crate::measure::Measure;
use crate::problem::{Problem, Result, alternatives, shortened, suggestion};
use crate::text::{Place, parse_number};
use chrono::{NaiveDate, NaiveDateTime};
use permea_physics::case::{CellBox, Face};
use permea_physics::units::UnitSystem;
use serde::Deserialize;
use std::rc::Rc;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

#[derive(Clone)]
pub(crate) struct Value<'a> {
    node: &'a Spanned<DeValue<'a>>,
    layers: &'a [Layer],
    /// The dotted key.
    pub name: Rc<str>,
    pub units: UnitSystem,
}

pub(crate) struct Table<'a> {
    pub value: Value<'a>,
    entries: &'a DeTable<'a>,
}

impl Document<'_> {
    pub fn root(&self, units: UnitSystem) -> Value<'_> {
        Value { node: &self.tree, layers: self.layers, name: "".into(), units }
    }
}

impl<'a> Value<'a> {
    pub fn place(&self) -> Place {
        place(self.layers, self.node.span())
    }

    /// The file that it names from its own file's folder, as named from the root deck's.
    pub fn path(&self) -> Result<String> {
        let folder = &layer_at(self.layers, self.node.span().start).folder;
        Ok(folder.join(self.text()?.replace('\\', "/")).to_string_lossy().into_owned())
    }

    /// `cause` reads on from the value's name.
    pub fn problem(&self, cause: &str) -> Problem {
        match &*self.name {
            "" => Problem::from(format!("the deck {cause}")),
            name => self.place().problem(format!("`{name}` {cause}")),
        }
    }

    pub fn is_table(&self) -> bool {
        self.node.get_ref().is_table()
    }

    pub fn is_list(&self) -> bool {
        self.node.get_ref().is_array()
    }

    pub fn is_number(&self) -> bool {
        matches!(self.node.get_ref(), DeValue::Integer(_) | DeValue::Float(_))
    }

    /// As written, with no unit and no bounds.
    pub fn number(&self) -> Result<f64> {
        let number = match self.node.get_ref() {
            DeValue::Float(float) => parse_number(float.as_str()),
            DeValue::Integer(whole) => {
                i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|n| n as f64)
            }
            _ => return Err(self.problem("must be a number")),
        };
        number.ok_or_else(|| self.problem("must be a finite number"))
    }

    /// In SI units.
    pub fn measure(&self, measure: Measure) -> Result<f64> {
        measure.to_si(self.units, self.number()?).map_err(|cause| self.problem(&cause.message))
    }

    pub fn integer(&self) -> Result<i64> {
        let number = self.number()?;
        if number.fract() == 0.0 {
            Ok(number as i64)
        } else {
            Err(self.problem("must be a whole number"))
        }
    }

    pub fn flag(&self) -> Result<bool> {
        self.node.get_ref().as_bool().ok_or_else(|| self.problem("must be true or false"))
    }

    pub fn text(&self) -> Result<&'a str> {
        self.node.get_ref().as_str().ok_or_else(|| self.problem("must be text in quotes"))
    }

    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text().unwrap_or_default();
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text));
        found.map(|choice| choice.1).ok_or_else(|| {
            let names: Vec<String> =
                choices.iter().map(|choice| format!("\"{}\"", choice.0)).collect();
            self.problem(&format!("must be {}", alternatives(names.iter().map(String::as_str))))
        })
    }

    /// A TOML date, with or without a time of day, and with or without quotes.
    pub fn date(&self) -> Result<NaiveDateTime> {
        let text = match self.node.get_ref() {
            DeValue::Datetime(date) => date.to_string(),
            _ => self.text().unwrap_or_default().replace(' ', "T"),
        };
        let midnight = || text.parse::<NaiveDate>().map(NaiveDateTime::from);
        let date = text.parse().or_else(|_| midnight());
        date.map_err(|_| self.problem("must be a date, such as 2030-01-31, with no time zone"))
    }

    pub fn list(&self) -> Result<Vec<Self>> {
        let nodes = self.node.get_ref().as_array().ok_or_else(|| self.problem("must be a list"))?;
        Ok(nodes.iter().map(|node| Self { node, ..self.clone() }).collect())
    }

    /// The entries of a list, or else the value itself.
    pub fn one_or_more(&self) -> Vec<Self> {
        if self.is_list() { self.list().unwrap_or_default() } else { vec![self.clone()] }
    }

    pub fn exactly<const N: usize>(&self) -> Result<[Self; N]> {
        let list = self.list().ok().and_then(|list| list.try_into().ok());
        list.ok_or_else(|| self.problem(&format!("must be a list of {N} numbers")))
    }

    /// Counted from 0, along this axis.
    pub fn index(&self, axis: usize, dimensions: [usize; 3]) -> Result<usize> {
        grid_index(self.integer()?, axis, dimensions).map_err(|problem| problem.at(&self.place()))
    }

    /// `[i, j]` or `[i, j, k]`.
    pub fn indices<const N: usize>(&self, dimensions: [usize; 3]) -> Result<[usize; N]> {
        let mut indices = [0; N];
        for (axis, value) in self.exactly::<N>()?.iter().enumerate() {
            indices[axis] = value.index(axis, dimensions)?;
        }
        Ok(indices)
    }

    /// One index, or `[first, last]`.
    pub fn range(&self, axis: usize, dimensions: [usize; 3]) -> Result<[usize; 2]> {
        let [first, last] =
            if self.is_list() { self.exactly()? } else { [self.clone(), self.clone()] };
        Ok([first.index(axis, dimensions)?, last.index(axis, dimensions)?])
    }

    pub fn face(&self) -> Result<Face> {
        let names = ["x-", "x+", "y-", "y+", "z-", "z+"];
        self.choice(&Face::ALL.map(|face| (names[face as usize], face)))
    }

    /// A table whose keys are the user's own names.
    pub fn open(&self) -> Result<Table<'a>> {
        let entries =
            self.node.get_ref().as_table().ok_or_else(|| self.problem("must be a table"))?;
        Ok(Table { value: self.clone(), entries })
    }

    /// A table that may have these keys, which are parted by blanks.
    pub fn table(&self, keys: &str) -> Result<Table<'a>> {
        let table = self.open()?;
        let is_unknown =
            |key: &&Spanned<_>| keys.split_whitespace().all(|known| *key.get_ref() != known);
        let Some(key) = table.entries.keys().filter(is_unknown).min_by_key(|key| key.span().start)
        else {
            return Ok(table);
        };
        let mut hint = suggestion(key.get_ref(), keys.split_whitespace());
        if hint.is_empty() {
            hint = format!("\nhere a key can be {}", alternatives(keys.split_whitespace()));
        }
        let message = format!("unknown key `{}`{hint}", table.name_of(key.get_ref()));
        Err(place(self.layers, key.span()).problem(message))
    }

    pub fn plain_table(&self) -> Result<toml::Table> {
        self.open()?;
        let table = toml::Table::deserialize(ValueDeserializer::from(self.node.clone()));
        table.map_err(|error| self.problem(&format!("cannot be read: {}", error.message())))
    }
}

impl<'a> Table<'a> {
    fn name_of(&self, key: &str) -> String {
        let dot = if self.value.name.is_empty() { "" } else { "." };
        format!("{}{dot}{}", self.value.name, shortened(key))
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        let node = self.entries.get(key)?;
        Some(Value { node, name: self.name_of(key).into(), ..self.value.clone() })
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    /// In the order of the file.
    pub fn entries(&self) -> Vec<(&'a str, Value<'a>)> {
        let mut keys: Vec<_> = self.entries.keys().collect();
        keys.sort_by_key(|key| key.span().start);
        keys.into_iter()
            .filter_map(|key| Some((&**key.get_ref(), self.get(key.get_ref())?)))
            .collect()
    }

    pub fn require(&self, key: &str) -> Result<Value<'a>> {
        self.get(key).ok_or_else(|| self.value.problem(&format!("needs `{key}`")))
    }

    /// Refuses a key that makes no sense beside the others.
    pub fn forbid(&self, keys: &str, reason: &str) -> Result<()> {
        let given = keys.split_whitespace().find_map(|key| self.get(key));
        given.map_or(Ok(()), |value| Err(value.problem(&format!("has no use {reason}"))))
    }

    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    pub fn measure(&self, key: &str, measure: Measure) -> Result<Option<f64>> {
        self.read(key, |value| value.measure(measure))
    }

    pub fn need(&self, key: &str, measure: Measure) -> Result<f64> {
        self.require(key)?.measure(measure)
    }

    pub fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        self.read(key, |value| value.choice(choices))
    }

    /// From the keys `i`, `j` and `k`. An axis that is left out has the range of `default`.
    pub fn cell_box(&self, default: CellBox, dimensions: [usize; 3]) -> Result<CellBox> {
        let CellBox { mut first, mut last } = default;
        for (axis, key) in ["i", "j", "k"].into_iter().enumerate() {
            if let Some(value) = self.get(key) {
                [first[axis], last[axis]] = value.range(axis, dimensions)?;
            }
        }
        cell_box(first, last).map_err(|problem| problem.at(&self.value.place()))
    }
}
