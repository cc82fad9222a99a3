//! Threaded operations on long vectors. The first argument sets the length.

use crate::parallel::Parts;
use multiversion::multiversion;

pub(crate) fn parts(length: usize) -> Parts {
    Parts::new(length, 3000)
}

/// The dot product of the locally owned entries.
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    parts(x.len()).reduce((), |range, ()| serial_dot(&x[range.clone()], &y[range]), |a, b| a + b)
}

pub fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// y += a x
pub fn add_scaled(y: &mut [f64], a: f64, x: &[f64]) {
    combine(y, 1.0, a, x);
}

/// y = b y + a x
pub fn combine(y: &mut [f64], b: f64, a: f64, x: &[f64]) {
    parts(y.len()).for_each(y, |range, y| serial_combine(y, b, a, &x[range]));
}

/// y = a x
pub fn assign(y: &mut [f64], a: f64, x: &[f64]) {
    parts(y.len()).for_each(y, |range, y| {
        y.iter_mut().zip(&x[range]).for_each(|(y, x)| *y = a * x);
    });
}

pub fn scale(y: &mut [f64], a: f64) {
    parts(y.len()).for_each(y, |_, y| y.iter_mut().for_each(|y| *y *= a));
}

/// Repeatable numbers between −1 and 1.
pub fn noise(length: usize, seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| 2.0 * random.f64() - 1.0).collect()
}

/// The most vectors that [`dots`] takes.
pub(crate) const GROUP: usize = 16;

/// So many entries stay in the fastest cache while several other vectors stream past them.
const TILE: usize = 1024;

/// The dot products of `x` with each of `others`, and then zeros.
pub(crate) fn dots(x: &[f64], others: &[Vec<f64>]) -> [f64; GROUP] {
    let of_range = |range: std::ops::Range<usize>, ()| {
        let mut sums = [0.0; GROUP];
        for (tile, first) in x[range.clone()].chunks(TILE).zip(range.step_by(TILE)) {
            for (sum, other) in sums.iter_mut().zip(others) {
                *sum += serial_dot(tile, &other[first..]);
            }
        }
        sums
    };
    parts(x.len()).reduce((), of_range, |a, b| std::array::from_fn(|k| a[k] + b[k]))
}

/// y += Σ weights[k] others[k]. Returns the new y · y.
pub(crate) fn add_combination(y: &mut [f64], weights: &[f64], others: &[Vec<f64>]) -> f64 {
    let of_range = |range: std::ops::Range<usize>, y: &mut [f64]| {
        let mut square = 0.0;
        for (tile, first) in y.chunks_mut(TILE).zip(range.step_by(TILE)) {
            for (&weight, other) in weights.iter().zip(others) {
                serial_combine(tile, 1.0, weight, &other[first..]);
            }
            square += serial_dot(tile, tile);
        }
        square
    };
    parts(y.len()).reduce(y, of_range, |a, b| a + b)
}

pub fn clear(y: &mut [f64]) {
    parts(y.len()).for_each(y, |_, y| y.fill(0.0));
}

#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn serial_combine(y: &mut [f64], b: f64, a: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y = b * *y + a * x;
    }
}

/// Keeps sixteen running sums, so that additions overlap and fill the vector registers.
#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn serial_dot(x: &[f64], y: &[f64]) -> f64 {
    let ((x, x_rest), (y, y_rest)) = (x.as_chunks::<16>(), y[..x.len()].as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (x, y) in x.iter().zip(y) {
        for lane in 0..16 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    sums.iter().sum::<f64>() + x_rest.iter().zip(y_rest).map(|(x, y)| x * y).sum::<f64>()
}
