//! The cell arrays that Python reads and replaces, by their ECLIPSE names in lower case.

use permea_physics::case::{Case, CellArray, GivenState, Initial};
use permea_physics::units::Quantity::{self, Dimensionless, Permeability, Pressure};
use std::collections::BTreeMap;
use std::sync::Arc;

/// One for each active cell, in the deck's units.
pub(crate) type CellValues = Arc<[f64]>;

#[derive(Clone, Copy)]
enum Place {
    Permeability(usize),
    Porosity,
    NetToGross,
    PoreVolumeMultiplier,
    FaceMultiplier(usize),
    SaturationRegion,
    MatchedWater,
    InitialPressure,
    InitialWater,
    InitialGas,
}

const ARRAYS: [(&str, Place); 17] = [
    ("permx", Place::Permeability(0)),
    ("permy", Place::Permeability(1)),
    ("permz", Place::Permeability(2)),
    ("poro", Place::Porosity),
    ("ntg", Place::NetToGross),
    ("multpv", Place::PoreVolumeMultiplier),
    ("multx", Place::FaceMultiplier(1)),
    ("multy", Place::FaceMultiplier(3)),
    ("multz", Place::FaceMultiplier(5)),
    ("multx_minus", Place::FaceMultiplier(0)),
    ("multy_minus", Place::FaceMultiplier(2)),
    ("multz_minus", Place::FaceMultiplier(4)),
    ("satnum", Place::SaturationRegion),
    ("swatinit", Place::MatchedWater),
    ("pressure", Place::InitialPressure),
    ("swat", Place::InitialWater),
    ("sgas", Place::InitialGas),
];

const ONES: &CellArray<f64> = &CellArray::Uniform(1.0);

impl Place {
    fn named(case: &Case, name: &str) -> Result<Self, String> {
        let found = ARRAYS.iter().find(|(known, place)| *known == name && place.is_in(case));
        found.map(|&(_, place)| place).ok_or_else(|| {
            format!("the case has no array `{name}`; it has {}", names(case).join(", "))
        })
    }

    fn is_in(self, case: &Case) -> bool {
        self.real(case).is_some() || matches!(self, Self::SaturationRegion)
    }

    fn quantity(self) -> Quantity {
        match self {
            Self::Permeability(_) => Permeability,
            Self::InitialPressure => Pressure,
            _ => Dimensionless,
        }
    }

    /// `None` for a region, and for what the case has no use for.
    fn real(self, case: &Case) -> Option<&CellArray<f64>> {
        let (grid, phases) = (&case.grid, case.phases);
        match (self, &case.initial) {
            (Self::Permeability(axis), _) => {
                Some(&grid.permeability[axis]).filter(|_| !grid.lacks_permeability[axis])
            }
            (Self::Porosity, _) => Some(&grid.porosity),
            (Self::NetToGross, _) => grid.net_to_gross.as_ref().or(Some(ONES)),
            (Self::PoreVolumeMultiplier, _) => grid.pore_volume_multiplier.as_ref().or(Some(ONES)),
            (Self::FaceMultiplier(face), _) => grid.face_multipliers[face].as_ref().or(Some(ONES)),
            // The rest is the initial state, which a restart has from another run.
            _ if case.restart.is_some() => None,
            (Self::MatchedWater, Initial::Equilibrium { water_saturation, .. }) => {
                water_saturation.as_ref()
            }
            (Self::InitialPressure, Initial::Given(given)) => {
                given.profiles.iter().all(|it| it.pressure.is_empty()).then_some(&given.pressure)
            }
            (Self::InitialWater, Initial::Given(given)) => {
                (phases.water && phases.count() > 1).then_some(&given.water_saturation)
            }
            (Self::InitialGas, Initial::Given(given)) => {
                (phases.gas && phases.oil).then_some(&given.gas_saturation)
            }
            _ => None,
        }
    }

