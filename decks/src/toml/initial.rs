//! The tables `[equilibrium]` and `[initial]`.

use super::Reader;
use super::value::{Table, Value};
use crate::builder::Property::*;
use crate::builder::initial::{EquilibriumBuilder, SLICES, against_depth, slices};
use crate::builder::{Action, Part};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{CellArray, Composition, Contact, Equilibrium, Phases};

const EQUILIBRIUM_KEYS: &str = "depth pressure water_contact gas_contact water_capillary_pressure \
    gas_capillary_pressure rs bubble_point rv dew_point slices";
const INITIAL_KEYS: &str = "pressure water_saturation gas_saturation rs rv";

impl Reader<'_> {
    pub(super) fn read_initial_state(&mut self, deck: &Table) -> Result<()> {
        if deck.has("equilibrium") {
            self.each(Part::Initial, deck, "equilibrium", Self::read_equilibrium);
            return deck.forbid("initial", "beside `equilibrium`");
        }
        let absent = || deck.value.problem("needs `[equilibrium]` or `[initial]`");
        let table = deck.get("initial").ok_or_else(absent)?.table(INITIAL_KEYS)?;
        let phases @ Phases { water, oil, gas, dissolved_gas, vaporised_oil } =
            self.builder.case.phases;
        let arrays = [
            ("pressure", Pressure, true),
            ("water_saturation", WaterSaturation, water && phases.count() > 1),
            ("gas_saturation", GasSaturation, gas && oil),
            ("rs", Rs, dissolved_gas),
            ("rv", Rv, vaporised_oil),
        ];
        for (key, property, is_needed) in arrays {
            if !is_needed {
                table.forbid(key, "with these phases")?;
            } else if property == GasSaturation && !table.has(key) {
                self.change(property, Action::Assign(CellArray::Uniform(0.0)), &table.value)?;
            } else {
                table.require(key)?;
                self.read_arrays(Part::Initial, &table, &[(key, property)]);
            }
        }
        Ok(())
    }

    fn read_equilibrium(&mut self, value: &Value) -> Result<()> {
        let (table, phases) = (value.table(EQUILIBRIUM_KEYS)?, self.builder.case.phases);
        let datum_depth = table.need("depth", DEPTH)?;
        let contact = |phase: &str, exists: bool| {
            let keys = [format!("{phase}_contact"), format!("{phase}_capillary_pressure")];
            if !exists {
                table.forbid(&keys.join(" "), "with these phases")?;
                return Ok(Contact { depth: datum_depth, capillary_pressure: 0.0 });
            }
            let capillary_pressure = table.measure(&keys[1], PRESSURE_DIFFERENCE)?.unwrap_or(0.0);
            table.need(&keys[0], DEPTH).map(|depth| Contact { depth, capillary_pressure })
        };
        let equilibrium = Equilibrium {
            datum_depth,
            datum_pressure: table.need("pressure", PRESSURE)?,
            water_contact: contact("water", phases.water && phases.count() > 1)?,
            gas_contact: contact("gas", phases.gas && phases.oil)?,
            dissolved_gas: self.composition(
                &table,
                ["rs", "bubble_point"],
                GAS_OIL_RATIO,
                phases.dissolved_gas,
            )?,
            vaporised_oil: self.composition(
                &table,
                ["rv", "dew_point"],
                OIL_GAS_RATIO,
                phases.vaporised_oil,
            )?,
            slices: table.read("slices", |count| slices(count.integer()?))?.unwrap_or(SLICES),
        };
        let uses_tables = [&equilibrium.dissolved_gas, &equilibrium.vaporised_oil]
            .map(|composition| *composition != Composition::SaturatedAtContact);
        self.builder.equilibria.push(EquilibriumBuilder {
            equilibrium,
            place: Some(value.place()),
            uses_tables,
            pressure: Vec::new(),
        });
        Ok(())
    }

    /// A ratio or a saturation pressure, each a constant or a table against depth.
    fn composition(
        &mut self,
        table: &Table,
        [ratio_key, pressure_key]: [&'static str; 2],
        ratio: Measure,
        varies: bool,
    ) -> Result<Composition> {
        if !varies {
            table.forbid(&format!("{ratio_key} {pressure_key}"), "with these phases")?;
        }
        let mut points = |key, measure| {
            table.read(key, |value| match value.is_number() {
                true => Ok(vec![[0.0, value.measure(measure)?]]),
                false => against_depth(&self.table(value, 2, 0)?, key, measure),
            })
        };
        if let Some(points) = points(ratio_key, ratio)? {
            table.forbid(pressure_key, &format!("beside `{ratio_key}`"))?;
            return Ok(Composition::Ratio(points));
        }
        Ok(points(pressure_key, PRESSURE)?
            .map_or(Composition::SaturatedAtContact, Composition::SaturationPressure))
    }
}
