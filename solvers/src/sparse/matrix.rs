//! The block sparse matrix and its product with a vector.

use super::{Block, Pattern, block};
use crate::parallel::Parts;
use crate::simd::{self, Direction::Forward, Kernel, Lanes};
use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

/// A square sparse matrix of `N` × `N` blocks. In a Jacobian, each block's first unknown is the
/// pressure.
#[derive(Clone, Debug)]
pub struct Matrix<const N: usize = 1> {
    pattern: Arc<Pattern>,
    blocks: Vec<Block<N>>,
    /// The accumulation term's share of the first diagonal blocks, where it is known.
    #[doc(hidden)]
    pub accumulation: Vec<Block<N>>,
}

impl<const N: usize> Matrix<N> {
    /// The number of block rows.
    pub fn row_count(&self) -> usize {
        self.pattern.row_count()
    }

    /// y = A x
    ///
    /// # Panics
    /// If a vector is shorter than the matrix needs.
    pub fn multiply(&self, x: &[f64], y: &mut [f64]) {
        let (x, y) = (x.as_chunks().0, &mut y.as_chunks_mut().0[..self.row_count()]);
        Parts::of_rows(y.len()).share(y, |rows, y| simd::run(Product { matrix: self, rows, x, y }));
    }
}

#[doc(hidden)]
impl<const N: usize> Matrix<N> {
    pub fn zeros(pattern: Arc<Pattern>) -> Self {
        let blocks = vec![block::zero(); pattern.entry_count()];
        Self::from_blocks(pattern, blocks)
    }

    pub(crate) fn from_blocks(pattern: Arc<Pattern>, blocks: Vec<Block<N>>) -> Self {
        assert_eq!(blocks.len(), pattern.entry_count());
        Self { pattern, blocks, accumulation: Vec::new() }
    }

    /// Sums the (row, column, block) entries that share a place.
    pub fn from_entries(size: usize, entries: &[(u32, u32, Block<N>)]) -> Self {
        let pattern = Pattern::new(size, entries.iter().map(|&(row, column, _)| (row, column)));
        let mut matrix = Self::zeros(Arc::new(pattern));
        for (row, column, block) in entries {
            block::add_scaled(matrix.block_mut(*row as usize, *column as usize), 1.0, block);
        }
        matrix
    }

    pub fn with_positions(self, positions: super::GridPositions) -> Self {
        let pattern = Arc::new(Arc::unwrap_or_clone(self.pattern).with_positions(positions));
        Self { pattern, ..self }
    }

    #[inline(always)]
    pub fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }

    /// One for each entry of the pattern.
    #[inline(always)]
    pub fn blocks(&self) -> &[Block<N>] {
        &self.blocks
    }

    pub fn blocks_mut(&mut self) -> &mut [Block<N>] {
        &mut self.blocks
    }

    /// # Panics
    /// If the pattern has no such entry.
    pub fn block_mut(&mut self, row: usize, column: usize) -> &mut Block<N> {
        &mut self.blocks[self.pattern.find(row, column).expect("the pattern has the entry")]
    }

    #[inline(always)]
    pub fn diagonal(&self, row: usize) -> &Block<N> {
        &self.blocks[self.pattern.diagonal(row)]
    }

    /// The (column, block) entries of a row.
    #[inline(always)]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, &Block<N>)> + Clone {
        let columns = self.pattern.columns(row).iter().map(|&column| column as usize);
        columns.zip(&self.blocks[self.pattern.span(row)])
    }

    /// r = b − A x
    pub fn residual(&self, b: &[f64], x: &[f64], r: &mut [f64]) {
        self.multiply(x, r);
        super::vector::combine(&mut r[..N * self.row_count()], -1.0, 1.0, b);
    }

    /// Whether it equals its transpose to within rounding.
    pub fn is_symmetric(&self) -> bool {
        let size = |row: usize, a: usize| self.diagonal(row)[a][a].abs().sqrt();
        let (columns, starts) = (self.pattern.all_columns(), self.pattern.start());
        // The rows are asked for their mirror entries in order, so none is searched.
        let mut next = starts.to_vec();
        let mut mirror = |i: usize, j: usize| {
            let rest = next[j] as usize..starts[j + 1] as usize;
            let passed = columns[rest.clone()].iter().take_while(|&&k| (k as usize) < i).count();
            next[j] += passed as u32;
            let at = rest.start + passed;
            (at < rest.end && columns[at] as usize == i).then(|| self.blocks[at])
        };
        (0..self.row_count()).all(|i| {
            self.row(i).filter(|&(j, _)| j < self.row_count()).all(|(j, block)| {
                let mirror = mirror(i, j).unwrap_or(block::zero());
                (0..N * N).map(|k| (k / N, k % N)).all(|(a, b)| {
                    let scale = || block[a][b].abs().max(size(i, a) * size(j, b));
                    let difference = (block[a][b] - mirror[b][a]).abs();
                    difference == 0.0 || difference <= 1e-10 * scale()
                })
            })
        })
    }

    pub fn to_dense(&self) -> nalgebra::DMatrix<f64> {
        let mut dense = nalgebra::DMatrix::zeros(N * self.row_count(), N * self.row_count());
        for i in 0..self.row_count() {
            for (j, block) in self.row(i).filter(|&(j, _)| j < self.row_count()) {
                for k in 0..N * N {
                    dense[(N * i + k / N, N * j + k % N)] = block[k / N][k % N];
                }
            }
        }
        dense
    }
}

