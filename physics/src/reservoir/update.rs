//! Changing a cell's unknowns: limits on the change, and the switch when a phase comes or goes.

use crate::case::{GAS, OIL, Phase, WATER};
use crate::dual::{larger, smaller};
use crate::properties::{Cells, Hydrocarbons, PrimaryVariables, TRACE};
use crate::units::BAR;
use permea_solvers::parallel::Runs;
use permea_solvers::simd::{self, Kernel, Lanes};
use std::array::from_fn;
use std::ops::Range;

/// The most that one update may change the pressure, as a share of it, and a saturation.
const PRESSURE_LIMIT: f64 = 0.3;
const SATURATION_LIMIT: f64 = 0.2;
/// A turn this small is no oscillation.
const LEAST_REBOUND: f64 = 2e-4;
/// The most of a phase that may appear at once.
const FIRST_SATURATION: f64 = 0.02;

/// The balance correction is for rounding a solution off, and a larger shift would be a guess.
pub(super) const LARGEST_PRESSURE_SHIFT: f64 = BAR;
pub(super) const LARGEST_SATURATION_SHIFT: f64 = 1e-3;

impl<const N: usize> Cells<'_, N> {
    /// Moves each cell by `change(cell, unknowns, holds)`, within the limits. `last_changes` is
    /// empty unless this is one of a series of Newton updates.
    pub fn update(
        &self,
        variables: &mut PrimaryVariables,
        last_changes: &mut [[f32; N]],
        change: impl Fn(usize, &[f64; N], Hydrocarbons) -> [f64; N] + Sync,
    ) {
        self.update_some(&Runs::all(self.len()), variables, last_changes, change);
    }

    pub(super) fn update_some(
        &self,
        cells: &Runs,
        variables: &mut PrimaryVariables,
        last_changes: &mut [[f32; N]],
        change: impl Fn(usize, &[f64; N], Hydrocarbons) -> [f64; N] + Sync,
    ) {
        let arrays = (variables.values.as_chunks_mut().0, &mut variables.holds[..], last_changes);
        cells.share(arrays, |runs, arrays| {
            simd::run(Update { cells: *self, runs, arrays, change: &change })
        });
    }
}

struct Update<'a, const N: usize, F> {
    cells: Cells<'a, N>,
    runs: &'a [Range<usize>],
    /// The unknowns, what they mean and their last changes, from the first run on.
    arrays: (&'a mut [[f64; N]], &'a mut [Hydrocarbons], &'a mut [[f32; N]]),
    change: &'a F,
}

