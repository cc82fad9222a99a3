//! The residual and the Jacobian of a backward Euler step:
//! (amount − old amount) / Δt + flux out + production − aquifer inflow, in scaled volumes.

use super::Model;
use super::cells::Cells;
use super::flux::{Flowing, FluxInput};
use super::packed::{Number, Packed, Stored};
use super::update::State;
use crate::case::{GAS, OIL};
use crate::dual::Dual;
use crate::management::share_targets;
use permea_solvers::parallel::{Divisible, Parts, tabulate};
use permea_solvers::simd::{self, Kernel, Lanes};
use permea_solvers::sparse::{Block, block};
use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// An incompressible cell gets this in the Jacobian alone, which would otherwise be singular
/// wherever nothing holds the pressure. The solution does not depend on it.
const TOKEN_COMPRESSIBILITY: f64 = 1e-12;

/// The cell properties that the fluxes need, kept from one pass to the next.
pub(super) struct Transport<const N: usize> {
    pub phases: Vec<[Flowing<N>; N]>,
    pub carried: [Vec<Stored<N>>; 2],
}

impl<const N: usize> Transport<N> {
    pub fn new(cells: &Cells<N>) -> Self {
        let zero = Stored::ZERO;
        let still = Flowing { pressure: zero, density: zero, mobility: zero };
        let carried = [cells.phases.dissolved_gas, cells.phases.vaporised_oil];
        Self {
            phases: tabulate(cells.len(), |_| [still; N]),
            carried: carried.map(|is_carried| vec![zero; if is_carried { cells.len() } else { 0 }]),
        }
    }
}

impl<const N: usize> Model<N> {
    pub(super) fn assemble<const JACOBIAN: bool>(&mut self) {
        let pattern = self.jacobian.pattern().clone();
        let parts = Parts::of_rows(self.cells.len());
        let residual = &mut self.residual.as_chunks_mut::<N>().0[..self.cells.len()];
        let mut accumulation = std::mem::take(&mut self.jacobian.accumulation);
        let [dissolved, vaporised] = &mut self.transport.carried;
        let outputs = Outputs {
            phases: &mut self.transport.phases,
            carried: (dissolved, vaporised),
            residual,
            accumulation: &mut accumulation,
        };
        let step = Step {
            cells: &self.cells,
            state: &self.state,
            old: &self.inventory.amounts,
            length: self.step_length,
        };
        let is_rigid = AtomicBool::new(true);
        parts.share(outputs, |range, out| {
            if !simd::run(Accumulate::<N, JACOBIAN> { step, range, out }) {
                is_rigid.store(false, Ordering::Relaxed);
            }
        });

        let input = FluxInput {
            pattern: &pattern,
            faces: &self.faces,
            rock: &self.cells.rock,
            phases: &self.transport.phases,
            carried: [&self.transport.carried[0], &self.transport.carried[1]],
        };
        input.add_to::<JACOBIAN>(&accumulation, residual, self.jacobian.blocks_mut());
        self.jacobian.accumulation = accumulation;

        if JACOBIAN {
            self.add_border_fluxes::<Dual<N>>();
        } else {
            self.add_border_fluxes::<f64>();
        }
        self.add_source_rates();
        if JACOBIAN {
            self.is_rigid = is_rigid.into_inner();
            self.add_source_derivatives();
        }
        self.has_jacobian = JACOBIAN;
    }

    fn add_source_rates(&mut self) {
        let (cells, state) = (&self.cells, &self.state);
        for well in &mut self.wells {
            well.set_cells(|cell| state.values(cells, cell));
            well.solve_iterate(self.updates);
        }
        share_targets(&self.report_step.groups, &mut self.wells, &*self.ranks);
        let residual = self.residual.as_chunks_mut().0;
        self.wells.iter().for_each(|well| well.add_to_residual(cells.components, residual));

        for (face, &cell) in self.aquifer_cells.iter().enumerate() {
            let inflow = self.aquifers.inflow(&self.aquifer_step, face, &state.values(cells, cell));
            let inflow = cells.by_equation(from_fn(|c| inflow[c] * cells.scale[c]));
            residual[cell] = from_fn(|k| residual[cell][k] - inflow[k]);
        }
    }

