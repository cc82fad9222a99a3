//! What a row of the table says, and the kinds of vector that it stands for.

use super::features::{Condition, Need};
use super::subject::Subject;
use super::{Entity, rows};
use crate::case::TracerName;
use crate::units::Quantity;
use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug)]
pub struct Definition {
    /// The mnemonic without its entity's letter.
    pub ending: &'static str,
    /// The name of its dataset.
    pub name: &'static str,
    pub entities: &'static [Entity],
    /// Further entities, which have it only where the deck asks.
    pub on_request: &'static [Entity],
    pub quantity: Quantity,
    /// Where it is not stored, a case still has it if it can be derived: see [`Kind::is_available`].
    pub stored: Condition,
    pub formula: Formula,
    /// For the manual.
    pub meaning: &'static str,
    /// Whether it has an observed twin, whose mnemonic adds `H` and whose name adds `observed_`.
    pub has_history: bool,
    /// Another spelling of the ending.
    pub alias: Option<&'static str>,
    /// Where it is not stored, it is zero for each owner that has this other vector.
    pub zero_beside: Option<&'static str>,
    pub chart: Chart,
    pub scope: Scope,
}

/// What a row is about, beside its entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Plain,
    /// Numerical aquifers, which are numbered apart from the others.
    NumericalAquifers,
    /// There is one for each tracer, whose name ends its mnemonic and, after `_`, its dataset's.
    Tracer,
    /// Likewise, but only for a tracer that is both free and dissolved.
    TracerPart,
    /// There is one for each UDQ. The rest of its name, after FU, GU or WU, serves as a tracer's does.
    Udq,
}

