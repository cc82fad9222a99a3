//! The residual and the Jacobian of a backward Euler step:
//! (amount − old amount) / Δt + flux out + production − aquifer inflow, in scaled volumes.

use super::accumulation::{Accumulate, Outputs, Step};
use super::changed_faces::ChangedFaces;
use super::{Model, Workspace};
use crate::dual::Dual;
use crate::flux::{Carried, Flowing, FluxInput, Slopes};
use crate::parameters::Parameters;
use crate::properties::CellParameters;
use bytemuck::Zeroable;
use permea_solvers::parallel::{Runs, tabulate};
use permea_solvers::simd;
use permea_solvers::sparse::{Block, block};
use std::array::from_fn;
use std::sync::atomic::{AtomicBool, Ordering};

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
            iterate: &work.iterate,
            old: self.state.in_place.amounts.as_chunks().0,
            length: work.length,
        };
        let is_rigid = AtomicBool::new(true);
        rows.share(outputs, |runs, out| {
            if !simd::run(Accumulate::<N, JACOBIAN> { step, runs, out }) {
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
