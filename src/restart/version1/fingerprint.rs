//! Hashes a case as version 1 did, to hold it against a stored run's hashes.

use super::layout::hash;
use crate::restart::differing_step;
use permea_physics::case::Case;
use permea_physics::schedule::ScheduleState;
use std::sync::Arc;

/// A report step's end, its wells, and the rest.
type Step = (f64, u64, u64);

/// How many report steps the run had completed, and what differs up to there.
pub(in crate::restart) fn compare(stored: &[u8], case: &Case) -> Option<(usize, Vec<String>)> {
    let (completed, old_parts, mut old_steps): (usize, Vec<(String, u64)>, Vec<Step>) =
        postcard::from_bytes(stored).ok()?;
    old_steps.truncate(completed);
    let parts = parts(case);
    let changed = old_parts.into_iter().filter(|(name, hash)| !parts.contains(&(name, *hash)));
    let in_step = differing_step(&steps(case, completed), &old_steps);
    Some((completed, changed.map(|(name, _)| name).chain(in_step).collect()))
}

fn parts(case: &Case) -> [(&'static str, u64); 14] {
    let grid = &case.grid;
    [
        ("the start date", hash(&case.start)),
        ("the unit system", hash(&case.units)),
        ("the phases", hash(&case.phases)),
        ("the grid's geometry", hash(&(grid.dimensions, &grid.geometry, &grid.active))),
        (
            "the porosity",
            hash(&(
                &grid.porosity,
                &grid.net_to_gross,
                &grid.pore_volume_multiplier,
                &grid.minimum_pore_volume,
            )),
        ),
        ("the permeability", hash(&grid.permeability)),
        (
            "the multipliers, faults or edits",
            hash(&(
                &grid.face_multipliers,
                &grid.faults,
                grid.pinch,
                &grid.extra_connections,
                &grid.edits,
            )),
        ),
        ("the regions", hash(&case.regions)),
        ("the PVT tables", hash(&case.pvt)),
        ("the rock compressibility", hash(&case.rock)),
        ("the saturation functions", hash(&case.saturation)),
        ("the initial state", hash(&case.initial)),
        ("the threshold pressures", hash(&case.threshold_pressures)),
        ("the aquifers or boundaries", hash(&(&case.aquifers, &case.boundaries))),
    ]
}

fn steps(Case { schedule, .. }: &Case, count: usize) -> Vec<Step> {
    let mut last = None;
    let of_step = |(end_time, state): (f64, ScheduleState)| {
        let names = &schedule.well_names[..state.wells.len()];
        let shared = last.take().filter(|(before, _)| Arc::ptr_eq(before, &state.wells));
        let wells = shared.map_or_else(|| hash(&(names, &state.wells)), |(_, wells)| wells);
        let rest = (&state.groups, state.dissolution_limit, state.largest_step, state.first_step);
        let rest = hash(&rest);
        last = Some((state.wells, wells));
        (end_time, wells, rest)
    };
    let ends = schedule.steps.iter().map(|step| step.end_time);
    ends.zip(schedule.states()).take(count).map(of_step).collect()
}
