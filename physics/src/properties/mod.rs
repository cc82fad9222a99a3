//! Rock and fluid properties as functions of pressure and saturation.
//!
//! These run for every cell in every Newton iteration. They are inlined so that they take on the
//! caller's vector instructions, and they accept any number, NaN included, without a panic.
//! A debug build leaves out of line what serves one cell at a time, and so compiles much sooner.

mod batches;
mod branches;
mod cell;
mod cell_curves;
mod cells;
mod curve_choice;
mod curves;
mod end_points;
mod given;
mod history;
mod hysteresis;
mod number;
mod primary_variables;
mod pvt;
mod saturation;
mod scaled_cells;
mod scaling;
mod table;
mod tabulated;
#[cfg(test)]
pub(crate) mod tests;
mod three_phase;

pub(crate) use cell::CellProperties;
pub(crate) use cell_curves::CellCurves;
pub(crate) use cells::{CellParameters, Cells, Rock, judged_volume};
pub use end_points::{CellScaling, EndPoints};
use history::CompactionTables;
pub(crate) use history::History;
pub use hysteresis::CellImbibition;
pub(crate) use hysteresis::Imbibition;
pub(crate) use number::{Abreast, CellsOf, Indices, Number, Values};
pub(crate) use primary_variables::{Hydrocarbons, PrimaryVariables, TRACE, with_phase_count};
pub use pvt::{PhaseProperties, Pvt};
pub use saturation::{SaturationFunctions, Saturations};
pub(crate) use scaled_cells::ScaledCells;
pub(crate) use table::{Ends, Table};

use crate::case::{Case, RockCompressibility};
use crate::error::CaseError;

#[derive(Clone, Debug)]
pub struct Fluid {
    /// By PVT region.
    pub pvt: Vec<Pvt>,
    /// By rock region; never empty.
    pub rock: Vec<RockCompressibility>,
    pub compaction: CompactionTables,
    pub saturation: SaturationFunctions,
}

impl Fluid {
    pub fn new(case: &Case) -> Result<Self, CaseError> {
        let pvt = case.pvt.iter().enumerate().map(|(region, input)| {
            Pvt::new(input, case.phases)
                .map_err(|cause| CaseError(format!("PVT region {}: {cause}", region + 1)))
        });
        let rigid = vec![RockCompressibility::default()];
        Ok(Self {
            pvt: pvt.collect::<Result<_, _>>()?,
            rock: if case.rock.is_empty() { rigid } else { case.rock.clone() },
            compaction: CompactionTables::new(&case.compaction),
            saturation: SaturationFunctions::new(&case.saturation, case.phases)?,
        })
    }

    /// Whether all cells have the same fluids and the same rock.
    fn has_one_region(&self) -> bool {
        self.pvt.len() == 1 && self.rock.len() == 1 && self.compaction.region_count() <= 1
    }
}

impl RockCompressibility {
    /// The pore volume over that at the reference pressure.
    #[inline(always)]
    pub fn pore_volume_factor<T: Number>(&self, pressure: T) -> T {
        expansion(pressure, self.reference_pressure, self.compressibility, 1.0)
    }
}

/// `scale` × exp(c (p − `reference`)) to second order, which is positive at every pressure.
#[inline(always)]
fn expansion<T: Number>(pressure: T, reference: f64, compressibility: f64, scale: f64) -> T {
    let x = (pressure.value() - reference) * compressibility;
    pressure.chain((x * (x * 0.5 + 1.0) + 1.0) * scale, (x + 1.0) * (scale * compressibility))
}
