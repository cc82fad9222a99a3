//! Hashes of a case's parts, which tell whether a deck has the past of a stored run.
//!
//! Each part is stored under its own name. One that a file lacks was at its default, whose hash is 0.

use super::differing_step;
use super::tagged_hash::hash;
use permea_physics::case::{Case, Event, GridInput, Mixing, Schedule, VfpTables, Well, WellEvent};
use permea_physics::schedule::{Boundaries, ScheduleState};
use permea_physics::state::NamedArrays;
use std::collections::BTreeMap;
use std::sync::Arc;

const STEPS: &str = "report_steps";
const TRACERS: &str = "tracers";
const TESTS: &str = "tests_and_completions";

/// The name of each part, what a message calls it, and its hash. Every field is named here, so that
/// a new one cannot be forgotten.
fn parts(case: &Case) -> Vec<(&'static str, &'static str, u64)> {
    let Case {
        title: _,
        watched_cells: _,
        reporting: _,
        schedule: _,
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
    macro_rules! parts {
        ($($words:literal: $($field:ident)+;)+) => {
            vec![$($((stringify!($field), $words, hash($field)),)+)+]
        };
    }
    parts! {
        "the start date": start;
        "the unit system": units;
        "the phases": phases;
        "the grid's geometry": dimensions geometry active rings;
        "the porosity": porosity net_to_gross pore_volume_multiplier minimum_pore_volume;
        "the permeability": permeability;
        "the multipliers, faults or edits": face_multipliers faults pinch extra_connections edits
            neighbours_only region_multipliers connection_edits;
        "the regions": regions;
        "the PVT tables": pvt;
        "the rock compressibility": rock compaction;
        "the saturation functions": saturation;
        "the initial state": initial restart;
        "the threshold pressures": threshold_pressures;
        "the aquifers or boundaries": aquifers boundaries numerical_aquifers boundary_faces;
    }
}

pub(crate) fn fingerprint(case: &Case) -> NamedArrays {
    let part = |(name, _, hash): (&str, _, u64)| (name.to_owned(), vec![number(hash)]);
    let by_step =
        [(STEPS.into(), steps(case)), (TRACERS.into(), tracers(case)), (TESTS.into(), tests(case))];
    parts(case).into_iter().map(part).chain(by_step).collect()
}

/// The tracers, and then for each report step what is injected. They stand apart because a file
/// that lacks them is of a release that ignored tracers, and resumes whatever the deck has.
fn tracers(case: &Case) -> Vec<f64> {
    let states = case.schedule.states().take_while(|_| !case.tracers.is_empty());
    let injected = states.map(|state| hash(&Vec::from_iter(state.injected_tracers.iter())));
    [hash(&case.tracers)].into_iter().chain(injected).map(number).collect()
}

/// For each report step, its well tests and completion numbers. They stand apart for the same reason.
fn tests(case: &Case) -> Vec<f64> {
    let is_one =
        |event: &&Event| matches!(event, Event::Well(_, WellEvent::Test(_) | WellEvent::Lump(..)));
    let steps =
        case.schedule.steps.iter().map(|step| Vec::from_iter(step.events.iter().filter(is_one)));
    steps.map(|events| number(hash(&events))).collect()
}

/// For each report step: its end, its wells, and the rest. They are hashed as they are in force, so
/// it does not matter by which events a deck gets there.
fn steps(Case { schedule, .. }: &Case) -> Vec<f64> {
    let mut known: Vec<(Arc<Well>, u64)> = Vec::new();
    let (mut values, mut of_wells) = (Vec::new(), 0u64);
    let mut tables = (Arc::new(VfpTables::new()), BTreeMap::new());
    let mut multipliers: Vec<u64> = Vec::new();
    for ((number_of_step, step), state) in schedule.steps.iter().enumerate().zip(schedule.states())
    {
        let ScheduleState {
            wells,
            groups,
            dissolution_limit,
            transmissibility_changes,
            mixing,
            vfp_tables,
            largest_step,
            first_step,
            injected_tracers: _,
            boundaries,
        } = state;
        for (index, well) in wells.iter().enumerate() {
            if index == known.len() {
                known.push((well.clone(), 0));
            } else if Arc::ptr_eq(&known[index].0, well) {
                continue;
            }
            let new = hash(&(index, &schedule.well_names[index], well));
            of_wells = of_wells.wrapping_sub(known[index].1).wrapping_add(new);
            known[index] = (well.clone(), new);
        }
        multipliers.extend(transmissibility_changes[multipliers.len()..].iter().map(hash));
        if !Arc::ptr_eq(&tables.0, &vfp_tables) {
            // Tables are large, and only that of a well with a THP limit shapes the run.
            tables = (vfp_tables, BTreeMap::new());
        }
        let in_use = wells.iter().filter(|well| well.wellhead.thp.is_some()).map(|well| {
            let key = (well.control.injects.is_some(), well.wellhead.table);
            *tables.1.entry(key).or_insert_with(|| hash(&tables.0.get(&key)))
        });
        let rest = hash(&Rest {
            vfp_tables: hash(&Vec::from_iter(in_use)),
            multipliers: hash(&multipliers),
            rules: rules(schedule, number_of_step),
            groups: &groups,
            boundaries: &boundaries,
            dissolution_limit,
            mixing,
            largest_step,
            first_step,
        });
        values.extend([step.end_time, number(of_wells), number(rest)]);
    }
    values
}

/// Of the actions and UDQs that a report step gives. It is 0 if there are none.
fn rules(Schedule { steps, rules, .. }: &Schedule, step: usize) -> u64 {
    let events = steps[step].rule_events();
    let [first, last] =
        [step, step + 1].map(|step| rules.actions.partition_point(|it| it.given_at < step));
    hash(&(!events.is_empty()).then_some((
        events,
        &rules.actions[first..last],
        rules.udq_parameters,
    )))
}

#[derive(serde::Serialize)]
struct Rest<'a, G, D> {
    groups: G,
    boundaries: &'a Boundaries,
    multipliers: u64,
    rules: u64,
    vfp_tables: u64,
    dissolution_limit: D,
    mixing: Arc<Mixing>,
    largest_step: Option<f64>,
    first_step: Option<f64>,
}

