//! The two-point flux between cells, with each phase's mobility taken from upstream.

use super::cells::Rock;
use super::layout::Faces;
use super::packed::{Number, Packed, Stored};
use crate::dual::Scalar;
use crate::units::GRAVITY;
use permea_solvers::parallel::ByRow;
use permea_solvers::simd::{self, Kernel, Lanes};
use permea_solvers::sparse::{Block, Pattern};
use std::hint::select_unpredictable;
use std::ops::Range;

/// What the flux needs of one phase in one cell.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Flowing<const N: usize> {
    pub pressure: Stored<N>,
    pub density: Stored<N>,
    /// k_r / (B μ), in scaled volumes.
    pub mobility: Stored<N>,
}

/// All that the fluxes are computed from. Oil and gas, where they mix, are the last two phases.
#[derive(Clone, Copy)]
pub(super) struct FluxInput<'a, const N: usize> {
    pub pattern: &'a Pattern,
    pub faces: &'a Faces,
    pub rock: &'a [Rock],
    pub phases: &'a [[Flowing<N>; N]],
    /// The mobility of the gas in the oil, and of the oil in the gas; each may be empty.
    pub carried: [&'a [Stored<N>]; 2],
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
        outflows
    }

    /// The loop streams through more arrays than the processor follows by itself.
    #[inline(always)]
    fn prefetch_ahead(&self, cell: usize) {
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

/// What is left of a potential difference once it has overcome a threshold.
#[inline(always)]
fn beyond<T: Scalar>(difference: T, threshold: f64) -> T {
    if difference.value().abs() < threshold {
        T::from(0.0)
    } else {
        difference - threshold.copysign(difference.value())
    }
}

/// Adds the fluxes to some cells' residuals, and fills their rows of the Jacobian.
///
/// A face within the range is computed once for both its cells. One that leads out of it is
/// computed again by the thread on the other side, so that no two threads write one row.
pub(super) struct AddFluxes<'a, const N: usize, const JACOBIAN: bool> {
    pub input: FluxInput<'a, N>,
    pub accumulation: &'a [Block<N>],
    pub cells: Range<usize>,
    pub residual: &'a mut [[f64; N]],
    pub blocks: ByRow<'a, Block<N>>,
}

impl<const N: usize, const JACOBIAN: bool> Kernel for AddFluxes<'_, N, JACOBIAN> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        if JACOBIAN { self.add::<Packed<L>>() } else { self.add::<f64>() }
    }
}

impl<const N: usize, const JACOBIAN: bool> AddFluxes<'_, N, JACOBIAN> {
    #[inline(always)]
    fn add<T: Number<N>>(self) {
        let Self { input, accumulation, cells, residual, blocks } = self;
        let FluxInput { pattern, faces, .. } = input;
        let mut rows =
            Rows { first: cells.start, residual, offset: blocks.offset(), blocks: blocks.entries };
        let mut begun = cells.start;
        for cell in cells.clone() {
            let (first_entry, diagonal, columns) =
                (pattern.span(cell).start, pattern.diagonal(cell), pattern.columns(cell));
            let own_faces = faces.start[cell] as usize..faces.start[cell + 1] as usize;
            simd::prefetch_ahead(&columns[0]);
            if !own_faces.is_empty() {
                simd::prefetch_ahead(&faces.transmissibility[own_faces.start]);
                simd::prefetch_ahead(&faces.mirror[own_faces.start]);
            }
            // A row is begun just before a face first reaches it, so that memory is met in order.
            let farthest = columns[diagonal - first_entry + own_faces.len()] as usize;
            while begun < cells.end.min(farthest + 1) {
                input.prefetch_ahead(begun);
                simd::prefetch_ahead(&rows.residual[begun - cells.start]);
                if T::HAS_GRADIENT {
                    simd::prefetch_ahead(&accumulation[begun]);
                    rows.begin(pattern.span(begun), pattern.diagonal(begun), &accumulation[begun]);
                }
                begun += 1;
            }
            if (columns[0] as usize) < cells.start {
                for (entry, &earlier) in (first_entry..)
                    .zip(columns)
                    .take_while(|&(_, &other)| (other as usize) < cells.start)
                {
                    let [other, own] = input.flux::<T>(
                        faces.between(pattern, earlier as usize, cell),
                        [earlier as usize, cell],
                    );
                    rows.add(cell, diagonal, own);
                    rows.couple(entry, other);
                }
            }
            let mut total = [T::from(0.0); N];
            for (face, entry) in own_faces.zip(diagonal + 1..) {
                let later = columns[entry - first_entry] as usize;
                let [own, other] = input.flux::<T>(face, [cell, later]);
                for c in 0..N {
                    total[c] += own[c];
                }
                rows.couple(entry, other);
                if later < cells.end {
                    rows.add(later, pattern.diagonal(later), other);
                    rows.couple((pattern.start()[later] + faces.mirror[face]) as usize, own);
                }
            }
            rows.add(cell, diagonal, total);
        }
    }
}

/// One thread's rows of the residual and the Jacobian.
struct Rows<'a, const N: usize> {
    first: usize,
    residual: &'a mut [[f64; N]],
    offset: usize,
    blocks: &'a mut [Block<N>],
}

impl<const N: usize> Rows<'_, N> {
    #[inline(always)]
    fn begin(&mut self, entries: Range<usize>, diagonal: usize, accumulation: &Block<N>) {
        self.blocks[entries.start - self.offset..entries.end - self.offset]
            .iter()
            .for_each(simd::prefetch_ahead);
        self.blocks[diagonal - self.offset] = *accumulation;
    }

    /// Enters a cell's outflow in its residual and its diagonal block.
    #[inline(always)]
    fn add<T: Number<N>>(&mut self, cell: usize, diagonal: usize, outflow: [T; N]) {
        let residual = &mut self.residual[cell - self.first];
        for c in 0..N {
            residual[c] += outflow[c].value();
        }
        if T::HAS_GRADIENT {
            for (row, outflow) in self.blocks[diagonal - self.offset].iter_mut().zip(outflow) {
                *row = (T::new(0.0, row) + outflow).gradient();
            }
        }
    }

    /// Sets an off-diagonal block: what flows out of the neighbour flows in here.
    #[inline(always)]
    fn couple<T: Number<N>>(&mut self, entry: usize, outflow: [T; N]) {
        if T::HAS_GRADIENT {
            for (row, outflow) in self.blocks[entry - self.offset].iter_mut().zip(outflow) {
                *row = (-outflow).gradient();
            }
        }
    }
}
