//! Changes to cell arrays, in a box or a region: assignment, arithmetic and copying.

use super::arrays::{Given, derived, expanded, stored};
use super::{Arrays, Origin, Property, cell_position, whole_grid};
use crate::problem::{Problem, Result};
use permea_physics::case::{CellArray, CellBox};
use std::collections::HashMap;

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

/// An operation with what it read at its place in the deck, so that it can be carried out later.
pub(super) struct Bound {
    pub target: Property,
    pub cells: Vec<CellBox>,
    pub action: Action,
    /// The source's value in each selected cell, once that is known.
    pub source: Option<CellArray<f64>>,
    pub origin: Origin,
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
    /// The selection as boxes: a region becomes its runs of cells along i.
    pub(super) fn boxes(&mut self, selection: Selection) -> Vec<CellBox> {
        let (array, number) = match selection {
            Selection::Box(cells) => return vec![cells],
            Selection::Region(array, number) => (array, number),
        };
        // Adding zero makes −0 and 0 one key.
        let key = |number: f64| (number + 0.0).to_bits();
        if !self.regions.contains_key(&array) {
            let mut regions: HashMap<u64, Vec<CellBox>> = HashMap::new();
            for cell in 0..self.count() {
                let runs = regions.entry(key(self.at(array, cell))).or_default();
                extend_runs(runs, cell_position(cell, self.dimensions));
            }
            self.regions.insert(array, regions);
        }
        self.regions[&array].get(&key(number)).cloned().unwrap_or_default()
    }

    pub(super) fn cells<'a>(&self, boxes: &'a [CellBox]) -> impl Iterator<Item = usize> + use<'a> {
        let dimensions = self.dimensions;
        boxes.iter().flat_map(move |cells| cells.cells(dimensions))
    }

    fn is_whole(&self, cells: &[CellBox]) -> bool {
        cells == [whole_grid(self.dimensions)]
    }

    fn require_values(&self, property: Property) -> Result<()> {
        if !self.has(property) && property.default().is_nan() {
            let name = property.name();
            return Err(Problem::absence(format!("{name} is used before it has been given")));
        }
        Ok(())
    }

    /// The values of an array, or of its default, in some cells.
    pub(super) fn read(&self, property: Property, cells: &[CellBox]) -> Result<CellArray<f64>> {
        self.require_values(property)?;
        match self.given.get(&property).map(|given| &given.values) {
            None => Ok(CellArray::Uniform(property.default())),
            Some(values @ CellArray::Values(all)) if self.is_whole(cells) => {
                derived(&[values], self.count(), |cell| all[cell])
            }
            Some(CellArray::Values(all)) => {
                Ok(CellArray::Values(self.cells(cells).map(|cell| all[cell]).collect()))
            }
            Some(uniform) => Ok(uniform.clone()),
        }
    }

    pub(super) fn apply(&mut self, operation: Bound) -> Result<()> {
        let Bound { target, cells, action, source, origin } = operation;
        let source = match (source, action.source()) {
            (Some(values), _) => values,
            (None, Some(array)) => self.read(array, &cells)?,
            (None, None) if action.reads_target() => {
                self.require_values(target).map(|()| CellArray::default())?
            }
            (None, None) => CellArray::default(),
        };
        let is_whole = self.is_whole(&cells);
        let is_complete =
            |new: &[f64]| new.len() == self.count() && !new.iter().any(|v| v.is_nan());
        let values = match action {
            Action::Assign(CellArray::Values(new)) if is_complete(&new) => CellArray::Values(new),
            Action::Assign(CellArray::Uniform(new)) if is_whole && !new.is_nan() => {
                CellArray::Uniform(new)
            }
            Action::Copy(_) if is_whole => source,
            action => self.changed(target, &cells, &action, &source)?,
        };
        self.regions.remove(&target);
        self.given.insert(target, Given { values, origin });
        Ok(())
    }

    fn changed(
        &mut self,
        target: Property,
        cells: &[CellBox],
        action: &Action,
        source: &CellArray<f64>,
    ) -> Result<CellArray<f64>> {
        let old = self.given.remove(&target);
        let mut array = old.map_or(CellArray::Uniform(target.default()), |old| old.values);
        let is_listed = matches!(action, Action::Assign(CellArray::Values(_)));
        if let (&CellArray::Uniform(source), true) = (source, self.is_whole(cells) && !is_listed) {
            stored(&mut array)
                .iter_mut()
                .for_each(|value| *value = action.result(*value, source, 0));
        } else {
            let values = expanded(&mut array, self.count())?;
            let reach = match action {
                Action::Assign(CellArray::Values(new)) => new.len(),
                _ => usize::MAX,
            };
            self.cells(cells).take(reach).enumerate().for_each(|(nth, cell)| {
                values[cell] = action.result(values[cell], source.at(nth), nth);
            });
        }
        Ok(array)
    }
}

/// Adds a cell to some runs of cells along i.
pub(super) fn extend_runs(runs: &mut Vec<CellBox>, [i, j, k]: [usize; 3]) {
    match runs.last_mut() {
        Some(run) if run.last == [i.wrapping_sub(1), j, k] => run.last[0] = i,
        _ => runs.push(CellBox { first: [i, j, k], last: [i, j, k] }),
    }
}
