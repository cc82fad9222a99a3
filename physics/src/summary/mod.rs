//! The summary registry: every vector that a run can give, and how it follows from a step's report.
//!
//! [`TABLE`] has one row for each kind of vector. The writers, the readers and the manual all go
//! by it. A [`Summary`] applies it to one case, and gives the [`Vector`]s of its wells and groups.

mod definition;
mod features;
mod key;
mod operands;
mod slopes;
mod subject;
mod table;
#[cfg(test)]
mod tests;
mod tracers;

pub use definition::{Chart, Definition, Formula, Kind, Scope, ratio};
pub use key::{Entity, Key};
pub use operands::eclipse_control;
pub(crate) use slopes::{Measure, Reading};
pub use subject::CONTROLS;
pub use table::TABLE;
pub use tracers::Traced;

use crate::case::{Case, CellArray, Udq};
use crate::report::StepReport;
use crate::units::UnitSystem;
use features::Features;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use subject::Subject;

/// The vectors of one case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    features: Features,
    owners: Vec<Owner>,
    tracers: Vec<Traced>,
    udqs: Vec<Udq>,
}

/// The field, or one group, well, region, aquifer or block.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Owner {
    entity: Entity,
    /// As in a key; the field has none.
    name: Option<String>,
    /// Its place in the report's list of such entities.
    index: usize,
    has_history: bool,
    is_numerical_aquifer: bool,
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
        let any_history = features.history.contains(&true);
        let field = Owner {
            entity: Entity::Field,
            name: None,
            index: 0,
            has_history: any_history,
            is_numerical_aquifer: false,
        };
        let mut owners = vec![field];
        let mut add = |entity, index, name, has_history| {
            owners.push(Owner {
                entity,
                name: Some(name),
                index,
                has_history,
                is_numerical_aquifer: false,
            });
        };
        // The first group is the field.
        for (index, name) in case.schedule.group_names.iter().enumerate().skip(1) {
            add(Entity::Group, index, name.clone(), any_history);
        }
        for (index, name) in case.schedule.well_names.iter().enumerate() {
            add(Entity::Well, index, name.clone(), features.history[index]);
        }
        let last_region = match &case.regions.in_place {
            CellArray::Uniform(region) => *region,
            CellArray::Values(regions) => regions.iter().copied().max().unwrap_or(0),
        };
        for index in 0..=last_region as usize {
            add(Entity::Region, index, (index + 1).to_string(), false);
        }
        for index in 0..case.aquifers.len() {
            add(Entity::Aquifer, index, case.aquifer_number(index).to_string(), false);
        }
        let mut seen = HashSet::new();
        let cells = case.watched_cells.iter().enumerate();
        for (index, [i, j, k]) in cells.filter(|&(_, cell)| seen.insert(cell)) {
            add(Entity::Block, index, format!("{},{},{}", i + 1, j + 1, k + 1), false);
        }
        for (index, aquifer) in case.numerical_aquifers.iter().enumerate() {
            let (entity, name) = (Entity::Aquifer, Some(aquifer.number.to_string()));
            owners.push(Owner {
                entity,
                name,
                index,
                has_history: false,
                is_numerical_aquifer: true,
            });
        }
        let tracers = case.tracers.iter().enumerate().map(|(index, it)| Traced::new(index, it));
        Self {
            features,
            owners,
            tracers: tracers.collect(),
            udqs: case.schedule.rules.udqs.clone(),
        }
    }

    /// The vector, stored or derived, with a key such as `FOPR` or `WWCT:P1`, if the case has it.
    pub fn vector(&self, key: &str) -> Option<Vector> {
        let key = Key::parse(key);
        let Some(kind) = Kind::with_mnemonic(&key.mnemonic) else {
            return self.stored().find(|vector| vector.key() == key);
        };
        let mut named =
            self.owners.iter().filter(|it| it.entity == kind.entity && it.name == key.owner);
        let owner = named.find(|owner| kind.is_available(&|kind| self.stores(kind, owner)))?;
        Some(self.bind(kind, owner))
    }

    /// The vectors that a result file stores.
    pub fn stored(&self) -> impl Iterator<Item = Vector> {
        self.owners.iter().flat_map(move |owner| {
            let of_tracers =
                self.tracers.iter().flat_map(|it| Kind::of_tracer(owner.entity, it.name));
            let kinds = Kind::all(owner.entity)
                .chain(of_tracers.filter(|kind| kind.definition.scope != Scope::Udq))
                .chain(self.udq_kinds(owner.entity))
                .filter(move |&kind| self.stores(kind, owner));
            kinds.map(move |kind| self.bind(kind, owner))
        })
    }

    fn stores(&self, kind: Kind, owner: &Owner) -> bool {
        let Definition { stored, formula, scope, .. } = kind.definition;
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
        Key { mnemonic: self.kind.mnemonic(), owner: self.owner.name.clone() }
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
        let Owner { entity, index, .. } = self.owner;
        let (observed, constant_rs) = (self.kind.observed, self.constant_rs);
        let (tracer, udq) = (self.tracer.as_ref(), self.udq.as_ref().map(|udq| udq.0));
        self.expression.value(&Subject {
            report,
            entity,
            index,
            observed,
            constant_rs,
            tracer,
            udq,
        })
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
