//! End points of the saturation tables, given cell by cell.

use super::Property::{self, *};
use super::arrays::{Given, expanded};
use super::operations::Bound;
use super::{CaseBuilder, Part};
use crate::problem::Result;
use permea_physics::case::{CellArray, Curve, EndPointScaling, SaturationTables};

impl CaseBuilder {
    pub(super) fn assemble_end_points(&mut self) {
        let mut given = self.arrays.given.iter().filter(|one| one.0.is_end_point()).peekable();
        if given.peek().is_none() || self.case.saturation.tables.is_empty() {
            return;
        }
        // SWATINIT scales a curve, and so turns scaling on by itself.
        if !self.scales_end_points && !self.arrays.has(MatchedWaterSaturation) {
            for (_, Given { origin, .. }) in given {
                let message = format!(
                    "{} is ignored, since the RUNSPEC section has no ENDSCALE",
                    origin.name
                );
                self.diagnostics.warn(origin.place.problem(message));
            }
            return;
        }
        let three_point = self.three_point_scaling;
        let mut take = |property| {
            let values = self.take(property);
            self.accept(Part::Fluids, values)
        };
        self.case.saturation.scaling = Some(EndPointScaling {
            three_point,
            connate_water: take(ConnateWater),
            critical_water: take(CriticalWater),
            maximum_water: take(MaximumWater),
            connate_gas: take(ConnateGas),
            critical_gas: take(CriticalGas),
            maximum_gas: take(MaximumGas),
            critical_oil_in_water: take(CriticalOilInWater),
            critical_oil_in_gas: take(CriticalOilInGas),
            maximum_permeability: [
                take(MaximumWaterPermeability),
                take(MaximumOilPermeability),
                take(MaximumGasPermeability),
            ],
            maximum_water_capillary_pressure: take(MaximumWaterCapillaryPressure),
            maximum_gas_capillary_pressure: take(MaximumGasCapillaryPressure),
        });
    }

    /// Arithmetic on an end point that was not given starts from the cell's table.
    pub(super) fn start_end_points(&mut self, operation: &Bound) -> Result<()> {
        let target = operation.action.reads_target().then_some(operation.target);
        let read = target.into_iter().chain(operation.action.source());
        for property in read.filter(|property| property.is_end_point()) {
            let origin = operation.origin.clone();
            let unset = Given { values: CellArray::Uniform(f64::NAN), origin };
            let mut given = self.arrays.given.remove(&property).unwrap_or(unset);
            let unit = self.case.units.unit(property.measure().quantity).0;
            let (tables, immobile) =
                (&self.case.saturation.tables, self.case.saturation.immobile());
            let defaults: Vec<f64> =
                tables.iter().map(|tables| of_table(property, tables, immobile) / unit).collect();
            let values = expanded(&mut given.values, self.arrays.count())?;
            for (cell, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
                let region = self.arrays.at(SaturationRegion, cell) as usize;
                *value =
                    defaults.get(region.max(1) - 1).or(defaults.last()).map_or(f64::NAN, |v| *v);
            }
            self.arrays.given.insert(property, given);
        }
        Ok(())
    }
}

fn of_table(property: Property, tables: &SaturationTables, immobile: f64) -> f64 {
    let first = |curve: &Curve| curve.first().copied().unwrap_or_default();
    let last = |curve: &Curve| curve.last().copied().unwrap_or_default();
    let critical = |curve: &Curve| {
        curve
            .iter()
            .rfind(|point| point[1] <= immobile)
            .map_or(first(curve)[0], |point| point[0])
            .max(0.0)
    };
    let (water, gas) = (&tables.water_permeability, &tables.gas_permeability);
    let (in_water, in_gas) = (&tables.oil_permeability_in_water, &tables.oil_permeability_in_gas);
    match property {
        ConnateWater => first(water)[0],
        CriticalWater => critical(water),
        MaximumWater => last(water)[0],
        ConnateGas => first(gas)[0],
        CriticalGas => critical(gas),
        MaximumGas => last(gas)[0],
        CriticalOilInWater => critical(in_water),
        CriticalOilInGas => critical(in_gas),
        MaximumWaterPermeability => last(water)[1],
        MaximumOilPermeability => last(if in_water.is_empty() { in_gas } else { in_water })[1],
        MaximumGasPermeability => last(gas)[1],
        MaximumWaterCapillaryPressure => first(&tables.water_capillary_pressure)[1],
        MaximumGasCapillaryPressure => last(&tables.gas_capillary_pressure)[1],
        _ => f64::NAN,
    }
}
