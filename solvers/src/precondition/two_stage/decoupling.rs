//! Combinations of a cell's equations that free the first from the cell's saturations (section 4.2).

use crate::sparse::{Block, Matrix, block};
use serde::{Deserialize, Serialize};
use std::array::from_fn;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decoupling {
    Cpr,
    Householder,
    QuasiImpes,
    TrueImpes,
    None,
}

impl Decoupling {
    /// The block G of one row. Only Householder's changes more than the first equation.
    pub fn transform<const N: usize>(self, matrix: &Matrix<N>, row: usize) -> Block<N> {
        let mut g = match self {
            Self::Householder => householder(matrix.diagonal(row)),
            _ => block::identity(),
        };
        g[0] = self.first_row(matrix.diagonal(row), matrix.accumulation.get(row));
        g
    }

    /// The pressure equation as its preconditioner gets it: the first row of G, scaled so that its
    /// largest weight is 1. That leaves the pressure as it is, but keeps the matrix nearly
    /// symmetric. At the scale of equations 13 and 20 multigrid needs many times the iterations.
    #[inline(always)]
    pub(super) fn weights<const N: usize>(self, matrix: &Matrix<N>, row: usize) -> [f64; N] {
        self.weights_of(matrix.diagonal(row), matrix.accumulation.get(row))
    }

    /// Likewise, from a row's diagonal block and the accumulation's share of that.
    #[inline(always)]
    pub(super) fn weights_of<const N: usize>(
        self,
        diagonal: &Block<N>,
        accumulation: Option<&Block<N>>,
    ) -> [f64; N] {
        let weights = self.first_row(diagonal, accumulation);
        match self {
            Self::Cpr | Self::QuasiImpes => normalised(weights),
            _ => weights,
        }
    }

    /// The first row of G. Its sign makes the pressure equation's diagonal positive.
    #[inline(always)]
    fn first_row<const N: usize>(self, a: &Block<N>, accumulation: Option<&Block<N>>) -> [f64; N] {
        let pressure_column = from_fn(|i| a[i][0]);
        let first_row_of_inverse = |scale: f64| {
            let cofactors = block::first_cofactors(a);
            scaled(cofactors, scale / block::dot(&cofactors, &pressure_column))
        };
        let weights = match self {
            Self::Cpr => first_row_of_inverse(a[0][0]),
            Self::QuasiImpes => first_row_of_inverse(1.0),
            Self::Householder => householder(a)[0],
            // Equation 22 up to a factor, which would be infinite for incompressible fluids.
            Self::TrueImpes => normalised(block::first_cofactors(accumulation.unwrap_or(a))),
            Self::None => block::identity()[0],
        };
        let diagonal = block::dot(&weights, &pressure_column);
        if diagonal.is_finite() && diagonal != 0.0 {
            scaled(weights, diagonal.signum())
        } else {
            [1.0; N]
        }
    }
}

#[inline(always)]
fn scaled<const N: usize>(x: [f64; N], scale: f64) -> [f64; N] {
    from_fn(|i| x[i] * scale)
}

#[inline(always)]
fn normalised<const N: usize>(x: [f64; N]) -> [f64; N] {
    scaled(x, 1.0 / x.iter().fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most }))
}

/// The product of N − 1 reflections that makes `a` lower triangular (equation 17).
fn householder<const N: usize>(a: &Block<N>) -> Block<N> {
    let mut g = block::identity();
    for k in (1..N).rev() {
        let column = block::times_vector(&g, &from_fn(|i| a[i][k]));
        let mut v: [f64; N] = from_fn(|i| if i <= k { column[i] } else { 0.0 });
        v[k] += block::dot(&v, &v).sqrt().copysign(v[k]);
        let square = block::dot(&v, &v);
        if square > 0.0 {
            let mut reflection = block::identity();
            block::add_scaled(&mut reflection, -2.0 / square, &from_fn(|i| scaled(v, v[i])));
            g = block::product(&reflection, &g);
        }
    }
    g
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: Block<3> = [[2.0, -1.0, 0.5], [0.3, 4.0, -2.0], [1.0, 0.7, 3.0]];

    fn transform(decoupling: Decoupling) -> Block<3> {
        decoupling.transform(&Matrix::from_entries(1, &[(0, 0, A)]), 0)
    }

    fn assert_near(found: &[f64], expected: &[f64]) {
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14), "{found:?}");
    }

    #[test]
    fn algebraic_decouplings_leave_the_papers_first_row() {
        assert_near(&block::product(&transform(Decoupling::Cpr), &A)[0], &[A[0][0], 0.0, 0.0]);
        assert_near(&block::product(&transform(Decoupling::QuasiImpes), &A)[0], &[1.0, 0.0, 0.0]);
        assert_eq!(transform(Decoupling::None), block::identity());
    }

    #[test]
    fn householder_makes_the_block_triangular_and_keeps_norms() {
        let g = transform(Decoupling::Householder);
        let lower = block::product(&g, &A);
        assert_near(&[lower[0][1], lower[0][2], lower[1][2]], &[0.0; 3]);
        let r = [0.3, -0.4, 0.2];
        let reflected = block::times_vector(&g, &r);
        assert_near(&[block::dot(&reflected, &reflected)], &[block::dot(&r, &r)]);
    }

    #[test]
    fn true_impes_decouples_the_accumulation_even_without_compressibility() {
        let accumulation = [[0.0, 1.0, 0.0], [0.0, -0.8, -0.8], [0.0, -0.5, 2.0]];
        let mut matrix = Matrix::from_entries(1, &[(0, 0, A)]);
        matrix.accumulation.push(accumulation);
        let g = Decoupling::TrueImpes.transform(&matrix, 0);
        assert_near(&block::product(&g, &accumulation)[0], &[0.0; 3]);
        assert_near(&g[0], &[1.0, 1.0, 0.4]);
    }
}
