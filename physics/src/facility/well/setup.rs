//! From the schedule's wells to those that take part in a time step.

use super::{ActiveWell, Connection};
use crate::case::{Well, WellConnection, WellStatus};
use crate::report::WellMode;
use std::collections::HashMap;
use std::sync::Arc;

impl ActiveWell {
    /// `None` if the well is shut or has no open connection. `connections` are those in active
    /// cells, each with the model's number and the depth of its cell.
    pub fn new(
        (index, input): (usize, &Arc<Well>),
        efficiency_of_groups: f64,
        row: usize,
        connections: &[(&WellConnection, usize, f64)],
        scale: [f64; 3],
    ) -> Option<Self> {
        let (status, first_depth) = (input.status, connections.first()?.2);
        let listed = input.tubing.iter().flat_map(|tubing| tubing.connections.iter().copied());
        let (segments, mut segment) = (HashMap::<_, _>::from_iter(listed), 0);
        let open = |&(connection, cell, depth): &(&WellConnection, _, _)| {
            let (position, factor) = (connection.cell, connection.factor? * connection.multiplier);
            if !connection.open || factor <= 0.0 {
                return None;
            }
            // One that the deck leaves out opens where the one before it does.
            segment = segments.get(&position).copied().unwrap_or(segment);
            let (side, loss) = Default::default();
            Some(Connection {
                cell,
                position,
                factor,
                depth,
                segment,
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
        Some(Self {
            index,
            row,
            input: input.clone(),
            connections,
            efficiency: input.efficiency * efficiency_of_groups,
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
            has_unsettled_friction: false,
        })
    }
}
