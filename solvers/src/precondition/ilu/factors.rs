//! The numeric factorisation A ≈ (I + L)(D + U).

use super::compact::{Compact, compact};
use super::plan::{ABSENT, Plan, Source};
use super::sweeps::{Backward, Forward};
use crate::SolverError;
use crate::parallel::Shared;
use crate::precondition::Preconditioner;
use crate::simd::{self, Direction, Kernel, Lanes};
use crate::sparse::{Block, BlockLanes, Matrix, block};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How early the factorisation asks for what a row needs, and for what one of its entries does.
const ROWS_AHEAD: usize = 12;
const ENTRIES_AHEAD: usize = 24;

pub(super) struct Factors<const N: usize> {
    pub(super) plan: Plan,
    /// A block for each of the plan's columns.
    pub(super) lower: Vec<Compact<N>>,
    pub(super) upper: Vec<Compact<N>>,
    /// D⁻¹, by place.
    pub(super) pivots: Vec<Compact<N>>,
    /// D⁻¹ by row, before rounding. Only the factorisation needs it.
    exact_pivots: Vec<Block<N>>,
    working: Vec<Block<N>>,
}

/// The arrays of [`Factors`] while threads fill them.
#[derive(Clone, Copy)]
struct Outputs<'a, const N: usize> {
    lower: Shared<'a, Compact<N>>,
    upper: Shared<'a, Compact<N>>,
    pivots: Shared<'a, Compact<N>>,
    exact_pivots: Shared<'a, Block<N>>,
    working: Shared<'a, Block<N>>,
}

impl<const N: usize> Factors<N> {
    pub(super) fn new(plan: Plan) -> Self {
        let compact = |count: usize| vec![[[0.0; N]; N]; count];
        Self {
            lower: compact(plan.lower_sources.len()),
            upper: compact(plan.upper_sources.len()),
            pivots: compact(plan.lower.len()),
            exact_pivots: vec![block::zero(); plan.lower.len()],
            working: vec![block::zero(); plan.working.entries().len()],
            plan,
        }
    }
}

impl<const N: usize> Preconditioner<N> for Factors<N> {
    fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        self.refresh_beside(matrix, &mut || ())
    }

    /// Rows cannot pass between the threads of a factorisation, so the first to finish takes the work.
    fn refresh_beside(
        &mut self,
        matrix: &Matrix<N>,
        other_work: &mut (dyn FnMut() + Send),
    ) -> Result<(), SolverError> {
        assert_eq!(matrix.blocks().len(), self.plan.entry_count, "the pattern must not change");
        let outputs = Outputs {
            lower: Shared::new(&mut self.lower),
            upper: Shared::new(&mut self.upper),
            pivots: Shared::new(&mut self.pivots),
            exact_pivots: Shared::new(&mut self.exact_pivots),
            working: Shared::new(&mut self.working),
        };
        let (failed, waiting) = (AtomicUsize::new(usize::MAX), Mutex::new(Some(other_work)));
        let do_other_work = || {
            let work = waiting.lock().expect("taking cannot panic").take();
            work.into_iter().for_each(|work| work());
        };
        self.plan.schedule.forward(|places| {
            if let Err(row) =
                simd::run(Factorise { plan: &self.plan, matrix, places, out: outputs })
            {
                failed.fetch_min(row, Ordering::Relaxed);
            }
            do_other_work();
        });
        // A matrix without rows has no task.
        do_other_work();
        match failed.into_inner() {
            usize::MAX => Ok(()),
            row => Err(SolverError::Pivot { method: "incomplete LU", row }),
        }
    }

    fn apply(&mut self, _: &Matrix<N>, r: &[f64], z: &mut [f64]) {
        let size = self.pivots.len();
        let (r, z) = (&r.as_chunks().0[..size], Shared::new(&mut z.as_chunks_mut().0[..size]));
        self.plan.schedule.forward(|places| simd::run(Forward { factors: self, places, r, z }));
        self.plan.schedule.backward(|places| simd::run(Backward { factors: self, places, z }));
    }
}

/// Factorises the rows of one task, or names the row whose pivot is singular.
struct Factorise<'a, const N: usize> {
    plan: &'a Plan,
    matrix: &'a Matrix<N>,
    places: Range<usize>,
    out: Outputs<'a, N>,
}

impl<const N: usize> Kernel for Factorise<'_, N> {
    type Output = Result<(), usize>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<(), usize> {
        let Self { plan, matrix, places, out } = self;
        let (blocks, starts, zero) = (matrix.blocks(), matrix.pattern().start(), block::zero());
        let (columns, sources) = (plan.lower.entries(), &plan.lower_sources[..]);
        let (sources, has_updates) =
            (&sources[..columns.len()], !plan.updates.entries().is_empty());
        let spans = plan.lower.spans(places.clone()).zip(plan.upper.spans(places.clone()));
        // SAFETY: the plan's indices fit the arrays that were sized from it. A task writes only
        // what belongs to its own rows, and reads only that and what earlier stages wrote.
        unsafe {
            let read = |source: Source| match blocks.get(source as usize) {
                Some(block) => block,
                None if source == ABSENT => &zero,
                None => out.working.borrow(source as usize - plan.entry_count),
            };
            for (place, (lower, upper)) in places.zip(spans) {
                let row = plan.schedule.order()[place] as usize;
                let mut updates: &[_] = &[];
                if has_updates {
                    for (slot, &source) in plan.working.span(place).zip(plan.working.row(place)) {
                        out.working.set(slot, *read(source));
                    }
                    updates = plan.updates.row(place);
                }
                let soon = plan.schedule.ahead(place, ROWS_AHEAD, Direction::Forward);
                simd::fetch(simd::usual_row(blocks.as_ptr().wrapping_add(starts[soon] as usize)));
                simd::fetch(out.exact_pivots.address(soon));
                let mut pivot = BlockLanes::<L, N>::read(matrix.diagonal(row));
                for entry in lower {
                    if let Some(&[_, mirror]) = sources.get(entry + ENTRIES_AHEAD) {
                        simd::fetch(blocks.as_ptr().wrapping_add(mirror as usize));
                        simd::fetch(
                            out.exact_pivots.address(columns[entry + ENTRIES_AHEAD] as usize),
                        );
                    }
                    simd::fetch(out.lower.address(entry + ENTRIES_AHEAD));
                    let [own, mirror] = *sources.get_unchecked(entry);
                    let inverse = out.exact_pivots.borrow(*columns.get_unchecked(entry) as usize);
                    let factor = BlockLanes::<L, N>::zero().add_product(1.0, read(own), inverse);
                    let factor = &factor.to_block();
                    out.lower.set(entry, compact(factor));
                    pivot = pivot.add_product(-1.0, factor, read(mirror));
                    while let [update, later @ ..] = updates
                        && update.lower_entry as usize == entry
                    {
                        let target =
                            BlockLanes::<L, N>::read(out.working.borrow(update.target as usize));
                        let target = target.add_product(-1.0, factor, read(update.source));
                        out.working.set(update.target as usize, target.to_block());
                        updates = later;
                    }
                }
                let inverse = block::inverse(&pivot.to_block()).ok_or(row)?;
                out.exact_pivots.set(row, inverse);
                out.pivots.set(place, compact(&inverse));
                for entry in upper {
                    simd::fetch(out.upper.address(entry + ENTRIES_AHEAD));
                    out.upper.set(entry, compact(read(*plan.upper_sources.get_unchecked(entry))));
                }
            }
        }
        Ok(())
    }
}
