//! From the schedule's wells to those that take part in a time step.

use super::{ActiveWell, Connection};
use crate::case::{Case, ReportStep, Well, WellConnection, WellStatus};
use crate::error::CaseError;
use crate::grid::{Grid, connection_factor};
use crate::management::Closures;
use crate::report::WellMode;
use crate::reservoir::Reservoir;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Each well's index and state, once for each time that the schedule changes its connections.
pub(crate) fn completions(case: &Case) -> impl Iterator<Item = (usize, &Well)> {
    let steps = &case.schedule.steps;
    steps.iter().enumerate().flat_map(move |(number, step)| {
        let before = number.checked_sub(1).map_or(&[][..], |number| &steps[number].wells[..]);
        let is_new = move |&(index, well): &(usize, &Arc<Well>)| {
            before.get(index).is_none_or(|old| !Arc::ptr_eq(&old.connections, &well.connections))
        };
        step.wells.iter().enumerate().filter(is_new).map(|(index, well)| (index, &**well))
    })
}

/// Checks that every connection has a factor. Warns of those in inactive cells, which are dropped.
pub(crate) fn check_connections(case: &Case, grid: &Grid) -> Result<Vec<String>, CaseError> {
    let mut dropped = vec![BTreeSet::new(); case.schedule.well_names.len()];
    let cell_name =
        |cell: &[usize; 3]| format!("({}, {}, {})", cell[0] + 1, cell[1] + 1, cell[2] + 1);
    for (index, well) in completions(case) {
        for connection in well.connections.iter() {
            if grid.active_cell(connection.cell).is_none() {
                dropped[index].insert(connection.cell);
            } else if let Err(cause) = connection_factor(&case.grid, connection) {
                return Err(CaseError(format!(
                    "well {}: {cause}",
                    case.schedule.well_names[index]
                )));
            }
        }
    }
    let warning = |(name, cells): (&String, BTreeSet<_>)| {
        let cells: Vec<String> = cells.iter().map(cell_name).collect();
        format!("well {name}: connections in inactive cells are dropped: {}", cells.join(", "))
    };
    let wells = case.schedule.well_names.iter().zip(dropped);
    Ok(wells.filter(|(_, cells)| !cells.is_empty()).map(warning).collect())
}

/// The connections that are in active cells, each with its factor given outright.
pub(crate) fn completed(
    well: &Well,
    Reservoir { case, grid, .. }: &Reservoir,
) -> Vec<WellConnection> {
    let active =
        well.connections.iter().filter(|connection| grid.active_cell(connection.cell).is_some());
    let with_factor = |connection: &WellConnection| WellConnection {
        factor: connection_factor(&case.grid, connection).ok(),
        multiplier: 1.0,
        ..*connection
    };
    active.map(with_factor).collect()
}

/// Gives every connection of the schedule its factor, so that the rock is needed no longer.
pub(crate) fn fix_factors(case: &mut Case, grid: &Grid) {
    let fixed = |connection: &WellConnection| {
        let alone = WellConnection { multiplier: 1.0, ..*connection };
        let factor = grid
            .active_cell(connection.cell)
            .and_then(|_| connection_factor(&case.grid, &alone).ok());
        WellConnection { factor, ..*connection }
    };
    // What the steps shared before, they share after.
    let mut last = (Arc::<Vec<Arc<Well>>>::default(), Arc::<Vec<Arc<Well>>>::default());
    for step in &mut case.schedule.steps {
        if !Arc::ptr_eq(&step.wells, &last.0) {
            let well = |(index, well): (usize, &Arc<Well>)| {
                let is_same = last
                    .0
                    .get(index)
                    .is_some_and(|old| Arc::ptr_eq(&old.connections, &well.connections));
                let connections = if is_same {
                    last.1[index].connections.clone()
                } else {
                    Arc::new(well.connections.iter().map(fixed).collect())
                };
                Arc::new(Well { connections, ..Well::clone(well) })
            };
            last =
                (step.wells.clone(), Arc::new(step.wells.iter().enumerate().map(well).collect()));
        }
        step.wells = last.1.clone();
    }
}

impl ActiveWell {
    /// `None` if the well is shut or has no open connection. Its connections are [`completed`], and
    /// `cells` has the model's number and the depth of the cell of each.
    pub fn new(
        (step, index): (&ReportStep, usize),
        row: usize,
        cells: &[(usize, f64)],
        closures: &Closures,
        scale: [f64; 3],
    ) -> Option<Self> {
        let input = &step.wells[index];
        let status = closures.status(index, input);
        let open = |(connection, &(cell, depth)): (&WellConnection, _)| {
            let is_open = |&factor: &f64| factor > 0.0 && closures.is_open(index, connection);
            let (position, factor) = (connection.cell, connection.factor.filter(is_open)?);
            let (side, loss) = Default::default();
            Some(Connection {
                cell,
                position,
                factor,
                depth,
                head: 0.0,
                side,
                loss,
                has_fixed_injectivity: false,
            })
        };
        let connections: Vec<_> = input.connections.iter().zip(cells).filter_map(open).collect();
        if status == WellStatus::Shut || connections.is_empty() {
            return None;
        }
        let groups = std::iter::successors(step.groups.get(input.group), |group| {
            step.groups.get(group.parent?)
        });
        Some(Self {
            index,
            row,
            input: input.clone(),
            connections,
            efficiency: input.efficiency
                * groups.take(step.groups.len()).map(|group| group.efficiency).product::<f64>(),
            conversion: Default::default(),
            point: Default::default(),
            status,
            reference_depth: input.reference_depth.unwrap_or(cells[0].1),
            scale,
            potential: [0.0; 3],
            reversed_since: None,
            has_given_up: false,
            last_mode: WellMode::Stopped,
            tubing_fluid: None,
        })
    }
}
