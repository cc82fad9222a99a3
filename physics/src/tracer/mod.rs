//! Passive tracers, moved after each accepted time step by that step's final rates.
//!
//! The tracers of one component share its [`Network`], and so one linear system. A tracer that is
//! nowhere yet has no array, and a component with only such tracers has no network.

mod flow_order;
mod initial;
mod network;
#[cfg(test)]
mod tests;
mod upwind;
mod wells;

pub(crate) use initial::initial_concentrations;
pub(crate) use network::Network;
pub(crate) use wells::WellStream;

use crate::case::{Phase, Schedule};
use crate::schedule::ScheduleState;
use permea_solvers::parallel::{Communicator, Halo};
use upwind::UpwindSystem;

/// All that the past leaves of one tracer.
#[derive(Clone)]
pub(crate) struct TracerState {
    /// By cell: free, and dissolved. One that is empty is zero.
    pub concentrations: [Vec<f64>; 2],
    /// The totals of `TracerFlows`.
    pub well_totals: Vec<[f64; 3]>,
    pub group_totals: Vec<[f64; 3]>,
}

impl TracerState {
    pub fn new(schedule: &Schedule) -> Self {
        Self {
            concentrations: Default::default(),
            well_totals: vec![[0.0; 3]; schedule.well_names.len()],
            group_totals: vec![[0.0; 3]; schedule.group_names.len()],
        }
    }

    /// Free, and dissolved.
    pub fn at(&self, cell: usize) -> [f64; 2] {
        self.concentrations.each_ref().map(|values| values.get(cell).copied().unwrap_or(0.0))
    }

    /// Adds what is in each cell to the sum of its region.
    pub fn add_in_place(
        &self,
        network: &Network,
        region: impl Fn(usize) -> usize,
        sums: &mut [[f64; 2]],
    ) {
        for (part, values) in self.concentrations.iter().enumerate() {
            for (cell, value) in values.iter().enumerate() {
                sums[region(cell)][part] += value * network.after[cell * network.parts + part];
            }
        }
    }
}

/// The tracers that are somewhere or are being injected, for each component that has any.
pub(crate) fn moving(
    components: &[Phase],
    tracers: &[TracerState],
    schedule: &ScheduleState,
    ranks: &dyn Communicator,
) -> Vec<(Phase, Vec<usize>)> {
    let moves = |&tracer: &usize| {
        schedule.injected_tracers.keys().any(|&(injected, _)| injected == tracer)
            || ranks.any(tracers[tracer].concentrations.iter().any(|values| !values.is_empty()))
    };
    let of_component = |component| {
        let own = (0..tracers.len()).filter(|&tracer| components[tracer] == component);
        (component, Vec::from_iter(own.filter(moves)))
    };
    Phase::ALL.into_iter().map(of_component).filter(|(_, own)| !own.is_empty()).collect()
}

/// Takes the `chosen` tracers through a step. `network` has all of their component's flows but
/// those of the wells.
pub(crate) fn advance(
    tracers: &mut [TracerState],
    chosen: &[usize],
    network: &mut Network,
    (wells, schedule): (&[WellStream], &ScheduleState),
    halo: &Halo,
) {
    wells.iter().for_each(|well| well.add_to(network));
    network.add_phase_changes();
    let (width, parts, nodes) = (chosen.len(), network.parts, network.after.len());
    let (mut values, mut sources) = (vec![0.0; width * nodes], vec![0.0; width * nodes]);
    for (column, &tracer) in chosen.iter().enumerate() {
        for (part, old) in tracers[tracer].concentrations.iter().enumerate() {
            for (node, &old) in (part..nodes).step_by(parts).zip(old) {
                values[node * width + column] = old;
                sources[node * width + column] = old * network.before[node] / network.length;
            }
        }
        for (cell, rate) in wells.iter().flat_map(|well| well.injection(tracer, schedule)) {
            sources[cell * parts * width + column] += rate;
        }
    }
    UpwindSystem::new(network).solve(width, &sources, &mut values, halo);
    for (column, &tracer) in chosen.iter().enumerate() {
        for (part, new) in tracers[tracer].concentrations[..parts].iter_mut().enumerate() {
            new.clear();
            new.extend(values.iter().skip(part * width + column).step_by(parts * width));
        }
    }
}
