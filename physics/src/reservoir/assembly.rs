//! The residual and the Jacobian of a backward Euler step:
//! (amount − old amount) / Δt + flux out + production − aquifer inflow, in scaled volumes.

use super::changed_faces::ChangedFaces;
use super::packed::{Number, Packed};
use super::{Model, Workspace};
use crate::case::{GAS, OIL};
use crate::dual::Dual;
use crate::flux::{Carried, Flowing, FluxInput, Slopes};
use crate::parameters::Parameters;
use crate::properties::{CellParameters, CellProperties, Cells, Hydrocarbons};
use bytemuck::Zeroable;
use permea_solvers::parallel::{Divisible, Runs, tabulate};
use permea_solvers::simd::{self, Kernel, Lanes};
use permea_solvers::sparse::{Block, block};
use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// An incompressible cell gets this in the Jacobian alone, which would otherwise be singular
/// wherever nothing holds the pressure. The solution does not depend on it.
const TOKEN_COMPRESSIBILITY: f64 = 1e-12;

/// The cell properties and faces that the fluxes need, kept from one pass to the next.
pub(super) struct Transport<const N: usize> {
    pub phases: Vec<Flowing<N>>,
    pub slopes: Vec<Slopes<N>>,
    pub carried: Vec<Carried>,
    pub faces: ChangedFaces,
    pub multipliers: Vec<Dual<N>>,
}

impl<const N: usize> Transport<N> {
    pub fn new(cells: &CellParameters) -> Self {
        let count = |is_used: bool| if is_used { cells.len() } else { 0 };
        let still = |cell: usize| Flowing { depth: cells.rock[cell].depth, ..Zeroable::zeroed() };
        let is_mixed = cells.phases.dissolved_gas || cells.phases.vaporised_oil;
        Self {
            phases: tabulate(cells.len(), still),
            slopes: tabulate(cells.len(), |_| Slopes::zeroed()),
            carried: tabulate(count(is_mixed), |_| Carried::zeroed()),
            faces: ChangedFaces::default(),
            multipliers: vec![1.0.into(); count(!cells.fluid.compaction.is_empty())],
        }
    }

    /// For the faces between this rank's own cells.
    pub fn input<'a>(&'a self, parameters: &'a Parameters) -> FluxInput<'a, N> {
        let Self { phases, slopes, carried, faces, multipliers } = self;
        let [faces, _] = faces.in_force(parameters);
        FluxInput { faces, phases, slopes, carried, multipliers }
    }
}

impl<const N: usize> Model<'_, N> {
    pub(super) fn assemble<const JACOBIAN: bool>(&mut self) {
        // Freed before the linear solve, which is when memory peaks.
        self.work.locality = Default::default();
        let is_rigid = self.assemble_rows::<JACOBIAN>(&Runs::all(self.parameters.cells.len()));
        if JACOBIAN {
            self.work.is_rigid = is_rigid;
        }
        self.work.has_jacobian = JACOBIAN;
    }

    /// The rows must include every cell that has changed, and those of the wells, aquifers and halo.
    /// Returns whether the Jacobian found them all incompressible.
    pub(super) fn assemble_rows<const JACOBIAN: bool>(&mut self, rows: &Runs) -> bool {
        let (Parameters { cells, .. }, work) = (self.parameters, &mut *self.work);
        let pattern = work.jacobian.pattern().clone();
        let residual = &mut work.residual.as_chunks_mut::<N>().0[..cells.len()];
        let mut accumulation = std::mem::take(&mut work.jacobian.accumulation);
        let Transport { phases, slopes, carried, multipliers, .. } = &mut work.transport;
        let outputs = Outputs {
            phases,
            slopes,
            carried,
            multipliers,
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
        rows.share(outputs, |range, out| {
            if !simd::run(Accumulate::<N, JACOBIAN> { step, range, out }) {
                is_rigid.store(false, Ordering::Relaxed);
            }
        });

        let (input, blocks) = (work.transport.input(self.parameters), work.jacobian.blocks_mut());
        input.add_to::<JACOBIAN>(rows, residual, (&pattern, blocks), &accumulation);
        work.jacobian.accumulation = accumulation;

        self.add_halo_fluxes::<JACOBIAN>();
        self.add_source_rates();
        if JACOBIAN {
            self.add_source_derivatives();
        }
        is_rigid.into_inner()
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
    phases: &'a mut [Flowing<N>],
    slopes: &'a mut [Slopes<N>],
    carried: &'a mut [Carried],
    multipliers: &'a mut [Dual<N>],
    residual: &'a mut [[f64; N]],
    accumulation: &'a mut [Block<N>],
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
struct Accumulate<'a, const N: usize, const JACOBIAN: bool> {
    step: Step<'a, N>,
    range: Range<usize>,
    out: Outputs<'a, N>,
}

impl<const N: usize, const JACOBIAN: bool> Kernel for Accumulate<'_, N, JACOBIAN> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self) -> bool {
        self.step.cells.specialised(
            #[inline(always)]
            |cells| match JACOBIAN {
                true => self.compute::<Packed<L>>(cells),
                false => self.compute::<f64>(cells),
            },
        )
    }
}

