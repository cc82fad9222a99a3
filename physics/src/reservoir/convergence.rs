//! How far an iterate is from the solution: the local error (CNV), the material balance, and the
//! flow that the residual misplaces.

use super::Model;
use crate::dual::larger;
use crate::properties::{Abreast, Rock, Values, judged_volume};
use permea_solvers::newton::Errors;
use permea_solvers::parallel::Parts;
use permea_solvers::simd::{self, Kernel, Lanes};
use std::array::from_fn;

/// Shares of the pore volume, under which a component and a flow are judged as if they were so.
const SCARCE: f64 = 1e-6;
const LEAST_THROUGHPUT: f64 = 1e-6;
const THROUGHPUT_WITHOUT_WELLS: f64 = 1e-4;

/// Turning points keep an error that later steps would otherwise mend, so misplaced flow counts for more.
const WEIGHT_WITH_HYSTERESIS: f64 = 2.0;

/// The share of an amount that rounding may lose.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Errors that each pass can add up over many steps. Once the run is further out of balance than
/// this many times the tolerance, an error of the same sign counts for more.
const FREE_DRIFT: f64 = 20.0;
const LARGEST_PENALTY: f64 = 100.0;

/// What one pass over the residual finds.
#[derive(Clone, Copy)]
struct Survey<const N: usize, V = f64> {
    square: V,
    sums: [V; N],
    misplaced: V,
    local: V,
    violating_volume: V,
}

impl<const N: usize, V: Values> Survey<N, V> {
    #[inline(always)]
    fn empty() -> Self {
        let zero = V::from(0.0);
        Self { square: zero, sums: [zero; N], misplaced: zero, local: zero, violating_volume: zero }
    }

    #[inline(always)]
    fn joined(mut self, other: Self) -> Self {
        for k in 0..N {
            self.sums[k] = self.sums[k] + other.sums[k];
        }
        Self {
            square: self.square + other.square,
            sums: self.sums,
            misplaced: self.misplaced + other.misplaced,
            local: self.local.larger(other.local),
            violating_volume: self.violating_volume + other.violating_volume,
        }
    }

    fn lane(&self, lane: usize) -> Survey<N> {
        let [square, misplaced, local, violating_volume] =
            [self.square, self.misplaced, self.local, self.violating_volume]
                .map(|it| it.lane(lane));
        Survey {
            square,
            sums: self.sums.map(|it| it.lane(lane)),
            misplaced,
            local,
            violating_volume,
        }
    }
}

struct SurveyCells<'a, const N: usize> {
    residual: &'a [[f64; N]],
    rock: &'a [Rock],
    weights: [f64; N],
    tolerance: f64,
    largest: f64,
}

impl<const N: usize> SurveyCells<'_, N> {
    #[inline(always)]
    fn of<V: Values>(&self, residual: &[[f64; N]], rock: &[Rock]) -> Survey<N, V> {
        let mut found = Survey::<N, V>::empty();
        for k in 0..N {
            found.sums[k] = V::from_fn(|lane| residual[lane][k]);
            found.square = found.square + found.sums[k] * found.sums[k];
        }
        let volume = judged_volume(V::from_fn(|lane| rock[lane].pore_volume), self.largest);
        let error = largest_error(&self.weights, &found.sums);
        let violating_volume = V::choose(volume * self.tolerance - error, 0.0.into(), volume);
        Survey { misplaced: error, local: error / volume, violating_volume, ..found }
    }
}

impl<const N: usize> Kernel for SurveyCells<'_, N> {
    type Output = Survey<N>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Survey<N> {
        let ((residual, last_residuals), (rock, last_rocks)) =
            (self.residual.as_chunks::<4>(), self.rock.as_chunks::<4>());
        let mut found = Survey::<N, Abreast<L, 0>>::empty();
        for (residual, rock) in residual.iter().zip(rock) {
            found = found.joined(self.of(residual, rock));
        }
        let last =
            (0..last_rocks.len()).map(|at| self.of(&last_residuals[at..], &last_rocks[at..]));
        (0..4).map(|lane| found.lane(lane)).chain(last).fold(Survey::empty(), Survey::joined)
    }
}