    /// Adds the wells and aquifers to the Jacobian, and notes how they answer an even shift.
    pub(super) fn add_source_derivatives(&mut self) {
        let (cells, state, jacobian) = (&self.cells, &self.state, &mut self.jacobian);
        let pattern = jacobian.pattern().clone();
        for row in cells.len()..pattern.row_count() {
            for &column in pattern.columns(row) {
                *jacobian.block_mut(row, column as usize) = block::zero();
                *jacobian.block_mut(column as usize, row) = block::zero();
            }
            *jacobian.block_mut(row, row) = block::identity();
        }
        let of_cell = |cell: usize| {
            let (x, holds) = (state.unknowns[cell], state.holds[cell]);
            (cells.derivatives(cell, x, holds), cells.freedom(&x, holds))
        };
        self.source_response = block::zero();
        for well in &mut self.wells {
            let response = well.add_to_jacobian(cells.components, self.updates, jacobian, of_cell);
            block::add_scaled(&mut self.source_response, 1.0, &response);
        }
        for (face, &cell) in self.aquifer_cells.iter().enumerate() {
            let (properties, freedom) = of_cell(cell);
            let inflow = self.aquifers.inflow(&self.aquifer_step, face, &properties);
            let slopes: Block<N> =
                cells.by_equation(from_fn(|c| (inflow[c] * cells.scale[c]).gradient));
            block::add_scaled(jacobian.block_mut(cell, cell), -1.0, &slopes);
            block::add_scaled(
                &mut self.source_response,
                -1.0,
                &slopes.map(|row| from_fn(|k| row[k] * freedom[k])),
            );
        }
    }
}

#[derive(Clone, Copy)]
struct Step<'a, const N: usize> {
    cells: &'a Cells<N>,
    state: &'a State<N>,
    old: &'a [[f64; N]],
    length: f64,
}

struct Outputs<'a, const N: usize> {
    phases: &'a mut [[Flowing<N>; N]],
    carried: (&'a mut [Stored<N>], &'a mut [Stored<N>]),
    residual: &'a mut [[f64; N]],
    accumulation: &'a mut [Block<N>],
}

impl<const N: usize> Divisible for Outputs<'_, N> {
    fn divide(self, at: usize) -> (Self, Self) {
        let join = |(phases, carried, residual, accumulation)| Self {
            phases,
            carried,
            residual,
            accumulation,
        };
        let (front, back) =
            (self.phases, self.carried, self.residual, self.accumulation).divide(at);
        (join(front), join(back))
    }
}

/// Evaluates each cell's properties once, and its accumulation term. Returns whether the Jacobian
/// found them all incompressible.
struct Accumulate<'a, const N: usize, const JACOBIAN: bool> {
    step: Step<'a, N>,
    range: Range<usize>,
    out: Outputs<'a, N>,
}

impl<const N: usize, const JACOBIAN: bool> Kernel for Accumulate<'_, N, JACOBIAN> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self) -> bool {
        if JACOBIAN { self.compute::<Packed<L>>() } else { self.compute::<f64>() }
    }
}

impl<const N: usize, const JACOBIAN: bool> Accumulate<'_, N, JACOBIAN> {
    #[inline(always)]
    fn compute<T: Number<N>>(self) -> bool {
        let Self { step: Step { cells, state, old, length }, range, out } = self;
        let (scale, per_second) = (cells.scale, 1.0 / length);
        let equation_scale = cells.by_equation(scale);
        let mut is_rigid = true;
        for (local, cell) in range.enumerate() {
            let x = from_fn(|k| T::unknown(state.unknowns[cell][k], k));
            let properties = cells.properties::<T>(cell, x, state.holds[cell]);
            simd::prefetch_ahead(&out.phases[local]);
            if let Some(dissolved) = out.carried.0.get_mut(local) {
                (properties.rs * properties.mobility[OIL] * scale[GAS]).store(dissolved);
            }
            if let Some(vaporised) = out.carried.1.get_mut(local) {
                (properties.rv * properties.mobility[GAS] * scale[OIL]).store(vaporised);
            }
            let pressure = cells.by_equation(properties.pressure);
            let density = cells.by_equation(properties.density);
            let mobility = cells.by_equation(properties.mobility);
            let amount = cells.by_equation(properties.amounts());
            for k in 0..N {
                let flowing = &mut out.phases[local][k];
                pressure[k].store(&mut flowing.pressure);
                density[k].store(&mut flowing.density);
                (mobility[k] * equation_scale[k]).store(&mut flowing.mobility);

                let growth = (amount[k] * equation_scale[k] - old[cell][k]) * per_second;
                out.residual[local][k] = growth.value();
                if JACOBIAN {
                    out.accumulation[local][k] = growth.gradient();
                }
            }
            if JACOBIAN && out.accumulation[local].iter().all(|row| row[0] == 0.0) {
                for (row, old) in out.accumulation[local].iter_mut().zip(old[cell]) {
                    row[0] = TOKEN_COMPRESSIBILITY * old * per_second;
                }
            } else {
                is_rigid = false;
            }
        }
        is_rigid
    }
}
