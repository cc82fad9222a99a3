//! What the wells inject and produce of a tracer, and the sums of that over groups and time.

use super::{Network, TracerState};
use crate::case::Phase;
use crate::facility::WellFlow;
use crate::report::{TracerFlows, TracerReport};
use crate::schedule::ScheduleState;
use std::array::from_fn;

/// One component's surface rates through a well, positive out of the reservoir.
pub(crate) struct WellStream {
    index: usize,
    efficiency: f64,
    at_surface: f64,
    /// Each is a cell, its rate, and the share of that which is dissolved if it leaves the cell.
    connections: Vec<(usize, f64, f64)>,
}

impl WellStream {
    pub fn new(well: &WellFlow, component: Phase, dissolved: impl Fn(usize) -> f64) -> Self {
        let c = component as usize;
        let connections =
            well.connections.iter().map(|&(cell, rates)| (cell, rates[c], dissolved(cell)));
        Self {
            index: well.index,
            efficiency: well.efficiency,
            at_surface: well.at_surface[c],
            connections: connections.collect(),
        }
    }

    pub(super) fn add_to(&self, network: &mut Network) {
        for &(cell, rate, dissolved) in &self.connections {
            network.add_opening(cell, self.efficiency * rate, dissolved);
        }
    }

    /// The rate of a tracer into each cell. As in OPM Flow, every connection that injects carries
    /// the well's own concentration, even in cross flow.
    pub(super) fn injection(
        &self,
        tracer: usize,
        schedule: &ScheduleState,
    ) -> impl Iterator<Item = (usize, f64)> {
        let factor = -self.efficiency * self.injected(tracer, schedule);
        let injecting = self.connections.iter().filter(|&&(_, rate, _)| rate < 0.0);
        injecting.map(move |&(cell, rate, _)| (cell, factor * rate))
    }

    /// The well's number, and its rates as [`TracerFlows`] has them. What reaches the surface has the
    /// mean concentration of what enters the well.
    pub fn rates(
        &self,
        tracer: usize,
        state: &TracerState,
        schedule: &ScheduleState,
    ) -> (usize, [f64; 3]) {
        let [mut inflow, mut free, mut dissolved] = [0.0; 3];
        for &(cell, rate, share) in self.connections.iter().filter(|&&(_, rate, _)| rate > 0.0) {
            let concentrations = state.at(cell);
            inflow += rate;
            free += rate * (1.0 - share) * concentrations[0];
            dissolved += rate * share * concentrations[1];
        }
        let lifted = if inflow > 0.0 { self.at_surface.max(0.0) / inflow } else { 0.0 };
        let injected = (-self.at_surface).max(0.0) * self.injected(tracer, schedule);
        (self.index, [lifted * free, lifted * dissolved, injected])
    }

    fn injected(&self, tracer: usize, schedule: &ScheduleState) -> f64 {
        schedule.injected_tracers.get(&(tracer, self.index)).copied().unwrap_or(0.0)
    }
}

impl TracerState {
    /// Adds a step with these rates of the wells of all ranks, and enters them in its report. An
    /// efficiency counts in its owner's totals, and in the rates of the groups above.
    pub fn add_wells(
        &mut self,
        rates: &[(usize, [f64; 3])],
        schedule: &ScheduleState,
        length: f64,
        report: &mut TracerReport,
    ) {
        report.wells = vec![TracerFlows::default(); self.well_totals.len()];
        report.groups = vec![TracerFlows::default(); self.group_totals.len()];
        for &(index, rate) in rates {
            let add =
                |sum: &mut [f64; 3], factor: f64| *sum = from_fn(|k| sum[k] + factor * rate[k]);
            let well = &schedule.wells[index];
            let above = std::iter::successors(Some(well.group), |&at| schedule.groups[at].parent);
            let efficiency = |group: usize| schedule.groups[group].efficiency;
            let time = length * well.efficiency * above.clone().map(efficiency).product::<f64>();
            report.wells[index].rate = rate;
            add(&mut self.well_totals[index], time);
            let mut share = well.efficiency;
            for group in above {
                add(&mut report.groups[group].rate, share);
                add(&mut self.group_totals[group], time);
                share *= efficiency(group);
            }
        }
        let flows = report.wells.iter_mut().chain(&mut report.groups);
        let totals = self.well_totals.iter().chain(&self.group_totals);
        flows.zip(totals).for_each(|(flows, &total)| flows.total = total);
    }
}
