//! What a restart file says of the past, as the arrays of a stored state.

use super::file::{Entry, RestartFile};
use super::wells;
use crate::eclipse::Reader;
use crate::problem::Result;
use crate::records::restart_items::{HISTORY, OWN_STATE, TOTALS, intehead};
use crate::text::Place;
use permea_physics::case::{Case, GIVEN_CELLS, Propensities, Restart};
use permea_physics::report::Volumes;
use permea_physics::schedule::ScheduleState;
use permea_physics::state::{NamedArrays, Owner, Totals, stored_volumes};
use permea_physics::units::Quantity::*;

/// The schedule has all its events up to the restart, before which this many report steps lie.
pub(super) fn take(
    reader: &mut Reader,
    file: &RestartFile,
    completed: usize,
    place: &Place,
) -> Result<()> {
    let (mut lacking, own) = (Vec::new(), own_state(file));
    let mut state = match own.clone().filter(|_| is_same_schedule(reader, file, completed)) {
        Some(own) => own,
        None => of_wells(reader, file, completed, &mut lacking)?,
    };
    let (case, in_force) = (&mut reader.builder.case, reader.schedule.running().state());
    state.extend(cells(case, file)?);
    state.extend(history(case, in_force, file, &mut lacking));
    aquifers(case, file, own.as_ref(), &mut state, &mut lacking);
    thresholds(case, file, &mut lacking);
    let count = state[GIVEN_CELLS[0]].len();
    let largest = file.in_si("PPCW", Pressure);
    if let Some((name, _)) = state
        .iter()
        .find(|(name, values)| name.starts_with("cells/") && ![0, count].contains(&values.len()))
    {
        return Err(
            format!("{} is damaged: `{name}` does not cover its {count} cells", file.name).into()
        );
    }
    let restart = case.restart.take().unwrap_or_default();
    let (state, water_capillary_pressure) = (state.into_iter().collect(), largest);
    case.restart = Some(Restart { completed, state, water_capillary_pressure, ..restart });
    if !lacking.is_empty() {
        reader.warn(place.problem(format!(
            "{} does not give these, so they start afresh: {}",
            file.name,
            lacking.join("; ")
        )));
    }
    Ok(())
}

fn own_state(file: &RestartFile) -> Option<NamedArrays> {
    let (names, mut values) = (file.texts(OWN_STATE[0]), file.numbers(OWN_STATE[2]));
    let array = |(name, &length): (&String, &f64)| {
        Some((name.clone(), values.split_off(..length as usize)?.to_vec()))
    };
    let arrays = names.iter().zip(file.numbers(OWN_STATE[1])).map(array);
    arrays.collect::<Option<NamedArrays>>().filter(|arrays| !arrays.is_empty())
}

/// Our own arrays go by the numbers of report steps, wells and groups.
fn is_same_schedule(reader: &Reader, file: &RestartFile, completed: usize) -> bool {
    let is_same = |names: &crate::schedule::Names, stored: &[&str], first: usize| {
        let stored = stored.iter().filter(|name| !name.is_empty() && **name != "FIELD");
        // A long name is stored cut short, with a number after `~`.
        let fits = |(index, stored): (usize, &&str)| {
            index < names.count()
                && names.name(index).starts_with(stored.split('~').next().unwrap_or(stored))
        };
        (first..).zip(stored).all(fits)
    };
    reader.notes.restart.keeps_schedule
        && completed == file.number
        && is_same(&reader.schedule.well_names, &file.names("ZWEL"), 0)
        && is_same(&reader.schedule.group_names, &file.names("ZGRP"), 1)
}

