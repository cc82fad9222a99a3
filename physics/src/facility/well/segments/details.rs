//! What each segment does at the operating point.

use super::pressure_drop::pressure_drop;
use crate::facility::well::ActiveWell;
use crate::facility::well::mixture::Mixture;
use crate::report::SegmentReport;
use crate::units::ATMOSPHERE;

impl ActiveWell {
    /// By the deck's numbers.
    pub fn segment_reports(&self) -> Vec<(usize, SegmentReport)> {
        let Some(segments) = &self.segments else { return Vec::new() };
        let pressure = |at: usize| segments.nodes[at].pressure + segments.heads[at];
        let report = |index: usize| {
            let outlet = if index == 0 { 0 } else { segments.outlet(index) };
            let rate = if self.is_sealed() { 0.0 } else { segments.nodes[index].rate };
            let upstream = if rate >= 0.0 { index } else { outlet };
            let surface = self.unscaled(segments.nodes[upstream].mixture);
            let fluid = Mixture::new(segments.pvt(), pressure(upstream).max(ATMOSPHERE), surface);
            let (mut drops, mut area) = ([0.0; 3], segments.tubing.segments[index].area);
            if index > 0 {
                let (pipe, device) =
                    (segments.tubing.pipe(index), segments.devices[index].as_ref());
                let weight = segments.heads[index] - segments.heads[outlet];
                let friction = pressure_drop(&pipe, device, rate * fluid.mass, &fluid);
                let rest = pressure(index) - pressure(outlet) - weight - friction;
                drops = [weight, friction, if segments.tubing.acceleration { rest } else { 0.0 }];
                area = pipe.area;
            }
            SegmentReport {
                rates: match index {
                    0 => self.point.rates,
                    _ => surface.map(|share| share * rate),
                },
                pressure: pressure(index),
                drops,
                holdups: fluid.shares(),
                velocity: if area > 0.0 {
                    rate * fluid.mass / (fluid.density() * area)
                } else {
                    0.0
                },
                density: fluid.density(),
                viscosity: fluid.viscosity(),
            }
        };
        let numbers = segments.tubing.segments.iter().map(|segment| segment.number);
        numbers.enumerate().map(|(index, number)| (number, report(index))).collect()
    }
}
