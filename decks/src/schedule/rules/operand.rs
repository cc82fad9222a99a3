//! What formulas and conditions are made of: summary vectors, UDQs and the clock.

use super::text::{Text, is_in_word};
use super::{Mention, RulesBuilder};
use crate::builder::grid_index;
use crate::limits;
use crate::problem::{Result, shortened};
use permea_physics::case::{Case, Clock, Expression, Level, Owners, matches_pattern};
use permea_physics::summary::{Entity, Key, Kind};
use std::collections::{BTreeSet, HashMap};

const CLOCKS: [(&str, Clock); 7] = [
    ("TIME", Clock::Time),
    ("TIMESTEP", Clock::TimeStep),
    ("YEARS", Clock::Years),
    ("DAY", Clock::Day),
    ("MNTH", Clock::Month),
    ("MONTH", Clock::Month),
    ("YEAR", Clock::Year),
];

pub(crate) struct Parser<'a> {
    pub(super) text: Text,
    rules: &'a mut RulesBuilder,
    /// It gains the cells that block vectors name.
    case: &'a mut Case,
    well_lists: &'a HashMap<String, Vec<usize>>,
    /// In a formula, signs such as - and * end a name that has no quotes.
    pub(super) is_formula: bool,
    depth: usize,
    size: usize,
}

/// An expression, and whether it is a set.
pub(super) type Typed = (Expression, Level);

impl<'a> Parser<'a> {
    pub fn new(
        text: Text,
        rules: &'a mut RulesBuilder,
        case: &'a mut Case,
        well_lists: &'a HashMap<String, Vec<usize>>,
    ) -> Self {
        Self { text, rules, case, well_lists, is_formula: false, depth: 0, size: 0 }
    }

    /// Reads what stands inside brackets, or after a sign.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        limits::check(self.depth, limits::EXPRESSION_DEPTH, "brackets within brackets")?;
        let inner = read(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    /// After an opening bracket.
    pub(super) fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let inner = self.nested(read)?;
        if self.text.eat(")") { Ok(inner) } else { Err(self.text.expected("`)`")) }
    }

    pub(super) fn operand(&mut self) -> Result<Typed> {
        self.size += 1;
        limits::check(self.size, limits::EXPRESSION_SIZE, "terms in a formula or a condition")?;
        if let Some(number) = self.text.number()? {
            return Ok((Expression::Number(number), Level::Scalar));
        }
        let word = self.text.word().ok_or_else(|| self.text.expected("a number or a vector"))?;
        let place = self.text.place().clone();
        if let Some(&(_, clock)) = CLOCKS.iter().find(|clock| clock.0 == word) {
            return Ok((Expression::Clock(clock), Level::Scalar));
        }
        let is_udq = word.get(1..2) == Some("U") && word.starts_with(['F', 'G', 'W']);
        let is_traced = self.case.tracers.iter().any(|it| word.ends_with(it.name.as_str()));
        let kind = Kind::with_mnemonic(&word);
        if !is_udq && !is_traced && kind.is_none() {
            let word = shortened(&word);
            return Err(place.problem(format!("`{word}` is not a summary vector that is recorded")));
        }
        let is_in_well = |kind: Kind| kind.entity.is_on_request() && !word.starts_with('R');
        let (owners, level) =
            self.owners(if kind.is_some_and(is_in_well) { Level::Wells } else { Level::of(&word) });
        if is_udq {
            let udq = self.rules.read_udq(&word, &place, self.is_formula)?;
            return Ok((Expression::Udq(udq, owners), level));
        }
        let (key, owners) = match (kind.filter(|&kind| is_in_well(kind)), owners) {
            (Some(kind), Owners::Named(well)) => {
                (self.key_in_well(kind, &well)?, Owners::Pattern("*".into()))
            }
            (Some(_), _) => return Err(place.problem(format!("{word} needs the name of one well"))),
            (None, owners) => (self.key(&word)?, owners),
        };
        if kind.is_some_and(Kind::needs_request) {
            self.case.reporting.requests.push(Key::parse(&key).request());
        }
        self.rules.mention(Mention::Vector(key.clone()), &place);
        Ok((Expression::Vector(key, owners), level))
    }

