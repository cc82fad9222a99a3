//! The assembly's pass over the cells: their properties, and what they gain during the step.

use crate::case::{GAS, OIL};
use crate::dual::Dual;
use crate::flux::{Carried, Flowing, Slopes};
use crate::properties::{Abreast, CellProperties, Cells, Number, PrimaryVariables, Values};
use permea_solvers::parallel::Divisible;
use permea_solvers::simd::{Kernel, Lanes};
use permea_solvers::sparse::Block;
use std::ops::Range;

/// An incompressible cell gets this in the Jacobian alone, which would otherwise be singular
/// wherever nothing holds the pressure. The solution does not depend on it.
const TOKEN_COMPRESSIBILITY: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(super) struct Step<'a, const N: usize> {
    pub cells: Cells<'a, N>,
    pub iterate: &'a PrimaryVariables,
    pub old: &'a [[f64; N]],
    pub length: f64,
}

/// By cell, from the first of the runs on.
pub(super) struct Outputs<'a, const N: usize> {
    pub phases: &'a mut [Flowing<N>],
    pub slopes: &'a mut [Slopes<N>],
    pub carried: &'a mut [Carried],
    pub multipliers: &'a mut [Dual<N>],
    pub residual: &'a mut [[f64; N]],
    pub accumulation: &'a mut [Block<N>],
}

impl<const N: usize> Divisible for Outputs<'_, N> {
    #[inline]
    fn divide(self, at: usize) -> (Self, Self) {
        let join = |((phases, slopes, carried, multipliers), (residual, accumulation))| Self {
            phases,
            slopes,
            carried,
            multipliers,
            residual,
            accumulation,
        };
        let for_fluxes = (self.phases, self.slopes, self.carried, self.multipliers);
        let (front, back) = (for_fluxes, (self.residual, self.accumulation)).divide(at);
        (join(front), join(back))
    }
}

/// Evaluates each cell's properties once, and its accumulation term. Returns whether the Jacobian
/// found them all incompressible.
pub(super) struct Accumulate<'a, const N: usize, const JACOBIAN: bool> {
    pub step: Step<'a, N>,
    pub runs: &'a [Range<usize>],
    pub out: Outputs<'a, N>,
}

impl<const N: usize, const JACOBIAN: bool> Kernel for Accumulate<'_, N, JACOBIAN> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self) -> bool {
        self.step.cells.specialised(
            #[inline(always)]
            |cells| match JACOBIAN {
                true => self.compute::<L, N>(cells),
                false => self.compute::<L, 0>(cells),
            },
        )
    }
}

impl<const N: usize, const JACOBIAN: bool> Accumulate<'_, N, JACOBIAN> {
    /// With `D` derivatives: all, or none.
    #[inline(always)]
    fn compute<L: Lanes, const D: usize>(self, cells: Cells<N>) -> bool {
        let Self { step: Step { iterate, old, length, .. }, runs, mut out } = self;
        let (scale, per_second, first) =
            (cells.by_equation(cells.scale), 1.0 / length, runs[0].start);
        let mut is_rigid = true;
        for batch in cells.batches(runs, iterate) {
            let places = batch.cells.map(|cell| cell - first);
            let properties = cells.abreast::<L, D>(batch, iterate);
            out.keep_for_fluxes(places, &cells, &properties);
            let mut growth = cells.by_equation(properties.amounts());
            for k in 0..N {
                let old = Abreast::constant(Values::gather(batch.cells, |cell| old[cell][k]));
                growth[k] = (growth[k] * scale[k] - old) * per_second;
            }
            let rows = (&mut *out.residual, places);
            store(&growth.map(|it| it.value), L::to_array, rows, |row| row);
            if !JACOBIAN {
                continue;
            }
            let (slopes, blocks) = (growth.map(|it| it.gradient), (&mut *out.accumulation, places));
            store(slopes.as_flattened(), L::to_array, blocks, |block| block.as_flattened_mut());
            for &place in &places[..batch.count] {
                let block = &mut out.accumulation[place];
                if block.iter().any(|row| row[0] != 0.0) {
                    is_rigid = false;
                    continue;
                }
                for (row, old) in block.iter_mut().zip(old[first + place]) {
                    row[0] = TOKEN_COMPRESSIBILITY * old * per_second;
                }
            }
        }
        is_rigid
    }
}

