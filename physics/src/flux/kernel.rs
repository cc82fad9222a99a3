//! The flux through one face, with its derivatives by both cells' unknowns.
//!
//! The phases lie side by side in a vector register, and so do the derivatives of each.

use super::Faces;
use super::sides::{Carried, DENSITY, Flowing, MOBILITY, PRESSURE, Slopes};
use crate::dual::Dual;
use crate::units::GRAVITY;
use permea_solvers::simd::{Lanes, Portable};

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
    /// For each cell and component: the derivatives of what leaves that cell, by its unknowns.
    pub slopes: [[L; N]; 2],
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
        let upwind = self.upwind::<L>(face, cells);
        let mut rates = upwind.drive * upwind.mobility;
        if self.has_carried() {
            let mut carried = (upwind.drive * upwind.carried).to_array();
            carried.swap(N - 2, N - 1);
            rates = rates + L::from_array(carried);
        }
        let mut flux = Flux { rates, slopes: [[L::splat(0.0); N]; 2] };
        if SLOPES {
            // Written out, since the compiler keeps a loop this large and then spills its results.
            self.add_slopes(0, cells, upwind, &mut flux.slopes);
            if N > 1 {
                self.add_slopes(1, cells, upwind, &mut flux.slopes);
            }
            if N > 2 {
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
    fn upwind<L: Lanes>(&self, face: usize, [a, b]: [usize; 2]) -> Upwind<L> {
        let (first, second, zero) = (&self.phases[a], &self.phases[b], L::splat(0.0));
        let half_weight = 0.5 * GRAVITY * (first.depth - second.depth);
        let head = L::splat(half_weight);
        let difference = (first.lanes::<L>(PRESSURE) - first.lanes::<L>(DENSITY) * head)
            - (second.lanes::<L>(PRESSURE) + second.lanes::<L>(DENSITY) * head);
        let (mut conductance, mut left) = (L::splat(self.faces.transmissibility[face]), difference);
        if let Some(&[forth, back]) = self.faces.threshold.get(face) {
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

    /// The product rule for one phase. A mobility belongs to the upstream cell, so only that cell's
    /// unknowns change it.
    #[inline(always)]
    fn add_slopes<L: Lanes>(
        &self,
        phase: usize,
        cells: [usize; 2],
        Upwind { half_weight, difference, conductance, drive, mobility, carried }: Upwind<L>,
        sums: &mut [[L; N]; 2],
    ) {
        let (sides, zero) = ([&self.slopes[cells[0]], &self.slopes[cells[1]]], L::splat(0.0));
        // Most of a reservoir lacks one phase or two.
        if sides[0].is_mobile[phase] | sides[1].is_mobile[phase] == 0
            && mobility.to_array()[phase] == 0.0
        {
            return;
        }
        let drives = [difference.choose(drive, zero), difference.choose(zero, zero - drive)];
        for side in 0..2 {
            let (own, sums, drive) = (sides[side], &mut sums[side], drives[side].spread(phase));
            let head = L::splat([-half_weight, half_weight][side]);
            let potential =
                own.lanes::<L>(DENSITY, phase).mul_add(head, own.lanes(PRESSURE, phase));
            let sum = drive.mul_add(own.lanes(MOBILITY, phase), sums[phase]);
            sums[phase] = potential.mul_add((conductance * mobility).spread(phase), sum);
            if phase + 2 >= N && self.has_carried() {
                let (slopes, other) = (&self.carried[cells[side]].slopes, 2 * N - 3 - phase);
                let sum = drive.mul_add(L::read_singles(&slopes[phase + 2 - N]), sums[other]);
                sums[other] = potential.mul_add((conductance * carried).spread(phase), sum);
            }
        }
    }
}

impl<L: Lanes, const N: usize> Flux<L, N> {
    /// By the mean of the two cells' multipliers.
    #[inline(always)]
    fn multiply(&mut self, multipliers: [&Dual<N>; 2]) {
        let mean = L::splat(0.5 * (multipliers[0].value + multipliers[1].value));
        for side in 0..2 {
            let of_mean = L::load(&multipliers[side].gradient) * L::splat([0.5, -0.5][side]);
            for c in 0..N {
                self.slopes[side][c] = self.slopes[side][c] * mean + self.rates.spread(c) * of_mean;
            }
        }
        self.rates = self.rates * mean;
    }
}