/// Sums and ratios name other vectors of the same owner, so a reader can derive them too.
#[derive(Clone, Copy, Debug)]
pub enum Formula {
    Reported(fn(&Subject) -> f64),
    /// A place in [`super::CONTROLS`].
    Control,
    /// Of those that the owner has.
    Sum([&'static str; 2]),
    Ratio([&'static str; 2]),
}

/// Where the HTML report draws it. Within a part, charts are in the table's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chart {
    Upper,
    Lower,
    /// It follows plainly from others, or few would look for it.
    Omitted,
}

/// A ratio of rates, which is 0 while nothing flows.
pub fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// A row that is charted in the upper part, and has no twin or alias.
pub(super) const fn row(
    ending: &'static str,
    name: &'static str,
    entities: &'static [Entity],
    quantity: Quantity,
    stored: Condition,
    formula: Formula,
    meaning: &'static str,
) -> Definition {
    Definition {
        ending,
        name,
        entities,
        on_request: &[],
        quantity,
        stored,
        formula,
        meaning,
        has_history: false,
        alias: None,
        zero_beside: None,
        chart: Chart::Upper,
        scope: Scope::Plain,
    }
}

/// A row that a case has only where the deck asks for it, and that is not charted.
pub(super) const fn asked(
    ending: &'static str,
    name: &'static str,
    entities: &'static [Entity],
    quantity: Quantity,
    stored: Condition,
    value: fn(&Subject) -> f64,
    meaning: &'static str,
) -> Definition {
    row(ending, name, &[], quantity, stored, Formula::Reported(value), meaning)
        .also(entities)
        .chart(Chart::Omitted)
}

impl Definition {
    pub(super) const fn also(self, on_request: &'static [Entity]) -> Self {
        Self { on_request, ..self }
    }

    pub(super) const fn history(self) -> Self {
        Self { has_history: true, ..self }
    }

    pub(super) const fn alias(self, ending: &'static str) -> Self {
        Self { alias: Some(ending), ..self }
    }

    pub(super) const fn zero_beside(self, name: &'static str) -> Self {
        Self { zero_beside: Some(name), ..self }
    }

    pub(super) const fn scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    pub fn is_of_tracers(&self) -> bool {
        matches!(self.scope, Scope::Tracer | Scope::TracerPart | Scope::Udq)
    }

    pub(super) const fn chart(self, chart: Chart) -> Self {
        Self { chart, ..self }
    }
}

/// What one mnemonic, such as `WOPRH`, stands for: a row, for one entity, simulated or observed.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub definition: &'static Definition,
    pub entity: Entity,
    pub observed: bool,
    pub tracer: Option<TracerName>,
}

const OBSERVED: &str = "observed_";

impl Kind {
    /// In the order in which vectors are listed: the simulated ones, and then the observed.
    pub fn all(entity: Entity) -> impl Iterator<Item = Self> {
        [false, true].into_iter().flat_map(move |observed| Self::among(entity, observed))
    }

    /// Those of one tracer, which [`Self::all`] leaves out.
    pub fn of_tracer(entity: Entity, tracer: TracerName) -> impl Iterator<Item = Self> {
        tracer_rows(entity).map(move |definition| Self {
            definition,
            entity,
            observed: false,
            tracer: Some(tracer),
        })
    }

    /// By its mnemonic or an alias, in upper case. A tracer's cannot be told without the deck.
    pub fn with_mnemonic(mnemonic: &str) -> Option<Self> {
        Some(Self::with_tail(mnemonic)?.0)
    }

    /// With no completion's number and no family's name.
    pub(super) fn plain(mnemonic: &str) -> Option<Self> {
        static KINDS: LazyLock<HashMap<String, Kind>> = LazyLock::new(|| {
            let spellings = |kind: Kind| {
                let endings = [kind.definition.ending].into_iter().chain(kind.definition.alias);
                endings.map(move |ending| (kind.spelt(ending), kind))
            };
            let entities = Entity::ALL.into_iter().filter(|&it| it != Entity::FamilyRegion);
            entities.flat_map(Kind::all).flat_map(spellings).collect()
        });
        KINDS.get(mnemonic).copied()
    }

    /// Whether a case has it only if its deck asks for this or for one of its kin.
    pub fn needs_request(self) -> bool {
        !self.definition.entities.contains(&self.entity)
            || self.definition.stored.need == Need::Potentials
    }

    /// By the name of its dataset.
    pub fn with_name(entity: Entity, name: &str) -> Option<Self> {
        let (name, observed) = name.strip_prefix(OBSERVED).map_or((name, false), |it| (it, true));
        let of_tracer = |definition: &'static Definition| {
            let tracer = TracerName::new(name.strip_prefix(definition.name)?.strip_prefix('_')?)?;
            (!observed).then_some(Self { definition, entity, observed, tracer: Some(tracer) })
        };
        let plain = Self::among(entity, observed).find(|kind| kind.definition.name == name);
        plain.or_else(|| tracer_rows(entity).find_map(of_tracer))
    }

    pub fn mnemonic(self) -> String {
        self.spelt(self.definition.ending)
    }

    fn spelt(self, ending: &str) -> String {
        format!("{}{ending}{}{}", self.entity.letter(), self.entity.suffix(), self.suffix())
    }

    /// The name of its dataset.
    pub fn name(self) -> String {
        match self.tracer {
            Some(tracer) => format!("{}_{}", self.definition.name, tracer.as_str()),
            None => {
                format!("{}{}", if self.observed { OBSERVED } else { "" }, self.definition.name)
            }
        }
    }

    /// The vector of the same owner that this one's row refers to by `name`.
    pub fn sibling(self, name: &str) -> Self {
        let found = Self::among(self.entity, self.observed).find(|it| it.definition.name == name);
        found.expect("the table refers only to its own rows")
    }

    /// Whether an owner has it: stored, or derived from those that are.
    pub fn is_available(self, is_stored: &impl Fn(Self) -> bool) -> bool {
        let has = |name| self.sibling(name).is_available(is_stored);
        is_stored(self)
            || match self.definition.formula {
                Formula::Sum(parts) => parts.into_iter().any(has),
                Formula::Ratio(parts) => parts.into_iter().all(has),
                _ => self.definition.zero_beside.is_some_and(has),
            }
    }

    fn among(entity: Entity, observed: bool) -> impl Iterator<Item = Self> {
        let has = move |row: &&Definition| match observed {
            true => row.has_history && row.entities.contains(&entity.in_table()),
            false => row.entities.iter().chain(row.on_request).any(|&it| it == entity.in_table()),
        };
        rows().filter(|row| !row.is_of_tracers()).filter(has).map(move |definition| Self {
            definition,
            entity,
            observed,
            tracer: None,
        })
    }

    fn suffix(&self) -> &str {
        self.tracer.as_ref().map_or(if self.observed { "H" } else { "" }, TracerName::as_str)
    }
}

fn tracer_rows(entity: Entity) -> impl Iterator<Item = &'static Definition> {
    rows().filter(move |row| row.is_of_tracers() && row.entities.contains(&entity))
}
