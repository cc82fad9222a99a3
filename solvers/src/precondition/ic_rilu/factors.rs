//! The factorisation A ≈ (D + L) D⁻¹ (D + U) on any pattern, and the sweeps that invert it.
//!
//! U is stored by rows and L by columns, so one list of indices serves both, and a symmetric
//! matrix needs no L at all.

use crate::SolverError;
use crate::parallel::rows::Rows;
use crate::precondition::{Preconditioner, ilu};
use crate::sparse::{Matrix, Pattern};

pub(crate) struct Factors {
    name: &'static str,
    omega: f64,
    /// For each k, the later unknowns that it is coupled to, either way.
    later: Rows<u32>,
    upper: Vec<f64>,
    /// `None` if L = Uᵀ.
    lower: Option<Vec<f64>>,
    /// D, each entry of which is inverted once it is final.
    pivots: Vec<f64>,
}

/// A pivot under this share of its diagonal entry is rounding error, or has changed sign.
const LEAST_PIVOT: f64 = 1e-13;

/// Only an M-matrix is sure to have good pivots. Others are tried with the diagonal grown by these
/// shares in turn (Manteuffel's shift).
const SHIFTS: [f64; 10] = [0.0, 1e-3, 4e-3, 0.016, 0.064, 0.25, 1.0, 4.0, 64.0, 1e4];

impl Factors {
    /// Couplings to the unknowns of other processes are left out.
    pub(super) fn new(name: &'static str, pattern: &Pattern, fill: usize, omega: f64) -> Self {
        let size = pattern.row_count();
        let entries = |i: usize| pattern.columns(i).iter().map(move |&j| (i as u32, j));
        let owned = (0..size).flat_map(entries).filter(|&(_, j)| (j as usize) < size);
        let mut shape = Pattern::new(size, owned.flat_map(|(i, j)| [(i, j), (j, i)]));
        if fill > 0 {
            shape = ilu::with_fill(&shape, fill);
        }
        let mut later = Rows::with_capacity(size, (shape.entry_count() - size) / 2);
        for k in 0..size {
            later.push_row(shape.columns(k).iter().copied().filter(|&j| j as usize > k));
        }
        let upper = vec![0.0; later.entries().len()];
        Self { name, omega, later, upper, lower: None, pivots: vec![0.0; size] }
    }

    /// Whether the last matrix was symmetric.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.lower.is_none()
    }

    fn load(&mut self, matrix: &Matrix, shift: f64) {
        let place = |k: usize, other: usize| {
            self.later.span(k).start + self.later.row(k).partition_point(|&j| (j as usize) < other)
        };
        self.upper.fill(0.0);
        self.lower.iter_mut().for_each(|lower| lower.fill(0.0));
        for i in 0..matrix.row_count() {
            for (j, &[[a]]) in matrix.row(i).filter(|&(j, _)| j < matrix.row_count()) {
                if j == i {
                    self.pivots[i] = (1.0 + shift) * a;
                } else if j > i {
                    self.upper[place(i, j)] = a;
                } else if let Some(lower) = &mut self.lower {
                    lower[place(j, i)] = a;
                }
            }
        }
    }

    /// Eliminates each unknown in turn, or names the row whose pivot is unusable.
    fn factorise(&mut self, matrix: &Matrix) -> Result<(), usize> {
        let mut places = vec![u32::MAX; self.pivots.len()];
        for k in 0..self.pivots.len() {
            let inverse = 1.0 / self.pivots[k];
            let diagonal = matrix.diagonal(k)[0][0];
            let is_sound = diagonal == 0.0 || self.pivots[k] / diagonal > LEAST_PIVOT;
            if !is_sound || !inverse.is_normal() {
                return Err(k);
            }
            self.pivots[k] = inverse;
            for (entry, &j) in self.later.span(k).zip(self.later.row(k)) {
                places[j as usize] = entry as u32;
            }
            self.eliminate(k, &places);
        }
        Ok(())
    }

    /// aᵢⱼ −= aᵢₖ aₖⱼ / aₖₖ for i, j > k. `places` holds, by column, the entries of row k.
    fn eliminate(&mut self, k: usize, places: &[u32]) {
        let Self { omega, later, upper, lower, pivots, .. } = self;
        let (row_k, inverse) = (later.span(k), pivots[k]);
        let row_sum: f64 = upper[row_k.clone()].iter().sum();
        for (ki, &i) in row_k.clone().zip(later.row(k)) {
            let i = i as usize;
            let (a_ik, a_ki) = (lower.as_ref().unwrap_or(upper)[ki], upper[ki]);
            // Relax all of the row's fill, and take back below what has a place in the pattern.
            pivots[i] -= a_ik * inverse * (a_ki + *omega * (row_sum - a_ki));
            for (ij, &j) in later.span(i).zip(later.row(i)) {
                let kj = places[j as usize] as usize;
                if row_k.contains(&kj) {
                    let a_jk = lower.as_ref().unwrap_or(upper)[kj];
                    let (above, below) = (a_ik * inverse * upper[kj], a_jk * inverse * a_ki);
                    upper[ij] -= above;
                    lower.iter_mut().for_each(|lower| lower[ij] -= below);
                    pivots[i] += *omega * above;
                    pivots[j as usize] += *omega * below;
                }
            }
        }
    }
}

impl Preconditioner<1> for Factors {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        let second_triangle = || self.lower.take().unwrap_or_else(|| self.upper.clone());
        self.lower = (!matrix.is_symmetric()).then(second_triangle);
        let mut row = 0;
        for shift in SHIFTS {
            self.load(matrix, shift);
            match self.factorise(matrix) {
                Ok(()) => return Ok(()),
                Err(failed) => row = failed,
            }
        }
        Err(SolverError::Pivot { method: self.name, row })
    }

    fn apply(&mut self, _: &Matrix, r: &[f64], z: &mut [f64]) {
        let Self { later, upper, pivots, .. } = &*self;
        let lower = self.lower.as_ref().unwrap_or(upper);
        z[..pivots.len()].copy_from_slice(&r[..pivots.len()]);
        for k in 0..pivots.len() {
            let known = z[k] * pivots[k];
            for (&i, a_ik) in later.row(k).iter().zip(&lower[later.span(k)]) {
                z[i as usize] -= a_ik * known;
            }
        }
        for k in (0..pivots.len()).rev() {
            let couplings = later.row(k).iter().zip(&upper[later.span(k)]).rev();
            z[k] = couplings.fold(z[k], |left, (&j, a_kj)| left - a_kj * z[j as usize]) * pivots[k];
        }
    }
}
