//! A deck as it was read, which all its variants share, and what one variant changes.

use crate::cell_arrays::{self, CellValues};
use crate::error::input;
use crate::worker::{complete, cores};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use permea::internal::prepare;
use permea::internal::targets::{self as controls, Targets};
use permea_decks::bundled::DECKS;
use permea_decks::deck::{self, Deck, Format, ReadOptions};
use permea_decks::diagnostics::Diagnostics;
use permea_output::Provenance;
use permea_physics::case;
use permea_physics::prepared::PreparedCase;
use permea_physics::units::Quantity;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[pyclass(frozen, module = "permea._core")]
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Case {
    base: Arc<Base>,
    /// Over the base's active cells, in the deck's units.
    arrays: BTreeMap<String, CellValues>,
    faults: BTreeMap<String, f64>,
    targets: Vec<Arc<Targets>>,
}

#[derive(Serialize, Deserialize)]
struct Base {
    case: case::Case,
    /// Each active cell's index among all cells.
    active: Vec<u32>,
    /// The deck's `[solver]` table.
    solver: String,
    name: String,
    hash: u64,
    dropped: Vec<String>,
    inputs: Vec<PathBuf>,
    warnings: Vec<String>,
}

type Floats<'py> = PyReadonlyArray1<'py, f64>;

#[pymethods]
impl Case {
    #[staticmethod]
    fn load(py: Python, path: PathBuf, allow_unsupported: bool) -> PyResult<Self> {
        let result_as_restart = Some(permea_output::result_as_restart as _);
        let options = ReadOptions { allow_unsupported, result_as_restart, ..Default::default() };
        Self::read(py, &path.display().to_string(), || deck::read(&path, &options))
    }

    #[staticmethod]
    fn from_toml(py: Python, text: &str, name: &str, folder: PathBuf) -> PyResult<Self> {
        let options = ReadOptions::default();
        Self::read(py, name, || deck::read_text(text, Format::Toml, name, Some(&folder), &options))
    }

    #[staticmethod]
    fn example(py: Python, name: &str) -> PyResult<Self> {
        let is_named = |known| known == name || Path::new(known).file_stem() == Some(name.as_ref());
        let Some(found) = DECKS.iter().find(|deck| is_named(deck.name)) else {
            let names = Vec::from_iter(DECKS.iter().map(|deck| deck.name)).join(", ");
            return Err(input(format!("there is no example `{name}`; there are {names}")));
        };
        let (name, format) = (found.name, Format::of(Path::new(found.name)));
        Self::read(py, name, || {
            deck::read_text(found.text, format, name, None, &Default::default())
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        let read = py.detach(|| postcard::from_bytes(bytes));
        read.map_err(|cause| input(format!("the pickled case is damaged: {cause}")))
    }

    fn to_bytes(&self, py: Python) -> PyResult<Vec<u8>> {
        py.detach(|| postcard::to_stdvec(self)).map_err(input)
    }

    /// What no variant changes, but for the faults' multipliers.
    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (Base { case, name, warnings, active, .. }, facts) = (&*self.base, PyDict::new(py));
        let time = |step: &case::ReportStep| case.units.to_deck(Quantity::Time, step.end_time);
        let multiplier = |it: &case::Fault| *self.faults.get(&it.name).unwrap_or(&it.multiplier);
        let faults = case.grid.faults.iter().map(|fault| (&fault.name, multiplier(fault)));
        facts.set_item("name", name)?;
        facts.set_item("title", &case.title)?;
        facts.set_item("start", format!("{:?}", case.start))?;
        facts.set_item("unit_system", case.units.name())?;
        facts.set_item("dimensions", case.grid.dimensions)?;
        facts.set_item("cell_count", active.len())?;
        facts.set_item("phases", Vec::from_iter(case.phases.present().map(case::Phase::name)))?;
        facts.set_item("wells", &case.schedule.well_names)?;
        facts.set_item("faults", BTreeMap::from_iter(faults))?;
        facts.set_item("report_times", Vec::from_iter(case.schedule.steps.iter().map(time)))?;
        facts.set_item("arrays", cell_arrays::names(case))?;
        facts.set_item("warnings", warnings)?;
        Ok(facts)
    }

    fn active_cells<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<u32>> {
        PyArray1::from_slice(py, &self.base.active)
    }

    fn array<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let Base { case, active, .. } = &*self.base;
        let values = match self.arrays.get(name) {
            Some(values) => values.to_vec(),
            None => py.detach(|| cell_arrays::get(case, active, name)).map_err(input)?,
        };
        Ok(values.into_pyarray(py))
    }

