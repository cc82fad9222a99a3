//! The fluxes between this rank's cells and those of other ranks.
//!
//! A ghost has no state here. Its owner sends what the flux needs of it, derivatives included, and
//! each rank enters the flux in its own row alone.

use super::Model;
use super::assembly::Transport;
use crate::flux::{Flowing, FluxInput, Number, Stored};
use crate::parameters::{Crossing, Parameters};
use bytemuck::{Pod, Zeroable};
use permea_solvers::sparse::{Pattern, block};
use std::array::from_fn;

/// What the flux needs of one cell.
#[derive(Clone, Copy)]
#[repr(C)]
struct Side<const N: usize> {
    phases: [Flowing<N>; N],
    carried: [Stored<N>; 2],
    multiplier: Stored<N>,
}

// SAFETY: it holds nothing but `Stored`, which is floats packed without gaps.
unsafe impl<const N: usize> Zeroable for Side<N> {}
// SAFETY: as above.
unsafe impl<const N: usize> Pod for Side<N> {}

impl<const N: usize> Side<N> {
    fn of(transport: &Transport<N>, cell: usize) -> Self {
        let own = |values: &Vec<_>| values.get(cell).copied().unwrap_or(Stored::ZERO);
        Self {
            phases: transport.phases[cell],
            carried: transport.carried.each_ref().map(own),
            multiplier: own(&transport.multipliers),
        }
    }
}

/// Visits each face to a ghost, with an input in which this rank's cell is 0 and the ghost is 1.
pub(super) fn for_each_crossing<const N: usize>(
    parameters @ Parameters { cells, halo, .. }: &Parameters,
    pattern: &Pattern,
    transport: &Transport<N>,
    mut visit: impl FnMut(FluxInput<N>, usize, &Crossing),
) {
    let [_, halo_faces] = transport.faces.in_force(parameters);
    let ghosts = pattern.halo().fetch(|cell| [Side::of(transport, cell)]);
    for (face, crossing) in halo.crossings.iter().enumerate() {
        let (cell, ghost) = (crossing.cell as usize, crossing.ghost as usize);
        let (here, there) = (Side::of(transport, cell), &ghosts[ghost]);
        let carried = |k: usize| [here.carried[k], there.carried[k]];
        let input = FluxInput {
            pattern,
            faces: halo_faces,
            rock: &[cells.rock[cell], halo.ghosts[ghost]],
            phases: &[here.phases, there.phases],
            carried: [&carried(0), &carried(1)],
            multipliers: match transport.multipliers.is_empty() {
                true => &[],
                false => &[here.multiplier, there.multiplier],
            },
        };
        visit(input, face, crossing);
    }
}

impl<const N: usize> Model<'_, N> {
    /// With `f64` for `T`, it leaves the Jacobian alone.
    pub(super) fn add_halo_fluxes<T: Number<N>>(&mut self) {
        let work = &mut *self.work;
        let pattern = work.jacobian.pattern().clone();
        let residual = work.residual.as_chunks_mut::<N>().0;
        for_each_crossing(self.parameters, &pattern, &work.transport, |input, face, crossing| {
            let (cell, ghost, side) =
                (crossing.cell as usize, crossing.ghost as usize, crossing.side);
            let outflows = input.flux::<T>(face, [side, 1 - side]);
            let (own, other) = (outflows[side], outflows[1 - side]);
            residual[cell] = from_fn(|c| residual[cell][c] + own[c].value());
            if T::HAS_GRADIENT {
                let diagonal = &mut work.jacobian.blocks_mut()[pattern.diagonal(cell)];
                block::add_scaled(diagonal, 1.0, &own.map(T::gradient));
                let column = pattern.row_count() + ghost;
                *work.jacobian.block_mut(cell, column) = other.map(|x| (-x).gradient());
            }
        });
    }
}