impl<const N: usize, F: Fn(usize, &[f64; N], Hydrocarbons) -> [f64; N]> Kernel
    for Update<'_, N, F>
{
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { cells, runs, arrays: (unknowns, holds, last_changes), change } = self;
        cells.specialised(
            #[inline(always)]
            |cells| {
                for run in runs {
                    let places = run.start - runs[0].start..run.end - runs[0].start;
                    let mut last_changes =
                        last_changes.get_mut(places.clone()).unwrap_or_default().iter_mut();
                    let own = unknowns[places.clone()].iter_mut().zip(&mut holds[places]);
                    for (cell, (x, holds)) in (run.start..).zip(own) {
                        cells.move_cell(
                            cell,
                            change(cell, x, *holds),
                            (x, holds),
                            last_changes.next(),
                        );
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn is_saturation<const N: usize>(unknown: usize, holds: Hydrocarbons) -> bool {
    unknown > 0 && (unknown < N - 1 || holds == Hydrocarbons::Both)
}

/// A saturation that turns back has stepped over a bend in its flux curves. The solution lies
/// between its last two values, so it goes at most half the way, as in bisection.
#[inline(always)]
fn without_rebound(change: f64, last: f64) -> f64 {
    let most = larger(0.5 * last.abs(), LEAST_REBOUND);
    if change * last < 0.0 && change.abs() > most { most.copysign(change) } else { change }
}

impl<const N: usize> Cells<'_, N> {
    #[inline(always)]
    fn move_cell(
        &self,
        cell: usize,
        change: [f64; N],
        (x, holds): (&mut [f64; N], &mut Hydrocarbons),
        last_change: Option<&mut [f32; N]>,
    ) {
        let mut change = self.limited(x, *holds, change);
        if let Some(last) = last_change {
            last[0] = change[0] as f32;
            for k in 1..N {
                let is_saturation = is_saturation::<N>(k, *holds);
                if is_saturation {
                    change[k] = without_rebound(change[k], last[k].into());
                }
                last[k] = if is_saturation { change[k] as f32 } else { 0.0 };
            }
        }
        *x = from_fn(|k| x[k] + change[k]);
        if N > 1 && self.has(Phase::Water) {
            x[1] = x[1].clamp(0.0, 1.0);
        }
        if self.has_oil_and_gas() {
            (x[N - 1], *holds) = self.switched(cell, x, *holds);
        }
    }

    #[inline(always)]
    fn limited(&self, x: &[f64; N], holds: Hydrocarbons, change: [f64; N]) -> [f64; N] {
        // Gas needs a positive pressure; liquids can be modelled about zero.
        let level = if self.has(Phase::Gas) { x[0] } else { x[0].abs().max(100.0 * BAR) };
        let most = PRESSURE_LIMIT * level;
        let is_saturation = |k: usize| is_saturation::<N>(k, holds);
        let (mut largest, mut sum) = (0.0, 0.0);
        for k in 1..N {
            let change = if is_saturation(k) { change[k] } else { 0.0 };
            (largest, sum) = (larger(largest, change.abs()), sum + change);
        }
        let largest = larger(largest, sum.abs());
        if largest <= SATURATION_LIMIT && change[0].abs() <= most {
            return change;
        }
        let share = SATURATION_LIMIT / larger(largest, SATURATION_LIMIT);
        from_fn(|k| match k {
            0 if change[0].abs() > most => most.copysign(change[0]),
            _ if is_saturation(k) => share * change[k],
            _ => change[k],
        })
    }

    /// The last unknown and its meaning, once what has overshot has dissolved or come out of
    /// solution. The cell keeps its ratio of gas to oil, so little of the Newton step is lost.
    #[inline(always)]
    fn switched(&self, cell: usize, x: &[f64; N], holds: Hydrocarbons) -> (f64, Hydrocarbons) {
        let (pressure, last) = (x[0], x[N - 1]);
        let saturation = self.saturations(x, holds);
        let room = 1.0 - saturation[WATER];
        let pvt = self.pvt(cell);
        // The reservoir volume of a surface volume of gas, over that of one of oil.
        let expansion =
            || pvt.saturated_oil(pressure).0.shrinkage / pvt.saturated_gas(pressure).0.shrinkage;
        let appearing = |excess: f64| (room * excess / (1.0 + excess)).min(FIRST_SATURATION);
        let [rs_unit, rv_unit] = self.ratio_units;
        match holds {
            Hydrocarbons::OilOnly if room < TRACE => (0.0, Hydrocarbons::Both),
            Hydrocarbons::GasOnly if room < TRACE => (room, Hydrocarbons::Both),
            Hydrocarbons::OilOnly => match last * rs_unit - self.most_rs(cell, pressure, room) {
                excess if excess > 0.0 => (appearing(excess * expansion()), Hydrocarbons::Both),
                _ => (larger(last, 0.0), holds),
            },
            Hydrocarbons::GasOnly => {
                match last * rv_unit - self.most_rv(cell, x, Hydrocarbons::GasOnly) {
                    excess if excess > 0.0 => {
                        (room - appearing(excess / expansion()), Hydrocarbons::Both)
                    }
                    _ => (larger(last, 0.0), holds),
                }
            }
            _ if saturation[GAS] < 0.0 && self.phases.dissolved_gas && room >= TRACE => {
                let lack = saturation[GAS] / (saturation[OIL] * expansion());
                let most = self.most_rs(cell, pressure, room);
                ((most + lack).max(0.5 * most) / rs_unit, Hydrocarbons::OilOnly)
            }
            _ if saturation[OIL] < 0.0 && self.phases.vaporised_oil && room >= TRACE => {
                let lack = saturation[OIL] * expansion() / saturation[GAS];
                (
                    (self.most_rv(cell, x, Hydrocarbons::GasOnly) + lack).max(0.0) / rv_unit,
                    Hydrocarbons::GasOnly,
                )
            }
            _ => (if last > room { room } else { larger(last, 0.0) }, holds),
        }
    }

    /// How much of an even shift each unknown takes. Near a bound it is less, so that no shift is
    /// cut off there, and the balance changes as its derivatives say. A huge cell takes less too.
    #[inline(always)]
    pub fn freedom(&self, cell: usize, x: &[f64; N], holds: Hydrocarbons) -> [f64; N] {
        let room = |k: usize| match holds {
            Hydrocarbons::Both if self.has_oil_and_gas() => {
                smaller(x[k], self.saturations(x, holds)[OIL])
            }
            _ if is_saturation::<N>(k, holds) => smaller(x[k], 1.0 - x[k]),
            _ => x[k],
        };
        let share = |k: usize| (room(k) * (1.0 / LARGEST_SATURATION_SHIFT)).clamp(1e-6, 1.0);
        let rock = &self.rock[cell];
        let size = match rock.pore_volume > self.largest_volume {
            true => rock.judged_volume(self.largest_volume) / rock.pore_volume,
            false => 1.0,
        };
        from_fn(|k| if k == 0 { size } else { size * share(k) })
    }
}
