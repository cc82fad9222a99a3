//! The relative permeability and capillary pressure curves of one saturation region.

use super::Number;
use super::end_points::{Anchors, EndPoints};
use super::table::{Ends, Table};
use crate::case::{Curve, KrCurve, Phases, SaturationTables};

#[derive(Clone, Debug)]
pub(super) struct RegionCurves {
    /// Against Sw: k_rw, the capillary pressure, and with two phases the other's k_r.
    pub water: Table<3>,
    /// Against Sg: k_rg, the capillary pressure, and without water k_ro.
    pub gas: Table<3>,
    /// Against So: k_row and k_rog.
    pub oil: Table<2>,
    pub end_points: EndPoints,
    /// By [`KrCurve`].
    pub anchors: [Anchors; 4],
    /// The points of the curves, to invert them.
    pub permeability_points: [Curve; 4],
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
        }
        .for_phases(phases);
        let anchors = KrCurve::ALL.map(|curve| {
            let [first, middle, last] = end_points.anchors(curve);
            [first, middle.min(last), last]
        });
        Ok(Self {
            water: Table::new([&krw, &pcw, &beside_water], Ends::Clamped),
            gas: Table::new([&krg, &pcg, &beside_gas], Ends::Clamped),
            oil: Table::new([&krow, &krog], Ends::Clamped),
            end_points,
            anchors,
            permeability_points: [krw, krg, krow, krog],
            water_capillary_pressure: pcw,
            gas_capillary_pressure: pcg,
        })
    }

    #[inline(always)]
    pub fn permeability<T: Number>(&self, curve: KrCurve, saturation: T) -> T {
        match curve {
            KrCurve::Water => self.water.at(saturation)[0],
            KrCurve::Gas => self.gas.at(saturation)[0],
            KrCurve::OilInWater => self.oil.at(saturation)[0],
            KrCurve::OilInGas => self.oil.at(saturation)[1],
        }
    }

    #[inline(always)]
    pub fn largest(&self, curve: KrCurve) -> f64 {
        self.permeability_points[curve as usize].last().map_or(0.0, |point| point[1])
    }

    /// The curve's value where the displaced phase stops flowing.
    pub fn at_residual(&self, curve: KrCurve) -> f64 {
        self.permeability(curve, self.anchors[curve as usize][1])
    }
}

/// Where `factor` × the curve, which rises, reaches `target`; or its nearest end.
pub(super) fn invert(curve: &[[f64; 2]], factor: f64, target: f64) -> f64 {
    let (first, last) = (curve[0], curve[curve.len() - 1]);
    if target <= factor * first[1] {
        return first[0];
    }
    if target >= factor * last[1] {
        return last[0];
    }
    let right = curve.partition_point(|point| factor * point[1] < target).clamp(1, curve.len() - 1);
    let ([s0, p0], [s1, p1]) = (curve[right - 1], curve[right]);
    s0 + (s1 - s0) * (target / factor - p0) / (p1 - p0)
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
