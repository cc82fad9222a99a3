//! The flux through one face, with its derivatives by both cells' unknowns.

use super::Faces;
use super::packed::{Number, Stored};
use super::threshold::beyond;
use crate::dual::Scalar;
use crate::properties::Rock;
use crate::units::GRAVITY;
use permea_solvers::simd;
use permea_solvers::sparse::Pattern;
use std::hint::select_unpredictable;

/// What the flux needs of one phase in one cell.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Flowing<const N: usize> {
    pub pressure: Stored<N>,
    pub density: Stored<N>,
    /// k_r / (B μ), in scaled volumes.
    pub mobility: Stored<N>,
}

/// All that the fluxes are computed from. Oil and gas, where they mix, are the last two phases.
#[derive(Clone, Copy)]
pub(crate) struct FluxInput<'a, const N: usize> {
    pub pattern: &'a Pattern,
    pub faces: &'a Faces,
    pub rock: &'a [Rock],
    pub phases: &'a [[Flowing<N>; N]],
    /// The mobility of the gas in the oil, and of the oil in the gas; each may be empty.
    pub carried: [&'a [Stored<N>]; 2],
    /// Each cell's multiplier of its transmissibilities; empty unless the rock compacts.
    pub multipliers: &'a [Stored<N>],
}

/// Each component's rate out of each of two cells, with its derivatives by that cell's unknowns.
type Outflows<T, const N: usize> = [[T; N]; 2];

impl<const N: usize> FluxInput<'_, N> {
    #[inline(always)]
    pub fn flux<T: Number<N>>(&self, face: usize, cells: [usize; 2]) -> Outflows<T, N> {
        let mut outflows = [[T::from(0.0); N]; 2];
        // Written out, since the compiler keeps a loop this large and then spills its results.
        self.add_phase(0, face, cells, &mut outflows);
        if N > 1 {
            self.add_phase(1, face, cells, &mut outflows);
        }
        if N > 2 {
            self.add_phase(2, face, cells, &mut outflows);
        }
        if !self.multipliers.is_empty() {
            let own = [T::load(&self.multipliers[cells[0]]), T::load(&self.multipliers[cells[1]])];
            for side in 0..2 {
                let mean = (own[side] + own[1 - side].value()) * 0.5;
                for c in 0..N {
                    outflows[side][c] = outflows[side][c] * mean;
                }
            }
        }
        outflows
    }

    /// The loop streams through more arrays than the processor follows by itself.
    #[inline(always)]
    pub fn prefetch_ahead(&self, cell: usize) {
        simd::prefetch_ahead(&self.phases[cell]);
        simd::prefetch_ahead(&self.rock[cell]);
        for carried in self.carried {
            if let Some(mobility) = carried.get(cell) {
                simd::prefetch_ahead(mobility);
            }
        }
    }

    #[inline(always)]
    fn add_phase<T: Number<N>>(
        &self,
        phase: usize,
        face: usize,
        [a, b]: [usize; 2],
        outflows: &mut Outflows<T, N>,
    ) {
        let (first, second) = (&self.phases[a][phase], &self.phases[b][phase]);
        // The potential difference is p₁ − p₂ − ½ (ρ₁ + ρ₂) g (z₁ − z₂).
        let half_weight = 0.5 * GRAVITY * (self.rock[a].depth - self.rock[b].depth);
        let potentials = [
            T::load(&first.pressure) - T::load(&first.density) * half_weight,
            T::load(&second.pressure) + T::load(&second.density) * half_weight,
        ];
        let mut differences =
            [potentials[0] - potentials[1].value(), potentials[1] - potentials[0].value()];
        let is_forward = differences[0].value() >= 0.0;
        if let Some(thresholds) = self.faces.threshold.get(face) {
            let threshold = thresholds[usize::from(!is_forward)];
            differences = [beyond(differences[0], threshold), beyond(differences[1], threshold)];
        }
        let transmissibility = self.faces.transmissibility[face];
        let drives = [differences[0] * transmissibility, differences[1] * transmissibility];

        let upstream = select_unpredictable(is_forward, first, second);
        add_upwind(outflows, phase, drives, T::load(&upstream.mobility), is_forward);
        if N > 1 && phase + 2 >= N {
            let (carried, component) = (self.carried[phase + 2 - N], 2 * N - 3 - phase);
            if let Some(mobility) = carried.get(select_unpredictable(is_forward, a, b)) {
                add_upwind(outflows, component, drives, T::load(mobility), is_forward);
            }
        }
    }
}

/// The mobility belongs to the upstream cell, so only that cell's unknowns change it.
#[inline(always)]
fn add_upwind<T: Scalar, const N: usize>(
    outflows: &mut Outflows<T, N>,
    component: usize,
    drives: [T; 2],
    mobility: T,
    is_forward: bool,
) {
    outflows[0][component] += drives[0] * mobility.varying_if(is_forward);
    outflows[1][component] += drives[1] * mobility.varying_if(!is_forward);
}
