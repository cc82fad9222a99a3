//! The lines of one colour: their tridiagonal factors, and their couplings to the other colours.
//!
//! Both are computed in double precision and stored in single precision.

use super::sweep::Start;
use crate::SolverError;
use crate::parallel::rows::Rows;
use crate::parallel::{ByRow, Parts};
use crate::sparse::{Block, Matrix, Pattern, block};
use multiversion::multiversion;
use std::array::from_fn;
use std::ops::Range;

pub(super) struct Colour<const N: usize> {
    pub(super) places: Range<usize>,
    lines: Rows<u32>,
    /// Couplings to earlier colours, and to later ones, whose places count from this colour's end.
    earlier: Rows<Coupling<N>>,
    later: Rows<Coupling<N>>,
    factors: Vec<Factor<N>>,
}

type Compact<const N: usize> = [[f32; N]; N];

#[derive(Clone, Copy)]
struct Coupling<const N: usize> {
    place: u32,
    block: Compact<N>,
}

/// One row of a line's factorisation (I + L) D (I + U).
#[derive(Clone, Copy)]
struct Factor<const N: usize> {
    lower: Compact<N>,
    inverse_pivot: Compact<N>,
    upper: Compact<N>,
}

impl<const N: usize> Colour<N> {
    pub(super) fn new(
        pattern: &Pattern,
        all_places: &[u32],
        places: Range<usize>,
        lines: Rows<u32>,
    ) -> Self {
        let zero = [[0.0; N]; N];
        let couplings_to = |targets: Range<usize>| {
            let mut couplings = Rows::with_capacity(places.len(), 0);
            for &row in lines.entries() {
                let others = pattern.columns(row as usize).iter();
                let others = others.map(|&column| all_places[column as usize] as usize);
                let others = others.filter(|place| targets.contains(place));
                let coupling = |at| Coupling { place: (at - targets.start) as u32, block: zero };
                couplings.push_row(others.map(coupling));
            }
            couplings
        };
        Self {
            earlier: couplings_to(0..places.start),
            later: couplings_to(places.end..all_places.len()),
            factors: vec![Factor { lower: zero, inverse_pivot: zero, upper: zero }; places.len()],
            places,
            lines,
        }
    }

    pub(super) fn refresh(
        &mut self,
        matrix: &Matrix<N>,
        all_places: &[u32],
    ) -> Result<(), SolverError> {
        self.copy_couplings(matrix, all_places);
        self.factorise(matrix)
    }

    /// Moves this colour's part of `x` by ω times the way to its lines' solutions.
    pub(super) fn relax(
        &self,
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        scratch: &mut [[f64; N]],
        omega: f64,
        start: Start,
    ) {
        let (earlier, rest) = x.split_at_mut(self.places.start);
        let (own, later) = rest.split_at_mut(self.places.len());
        let known = Known { b: &b[self.places.clone()], earlier, later, omega, start };
        let ends = self.lines.start();
        let outputs = (ByRow::new(ends, own), ByRow::new(ends, scratch));
        self.parts().for_each(outputs, |_, (x, forward)| relax_lines(self, &known, x, forward));
    }

    fn parts(&self) -> Parts {
        let count = Parts::of_rows(self.places.len()).count();
        Parts::exactly(self.lines.len(), count.min(self.lines.len()))
    }

    fn copy_couplings(&mut self, matrix: &Matrix<N>, all_places: &[u32]) {
        let outputs = (self.earlier.by_row(), self.later.by_row());
        Parts::of_rows(self.places.len()).for_each(outputs, |range, (earlier, later)| {
            let (mut earlier, mut later) = (earlier.entries.iter_mut(), later.entries.iter_mut());
            for &row in &self.lines.entries()[range] {
                for (column, block) in matrix.row(row as usize) {
                    let coupling = match all_places[column] as usize {
                        place if place < self.places.start => earlier.next(),
                        place if place >= self.places.end => later.next(),
                        _ => None,
                    };
                    if let Some(coupling) = coupling {
                        coupling.block = compact(block);
                    }
                }
            }
        });
    }

