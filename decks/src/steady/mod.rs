//! The TOML deck of a steady pressure solve, which a `[steady]` table marks.
//!
//! Its grid, rock, faults, well paths and solver settings are read as in any TOML deck.

mod conditions;

use crate::builder::{Action, CaseBuilder, Part, Property, stored};
use crate::deck::{Format, ReadOptions};
use crate::diagnostics::Diagnostics;
use crate::files::Files;
use crate::measure::{Bounds, PRESSURE_DIFFERENCE, VISCOSITY};
use crate::problem::Result;
use crate::toml::arrays::LAYERS;
use crate::toml::document::Document;
use crate::toml::value::Table;
use crate::toml::{Reader, include, solver_settings};
use permea_physics::case::CellArray;
use permea_physics::steady::{Discretisation, SteadyCase};
use permea_physics::units::{CENTIPOISE, DAY, MILLIDARCY, Quantity, UnitSystem};
use std::path::{Path, PathBuf};

const KEYS: &str = "include title units steady grid rock faults boundaries sources wells solver";
const STEADY_KEYS: &str = "discretisation viscosity permeability_xy permeability_xz \
    permeability_yz reaction source pinned_pressure";
const CROSS_KEYS: [&str; 3] = ["permeability_xy", "permeability_xz", "permeability_yz"];

#[derive(Clone, Debug)]
pub struct SteadyDeck {
    pub case: SteadyCase,
    /// The `[solver]` table, as written.
    pub solver: toml::Table,
    pub warnings: Diagnostics,
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
    /// As in a [`Deck`](crate::deck::Deck).
    pub dropped: Vec<String>,
    pub hash: u64,
}

/// Whether the file is a TOML deck with a `[steady]` table. An unreadable one is not.
pub fn is_steady(path: &Path) -> bool {
    // A pipe can be read only once, and that is left to the reader.
    if Format::of(path) != Format::Toml || !path.is_file() {
        return false;
    }
    let mut files = Files::new(path.parent());
    let layers = files.read(path).and_then(|source| include::layers(source, &mut files));
    let Ok(layers) = layers else { return false };
    let is_marked = |document: Document| {
        document.root(UnitSystem::Metric).open().is_ok_and(|deck| deck.has("steady"))
    };
    layers.iter().any(|layer| layer.source.text.contains("steady"))
        && Document::parse(&layers).is_ok_and(is_marked)
}

/// Reads the deck in a file. The files that it names are found from its folder.
pub fn read(path: &Path, options: &ReadOptions) -> std::result::Result<SteadyDeck, Diagnostics> {
    let mut files = Files::new(path.parent());
    let source = files.read(path)?;
    let layers = include::layers(source, &mut files)?;
    let mut reader = Reader { builder: CaseBuilder::new(), files: &mut files, options };
    reader.builder.diagnostics = Diagnostics::new(options);
    let outcome = Document::parse(&layers).and_then(|document| read_deck(&mut reader, &document));
    let (case, solver) = reader.builder.accept(Part::Grid, outcome);
    let warnings = reader.builder.diagnostics.into_result()?;
    let (dropped, hash) = (warnings.dropped.clone(), files.hash());
    Ok(SteadyDeck { case, solver, warnings, inputs: files.into_inputs(), dropped, hash })
}

fn read_deck(reader: &mut Reader, document: &Document) -> Result<(SteadyCase, toml::Table)> {
    let deck = reader.read_heading(document, KEYS)?;
    let solver = reader.builder.accept(Part::Schedule, solver_settings(&deck));
    read_grid(reader, &deck)?;
    let mut case = SteadyCase::default();
    reader.attempt(Part::Fluids, |reader| read_equation(reader, &deck, &mut case));
    reader.each(Part::Initial, &deck, "boundaries", |reader, value| {
        conditions::boundary(reader, value).map(|boundary| case.boundaries.push(boundary))
    });
    let dimensions = reader.builder.dimensions();
    reader.each(Part::Initial, &deck, "sources", |_, value| {
        conditions::source(value, dimensions).map(|source| case.sources.push(source))
    });
    for (name, value) in deck.read("wells", |wells| wells.open())?.iter().flat_map(Table::entries) {
        let well = conditions::well(name, &value, dimensions).map(Some);
        let well = well.map_err(|problem| problem.at(&value.place()));
        case.wells.extend(reader.builder.accept(Part::Schedule, well));
    }
    let read = std::mem::take(&mut reader.builder.case);
    Ok((SteadyCase { title: read.title, units: read.units, grid: read.grid, ..case }, solver))
}

fn read_grid(reader: &mut Reader, deck: &Table) -> Result<()> {
    reader.read_grid(deck)?;
    // Nothing is stored in the pores, so their volume matters only where it makes a cell inactive.
    reader.builder.minimum_pore_volume.get_or_insert(0.0);
    if !reader.builder.arrays.has(Property::Porosity) {
        let full = Action::Assign(CellArray::Uniform(1.0));
        reader.change(Property::Porosity, full, &deck.require("grid")?)?;
    }
    reader.attempt(Part::Grid, |reader| {
        reader.read_rock(deck)?;
        let stores = "compressibility reference_pressure";
        deck.read("rock", |rock| rock.open()?.forbid(stores, "in a steady deck")).map(drop)
    });
    reader.each(Part::Grid, deck, "faults", Reader::read_fault);
    reader.builder.assemble_geometry();
    reader.builder.finish_sequence();
    reader.builder.assemble_rock();
    Ok(())
}

/// The table `[steady]`.
fn read_equation(reader: &mut Reader, deck: &Table, case: &mut SteadyCase) -> Result<()> {
    let table = deck.require("steady")?.table(STEADY_KEYS)?;
    let choices = [Discretisation::MixedHybrid, Discretisation::TwoPoint].map(|d| (d.name(), d));
    case.discretisation = table.choice("discretisation", &choices)?.unwrap_or_default();
    case.viscosity = table.measure("viscosity", VISCOSITY)?.unwrap_or(CENTIPOISE);
    case.pinned_pressure = table.measure("pinned_pressure", PRESSURE_DIFFERENCE)?;
    let pressure = table.value.units.unit(Quantity::Pressure).0;
    case.reaction = array(reader, &table, "reaction", 1.0 / (pressure * DAY), Bounds::NotNegative)?;
    case.source_density = array(reader, &table, "source", 1.0 / DAY, Bounds::Any)?;
    for (key, entry) in CROSS_KEYS.into_iter().zip(&mut case.cross_permeability) {
        *entry = array(reader, &table, key, MILLIDARCY, Bounds::Any)?;
        if case.discretisation == Discretisation::TwoPoint && *entry != CellArray::Uniform(0.0) {
            let cause = "is left out, since the two-point scheme sees only the tensor's diagonal";
            reader.builder.diagnostics.warn(table.require(key)?.problem(cause));
        }
    }
    Ok(())
}

/// In SI units, from a deck's unit of this size; 0 if it is left out.
fn array(
    reader: &mut Reader,
    table: &Table,
    key: &str,
    unit: f64,
    bounds: Bounds,
) -> Result<CellArray<f64>> {
    let Some(value) = table.get(key) else { return Ok(CellArray::default()) };
    let mut values = reader.array(&value, LAYERS)?;
    for entry in stored(&mut values) {
        if !bounds.hold(*entry) {
            return Err(value.problem(&format!("{}, but holds {entry}", bounds.requirement())));
        }
        *entry *= unit;
    }
    Ok(values)
}
