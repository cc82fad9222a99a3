//! The saturations at one depth, at which the capillary pressures hold the phases apart.

use crate::case::{Equilibrium, GAS, OIL, Phases, WATER};
use crate::properties::CellCurves;

/// A saturation this near to an end of its table counts as at that end.
const AT_END: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slice {
    pub sw: f64,
    pub sg: f64,
    /// By phase. Where oil is absent or immobile, its pressure follows the mobile phase.
    pub pressures: [f64; 3],
}

/// One cell on its way to equilibrium.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub phases: Phases,
    pub contacts: &'a Equilibrium,
    pub curves: CellCurves<'a>,
    /// The water saturation to honour by scaling the capillary pressure (SWATINIT).
    pub honoured_water: Option<f64>,
}

impl Cell<'_> {
    /// `pressures` are the phases' hydrostatic pressures at this depth.
    pub fn slice(&mut self, depth: f64, pressures: [f64; 3]) -> Slice {
        let Phases { water, oil, gas, .. } = self.phases;
        let mut slice = Slice { sw: 0.0, sg: 0.0, pressures };
        if !(oil || water && gas) {
            return slice;
        }
        let above_water = if oil { OIL } else { GAS };
        if water {
            slice.sw = self.water_saturation(depth, pressures[above_water] - pressures[WATER]);
        }
        if oil && gas {
            slice.sg = self.gas_saturation(depth, pressures[GAS] - pressures[OIL]);
            if slice.sw + slice.sg > 1.0 + super::NO_OIL {
                self.put_gas_on_water(&mut slice);
            }
        }
        self.follow_mobile_phase(&mut slice, above_water);
        slice
    }

    fn water_saturation(&mut self, depth: f64, capillary_pressure: f64) -> f64 {
        let [least, most] = self.curves.end_points().water_range();
        if self.curves.has_sharp_water_contact() {
            return if depth < self.contacts.water_contact.depth { least } else { most };
        }
        let honoured = self.honoured_water.map(|sw| sw.max(least).min(most));
        match honoured {
            Some(sw) if self.honour(sw, capillary_pressure) => sw,
            _ => self.curves.water_saturation_at(capillary_pressure),
        }
    }

    /// Scales the cell's curve so that it passes through this point, if that can be done: only the
    /// positive part of a curve is scaled, and no factor can raise it where it is zero.
    fn honour(&mut self, sw: f64, capillary_pressure: f64) -> bool {
        // In pascals.
        const LEAST: f64 = 1e-6;
        let present = self.curves.water_capillary_pressure(sw);
        let can_scale = capillary_pressure > 0.0 && present >= LEAST;
        if can_scale {
            let factor = &mut self.curves.water_factor;
            *factor = (f64::from(*factor) * (capillary_pressure / present)) as f32;
        }
        can_scale
    }

    fn gas_saturation(&self, depth: f64, capillary_pressure: f64) -> f64 {
        let curves = self.curves;
        // Without water OPM Flow starts with a sharp contact whatever the curve, and so must we to
        // give its answers. The transition zone then forms as the run goes.
        if self.phases.water && !curves.has_sharp_gas_contact() {
            return curves.gas_saturation_at(capillary_pressure);
        }
        let [least, most] = curves.end_points().gas_range();
        if depth < self.contacts.gas_contact.depth { most } else { least }
    }

    /// Where the transition zones overlap there is no oil, and the two curves add up.
    fn put_gas_on_water(&mut self, slice: &mut Slice) {
        let target = slice.pressures[GAS] - slice.pressures[WATER];
        if self.honoured_water.is_some() {
            self.honour(slice.sw, target);
        }
        let curves = self.curves;
        let excess = |sw: f64| {
            curves.water_capillary_pressure(sw) + curves.gas_capillary_pressure(1.0 - sw) - target
        };
        slice.sw = falling_root(excess, curves.end_points().water_range());
        slice.sg = 1.0 - slice.sw;
        slice.pressures[OIL] = slice.pressures[GAS] - curves.gas_capillary_pressure(slice.sg);
    }

    /// Past the end of a capillary curve only one of its phases is continuous.
    fn follow_mobile_phase(&self, slice: &mut Slice, above_water: usize) {
        let curves = self.curves;
        let (ends, pressures) = (curves.end_points(), &mut slice.pressures);
        let oil_and_gas = self.phases.oil && self.phases.gas;
        if self.phases.water && slice.sw + AT_END > ends.maximum_water {
            pressures[above_water] =
                pressures[WATER] + curves.water_capillary_pressure(ends.maximum_water);
        } else if oil_and_gas && slice.sg + AT_END > ends.maximum_gas {
            pressures[OIL] = pressures[GAS] - curves.gas_capillary_pressure(ends.maximum_gas);
        }
        if oil_and_gas && slice.sg - AT_END < ends.connate_gas {
            pressures[GAS] = pressures[OIL] + curves.gas_capillary_pressure(ends.connate_gas);
        }
    }
}

/// Where a falling function is zero, or the nearest end: regula falsi with the Illinois rule.
fn falling_root(function: impl Fn(f64) -> f64, mut ends: [f64; 2]) -> f64 {
    let mut values = ends.map(&function);
    if values[0] <= 0.0 || values[1] >= 0.0 {
        return if values[0] <= 0.0 { ends[0] } else { ends[1] };
    }
    let (mut root, mut last_moved) = (ends[0], None);
    let tolerance = 1e-12 * (values[0] - values[1]);
    for _ in 0..100 {
        root = ends[0] + (ends[1] - ends[0]) * values[0] / (values[0] - values[1]);
        let value = function(root);
        if value.abs() <= tolerance {
            break;
        }
        let moved = usize::from(value < 0.0);
        if last_moved == Some(moved) {
            values[1 - moved] *= 0.5;
        }
        (ends[moved], values[moved], last_moved) = (root, value, Some(moved));
    }
    root
}
