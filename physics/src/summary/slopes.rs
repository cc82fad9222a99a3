//! How a vector depends on what the wells, the cells and the aquifers give, for gradients.

use super::{Entity, Expression, Formula, Vector};
use crate::case::{GAS, OIL, WATER};
use crate::report::StepReport;

/// One measure of one owner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    pub entity: Entity,
    pub index: usize,
    pub measure: Measure,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    /// Of a component at the surface, or for part 3 of all in the reservoir.
    Flow {
        is_injected: bool,
        part: usize,
        is_total: bool,
    },
    Bhp,
    Thp,
    Pressure,
    InPlace(usize),
    PoreVolume,
    Saturation(usize),
    Rs,
    Rv,
    Influx {
        is_total: bool,
    },
}

impl Vector {
    pub fn is_differentiable(&self) -> bool {
        match self.parts() {
            Some(parts) => parts.iter().all(Self::is_differentiable),
            None => self.terms().is_some(),
        }
    }

    /// Its slope by each reading that it depends on, at this report.
    pub(crate) fn slopes(&self, report: &StepReport) -> Vec<(Reading, f64)> {
        let Some(parts) = self.parts() else {
            let (entity, owner) = (self.kind.entity, &self.owner);
            let index = if entity == Entity::Region { owner.numbers[0] - 1 } else { owner.index };
            let terms = self.terms().expect("the vector is differentiable").into_iter();
            return terms
                .map(|(measure, slope)| (Reading { entity, index, measure }, slope))
                .collect();
        };
        let factors = match (self.kind.definition.formula, parts[1].value(report)) {
            (Formula::Sum(_), _) => [1.0; 2],
            (_, whole) if whole > 0.0 => [1.0 / whole, -self.value(report) / whole],
            _ => [0.0; 2],
        };
        let of_part = |(part, factor): (&Self, f64)| {
            part.slopes(report).into_iter().map(move |(reading, slope)| (reading, factor * slope))
        };
        parts.iter().zip(factors).flat_map(of_part).collect()
    }

    /// Those of a sum or a ratio.
    fn parts(&self) -> Option<[Self; 2]> {
        let (Formula::Sum(names) | Formula::Ratio(names)) = self.kind.definition.formula else {
            return None;
        };
        let kinds = names.map(|name| self.kind.sibling(name));
        Some(kinds.map(|kind| Self { kind, expression: Expression::of(kind), ..self.clone() }))
    }

    /// The measures that a reported vector is a sum of. Its dataset's name tells which.
    fn terms(&self) -> Option<Vec<(Measure, f64)>> {
        use Entity::*;
        let (name, entity) = (self.kind.definition.name, self.kind.entity);
        let words = Vec::from_iter(name.split('_'));
        let part = ["water", "oil", "gas", "reservoir"].iter().position(|&it| it == words[0]);
        let is_total = name.ends_with("total");
        let flow = |is_injected, part| Measure::Flow { is_injected, part, is_total };
        // Dead oil's gas follows from the oil.
        let of_component = |measure: &dyn Fn(usize) -> Measure, part| match part {
            GAS if self.constant_rs > 0.0 => (measure(OIL), self.constant_rs),
            _ => (measure(part), 1.0),
        };
        let produced = |part| of_component(&|part| flow(false, part), part);
        let alone = |measure| vec![(measure, 1.0)];
        Some(match (entity, part, &words[usize::from(part.is_some())..]) {
            _ if self.kind.observed => Vec::new(),
            (Field | Group | Well, Some(part), ["rate" | "total"]) => vec![produced(part)],
            (Field | Group | Well, Some(part), ["injection", "rate" | "total"]) => {
                alone(flow(true, part))
            }
            (Field | Group, Some(GAS), ["sales", "rate" | "total"]) => {
                vec![produced(GAS), (flow(true, GAS), -1.0)]
            }
            (Well, None, ["bhp"]) => alone(Measure::Bhp),
            (Well, None, ["thp"]) => alone(Measure::Thp),
            (Field | Region | Block | Aquifer, None, ["pressure"]) => alone(Measure::Pressure),
            (Field | Region, Some(part @ WATER..=GAS), ["in", "place"]) => {
                vec![of_component(&Measure::InPlace, part)]
            }
            (Field | Region, None, ["pore", "volume"]) => alone(Measure::PoreVolume),
            (Block, Some(part @ WATER..=GAS), ["saturation"]) => alone(Measure::Saturation(part)),
            (Block, None, ["rs"]) => alone(Measure::Rs),
            (Block, None, ["rv"]) => alone(Measure::Rv),
            (Field | Aquifer, None, ["influx", "rate" | "total"]) => {
                alone(Measure::Influx { is_total })
            }
            _ => return None,
        })
    }
}
