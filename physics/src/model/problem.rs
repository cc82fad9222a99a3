//! The model as Newton's method sees it: errors, updates and the mass balance correction.

use super::Model;
use super::update::{LARGEST_PRESSURE_SHIFT, LARGEST_SATURATION_SHIFT, larger};
use crate::report::Failure;
use crate::units::BAR;
use permea_solvers::newton::{Errors, Problem};
use permea_solvers::parallel::Parts;
use permea_solvers::sparse::{Matrix, block};
use std::array::from_fn;
use std::ops::Range;

/// Shares of the pore volume, under which a component and a flow are judged as if they were so.
const SCARCE: f64 = 1e-6;
const LEAST_THROUGHPUT: f64 = 1e-4;

/// Errors that each pass can add up over many steps. Once the run is further out of balance than
/// this many times the tolerance, an error of the same sign counts for more.
const FREE_DRIFT: f64 = 20.0;
const LARGEST_PENALTY: f64 = 100.0;

/// Most steps are done in fewer updates than this, and need no watching.
const FREE_UPDATES: usize = 4;
/// An update this many times the last is no swing back, but has met other equations, as when a well
/// stops.
const NEW_START: f64 = 30.0;

/// What one pass over the residual finds.
#[derive(Clone, Copy)]
struct Survey<const N: usize> {
    square: f64,
    sums: [f64; N],
    misplaced: f64,
    local: f64,
    volume: f64,
    violating_volume: f64,
}

impl<const N: usize> Model<N> {
    /// What turns each equation's residual into reservoir volume over the step.
    fn error_weights(&self) -> [f64; N] {
        let factors = self.inventory.field.mean_volume_factors();
        self.cells.by_equation(from_fn(|c| self.step_length * factors[c] / self.cells.scale[c]))
    }

    fn survey(&self) -> Survey<N> {
        let (weights, tolerance) = (self.error_weights(), self.local_tolerance);
        let (residual, rock) = (self.residual.as_chunks::<N>().0, &self.cells.rock);
        let own = Parts::for_sum(rock.len()).reduce(
            (),
            |cells, ()| {
                let mut found = Survey {
                    square: 0.0,
                    sums: [0.0; N],
                    misplaced: 0.0,
                    local: 0.0,
                    volume: 0.0,
                    violating_volume: 0.0,
                };
                for (r, rock) in residual[cells.clone()].iter().zip(&rock[cells]) {
                    let error = (0..N).fold(0.0, |most, k| larger(most, weights[k] * r[k].abs()));
                    found.square += block::dot(r, r);
                    found.sums = from_fn(|k| found.sums[k] + r[k]);
                    found.local = larger(found.local, error / rock.pore_volume);
                    found.misplaced += error;
                    found.volume += rock.pore_volume;
                    found.violating_volume +=
                        rock.pore_volume * f64::from(error > tolerance * rock.pore_volume);
                }
                found
            },
            |a, b| Survey {
                square: a.square + b.square,
                sums: from_fn(|k| a.sums[k] + b.sums[k]),
                misplaced: a.misplaced + b.misplaced,
                local: a.local.max(b.local),
                volume: a.volume + b.volume,
                violating_volume: a.violating_volume + b.violating_volume,
            },
        );
        let is_reversed = self.wells.iter().any(|well| well.is_reversed());
        let (mut local, mut sums) = ([own.local.max(is_reversed.into())], own.sums);
        let mut totals = [own.square, own.misplaced, own.volume, own.violating_volume];
        self.ranks.max(&mut local);
        self.ranks.sum(&mut sums);
        self.ranks.sum(&mut totals);
        let [square, misplaced, volume, violating_volume] = totals;
        Survey { square, sums, misplaced, local: local[0], volume, violating_volume }
    }

    /// The volume that passes through the wells during the step.
    fn throughput(&self) -> f64 {
        let scaled =
            |rates: [f64; 3]| (0..3).map(|c| self.cells.scale[c] * rates[c].abs()).sum::<f64>();
        let mut rate =
            [self.wells.iter().map(|well| well.efficiency * scaled(well.point.rates)).sum()];
        self.ranks.sum(&mut rate);
        rate[0] * self.step_length
    }