    fn targets(&self, py: Python, well: &str) -> PyResult<Vec<f64>> {
        py.detach(|| {
            let mut schedule = self.base.case.schedule.clone();
            controls::apply(&mut schedule, self.base.case.units, &self.targets)?;
            controls::targets(&schedule, self.base.case.units, well)
        })
        .map_err(input)
    }

    /// Each array comes with all the names that take it. A target with no name is the well's own.
    fn replace(
        &self,
        arrays: Vec<(Vec<String>, Floats)>,
        faults: BTreeMap<String, f64>,
        targets: Vec<(String, Option<String>, Floats)>,
    ) -> PyResult<Self> {
        let (mut other, Base { case, active, .. }) = (self.clone(), &*self.base);
        for (names, values) in arrays {
            let values: CellValues = values.as_array().iter().copied().collect();
            for name in names {
                cell_arrays::check(case, active, &name, &values).map_err(input)?;
                other.arrays.insert(name, values.clone());
            }
        }
        other.faults.extend(faults);
        for (well, name, values) in &targets {
            let new = Targets::new(case, well, name.as_deref(), values.as_array().to_vec());
            let new = new.map_err(input)?;
            other.targets.retain(|old| !new.replaces(old));
            other.targets.push(new.into());
        }
        if !targets.is_empty() {
            controls::apply(&mut case.schedule.clone(), case.units, &other.targets)
                .map_err(input)?;
        }
        Ok(other)
    }
}

impl Case {
    fn read(
        py: Python,
        name: &str,
        read: impl FnOnce() -> Result<Deck, Diagnostics> + Send,
    ) -> PyResult<Self> {
        let base = complete(py, cores(), || {
            let Deck { case, solver, warnings, inputs, dropped, hash } = read().map_err(input)?;
            let prepared = prepare(case.clone()).map_err(|it| input(format!("{name}: {it}")))?;
            Ok(Base {
                warnings: warnings.each_warning().chain(prepared.warnings).collect(),
                active: prepared.grid.global_index,
                solver: solver.to_string(),
                inputs: inputs.iter().flat_map(std::path::absolute).collect(),
                name: name.into(),
                case,
                hash,
                dropped,
            })
        })?;
        let (arrays, faults, targets) = Default::default();
        Ok(Self { base: base.into(), arrays, faults, targets })
    }

    /// The deck's case with the changes made.
    pub(crate) fn changed(&self) -> PyResult<case::Case> {
        let mut case = self.base.case.clone();
        cell_arrays::set(&mut case, &self.base.active, &self.arrays).map_err(input)?;
        for fault in &mut case.grid.faults {
            fault.multiplier = *self.faults.get(&fault.name).unwrap_or(&fault.multiplier);
        }
        controls::apply(&mut case.schedule, case.units, &self.targets).map_err(input)?;
        Ok(case)
    }

    /// Refuses changes that leave other cells active than the deck's, over which its arrays are.
    pub(crate) fn require_its_cells(&self, prepared: &PreparedCase) -> PyResult<()> {
        let cause = "the new arrays leave some cell too little pore volume, and so no derivative";
        if prepared.grid.global_index == self.base.active { Ok(()) } else { Err(input(cause)) }
    }

    /// The deck's `[solver]` table.
    pub(crate) fn solver(&self) -> PyResult<toml::Table> {
        self.base.solver.parse().map_err(input)
    }

    pub(crate) fn provenance(&self) -> Provenance {
        let Base { name, hash, dropped, .. } = &*self.base;
        let is_changed = self.arrays.len() + self.faults.len() + self.targets.len() > 0;
        let deck = format!("{name}{}", if is_changed { ", changed in Python" } else { "" });
        Provenance { deck, hash: format!("{hash:016x}"), dropped: dropped.clone() }
    }

    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        self.base.inputs.clone()
    }
}