impl<const N: usize> Model<'_, N> {
    /// Of the last assembly.
    pub(super) fn errors(&mut self) -> Errors {
        let (survey, volume) = (self.survey(), self.parameters.volume);
        self.work.imbalance = survey.sums;
        let (flow, weights) = (self.flow(), self.error_weights());
        Errors {
            norm: survey.square.sqrt(),
            local: survey.local,
            violating_share: survey.violating_volume / volume,
            balance: self.balance_error(&survey),
            misplaced: survey.misplaced / flow,
            unbalanced: largest_error(&weights, &survey.sums) / flow,
            is_past_kink: self
                .parameters
                .ranks
                .any(self.work.facility.wells.iter().any(|well| well.has_switched())),
        }
    }

    /// What turns each equation's residual into reservoir volume over the step.
    pub(super) fn error_weights(&self) -> [f64; N] {
        let factors = self.state.in_place.field.mean_volume_factors();
        self.cells().by_equation(from_fn(|c| {
            self.work.length * factors[c] / self.parameters.cells.scale[c]
        }))
    }

    fn survey(&self) -> Survey<N> {
        let (weights, tolerance) = (self.error_weights(), self.work.settings.local_tolerance);
        let (residual, rock) = (self.work.residual.as_chunks::<N>().0, &self.parameters.cells.rock);
        let largest = self.parameters.cells.largest_volume;
        let own = Parts::for_sum(rock.len()).reduce(
            (),
            |cells, ()| {
                let (residual, rock) = (&residual[cells.clone()], &rock[cells]);
                simd::run(SurveyCells { residual, rock, weights, tolerance, largest })
            },
            Survey::joined,
        );
        let is_reversed = self.work.facility.wells.iter().any(|well| well.is_unsolved());
        let (mut local, mut sums) = ([own.local.max(is_reversed.into())], own.sums);
        let mut totals = [own.square, own.misplaced, own.violating_volume];
        self.parameters.ranks.max(&mut local);
        self.parameters.ranks.sum(&mut sums);
        self.parameters.ranks.sum(&mut totals);
        let [square, misplaced, violating_volume] = totals;
        Survey { square, sums, misplaced, local: local[0], violating_volume }
    }

    /// What misplaced flow is judged against: the volume that passes through the wells in the step.
    pub(super) fn flow(&self) -> f64 {
        let mut rate = [self.work.facility.throughput(self.parameters.cells.scale)];
        self.parameters.ranks.sum(&mut rate);
        let has_wells = self.parameters.ranks.any(!self.work.facility.wells.is_empty());
        let least = if has_wells { LEAST_THROUGHPUT } else { THROUGHPUT_WITHOUT_WELLS };
        let has_hysteresis = self.parameters.cells.fluid.saturation.hysteresis.is_some();
        let memory = if has_hysteresis { WEIGHT_WITH_HYSTERESIS } else { 1.0 };
        (rate[0] * self.work.length).max(least * self.parameters.volume) / memory
    }

    /// The largest summed residual of a component, over the pore volume or, for a component that
    /// fills only part of that, over its own volume.
    fn balance_error(&self, survey: &Survey<N>) -> f64 {
        let (field, volume) = (&self.state.in_place.field, self.parameters.volume);
        let (factors, amounts) = (field.mean_volume_factors(), field.in_place().amount);
        let whole = self.cells().by_equation(from_fn(|c| factors[c] * amounts[c]));
        let volumes = whole.map(|whole| whole.max(SCARCE * volume).min(volume));
        let balance = self.cells().by_equation(self.state.cumulatives.mass_balance(amounts));
        let drift: [f64; N] = from_fn(|k| balance[k] * (whole[k] / volumes[k]).max(1.0));
        let weights = self.error_weights();
        let free_drift = FREE_DRIFT * self.work.settings.mass_balance_tolerance;
        let error = |k: usize| {
            let adds_to_drift = drift[k] * survey.sums[k] > 0.0;
            let penalty = if adds_to_drift { (drift[k] / free_drift).powi(2) } else { 1.0 };
            let excess = weights[k] * survey.sums[k].abs() - ROUNDING * whole[k];
            penalty.clamp(1.0, LARGEST_PENALTY) * excess / volumes[k]
        };
        (0..N).map(error).fold(0.0, larger)
    }
}

/// Of a residual's components, as a reservoir volume.
#[inline(always)]
pub(super) fn largest_error<const N: usize, V: Values>(weights: &[f64; N], residual: &[V; N]) -> V {
    let mut largest = residual[0].size() * weights[0];
    for k in 1..N {
        largest = largest.larger(residual[k].size() * weights[k]);
    }
    largest
}
