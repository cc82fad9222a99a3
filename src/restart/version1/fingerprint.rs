//! Hashes a case as version 1 did, to hold it against a stored run's hashes.

use super::layout::{Later, hash};
use crate::restart::differing_step;
use permea_physics::case::{Case, GridInput, ReportStep};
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

/// Every field is named, so that a new one cannot be forgotten: it joins a part as a [`Later`].
fn parts(case: &Case) -> [(&'static str, u64); 14] {
    let Case {
        title: _,
        watched_cells: _,
        reporting: _,
        schedule: _,
        // They were ignored then.
        tracers: _,
        aquifer_numbers: _,
        start,
        units,
        phases,
        grid,
        regions,
        pvt,
        rock,
        compaction,
        saturation,
        initial,
        restart,
        threshold_pressures,
        aquifers,
        boundaries,
        numerical_aquifers,
        boundary_faces,
    } = case;
    let GridInput {
        map_axes: _,
        dimensions,
        geometry,
        active,
        porosity,
        permeability,
        net_to_gross,
        pore_volume_multiplier,
        face_multipliers,
        faults,
        minimum_pore_volume,
        pinch,
        extra_connections,
        neighbours_only,
        edits,
        lacks_permeability: _,
        region_multipliers,
        connection_edits,
        rings,
    } = grid;
    [
        ("the start date", hash(start)),
        ("the unit system", hash(units)),
        ("the phases", hash(phases)),
        ("the grid's geometry", hash(&(dimensions, geometry, active, Later(rings)))),
        (
            "the porosity",
            hash(&(porosity, net_to_gross, pore_volume_multiplier, minimum_pore_volume)),
        ),
        ("the permeability", hash(permeability)),
        (
            "the multipliers, faults or edits",
            hash(&(
                face_multipliers,
                faults,
                pinch,
                extra_connections,
                (edits, Later((neighbours_only, region_multipliers, connection_edits))),
            )),
        ),
        ("the regions", hash(regions)),
        ("the PVT tables", hash(pvt)),
        ("the rock compressibility", hash(&(rock, Later(compaction)))),
        ("the saturation functions", hash(saturation)),
        ("the initial state", hash(&(initial, Later(restart)))),
        ("the threshold pressures", hash(threshold_pressures)),
        (
            "the aquifers or boundaries",
            hash(&(aquifers, boundaries, Later((numerical_aquifers, boundary_faces)))),
        ),
    ]
}

fn steps(Case { schedule, .. }: &Case, count: usize) -> Vec<Step> {
    let mut last = None;
    let of_step = |(step, state): (&ReportStep, ScheduleState)| {
        let ScheduleState {
            wells,
            groups,
            dissolution_limit,
            transmissibility_changes,
            mixing,
            vfp_tables: _,
            largest_step,
            first_step,
            injected_tracers: _,
            boundaries,
        } = state;
        let names = &schedule.well_names[..wells.len()];
        let shared = last.take().filter(|(before, _)| Arc::ptr_eq(before, &wells));
        let of_wells = shared.map_or_else(|| hash(&(names, &wells)), |(_, known)| known);
        let rest = hash(&(
            (groups, Later((boundaries, transmissibility_changes, mixing, step.rule_events()))),
            dissolution_limit,
            largest_step,
            first_step,
        ));
        last = Some((wells, of_wells));
        (step.end_time, of_wells, rest)
    };
    schedule.steps.iter().zip(schedule.states()).take(count).map(of_step).collect()
}
