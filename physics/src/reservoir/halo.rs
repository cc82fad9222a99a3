//! The fluxes between this rank's cells and those of other ranks.
//!
//! A ghost has no state here. Its owner sends what the flux needs of it, derivatives included, and
//! each rank enters the flux in its own row alone.

use super::Model;
use super::assembly::Transport;
use crate::dual::Dual;
use crate::flux::{Carried, Flowing, FluxInput, Slopes};
use crate::parameters::{Crossing, Parameters};
use bytemuck::{Pod, Zeroable};
use permea_solvers::simd::{Lanes, Portable};
use permea_solvers::sparse::{Pattern, block};
use std::array::from_fn;

/// What the flux needs of one cell.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Side<const N: usize> {
    phases: Flowing<N>,
    slopes: Slopes<N>,
    carried: Carried,
    multiplier: Dual<N>,
}

// SAFETY: it holds nothing but numbers, packed without gaps.
unsafe impl<const N: usize> Zeroable for Side<N> {}
// SAFETY: as above.
unsafe impl<const N: usize> Pod for Side<N> {}

impl<const N: usize> Side<N> {
    fn of(transport: &Transport<N>, cell: usize) -> Self {
        Self {
            phases: transport.phases[cell],
            slopes: transport.slopes[cell],
            carried: transport.carried.get(cell).copied().unwrap_or(Carried::zeroed()),
            multiplier: transport.multipliers.get(cell).copied().unwrap_or(1.0.into()),
        }
    }
}

/// Visits each face to a ghost, with an input in which this rank's cell is 0 and the ghost is 1.
pub(super) fn for_each_crossing<const N: usize>(
    parameters @ Parameters { halo, .. }: &Parameters,
    pattern: &Pattern,
    transport: &Transport<N>,
    mut visit: impl FnMut(FluxInput<N>, usize, &Crossing),
) {
    let [_, halo_faces] = transport.faces.in_force(parameters);
    let ghosts = pattern.halo().fetch(|cell| [Side::of(transport, cell)]);
    for (face, crossing) in halo.crossings.iter().enumerate() {
        let (cell, ghost) = (crossing.cell as usize, crossing.ghost as usize);
        let (here, there) = (Side::of(transport, cell), &ghosts[ghost]);
        let (carried, multipliers) =
            ([here.carried, there.carried], [here.multiplier, there.multiplier]);
        let input = FluxInput {
            faces: halo_faces,
            phases: &[here.phases, there.phases],
            slopes: &[here.slopes, there.slopes],
            carried: if transport.carried.is_empty() { &[] } else { &carried },
            multipliers: if transport.multipliers.is_empty() { &[] } else { &multipliers },
        };
        visit(input, face, crossing);
    }
}

impl<const N: usize> Model<'_, N> {
    pub(super) fn add_halo_fluxes<const JACOBIAN: bool>(&mut self) {
        let work = &mut *self.work;
        let pattern = work.jacobian.pattern().clone();
        let residual = work.residual.as_chunks_mut::<N>().0;
        for_each_crossing(self.parameters, &pattern, &work.transport, |input, face, crossing| {
            let (cell, ghost, side) =
                (crossing.cell as usize, crossing.ghost as usize, crossing.side);
            let flux = input.flux::<Portable, JACOBIAN>(face, [side, 1 - side]);
            let (rates, way) = (flux.rates.to_array(), [1.0, -1.0][side]);
            residual[cell] = from_fn(|c| residual[cell][c] + way * rates[c]);
            if JACOBIAN {
                let [own, other] = [side, 1 - side].map(|at| flux.slopes[at].to_block());
                let diagonal = &mut work.jacobian.blocks_mut()[pattern.diagonal(cell)];
                block::add_scaled(diagonal, -1.0, &own);
                let column = pattern.row_count() + ghost;
                *work.jacobian.block_mut(cell, column) = other;
            }
        });
    }
}