    /// The largest summed residual of a component, over the pore volume or, for a component that
    /// fills only part of that, over its own volume.
    fn balance_error(&self, survey: &Survey<N>) -> f64 {
        let (factors, amounts) =
            (self.inventory.field.mean_volume_factors(), self.inventory.field.in_place().amount);
        let volumes = self.cells.by_equation(from_fn(|c| {
            (factors[c] * amounts[c]).max(SCARCE * survey.volume).min(survey.volume)
        }));
        let (weights, drift) =
            (self.error_weights(), self.cells.by_equation(self.accounts.mass_balance(amounts)));
        let free_drift = FREE_DRIFT * self.balance_tolerance;
        let error = |k: usize| {
            let adds_to_drift = drift[k] * survey.sums[k] > 0.0;
            let penalty = if adds_to_drift { (drift[k] / free_drift).powi(2) } else { 1.0 };
            penalty.clamp(1.0, LARGEST_PENALTY) * weights[k] * survey.sums[k].abs() / volumes[k]
        };
        (0..N).map(error).fold(0.0, larger)
    }

    /// The mean pressure change, if nothing determines the pressure level: the model is
    /// incompressible, no well or boundary holds a pressure, and as much flows in as out.
    fn idle_pressure_change(&self, solution: &[[f64; N]]) -> f64 {
        if self.ranks.any(!self.is_rigid) {
            return 0.0;
        }
        let mut sums = [0.0, 0.0, self.source_response.iter().map(|row| row[0]).sum()];
        for (rock, change) in self.cells.rock.iter().zip(solution) {
            sums = [sums[0] + rock.pore_volume, sums[1] + rock.pore_volume * change[0], sums[2]];
        }
        self.ranks.sum(&mut sums);
        let [volume, change, hold] = sums;
        let excess = block::dot(&self.error_weights(), &self.imbalance);
        let is_idle = excess.abs().max(hold.abs() * BAR * self.step_length) < 1e-9 * volume;
        if is_idle { change / volume } else { 0.0 }
    }

    /// Pressures that turn back have jumped over a kink, such as a well's change of control. They
    /// then go at most half the way, and the limit is lifted only gradually.
    fn trusted_fraction(&mut self, solution: &[[f64; N]], fraction: f64) -> f64 {
        if self.updates < FREE_UPDATES {
            return 1.0;
        }
        let add = |a: [f64; 3], b: [f64; 3]| from_fn(|k| a[k] + b[k]);
        let products = |cell: usize| {
            let (change, last) =
                (-fraction * solution[cell][0], f64::from(self.last_changes[cell][0]));
            [change * change, last * last, change * last]
        };
        let of_part = |cells: Range<usize>, ()| cells.map(products).fold([0.0; 3], add);
        let mut sums = Parts::of_rows(self.cells.len()).reduce((), of_part, add);
        self.ranks.sum(&mut sums);
        let (length, last_length) = (sums[0].sqrt(), sums[1].sqrt());
        let turns_back = sums[2] < -0.5 * length * last_length && length > 0.5 * last_length;
        let was_free = self.trust_radius > 2.0 * last_length;
        self.trust_radius = if was_free && length > NEW_START * last_length {
            f64::INFINITY
        } else if turns_back {
            0.5 * last_length
        } else {
            1.5 * self.trust_radius
        };
        self.trust_radius = self.trust_radius.max(0.01 * length);
        if length > self.trust_radius { self.trust_radius / length } else { 1.0 }
    }

    /// Says where and in which equation the last residual is worst.
    pub fn describe_failure(&self, cause: &str) -> Failure {
        let all = self.ranks.all_gather(self.describe_worst(cause)).into_iter().flatten();
        all.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
    }