/// The totals, and what the run has opened, closed and scaled.
fn of_wells(
    reader: &mut Reader,
    file: &RestartFile,
    completed: usize,
    lacking: &mut Vec<&str>,
) -> Result<NamedArrays> {
    let volumes = |entry: Entry, kind: usize| {
        let mut volumes = Volumes::default();
        for (_, quantity, places, total) in TOTALS.into_iter().filter(|total| total.2[kind] > 0) {
            *total(&mut volumes) = entry.in_si(places[kind], quantity);
        }
        volumes
    };
    let (schedule, mut totals, mut decisions) = (&reader.schedule, Totals::default(), Vec::new());
    let mut wells = vec![Volumes::default(); schedule.well_names.count()];
    for (number, name) in file.names("ZWEL").into_iter().enumerate() {
        let undeclared =
            || format!("well {name} of {} is not in the schedule before the restart", file.name);
        let well = schedule.well_names.index(name).ok_or_else(undeclared)?;
        wells[well] = volumes(file.entry("XWEL", number), 0);
        for (entry, connection) in wells::connections(file, number, reader.dimensions()?)? {
            totals.add_volumes(
                Owner::Connection(well, connection.cell),
                1.0,
                &volumes(file.entry("XCON", entry), 2),
            );
        }
        for row in wells::decisions(reader, file, number, well)?.iter().map(|it| it.row()) {
            decisions.extend(
                [completed.saturating_sub(1) as f64, row.len() as f64].into_iter().chain(row),
            );
        }
    }
    let mut groups = vec![Volumes::default(); schedule.group_names.count()];
    for (number, name) in file.names("ZGRP").into_iter().enumerate() {
        if let Some(group) = schedule.group_names.index(name) {
            groups[group] = volumes(file.entry("XGRP", number), 1);
        }
    }
    let has_flowed =
        wells.iter().map(|it| f64::from(it.reservoir_produced + it.reservoir_injected > 0.0));
    let mut state = NamedArrays::from([("wells/has_flowed".into(), has_flowed.collect())]);
    state.extend([("totals".into(), totals.rows()), ("decisions".into(), decisions)]);
    state.extend(stored_volumes("wells", &mut wells));
    state.extend(stored_volumes("field", &mut groups[..1]));
    state.extend(stored_volumes("groups", &mut groups));
    let rules = &schedule.rules.rules;
    lacking.extend(
        (!rules.actions.is_empty()).then_some("the runs of actions, and the targets that they set"),
    );
    lacking.extend((!rules.udqs.is_empty()).then_some("the values of UDQs"));
    lacking.extend((!reader.builder.case.tracers.is_empty()).then_some("the totals of tracers"));
    Ok(state)
}

fn cells(Case { phases, tracers, .. }: &Case, file: &RestartFile) -> Result<NamedArrays> {
    let arrays = [
        ("PRESSURE", Pressure, true),
        ("SWAT", Dimensionless, phases.water && phases.count() > 1),
        ("SGAS", Dimensionless, phases.gas && phases.oil),
        ("RS", GasOilRatio, phases.dissolved_gas),
        ("RV", OilGasRatio, phases.vaporised_oil),
    ];
    let (mut state, count) = (NamedArrays::new(), file.header().count(intehead::ACTIVE_CELLS));
    for (name, (keyword, quantity, _)) in GIVEN_CELLS.into_iter().zip(arrays).filter(|it| it.1.2) {
        let values = file.in_si(keyword, quantity);
        if values.len() != count
            || values.is_empty()
            || !values.iter().all(|value| value.is_finite())
        {
            return Err(format!(
                "{} has no {keyword} for each of its {count} active cells",
                file.name
            )
            .into());
        }
        state.insert(name.into(), values);
    }
    for (index, tracer) in tracers.iter().enumerate() {
        for (part, ending) in
            [("free", 'F'), ("dissolved", 'S')].into_iter().take(phases.parts(tracer.component))
        {
            let values = file.in_si(&format!("{}{ending}", tracer.name.as_str()), Dimensionless);
            state.insert(format!("cells/tracers/{index}/{part}"), values);
        }
    }
    Ok(state)
}

