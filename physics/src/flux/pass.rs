//! The pass over all faces, which adds their fluxes to the residual and fills the Jacobian.
//!
//! A face within one thread's cells is computed once for both its sides. One that leads out of them
//! is computed again by the thread on the other side, so that no two threads write one row. Each row
//! adds up its faces in the same order wherever the cuts are.

use super::FluxInput;
use permea_solvers::parallel::{ByRow, PIECE, Runs, Task};
use permea_solvers::simd::{self, Kernel, Lanes};
use permea_solvers::sparse::{Block, Pattern};
use std::mem::take;
use std::ops::Range;

/// In a run shorter than this, what lies ahead in memory is not what comes next.
const LONG_RUN: usize = 64;

impl<const N: usize> FluxInput<'_, N> {
    /// With `JACOBIAN`, it also fills the cells' rows of `blocks`, starting from `accumulation`.
    pub fn add_to<const JACOBIAN: bool>(
        self,
        cells: &Runs,
        residual: &mut [[f64; N]],
        (pattern, blocks): (&Pattern, &mut [Block<N>]),
        accumulation: &[Block<N>],
    ) {
        let outputs = (residual, ByRow::new(pattern.start(), blocks));
        cells.share_tasks(outputs, |cells, (residual, blocks)| {
            let (first, offset) = (cells.start, blocks.offset());
            let rows = Rows { first, residual, offset, blocks: blocks.entries };
            let source = Source { input: self, pattern, accumulation };
            AddFluxes::<N, JACOBIAN> { source, cells, begun: first, rows }
        });
    }
}

#[derive(Clone, Copy)]
struct Source<'a, const N: usize> {
    input: FluxInput<'a, N>,
    pattern: &'a Pattern,
    accumulation: &'a [Block<N>],
}

struct AddFluxes<'a, const N: usize, const JACOBIAN: bool> {
    source: Source<'a, N>,
    /// The cells whose faces to later cells are still to do.
    cells: Range<usize>,
    /// The first row that no face has reached.
    begun: usize,
    rows: Rows<'a, N, JACOBIAN>,
}

impl<const N: usize, const JACOBIAN: bool> Task for AddFluxes<'_, N, JACOBIAN> {
    fn advance(&mut self) -> bool {
        simd::run(&mut *self);
        !self.cells.is_empty()
    }

    fn split_off(&mut self) -> Option<Self> {
        let cells = self.begun.max(self.cells.start + self.cells.len() / 2)..self.cells.end;
        if cells.len() < PIECE {
            return None;
        }
        self.cells.end = cells.start;
        let rows = self.rows.split_off(cells.start, self.source.pattern.span(cells.start).start);
        Some(Self { begun: cells.start, cells, rows, ..*self })
    }
}

impl<const N: usize, const JACOBIAN: bool> Kernel for &mut AddFluxes<'_, N, JACOBIAN> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let AddFluxes { source, cells: Range { start, end }, mut begun, .. } = *self;
        let Source { input: input @ FluxInput { faces, .. }, pattern, .. } = source;
        let (mut rows, piece) = (take(&mut self.rows), start..end.min(start + PIECE));
        let (zero, is_long) = (L::splat(0.0), end - start >= LONG_RUN);
        for cell in piece.clone() {
            let own_faces = faces.start[cell] as usize..faces.start[cell + 1] as usize;
            let neighbours = &faces.later[own_faces.clone()];
            // A row is begun just before a face first reaches it, so that memory is met in order.
            let farthest = neighbours.last().map_or(cell, |&last| last as usize);
            while begun < end.min(farthest + 1) {
                if JACOBIAN && is_long {
                    rows.prefetch_ahead(&source, begun);
                }
                rows.begin::<L>(&source, begun);
                begun += 1;
            }
            let diagonal = if JACOBIAN { pattern.diagonal(cell) } else { 0 };
            let (mut rates, mut slopes) = (zero, [zero; N]);
            for (place, (face, &later)) in own_faces.zip(neighbours).enumerate() {
                let later = later as usize;
                let flux = input.flux::<L, JACOBIAN>(face, [cell, later]);
                let [own, other] = flux.slopes;
                rates = rates + flux.rates;
                for c in 0..N {
                    slopes[c] = slopes[c] + own[c];
                }
                rows.couple(diagonal + 1 + place, other);
                if later < end {
                    rows.add(pattern, later, zero - flux.rates, other);
                    if JACOBIAN {
                        rows.couple((pattern.start()[later] + faces.mirror[face]) as usize, own);
                    }
                }
            }
            rows.add(pattern, cell, rates, slopes);
        }
        (self.cells.start, self.begun, self.rows) = (piece.end, begun, rows);
    }
}

