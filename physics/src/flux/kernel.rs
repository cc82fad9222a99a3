//! The flux through one face, with its derivatives by both cells' unknowns.
//!
//! The phases lie side by side in a vector register, and so do the derivatives of each.

use super::Faces;
use super::sides::{Carried, DENSITY, Flowing, MOBILITY, PRESSURE, Slopes};
use crate::dual::Dual;
use crate::units::GRAVITY;
use permea_solvers::simd::{Lanes, Portable};
use permea_solvers::sparse::BlockLanes;
use std::array::from_fn;

/// All that the fluxes are computed from. The slices are by cell.
#[derive(Clone, Copy)]
pub(crate) struct FluxInput<'a, const N: usize> {
    pub faces: &'a Faces,
    pub phases: &'a [Flowing<N>],
    pub slopes: &'a [Slopes<N>],
    /// Empty unless oil and gas mix.
    pub carried: &'a [Carried],
    /// Of a cell's transmissibilities; empty unless the rock compacts.
    pub multipliers: &'a [Dual<N>],
}

pub(crate) struct Flux<L, const N: usize> {
    /// Of each component, from the first cell to the second.
    pub rates: L,
    /// For each cell: the derivatives of what enters it, by its unknowns. They are what the other
    /// cell's row of the Jacobian holds.
    pub slopes: [BlockLanes<L, N>; 2],
}

/// What the flux needs of one face.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub cells: [usize; 2],
    pub transmissibility: f64,
    pub threshold: Option<[f64; 2]>,
}

/// A face's state, by phase.
#[derive(Clone, Copy)]
struct Upwind<L> {
    /// ½ g (z₁ − z₂)
    half_weight: f64,
    /// The potential difference, whose sign tells which cell is upstream.
    difference: L,
    /// The transmissibility, or 0 under a threshold pressure.
    conductance: L,
    /// What multiplies a mobility to give a rate.
    drive: L,
    mobility: L,
    carried: L,
}

