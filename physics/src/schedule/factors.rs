//! The schedule's connections in the grid: which cells they reach, and their factors.

use super::RunningSchedule;
use crate::case::{Case, Event, Schedule, WellConnection, WellEvent, WellStatus};
use crate::error::CaseError;
use crate::grid::{Grid, connection_factor, radial_flow};
use std::collections::{BTreeMap, BTreeSet};

/// Every connection that the schedule makes, with its well.
pub(crate) fn completions(schedule: &Schedule) -> impl Iterator<Item = (usize, &WellConnection)> {
    made_by(schedule.events())
}

fn made_by<'a>(
    events: impl Iterator<Item = &'a Event>,
) -> impl Iterator<Item = (usize, &'a WellConnection)> {
    events.filter_map(|event| match event {
        Event::Well(well, WellEvent::Connect { connection, .. }) => Some((*well, &**connection)),
        _ => None,
    })
}

/// Tells each connection whether its cell is inactive. Warns of the wells that this shuts.
pub(crate) fn mark_inactive(schedule: &mut Schedule, grid: &Grid) -> Vec<String> {
    let mut has_any = false;
    for event in schedule.events_mut() {
        if let Event::Well(_, WellEvent::Connect { connection, is_inactive, .. }) = event {
            *is_inactive = grid.active_cell(connection.cell).is_none();
            has_any |= *is_inactive;
        }
    }
    let (mut running, mut shut) = (RunningSchedule::default(), BTreeSet::new());
    for step in schedule.steps.iter().filter(|_| has_any) {
        let changed = running.apply_checked(&step.events).unsettled();
        shut.extend(changed.into_iter().filter(|&index| {
            let well = running.well(index);
            well.stated().status != WellStatus::Shut && well.is_closed_off()
        }));
        running.settle();
    }
    let names = shut.into_iter().map(|index| &schedule.well_names[index]);
    names
        .map(|name| format!("well {name} is shut once all its connections in active cells are"))
        .collect()
}

/// Checks that every connection has a factor. Warns of those in inactive cells, which are dropped.
pub(crate) fn check_connections(case: &Case, grid: &Grid) -> Result<Vec<String>, CaseError> {
    let mut dropped = vec![BTreeSet::new(); case.schedule.well_names.len()];
    let cell_name =
        |cell: &[usize; 3]| format!("({}, {}, {})", cell[0] + 1, cell[1] + 1, cell[2] + 1);
    let mut faults = BTreeMap::new();
    let Schedule { steps, rules, .. } = &case.schedule;
    let dates = steps.iter().map(|step| Vec::from_iter(made_by(step.events.iter())));
    let actions = rules.actions.iter().map(|action| Vec::from_iter(made_by(action.events())));
    for (number, made) in dates.chain(actions).enumerate() {
        for (well, connection) in made {
            if grid.active_cell(connection.cell).is_none() {
                dropped[well].insert(connection.cell);
            } else if let Err(cause) = connection_factor(&case.grid, connection) {
                faults.insert((number, well, connection.cell), cause);
            } else {
                // A later record of the same date has put it right.
                faults.remove(&(number, well, connection.cell));
            }
        }
    }
    if let Some(((_, well, _), cause)) = faults.pop_first() {
        return Err(CaseError(format!("well {}: {cause}", case.schedule.well_names[well])));
    }
    let warning = |(name, cells): (&String, BTreeSet<_>)| {
        let cells: Vec<String> = cells.iter().map(cell_name).collect();
        format!("well {name}: connections in inactive cells are dropped: {}", cells.join(", "))
    };
    let wells = case.schedule.well_names.iter().zip(dropped);
    Ok(wells.filter(|(_, cells)| !cells.is_empty()).map(warning).collect())
}

/// The schedule with each connection's factor given outright, so that it needs the rock no longer.
pub fn with_factors(case: &Case, grid: &Grid) -> Schedule {
    let mut schedule = case.schedule.clone();
    for event in schedule.events_mut() {
        if let Event::Well(_, WellEvent::Connect { connection, .. }) = event {
            let factor = |_| connection_factor(&case.grid, connection).ok();
            let factor = grid.active_cell(connection.cell).and_then(factor);
            connection.radial_flow = radial_flow(&case.grid, connection);
            connection.factor = factor;
        }
    }
    schedule
}
