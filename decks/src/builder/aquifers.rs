//! Checks on aquifers.

use super::table::{Column, Table, Trend};
use super::{CaseBuilder, Property};
use crate::limits;
use crate::measure::FACTOR;
use crate::problem::{Problem, Result};
use permea_physics::case::{Aquifer, AquiferModel, CellArray};

pub(crate) fn influence_table(table: &Table) -> Result<Vec<[f64; 2]>> {
    let time = Column("dimensionless time", FACTOR, Trend::Rises);
    table.rows([time, Column("dimensionless pressure", FACTOR, Trend::NeverFalls)], 2)
}

/// The share of a full circle that an angle in degrees is.
pub(crate) fn circle_fraction(degrees: f64) -> Result<f64> {
    if degrees > 0.0 && degrees <= 360.0 {
        Ok(degrees / 360.0)
    } else {
        Err(format!("the angle must be above 0 and at most 360 degrees, but is {degrees}").into())
    }
}

impl CaseBuilder {
    pub fn add_aquifer(&mut self, aquifer: Aquifer) -> Result<()> {
        if !self.case.phases.water {
            return Err("an aquifer needs a deck with water".into());
        }
        let (region, count) = (aquifer.pvt_region as usize + 1, self.case.pvt.len());
        if region > count {
            let message = format!("the aquifer takes PVT table {region}, but the deck has {count}");
            return Err(Problem::absence(message));
        }
        let (storage, names) = match aquifer.model {
            AquiferModel::ConstantFlux => (1.0, ""),
            AquiferModel::Fetkovich { .. } => (aquifer.compressibility, "compressibility"),
            AquiferModel::CarterTracy { permeability, porosity, .. } => (
                permeability.min(porosity).min(aquifer.compressibility),
                "compressibility, permeability and porosity",
            ),
        };
        if storage <= 0.0 {
            return Err(format!("the aquifer needs a positive {names}").into());
        }
        self.case.aquifers.push(aquifer);
        Ok(())
    }

    /// Gives the cell of a numerical aquifer its own PVT and saturation tables, counted from 0.
    pub fn set_aquifer_tables(
        &mut self,
        cell: usize,
        [pvt, saturation]: [Option<u32>; 2],
    ) -> Result<()> {
        let rock = pvt.filter(|&table| {
            self.rock_regions == Property::PvtRegion && (table as usize) < self.case.rock.len()
        });
        let regions = &mut self.case.regions;
        let arrays = [&mut regions.pvt, &mut regions.saturation, &mut regions.rock];
        for (array, table) in arrays.into_iter().zip([pvt, saturation, rock]) {
            let Some(table) = table.filter(|&table| table != array.at(cell)) else { continue };
            if let CellArray::Uniform(common) = *array {
                *array = CellArray::Values(limits::filled(common, self.arrays.count())?);
            }
            super::stored(array)[cell] = table;
        }
        Ok(())
    }
}
