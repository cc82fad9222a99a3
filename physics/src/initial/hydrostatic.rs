//! Each phase's pressure against depth in one equilibration region: dp/dz = ρ(z, p) g.

use crate::case::{Composition, Equilibrium, GAS, OIL, Phases, WATER};
use crate::properties::{Ends, Pvt, Table};
use crate::units::GRAVITY;

/// Runge-Kutta steps across the region, and on the way to a contact or datum.
const STEPS: usize = 1000;

/// A contact far outside the model takes a phase's pressure to absurd values, where the density
/// is held so that it stays finite.
const HIGHEST_PRESSURE: f64 = 1e9;

#[derive(Clone, Copy, Debug, Default)]
struct Anchor {
    depth: f64,
    pressure: f64,
}

pub(super) struct Column {
    top: f64,
    steps_per_metre: f64,
    /// By depth, then by phase.
    pressures: Vec<[f64; 3]>,
    pub dissolved_gas: Solubility,
    pub vaporised_oil: Solubility,
}

/// The Rs or Rv of a phase that stands alone, before it is capped at saturation.
pub(super) enum Solubility {
    SaturatedAt(f64),
    Ratio(Table<1>),
    SaturationPressure(Table<1>),
}

impl Solubility {
    fn new(composition: &Composition, contact_pressure: f64) -> Self {
        match composition {
            Composition::SaturatedAtContact => Self::SaturatedAt(contact_pressure),
            Composition::Ratio(points) => Self::Ratio(Table::new([points], Ends::Clamped)),
            Composition::SaturationPressure(points) => {
                Self::SaturationPressure(Table::new([points], Ends::Clamped))
            }
        }
    }

    pub fn at(&self, depth: f64, pressure: f64, saturated: impl Fn(f64) -> f64) -> f64 {
        let ratio = match self {
            Self::SaturatedAt(contact_pressure) => saturated(*contact_pressure),
            Self::Ratio(table) => table.at(depth)[0],
            Self::SaturationPressure(table) => saturated(table.at(depth)[0]),
        };
        ratio.min(saturated(pressure))
    }
}

impl Column {
    /// Tabulates the pressures between the depths `top` and `bottom`.
    pub fn new(region: &Equilibrium, pvt: &Pvt, phases: Phases, [top, bottom]: [f64; 2]) -> Self {
        // Without a table, the composition depends on the pressure at the gas contact, and that
        // on the composition, but weakly.
        let mut fluids = Fluids::new(region, pvt, region.datum_pressure);
        let mut anchors = fluids.anchors(region, phases);
        if phases.dissolved_gas || phases.vaporised_oil {
            for _ in 0..4 {
                let oil_pressure = fluids.travel(OIL, anchors[OIL], region.gas_contact.depth);
                fluids = Fluids::new(region, pvt, oil_pressure);
                anchors = fluids.anchors(region, phases);
            }
        }
        let spacing = (bottom - top).max(1e-3) / STEPS as f64;
        let mut pressures = vec![[0.0; 3]; STEPS + 1];
        for phase in phases.present().map(|phase| phase as usize) {
            let depth = |node: usize| top + spacing * node as f64;
            let nearest = (((anchors[phase].depth - top) / spacing) as usize).min(STEPS);
            pressures[nearest][phase] = fluids.travel(phase, anchors[phase], depth(nearest));
            let down = (nearest..STEPS).map(|node| (node, node + 1));
            let up = (0..nearest).rev().map(|node| (node + 1, node));
            for (from, to) in down.chain(up) {
                let start = Anchor { depth: depth(from), pressure: pressures[from][phase] };
                pressures[to][phase] = fluids.step(phase, start, depth(to)).pressure;
            }
        }
        let Fluids { dissolved_gas, vaporised_oil, .. } = fluids;
        Self { top, steps_per_metre: 1.0 / spacing, pressures, dissolved_gas, vaporised_oil }
    }