struct Product<'a, const N: usize> {
    matrix: &'a Matrix<N>,
    rows: Range<usize>,
    x: &'a [[f64; N]],
    y: &'a mut [[f64; N]],
}

impl<const N: usize> Kernel for Product<'_, N> {
    type Output = ();

    /// Sums whole blocks entry by entry, four at a time, and across their rows only at the end.
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { matrix, rows, x, y } = self;
        assert!(x.len() >= matrix.pattern.column_count());
        for ((columns, blocks), y) in matrix.pattern.rows(&matrix.blocks, rows).zip(y) {
            let (mut quads, mut sums) = ([L::splat(0.0); N], [0.0; N]);
            if N == 1 {
                simd::prefetch(blocks.as_ptr(), Forward);
                simd::prefetch(columns.as_ptr(), Forward);
            }
            let in_quads = (N * N / 4).min(N);
            for (&column, block) in columns.iter().zip(blocks) {
                // SAFETY: a pattern's columns are below its column count.
                let (x, entries) =
                    (unsafe { x.get_unchecked(column as usize) }, block.as_flattened());
                if N > 1 {
                    simd::prefetch_ahead(block);
                }
                for quad in 0..in_quads {
                    let a = L::from_array(from_fn(|lane| entries[4 * quad + lane]));
                    quads[quad] = a.mul_add(
                        L::from_array(from_fn(|lane| x[(4 * quad + lane) % N])),
                        quads[quad],
                    );
                }
                for entry in 4 * in_quads..N * N {
                    sums[entry / N] += entries[entry] * x[entry % N];
                }
            }
            for entry in 0..4 * in_quads {
                sums[entry / N] += quads[entry / 4].to_array()[entry % 4];
            }
            *y = sums;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;

    fn check_product<const N: usize>() {
        let matrix = gallery::jacobian::<N>([3, 2, 4]);
        let x = gallery::noise(N * matrix.row_count(), 1);
        let expected = matrix.to_dense() * nalgebra::DVector::from_column_slice(&x);
        let (mut fast, mut portable) = (x.clone(), x.clone());
        matrix.multiply(&x, &mut fast);
        let (rows, x) = (0..matrix.row_count(), x.as_chunks().0);
        simd::run_portable(Product { matrix: &matrix, rows, x, y: portable.as_chunks_mut().0 });
        for y in [fast, portable] {
            assert!((nalgebra::DVector::from_vec(y) - &expected).amax() < 1e-12);
        }
    }

    #[test]
    fn the_product_equals_the_dense_one() {
        check_product::<1>();
        check_product::<2>();
        check_product::<3>();
        check_product::<5>();
    }
}
