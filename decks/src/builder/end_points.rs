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
        if !self.applies_end_points() {
            for (_, Given { origin, .. }) in given {
                let message = format!(
                    "{} is ignored, since the RUNSPEC section has no ENDSCALE",
                    origin.name
                );
                self.diagnostics.warn(origin.place.problem(message));
            }
            return;
        }
        self.case.saturation.scaling = self.take_end_points(|drainage| drainage);
        let imbibition = self.take_end_points(Property::of_imbibition);
        if let Some(hysteresis) = &mut self.case.saturation.hysteresis {
            hysteresis.scaling = imbibition;
        }
    }

    /// The end points of one set of curves, whose arrays `twin` names, if the deck has any.
    fn take_end_points(&mut self, twin: fn(Property) -> Property) -> Option<EndPointScaling> {
        let (three_point, mut has_any) = (self.three_point_scaling, false);
        let mut take = |property| {
            has_any |= self.arrays.has(twin(property));
            let values = self.take(twin(property));
            self.accept(Part::Fluids, values)
        };
        let scaling = EndPointScaling {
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
            residual_permeability: [
                take(ResidualWaterPermeability),
                take(ResidualGasPermeability),
                take(ResidualOilInWaterPermeability),
                take(ResidualOilInGasPermeability),
            ],
            capillary_connate_water: take(CapillaryConnateWater),
            capillary_connate_gas: take(CapillaryConnateGas),
        };
        has_any.then_some(scaling)
    }

    /// Whether the deck's end points count. SWATINIT scales a curve, and so turns scaling on by itself.
    pub(super) fn applies_end_points(&self) -> bool {
        self.scales_end_points || self.arrays.has(MatchedWaterSaturation)
    }

    /// The array that picks the table from which this end point has its default.
    fn regions_of(&self, end_point: Property) -> Property {
        match end_point.is_imbibition() && self.arrays.has(ImbibitionRegion) {
            true => ImbibitionRegion,
            false => SaturationRegion,
        }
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
            let regions = self.regions_of(property);
            let values = expanded(&mut given.values, self.arrays.count())?;
            for (cell, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
                let region = self.arrays.at(regions, cell) as usize;
                *value =
                    defaults.get(region.max(1) - 1).or(defaults.last()).map_or(f64::NAN, |v| *v);
            }
            self.arrays.given.insert(property, given);
        }
        Ok(())
    }
}

pub(super) fn of_table(property: Property, tables: &SaturationTables, immobile: f64) -> f64 {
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
    // Without oil, gas and water displace each other.
    let (swl, sgl, has_oil) = (first(water)[0], first(gas)[0], in_water.len() + in_gas.len() > 0);
    let left_by_water = if has_oil { critical(in_water) + sgl } else { critical(gas) };
    let left_by_gas = if has_oil { critical(in_gas) + swl } else { critical(water) };
    match property.of_drainage() {
        ConnateWater | CapillaryConnateWater => swl,
        CriticalWater => critical(water),
        MaximumWater => last(water)[0],
        ConnateGas | CapillaryConnateGas => sgl,
        CriticalGas => critical(gas),
        MaximumGas => last(gas)[0],
        CriticalOilInWater => critical(in_water),
        CriticalOilInGas => critical(in_gas),
        MaximumWaterPermeability => last(water)[1],
        MaximumOilPermeability => last(if in_water.is_empty() { in_gas } else { in_water })[1],
        MaximumGasPermeability => last(gas)[1],
        MaximumWaterCapillaryPressure => first(&tables.water_capillary_pressure)[1],
        MaximumGasCapillaryPressure => last(&tables.gas_capillary_pressure)[1],
        ResidualWaterPermeability => value_at(water, 1.0 - left_by_water),
        ResidualGasPermeability => value_at(gas, 1.0 - left_by_gas),
        ResidualOilInWaterPermeability => value_at(in_water, 1.0 - critical(water) - sgl),
        ResidualOilInGasPermeability => value_at(in_gas, 1.0 - critical(gas) - swl),
        _ => f64::NAN,
    }
}

fn value_at(curve: &Curve, s: f64) -> f64 {
    let (left, right) = curve.split_at(curve.partition_point(|point| point[0] < s));
    match (left.last(), right.first()) {
        (Some([s0, v0]), Some([s1, v1])) => v0 + (v1 - v0) * (s - s0) / (s1 - s0),
        (left, right) => left.or(right).map_or(0.0, |end| end[1]),
    }
}
