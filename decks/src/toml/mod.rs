//! The reader of permea's own deck format, which is TOML.

mod aquifers;
pub(crate) mod arrays;
mod columns;
mod compaction;
mod controls;
pub(crate) mod document;
mod fluids;
mod grid;
pub(crate) mod include;
mod initial;
mod npy;
mod rules;
mod saturation;
mod schedule;
mod tracers;
pub(crate) mod value;
mod vfp;
pub(crate) mod wells;

use crate::builder::{CaseBuilder, Part};
use crate::diagnostics::Diagnostics;
use crate::files::Files;
use crate::options::ReadOptions;
use crate::problem::Result;
use crate::text::Source;
use chrono::{NaiveDate, NaiveTime};
use document::Document;
use permea_physics::summary::{Key, Kind};
use permea_physics::units::UnitSystem;
use permea_solvers::SolverSettings;
use std::rc::Rc;
use value::{Table, Value};

const KEYS: &str = "include title units start watched_cells summary grid rock compaction faults regions \
    water oil gas saturation end_points hysteresis equilibrium initial aquifers boundaries \
    tracers vfp groups wells rules schedule solver";

pub(crate) struct Reader<'a> {
    pub builder: CaseBuilder,
    pub files: &'a mut Files,
    pub options: &'a ReadOptions,
}

/// The builder, and the `[solver]` table.
pub(crate) fn read(
    source: Rc<Source>,
    files: &mut Files,
    options: &ReadOptions,
) -> (CaseBuilder, toml::Table) {
    let mut reader = Reader { builder: CaseBuilder::new(), files, options };
    reader.builder.diagnostics = Diagnostics::new(options);
    let layers = include::layers(source, reader.files);
    let solver = layers.and_then(|layers| reader.read_deck(&Document::parse(&layers)?));
    let solver = reader.builder.accept(Part::Grid, solver);
    (reader.builder, solver)
}

impl Reader<'_> {
    fn read_deck(&mut self, document: &Document) -> Result<toml::Table> {
        if let Some(steady) = document.root(UnitSystem::Metric).open()?.get("steady") {
            return Err(
                steady.problem("marks a steady deck: only `permea run` and `permea check` take it")
            );
        }
        let deck = self.read_heading(document, KEYS)?;
        let solver = solver_settings(&deck);
        let solver = self.builder.accept(Part::Schedule, solver);
        self.read_grid(&deck)?;
        self.attempt(Part::Grid, |reader| reader.read_rock(&deck));
        self.each(Part::Grid, &deck, "faults", Self::read_fault);
        self.attempt(Part::Grid, |reader| reader.read_regions(&deck));
        self.read_fluids(&deck)?;
        self.attempt(Part::Fluids, |reader| reader.read_compaction(&deck));
        self.read_saturation(&deck);
        self.attempt(Part::Initial, |reader| reader.read_initial_state(&deck));
        self.attempt(Part::Initial, |reader| reader.read_tracers(&deck));
        self.builder.assemble();
        self.each(Part::Fluids, &deck, "aquifers", Self::read_aquifer);
        self.each(Part::Initial, &deck, "boundaries", Self::read_boundary);
        self.attempt(Part::Schedule, |reader| reader.read_watched_cells(&deck));
        self.attempt(Part::Schedule, |reader| reader.read_summary(&deck));
        self.attempt(Part::Schedule, |reader| reader.read_schedule(&deck));
        Ok(solver)
    }

    /// Reads the title, the units and the start. Returns the top table, which may have these keys.
    pub fn read_heading<'d>(&mut self, document: &'d Document, keys: &str) -> Result<Table<'d>> {
        let deck = document.root(UnitSystem::Metric).table(keys)?;
        let systems = [("metric", UnitSystem::Metric), ("field", UnitSystem::Field)];
        let case = &mut self.builder.case;
        case.units = deck.choice("units", &systems)?.unwrap_or_default();
        case.title = deck.read("title", Value::text)?.unwrap_or_default().to_owned();
        let default_start =
            NaiveDate::from_ymd_opt(2000, 1, 1).unwrap_or_default().and_time(NaiveTime::MIN);
        case.start = deck.read("start", Value::date)?.unwrap_or(default_start);
        document.root(case.units).open()
    }

    /// A problem in one place does not hide those in the others.
    pub fn attempt(&mut self, part: Part, read: impl FnOnce(&mut Self) -> Result<()>) {
        let outcome = read(self);
        self.builder.accept(part, outcome);
    }

    /// Reads each table of `[[key]]`, or the one of `[key]`.
    pub fn each(
        &mut self,
        part: Part,
        table: &Table,
        key: &str,
        mut read: impl FnMut(&mut Self, &Value) -> Result<()>,
    ) {
        for value in table.get(key).iter().flat_map(Value::one_or_more) {
            self.attempt(part, |reader| {
                read(reader, &value).map_err(|problem| problem.at(&value.place()))
            });
        }
    }

    fn read_summary(&mut self, deck: &Table) -> Result<()> {
        let reporting = &mut self.builder.case.reporting;
        reporting.files.is_unified = true;
        for value in deck.read("summary", Value::list)?.unwrap_or_default() {
            let key = Key::parse(value.text()?);
            if Kind::with_mnemonic(&key.mnemonic).is_none() {
                return Err(value.problem("is not a summary vector that is recorded"));
            }
            reporting.requests.push(key.request());
        }
        Ok(())
    }

    fn read_watched_cells(&mut self, deck: &Table) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        for value in deck.read("watched_cells", Value::list)?.unwrap_or_default() {
            let cell = value.indices(self.builder.dimensions())?;
            if seen.insert(cell) {
                self.builder.case.watched_cells.push(cell);
            }
        }
        Ok(())
    }
}

/// The `[solver]` table as written, once the solvers have accepted it.
pub(crate) fn solver_settings(deck: &Table) -> Result<toml::Table> {
    let Some(solver) = deck.get("solver") else { return Ok(toml::Table::new()) };
    let table = solver.plain_table()?;
    if let Err(error) = SolverSettings::from_layers(std::slice::from_ref(&table)) {
        let mut culprit = solver;
        for key in error.key.split('.') {
            culprit = culprit.open().ok().and_then(|table| table.get(key)).unwrap_or(culprit);
        }
        return Err(culprit.place().problem(format!("`solver.{}`: {}", error.key, error.cause)));
    }
    Ok(table)
}
