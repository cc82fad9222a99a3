//! Version 1's checkpoint, brought to named arrays.

use permea_physics::case::Phases;
use permea_physics::state::NamedArrays;
use serde::Deserialize;

#[derive(Deserialize)]
enum Checkpoint {
    Version1(Memory, [f64; 3]),
}

#[derive(Deserialize)]
struct Memory {
    time: f64,
    report_step: usize,
    last_length: Option<f64>,
    last_rates: Volumes,
    /// The last accepted state and the one before it.
    unknowns: [Vec<f64>; 2],
    holds: [Vec<u32>; 2],
    ratio_units: [f64; 2],
    rs: Vec<f64>,
    wells: Vec<Volumes>,
    groups: Vec<Volumes>,
    field: Volumes,
    supplied: [f64; 3],
    removed: [f64; 3],
    /// Each ends with its report step.
    closed_wells: Vec<(usize, usize)>,
    closed_connections: Vec<(usize, [usize; 3], usize)>,
    have_flowed: Vec<usize>,
    aquifer_influx: Vec<f64>,
    aquifer_time: f64,
}

type Volumes = [f64; 14];

const PARTS_OF_VOLUMES: [(&str, std::ops::Range<usize>); 6] = [
    ("produced", 0..3),
    ("injected", 3..6),
    ("reservoir_produced", 6..7),
    ("reservoir_injected", 7..8),
    ("observed_produced", 8..11),
    ("observed_injected", 11..14),
];

pub(in crate::restart) fn state(checkpoint: &[u8], phases: Phases) -> Option<NamedArrays> {
    let Checkpoint::Version1(old, control) = postcard::from_bytes(checkpoint).ok()?;
    let mut arrays = NamedArrays::new();
    let mut put = |name: &str, values: &[f64]| drop(arrays.insert(name.into(), values.into()));

    let water = (phases.water && phases.count() > 1).then_some("water_saturation");
    let last = (phases.oil && phases.gas).then_some("composition");
    for (age, prefix) in ["cells", "cells/previous"].into_iter().enumerate() {
        for (k, name) in [Some("pressure"), water, last].into_iter().flatten().enumerate() {
            let values = old.unknowns[age].iter().skip(k).step_by(phases.count());
            put(&format!("{prefix}/{name}"), &Vec::from_iter(values.copied()));
        }
        let holds = Vec::from_iter(old.holds[age].iter().map(|&code| f64::from(code)));
        put(&format!("{prefix}/hydrocarbons"), &holds);
    }
    put("cells/history/rs", &old.rs);
    put("ratio_units", &old.ratio_units);
    put("time", &[old.time]);
    put("report_step", &[old.report_step as f64]);
    put("last_step/length", old.last_length.as_slice());
    put("aquifers/influx", &old.aquifer_influx);
    put("aquifers/time", &[old.aquifer_time]);
    put("field/supplied", &old.supplied);
    put("field/removed", &old.removed);
    for (name, value) in ["wanted", "ceiling", "recovery"].into_iter().zip(control) {
        put(&format!("step_control/{name}"), &[value]);
    }

    let mut has_flowed = vec![0.0; old.wells.len()];
    for &well in &old.have_flowed {
        *has_flowed.get_mut(well)? = 1.0;
    }
    put("wells/has_flowed", &has_flowed);
    let volumes = [
        ("last_step", &[old.last_rates][..]),
        ("field", &[old.field]),
        ("groups", &old.groups),
        ("wells", &old.wells),
    ];
    for (prefix, list) in volumes {
        for (name, part) in PARTS_OF_VOLUMES {
            let values = list.iter().flat_map(|volumes| &volumes[part.clone()]);
            put(&format!("{prefix}/{name}"), &Vec::from_iter(values.copied()));
        }
    }

    let wells = old.closed_wells.iter().map(|&(well, step)| [step, well, 0, 0, 0]);
    let connections = old.closed_connections.iter().map(|&(well, cell, step)| {
        let [i, j, k] = cell.map(|index| index.saturating_add(1));
        [step, well, i, j, k]
    });
    let mut closures = Vec::from_iter(wells.chain(connections));
    closures.sort_unstable();
    put("closures", &Vec::from_iter(closures.into_flattened().into_iter().map(|n| n as f64)));
    Some(arrays)
}
