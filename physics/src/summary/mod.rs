//! The summary registry: every vector that a run can give, and how it follows from a step's report.
//!
//! [`rows`] has one for each kind of vector. The writers, the readers and the manual all go
//! by them. A [`Summary`] applies them to one case, and gives the [`Vector`]s of its wells and groups.

mod definition;
mod features;
mod key;
mod needs;
mod operands;
mod owners;
mod performance;
mod requests;
mod slopes;
mod subject;
mod table;
mod table_on_request;
#[cfg(test)]
mod tests;
mod tracers;

pub use definition::{Chart, Definition, Formula, Kind, Scope, ratio};
pub use key::{Entity, Key};
pub(crate) use needs::Needs;
pub use operands::eclipse_control;
pub use performance::{Effort, PERFORMANCE, Performance};
pub use requests::SETS;
pub(crate) use slopes::{Measure, Reading};
pub use subject::CONTROLS;
pub use tracers::Traced;

use crate::case::{Case, Udq};
use crate::report::StepReport;
use crate::units::UnitSystem;
use features::Features;
use owners::Owner;
use serde::{Deserialize, Serialize};
use subject::Subject;

/// The vectors of one case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    features: Features,
    /// Those that have vectors whether or not the deck asks.
    owners: Vec<Owner>,
    /// Each vector that the deck asks for, by its mnemonic there.
    asked: Vec<(String, Owner)>,
    unmatched: Vec<usize>,
    tracers: Vec<Traced>,
    udqs: Vec<Udq>,
}

/// Vectors are listed and exported in this order.
pub fn rows() -> impl Iterator<Item = &'static Definition> + Clone {
    table::TABLE.iter().chain(table_on_request::TABLE)
}

/// One vector, with all look-ups done, so that a value costs a call or two.
#[derive(Clone, Debug)]
pub struct Vector {
    pub kind: Kind,
    owner: Owner,
    constant_rs: f64,
    tracer: Option<Traced>,
    /// Its index, and its unit.
    udq: Option<(usize, String)>,
    expression: Expression,
}

/// A formula in which other vectors' names are replaced by their own formulas.
#[derive(Clone, Debug)]
enum Expression {
    Reported(fn(&Subject) -> f64),
    Combined(fn(f64, f64) -> f64, Box<[Expression; 2]>),
}

impl Summary {
    pub fn new(case: &Case) -> Self {
        let features = Features::of(case);
        let tracers = case.tracers.iter().enumerate().map(|(index, it)| Traced::new(index, it));
        let mut summary = Self {
            owners: owners::standing(case, &features.history),
            features,
            asked: Vec::new(),
            unmatched: Vec::new(),
            tracers: tracers.collect(),
            udqs: case.schedule.rules.udqs.clone(),
        };
        summary.take_requests(case);
        summary
    }

    /// The vector, stored or derived, with a key such as `FOPR` or `WWCT:P1`, if the case has it.
    pub fn vector(&self, key: &str) -> Option<Vector> {
        let key = Key::parse(key);
        let (kind, _) = self.kind(&key.mnemonic)?;
        let mut named =
            self.owners.iter().filter(|it| it.entity == kind.entity && it.name == key.owner);
        let standing =
            named.find(|owner| self.has(kind, owner)).map(|owner| self.bind(kind, owner));
        standing.or_else(|| self.asked().find(|vector| vector.key() == key))
    }

    /// The vectors that a result file stores.
    pub fn stored(&self) -> impl Iterator<Item = Vector> {
        let standing = self.owners.iter().flat_map(move |owner| {
            let of_tracers =
                self.tracers.iter().flat_map(|it| Kind::of_tracer(owner.entity, it.name));
            let kinds = Kind::all(owner.entity)
                .chain(of_tracers.filter(|kind| kind.definition.scope != Scope::Udq))
                .chain(self.udq_kinds(owner.entity))
                .filter(move |&kind| self.stores(kind, owner));
            kinds.map(move |kind| self.bind(kind, owner))
        });
        standing.chain(self.asked().filter(|vector| !self.has(vector.kind, &vector.owner)))
    }

