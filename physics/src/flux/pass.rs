//! The pass over all faces, which adds their fluxes to the residual and fills the Jacobian.
//!
//! A face within one thread's cells is computed once for both its sides. One that leads out of them
//! is computed again by the thread on the other side, so that no two threads write one row. Each row
//! adds up its faces in the same order wherever the cuts are.

use super::FluxInput;
use super::kernel::Face;
use permea_solvers::parallel::{ByRow, PIECE, Runs, Task};
use permea_solvers::simd::{self, Direction, Kernel, Lanes};
use permea_solvers::sparse::{Block, BlockLanes, Pattern};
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
            let (starts, diagonals) = (pattern.start(), pattern.diagonals());
            let thresholds = &self.faces.threshold[..];
            let source =
                Source { input: self, thresholds, pattern, starts, diagonals, accumulation };
            AddFluxes::<N, JACOBIAN> { source, cells, begun: first, rows }
        });
    }
}

#[derive(Clone, Copy)]
struct Source<'a, const N: usize> {
    input: FluxInput<'a, N>,
    thresholds: &'a [[f64; 2]],
    pattern: &'a Pattern,
    starts: &'a [u32],
    diagonals: &'a [u32],
    accumulation: &'a [Block<N>],
}

impl<const N: usize> Source<'_, N> {
    /// Has `work` compiled apart for the usual deck, so that it tests for nothing that it lacks.
    /// With all the cells' arrays of one length, one check of an index serves them all.
    #[inline(always)]
    fn specialised(mut self, work: impl FnOnce(Self)) {
        let FluxInput { phases, slopes, carried, multipliers, .. } = &mut self.input;
        let count = phases.len();
        (*slopes, self.accumulation) = (&slopes[..count], &self.accumulation[..count]);
        (self.starts, self.diagonals) = (&self.starts[..count], &self.diagonals[..count]);
        // Three phases usually carry each other, and fewer usually do not.
        let carries_as_usual = carried.is_empty() == (N < 3);
        if !(carries_as_usual && self.thresholds.is_empty() && multipliers.is_empty()) {
            return work(self);
        }
        *carried = &carried[..if N == 3 { count } else { 0 }];
        (self.thresholds, *multipliers) = (&[], &[]);
        work(self)
    }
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
        self.source.specialised(
            #[inline(always)]
            |source| self.add_piece::<L>(source),
        );
    }
}

impl<const N: usize, const JACOBIAN: bool> AddFluxes<'_, N, JACOBIAN> {
    #[inline(always)]
    fn add_piece<L: Lanes>(&mut self, source: Source<N>) {
        let AddFluxes { cells: Range { start, end }, mut begun, .. } = *self;
        let Source { input: input @ FluxInput { faces, .. }, thresholds, starts, .. } = source;
        let (mut rows, piece) = (take(&mut self.rows), start..end.min(start + PIECE));
        let (neighbours, is_long) = (&faces.later[..], end - start >= LONG_RUN);
        let transmissibility = &faces.transmissibility[..neighbours.len()];
        let mirror = &faces.mirror[..neighbours.len()];
        let mut face = faces.start[start] as usize;
        for (cell, &last) in piece.clone().zip(&faces.start[start + 1..]) {
            let last = last as usize;
            // A row is begun just before a face first reaches it, so that memory is met in order.
            let farthest = if face < last { neighbours[last - 1] as usize } else { cell };
            while begun < end.min(farthest + 1) {
                if JACOBIAN && is_long {
                    rows.prefetch_ahead(&source, begun);
                }
                rows.begin::<L>(&source, begun);
                begun += 1;
            }
            let mut entry = source.diagonals[cell] as usize;
            let (mut rates, mut slopes) = (L::splat(0.0), BlockLanes::zero());
            while face < last {
                let later = neighbours[face] as usize;
                let flux = input.through::<L, JACOBIAN>(Face {
                    cells: [cell, later],
                    transmissibility: transmissibility[face],
                    threshold: thresholds.get(face).copied(),
                });
                let [own, other] = flux.slopes;
                (rates, slopes, entry) = (rates - flux.rates, slopes + own, entry + 1);
                rows.couple(entry, other);
                if later - rows.first < rows.residual.len() {
                    rows.add(&source, later, flux.rates, other);
                    rows.couple((starts[later] + mirror[face]) as usize, own);
                }
                face += 1;
            }
            rows.add(&source, cell, rates, slopes);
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
    fn prefetch_ahead(&self, Source { input, starts, accumulation, .. }: &Source<N>, cell: usize) {
        simd::prefetch_ahead(&input.phases[cell]);
        simd::prefetch_ahead(&input.slopes[cell]);
        input.carried.get(cell).into_iter().for_each(simd::prefetch_ahead);
        simd::prefetch_ahead(&accumulation[cell]);
        let row = self.blocks.as_ptr().wrapping_add(starts[cell] as usize - self.offset);
        simd::prefetch(simd::usual_row(row), Direction::Forward);
    }

    /// Starts a row with its accumulation, and its faces to the cells before these rows.
    #[inline(always)]
    fn begin<L: Lanes>(&mut self, source: &Source<N>, cell: usize) {
        let Source { input, pattern, diagonals, accumulation, .. } = source;
        if JACOBIAN {
            self.blocks[diagonals[cell] as usize - self.offset] = accumulation[cell];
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
            self.add(source, cell, flux.rates, flux.slopes[1]);
            self.couple(entry, flux.slopes[0]);
        }
    }

    /// Enters a cell's inflow in its residual and its diagonal block.
    #[inline(always)]
    fn add<L: Lanes>(
        &mut self,
        source: &Source<N>,
        cell: usize,
        rates: L,
        slopes: BlockLanes<L, N>,
    ) {
        let residual = &mut self.residual[cell - self.first];
        *residual = (L::load(residual) - rates).first();
        if JACOBIAN {
            let diagonal = &mut self.blocks[source.diagonals[cell] as usize - self.offset];
            (BlockLanes::read(diagonal) - slopes).write(diagonal);
        }
    }

    /// Sets an off-diagonal block: what flows into the neighbour flows out of here.
    #[inline(always)]
    fn couple<L: Lanes>(&mut self, entry: usize, slopes: BlockLanes<L, N>) {
        if JACOBIAN {
            slopes.write(&mut self.blocks[entry - self.offset]);
        }
    }
}
