//! The relative permeability and capillary pressure curves of one saturation region.

use super::scaling::EndPoints;
use super::table::{Ends, Table};
use crate::case::{Curve, Phases, SaturationTables};

#[derive(Clone, Debug)]
pub(super) struct RegionCurves {
    /// Against Sw: k_rw, the capillary pressure, and with two phases the other's k_r.
    pub water: Table<3>,
    /// Against Sg: k_rg, the capillary pressure, and without water k_ro.
    pub gas: Table<3>,
    /// Against So: k_row and k_rog.
    pub oil: Table<2>,
    pub end_points: EndPoints,
    /// By phase.
    pub maximum_permeability: [f64; 3],
    /// The points of the capillary pressure curves, to invert them.
    pub water_capillary_pressure: Curve,
    pub gas_capillary_pressure: Curve,
}

impl RegionCurves {
    /// A relative permeability up to `immobile` counts as zero.
    pub fn new(input: &SaturationTables, phases: Phases, immobile: f64) -> Result<Self, String> {
        let Phases { water, oil, gas, .. } = phases;
        let permeability = |needed: bool, curve: &Curve, name: &str| {
            if needed && phases.count() > 1 {
                permeability_curve(curve, name, immobile)
            } else {
                Ok(vec![])
            }
        };
        let krw = permeability(water, &input.water_permeability, "water")?;
        let krg = permeability(gas, &input.gas_permeability, "gas")?;
        let krow = permeability(oil && water, &input.oil_permeability_in_water, "oil in water")?;
        let krog = permeability(oil && gas, &input.oil_permeability_in_gas, "oil in gas")?;
        let pcw = if water { input.water_capillary_pressure.clone() } else { vec![] };
        let pcg = if gas && oil { input.gas_capillary_pressure.clone() } else { vec![] };

        let beside_water = match (oil, gas) {
            (true, true) => vec![],
            (true, false) => mirrored(&krow),
            (false, _) => mirrored(&krg),
        };
        let beside_gas = if water { vec![] } else { mirrored(&krog) };
        let [connate_water, critical_water, maximum_water] = landmarks(&krw);
        let [connate_gas, critical_gas, maximum_gas] = landmarks(&krg);
        let end_points = EndPoints {
            connate_water,
            critical_water,
            maximum_water,
            connate_gas,
            critical_gas,
            maximum_gas,
            critical_oil_in_water: landmarks(&krow)[1],
            critical_oil_in_gas: landmarks(&krog)[1],
        };
        let largest = |curve: &Curve| curve.last().map_or(1.0, |point| point[1]);
        Ok(Self {
            water: Table::new([&krw, &pcw, &beside_water], Ends::Clamped),
            gas: Table::new([&krg, &pcg, &beside_gas], Ends::Clamped),
            oil: Table::new([&krow, &krog], Ends::Clamped),
            end_points: end_points.for_phases(phases),
            maximum_permeability: [&krw, if water { &krow } else { &krog }, &krg].map(largest),
            water_capillary_pressure: pcw,
            gas_capillary_pressure: pcg,
        })
    }
}

fn permeability_curve(curve: &Curve, name: &str, immobile: f64) -> Result<Curve, String> {
    if curve.len() < 2 || !curve.is_sorted_by(|a, b| a[0] <= b[0]) {
        return Err(format!(
            "the relative permeability of {name} needs two or more rising saturations"
        ));
    }
    Ok(curve.iter().map(|&[s, kr]| [s, if kr > immobile { kr } else { 0.0 }]).collect())
}

/// The same curve against the saturation of the other of two phases.
fn mirrored(curve: &Curve) -> Curve {
    curve.iter().rev().map(|&[saturation, value]| [1.0 - saturation, value]).collect()
}

/// The first saturation, the last at which the phase is immobile, and the last of all.
fn landmarks(curve: &Curve) -> [f64; 3] {
    let (Some(first), Some(last)) = (curve.first(), curve.last()) else { return [0.0; 3] };
    let critical = curve.iter().take_while(|point| point[1] == 0.0).last().unwrap_or(first);
    [first[0], critical[0], last[0]]
}