    fn put(self, case: &mut Case, array: CellArray<f64>) {
        let grid = &mut case.grid;
        match (self, &mut case.initial) {
            (Self::Permeability(axis), _) => grid.permeability[axis] = array,
            (Self::Porosity, _) => grid.porosity = array,
            (Self::NetToGross, _) => grid.net_to_gross = Some(array),
            (Self::PoreVolumeMultiplier, _) => grid.pore_volume_multiplier = Some(array),
            (Self::FaceMultiplier(face), _) => grid.face_multipliers[face] = Some(array),
            (Self::MatchedWater, Initial::Equilibrium { water_saturation, .. }) => {
                *water_saturation = Some(array);
            }
            (Self::InitialPressure, Initial::Given(given)) => given.pressure = array,
            (Self::InitialWater, Initial::Given(given)) => given.water_saturation = array,
            (Self::InitialGas, Initial::Given(given)) => given.gas_saturation = array,
            _ => unreachable!("only an array that the case has is replaced"),
        }
    }
}

pub(crate) fn names(case: &Case) -> Vec<&'static str> {
    ARRAYS.iter().filter(|(_, place)| place.is_in(case)).map(|&(name, _)| name).collect()
}

pub(crate) fn get(case: &Case, active: &[u32], name: &str) -> Result<Vec<f64>, String> {
    let (place, cells) = (Place::named(case, name)?, active.iter().map(|&cell| cell as usize));
    Ok(match place.real(case) {
        Some(array) => cells.map(|at| case.units.to_deck(place.quantity(), array.at(at))).collect(),
        None => cells.map(|cell| f64::from(case.regions.saturation.at(cell) + 1)).collect(),
    })
}

/// Whether these values, which are finite, can replace an array.
pub(crate) fn check(case: &Case, active: &[u32], name: &str, values: &[f64]) -> Result<(), String> {
    let (place, saturation) = (Place::named(case, name)?, &case.saturation);
    let tables = saturation.tables.len().max(1);
    let (range, rule) = match place {
        Place::SaturationRegion
            if saturation.scaling.is_some() || saturation.hysteresis.is_some() =>
        {
            let cause = "the deck's end points or imbibition curves follow from it";
            return Err(format!("`satnum` cannot be replaced, since {cause}"));
        }
        Place::SaturationRegion => {
            (1.0..=tables as f64, format!("be a table's number, 1 to {tables}"))
        }
        Place::Porosity | Place::MatchedWater | Place::InitialWater | Place::InitialGas => {
            (0.0..=1.0, "lie between 0 and 1".into())
        }
        _ => (0.0..=1e300, "not be negative or huge".into()),
    };
    let is_whole = matches!(place, Place::SaturationRegion);
    match values.iter().position(|it| !range.contains(it) || is_whole && it.fract() != 0.0) {
        Some(at) => Err(format!(
            "`{name}` must {rule}, but is {:?} in {}",
            values[at],
            cell(case, active[at])
        )),
        None => Ok(()),
    }
}

/// Inactive cells keep their values.
pub(crate) fn set(
    case: &mut Case,
    active: &[u32],
    arrays: &BTreeMap<String, CellValues>,
) -> Result<(), String> {
    let (count, units) = (case.grid.dimensions.iter().product(), case.units);
    for (name, values) in arrays {
        let place = Place::named(case, name)?;
        let Some(old) = place.real(case) else {
            let numbers = values.iter().map(|&number| number as u32 - 1);
            case.regions.saturation = overlaid(&case.regions.saturation, count, active, numbers);
            continue;
        };
        let converted = values.iter().map(|&value| units.to_si(place.quantity(), value));
        let new = overlaid(old, count, active, converted);
        place.put(case, new);
    }
    let is_changed = arrays.contains_key("swat") || arrays.contains_key("sgas");
    if let Initial::Given(GivenState { water_saturation: water, gas_saturation: gas, .. }) =
        &case.initial
        && is_changed
        && let Some(&at) =
            active.iter().find(|&&at| water.at(at as usize) + gas.at(at as usize) > 1.0 + 1e-9)
    {
        return Err(format!("`swat` and `sgas` add up to more than 1 in {}", cell(case, at)));
    }
    Ok(())
}

fn overlaid<T: Copy>(
    old: &CellArray<T>,
    count: usize,
    active: &[u32],
    values: impl Iterator<Item = T>,
) -> CellArray<T> {
    let mut all: Vec<T> = (0..count).map(|cell| old.at(cell)).collect();
    active.iter().zip(values).for_each(|(&cell, value)| all[cell as usize] = value);
    CellArray::Values(all)
}

fn cell(case: &Case, index: u32) -> String {
    let ([nx, ny, _], index) = (case.grid.dimensions, index as usize);
    format!("cell ({}, {}, {})", index % nx + 1, index / nx % ny + 1, index / (nx * ny) + 1)
}
