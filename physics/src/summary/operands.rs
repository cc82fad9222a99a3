//! The registry as actions and user-defined quantities see it: what they read, and their own vectors.

use super::{Entity, Formula, Kind, Scope, Summary, Vector, rows};
use crate::case::{Level, TracerName};
use crate::report::StepReport;

/// ECLIPSE's number for one of [`super::CONTROLS`].
pub fn eclipse_control(place: usize) -> f64 {
    [0.0, 0.0, 7.0, 2.0, 1.0, 3.0, 4.0, 5.0, -1.0, 6.0].get(place).copied().unwrap_or(0.0)
}

impl Kind {
    /// `None` if this is no name for a UDQ: FU, GU or WU, and 1 to 16 more signs.
    pub fn of_udq(name: &str) -> Option<Self> {
        let definition = rows().find(|row| row.scope == Scope::Udq)?;
        let entity = *definition.entities.iter().find(|it| name.starts_with(it.letter()))?;
        let tracer = Some(TracerName::new(name[1..].strip_prefix(definition.ending)?)?);
        Some(Self { definition, entity, observed: false, tracer })
    }
}

impl Summary {
    /// The vector of a key, or those of a mnemonic of wells or groups, each with its owner's index.
    pub fn operand(&self, name: &str) -> Vec<(usize, Vector)> {
        let level = Level::of(name);
        if level == Level::Scalar || name.contains(':') {
            return self.vector(name).map(|vector| (0, vector)).into_iter().collect();
        }
        let Some((kind, _)) = self.kind(name) else { return Vec::new() };
        let having = self.owners.iter().filter(|it| it.entity == kind.entity && self.has(kind, it));
        let mut vectors = Vec::from_iter(having.map(|owner| self.bind(kind, owner)));
        vectors.extend(self.asked().filter(|vector| vector.key().mnemonic == name));
        // The first group is the field.
        if level == Level::Groups {
            vectors.extend(self.vector(&format!("F{}", &name[1..])));
        }
        vectors.into_iter().map(|vector| (vector.owner.index, vector)).collect()
    }

    pub(super) fn udq_kinds(&self, entity: Entity) -> impl Iterator<Item = Kind> {
        let own = self.udqs.iter().filter(move |udq| udq.name.starts_with(entity.letter()));
        own.filter_map(|udq| Kind::of_udq(&udq.name))
    }

    /// The index and the unit of the UDQ that a kind stands for.
    pub(super) fn udq(&self, kind: Kind) -> Option<(usize, String)> {
        let name = (kind.definition.scope == Scope::Udq).then(|| kind.mnemonic())?;
        let index = self.udqs.iter().position(|udq| udq.name == name)?;
        Some((index, self.udqs[index].unit.clone()))
    }
}

impl Vector {
    /// As [`Self::value`], but with a well's control as ECLIPSE numbers it.
    pub fn eclipse_value(&self, report: &StepReport) -> f64 {
        match self.kind.definition.formula {
            Formula::Control => eclipse_control(self.value(report) as usize),
            _ => self.value(report),
        }
    }
}
