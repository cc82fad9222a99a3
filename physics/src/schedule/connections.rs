//! The connections of a well: adding and changing them, and their order along the well.
//!
//! One in an inactive cell stays in the list, where the hashes of stored runs have it, but the others
//! are numbered and ordered as if it had never been given.

use crate::case::{
    ConnectionFilter, ConnectionOrder, EconomicLimits, Unhashed, Well, WellConnection,
};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Connections {
    pub order: ConnectionOrder,
    /// Multiplies all the factors when the date is settled.
    pub final_multiplier: Option<f64>,
    /// In the order of input.
    pub list: Vec<Listed>,
    by_cell: BTreeMap<[usize; 3], usize>,
    active_count: usize,
    /// Indices into `list` from head to toe, and what they were sorted by.
    path: Vec<usize>,
    sorted_by: (ConnectionOrder, [usize; 2]),
}

#[derive(Clone)]
pub(super) struct Listed {
    pub connection: WellConnection,
    pub completion: usize,
    pub is_inactive: bool,
    pub limits: Option<Arc<EconomicLimits>>,
    /// If a workover has closed it: when that was, or when it was last tested.
    pub closed_since: Option<f64>,
    /// Whether it was there when the well was last given a productivity index, and is yet to meet it.
    pub awaits_scaling: bool,
    depth: f64,
}

impl Connections {
    pub fn add(&mut self, connection: WellConnection, depth: f64, is_inactive: bool) {
        let at = *self.by_cell.entry(connection.cell).or_insert(self.list.len());
        if let Some(old) = self.list.get_mut(at) {
            (old.connection, old.closed_since, old.awaits_scaling) = (connection, None, false);
            return;
        }
        self.active_count += usize::from(!is_inactive);
        let completion = if is_inactive { at + 1 } else { self.active_count };
        self.list.push(Listed {
            connection,
            completion,
            is_inactive,
            limits: None,
            closed_since: None,
            awaits_scaling: false,
            depth,
        });
    }

    pub fn picked(&mut self, filter: ConnectionFilter) -> impl Iterator<Item = &mut Listed> {
        self.list.iter_mut().filter(move |it| filter.picks(it.connection.cell, it.completion))
    }

    pub fn set_open(&mut self, filter: ConnectionFilter, open: bool, report_step: usize) {
        for Listed { connection, closed_since, .. } in self.picked(filter) {
            (connection.open, *closed_since) = (open, None);
            if open {
                connection.opened_at = report_step;
            }
        }
    }

    pub fn work_over(&mut self, cell: [usize; 3], time: f64) {
        for listed in self.picked(ConnectionFilter::between(cell, cell)) {
            (listed.connection.open, listed.closed_since) = (false, Some(time));
        }
    }

    pub fn multiply(&mut self, filter: ConnectionFilter, factor: f64) {
        self.picked(filter).for_each(|it| it.connection.multiplier *= factor);
    }

    pub fn scale(&mut self, factor: f64) {
        for listed in self.list.iter_mut().filter(|it| it.awaits_scaling) {
            listed.connection.multiplier *= factor;
            listed.awaits_scaling = false;
        }
    }

    /// Gives the well its connections, from its head to its toe.
    pub fn settle(&mut self, well: &mut Well) {
        if let Some(factor) = self.final_multiplier.take() {
            self.multiply(ConnectionFilter::default(), factor);
        }
        let old_firsts = self.firsts();
        if self.path.len() != self.list.len() || self.sorted_by != (self.order, well.head) {
            self.sort(well.head);
        }
        // A later perforation higher up does not move the depth at which the pressure is measured.
        if let Some([_, old]) = old_firsts.filter(|&old| Some(old) != self.firsts()) {
            well.reference_depth.get_or_insert(self.list[old].depth);
        }
        let numbered =
            |it: &Listed| WellConnection { completion: Unhashed(it.completion), ..it.connection };
        let ordered = Vec::from_iter(self.path.iter().map(|&at| numbered(&self.list[at])));
        if *well.connections != ordered {
            well.connections = Arc::new(ordered);
        }
        let limits = |it: &Listed| Some((it.connection.cell, **it.limits.as_ref()?));
        let limits = BTreeMap::from_iter(self.list.iter().filter_map(limits));
        if *well.connection_limits != limits {
            well.connection_limits = Arc::new(limits);
        }
    }

    /// The first on the path, and the first in an active cell.
    fn firsts(&self) -> Option<[usize; 2]> {
        let active = self.path.iter().find(|&&at| !self.list[at].is_inactive)?;
        Some([self.path[0], *active])
    }

    fn sort(&mut self, head: [usize; 2]) {
        self.sorted_by = (self.order, head);
        self.path = self.sorted((0..self.list.len()).collect(), head);
        if self.active_count < self.list.len() {
            let is_active = |at: &usize| !self.list[*at].is_inactive;
            let active = self.sorted((0..self.list.len()).filter(is_active).collect(), head);
            let places = self.path.iter_mut().filter(|at| is_active(at));
            places.zip(active).for_each(|(place, at)| *place = at);
        }
    }

    fn sorted(&self, mut path: Vec<usize>, head: [usize; 2]) -> Vec<usize> {
        let (cells, depths): (Vec<_>, Vec<_>) =
            self.list.iter().map(|it| (it.connection.cell, it.depth)).unzip();
        match self.order {
            ConnectionOrder::Input => {}
            ConnectionOrder::Depth => path.sort_by(|&a, &b| depths[a].total_cmp(&depths[b])),
            ConnectionOrder::Track => track(&mut path, head, &cells, &depths),
        }
        path
    }
}

/// From the head to the nearest cell, and on from each to the next nearest: first by column, and then
/// by depth.
fn track(path: &mut [usize], head: [usize; 2], cells: &[[usize; 3]], depths: &[f64]) {
    let (mut column, mut level) = (head, path.iter().map(|&at| depths[at]).fold(0.0, f64::min));
    for next in 0..path.len() {
        let distance = |at: usize| {
            let one = path[at];
            let across = |axis: usize| cells[one][axis].abs_diff(column[axis]).pow(2);
            // The bits of a number that is not negative are ordered as it is.
            (across(0) + across(1), (depths[one] - level).abs().to_bits())
        };
        let nearest = (next..path.len()).min_by_key(|&at| distance(at)).unwrap_or(next);
        path.swap(next, nearest);
        let [i, j, _] = cells[path[next]];
        (column, level) = ([i, j], depths[path[next]]);
    }
}
