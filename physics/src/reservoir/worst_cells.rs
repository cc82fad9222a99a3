//! The few cells that keep an iterate from passing the tests.

use super::Model;
use super::convergence::largest_error;
use permea_solvers::parallel::Parts;
use std::ops::Range;

/// The share of each tolerance that the other cells may use up.
const LEFT_TO_OTHERS: f64 = 0.5;
/// While the errors are far larger, these shares of them wait: mending the worst would undo that work.
const MISPLACED_WAITING: f64 = 0.3;
const VIOLATING_WAITING: f64 = 0.2;

impl<const N: usize> Model<'_, N> {
    /// Those with the largest errors, and with the largest errors for their volume. They rise.
    pub(super) fn worst_cells(&self) -> Vec<u32> {
        let (weights, settings) = (self.error_weights(), &self.work.settings);
        let (cells, residual) = (&self.parameters.cells, self.work.residual.as_chunks::<N>().0);
        let largest = cells.largest_volume;
        let errors_and_volumes = |range: Range<usize>| {
            let own = residual[range.clone()].iter().zip(&cells.rock[range]);
            own.map(move |(r, rock)| (largest_error(&weights, r), rock.judged_volume(largest)))
        };
        let parts = Parts::of_rows(cells.len());
        let [mut misplaced, mut violating] = parts.reduce(
            (),
            |range, ()| {
                let [mut misplaced, mut violating] = [Histogram::EMPTY; 2];
                for (error, volume) in errors_and_volumes(range) {
                    misplaced.add(error, error);
                    if error > settings.local_tolerance * volume {
                        violating.add(error / volume, volume);
                    }
                }
                [misplaced, violating]
            },
            |a, b| [a[0].joined(&b[0]), a[1].joined(&b[1])],
        );
        self.parameters.ranks.sum(&mut misplaced.0);
        self.parameters.ranks.sum(&mut violating.0);

        let allowed = LEFT_TO_OTHERS * settings.flow_tolerance * self.flow();
        let large = misplaced.size_over(allowed.max(MISPLACED_WAITING * misplaced.total()));
        let allowed = LEFT_TO_OTHERS * settings.relaxed_share * self.parameters.volume;
        let local = violating.size_over(allowed.max(VIOLATING_WAITING * violating.total()));
        let local = local.min(LEFT_TO_OTHERS).max(settings.local_tolerance);
        let of_part = |range: Range<usize>| {
            let mut worst = Vec::new();
            for (cell, (error, volume)) in range.clone().zip(errors_and_volumes(range)) {
                if error >= large || error > local * volume {
                    worst.push(cell as u32);
                }
            }
            worst
        };
        parts.map(of_part).concat()
    }
}

/// Sums in bins by size, two to each power of two: the leading bits of a single-precision number.
#[derive(Clone, Copy)]
struct Histogram([f64; BINS]);

const DROPPED_BITS: u32 = 22;
const BINS: usize = 1 << (31 - DROPPED_BITS);

impl Histogram {
    const EMPTY: Self = Self([0.0; BINS]);

    #[inline(always)]
    fn add(&mut self, size: f64, amount: f64) {
        self.0[((size as f32).to_bits() >> DROPPED_BITS) as usize % BINS] += amount;
    }

    fn joined(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|bin| self.0[bin] + other.0[bin]))
    }

    fn total(&self) -> f64 {
        self.0.iter().sum()
    }

    /// The largest size such that all smaller ones together have at most this amount.
    fn size_over(&self, amount: f64) -> f64 {
        let mut sum = 0.0;
        let is_over = |bin: &f64| {
            sum += bin;
            sum > amount
        };
        let start = |bin: usize| f32::from_bits((bin as u32) << DROPPED_BITS).into();
        self.0.iter().position(is_over).map_or(f64::INFINITY, start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sizes_under_the_one_found_fit_the_amount() {
        let mut histogram = Histogram::EMPTY;
        [0.0, 1.0, 1.1, 2.5, 40.0].into_iter().for_each(|size| histogram.add(size, size));
        let found = [2.0, 2.2, 5.0, 45.0].map(|amount| histogram.size_over(amount));
        assert_eq!(found, [1.0, 2.0, 32.0, f64::INFINITY]);
    }
}
