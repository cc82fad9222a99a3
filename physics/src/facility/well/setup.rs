//! From the schedule's wells to those that take part in a time step.

use super::{ActiveWell, Connection};
use crate::case::{WellConnection, WellStatus};
use crate::report::WellMode;
use crate::schedule::ScheduleState;

impl ActiveWell {
    /// `None` if the well is shut or has no open connection. `connections` are those in active
    /// cells, each with the model's number and the depth of its cell.
    pub fn new(
        (schedule, index): (&ScheduleState, usize),
        row: usize,
        connections: &[(&WellConnection, usize, f64)],
        scale: [f64; 3],
    ) -> Option<Self> {
        let input = &schedule.wells[index];
        let (status, first_depth) = (input.status, connections.first()?.2);
        let open = |&(connection, cell, depth): &(&WellConnection, _, _)| {
            let (position, factor) = (connection.cell, connection.factor? * connection.multiplier);
            if !connection.open || factor <= 0.0 {
                return None;
            }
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
        let connections: Vec<_> = connections.iter().filter_map(open).collect();
        if status == WellStatus::Shut || connections.is_empty() {
            return None;
        }
        let groups = std::iter::successors(schedule.groups.get(input.group), |group| {
            schedule.groups.get(group.parent?)
        });
        Some(Self {
            index,
            row,
            input: input.clone(),
            connections,
            efficiency: input.efficiency
                * groups.take(schedule.groups.len()).map(|group| group.efficiency).product::<f64>(),
            conversion: Default::default(),
            point: Default::default(),
            status,
            reference_depth: input.reference_depth.unwrap_or(first_depth),
            scale,
            potential: [0.0; 3],
            reversed_since: None,
            has_given_up: false,
            last_mode: WellMode::Stopped,
            tubing_fluid: None,
        })
    }
}