/// One thread's rows of the residual and the Jacobian.
#[derive(Default)]
struct Rows<'a, const N: usize, const JACOBIAN: bool> {
    first: usize,
    residual: &'a mut [[f64; N]],
    offset: usize,
    blocks: &'a mut [Block<N>],
}

impl<const N: usize, const JACOBIAN: bool> Rows<'_, N, JACOBIAN> {
    /// Gives away the rows from this one on, which starts at this entry.
    fn split_off(&mut self, first: usize, offset: usize) -> Self {
        let (residual, blocks);
        (self.residual, residual) = take(&mut self.residual).split_at_mut(first - self.first);
        (self.blocks, blocks) = take(&mut self.blocks).split_at_mut(offset - self.offset);
        Self { first, residual, offset, blocks }
    }

    /// The loop streams through more arrays than the processor follows by itself.
    #[inline(always)]
    fn prefetch_ahead(&self, Source { input, pattern, accumulation }: &Source<N>, cell: usize) {
        simd::prefetch_ahead(&input.phases[cell]);
        simd::prefetch_ahead(&input.slopes[cell]);
        input.carried.get(cell).into_iter().for_each(simd::prefetch_ahead);
        simd::prefetch_ahead(&accumulation[cell]);
        let entries = pattern.span(cell);
        let blocks = &self.blocks[entries.start - self.offset..entries.end - self.offset];
        blocks.as_flattened().as_flattened().iter().step_by(8).for_each(simd::prefetch_ahead);
    }

    /// Starts a row with its accumulation, and its faces to the cells before these rows.
    #[inline(always)]
    fn begin<L: Lanes>(
        &mut self,
        Source { input, pattern, accumulation }: &Source<N>,
        cell: usize,
    ) {
        if JACOBIAN {
            self.blocks[pattern.diagonal(cell) - self.offset] = accumulation[cell];
        }
        if self.first == 0 {
            return;
        }
        for (entry, &earlier) in pattern.span(cell).zip(pattern.columns(cell)) {
            let earlier = earlier as usize;
            if earlier >= self.first {
                break;
            }
            let flux =
                input.flux::<L, JACOBIAN>(input.faces.between(earlier, cell), [earlier, cell]);
            self.add(pattern, cell, L::splat(0.0) - flux.rates, flux.slopes[1]);
            self.couple(entry, flux.slopes[0]);
        }
    }

    /// Enters a cell's outflow in its residual and its diagonal block.
    #[inline(always)]
    fn add<L: Lanes>(&mut self, pattern: &Pattern, cell: usize, rates: L, slopes: [L; N]) {
        let residual = &mut self.residual[cell - self.first];
        *residual = (L::load(residual) + rates).first();
        if JACOBIAN {
            let diagonal = &mut self.blocks[pattern.diagonal(cell) - self.offset];
            for c in 0..N {
                diagonal[c] = (L::load(&diagonal[c]) + slopes[c]).first();
            }
        }
    }

    /// Sets an off-diagonal block: what flows out of the neighbour flows in here.
    #[inline(always)]
    fn couple<L: Lanes>(&mut self, entry: usize, slopes: [L; N]) {
        if JACOBIAN {
            let block = &mut self.blocks[entry - self.offset];
            for c in 0..N {
                block[c] = (L::splat(0.0) - slopes[c]).first();
            }
        }
    }
}
