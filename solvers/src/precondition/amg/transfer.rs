//! Moving between two levels: the interpolation P, and the restriction R, which is usually Pᵀ.

use super::ghosts;
use crate::parallel::rows::Rows;
use crate::parallel::{Halo, Parts};
use crate::sparse::sliced::{Entry, Sliced};

/// What a coarsening chooses. Each has a row for every fine unknown.
pub(crate) struct Weights {
    pub(crate) interpolation: Rows<Entry>,
    /// Rᵀ, if it is not P.
    pub(crate) transposed_restriction: Option<Rows<Entry>>,
    pub(crate) coarse_count: usize,
    /// Which fine points are coarse ones too, where the coarsening is of that kind.
    pub(crate) is_coarse: Vec<bool>,
}

impl Weights {
    pub(super) fn symmetric(interpolation: Rows<Entry>, coarse_count: usize) -> Self {
        Self { interpolation, transposed_restriction: None, coarse_count, is_coarse: Vec::new() }
    }
}

pub(super) struct Transfer {
    /// It has rows for the fine ghosts too.
    pub(super) interpolation: Sliced,
    pub(super) restriction: Sliced,
    pub(super) coarse_halo: Halo,
    pub(super) coarse_count: usize,
    fine_count: usize,
}

impl Transfer {
    pub(super) fn new(weights: Weights, fine_halo: &Halo) -> Self {
        let Weights { mut interpolation, transposed_restriction, coarse_count, .. } = weights;
        let fine_count = interpolation.len();
        let coarse_halo = ghosts::extend(&mut interpolation, coarse_count, fine_halo);
        let transposed =
            transposed_restriction.as_ref().unwrap_or(&interpolation).first_pairs(fine_count);
        let entries =
            transposed.map(|(row, entry)| (entry.column, Entry { column: row, ..*entry }));
        let (restriction, interpolation) = Parts::of_rows(fine_count).both(
            || Sliced::new(&Rows::gather(coarse_count, entries)),
            || Sliced::new(&interpolation),
        );
        Self { interpolation, restriction, coarse_halo, coarse_count, fine_count }
    }

    /// What restriction and interpolation must move, without the slices' padding.
    pub(super) fn bytes_per_cycle(&self) -> usize {
        let entries: usize = (0..self.fine_count).map(|i| self.interpolation.row(i).count()).sum();
        2 * 8 * entries + 3 * 8 * self.fine_count + 2 * 8 * self.coarse_count
    }

    pub(super) fn restrict(&self, fine: &[f64], coarse: &mut [f64]) {
        self.restriction.multiply(fine, &mut coarse[..self.coarse_count], |_, product| product);
    }

    pub(super) fn add_interpolated(&self, coarse: &[f64], fine: &mut [f64]) {
        self.interpolation.multiply(coarse, &mut fine[..self.fine_count], |x, product| x + product);
    }
}
