//! The tables `[saturation]`, `[end_points]` and `[hysteresis]`. Corey curves are tabulated here.

use super::Reader;
use super::value::{Table, Value};
use crate::builder::Property::{self, *};
use crate::builder::SaturationForm::{self, GasOil, GasWater, WaterOil};
use crate::builder::hysteresis::{CURVATURE, TRAPPING_MODIFIER};
use crate::builder::{self, Part};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{HysteresisModel, NonWetting, Phases, ThreePhaseModel, Wetting};

const SATURATION_KEYS: &str = "water_oil gas_oil gas_water three_phase";
const CAPILLARY_KEYS: &str = "capillary_pressure capillary_exponent";
const END_POINT_KEYS: &str = "connate_water critical_water maximum_water connate_gas \
    critical_gas maximum_gas residual_oil_to_water residual_oil_to_gas";
const HYSTERESIS_KEYS: &str =
    "method wetting capillary curvature trapping_modifier regions end_points";
/// With these, a tabulated quadratic is within 1e-4 of its formula.
const SEGMENTS: usize = 50;

impl Reader<'_> {
    pub(super) fn read_saturation(&mut self, deck: &Table) {
        self.attempt(Part::Fluids, |reader| match reader.builder.case.phases.count() {
            1 => deck.forbid("saturation end_points hysteresis", "with a single phase"),
            _ => deck.require("saturation").map(drop),
        });
        if self.builder.case.phases.count() > 1 {
            let mut regions = 0..;
            self.each(Part::Fluids, deck, "saturation", |reader, value| {
                reader.read_curves(regions.next().unwrap_or(0), value)
            });
            self.attempt(Part::Fluids, |reader| reader.read_end_points(deck));
            self.attempt(Part::Fluids, |reader| reader.read_hysteresis(deck));
        }
    }

    fn read_curves(&mut self, region: usize, value: &Value) -> Result<()> {
        let table = value.table(SATURATION_KEYS)?;
        let Phases { water, oil, gas, .. } = self.builder.case.phases;
        let pairs = [
            ("water_oil", WaterOil, water && oil),
            ("gas_oil", GasOil, gas && oil),
            ("gas_water", GasWater, !oil),
        ];
        let mut connate_water = 0.0;
        for (key, form, is_needed) in pairs {
            if !is_needed {
                table.forbid(key, "with these phases")?;
                continue;
            }
            let value = table.require(key)?;
            let is_corey = value.open().is_ok_and(|table| !table.has("file"));
            let rows = if is_corey {
                corey(&value, form, connate_water)?
            } else {
                self.table(&value, 4, 1)?
            };
            self.builder.add_curves(region, form, &rows)?;
            connate_water = rows.entries[0].0;
        }
        use ThreePhaseModel::*;
        let models =
            [("saturation-weighted", SaturationWeighted), ("stone1", Stone1), ("stone2", Stone2)];
        if region > 0 {
            table.forbid("three_phase", "after the first region, whose choice holds for all")?;
        } else if let Some(model) = table.choice("three_phase", &models)? {
            self.builder.case.saturation.three_phase = model;
        }
        Ok(())
    }

    fn read_end_points(&mut self, deck: &Table) -> Result<()> {
        let keys = format!("three_point {END_POINT_KEYS}");
        let Some(table) = deck.read("end_points", |value| value.table(&keys))? else {
            return Ok(());
        };
        self.builder.three_point_scaling = table.read("three_point", Value::flag)?.unwrap_or(false);
        self.read_end_point_arrays(&table, |drainage| drainage);
        Ok(())
    }

    fn read_hysteresis(&mut self, deck: &Table) -> Result<()> {
        let Some(table) = deck.read("hysteresis", |value| value.table(HYSTERESIS_KEYS))? else {
            return Ok(());
        };
        let methods = [
            ("carlson", Some(NonWetting::Carlson)),
            ("killough", Some(NonWetting::Killough)),
            ("none", None),
        ];
        let method = table.choice("method", &methods)?.unwrap_or(methods[0].1);
        let curves = [
            ("drainage", Wetting::Drainage),
            ("imbibition", Wetting::Imbibition),
            ("killough", Wetting::Killough),
        ];
        let wetting = table.choice("wetting", &curves)?.unwrap_or(Wetting::Drainage);
        if method.is_none() {
            table.forbid("wetting", "without a method")?;
        } else if wetting == Wetting::Killough && method != Some(NonWetting::Killough) {
            return Err(table
                .require("wetting")?
                .problem("can be Killough's only if the method is"));
        }
        let capillary = table.read("capillary", Value::flag)?.unwrap_or(true);
        if !capillary {
            table.forbid("curvature", "without capillary hysteresis")?;
        }
        let curvature = table.measure("curvature", POSITIVE)?.unwrap_or(CURVATURE);
        *self.builder.use_hysteresis() = HysteresisModel {
            permeability: method.map(|method| (method, wetting)),
            capillary_curvature: capillary.then_some(curvature),
            trapping_modifier: table
                .measure("trapping_modifier", FACTOR)?
                .unwrap_or(TRAPPING_MODIFIER),
        };
        self.read_arrays(Part::Fluids, &table, &[("regions", ImbibitionRegion)]);
        match table.read("end_points", |value| value.table(END_POINT_KEYS))? {
            Some(ends) => self.read_end_point_arrays(&ends, Property::of_imbibition),
            None => _ = table.require("regions")?,
        }
        Ok(())
    }

    /// `twin` gives the arrays of the set of curves that the table scales.
    fn read_end_point_arrays(&mut self, table: &Table, twin: fn(Property) -> Property) {
        self.builder.scales_end_points = true;
        let arrays = [
            ("connate_water", ConnateWater),
            ("critical_water", CriticalWater),
            ("maximum_water", MaximumWater),
            ("connate_gas", ConnateGas),
            ("critical_gas", CriticalGas),
            ("maximum_gas", MaximumGas),
            ("residual_oil_to_water", CriticalOilInWater),
            ("residual_oil_to_gas", CriticalOilInGas),
        ];
        self.read_arrays(Part::Fluids, table, &arrays.map(|(key, array)| (key, twin(array))));
    }
}

