//! Bounds on a whole update, for iterations that would swing to and fro across a kink.

use super::Model;
use permea_solvers::parallel::Parts;
use std::array::from_fn;
use std::ops::Range;

/// Most steps are done in fewer updates than this, and need no watching.
const FREE_UPDATES: usize = 4;
/// An update this many times the last is no swing back, but has met other equations, as when a well
/// stops.
const NEW_START: f64 = 30.0;

impl<const N: usize> Model<'_, N> {
    /// Pressures that turn back have jumped over a kink, such as a well's change of control. They
    /// then go at most half the way, and the limit is lifted only gradually.
    pub(super) fn trusted_fraction(&mut self, solution: &[[f64; N]], fraction: f64) -> f64 {
        if self.work.updates < FREE_UPDATES {
            return 1.0;
        }
        let add = |a: [f64; 3], b: [f64; 3]| from_fn(|k| a[k] + b[k]);
        let products = |cell: usize| {
            let (change, last) =
                (-fraction * solution[cell][0], f64::from(self.work.last_changes[cell][0]));
            [change * change, last * last, change * last]
        };
        let of_part = |cells: Range<usize>, ()| cells.map(products).fold([0.0; 3], add);
        let mut sums = Parts::of_rows(self.parameters.cells.len()).reduce((), of_part, add);
        self.parameters.ranks.sum(&mut sums);
        let (length, last_length) = (sums[0].sqrt(), sums[1].sqrt());
        let turns_back = sums[2] < -0.5 * length * last_length && length > 0.5 * last_length;
        let was_free = self.work.trust_radius > 2.0 * last_length;
        self.work.trust_radius = if was_free && length > NEW_START * last_length {
            f64::INFINITY
        } else if turns_back {
            0.5 * last_length
        } else {
            1.5 * self.work.trust_radius
        };
        self.work.trust_radius = self.work.trust_radius.max(0.01 * length);
        if length > self.work.trust_radius { self.work.trust_radius / length } else { 1.0 }
    }

    /// The share of an update that leaves every well on a rate limit still flowing.
    pub(super) fn fraction_within_wells(&self, solution: &[[f64; N]], fraction: f64) -> f64 {
        let wells = self.work.facility.wells.iter();
        let overshoots = wells.map(|well| well.overshoot(-fraction * solution[well.row][0]));
        let mut most = [overshoots.fold(1.0, f64::max)];
        self.parameters.ranks.max(&mut most);
        1.0 / most[0]
    }
}