impl<const N: usize, const JACOBIAN: bool> Accumulate<'_, N, JACOBIAN> {
    #[inline(always)]
    fn compute<T: Number>(self, cells: Cells<N>) -> bool {
        let Self { step: Step { unknowns, holds, old, length, .. }, range, mut out } = self;
        let (scale, per_second) = (cells.by_equation(cells.scale), 1.0 / length);
        let mut is_rigid = true;
        for (local, cell) in range.enumerate() {
            let mut x = [T::from(0.0); N];
            for k in 0..N {
                x[k] = T::unknown::<N>(unknowns[cell][k], k);
            }
            let properties = cells.properties::<T>(cell, x, holds[cell]);
            out.keep_for_fluxes::<T, JACOBIAN>(local, &cells, &properties);
            let amount = cells.by_equation(properties.amounts());
            for k in 0..N {
                let growth = (amount[k] * scale[k] - old[cell][k]) * per_second;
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

impl<const N: usize> Outputs<'_, N> {
    /// Without `SLOPES`, those stay as they were.
    #[inline(always)]
    fn keep_for_fluxes<T: Number, const SLOPES: bool>(
        &mut self,
        place: usize,
        cells: &Cells<N>,
        properties: &CellProperties<T>,
    ) {
        let &CellProperties { pressure, density, mobility, rs, rv, .. } = properties;
        let scale = cells.scale;
        let scaled = [mobility[0] * scale[0], mobility[1] * scale[1], mobility[2] * scale[2]];
        let quantities =
            [cells.by_equation(pressure), cells.by_equation(density), cells.by_equation(scaled)];
        for (index, quantity) in quantities.iter().enumerate() {
            for phase in 0..N {
                self.phases[place].values[index][phase] = quantity[phase].value();
                if SLOPES {
                    let gradient = quantity[phase].single_gradient();
                    self.slopes[place].values[index][phase].copy_from_slice(&gradient[..N]);
                }
            }
        }
        for phase in (0..N).filter(|_| SLOPES) {
            let (mobility, slopes) = (quantities[2][phase], &mut self.slopes[place]);
            let varies = slopes.values[2][phase].iter().fold(false, |any, &x| any | (x != 0.0));
            slopes.is_mobile[phase] = u8::from(varies | (mobility.value() != 0.0));
        }
        if let Some(carried) = self.carried.get_mut(place).filter(|_| cells.has_oil_and_gas()) {
            let both = [rs * mobility[OIL] * scale[GAS], rv * mobility[GAS] * scale[OIL]];
            carried.values[N - 2..N].copy_from_slice(&[both[0].value(), both[1].value()]);
            if SLOPES {
                carried.slopes = [both[0].single_gradient(), both[1].single_gradient()];
            }
        }
        if let Some(multiplier) = self.multipliers.get_mut(place) {
            multiplier.value = properties.transmissibility_multiplier.value();
            if SLOPES {
                multiplier.gradient = properties.transmissibility_multiplier.gradient();
            }
        }
    }
}
