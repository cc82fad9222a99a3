//! What each connection does at the operating point.

use super::ActiveWell;
use super::mixture::Mixture;
use crate::properties::Pvt;
use crate::report::{ConnectionReport, Flows, Volumes};
use crate::units::{ATMOSPHERE, UnitSystem};

impl ActiveWell {
    /// By cell, with no totals. Rates count the well's own way, so that they add up to its rates.
    pub fn connection_reports(
        &self,
        pvt: &Pvt,
        units: UnitSystem,
    ) -> Vec<([usize; 3], ConnectionReport)> {
        let flows = self.connection_rates().zip(self.passing_flows());
        let reports = self.connections.iter().zip(flows).map(|(at, (rates, passing))| {
            let (own_way, mut rate) =
                (rates.map(|rate| self.direction() * rate), Volumes::default());
            if self.direction() > 0.0 {
                let sign = self.total(rates).signum();
                let volume = sign * self.conversion.produced(rates.map(f64::abs));
                (rate.produced, rate.reservoir_produced) = (own_way, volume);
            } else {
                (rate.injected, rate.reservoir_injected) =
                    (own_way, self.conversion.injected(own_way));
            }
            let pressure = self.wellbore(at).0 + at.head;
            let index = self.productivity_index(at, self.preferred_phase() as usize);
            let report = ConnectionReport {
                completion: at.completion,
                flows: Flows { rate, ..Flows::default() },
                factor: at.factor,
                productivity_index: index * self.index_scale(units),
                pressure,
                density: Mixture::new(pvt, pressure.max(ATMOSPHERE), passing).density(),
                depth: at.depth,
            };
            (at.position, report)
        });
        reports.collect()
    }
}
