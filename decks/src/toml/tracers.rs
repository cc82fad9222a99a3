//! The tables `[tracers.NAME]`, and the key `tracers` of a well.

use super::Reader;
use super::arrays::LAYERS;
use super::value::{Table, Value};
use crate::builder::initial::against_depth;
use crate::builder::{Origin, Part};
use crate::measure::FACTOR;
use crate::problem::Result;
use crate::schedule::ScheduleBuilder;
use permea_physics::case::{Event, InitialConcentration, Phase};

const KEYS: &str = "phase unit initial initial_dissolved";

impl Reader<'_> {
    pub(super) fn read_tracers(&mut self, deck: &Table) -> Result<()> {
        for (name, value) in deck.read("tracers", Value::open)?.iter().flat_map(Table::entries) {
            self.attempt(Part::Initial, |reader| {
                reader.read_tracer(name, &value).map_err(|problem| problem.at(&value.place()))
            });
        }
        Ok(())
    }

    fn read_tracer(&mut self, name: &str, value: &Value) -> Result<()> {
        let table = value.table(KEYS)?;
        let component = table.require("phase")?.choice(&Phase::ALL.map(|it| (it.name(), it)))?;
        let tracer = self.builder.add_tracer(name, component, table.read("unit", Value::text)?)?;
        if !self.builder.dissolves(tracer) {
            table.forbid("initial_dissolved", "in a phase that never dissolves")?;
        }
        for (part, key) in ["initial", "initial_dissolved"].into_iter().enumerate() {
            let initial = table.read(key, |value| self.concentration(value))?;
            self.builder.case.tracers[tracer].initial[part] = initial.unwrap_or_default();
        }
        Ok(())
    }

    /// A cell array, or `{ by_depth = rows }`.
    fn concentration(&mut self, value: &Value) -> Result<InitialConcentration> {
        if value.open().is_ok_and(|table| table.has("by_depth")) {
            let rows = self.table(&value.table("by_depth")?.require("by_depth")?, 2, 0)?;
            return against_depth(&rows, "concentration", FACTOR)
                .map(InitialConcentration::ByDepth);
        }
        let values = self.array(value, LAYERS)?;
        self.builder.concentrations(values, Origin::new(format!("`{}`", value.name), value.place()))
    }

    /// For the wells that `pattern` picks, from the table of one of them.
    pub(super) fn read_injected_tracers(
        &self,
        schedule: &mut ScheduleBuilder,
        pattern: &str,
        well: &Value,
    ) -> Result<()> {
        for (name, value) in
            well.open()?.read("tracers", Value::open)?.iter().flat_map(Table::entries)
        {
            let tracer = self.builder.tracer(name).map_err(|problem| problem.at(&value.place()))?;
            let concentration = value.measure(FACTOR)?;
            for well in schedule.well_names.matching(pattern)? {
                schedule.add(Event::InjectTracer { well, tracer, concentration })?;
            }
        }
        Ok(())
    }
}
