//! When MULTPV, MULTX and its kin, and MULTFLT act.
//!
//! Within a section, a cell's or a fault's last multiplier counts, and acts where it was given. The
//! model applies multipliers before edits. So one that follows an edit with which it does not commute
//! becomes an edit itself.

use super::arrays::expanded;
use super::operations::extend_runs;
use super::sequence::Step;
use super::{CaseBuilder, Origin, Part, Property, cell_position};
use crate::problem::Result;
use crate::text::Place;
use permea_physics::case::{CellBox, ComputedArray, Edit, EditOperation, Face};
use std::collections::{BTreeMap, HashMap};

/// For each computed array, the cells that an edit has given a value, a term or a bound.
struct Edited {
    dimensions: [usize; 3],
    cells: HashMap<ComputedArray, Vec<bool>>,
}

impl Edited {
    fn mark(&mut self, edit: &Edit) {
        let source = match edit.operation {
            EditOperation::Multiply(_) => return,
            EditOperation::CopyFrom(source) => Some(source),
            _ => None,
        };
        let count = self.dimensions.iter().product();
        for array in source.into_iter().chain([edit.array]) {
            let marks = self.cells.entry(array).or_insert_with(|| vec![false; count]);
            edit.cells.cells(self.dimensions).for_each(|cell| marks[cell] = true);
        }
    }

    fn has(&self, array: ComputedArray, cell: usize) -> bool {
        let [nx, ny, _] = self.dimensions;
        let (array, cell) = match array {
            ComputedArray::Face(face) => {
                let back = if face.is_positive() { 0 } else { [1, nx, nx * ny][face.axis()] };
                (ComputedArray::Transmissibility(face.axis()), cell.wrapping_sub(back))
            }
            array => (array, cell),
        };
        self.cells.get(&array).is_some_and(|marks| marks.get(cell) == Some(&true))
    }
}

/// For each multiplier and cell, and for each fault, the last step that gave it.
#[derive(Default)]
struct Last {
    cells: BTreeMap<Property, Vec<usize>>,
    faults: HashMap<usize, usize>,
}

const AFTER_TRANSMISSIBILITY: &str = "multiplies transmissibilities that were edited before it; \
    OPM Flow applies it before any edit";
const AFTER_MULTIPLIER: &str = "PORV is edited after MULTPV, and so is not multiplied by it; \
    OPM Flow 2026.4 applies MULTPV at the end of the EDIT section";

impl CaseBuilder {
    pub fn multiply_fault(&mut self, fault: usize, factor: f64, place: Place) {
        self.sequence.fault_factors.insert(fault, factor);
        self.sequence.steps.push(Step::FaultMultiplier(fault, place));
    }

    /// Ends a section: from here on, new multipliers multiply those given so far.
    pub fn settle_multipliers(&mut self) {
        let mut steps = std::mem::take(&mut self.sequence.steps);
        if steps.iter().any(|step| matches!(step, Step::Edits(..))) {
            let outcome = self.place_multipliers(&mut steps);
            self.accept(Part::Grid, outcome);
        }
        self.sequence.steps = steps;
        for (fault, factor) in std::mem::take(&mut self.sequence.fault_factors) {
            self.case.grid.faults[fault].multiplier *= factor;
        }
        for &property in Property::ALL.iter().filter(|property| property.is_multiplier()) {
            self.arrays.settled.extend(self.arrays.given.remove_entry(&property));
        }
        self.sequence.section_start = self.sequence.steps.len();
    }

    fn last_steps(&self, steps: &[Step]) -> Last {
        let mut last = Last::default();
        for (index, step) in steps.iter().enumerate().skip(self.sequence.section_start) {
            match step {
                Step::Multiplier(property, cells) => {
                    let unset = || vec![usize::MAX; self.arrays.count()];
                    let steps = last.cells.entry(*property).or_insert_with(unset);
                    self.arrays.cells(cells).for_each(|cell| steps[cell] = index);
                }
                Step::FaultMultiplier(fault, _) => _ = last.faults.insert(*fault, index),
                _ => {}
            }
        }
        last
    }