impl<const N: usize> Outputs<'_, N> {
    /// Without derivatives, the slopes stay as they were.
    #[inline(always)]
    fn keep_for_fluxes<L: Lanes, const D: usize>(
        &mut self,
        places: [usize; 4],
        cells: &Cells<N>,
        properties: &CellProperties<Abreast<L, D>>,
    ) {
        let &CellProperties { pressure, density, mobility, rs, rv, .. } = properties;
        let scale = cells.scale;
        let scaled = [mobility[0] * scale[0], mobility[1] * scale[1], mobility[2] * scale[2]];
        let quantities =
            [cells.by_equation(pressure), cells.by_equation(density), cells.by_equation(scaled)];
        let (mut values, mut slopes) = ([[rs.value; N]; 3], [[rs.gradient; N]; 3]);
        for index in 0..3 {
            for phase in 0..N {
                Abreast { value: values[index][phase], gradient: slopes[index][phase] } =
                    quantities[index][phase];
            }
        }
        store(values.as_flattened(), L::to_array, (self.phases, places), |it| {
            it.values.as_flattened_mut()
        });
        store(slopes.as_flattened().as_flattened(), L::to_singles, (self.slopes, places), |it| {
            it.values.as_flattened_mut().as_flattened_mut()
        });
        for phase in (0..N).filter(|_| D == 3) {
            let mut size = values[2][phase] * values[2][phase];
            for slope in slopes[2][phase] {
                size = slope.mul_add(slope, size);
            }
            for (place, size) in places.into_iter().zip(size.to_array()) {
                self.slopes[place].is_mobile[phase] = u8::from(size != 0.0);
            }
        }
        if cells.has_oil_and_gas() && !self.carried.is_empty() {
            let [oil, gas] = [rs * mobility[OIL] * scale[GAS], rv * mobility[GAS] * scale[OIL]];
            let carried = &mut *self.carried;
            store(&[oil.value, gas.value], L::to_array, (carried, places), |it| {
                &mut it.values[N - 2..]
            });
            store(&oil.gradient, L::to_singles, (carried, places), |it| &mut it.slopes[0]);
            store(&gas.gradient, L::to_singles, (carried, places), |it| &mut it.slopes[1]);
        }
        if !self.multipliers.is_empty() {
            let (Abreast { value, gradient }, all) =
                (properties.transmissibility_multiplier, &mut *self.multipliers);
            store(&[value], L::to_array, (all, places), |it| std::slice::from_mut(&mut it.value));
            store(&gradient, L::to_array, (all, places), |it| &mut it.gradient);
        }
    }
}

/// Puts each lane of these numbers at the start of a field of its own record.
#[inline(always)]
fn store<L: Lanes, R, T: Copy>(
    numbers: &[L],
    convert: impl Fn(L) -> [T; 4],
    (records, places): (&mut [R], [usize; 4]),
    field: impl Fn(&mut R) -> &mut [T],
) {
    let (fours, rest) = numbers.as_chunks::<4>();
    for (index, &four) in fours.iter().enumerate() {
        let by_lane = L::transposed(four);
        for lane in 0..4 {
            field(&mut records[places[lane]])[4 * index..][..4]
                .copy_from_slice(&convert(by_lane[lane]));
        }
    }
    let Some(&first) = rest.first() else { return };
    let mut four = [first; 4];
    four[..rest.len()].copy_from_slice(rest);
    let by_lane = L::transposed(four);
    for lane in 0..4 {
        let end = &mut field(&mut records[places[lane]])[4 * fours.len()..][..rest.len()];
        end.copy_from_slice(&convert(by_lane[lane])[..rest.len()]);
    }
}
