//! The pass over all faces, which adds their fluxes to the residual and fills the Jacobian.
//!
//! A face within one thread's cells is computed once for both its sides. One that leads out of them
//! is computed again by the thread on the other side, so that no two threads write one row. Each row
//! adds up its faces in the same order wherever the cuts are.

use super::FluxInput;
use super::packed::{Number, Packed};
use permea_solvers::parallel::{ByRow, PIECE, Parts, Task};
use permea_solvers::simd::{self, Kernel, Lanes};
use permea_solvers::sparse::Block;
use std::mem::take;
use std::ops::Range;

impl<const N: usize> FluxInput<'_, N> {
    /// With `JACOBIAN`, it also fills the cells' rows of `blocks`, starting from `accumulation`.
    pub fn add_to<const JACOBIAN: bool>(
        self,
        accumulation: &[Block<N>],
        residual: &mut [[f64; N]],
        blocks: &mut [Block<N>],
    ) {
        let parts = Parts::of_rows(residual.len());
        let outputs = (residual, ByRow::new(self.pattern.start(), blocks));
        parts.share_tasks(outputs, |cells, (residual, blocks)| {
            let (first, offset) = (cells.start, blocks.offset());
            let rows = Rows { first, residual, offset, blocks: blocks.entries };
            AddFluxes::<N, JACOBIAN> { input: self, accumulation, cells, begun: first, rows }
        });
    }
}

struct AddFluxes<'a, const N: usize, const JACOBIAN: bool> {
    input: FluxInput<'a, N>,
    accumulation: &'a [Block<N>],
    /// The cells whose faces to later cells are still to do.
    cells: Range<usize>,
    /// The first row that no face has reached.
    begun: usize,
    rows: Rows<'a, N>,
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
        let rows = self.rows.split_off(cells.start, self.input.pattern.span(cells.start).start);
        Some(Self { begun: cells.start, cells, rows, ..*self })
    }
}

impl<const N: usize, const JACOBIAN: bool> Kernel for &mut AddFluxes<'_, N, JACOBIAN> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        if JACOBIAN { self.add_piece::<Packed<L>>() } else { self.add_piece::<f64>() }
    }
}

impl<const N: usize, const JACOBIAN: bool> AddFluxes<'_, N, JACOBIAN> {
    #[inline(always)]
    fn add_piece<T: Number<N>>(&mut self) {
        let Self { input, accumulation, cells: Range { start, end }, mut begun, .. } = *self;
        let FluxInput { pattern, faces, .. } = input;
        let (mut rows, piece) = (take(&mut self.rows), start..end.min(start + PIECE));
        for cell in piece.clone() {
            let (first_entry, diagonal, columns) =
                (pattern.span(cell).start, pattern.diagonal(cell), pattern.columns(cell));
            let own_faces = faces.start[cell] as usize..faces.start[cell + 1] as usize;
            if !own_faces.is_empty() {
                simd::prefetch_ahead(&faces.transmissibility[own_faces.start]);
                simd::prefetch_ahead(&faces.mirror[own_faces.start]);
            }
            // A row is begun just before a face first reaches it, so that memory is met in order.
            let farthest = columns[diagonal - first_entry + own_faces.len()] as usize;
            while begun < end.min(farthest + 1) {
                rows.begin::<T>(&input, begun, accumulation);
                begun += 1;
            }
            let mut total = [T::from(0.0); N];
            for (face, entry) in own_faces.zip(diagonal + 1..) {
                let later = columns[entry - first_entry] as usize;
                let [own, other] = input.flux::<T>(face, [cell, later]);
                for c in 0..N {
                    total[c] += own[c];
                }
                rows.couple(entry, other);
                if later < end {
                    rows.add(later, pattern.diagonal(later), other);
                    rows.couple((pattern.start()[later] + faces.mirror[face]) as usize, own);
                }
            }
            rows.add(cell, diagonal, total);
        }
        (self.cells.start, self.begun, self.rows) = (piece.end, begun, rows);
    }
}

/// One thread's rows of the residual and the Jacobian.
#[derive(Default)]
struct Rows<'a, const N: usize> {
    first: usize,
    residual: &'a mut [[f64; N]],
    offset: usize,
    blocks: &'a mut [Block<N>],
}

impl<const N: usize> Rows<'_, N> {
    /// Gives away the rows from this one on, which starts at this entry.
    fn split_off(&mut self, first: usize, offset: usize) -> Self {
        let (residual, blocks);
        (self.residual, residual) = take(&mut self.residual).split_at_mut(first - self.first);
        (self.blocks, blocks) = take(&mut self.blocks).split_at_mut(offset - self.offset);
        Self { first, residual, offset, blocks }
    }

    /// Starts a row with its accumulation, and its faces to the cells before these rows.
    #[inline(always)]
    fn begin<T: Number<N>>(
        &mut self,
        input: &FluxInput<N>,
        cell: usize,
        accumulation: &[Block<N>],
    ) {
        let FluxInput { pattern, faces, .. } = input;
        let (entries, diagonal) = (pattern.span(cell), pattern.diagonal(cell));
        input.prefetch_ahead(cell);
        simd::prefetch_ahead(&pattern.columns(cell)[0]);
        simd::prefetch_ahead(&self.residual[cell - self.first]);
        if T::HAS_GRADIENT {
            simd::prefetch_ahead(&accumulation[cell]);
            self.blocks[entries.start - self.offset..entries.end - self.offset]
                .iter()
                .for_each(simd::prefetch_ahead);
            self.blocks[diagonal - self.offset] = accumulation[cell];
        }
        for (entry, &earlier) in entries.zip(pattern.columns(cell)) {
            let earlier = earlier as usize;
            if earlier >= self.first {
                break;
            }
            let face = faces.between(earlier, cell);
            let [other, own] = input.flux::<T>(face, [earlier, cell]);
            self.add(cell, diagonal, own);
            self.couple(entry, other);
        }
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