    fn place_multipliers(&mut self, steps: &mut [Step]) -> Result<()> {
        let last = self.last_steps(steps);
        let mut edited = Edited { dimensions: self.dimensions(), cells: HashMap::new() };
        for (index, step) in steps.iter_mut().enumerate() {
            let (edits, origin) = match &*step {
                Step::Edits(edits, origin) => {
                    edits.iter().for_each(|edit| edited.mark(edit));
                    if edits.iter().any(|edit| self.follows_multiplier(edit, index, &last)) {
                        self.diagnostics.warn(origin.place.problem(AFTER_MULTIPLIER));
                    }
                    continue;
                }
                Step::Multiplier(property, cells) if index >= self.sequence.section_start => {
                    let Some(given) = self.arrays.given.get(property) else { continue };
                    let (origin, array) = (given.origin.clone(), multiplied(*property));
                    let is_late = |&cell: &usize| {
                        last.cells[property][cell] == index && edited.has(array, cell)
                    };
                    let late = self.arrays.cells(cells).filter(is_late);
                    (self.take_factors(*property, late)?, origin)
                }
                Step::FaultMultiplier(fault, place) if last.faults.get(fault) == Some(&index) => {
                    (self.take_fault_factor(*fault, &edited), Origin::new("MULTFLT", place.clone()))
                }
                _ => continue,
            };
            if edits.first().is_some_and(|edit| edit.array != ComputedArray::PoreVolume) {
                let message = format!("{} {AFTER_TRANSMISSIBILITY}", origin.name);
                self.diagnostics.warn(origin.place.problem(message));
            }
            *step = Step::Edits(edits, origin);
        }
        Ok(())
    }

    /// Whether the edit at this step changes a pore volume in a way that an earlier MULTPV would.
    fn follows_multiplier(&self, edit: &Edit, step: usize, last: &Last) -> bool {
        let property = Property::PoreVolumeMultiplier;
        let Some(steps) = last.cells.get(&property) else { return false };
        let is_multiplied = |cell| self.arrays.at(property, cell) != 1.0 && steps[cell] < step;
        edit.array == ComputedArray::PoreVolume
            && !matches!(edit.operation, EditOperation::Multiply(_))
            && edit.cells.cells(self.dimensions()).any(is_multiplied)
    }

    /// Moves the factors of some cells from their array to edits. A bad one stays, to be reported.
    fn take_factors(
        &mut self,
        property: Property,
        cells: impl Iterator<Item = usize>,
    ) -> Result<Vec<Edit>> {
        let (count, dimensions) = (self.arrays.count(), self.dimensions());
        let mut runs: BTreeMap<u64, Vec<CellBox>> = BTreeMap::new();
        let Some(given) = self.arrays.given.get_mut(&property) else { return Ok(Vec::new()) };
        for cell in cells {
            let factor = given.values.at(cell);
            if factor != 1.0 && property.measure().bounds.hold(factor) {
                expanded(&mut given.values, count)?[cell] = 1.0;
                let runs = runs.entry(factor.to_bits()).or_default();
                extend_runs(runs, cell_position(cell, dimensions));
            }
        }
        let edits = runs.into_iter().flat_map(|(bits, runs)| {
            let edit = move |cells| multiply(multiplied(property), cells, f64::from_bits(bits));
            runs.into_iter().map(edit)
        });
        Ok(edits.collect())
    }

    fn take_fault_factor(&mut self, fault: usize, edited: &Edited) -> Vec<Edit> {
        let faces = &self.case.grid.faults[fault].faces;
        let is_edited = |&(cells, face): &(CellBox, Face)| {
            cells.cells(edited.dimensions).any(|cell| edited.has(ComputedArray::Face(face), cell))
        };
        if self.sequence.fault_factors[&fault] == 1.0 || !faces.iter().any(is_edited) {
            return Vec::new();
        }
        let factor = self.sequence.fault_factors.remove(&fault).unwrap_or(1.0);
        faces
            .iter()
            .map(|&(cells, face)| multiply(ComputedArray::Face(face), cells, factor))
            .collect()
    }
}

fn multiply(array: ComputedArray, cells: CellBox, factor: f64) -> Edit {
    Edit { array, cells, operation: EditOperation::Multiply(factor) }
}

fn multiplied(multiplier: Property) -> ComputedArray {
    let face = Property::FACE_MULTIPLIERS.iter().position(|&one| one == multiplier);
    face.map_or(ComputedArray::PoreVolume, |face| ComputedArray::Face(Face::ALL[face]))
}