/// As much of a hash as a stored number holds exactly.
fn number(hash: u64) -> f64 {
    (hash >> 11) as f64
}

/// What differs from the stored run, up to the end of this many report steps.
pub(super) fn differences(
    own: &NamedArrays,
    stored: &NamedArrays,
    completed: usize,
) -> Vec<String> {
    let hash = |of: &NamedArrays, name: &str| of.get(name).and_then(|hash| hash.first().copied());
    let differs = |name: &str| hash(own, name).unwrap_or(0.0) != hash(stored, name).unwrap_or(0.0);
    let parts = parts(&Case::default()).into_iter().filter(|(name, ..)| differs(name));
    let mut differences = Vec::from_iter(parts.map(|(_, words, _)| words.to_owned()));
    differences.dedup();
    for (name, count, words) in [
        (TRACERS, 1 + completed, "the tracers"),
        (TESTS, completed, "the well tests or completions"),
    ] {
        let pairs = own.get(name).into_iter().flatten().zip(stored.get(name).into_iter().flatten());
        if pairs.take(count).any(|(own, stored)| own != stored) {
            differences.push(words.into());
        }
    }
    let [own, stored] = [own, stored].map(|arrays| {
        let rows = arrays.get(STEPS).into_iter().flat_map(|values| values.as_chunks().0);
        Vec::from_iter(rows.take(completed).map(|&[end, wells, rest]| (end, wells, rest)))
    });
    differences.extend(differing_step(&own, &stored));
    differences
}