    /// Whether the case has it, stored or derived, even if the deck does not ask.
    fn has(&self, kind: Kind, owner: &Owner) -> bool {
        kind.is_available(&|kind| self.stores(kind, owner))
    }

    fn stores(&self, kind: Kind, owner: &Owner) -> bool {
        let Definition { stored, formula, scope, entities, .. } = kind.definition;
        // The field as a group has only what the deck asks for.
        if !entities.contains(&owner.entity) || (owner.entity, owner.index) == (Entity::Group, 0) {
            return false;
        }
        let is_measured = owner.has_history && matches!(formula, Formula::Reported(_));
        let dissolves = |tracer: &Traced| self.features.phases.parts(tracer.component) == 2;
        let is_in_scope = match scope {
            Scope::Plain => !owner.is_numerical_aquifer,
            Scope::NumericalAquifers => owner.is_numerical_aquifer || owner.entity == Entity::Field,
            Scope::Tracer | Scope::Udq => true,
            Scope::TracerPart => self.tracer(kind).is_some_and(dissolves),
        };
        (stored.holds)(&self.features) && (!kind.observed || is_measured) && is_in_scope
    }

    fn tracer(&self, kind: Kind) -> Option<&Traced> {
        self.tracers.iter().find(|tracer| Some(tracer.name) == kind.tracer)
    }

    fn bind(&self, kind: Kind, owner: &Owner) -> Vector {
        let (constant_rs, tracer) = (self.features.constant_rs, self.tracer(kind).cloned());
        let (udq, expression) = (self.udq(kind), Expression::of(kind));
        Vector { kind, owner: owner.clone(), constant_rs, tracer, udq, expression }
    }
}

impl Vector {
    pub fn key(&self) -> Key {
        self.kind.key(self.owner())
    }

    /// Its owner's name in a result file.
    pub fn owner(&self) -> Option<&str> {
        self.owner.name.as_deref()
    }

    /// The SI value of one of its units, and that unit's name.
    pub fn unit(&self, units: UnitSystem) -> (f64, String) {
        if let Some((_, unit)) = &self.udq {
            return (1.0, unit.clone());
        }
        let quantity = self.kind.definition.quantity;
        let (size, name) = units.unit(quantity);
        self.tracer.as_ref().map_or((size, name.into()), |tracer| tracer.unit(units, quantity))
    }

    /// In SI units, from a report of the case that the vector came from.
    pub fn value(&self, report: &StepReport) -> f64 {
        let Owner { entity, index, ref numbers, .. } = self.owner;
        let (observed, constant_rs) = (self.kind.observed, self.constant_rs);
        let (tracer, udq) = (self.tracer.as_ref(), self.udq.as_ref().map(|udq| udq.0));
        self.expression.value(&Subject {
            report,
            entity,
            index,
            numbers,
            observed,
            constant_rs,
            tracer,
            udq,
        })
    }
}

impl Kind {
    /// For the first watched cell of any report.
    pub(crate) fn of_first_block(self) -> Vector {
        let (owner, expression) = (Owner::new(Entity::Block, 0, "", &[]), Expression::of(self));
        Vector { kind: self, owner, constant_rs: 0.0, tracer: None, udq: None, expression }
    }
}

impl Expression {
    fn of(kind: Kind) -> Self {
        let parts = |names: [&str; 2]| Box::new(names.map(|name| Self::of(kind.sibling(name))));
        match kind.definition.formula {
            Formula::Reported(value) => Self::Reported(value),
            Formula::Control => Self::Reported(|well| well.control() as f64),
            Formula::Sum(names) => Self::Combined(|a, b| a + b, parts(names)),
            Formula::Ratio(names) => Self::Combined(ratio, parts(names)),
        }
    }

    fn value(&self, subject: &Subject) -> f64 {
        match self {
            Self::Reported(value) => value(subject),
            Self::Combined(rule, parts) => rule(parts[0].value(subject), parts[1].value(subject)),
        }
    }
}
