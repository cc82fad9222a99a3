//! The tables `[water]`, `[oil]` and `[gas]`, which also say which phases the deck has.

use super::Reader;
use super::value::{Table, Value};
use crate::builder::{Part, pvt};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{ConstantCompressibility, OilPvt, Phase, Phases, RockCompressibility};
use permea_physics::units::ATMOSPHERE;

const LIQUID_KEYS: &str =
    "viscosity volume_factor compressibility viscosibility reference_pressure";

impl Reader<'_> {
    /// An error means that the deck has no phase.
    pub(super) fn read_fluids(&mut self, deck: &Table) -> Result<()> {
        let given = Phase::ALL.map(|phase| deck.get(phase.name()).map(|value| value.one_or_more()));
        let [water, oil, gas] = given.each_ref().map(Option::is_some);
        let is_given = |phase: Phase, key| {
            given[phase as usize]
                .iter()
                .flatten()
                .any(|one| one.open().is_ok_and(|table| table.has(key)))
        };
        let (dissolved_gas, vaporised_oil) =
            (is_given(Phase::Oil, "live"), is_given(Phase::Gas, "wet"));
        self.builder.case.phases = Phases { water, oil, gas, dissolved_gas, vaporised_oil };
        if !(water || oil || gas) {
            return Err(deck.value.problem("needs a phase: `[water]`, `[oil]` or `[gas]`"));
        }
        let count = given.iter().flatten().map(Vec::len).max().unwrap_or(0).max(1);
        crate::limits::check(count, crate::limits::REGIONS, "regions")?;
        for phase in self.builder.case.phases.present() {
            self.attempt(Part::Fluids, |reader| {
                for (region, value) in
                    by_region(&deck.require(phase.name())?, count)?.iter().enumerate()
                {
                    reader.read_fluid(phase, region, value)?;
                }
                Ok(())
            });
        }
        self.attempt(Part::Fluids, |reader| reader.read_rock_compressibility(deck, count));
        Ok(())
    }

    fn read_fluid(&mut self, phase: Phase, region: usize, value: &Value) -> Result<()> {
        let table = value.table(&match phase {
            Phase::Water => format!("density {LIQUID_KEYS}"),
            Phase::Oil => format!("density {LIQUID_KEYS} dead live"),
            Phase::Gas => "density dry wet".to_owned(),
        })?;
        self.builder.pvt(region).surface_density[phase as usize] =
            table.need("density", POSITIVE_DENSITY)?;
        match phase {
            Phase::Water => self.builder.pvt(region).water = Some(liquid(&table)?),
            Phase::Oil => self.builder.pvt(region).oil = Some(self.oil(&table)?),
            Phase::Gas => {
                let gas = match self.mixture(
                    &table,
                    "wet",
                    "dry",
                    self.builder.case.phases.vaporised_oil,
                )? {
                    Some(branches) => pvt::wet_gas(&branches),
                    None => pvt::dry_gas(&self.table(&table.require("dry")?, 3, 0)?),
                };
                self.builder.pvt(region).gas =
                    Some(gas.map_err(|problem| problem.at(&value.place()))?);
            }
        }
        Ok(())
    }

    fn oil(&mut self, table: &Table) -> Result<OilPvt> {
        let branches =
            self.mixture(table, "live", "dead", self.builder.case.phases.dissolved_gas)?;
        if branches.is_none() && !table.has("dead") {
            return liquid(table).map(OilPvt::Constant);
        }
        table.forbid(LIQUID_KEYS, "beside a table")?;
        match branches {
            Some(branches) => {
                pvt::live_oil(&branches).map_err(|problem| problem.at(&table.value.place()))
            }
            None => pvt::dead_oil(&self.table(&table.require("dead")?, 3, 0)?),
        }
    }

    /// The branches of a phase that carries the other: rows of four, joined by their first number.
    fn mixture(
        &mut self,
        table: &Table,
        key: &str,
        plain_key: &str,
        is_mixture: bool,
    ) -> Result<Option<Vec<crate::builder::table::Table>>> {
        if !is_mixture {
            return Ok(None);
        }
        let value = table.require(key)?;
        table.forbid(plain_key, &format!("beside `{key}`"))?;
        if !(self.builder.case.phases.oil && self.builder.case.phases.gas) {
            return Err(value.problem("needs both `[oil]` and `[gas]`"));
        }
        let whole = self.table(&value, 4, 0)?;
        let rows: Vec<_> = whole.entries.chunks(4).collect();
        let branch = |rows: &[&[_]]| {
            let entries = rows[0][..1].iter().chain(rows.iter().flat_map(|row| &row[1..]));
            whole.with(whole.name.clone(), &entries.cloned().collect::<Vec<_>>())
        };
        Ok(Some(rows.chunk_by(|one, next| one[0].0 == next[0].0).map(branch).collect()))
    }

    fn read_rock_compressibility(&mut self, deck: &Table, count: usize) -> Result<()> {
        let Some(Ok(rock)) = deck.get("rock").map(|rock| rock.open()) else { return Ok(()) };
        let Some(compressibility) = rock.get("compressibility") else { return Ok(()) };
        let pressures = by_region(&rock.require("reference_pressure")?, count)?;
        for (compressibility, pressure) in by_region(&compressibility, count)?.iter().zip(pressures)
        {
            self.builder.case.rock.push(RockCompressibility {
                reference_pressure: pressure.measure(PRESSURE)?,
                compressibility: compressibility.measure(COMPRESSIBILITY)?,
            });
        }
        Ok(())
    }
}

/// One value serves all the PVT regions.
fn by_region<'a>(value: &Value<'a>, count: usize) -> Result<Vec<Value<'a>>> {
    match value.one_or_more() {
        all if all.len() == count => Ok(all),
        one if one.len() == 1 => Ok(vec![one[0].clone(); count]),
        other => Err(value.problem(&format!(
            "is given for {} PVT regions, but the deck has {count}",
            other.len()
        ))),
    }
}

/// With no compressibility it is incompressible, and needs no reference pressure.
fn liquid(table: &Table) -> Result<ConstantCompressibility> {
    let compressibility = table.measure("compressibility", COMPRESSIBILITY)?.unwrap_or(0.0);
    let viscosibility = table.measure("viscosibility", VISCOSIBILITY)?.unwrap_or(0.0);
    let reference_pressure = match compressibility == 0.0 && viscosibility == 0.0 {
        true => table.measure("reference_pressure", PRESSURE)?.unwrap_or(ATMOSPHERE),
        false => table.need("reference_pressure", PRESSURE)?,
    };
    Ok(ConstantCompressibility {
        reference_pressure,
        volume_factor: table.measure("volume_factor", LIQUID_VOLUME_FACTOR)?.unwrap_or(1.0),
        compressibility,
        viscosity: table.need("viscosity", VISCOSITY)?,
        viscosibility,
    })
}
