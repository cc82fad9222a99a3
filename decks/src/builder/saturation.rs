//! Relative permeability and capillary pressure tables, brought from their many forms to one.

use super::table::{Column, Table, Trend, Trend::*};
use super::{CaseBuilder, Part, entry};
use crate::measure::{FRACTION, PRESSURE_DIFFERENCE};
use crate::problem::{Problem, Result};
use permea_physics::case::{Curve, IMMOBILE, Phases, SaturationInput, SaturationTables};

/// The columns of a table, with the ECLIPSE keyword that has them.
#[derive(Clone, Copy)]
pub(crate) enum SaturationForm {
    /// SWOF: Sw, krw, krow, Pcow.
    WaterOil,
    /// SGOF: Sg, krg, krog, Pcgo.
    GasOil,
    /// SLGOF: 1 − Sg, krg, krog, Pcgo.
    LiquidGas,
    /// SGWFN: Sg, krg, krw, Pcgw.
    GasWater,
    /// SWFN: Sw, krw, Pcow.
    Water,
    /// SGFN: Sg, krg, Pcgo.
    Gas,
    /// SOF3: So, krow, krog.
    OilWithBoth,
    /// SOF2: So, kro.
    OilWithOne,
}

#[derive(Default)]
pub(super) struct Curves {
    tables: SaturationTables,
    /// Against Sg, until the connate water saturation is known.
    oil_permeability_by_gas: Curve,
}

fn fraction(name: &'static str, trend: Trend) -> Column {
    Column(name, FRACTION, trend)
}

fn capillary(trend: Trend) -> Column {
    Column("the capillary pressure", PRESSURE_DIFFERENCE, trend)
}

/// Each further column against the first.
fn curves<const N: usize>(table: &Table, columns: [Column; N]) -> Result<[Curve; N]> {
    let rows = table.rows(columns, 2)?;
    Ok(std::array::from_fn(|column| rows.iter().map(|row| [row[0], row[column]]).collect()))
}

/// The same curve against `total` less its saturation.
fn mirrored(curve: &Curve, total: f64) -> Curve {
    let mut mirrored: Curve = curve.iter().rev().map(|&[s, value]| [total - s, value]).collect();
    // Rounding can merge two saturations that were very close.
    mirrored.dedup_by_key(|point| point[0]);
    mirrored
}

impl CaseBuilder {
    pub fn add_curves(&mut self, region: usize, form: SaturationForm, table: &Table) -> Result<()> {
        let Curves { tables, oil_permeability_by_gas } = entry(&mut self.curves, region);
        let [sw, so, sg] = ["Sw", "So", "Sg"].map(|name| fraction(name, Rises));
        let [krw, kro, krg] = ["krw", "kro", "krg"].map(|name| fraction(name, NeverFalls));
        let falling = |Column(name, ..)| fraction(name, NeverRises);
        match form {
            SaturationForm::WaterOil => {
                let [_, water, oil, pc] =
                    curves(table, [sw, krw, falling(kro), capillary(NeverRises)])?;
                tables.oil_permeability_in_water = mirrored(&oil, 1.0);
                (tables.water_permeability, tables.water_capillary_pressure) = (water, pc);
            }
            SaturationForm::GasOil => {
                [
                    _,
                    tables.gas_permeability,
                    *oil_permeability_by_gas,
                    tables.gas_capillary_pressure,
                ] = curves(table, [sg, krg, falling(kro), capillary(NeverFalls)])?;
            }
            SaturationForm::LiquidGas => {
                let columns = [fraction("Sl", Rises), falling(krg), kro, capillary(NeverRises)];
                [
                    _,
                    tables.gas_permeability,
                    *oil_permeability_by_gas,
                    tables.gas_capillary_pressure,
                ] = curves(table, columns)?.map(|curve| mirrored(&curve, 1.0));
            }
            SaturationForm::GasWater => {
                let [_, gas, water, pc] =
                    curves(table, [sg, krg, falling(krw), capillary(NeverFalls)])?;
                tables.gas_permeability = gas;
                tables.water_permeability = mirrored(&water, 1.0);
                tables.water_capillary_pressure = mirrored(&pc, 1.0);
            }
            SaturationForm::Water => {
                [_, tables.water_permeability, tables.water_capillary_pressure] =
                    curves(table, [sw, krw, capillary(NeverRises)])?;
            }
            SaturationForm::Gas => {
                [_, tables.gas_permeability, tables.gas_capillary_pressure] =
                    curves(table, [sg, krg, capillary(NeverFalls)])?;
            }
            SaturationForm::OilWithBoth => {
                let [in_water, in_gas] = ["krow", "krog"].map(|name| fraction(name, NeverFalls));
                [_, tables.oil_permeability_in_water, tables.oil_permeability_in_gas] =
                    curves(table, [so, in_water, in_gas])?;
            }
            SaturationForm::OilWithOne if self.case.phases.count() == 3 => {
                return Err(table.place.problem("three phases need SOF3 in place of SOF2"));
            }
            SaturationForm::OilWithOne => {
                let [_, oil] = curves(table, [so, kro])?;
                (tables.oil_permeability_in_water, tables.oil_permeability_in_gas) =
                    (oil.clone(), oil);
            }
        }
        Ok(())
    }

    pub(super) fn assemble_saturation_tables(&mut self) {
        let phases = self.case.phases;
        if phases.count() > 1 {
            entry(&mut self.curves, 0);
            let tables = self.curves.drain(..).map(|curves| curves.complete(phases)).collect();
            self.case.saturation.tables = self.accept(Part::Fluids, tables);
        }
        // A threshold that moves no point of a table leaves the case as it is without one.
        let SaturationInput { tables, critical_permeability, .. } = &mut self.case.saturation;
        let curves = tables.iter().flat_map(|one| {
            let oil = [&one.oil_permeability_in_water, &one.oil_permeability_in_gas];
            [&one.water_permeability, &one.gas_permeability].into_iter().chain(oil)
        });
        let mut values = curves.flatten().map(|point| point[1]);
        critical_permeability.take_if(|given| values.all(|kr| (kr > *given) == (kr > IMMOBILE)));
    }
}

impl Curves {
    fn complete(self, Phases { water, oil, gas, .. }: Phases) -> Result<SaturationTables> {
        let mut tables = self.tables;
        if !self.oil_permeability_by_gas.is_empty() {
            let connate = tables.water_permeability.first().filter(|_| water).map_or(0.0, |p| p[0]);
            tables.oil_permeability_in_gas = mirrored(&self.oil_permeability_by_gas, 1.0 - connate);
        }
        let curves = [
            (&mut tables.water_permeability, water, "water (SWOF or SWFN)"),
            (&mut tables.water_capillary_pressure, water, "water (SWOF or SWFN)"),
            (&mut tables.gas_permeability, gas, "gas (SGOF or SGFN)"),
            (&mut tables.gas_capillary_pressure, gas && oil, "gas (SGOF or SGFN)"),
            (&mut tables.oil_permeability_in_water, oil && water, "oil (SWOF, SOF2 or SOF3)"),
            (&mut tables.oil_permeability_in_gas, oil && gas, "oil (SGOF, SOF2 or SOF3)"),
        ];
        for (curve, is_needed, phase) in curves {
            if !is_needed {
                curve.clear();
            } else if curve.len() < 2 {
                return Err(Problem::absence(format!(
                    "the deck has no saturation table for {phase}"
                )));
            }
        }
        Ok(tables)
    }
}
