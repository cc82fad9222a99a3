//! The scaling of the rows that makes the cells' matrix as symmetric as it can be.
//!
//! It undoes the scaling that a decoupling brings, and no more. Scaling each row to the size of the
//! operator's would also divide by the rock's permeability, which leaves the matrix far from
//! symmetric, and the preconditioned one indefinite.

use crate::sparse::{Matrix, Pattern};

pub(super) struct Symmetriser {
    /// Breadth first, so that only the first cell of a compartment follows none of its neighbours.
    order: Vec<u32>,
    /// For each cell, the scaled couplings to it of the cells before.
    incoming: Vec<f64>,
}

impl Symmetriser {
    pub(super) fn new(pattern: &Pattern, cell_count: usize) -> Self {
        let (mut order, mut is_found) = (Vec::with_capacity(cell_count), vec![false; cell_count]);
        let mut next = 0;
        for first in 0..cell_count {
            if !std::mem::replace(&mut is_found[first], true) {
                order.push(first as u32);
            }
            while let Some(&row) = order.get(next) {
                let cells = pattern.columns(row as usize).iter().copied();
                order.extend(cells.filter(|&cell| {
                    let is_found = is_found.get_mut(cell as usize);
                    is_found.is_some_and(|is_found| !std::mem::replace(is_found, true))
                }));
                next += 1;
            }
        }
        Self { order, incoming: vec![0.0; cell_count] }
    }

    /// Each cell's couplings to the cells before it come to sum to theirs to it.
    pub(super) fn find(&mut self, matrix: &Matrix, scales: &mut [f64]) {
        scales.fill(0.0);
        self.incoming.fill(0.0);
        let cell_count = scales.len();
        for row in self.order.iter().map(|&row| row as usize) {
            let cells = matrix.row(row).filter(|&(column, _)| column < cell_count);
            let before = cells.clone().filter(|&(column, _)| scales[column] > 0.0);
            let scale = self.incoming[row] / before.map(|(_, &[[a]])| a.abs()).sum::<f64>();
            scales[row] = if scale.is_normal() { scale } else { 1.0 };
            cells.for_each(|(column, &[[a]])| self.incoming[column] += scales[row] * a.abs());
        }
    }
}
