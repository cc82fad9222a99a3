//! Sparse rows in slices of eight, which are multiplied side by side (Kreutzer and others, "A unified
//! sparse matrix data format for efficient general sparse matrix-vector multiplication").
//!
//! A short row alone is slow: each sum waits for the last, and the processor cannot foresee where
//! the row ends. A slice has eight sums in flight, and one end.

use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::simd::{self, Direction, Kernel, Lanes};
use std::array::from_fn;
use std::ops::Range;

pub(crate) const WIDTH: usize = 8;

/// A value for each row of a slice.
pub(crate) type Across<T> = [T; WIDTH];

/// One entry of a sparse row, in single precision.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub(crate) column: u32,
    pub(crate) value: f32,
}

/// One entry of each row of a slice. Rows that have ended are filled up with zeros.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Layer {
    pub(crate) columns: Across<u32>,
    pub(crate) values: Across<f32>,
}

/// Adds each row's Σ value · x[column] to its sum. `direction` is that of the walk over the slices.
///
/// # Safety
/// `x` has every column, and no other thread is writing those.
#[inline(always)]
pub(crate) unsafe fn add_products<L: Lanes>(
    mut sums: [L; 2],
    layers: &[Layer],
    direction: Direction,
    x: *const f64,
) -> [L; 2] {
    let mut layers = layers.iter();
    while let Some(layer) = direction.next(&mut layers) {
        let at = |lane: usize| x.wrapping_add(layer.columns[lane] as usize);
        simd::prefetch(layer, direction);
        for half in 0..2 {
            let values = L::from_singles(layer.values.as_chunks().0[half]);
            // SAFETY: by the contract.
            let x = L::from_array(from_fn(|lane| unsafe { *at(4 * half + lane) }));
            sums[half] = values.mul_add(x, sums[half]);
        }
    }
    sums
}

#[inline(always)]
pub(crate) fn join<L: Lanes>(halves: [L; 2]) -> Across<f64> {
    bytemuck::cast([halves[0].to_array(), halves[1].to_array()])
}

/// The parts for a loop over so many slices.
pub(crate) fn parts(slices: usize) -> Parts {
    Parts::exactly(slices, Parts::of_rows(WIDTH * slices).count())
}

/// A rectangular matrix whose slices are consecutive rows.
pub(crate) struct Sliced {
    slices: Rows<Layer>,
    column_count: usize,
}

impl Sliced {
    pub(crate) fn new(rows: &Rows<Entry>) -> Self {
        let slice = |first: usize| (first..rows.len().min(first + WIDTH)).map(|row| rows.row(row));
        let all = (0..rows.len()).step_by(WIDTH).map(slice);
        let mut slices = Rows::<Layer>::of_lengths(
            all.clone().map(|slice| slice.map(<[Entry]>::len).max().unwrap_or(0)),
        );
        let mut column_count = 0;
        for (layers, slice) in slices.by_row().rows().zip(all) {
            for (lane, row) in slice.enumerate() {
                for (layer, entry) in
                    layers.iter_mut().zip(row.iter().filter(|entry| entry.value != 0.0))
                {
                    (layer.columns[lane], layer.values[lane]) = (entry.column, entry.value);
                    column_count = column_count.max(entry.column as usize + 1);
                }
            }
        }
        Self { slices, column_count }
    }

    /// The entries of a row that are not zero.
    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let lane = row % WIDTH;
        let layers = self.slices.row(row / WIDTH).iter();
        let entries = layers.map(move |layer| (layer.columns[lane], layer.values[lane]));
        entries.take_while(|entry| entry.1 != 0.0).map(|(j, value)| (j as usize, value.into()))
    }

    /// Each row's entry, or a zero, unless some row has several.
    pub(crate) fn sole_entries(&self) -> Option<Vec<Entry>> {
        let mut entries = Vec::with_capacity(WIDTH * self.slices.len());
        for slice in 0..self.slices.len() {
            let Layer { columns, values } = match self.slices.row(slice) {
                [] => Layer::default(),
                [only] => *only,
                _ => return None,
            };
            entries.extend(
                columns.into_iter().zip(values).map(|(column, value)| Entry { column, value }),
            );
        }
        Some(entries)
    }

    /// Sets each of the first rows' y to `combine(y, A x)`.
    pub(crate) fn multiply(
        &self,
        x: &[f64],
        y: &mut [f64],
        combine: impl Fn(f64, f64) -> f64 + Sync,
    ) {
        assert!(x.len() >= self.column_count);
        let (whole, rest) = y.as_chunks_mut();
        let run = |slices, y: &mut [Across<f64>]| {
            simd::run(Product { matrix: self, slices, x, y, combine: &combine })
        };
        let count = whole.len();
        parts(count).share(whole, run);
        if !rest.is_empty() {
            let mut last = [from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0))];
            run(count..count + 1, &mut last);
            rest.copy_from_slice(&last[0][..rest.len()]);
        }
    }
}

struct Product<'a, F> {
    matrix: &'a Sliced,
    slices: Range<usize>,
    x: &'a [f64],
    y: &'a mut [Across<f64>],
    combine: F,
}

impl<F: Fn(f64, f64) -> f64> Kernel for Product<'_, F> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { matrix, slices, x, y, combine } = self;
        for (slice, y) in slices.zip(y) {
            let layers = matrix.slices.row(slice);
            simd::prefetch_ahead(y);
            // SAFETY: `multiply` has checked that x has every column.
            let sums = join(unsafe {
                add_products([L::splat(0.0); 2], layers, Direction::Forward, x.as_ptr())
            });
            *y = from_fn(|lane| combine(y[lane], sums[lane]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;

    #[test]
    fn the_product_equals_the_sum_over_each_row() {
        let mut random = fastrand::Rng::with_seed(1);
        let (x, mut rows) = (gallery::noise(30, 2), Rows::default());
        for _ in 0..2 * WIDTH + 3 {
            let length = random.usize(..6);
            rows.push_row(
                (0..length).map(|_| Entry { column: random.u32(..30), value: random.f32() }),
            );
        }
        let (matrix, mut y) = (Sliced::new(&rows), vec![1.0; rows.len()]);
        matrix.multiply(&x, &mut y, |y, product| y - product);
        for (row, y) in y.into_iter().enumerate() {
            let entries =
                rows.row(row).iter().map(|entry| (entry.column as usize, f64::from(entry.value)));
            assert!(matrix.row(row).eq(entries.clone()));
            assert!((y - 1.0 + entries.map(|(j, a)| a * x[j]).sum::<f64>()).abs() < 1e-14);
        }
    }
}
