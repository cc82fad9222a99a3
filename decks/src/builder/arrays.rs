//! The cell arrays that a deck has given, in its own units, and their checks.

use super::geometry::is_collapsed;
use super::{CaseBuilder, Property, REGION_SETS, Selection, cell_count, cell_position};
use crate::limits;
use crate::problem::{Problem, Result};
use crate::text::Place;
use permea_physics::case::{CellArray, CellBox};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

#[derive(Default)]
pub(crate) struct Arrays {
    pub(super) dimensions: [usize; 3],
    pub(super) given: BTreeMap<Property, Given>,
    /// Multipliers that later ones multiply instead of replacing.
    pub(super) settled: Vec<(Property, Given)>,
    /// The cells of each number, for the arrays that have selected cells since they last changed.
    pub(super) regions: BTreeMap<Property, HashMap<u64, Vec<CellBox>>>,
}

/// NaN marks the cells that have no value.
pub(super) struct Given {
    pub values: CellArray<f64>,
    pub origin: Origin,
}

/// Where an array was last changed, and what the deck calls it.
#[derive(Clone)]
pub(crate) struct Origin {
    pub name: String,
    pub place: Place,
    /// Finds the value of one cell. It reads the text again, so no value carries a place.
    pub locate: Option<Rc<dyn Fn(usize) -> Place>>,
}

impl Origin {
    pub fn new(name: impl Into<String>, place: Place) -> Self {
        Self { name: name.into(), place, locate: None }
    }
}

impl Arrays {
    pub fn new(dimensions: [usize; 3]) -> Result<Self> {
        cell_count(dimensions)?;
        Ok(Self { dimensions, ..Self::default() })
    }

    pub fn count(&self) -> usize {
        self.dimensions.iter().product()
    }

    pub fn has(&self, property: Property) -> bool {
        self.given.contains_key(&property)
    }

    pub(super) fn at(&self, property: Property, cell: usize) -> f64 {
        self.given.get(&property).map_or(property.default(), |given| given.values.at(cell))
    }

    /// Keeps only the regions, between which the schedule may put multipliers.
    pub(super) fn clear(&mut self) {
        self.given.retain(|property, _| REGION_SETS.contains(property));
        self.regions.clear();
    }

    pub fn region(&self, array: Property, number: f64) -> Result<Selection> {
        if !self.has(array) {
            return Err(
                format!("{} must be given before its regions are used", array.name()).into()
            );
        }
        Ok(Selection::Region(array, number))
    }

    /// "NAME is VALUE in cell (I, J, K), but REQUIREMENT", at the value's place.
    pub(super) fn bad_value(&self, given: &Given, cell: usize, requirement: &str) -> Problem {
        let Origin { name, place, locate } = &given.origin;
        let [i, j, k] = cell_position(cell, self.dimensions).map(|index| index + 1);
        let place = locate.as_ref().map_or_else(|| place.clone(), |locate| locate(cell));
        match given.values.at(cell) {
            value if value.is_nan() => {
                Problem::absence(format!("{name} has no value in cell ({i}, {j}, {k})")).at(&place)
            }
            value => place
                .problem(format!("{name} is {value} in cell ({i}, {j}, {k}), but {requirement}")),
        }
    }
}

impl CaseBuilder {
    /// Whether a cell can hold fluid. Exported grids have rubbish in the other cells.
    pub(super) fn may_be_active(&self, cell: usize) -> bool {
        [Property::Active, Property::Porosity, Property::NetToGross]
            .iter()
            .all(|&property| self.arrays.at(property, cell) != 0.0)
            && !is_collapsed(&self.case.grid, cell)
    }

    /// Checks the values of the active cells, and puts `filler` for bad values in the others.
    pub(super) fn clean(
        &self,
        given: &mut Given,
        is_valid: impl Fn(f64) -> bool,
        requirement: &str,
        filler: f64,
    ) -> Result<()> {
        if stored(&mut given.values).iter().all(|&value| is_valid(value)) {
            return Ok(());
        }
        let is_bad = |&cell: &usize| !is_valid(given.values.at(cell)) && self.may_be_active(cell);
        if let Some(cell) = (0..self.arrays.count()).find(is_bad) {
            return Err(self.arrays.bad_value(given, cell, requirement));
        }
        let values = stored(&mut given.values).iter_mut();
        values.filter(|value| !is_valid(**value)).for_each(|value| *value = filler);
        Ok(())
    }

    /// Takes an array out, checked and in SI units, if the deck gave it.
    pub(super) fn take(&mut self, property: Property) -> Result<Option<CellArray<f64>>> {
        let Some(mut given) = self.arrays.given.remove(&property) else { return Ok(None) };
        let measure = property.measure();
        let unit = self.case.units.unit(measure.quantity).0;
        let may_be_unset = property.is_end_point();
        let is_valid =
            |value: f64| measure.bounds.hold(value * unit) || may_be_unset && value.is_nan();
        let filler = if may_be_unset { f64::NAN } else { 0.0 };
        self.clean(&mut given, is_valid, measure.bounds.requirement(), filler)?;
        stored(&mut given.values).iter_mut().for_each(|value| *value *= unit);
        Ok(Some(compact(given.values)))
    }

    pub(super) fn require(&mut self, property: Property) -> Result<CellArray<f64>> {
        self.take(property)?.ok_or_else(|| missing(property))
    }
}

pub(super) fn missing(property: Property) -> Problem {
    Problem::absence(format!("the deck has no {}", property.name()))
}

/// The values as they are stored: one, if the array is uniform.
pub(crate) fn stored<T>(array: &mut CellArray<T>) -> &mut [T] {
    match array {
        CellArray::Uniform(value) => std::slice::from_mut(value),
        CellArray::Values(values) => values,
    }
}

/// One value for each cell, so that they can differ.
pub(crate) fn expanded(array: &mut CellArray<f64>, count: usize) -> Result<&mut [f64]> {
    if let CellArray::Uniform(value) = *array {
        *array = CellArray::Values(limits::filled(value, count)?);
    }
    Ok(stored(array))
}

/// Stores the values once if all are the same.
pub(super) fn compact<T: Copy + PartialEq>(array: CellArray<T>) -> CellArray<T> {
    match &array {
        CellArray::Values(values) if values.windows(2).all(|pair| pair[0] == pair[1]) => {
            values.first().copied().map_or(array, CellArray::Uniform)
        }
        _ => array,
    }
}

/// An array that varies along one axis only, from a value for each index on that axis.
pub(crate) fn spread_along(
    values: &[f64],
    axis: usize,
    dimensions: [usize; 3],
) -> Result<CellArray<f64>> {
    let along = compact(CellArray::Values(values.to_vec()));
    let count = dimensions.iter().product();
    derived(&[&along], count, |cell| along.at(cell_position(cell, dimensions)[axis]))
}

/// An array computed cell by cell from others, and uniform if they all are.
pub(super) fn derived<T: Copy + PartialEq>(
    sources: &[&CellArray<f64>],
    count: usize,
    value: impl Fn(usize) -> T,
) -> Result<CellArray<T>> {
    if sources.iter().all(|source| matches!(source, CellArray::Uniform(_))) {
        return Ok(CellArray::Uniform(value(0)));
    }
    let mut values = Vec::new();
    limits::reserve(&mut values, count)?;
    values.extend((0..count).map(value));
    Ok(compact(CellArray::Values(values)))
}
