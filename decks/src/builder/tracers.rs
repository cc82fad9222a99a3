//! Checks on tracers and their initial concentrations.

use super::arrays::{Given, compact, stored};
use super::{CaseBuilder, Origin, Property};
use crate::limits;
use crate::problem::{Result, shortened, suggestion};
use permea_physics::case::{CellArray, InitialConcentration, Phase, Tracer, TracerName};

impl CaseBuilder {
    /// Returns its number.
    pub fn add_tracer(
        &mut self,
        name: &str,
        component: Phase,
        unit: Option<&str>,
    ) -> Result<usize> {
        let shown = shortened(name);
        if self.tracer(name).is_ok() {
            return Err(format!("there is already a tracer `{shown}`").into());
        }
        let name = TracerName::new(&name.to_ascii_uppercase());
        let name =
            name.ok_or_else(|| format!("the tracer's name `{shown}` {}", TracerName::RULE))?;
        if !self.case.phases.has(component) {
            let phase = component.name();
            return Err(format!("tracer `{shown}` marks {phase}, but the deck has none").into());
        }
        let tracers = &mut self.case.tracers;
        limits::check(tracers.len() + 1, limits::TRACERS, "tracers")?;
        let unit = unit.map(|unit| shortened(unit).to_owned());
        tracers.push(Tracer { name, component, unit, initial: Default::default() });
        Ok(tracers.len() - 1)
    }

    /// The number of the tracer with this name, in either case.
    pub fn tracer(&self, name: &str) -> Result<usize> {
        let names = || self.case.tracers.iter().map(|tracer| tracer.name.as_str());
        names().position(|known| known.eq_ignore_ascii_case(name)).ok_or_else(|| {
            format!("no tracer is named `{}`{}", shortened(name), suggestion(name, names())).into()
        })
    }

    pub fn dissolves(&self, tracer: usize) -> bool {
        self.case.phases.parts(self.case.tracers[tracer].component) == 2
    }

    pub fn concentrations(
        &self,
        values: CellArray<f64>,
        origin: Origin,
    ) -> Result<InitialConcentration> {
        let mut given = Given { values, origin };
        let is_valid = |value: f64| (0.0..f64::INFINITY).contains(&value);
        // The geometry is not assembled yet, so only these tell where rubbish does no harm.
        let holds_fluid = |cell| {
            [Property::Active, Property::Porosity].iter().all(|&it| self.arrays.at(it, cell) != 0.0)
        };
        let is_bad = |&cell: &usize| !is_valid(given.values.at(cell)) && holds_fluid(cell);
        if let Some(cell) = (0..self.arrays.count()).find(is_bad) {
            return Err(self.arrays.bad_value(&given, cell, "must not be negative"));
        }
        stored(&mut given.values)
            .iter_mut()
            .filter(|value| !is_valid(**value))
            .for_each(|value| *value = 0.0);
        Ok(InitialConcentration::ByCell(compact(given.values)))
    }
}