    /// The mnemonic, with the numbers of a region, an aquifer or a block.
    fn key(&mut self, word: &str) -> Result<String> {
        let mnemonic = Key::parse(word).mnemonic;
        if word.starts_with(['F', 'G', 'W']) {
            return Ok(mnemonic);
        }
        let is_block = word.starts_with(Entity::Block.letter());
        let is_pair =
            Kind::with_mnemonic(word).is_some_and(|kind| kind.entity == Entity::RegionPair);
        let numbers =
            self.numbers(&mnemonic, if is_block { 3 } else { 1 + usize::from(is_pair) })?;
        if is_block {
            let index = |axis| grid_index(numbers[axis], axis, self.case.grid.dimensions);
            let cell = [index(0)?, index(1)?, index(2)?];
            if !self.case.watched_cells.contains(&cell) {
                self.case.watched_cells.push(cell);
            }
        }
        Ok(format!("{mnemonic}:{}", listed(&numbers, if is_pair { "-" } else { "," })))
    }

    /// Of a connection, a completion or a segment.
    fn key_in_well(&mut self, kind: Kind, well: &str) -> Result<String> {
        let count = if kind.entity.letter() == Entity::Connection.letter() { 3 } else { 1 };
        let numbers = listed(&self.numbers(&kind.mnemonic(), count)?, ",");
        Ok(kind.key(Some(&format!("{well}:{numbers}"))).to_string())
    }

    fn numbers(&mut self, mnemonic: &str, count: usize) -> Result<Vec<i64>> {
        let next = |_| {
            let number = self.text.number()?.filter(|number| number.fract() == 0.0);
            let missing = || self.text.expected(&format!("a whole number after {mnemonic}"));
            Ok(number.ok_or_else(missing)? as i64)
        };
        (0..count).map(next).collect()
    }

    /// With no name, an operand is about all wells or all groups.
    fn owners(&mut self, level: Level) -> (Owners, Level) {
        let name =
            (level != Level::Scalar).then(|| self.text.quoted().or_else(|| self.bare_name()));
        let Some(name) = name.flatten() else { return (Owners::Pattern("*".into()), level) };
        let listing = name.strip_prefix('*').filter(|it| !it.is_empty() && level == Level::Wells);
        let is_meant = |list: &str| listing.is_some_and(|it| matches_pattern(it, &list[1..]));
        let lists = Vec::from_iter(self.well_lists.iter().filter(|(list, _)| is_meant(list)));
        if !lists.is_empty() {
            let wells = BTreeSet::from_iter(lists.into_iter().flat_map(|list| list.1).copied());
            return (Owners::Listed(wells.into_iter().collect()), level);
        }
        let name = name.trim_start_matches('\\').to_owned();
        let mention = if level == Level::Wells { Mention::Well } else { Mention::Group };
        self.rules.mention(mention(name.clone()), self.text.place());
        match name.contains(['*', '?']) {
            true => (Owners::Pattern(name), level),
            false => (Owners::Named(name), Level::Scalar),
        }
    }

    fn bare_name(&mut self) -> Option<String> {
        let (start, rest) = (self.text.position, self.text.rest());
        let is_part = |one: char| match self.is_formula {
            true => is_in_word(one) || ".?".contains(one),
            false => one > ' ' && !"()<>=!".contains(one),
        };
        let mut length = rest.find(|one| !is_part(one)).unwrap_or(0);
        // A star that multiplies nothing ends a pattern.
        if let Some(after) = rest[length..].strip_prefix('*').map(str::trim_start)
            && (after.is_empty() || after.starts_with([')', '*', '/', '^', '+', '<', '>', '=']))
        {
            length += 1;
        }
        let operators = ["UADD", "UMUL", "UMAX", "UMIN", "AND", "OR"].map(|word| (word, ()));
        let is_operator =
            self.text.one_of(&operators).is_some() || self.text.comparison().is_some();
        self.text.position = start;
        (length > 0 && !is_operator).then(|| self.text.take(length))
    }
}

fn listed(numbers: &[i64], between: &str) -> String {
    Vec::from_iter(numbers.iter().map(i64::to_string)).join(between)
}
