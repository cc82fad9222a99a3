//! The rock of the grid: active cells, porosity, permeability and multipliers.

use super::arrays::{Given, derived, stored};
use super::{CaseBuilder, Part, Property};
use crate::limits;
use crate::problem::Result;
use permea_physics::case::{CellArray, ComputedArray, EditOperation};
use permea_physics::units::{Quantity, UnitSystem};

/// In m³, or in cm³ in LAB units. A smaller cell is inactive, unless the deck says otherwise.
const MINIMUM_PORE_VOLUME: f64 = 1e-6;

impl CaseBuilder {
    pub fn assemble_rock(&mut self) {
        for property in Property::PERMEABILITIES.into_iter().chain([Property::Porosity]) {
            self.extend_downwards(property);
        }
        self.case.grid.permeability = self.permeability();
        self.case.grid.region_multipliers = self.take_region_multipliers(Part::Grid);
        self.case.grid.face_multipliers = Property::FACE_MULTIPLIERS.map(|p| self.multiplier(p));
        self.case.grid.pore_volume_multiplier = self.multiplier(Property::PoreVolumeMultiplier);
        let least = self.least_pore_volumes();
        self.case.grid.minimum_pore_volume = self.accept(Part::Grid, least);
        // These three go last, since they tell which cells need valid values.
        self.case.grid.net_to_gross = self.multiplier(Property::NetToGross);
        let porosity = self.require(Property::Porosity);
        self.case.grid.porosity = self.accept(Part::Grid, porosity);
        let active = self.active_cells();
        self.case.grid.active = self.accept(Part::Grid, active);
    }

    /// As in ECLIPSE, a layer that no box has reached repeats the one above.
    fn extend_downwards(&mut self, property: Property) {
        let Some(given) = self.arrays.given.get_mut(&property) else { return };
        let has_gaps = stored(&mut given.values).iter().any(|value| value.is_nan());
        let is_needed = |cell| self.arrays.at(property, cell).is_nan() && self.may_be_active(cell);
        if has_gaps
            && (0..self.arrays.count()).any(is_needed)
            && self.fill_down(property, &CellArray::Uniform(0.0))
        {
            let origin = &self.arrays.given[&property].origin;
            let message = format!("cells with no {} take that of the cell above", origin.name);
            self.diagnostics.warn(origin.place.problem(message));
        }
    }

    fn permeability(&mut self) -> [CellArray<f64>; 3] {
        let is_given = Property::PERMEABILITIES.map(|property| self.arrays.has(property));
        let is_edited = |array| matches!(array, ComputedArray::Transmissibility(_));
        let has_edits = self.case.grid.edits.iter().any(|edit| is_edited(edit.array));
        let mut along: [CellArray<f64>; 3] = Default::default();
        for (axis, property) in Property::PERMEABILITIES.into_iter().enumerate() {
            if !is_given[axis] && axis > 0 && self.dimensions()[axis] == 1 {
                // Nothing flows along an axis of one cell, so decks often leave it out.
                along[axis] = along[0].clone();
                self.case.grid.lacks_permeability[axis] = self.case.grid.lacks_permeability[0];
            } else if !is_given[axis] && has_edits && self.gives_every_transmissibility(axis) {
                self.case.grid.lacks_permeability[axis] = true;
            } else {
                let permeability = self.require(property);
                along[axis] = self.accept(Part::Grid, permeability);
            }
        }
        along
    }

    /// Whether edits give a value to each pair of logical neighbours along an axis.
    fn gives_every_transmissibility(&self, axis: usize) -> bool {
        let dimensions @ [nx, ny, _] = self.dimensions();
        let mut is_given = vec![false; self.arrays.count()];
        let edits = self.case.grid.edits.iter();
        for edit in edits.filter(|edit| edit.array == ComputedArray::Transmissibility(axis)) {
            for (nth, cell) in edit.cells.cells(dimensions).enumerate() {
                is_given[cell] |= match &edit.operation {
                    EditOperation::Set(values) => !values.at(nth).is_nan(),
                    operation => matches!(operation, EditOperation::CopyFrom(_)),
                };
            }
        }
        let has_next = |cell: usize| {
            super::cell_position(cell, dimensions)[axis] + 1 < dimensions[axis]
                && [cell, cell + [1, nx, nx * ny][axis]].iter().all(|&one| self.may_be_active(one))
        };
        (0..is_given.len()).all(|cell| is_given[cell] || !has_next(cell))
    }

    /// `None` if it changes nothing.
    fn multiplier(&mut self, property: Property) -> Option<CellArray<f64>> {
        let product = self.product_of_multipliers(property);
        self.accept(Part::Grid, product).filter(|product| *product != CellArray::Uniform(1.0))
    }

    fn product_of_multipliers(&mut self, property: Property) -> Result<Option<CellArray<f64>>> {
        let mut product = self.take(property)?;
        while let Some(index) = self.arrays.settled.iter().position(|one| one.0 == property) {
            let (_, earlier) = self.arrays.settled.remove(index);
            self.arrays.given.insert(property, earlier);
            let (a, b) = (self.require(property)?, product.unwrap_or(CellArray::Uniform(1.0)));
            product =
                Some(derived(&[&a, &b], self.arrays.count(), |cell| a.at(cell) * b.at(cell))?);
        }
        Ok(product)
    }

    fn least_pore_volumes(&mut self) -> Result<CellArray<f64>> {
        let unit = self.case.units.unit(Quantity::ReservoirVolume).0;
        let default =
            MINIMUM_PORE_VOLUME * if self.case.units == UnitSystem::Lab { unit } else { 1.0 };
        let common = self.minimum_pore_volume.unwrap_or(default);
        if let Some(given) = self.arrays.given.get_mut(&Property::MinimumPoreVolume) {
            let unset = stored(&mut given.values).iter_mut().filter(|value| value.is_nan());
            unset.for_each(|value| *value = common / unit);
        }
        Ok(self.take(Property::MinimumPoreVolume)?.unwrap_or(CellArray::Uniform(common)))
    }

    fn active_cells(&mut self) -> Result<Option<Vec<bool>>> {
        let Some(mut given) = self.arrays.given.remove(&Property::Active) else { return Ok(None) };
        let flags = stored(&mut given.values);
        if let Some(cell) = flags.iter().position(|&flag| flag != 0.0 && flag != 1.0) {
            return Err(self.arrays.bad_value(&given, cell, "must be 0 or 1"));
        }
        if !flags.contains(&1.0) {
            let Given { origin, .. } = given;
            return Err(origin.place.problem(format!("{} leaves no cell active", origin.name)));
        }
        if !flags.contains(&0.0) {
            return Ok(None);
        }
        let mut active = Vec::new();
        limits::reserve(&mut active, flags.len())?;
        active.extend(flags.iter().map(|&flag| flag == 1.0));
        Ok(Some(active))
    }
}
