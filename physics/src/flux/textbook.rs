//! The flux through one face, as in Aziz and Settari, "Petroleum Reservoir Simulation" (1979).

use super::threshold::beyond;
use crate::case::{GAS, OIL};
use crate::dual::Scalar;
use crate::properties::CellProperties;
use crate::units::GRAVITY;

/// Each component's surface rate from the first cell to the second. `thresholds` is for flow that
/// way, and back.
#[inline(always)]
pub(crate) fn flux<T: Scalar>(
    [first, second]: [&CellProperties<T>; 2],
    depths: [f64; 2],
    transmissibility: f64,
    thresholds: [f64; 2],
) -> [T; 3] {
    let compaction = (first.transmissibility_multiplier + second.transmissibility_multiplier) * 0.5;
    let transmissibility = compaction * transmissibility;
    let mut rates = [T::from(0.0); 3];
    for phase in 0..3 {
        let density = (first.density[phase] + second.density[phase]) * 0.5;
        let head = density * (GRAVITY * (depths[0] - depths[1]));
        let potential_difference = first.pressure[phase] - second.pressure[phase] - head;
        let (upstream, threshold) = match potential_difference.value() >= 0.0 {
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