/// Rows against the saturation s of the first phase of the pair, which displaces the second.
/// With S running from 0 to 1 while both can flow, k₁ = max₁ S^n₁ and k₂ = max₂ (1 − S)^n₂.
fn corey(value: &Value, form: SaturationForm, connate_water: f64) -> Result<builder::table::Table> {
    let (first, second, ends) = match form {
        WaterOil => ("water", "oil", ["connate_water", "residual_oil"]),
        GasOil => ("gas", "oil", ["critical_gas", "residual_oil"]),
        _ => ("gas", "water", ["critical_gas", "connate_water"]),
    };
    let shapes = [first, second].map(|phase| format!("{phase}_exponent {phase}_maximum")).join(" ");
    let table = value.table(&format!("{} {shapes} {CAPILLARY_KEYS}", ends.join(" ")))?;
    let get =
        |key: &str, measure, default| table.measure(key, measure).map(|one| one.unwrap_or(default));
    let shape = |phase: &str| -> Result<_> {
        Ok((
            get(&format!("{phase}_maximum"), FRACTION, 1.0)?,
            get(&format!("{phase}_exponent"), POSITIVE, 2.0)?,
        ))
    };
    let ((max_1, n_1), (max_2, n_2)) = (shape(first)?, shape(second)?);
    // The table is in the deck's units, so this pressure stays in them.
    let (max_pc, n_pc) =
        (get("capillary_pressure", FACTOR, 0.0)?, get("capillary_exponent", POSITIVE, 2.0)?);
    let (start, end) =
        (get(ends[0], FRACTION, 0.0)?, 1.0 - connate_water - get(ends[1], FRACTION, 0.0)?);
    if end - start < 1e-6 {
        return Err(value.problem("leaves no saturation at which both phases can flow"));
    }
    let row = |s: f64, share: f64| {
        let dryness = if matches!(form, WaterOil) { 1.0 - share } else { share };
        [s, max_1 * share.powf(n_1), max_2 * (1.0 - share).powf(n_2), max_pc * dryness.powf(n_pc)]
    };
    let shares = (0..=SEGMENTS).map(|segment| segment as f64 / SEGMENTS as f64);
    let mut rows: Vec<[f64; 4]> =
        shares.map(|share| row(start + share * (end - start), share)).collect();
    // A table spans all the saturations that the phase can have, mobile or not.
    if !matches!(form, WaterOil) && start > 0.0 {
        rows.insert(0, row(0.0, 0.0));
    }
    if !matches!(form, GasWater) && end < 1.0 - connate_water - 1e-9 {
        rows.push(row(1.0 - connate_water, 1.0));
    }
    let entries = rows.into_iter().flatten().map(|number| (number, value.place())).collect();
    Ok(builder::table::Table {
        name: format!("`{}`", value.name),
        place: value.place(),
        units: value.units,
        entries,
    })
}
