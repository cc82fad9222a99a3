//! Changes to cell arrays, in a box or a region: assignment, arithmetic and copying.

use super::arrays::{Given, derived, expanded, spread_along, stored};
use super::{Arrays, CaseBuilder, Origin, Property, cell_position, whole_grid};
use crate::measure::{FACTOR, Measure};
use crate::problem::{Problem, Result};
use permea_physics::case::{CellArray, CellBox, Edit, EditOperation};

pub(crate) struct Operation {
    pub target: Property,
    pub cells: Selection,
    pub action: Action,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub(crate) enum Selection {
    Box(CellBox),
    /// The cells where this array has this value.
    Region(Property, f64),
}

/// Values are in the deck's units.
pub(crate) enum Action {
    /// To the selected cells in turn, for as long as the values last. NaN changes nothing.
    Assign(CellArray<f64>),
    Add(f64),
    Multiply(f64),
    AtLeast(f64),
    AtMost(f64),
    Copy(Property),
    /// A function of the cell's own value and its value in another array.
    Formula(Property, Box<dyn Fn(f64, f64) -> f64>),
}

impl Action {
    pub(super) fn source(&self) -> Option<Property> {
        match *self {
            Self::Copy(source) | Self::Formula(source, _) => Some(source),
            _ => None,
        }
    }

    pub(super) fn reads_target(&self) -> bool {
        !matches!(self, Self::Assign(_) | Self::Copy(_))
    }

    /// The new value of the `nth` selected cell. Comparisons leave a cell without a value as it is.
    #[inline]
    fn result(&self, old: f64, source: f64, nth: usize) -> f64 {
        let assigned = |new: f64| if new.is_nan() { old } else { new };
        match *self {
            Self::Assign(CellArray::Uniform(new)) => assigned(new),
            Self::Assign(CellArray::Values(ref new)) => new.get(nth).copied().map_or(old, assigned),
            Self::Add(term) => old + term,
            Self::Multiply(factor) => old * factor,
            Self::AtLeast(least) if old < least => least,
            Self::AtMost(most) if old > most => most,
            Self::AtLeast(_) | Self::AtMost(_) => old,
            Self::Copy(_) => source,
            Self::Formula(_, ref formula) => formula(old, source),
        }
    }
}

impl Arrays {
    fn selected(&self, selection: Selection) -> impl Iterator<Item = usize> {
        let (cells, region) = match selection {
            Selection::Box(cells) => (cells, None),
            Selection::Region(array, number) => {
                (whole_grid(self.dimensions), Some((array, number)))
            }
        };
        let is_in = move |&cell: &usize| region.is_none_or(|(array, n)| self.at(array, cell) == n);
        cells.cells(self.dimensions).filter(is_in)
    }

    fn require_values(&self, property: Property) -> Result<()> {
        if !self.has(property) && property.default().is_nan() {
            let name = property.name();
            return Err(Problem::absence(format!("{name} is used before it has been given")));
        }
        Ok(())
    }

    /// A copy of an array, or of its default.
    fn values(&self, property: Property) -> Result<CellArray<f64>> {
        let Some(given) = self.given.get(&property) else {
            return Ok(CellArray::Uniform(property.default()));
        };
        derived(&[&given.values], self.count(), |cell| given.values.at(cell))
    }

    pub(super) fn apply(&mut self, operation: Operation) -> Result<()> {
        let Operation { target, cells, action, origin } = operation;
        if !matches!(action, Action::Assign(_)) {
            self.require_values(action.source().unwrap_or(target))?;
        }
        let source = action.source().map(|source| self.values(source)).transpose()?;
        let is_whole =
            matches!(cells, Selection::Box(cells) if cells == whole_grid(self.dimensions));
        let is_complete =
            |new: &[f64]| new.len() == self.count() && !new.iter().any(|v| v.is_nan());
        let values = match (action, source) {
            (Action::Assign(CellArray::Values(new)), _) if is_complete(&new) => {
                CellArray::Values(new)
            }
            (Action::Assign(CellArray::Uniform(new)), _) if is_whole && !new.is_nan() => {
                CellArray::Uniform(new)
            }
            (Action::Copy(_), Some(source)) if is_whole => source,
            (action, source) => {
                self.changed(target, cells, is_whole, &action, &source.unwrap_or_default())?
            }
        };
        self.given.insert(target, Given { values, origin });
        Ok(())
    }

    fn changed(
        &mut self,
        target: Property,
        cells: Selection,
        is_whole: bool,
        action: &Action,
        source: &CellArray<f64>,
    ) -> Result<CellArray<f64>> {
        // An array that selects the cells must stay in place while it is changed.
        let mut array = match cells {
            Selection::Region(selector, _) if selector == target => self.values(target)?,
            _ => self
                .given
                .remove(&target)
                .map_or(CellArray::Uniform(target.default()), |old| old.values),
        };
        let is_listed = matches!(action, Action::Assign(CellArray::Values(_)));
        if let (&CellArray::Uniform(source), true, false) = (source, is_whole, is_listed) {
            stored(&mut array)
                .iter_mut()
                .for_each(|value| *value = action.result(*value, source, 0));
        } else {
            let values = expanded(&mut array, self.count())?;
            self.selected(cells).enumerate().for_each(|(nth, cell)| {
                values[cell] = action.result(values[cell], source.at(cell), nth);
            });
        }
        Ok(array)
    }

    /// The selection as boxes: a region becomes its runs of cells along i.
    fn boxes(&self, selection: Selection) -> Vec<CellBox> {
        if let Selection::Box(cells) = selection {
            return vec![cells];
        }
        let mut runs: Vec<CellBox> = Vec::new();
        for [i, j, k] in self.selected(selection).map(|cell| cell_position(cell, self.dimensions)) {
            match runs.last_mut() {
                Some(run) if run.last == [i.wrapping_sub(1), j, k] => run.last[0] = i,
                _ => runs.push(CellBox { first: [i, j, k], last: [i, j, k] }),
            }
        }
        runs
    }
}

impl CaseBuilder {
    pub fn apply(&mut self, operation: Operation) -> Result<()> {
        let place = operation.origin.place.clone();
        let source = operation.action.source();
        let outcome = if operation.target.computed().is_some() {
            self.edit(operation)
        } else if let Some(computed) = source.filter(|source| source.computed().is_some()) {
            Err(format!("{} is computed later, and cannot be copied here", computed.name()).into())
        } else if operation.target.is_end_point() || source.is_some_and(Property::is_end_point) {
            self.end_point_operations.push(operation);
            Ok(())
        } else {
            self.arrays.apply(operation)
        };
        outcome.map_err(|problem| problem.at(&place))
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

    /// Records a change to an array that the model has yet to compute.
    fn edit(&mut self, Operation { target, cells, action, .. }: Operation) -> Result<()> {
        let (name, measure) = (target.name(), target.measure());
        let unit = self.case.units.unit(measure.quantity).0;
        let checked = |measure: Measure, value: f64| {
            let result = measure.to_si(self.case.units, value);
            result.map_err(|problem| Problem::from(format!("{name} {}", problem.message)))
        };
        let operation = match action {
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
        };
        let array = target.computed().expect("only computed arrays are edited");
        let mut boxes = self.arrays.boxes(cells);
        let (edits, last) = (&mut self.case.grid.edits, boxes.pop());
        edits.extend(boxes.iter().map(|&cells| Edit {
            array,
            cells,
            operation: operation.clone(),
        }));
        edits.extend(last.map(|cells| Edit { array, cells, operation }));
        Ok(())
    }
}
