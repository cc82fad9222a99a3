//! Keeps the changes to cell arrays in the order of the deck.
//!
//! Some arrays are not known while a deck is read: end points start from the saturation tables, and
//! PORV, DEPTH and the transmissibilities are computed from the grid. An operation reads what it can
//! at its place in the deck. If that is not all, it joins one list, and so does whatever needs its result.

use super::arrays::{spread_along, stored};
use super::operations::Bound;
use super::{Action, CaseBuilder, Operation, Origin, Part, Property, Selection, whole_grid};
use crate::measure::{FACTOR, Measure};
use crate::problem::{Problem, Result};
use crate::text::Place;
use permea_physics::case::{CellBox, ComputedArray, Edit, EditOperation};
use std::collections::{BTreeSet, HashMap};

#[derive(Default)]
pub(super) struct Sequence {
    pub steps: Vec<Step>,
    /// The first step of the current section.
    pub section_start: usize,
    /// By fault, its multiplier in the current section.
    pub fault_factors: HashMap<usize, f64>,
    /// The arrays that a step has yet to change.
    awaited: BTreeSet<Property>,
    /// By region number, the step of its MULTREGP.
    region_multipliers: HashMap<i64, usize>,
}

pub(super) enum Step {
    Change(Bound),
    /// Of a computed array, which the model will carry out.
    Edits(Vec<Edit>, Origin),
    /// Where a multiplier of computed arrays was given for some cells.
    Multiplier(Property, Vec<CellBox>),
    /// Where the multiplier of a fault was given.
    FaultMultiplier(usize, Place),
    /// A factor on the pore volume of a region.
    RegionMultiplier(Property, i64, f64, Place),
}

impl CaseBuilder {
    pub fn apply(&mut self, operation: Operation) -> Result<()> {
        let Operation { target, cells, action, origin } = operation;
        let place = origin.place.clone();
        let cells = self.selected(cells, &place);
        let outcome = self.take_in_turn(Bound { target, cells, action, source: None, origin });
        outcome.map_err(|problem| problem.at(&place))
    }

    fn selected(&mut self, selection: Selection, place: &Place) -> Vec<CellBox> {
        let cells = self.arrays.boxes(selection);
        if let (Selection::Region(array, number), []) = (selection, &cells[..]) {
            let message = format!("no cell has region {number} in {}", array.name());
            self.diagnostics.warn(place.problem(message));
        }
        cells
    }

    /// Gives every cell the value of its row, column or layer.
    pub fn assign_along(
        &mut self,
        target: Property,
        axis: usize,
        values: &[f64],
        origin: Origin,
    ) -> Result<()> {
        let values = spread_along(values, axis, self.dimensions())?;
        let cells = Selection::Box(whole_grid(self.dimensions()));
        self.apply(Operation { target, cells, action: Action::Assign(values), origin })
    }

    /// Only the last factor for a region number counts. The regions may be given later.
    pub fn multiply_region(&mut self, regions: Property, number: i64, factor: f64, place: Place) {
        let Sequence { steps, region_multipliers, .. } = &mut self.sequence;
        region_multipliers.insert(number, steps.len());
        steps.push(Step::RegionMultiplier(regions, number, factor, place));
    }

    fn take_in_turn(&mut self, mut operation: Bound) -> Result<()> {
        let (target, source) = (operation.target, operation.action.source());
        if let Some(array) = target.computed() {
            let change = self.edit_operation(target, operation.action)?;
            let edits = edits(array, &operation.cells, change);
            self.sequence.steps.push(Step::Edits(edits, operation.origin));
            return Ok(());
        }
        if let Some(computed) = source.filter(|source| source.computed().is_some()) {
            let name = computed.name();
            return Err(format!("{name} is computed later, and cannot be copied here").into());
        }
        let Sequence { steps, awaited, .. } = &mut self.sequence;
        let is_unknown = |array: Property| array.is_end_point() || awaited.contains(&array);
        if is_unknown(target) || source.is_some_and(is_unknown) {
            let known = source.filter(|&source| !is_unknown(source));
            operation.source =
                known.map(|one| self.arrays.read(one, &operation.cells)).transpose()?;
            awaited.insert(target);
            steps.push(Step::Change(operation));
            return Ok(());
        }
        if target.is_multiplier() {
            steps.push(Step::Multiplier(target, operation.cells.clone()));
        }
        self.arrays.apply(operation)
    }

    /// Carries out the list, once the saturation tables and all regions are known.
    pub fn finish_sequence(&mut self) {
        self.settle_multipliers();
        let Sequence { steps, region_multipliers, .. } = std::mem::take(&mut self.sequence);
        for (index, step) in steps.into_iter().enumerate() {
            match step {
                Step::Change(operation) => {
                    let place = operation.origin.place.clone();
                    let outcome = self
                        .start_end_points(&operation)
                        .and_then(|()| self.arrays.apply(operation));
                    self.accept(Part::Fluids, outcome.map_err(|problem| problem.at(&place)));
                }
                Step::Edits(edits, _) => self.case.grid.edits.extend(edits),
                Step::RegionMultiplier(regions, number, factor, place)
                    if region_multipliers[&number] == index =>
                {
                    let cells = self.arrays.region(regions, number as f64);
                    let cells = cells.map(|cells| self.selected(cells, &place));
                    let cells = self.accept(Part::Grid, cells.map_err(|cause| cause.at(&place)));
                    let change = EditOperation::Multiply(factor);
                    self.case.grid.edits.extend(edits(ComputedArray::PoreVolume, &cells, change));
                }
                _ => {}
            }
        }
    }

    /// An action on a computed array, checked and in SI units.
    fn edit_operation(&self, target: Property, action: Action) -> Result<EditOperation> {
        let (name, measure) = (target.name(), target.measure());
        let unit = self.case.units.unit(measure.quantity).0;
        let checked = |measure: Measure, value: f64| {
            let result = measure.to_si(self.case.units, value);
            result.map_err(|problem| Problem::from(format!("{name} {}", problem.message)))
        };
        Ok(match action {
            Action::Assign(mut values) => {
                for value in stored(&mut values).iter_mut().filter(|value| !value.is_nan()) {
                    *value = checked(measure, *value)?;
                }
                EditOperation::Set(values)
            }
            Action::Add(term) => EditOperation::Add(term * unit),
            Action::Multiply(factor) => EditOperation::Multiply(checked(FACTOR, factor)?),
            Action::AtLeast(least) => EditOperation::AtLeast(checked(measure, least)?),
            Action::AtMost(most) => EditOperation::AtMost(checked(measure, most)?),
            Action::Copy(source) => match source.computed() {
                Some(source) => EditOperation::CopyFrom(source),
                None => return Err(format!("{} cannot be copied to {name}", source.name()).into()),
            },
            Action::Formula(..) => {
                return Err(
                    format!("a formula cannot change {name}, which is computed later").into()
                );
            }
        })
    }
}

fn edits(array: ComputedArray, boxes: &[CellBox], operation: EditOperation) -> Vec<Edit> {
    let operations = std::iter::repeat_n(operation, boxes.len());
    boxes
        .iter()
        .zip(operations)
        .map(|(&cells, operation)| Edit { array, cells, operation })
        .collect()
}