/// Only what the deck uses, since an array's presence turns its rule on.
fn history(
    case: &Case,
    in_force: &ScheduleState,
    file: &RestartFile,
    lacking: &mut Vec<&str>,
) -> NamedArrays {
    let (mixing, hysteresis) = (&in_force.mixing, case.saturation.hysteresis.as_ref());
    let has_propensities = mixing.propensities != Propensities::default();
    let of_pressures = hysteresis.is_some_and(|it| it.model.capillary_curvature.is_some());
    let (turns, most) =
        ("the turning points of hysteresis", "the greatest oil saturations for VAPPARS");
    let uses = [
        (hysteresis.is_some(), turns),
        (has_propensities, most),
        (hysteresis.is_some(), turns),
        (of_pressures, turns),
        (of_pressures, turns),
        (case.compaction.is_irreversible, "the lowest pressures of the rock"),
    ];
    let mut state = NamedArrays::new();
    for ((name, keyword, quantity), (_, what)) in HISTORY.into_iter().zip(uses).filter(|it| it.1.0)
    {
        let mut values = file.in_si(keyword, quantity);
        // A file has none of a phase that the run lacks.
        let is_absent =
            keyword == "SGMAX" && !case.phases.gas || keyword == "SWHY1" && !case.phases.water;
        if values.is_empty() && is_absent {
            values = vec![0.0; file.numbers("PRESSURE").len()];
        } else if values.is_empty() && file.number > 0 && !lacking.contains(&what) {
            lacking.push(what);
        }
        state.insert(format!("cells/history/{name}"), values);
    }
    let limits_rs = in_force.dissolution_limit.is_some() || !mixing.dissolution_limits.is_empty();
    let ratios = [
        ("rs", GasOilRatio, limits_rs),
        ("rv", OilGasRatio, !mixing.vaporisation_limits.is_empty()),
    ];
    for (name, quantity, _) in ratios.into_iter().filter(|it| it.2 || has_propensities) {
        state.insert(format!("cells/history/{name}"), file.in_si(&name.to_uppercase(), quantity));
    }
    state
}

fn aquifers(
    case: &mut Case,
    file: &RestartFile,
    own: Option<&NamedArrays>,
    state: &mut NamedArrays,
    lacking: &mut Vec<&str>,
) {
    const FIRST_PRESSURE: usize = 4;
    const INFLUX: usize = 2;
    let own = |name: &str, index: usize| own?.get(name)?.get(index).copied();
    let mut influx = Vec::new();
    for index in 0..case.aquifers.len() {
        let entry = |array| file.entry(array, case.aquifer_number(index) - 1);
        let pressure = own("aquifer_pressures", index)
            .unwrap_or(entry("SAAQ").in_si(FIRST_PRESSURE, Pressure));
        influx.push(
            own("aquifers/influx", index).unwrap_or(entry("XAAQ").in_si(INFLUX, LiquidVolume)),
        );
        let first = &mut case.aquifers[index].initial_pressure;
        *first = first.or(Some(pressure).filter(|&pressure| pressure > 0.0));
    }
    if !influx.is_empty() && own("aquifers/influx", 0).is_none() && file.numbers("XAAQ").is_empty()
    {
        lacking.push("the aquifers");
    }
    state.entry("aquifers/time".into()).or_insert(vec![file.time]);
    state.insert("aquifers/influx".into(), influx);
}

/// THRESHPR has one for each pair of equilibration regions.
fn thresholds(case: &mut Case, file: &RestartFile, lacking: &mut Vec<&str>) {
    let stored = file.in_si("THRESHPR", Pressure);
    let count = stored.len().isqrt();
    let entries = &mut case.threshold_pressures.entries;
    for entry in entries.iter_mut() {
        let [from, to] = entry.regions.map(|region| region as usize);
        entry.pressure =
            entry.pressure.or((from.max(to) < count).then(|| stored[from * count + to]));
    }
    lacking.extend(
        entries
            .iter()
            .any(|it| it.pressure.is_none())
            .then_some("the defaulted threshold pressures"),
    );
}