    /// The worst residual of this rank's cells, with its size.
    fn describe_worst(&self, cause: &str) -> Option<(f64, Failure)> {
        let weights = self.error_weights();
        let error = |&at: &usize| {
            let error =
                weights[at % N] * self.residual[at].abs() / self.cells.rock[at / N].pore_volume;
            if error.is_nan() { f64::INFINITY } else { error }
        };
        let worst = (0..N * self.cells.len()).max_by(|a, b| error(a).total_cmp(&error(b)))?;
        let position = self.numbering.position(worst / N);
        let [i, j, k] = position.map(|index| index + 1);
        let is_here = |well: &&crate::well::ActiveWell| {
            well.connections.iter().any(|at| at.cell == worst / N)
        };
        let names = &self.outline.well_names;
        let well =
            self.wells.iter().find(is_here).map(|well| format!(", at well {}", names[well.index]));
        let (equation, well) = (self.cells.components[worst % N].name(), well.unwrap_or_default());
        let cause = format!(
            "{cause}; the worst residual, {:.1e} pore volumes, is in the {equation} equation of cell ({i}, {j}, {k}){well}",
            error(&worst)
        );
        Some((error(&worst), Failure { cause, cell: Some(position) }))
    }
}

impl<const N: usize> Problem<N> for Model<N> {
    fn evaluate(&mut self, with_jacobian: bool) -> Errors {
        if with_jacobian {
            self.assemble::<true>()
        } else {
            self.assemble::<false>()
        }
        let survey = self.survey();
        self.imbalance = survey.sums;
        Errors {
            norm: survey.square.sqrt(),
            local: survey.local,
            violating_share: survey.violating_volume / survey.volume,
            balance: self.balance_error(&survey),
            misplaced: survey.misplaced / self.throughput().max(LEAST_THROUGHPUT * survey.volume),
            is_past_kink: self.ranks.any(self.wells.iter().any(|well| well.has_switched())),
        }
    }

    fn linear_system(&mut self) -> (&Matrix<N>, &[f64]) {
        if !self.has_jacobian {
            self.assemble::<true>();
        }
        (&self.jacobian, &self.residual)
    }

    fn update(&mut self, solution: &[f64], fraction: f64) {
        let solution = solution.as_chunks::<N>().0;
        self.updates += 1;
        let fraction = fraction * self.trusted_fraction(solution, fraction);
        let idle = self.idle_pressure_change(solution);
        self.state.update(&self.cells, &mut self.last_changes, |cell, _, _| {
            from_fn(|k| fraction * (if k == 0 { idle } else { 0.0 } - solution[cell][k]))
        });
    }

    /// Fluxes cancel in the sum over cells, which leaves the accumulation and the sources.
    fn restore_balance(&mut self) {
        let (cells, state, accumulation) = (&self.cells, &self.state, &self.jacobian.accumulation);
        let add = |mut sum, more| {
            block::add_scaled(&mut sum, 1.0, &more);
            sum
        };
        let of_cell = |cell: usize| {
            let freedom = cells.freedom(&state.unknowns[cell], state.holds[cell]);
            from_fn(|c| from_fn(|k| accumulation[cell][c][k] * freedom[k]))
        };
        let stored = Parts::for_sum(cells.len()).reduce(
            (),
            |range, ()| range.map(of_cell).fold(block::zero(), add),
            add,
        );
        let mut response = add(stored, self.source_response);
        self.ranks.sum(response.as_flattened_mut());
        let Some(inverse) = block::inverse(&response) else { return };
        let shift = block::times_vector(&inverse, &self.imbalance);
        if shift[0].abs() < LARGEST_PRESSURE_SHIFT
            && shift[1..].iter().all(|x| x.abs() < LARGEST_SATURATION_SHIFT)
        {
            self.state.update(cells, &mut [], |_, x, holds| {
                let freedom = cells.freedom(x, holds);
                from_fn(|k| -shift[k] * freedom[k])
            });
        }
    }

    fn remember_iterate(&mut self) {
        self.remembered.copy_from(&self.state);
    }

    fn recall_iterate(&mut self) {
        self.state.copy_from(&self.remembered);
        self.last_changes.fill([0.0; N]);
    }
}
