//! The coarsest level of a distributed hierarchy. It is too small to be worth its messages, so every
//! rank takes all of it, and carries the cycle on from there alone.

use super::Coarsening;
use super::hierarchy::Hierarchy;
use crate::parallel::Communicator;
use crate::sparse::{Matrix, Pattern};
use std::ops::Range;
use std::sync::Arc;

pub(super) struct Gathered {
    matrix: Matrix,
    hierarchy: Hierarchy,
    ranks: Arc<dyn Communicator>,
    /// Where this rank's rows and entries are in the whole.
    rows: Range<usize>,
    entries: Vec<usize>,
    b: Vec<f64>,
    x: Vec<f64>,
}

impl Gathered {
    /// Whether a level is small enough. More ranks cut more couplings, and so give up sooner.
    pub(super) fn suits(pattern: &Pattern) -> bool {
        let ranks = pattern.halo().communicator.size();
        ranks > 1 && total(pattern, pattern.row_count()) <= 400 * ranks.isqrt()
    }

    pub(super) fn new(part: &Matrix, coarsening: &Coarsening, depth: usize) -> Self {
        let pattern = part.pattern();
        let ranks = pattern.halo().communicator.clone();
        let counts = ranks.all_gather(pattern.row_count());
        let (first, size) = (counts[..ranks.rank()].iter().sum::<usize>(), counts.iter().sum());
        let rows = first..first + pattern.row_count();
        let mut numbers: Vec<u32> = (rows.start as u32..rows.end as u32).collect();
        numbers.extend(pattern.halo().fetch(|row| [numbers[row]]));
        let places = (0..rows.len()).flat_map(|row| {
            let numbers = &numbers;
            pattern.columns(row).iter().map(move |&column| (numbers[row], numbers[column as usize]))
        });
        let all = ranks.all_gather(Vec::from_iter(places.clone()));
        let whole = Pattern::new(size, all.iter().flatten().copied());
        let entries = places.filter_map(|(i, j)| whole.find(i as usize, j as usize)).collect();
        let (b, x) = (vec![0.0; size], vec![0.0; size]);
        let (matrix, hierarchy) = (Matrix::zeros(Arc::new(whole)), Hierarchy::default());
        let mut gathered = Self { matrix, hierarchy, ranks, rows, entries, b, x };
        gathered.gather(part);
        gathered.hierarchy.coarsen(&gathered.matrix, coarsening, depth);
        gathered
    }

    pub(super) fn refresh(&mut self, part: &Matrix) {
        self.gather(part);
        self.hierarchy.refresh(&self.matrix);
    }

    fn gather(&mut self, part: &Matrix) {
        let values = self.matrix.blocks_mut().as_flattened_mut().as_flattened_mut();
        values.fill(0.0);
        self.entries.iter().zip(part.blocks()).for_each(|(&entry, &[[a]])| values[entry] = a);
        self.ranks.sum(values);
    }

    pub(super) fn cycle(&mut self, b: &[f64], x: &mut [f64]) {
        self.b.fill(0.0);
        self.b[self.rows.clone()].copy_from_slice(b);
        self.ranks.sum(&mut self.b);
        self.hierarchy.cycle(&self.matrix, &self.b, &mut self.x);
        x[..b.len()].copy_from_slice(&self.x[self.rows.clone()]);
    }
}

/// The sum of a count over the ranks that share a matrix.
pub(super) fn total(pattern: &Pattern, count: usize) -> usize {
    let mut sum = [count as f64];
    pattern.halo().communicator.sum(&mut sum);
    sum[0] as usize
}