    fn factorise(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        self.parts().reduce(
            ByRow::new(self.lines.start(), &mut self.factors),
            |lines, factors| {
                let mut lines = lines.map(|line| self.lines.row(line)).zip(factors.rows());
                lines.try_for_each(|(rows, factors)| factorise_line(matrix, rows, factors))
            },
            Result::and,
        )
    }
}

/// Block Gaussian elimination down one line.
fn factorise_line<const N: usize>(
    matrix: &Matrix<N>,
    rows: &[u32],
    factors: &mut [Factor<N>],
) -> Result<(), SolverError> {
    let (mut inverse, mut upper) = (block::zero(), block::zero());
    for (at, (&row, factor)) in rows.iter().zip(factors).enumerate() {
        let row = row as usize;
        let coupling_to = |other: Option<&u32>| {
            let entry = other.and_then(|&other| matrix.row(row).find(|a| a.0 == other as usize));
            entry.map_or(block::zero(), |entry| *entry.1)
        };
        let above = coupling_to(rows[..at].last());
        let mut pivot = *matrix.diagonal(row);
        block::add_scaled(&mut pivot, -1.0, &block::product(&above, &upper));
        factor.lower = compact(&block::product(&above, &inverse));
        inverse =
            block::inverse(&pivot).ok_or(SolverError::Pivot { method: "the line solve", row })?;
        upper = block::product(&inverse, &coupling_to(rows.get(at + 1)));
        (factor.inverse_pivot, factor.upper) = (compact(&inverse), compact(&upper));
    }
    Ok(())
}

/// What stays fixed while a colour is relaxed.
struct Known<'a, const N: usize> {
    b: &'a [[f64; N]],
    earlier: &'a [[f64; N]],
    later: &'a [[f64; N]],
    omega: f64,
    start: Start,
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn relax_lines<const N: usize>(
    colour: &Colour<N>,
    known: &Known<N>,
    x: ByRow<[f64; N]>,
    forward: ByRow<[f64; N]>,
) {
    let &Known { b, earlier, later, omega, start } = known;
    let mut first = x.offset();
    for (x, forward) in x.rows().zip(forward.rows()) {
        let (line, mut y) = (first..first + x.len(), [0.0; N]);
        let factors = &colour.factors[line.clone()];
        first = line.end;
        for ((place, factor), stored) in line.zip(factors).zip(&mut *forward) {
            let mut right = less_couplings(b[place], colour.earlier.row(place), earlier);
            if start == Start::Iterate {
                right = less_couplings(right, colour.later.row(place), later);
            }
            y = less(right, &factor.lower, &y);
            *stored = y;
        }
        let mut solved = [0.0; N];
        for ((x, y), factor) in x.iter_mut().zip(&*forward).zip(factors).rev() {
            solved = less(times(&factor.inverse_pivot, y), &factor.upper, &solved);
            let old = if start == Start::Iterate { *x } else { [0.0; N] };
            *x = from_fn(|i| omega * solved[i] + (1.0 - omega) * old[i]);
        }
    }
}

#[inline(always)]
fn less_couplings<const N: usize>(b: [f64; N], row: &[Coupling<N>], x: &[[f64; N]]) -> [f64; N] {
    row.iter().fold(b, |left, coupling| less(left, &coupling.block, &x[coupling.place as usize]))
}

/// b − a x
#[inline(always)]
fn less<const N: usize>(b: [f64; N], a: &Compact<N>, x: &[f64; N]) -> [f64; N] {
    let product = times(a, x);
    from_fn(|i| b[i] - product[i])
}

#[inline(always)]
fn times<const N: usize>(a: &Compact<N>, x: &[f64; N]) -> [f64; N] {
    from_fn(|i| block::dot(&from_fn(|j| f64::from(a[i][j])), x))
}

#[inline(always)]
fn compact<const N: usize>(a: &Block<N>) -> Compact<N> {
    from_fn(|i| from_fn(|j| a[i][j] as f32))
}