    /// By phase.
    #[inline]
    pub fn pressures(&self, depth: f64) -> [f64; 3] {
        let position = (depth - self.top) * self.steps_per_metre;
        let node = (position as u32).min(STEPS as u32 - 1);
        let (above, below) = (self.pressures[node as usize], self.pressures[node as usize + 1]);
        std::array::from_fn(|k| above[k] + (position - f64::from(node)) * (below[k] - above[k]))
    }
}

struct Fluids<'a> {
    pvt: &'a Pvt,
    dissolved_gas: Solubility,
    vaporised_oil: Solubility,
}

impl<'a> Fluids<'a> {
    /// `oil_pressure` is that at the gas contact.
    fn new(region: &Equilibrium, pvt: &'a Pvt, oil_pressure: f64) -> Self {
        let gas_pressure = oil_pressure + region.gas_contact.capillary_pressure;
        Self {
            pvt,
            dissolved_gas: Solubility::new(&region.dissolved_gas, oil_pressure),
            vaporised_oil: Solubility::new(&region.vaporised_oil, gas_pressure),
        }
    }

    /// The datum fixes the phase of its zone, and each contact passes the pressure to the next.
    fn anchors(&self, region: &Equilibrium, phases: Phases) -> [Anchor; 3] {
        let datum = Anchor { depth: region.datum_depth, pressure: region.datum_pressure };
        let (water, gas) = (region.water_contact, region.gas_contact);
        let across = |phase, from, depth, jump: f64| Anchor {
            depth,
            pressure: self.travel(phase, from, depth) + jump,
        };
        let above_water = if phases.oil { OIL } else { GAS };
        let in_water = phases.water && datum.depth > water.depth;
        let in_gas = phases.oil && phases.gas && !in_water && datum.depth < gas.depth;
        let mut anchors = [datum; 3];
        if phases.count() == 1 {
            return anchors;
        }
        if in_water {
            anchors[above_water] = across(WATER, datum, water.depth, water.capillary_pressure);
        } else if in_gas {
            anchors[OIL] = across(GAS, datum, gas.depth, -gas.capillary_pressure);
        }
        if phases.water && !in_water {
            let from = anchors[above_water];
            anchors[WATER] = across(above_water, from, water.depth, -water.capillary_pressure);
        }
        if phases.oil && phases.gas && !in_gas {
            anchors[GAS] = across(OIL, anchors[OIL], gas.depth, gas.capillary_pressure);
        }
        anchors
    }

    /// The phase's pressure at `depth`, in steps of about a metre.
    fn travel(&self, phase: usize, from: Anchor, depth: f64) -> f64 {
        let steps = ((depth - from.depth).abs() as usize).clamp(1, STEPS);
        let stop = |step: usize| from.depth + (depth - from.depth) * step as f64 / steps as f64;
        (1..=steps).fold(from, |at, step| self.step(phase, at, stop(step))).pressure
    }

    /// One step of the classical Runge-Kutta method.
    fn step(&self, phase: usize, from: Anchor, depth: f64) -> Anchor {
        let (z, p, h) = (from.depth, from.pressure, depth - from.depth);
        let gradient = |z, p: f64| GRAVITY * self.density(phase, z, p.clamp(0.0, HIGHEST_PRESSURE));
        let k1 = gradient(z, p);
        let k2 = gradient(z + 0.5 * h, p + 0.5 * h * k1);
        let k3 = gradient(z + 0.5 * h, p + 0.5 * h * k2);
        let k4 = gradient(depth, p + h * k3);
        Anchor { depth, pressure: p + h / 6.0 * (k1 + 2.0 * (k2 + k3) + k4) }
    }

    fn density(&self, phase: usize, depth: f64, pressure: f64) -> f64 {
        let ratio = match phase {
            OIL => self.dissolved_gas.at(depth, pressure, |p| self.pvt.saturated_rs(p)),
            GAS => self.vaporised_oil.at(depth, pressure, |p| self.pvt.saturated_rv(p)),
            _ => 0.0,
        };
        self.pvt.density(phase, pressure, ratio)
    }
}
