//! The arrays under `/grid` that only some decks have, and that an INIT file wants.

use super::model::Model;
use crate::hdf5::Hdf5Writer;
use Origin::*;
use permea_physics::case::{Case, CellArray, EndPointScaling, Face, Initial};
use permea_physics::grid::{Grid, Multipliers};
use permea_physics::units::Quantity::{self, Dimensionless, Pressure};
use std::io;

/// With the name of a family of regions, the name of its array.
pub(crate) const FAMILY: &str = "region_";

pub(crate) enum Origin {
    /// With those of the faults.
    Multiplier(Face),
    /// NaN where a cell has its table's.
    EndPoint(fn(&EndPointScaling) -> &Option<CellArray<f64>>),
    MatchedWater,
    Region(fn(&Case) -> Option<&CellArray<u32>>),
}

/// Each has its name and its keyword.
#[rustfmt::skip]
pub(crate) const FURTHER_ARRAYS: &[(&str, &str, Quantity, Origin)] = &[
    ("multiplier_x", "MULTX", Dimensionless, Multiplier(Face::X)),
    ("multiplier_x_minus", "MULTX-", Dimensionless, Multiplier(Face::XMinus)),
    ("multiplier_y", "MULTY", Dimensionless, Multiplier(Face::Y)),
    ("multiplier_y_minus", "MULTY-", Dimensionless, Multiplier(Face::YMinus)),
    ("multiplier_z", "MULTZ", Dimensionless, Multiplier(Face::Z)),
    ("multiplier_z_minus", "MULTZ-", Dimensionless, Multiplier(Face::ZMinus)),
    ("connate_water", "SWL", Dimensionless, EndPoint(|it| &it.connate_water)),
    ("critical_water", "SWCR", Dimensionless, EndPoint(|it| &it.critical_water)),
    ("maximum_water", "SWU", Dimensionless, EndPoint(|it| &it.maximum_water)),
    ("connate_gas", "SGL", Dimensionless, EndPoint(|it| &it.connate_gas)),
    ("critical_gas", "SGCR", Dimensionless, EndPoint(|it| &it.critical_gas)),
    ("maximum_gas", "SGU", Dimensionless, EndPoint(|it| &it.maximum_gas)),
    ("critical_oil_in_water", "SOWCR", Dimensionless, EndPoint(|it| &it.critical_oil_in_water)),
    ("critical_oil_in_gas", "SOGCR", Dimensionless, EndPoint(|it| &it.critical_oil_in_gas)),
    ("capillary_connate_water", "SWLPC", Dimensionless, EndPoint(|it| &it.capillary_connate_water)),
    ("capillary_connate_gas", "SGLPC", Dimensionless, EndPoint(|it| &it.capillary_connate_gas)),
    ("maximum_water_permeability", "KRW", Dimensionless, EndPoint(|it| &it.maximum_permeability[0])),
    ("maximum_oil_permeability", "KRO", Dimensionless, EndPoint(|it| &it.maximum_permeability[1])),
    ("maximum_gas_permeability", "KRG", Dimensionless, EndPoint(|it| &it.maximum_permeability[2])),
    ("residual_water_permeability", "KRWR", Dimensionless, EndPoint(|it| &it.residual_permeability[0])),
    ("residual_gas_permeability", "KRGR", Dimensionless, EndPoint(|it| &it.residual_permeability[1])),
    ("residual_oil_in_water_permeability", "KRORW", Dimensionless, EndPoint(|it| &it.residual_permeability[2])),
    ("residual_oil_in_gas_permeability", "KRORG", Dimensionless, EndPoint(|it| &it.residual_permeability[3])),
    ("maximum_water_capillary_pressure", "PCW", Pressure, EndPoint(|it| &it.maximum_water_capillary_pressure)),
    ("maximum_gas_capillary_pressure", "PCG", Pressure, EndPoint(|it| &it.maximum_gas_capillary_pressure)),
    ("matched_water_saturation", "SWATINIT", Dimensionless, MatchedWater),
    ("imbibition_region", "IMBNUM", Dimensionless, Region(|case| Some(&case.saturation.hysteresis.as_ref()?.regions))),
    ("rock_region", "ROCKNUM", Dimensionless, Region(|case| Some(&case.regions.rock).filter(|_| case.rock.len() > 1))),
];

impl Model {
    pub(super) fn further_arrays(
        &mut self,
        file: &mut Hdf5Writer,
        case: &Case,
        grid: &Grid,
    ) -> io::Result<()> {
        let (multipliers, cells) =
            (Multipliers::new(&case.grid), || grid.global_index.iter().map(|&cell| cell as usize));
        for (name, _, quantity, origin) in FURTHER_ARRAYS {
            let path = format!("grid/{name}");
            let values = match (origin, &case.initial) {
                (Multiplier(face), _) => multipliers.0[*face as usize].as_deref(),
                (EndPoint(of), _) => {
                    case.saturation.scaling.as_ref().and_then(|it| of(it).as_ref())
                }
                (MatchedWater, Initial::Equilibrium { water_saturation, .. }) => {
                    water_saturation.as_ref()
                }
                _ => None,
            };
            if let Some(values) = values {
                self.real(file, &path, *quantity, cells().map(|cell| values.at(cell)))?;
            } else if let Region(of) = origin
                && let Some(regions) = of(case)
            {
                self.whole(file, &path, cells().map(|cell| regions.at(cell) as usize + 1))?;
            }
        }
        case.reporting.families.iter().try_for_each(|family| {
            let path = format!("grid/{FAMILY}{}", super::escape(&family.name));
            self.whole(file, &path, cells().map(|cell| family.regions.at(cell) as usize))
        })
    }
}
