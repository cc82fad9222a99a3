//! The flux through one face, as in Aziz and Settari, "Petroleum Reservoir Simulation" (1979).

use super::threshold::beyond;
use crate::case::{GAS, OIL};
use crate::properties::CellProperties;
use crate::units::GRAVITY;

/// Each component's surface rate from the first cell to the second. `thresholds` is for flow that
/// way, and back.
pub(crate) fn flux(
    [first, second]: [&CellProperties<f64>; 2],
    depths: [f64; 2],
    transmissibility: f64,
    thresholds: [f64; 2],
) -> [f64; 3] {
    let compaction = 0.5 * (first.transmissibility_multiplier + second.transmissibility_multiplier);
    let transmissibility = compaction * transmissibility;
    let mut rates = [0.0; 3];
    for phase in 0..3 {
        let density = 0.5 * (first.density[phase] + second.density[phase]);
        let head = density * GRAVITY * (depths[0] - depths[1]);
        let potential_difference = first.pressure[phase] - second.pressure[phase] - head;
        let (upstream, threshold) = match potential_difference >= 0.0 {
            true => (first, thresholds[0]),
            false => (second, thresholds[1]),
        };
        let rate =
            transmissibility * upstream.mobility[phase] * beyond(potential_difference, threshold);
        rates[phase] += rate;
        match phase {
            OIL => rates[GAS] += upstream.rs * rate,
            GAS => rates[OIL] += upstream.rv * rate,
            _ => {}
        }
    }
    rates
}
