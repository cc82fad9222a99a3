//! The residual and the Jacobian of a backward Euler step:
//! (amount − old amount) / Δt + flux out + production − aquifer inflow, in scaled volumes.

use super::changed_faces::ChangedFaces;
use super::{Model, Workspace};
use crate::case::{GAS, OIL};
use crate::dual::Dual;
use crate::flux::{Flowing, FluxInput, Number, Packed, Stored};
use crate::parameters::Parameters;
use crate::properties::{CellParameters, Cells, Hydrocarbons};
use permea_solvers::parallel::{Divisible, Parts, tabulate};
use permea_solvers::simd::{self, Kernel, Lanes};
use permea_solvers::sparse::{Block, Pattern, block};
use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// An incompressible cell gets this in the Jacobian alone, which would otherwise be singular
/// wherever nothing holds the pressure. The solution does not depend on it.
const TOKEN_COMPRESSIBILITY: f64 = 1e-12;

/// The cell properties and faces that the fluxes need, kept from one pass to the next.
pub(super) struct Transport<const N: usize> {
    pub phases: Vec<[Flowing<N>; N]>,
    pub carried: [Vec<Stored<N>>; 2],
    pub faces: ChangedFaces,
    pub multipliers: Vec<Stored<N>>,
}

impl<const N: usize> Transport<N> {
    pub fn new(cells: &CellParameters) -> Self {
        let zero = Stored::ZERO;
        let still = Flowing { pressure: zero, density: zero, mobility: zero };
        let carried = [cells.phases.dissolved_gas, cells.phases.vaporised_oil];
        Self {
            phases: tabulate(cells.len(), |_| [still; N]),
            carried: carried.map(|is_carried| vec![zero; if is_carried { cells.len() } else { 0 }]),
            faces: ChangedFaces::default(),
            multipliers: vec![
                zero;
                if cells.fluid.compaction.is_empty() { 0 } else { cells.len() }
            ],
        }
    }

    fn compact(&mut self, cells: Cells<N>, unknowns: &[[f64; N]]) {
        for (cell, stored) in self.multipliers.iter_mut().enumerate() {
            let multipliers = cells.compaction(cell, Dual::<N>::unknown(unknowns[cell][0], 0));
            multipliers.into_iter().for_each(|[_, multiplier]| multiplier.store(stored));
        }
    }

    /// For the faces between this rank's own cells.
    pub fn input<'a>(
        &'a self,
        pattern: &'a Pattern,
        parameters: &'a Parameters,
    ) -> FluxInput<'a, N> {
        let Self { phases, carried: [dissolved, vaporised], faces, multipliers } = self;
        let [faces, _] = faces.in_force(parameters);
        let (rock, carried) = (&parameters.cells.rock, [&dissolved[..], vaporised]);
        FluxInput { pattern, faces, rock, phases, carried, multipliers }
    }
}

impl<const N: usize> Model<'_, N> {
    pub(super) fn assemble<const JACOBIAN: bool>(&mut self) {
        let (Parameters { cells, .. }, work) = (self.parameters, &mut *self.work);
        let pattern = work.jacobian.pattern().clone();
        let residual = &mut work.residual.as_chunks_mut::<N>().0[..cells.len()];
        let mut accumulation = std::mem::take(&mut work.jacobian.accumulation);
        let [dissolved, vaporised] = &mut work.transport.carried;
        let outputs = Outputs {
            phases: &mut work.transport.phases,
            carried: (dissolved, vaporised),
            residual,
            accumulation: &mut accumulation,
        };
        let step = Step {
            cells: cells.with(&work.history),
            unknowns: work.iterate.unknowns(),
            holds: &work.iterate.holds,
            old: self.state.in_place.amounts.as_chunks().0,
            length: work.length,
        };
        let is_rigid = AtomicBool::new(true);
        Parts::of_rows(cells.len()).share(outputs, |range, out| {
            if !simd::run(Accumulate::<N, JACOBIAN> { step, range, out }) {
                is_rigid.store(false, Ordering::Relaxed);
            }
        });

        work.transport.compact(step.cells, step.unknowns);
        let input = work.transport.input(&pattern, self.parameters);
        input.add_to::<JACOBIAN>(&accumulation, residual, work.jacobian.blocks_mut());
        work.jacobian.accumulation = accumulation;

        if JACOBIAN {
            self.add_halo_fluxes::<Dual<N>>();
        } else {
            self.add_halo_fluxes::<f64>();
        }
        self.add_source_rates();
        if JACOBIAN {
            self.work.is_rigid = is_rigid.into_inner();
            self.add_source_derivatives();
        }
        self.work.has_jacobian = JACOBIAN;
    }

    fn add_source_rates(&mut self) {
        let Workspace { history, iterate, facility, residual, updates, aquifers, .. } = self.work;
        let (cells, residual) = (self.parameters.cells.with(history), residual.as_chunks_mut().0);
        facility.solve(|cell| cells.at(iterate, cell), *updates, &*self.parameters.ranks);
        facility.add_to_residual::<N>(cells.components(), residual);

        for (face, cell) in self.parameters.aquifers.cells(aquifers).enumerate() {
            let inflow = self.parameters.aquifers.inflow(aquifers, face, &cells.at(iterate, cell));
            let inflow = cells.by_equation(from_fn(|c| inflow[c] * cells.scale[c]));
            residual[cell] = from_fn(|k| residual[cell][k] - inflow[k]);
        }
    }

    /// Adds the wells and aquifers to the Jacobian, and notes how they answer an even shift.
    fn add_source_derivatives(&mut self) {
        let Workspace { history, iterate, facility, jacobian, updates, aquifers, .. } = self.work;
        let cells = self.parameters.cells.with(history);
        let of_cell = |cell: usize| {
            let (x, holds) = iterate.of(cell);
            (cells.derivatives(cell, x, holds), cells.freedom(cell, &x, holds))
        };
        let mut response =
            facility.add_to_jacobian(cells.components(), *updates, jacobian, of_cell);
        for (face, cell) in self.parameters.aquifers.cells(aquifers).enumerate() {
            let (properties, freedom) = of_cell(cell);
            let inflow = self.parameters.aquifers.inflow(aquifers, face, &properties);
            let slopes: Block<N> =
                cells.by_equation(from_fn(|c| (inflow[c] * cells.scale[c]).gradient));
            block::add_scaled(jacobian.block_mut(cell, cell), -1.0, &slopes);
            let shifted = slopes.map(|row| from_fn(|k| row[k] * freedom[k]));
            block::add_scaled(&mut response, -1.0, &shifted);
        }
        self.work.source_response = response;
    }
}

#[derive(Clone, Copy)]
struct Step<'a, const N: usize> {
    cells: Cells<'a, N>,
    unknowns: &'a [[f64; N]],
    holds: &'a [Hydrocarbons],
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
        let Self { step: Step { cells, unknowns, holds, old, length }, range, out } = self;
        let (scale, per_second) = (cells.scale, 1.0 / length);
        let equation_scale = cells.by_equation(scale);
        let mut is_rigid = true;
        for (local, cell) in range.enumerate() {
            let x = from_fn(|k| T::unknown(unknowns[cell][k], k));
            let properties = cells.properties::<T>(cell, x, holds[cell]);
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
