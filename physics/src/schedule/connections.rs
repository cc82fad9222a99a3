//! The connections of a well: adding and changing them, and their order along the well.

use crate::case::{ConnectionFilter, ConnectionOrder, Well, WellConnection};
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Connections {
    pub order: ConnectionOrder,
    /// Multiplies all the factors when the date is settled.
    pub final_multiplier: Option<f64>,
    /// In the order of input.
    pub list: Vec<Listed>,
    /// Indices into `list` from head to toe, and what they were sorted by.
    path: Vec<usize>,
    sorted_by: (ConnectionOrder, [usize; 2]),
}

#[derive(Clone, Copy)]
pub(super) struct Listed {
    pub connection: WellConnection,
    pub completion: usize,
    depth: f64,
}

impl Connections {
    pub fn add(&mut self, connection: WellConnection, depth: f64, report_step: usize) {
        let connection = WellConnection { opened_at: report_step, ..connection };
        match self.list.iter_mut().find(|old| old.connection.cell == connection.cell) {
            Some(old) => old.connection = connection,
            None => self.list.push(Listed { connection, completion: self.list.len() + 1, depth }),
        }
    }

    pub fn picked(&mut self, filter: ConnectionFilter) -> impl Iterator<Item = &mut Listed> {
        self.list.iter_mut().filter(move |it| filter.picks(it.connection.cell, it.completion))
    }

    pub fn set_open(&mut self, filter: ConnectionFilter, open: bool, report_step: usize) {
        for Listed { connection, .. } in self.picked(filter) {
            connection.open = open;
            if open {
                connection.opened_at = report_step;
            }
        }
    }

    pub fn multiply(&mut self, filter: ConnectionFilter, factor: f64) {
        self.picked(filter).for_each(|it| it.connection.multiplier *= factor);
    }

    /// Gives the well its connections, from its head to its toe.
    pub fn settle(&mut self, well: &mut Well) {
        if let Some(factor) = self.final_multiplier.take() {
            self.multiply(ConnectionFilter::default(), factor);
        }
        let old_first = self.path.first().copied();
        if self.path.len() != self.list.len() || self.sorted_by != (self.order, well.head) {
            self.sort(well.head);
        }
        // A later perforation higher up does not move the depth at which the pressure is measured.
        if let Some(old) = old_first.filter(|&old| old != self.path[0]) {
            well.reference_depth.get_or_insert(self.list[old].depth);
        }
        let ordered = Vec::from_iter(self.path.iter().map(|&at| self.list[at].connection));
        if *well.connections != ordered {
            well.connections = Arc::new(ordered);
        }
    }

    fn sort(&mut self, head: [usize; 2]) {
        let (cells, depths): (Vec<_>, Vec<_>) =
            self.list.iter().map(|it| (it.connection.cell, it.depth)).unzip();
        self.path = (0..cells.len()).collect();
        self.sorted_by = (self.order, head);
        match self.order {
            ConnectionOrder::Input => {}
            ConnectionOrder::Depth => self.path.sort_by(|&a, &b| depths[a].total_cmp(&depths[b])),
            ConnectionOrder::Track => {
                let (mut column, mut level) = (head, depths.iter().copied().fold(0.0, f64::min));
                for next in 0..cells.len() {
                    let distance = |at: usize| {
                        let one = self.path[at];
                        let across = |axis: usize| cells[one][axis].abs_diff(column[axis]).pow(2);
                        // The bits of a number that is not negative are ordered as it is.
                        (across(0) + across(1), (depths[one] - level).abs().to_bits())
                    };
                    let nearest =
                        (next..cells.len()).min_by_key(|&at| distance(at)).unwrap_or(next);
                    self.path.swap(next, nearest);
                    let [i, j, _] = cells[self.path[next]];
                    (column, level) = ([i, j], depths[self.path[next]]);
                }
            }
        }
    }
}