impl<const N: usize> FluxInput<'_, N> {
    /// Of each component, from the first cell to the second.
    #[inline(always)]
    pub fn rates(&self, face: usize, cells: [usize; 2]) -> [f64; N] {
        self.flux::<Portable, false>(face, cells).rates.first()
    }

    /// Without `SLOPES`, those are left at zero.
    #[inline(always)]
    pub fn flux<L: Lanes, const SLOPES: bool>(&self, face: usize, cells: [usize; 2]) -> Flux<L, N> {
        let transmissibility = self.faces.transmissibility[face];
        let threshold = self.faces.threshold.get(face).copied();
        self.through::<L, SLOPES>(Face { cells, transmissibility, threshold })
    }

    #[inline(always)]
    pub(super) fn through<L: Lanes, const SLOPES: bool>(&self, face: Face) -> Flux<L, N> {
        let (cells, upwind) = (face.cells, self.upwind::<L>(face));
        let mut rates = upwind.drive * upwind.mobility;
        if self.has_carried() {
            let mut carried = (upwind.drive * upwind.carried).to_array();
            carried.swap(N - 2, N - 1);
            rates = rates + L::from_array(carried);
        }
        let mut flux = Flux { rates, slopes: [BlockLanes::zero(); 2] };
        if SLOPES {
            // Written out, since the compiler keeps a loop this large and then spills its results.
            self.add_slopes(0, cells, upwind, &mut flux.slopes);
            if N == 3 {
                self.add_slopes(1, cells, upwind, &mut flux.slopes);
                self.add_slopes(2, cells, upwind, &mut flux.slopes);
            }
        }
        if !self.multipliers.is_empty() {
            flux.multiply([&self.multipliers[cells[0]], &self.multipliers[cells[1]]]);
        }
        flux
    }

    #[inline(always)]
    fn has_carried(&self) -> bool {
        N > 1 && !self.carried.is_empty()
    }

    #[inline(always)]
    fn upwind<L: Lanes>(
        &self,
        Face { cells: [a, b], transmissibility, threshold }: Face,
    ) -> Upwind<L> {
        let (first, second, zero) = (&self.phases[a], &self.phases[b], L::splat(0.0));
        let half_weight = 0.5 * GRAVITY * (first.depth - second.depth);
        let head = L::splat(half_weight);
        let difference = (first.lanes::<L>(PRESSURE) - first.lanes::<L>(DENSITY) * head)
            - (second.lanes::<L>(PRESSURE) + second.lanes::<L>(DENSITY) * head);
        let (mut conductance, mut left) = (L::splat(transmissibility), difference);
        if let Some([forth, back]) = threshold {
            left = difference - difference.choose(L::splat(forth), L::splat(-back));
            conductance = difference.choose(left, zero - left).choose(conductance, zero);
        }
        let mobility = difference.choose(first.lanes(MOBILITY), second.lanes(MOBILITY));
        let carried = match self.has_carried() {
            true => difference
                .choose(L::read(&self.carried[a].values), L::read(&self.carried[b].values)),
            false => zero,
        };
        Upwind {
            half_weight,
            difference,
            conductance,
            drive: left * conductance,
            mobility,
            carried,
        }
    }

    /// The product rule for the phases of one register: one of three, or both of two. A mobility
    /// belongs to the upstream cell, so only that cell's unknowns change it.
    #[inline(always)]
    fn add_slopes<L: Lanes>(
        &self,
        register: usize,
        cells: [usize; 2],
        Upwind { half_weight, difference, conductance, drive, mobility, carried }: Upwind<L>,
        sums: &mut [BlockLanes<L, N>; 2],
    ) {
        let (sides, zero) = ([&self.slopes[cells[0]], &self.slopes[cells[1]]], L::splat(0.0));
        // Most of a reservoir lacks one phase or two.
        if N == 3
            && sides[0].is_mobile[register] | sides[1].is_mobile[register] == 0
            && mobility.to_array()[register] == 0.0
        {
            return;
        }
        let drives = [difference.choose(zero - drive, zero), difference.choose(zero, drive)];
        for side in 0..2 {
            let (own, sums) = (sides[side], &mut sums[side].registers);
            let (drive, head) = (
                BlockLanes::<L, N>::by_row(drives[side], register),
                [half_weight, -half_weight][side],
            );
            // Of the potential in the other cell over that in this one.
            let lead = own
                .lanes::<L>(DENSITY, register)
                .mul_add(L::splat(head), zero - own.lanes(PRESSURE, register));
            let sum = drive.mul_add(own.lanes(MOBILITY, register), sums[register]);
            sums[register] =
                lead.mul_add(BlockLanes::<L, N>::by_row(conductance * mobility, register), sum);
            if (N == 2 || register > 0) && self.has_carried() {
                let slopes = self.carried[cells[side]].lanes::<L, N>(register);
                let more = lead.mul_add(
                    BlockLanes::<L, N>::by_row(conductance * carried, register),
                    drive * slopes,
                );
                // What one phase carries is the other's component.
                match N {
                    2 => sums[0] = sums[0] + more.rotated().rotated(),
                    _ => sums[3 - register] = sums[3 - register] + more,
                }
            }
        }
    }
}

impl<L: Lanes, const N: usize> Flux<L, N> {
    /// By the mean of the two cells' multipliers.
    #[inline(always)]
    fn multiply(&mut self, multipliers: [&Dual<N>; 2]) {
        let mean = 0.5 * (multipliers[0].value + multipliers[1].value);
        let rates: [f64; N] = self.rates.first();
        for side in 0..2 {
            let (slopes, of_mean) = (self.slopes[side].to_block(), multipliers[side].gradient);
            let entering = |c: usize| [-0.5, 0.5][side] * rates[c];
            let slope = |c: usize, k: usize| slopes[c][k] * mean + entering(c) * of_mean[k];
            self.slopes[side] = BlockLanes::read(&from_fn(|c| from_fn(|k| slope(c, k))));
        }
        self.rates = self.rates * L::splat(mean);
    }
}
