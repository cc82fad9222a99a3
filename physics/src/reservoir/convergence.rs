//! How far an iterate is from the solution: the local error (CNV), the material balance, and the
//! flow that the residual misplaces.

use super::Model;
use crate::dual::larger;
use permea_solvers::newton::Errors;
use permea_solvers::parallel::Parts;
use permea_solvers::sparse::block;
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
struct Survey<const N: usize> {
    square: f64,
    sums: [f64; N],
    misplaced: f64,
    local: f64,
    violating_volume: f64,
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
                let mut found = Survey {
                    square: 0.0,
                    sums: [0.0; N],
                    misplaced: 0.0,
                    local: 0.0,
                    violating_volume: 0.0,
                };
                for (r, rock) in residual[cells.clone()].iter().zip(&rock[cells]) {
                    let error = largest_error(&weights, r);
                    let volume = rock.judged_volume(largest);
                    found.square += block::dot(r, r);
                    found.sums = from_fn(|k| found.sums[k] + r[k]);
                    if error > found.local * volume {
                        found.local = error / volume;
                    }
                    found.misplaced += error;
                    found.violating_volume += volume * f64::from(error > tolerance * volume);
                }
                found
            },
            |a, b| Survey {
                square: a.square + b.square,
                sums: from_fn(|k| a.sums[k] + b.sums[k]),
                misplaced: a.misplaced + b.misplaced,
                local: a.local.max(b.local),
                violating_volume: a.violating_volume + b.violating_volume,
            },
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
pub(super) fn largest_error<const N: usize>(weights: &[f64; N], residual: &[f64; N]) -> f64 {
    (0..N).fold(0.0, |most, k| larger(most, weights[k] * residual[k].abs()))
}
