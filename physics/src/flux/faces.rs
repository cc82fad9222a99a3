//! The faces between cells, in the order in which the flux pass meets them.

use crate::case::TransmissibilityChange;
use crate::grid::{Connection, Link};

/// Each connection once, from its earlier cell, in the order of that row's entries after the diagonal.
#[derive(Clone, Default)]
pub(crate) struct Faces {
    /// The first face of each cell, and then their number.
    pub start: Vec<u32>,
    /// The cell on the other side.
    pub later: Vec<u32>,
    pub transmissibility: Vec<f64>,
    /// The place of the earlier cell's entry in the later cell's row.
    pub mirror: Vec<u32>,
    /// The pressure difference to overcome from the earlier cell, and towards it. May be empty.
    pub threshold: Vec<[f64; 2]>,
    /// Empty unless the schedule changes transmissibilities.
    pub links: Vec<Link>,
}

impl Faces {
    /// No two connections join the same cells. `thresholds` and `links` are by connection, or empty.
    pub fn new(
        connections: &[Connection],
        thresholds: &[[f64; 2]],
        links: &[Link],
        cells: usize,
    ) -> Self {
        let ends = |&Connection { cells: [a, b], .. }| (a.min(b) as usize, a.max(b));
        let mut start = vec![0u32; cells + 1];
        connections.iter().for_each(|connection| start[ends(connection).0 + 1] += 1);
        (0..cells).for_each(|cell| start[cell + 1] += start[cell]);
        // Each face as its later cell and its connection.
        let (mut order, mut next) = (vec![(0, 0u32); connections.len()], start.clone());
        for (index, (earlier, later)) in (0..).zip(connections.iter().map(ends)) {
            order[next[earlier] as usize] = (later, index);
            next[earlier] += 1;
        }
        start.windows(2).for_each(|own| order[own[0] as usize..own[1] as usize].sort_unstable());

        let mut met = vec![0; cells];
        let place_in_row = |&(later, _): &(u32, u32)| {
            met[later as usize] += 1;
            met[later as usize] - 1
        };
        let threshold = |&(later, index): &(u32, u32)| {
            let &[forth, back] = thresholds.get(index as usize)?;
            let is_as_given = connections[index as usize].cells[1] == later;
            Some(if is_as_given { [forth, back] } else { [back, forth] })
        };
        let transmissibility = |face: &(u32, u32)| connections[face.1 as usize].transmissibility;
        Self {
            start,
            later: order.iter().map(|&(later, _)| later).collect(),
            transmissibility: order.iter().map(transmissibility).collect(),
            mirror: order.iter().map(place_in_row).collect(),
            threshold: order.iter().map_while(threshold).collect(),
            links: order.iter().map_while(|face| links.get(face.1 as usize)).copied().collect(),
        }
    }

    pub fn change(&mut self, change: &TransmissibilityChange, dimensions: [usize; 3]) {
        change.apply(dimensions, &mut self.links);
        self.transmissibility = self.links.iter().map(Link::transmissibility).collect();
    }

    /// The two cells of each face.
    pub fn pairs(&self) -> impl Iterator<Item = [u32; 2]> + Clone {
        (0..self.start.len() - 1)
            .flat_map(|cell| self.later_than(cell).iter().map(move |&later| [cell as u32, later]))
    }

    #[inline(always)]
    pub fn between(&self, earlier: usize, later: usize) -> usize {
        let before = self.later_than(earlier).iter().filter(|&&it| (it as usize) < later).count();
        self.start[earlier] as usize + before
    }

    #[inline(always)]
    fn later_than(&self, cell: usize) -> &[u32] {
        &self.later[self.start[cell] as usize..self.start[cell + 1] as usize]
    }
}
