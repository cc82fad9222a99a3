//! A window of earlier solutions X, and their proper orthogonal decomposition (section 1.9).

use super::dots;
use crate::sparse::vector;
use nalgebra::DMatrix;

#[derive(Default)]
pub(super) struct Snapshots {
    /// The oldest first. Each has unit length: Newton's updates shrink by orders of magnitude, and
    /// the late ones are no less worth knowing.
    vectors: Vec<Vec<f64>>,
    /// The lower triangle of XᵀX, by rows.
    products: Vec<Vec<f64>>,
}

/// An eigenvalue of XᵀX under this share of their sum is rounding error.
const NEGLIGIBLE: f64 = 1e-15;

impl Snapshots {
    /// Adds a snapshot, and drops the oldest if the window is full.
    pub(super) fn add(&mut self, mut snapshot: Vec<f64>, window: usize) {
        let length = vector::norm(&snapshot);
        if !length.is_normal() {
            return;
        }
        if self.vectors.len() == window {
            self.vectors.remove(0);
            self.products = self.products[1..].iter().map(|row| row[1..].to_vec()).collect();
        }
        vector::scale(&mut snapshot, 1.0 / length);
        self.vectors.push(snapshot);
        self.products.push(dots(&self.vectors[self.vectors.len() - 1], &self.vectors));
    }

    pub(super) fn oldest_first(&self) -> &[Vec<f64>] {
        &self.vectors
    }

    pub(super) fn latest_first(&self) -> Vec<Vec<f64>> {
        self.vectors.iter().rev().cloned().collect()
    }

    /// The leading eigenvectors of XXᵀ, found as X v from those of XᵀX (appendix C): the fewest that
    /// hold the share `energy` of the eigenvalues' sum, but no more than `most`.
    pub(super) fn pod(&self, most: usize, energy: f64) -> Vec<Vec<f64>> {
        let Some(length) = self.vectors.first().map(Vec::len) else { return Vec::new() };
        let count = self.vectors.len();
        let products = DMatrix::from_fn(count, count, |i, j| self.products[i.max(j)][i.min(j)]);
        let (total, eigen) = (products.trace(), products.symmetric_eigen());
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));

        let (mut basis, mut held) = (Vec::new(), 0.0);
        for k in order.into_iter().take(most) {
            let lambda = eigen.eigenvalues[k];
            if held >= energy * total || lambda <= NEGLIGIBLE * total {
                break;
            }
            let weights = eigen.eigenvectors.column(k) / lambda.sqrt();
            let mut mode = vec![0.0; length];
            vector::add_combination(&mut mode, weights.as_slice(), &self.vectors);
            basis.push(mode);
            held += lambda;
        }
        basis
    }
}
