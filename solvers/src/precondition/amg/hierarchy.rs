//! The levels of the multigrid, and the cycle through them.

use super::Coarsening;
use super::galerkin;
use super::gathered::{Gathered, total};
use super::gauss_seidel::GaussSeidel;
use super::in_place::InPlace;
use super::transfer::{Transfer, Weights};
use crate::precondition::LevelSize;
use crate::sparse::dense::DenseLu;
use crate::sparse::{Matrix, Pattern};
use std::sync::Arc;

/// A level this small is solved directly.
const COARSEST: usize = 40;

#[derive(Default)]
pub(super) struct Hierarchy {
    finest: Finest,
    finest_size: LevelSize,
    coarse: Vec<Level>,
}

#[derive(Default)]
enum Finest {
    /// Until the levels are chosen.
    #[default]
    Pending,
    InPlace(InPlace),
    Copied(Solver),
}

/// A coarse level, with the way to it from the level above. Only its solver keeps its values.
struct Level {
    transfer: Transfer,
    pattern: Arc<Pattern>,
    solver: Solver,
    b: Vec<f64>,
    x: Vec<f64>,
}

enum Solver {
    Direct(DenseLu),
    Smoothing(Box<GaussSeidel>),
    Gathered(Box<Gathered>),
}

impl Hierarchy {
    /// Chooses the coarse levels anew, under a matrix that is itself at this depth.
    pub(super) fn coarsen(&mut self, finest: &Matrix, coarsening: &Coarsening, mut depth: usize) {
        self.clear();
        self.finest_size = LevelSize::of(finest.pattern());
        let mut next = choose_weights(finest, coarsening, depth);
        let is_aggregated = next.as_ref().is_some_and(|weights| weights.is_coarse.is_empty());
        if !is_aggregated {
            self.finest = Finest::Copied(Solver::new(finest, next.as_ref(), coarsening, depth));
        } else if !matches!(self.finest, Finest::InPlace(_)) {
            self.finest = Finest::InPlace(InPlace::new(finest.pattern()));
        }
        let mut above = None;
        while let Some(weights) = next {
            let fine = above.as_ref().unwrap_or(finest);
            let transfer = Transfer::new(weights, fine.pattern().halo());
            let matrix = &*above.insert(galerkin::coarse_matrix(&transfer, fine));
            depth += 1;
            next = choose_weights(matrix, coarsening, depth);
            self.coarse.push(Level {
                transfer,
                pattern: matrix.pattern().clone(),
                solver: Solver::new(matrix, next.as_ref(), coarsening, depth),
                b: vec![0.0; matrix.row_count()],
                x: vec![0.0; matrix.pattern().column_count()],
            });
        }
    }

    /// Frees all that depends on the matrix's values.
    pub(super) fn clear(&mut self) {
        self.coarse.clear();
        if let Finest::Copied(_) = self.finest {
            self.finest = Finest::Pending;
        }
    }

    /// Takes new values on the finest level alone.
    pub(super) fn refresh_finest(&mut self, finest: &Matrix) {
        if let Finest::Copied(solver) = &mut self.finest {
            solver.refresh(finest);
        }
    }

    /// Takes new values on every level, and keeps the transfers.
    pub(super) fn refresh(&mut self, finest: &Matrix) {
        self.refresh_finest(finest);
        let mut above = None;
        for Level { transfer, pattern, solver, .. } in &mut self.coarse {
            let matrix = galerkin::on_pattern(transfer, above.as_ref().unwrap_or(finest), pattern);
            solver.refresh(above.insert(matrix));
        }
    }

    pub(super) fn cycle(&mut self, finest: &Matrix, b: &[f64], x: &mut [f64]) {
        match &mut self.finest {
            Finest::Pending => unreachable!("a refresh comes before the first cycle"),
            Finest::InPlace(smoother) => {
                correct(&mut self.coarse, smoother.forward_from_zero(finest, b, x), x);
                smoother.backward(finest, b, x);
            }
            Finest::Copied(solver) => solver.cycle(finest.pattern(), &mut self.coarse, b, x),
        }
    }

    pub(super) fn sizes(&self) -> Vec<LevelSize> {
        let coarse = self.coarse.iter().map(|level| LevelSize::of(&level.pattern));
        std::iter::once(self.finest_size).chain(coarse).collect()
    }

    pub(super) fn bytes_per_cycle(&self, finest: &Pattern) -> usize {
        let level = |level: &Level| {
            GaussSeidel::bytes_per_cycle(&level.pattern) + level.transfer.bytes_per_cycle()
        };
        let top = match self.finest {
            Finest::InPlace(_) => InPlace::bytes_per_cycle(finest),
            _ => GaussSeidel::bytes_per_cycle(finest),
        };
        top + self.coarse.iter().map(level).sum::<usize>()
    }

    /// Adds to `x` what the coarse levels make of its residual.
    pub(super) fn correct(&mut self, residual: &[f64], x: &mut [f64]) {
        correct(&mut self.coarse, residual, x);
    }
}

/// `None` if the level is small, or so diagonally dominant that smoothing is all it needs.
fn choose_weights(fine: &Matrix, coarsening: &Coarsening, depth: usize) -> Option<Weights> {
    let size = total(fine.pattern(), fine.row_count());
    if size <= COARSEST || Gathered::suits(fine.pattern()) {
        return None;
    }
    let weights = coarsening(fine, depth);
    (1..size * 9 / 10).contains(&total(fine.pattern(), weights.coarse_count)).then_some(weights)
}

fn correct(levels: &mut [Level], residual: &[f64], x: &mut [f64]) {
    if let Some((level, below)) = levels.split_first_mut() {
        level.transfer.restrict(residual, &mut level.b);
        level.solver.cycle(&level.pattern, below, &level.b, &mut level.x);
        level.transfer.add_interpolated(&level.x, x);
    }
}

impl Solver {
    /// `next` leads to the level below, if there is one.
    fn new(matrix: &Matrix, next: Option<&Weights>, coarsening: &Coarsening, depth: usize) -> Self {
        let pattern = matrix.pattern();
        if Gathered::suits(pattern) {
            return Self::Gathered(Box::new(Gathered::new(matrix, coarsening, depth)));
        }
        let mut solver = if total(pattern, pattern.row_count()) <= COARSEST {
            Self::Direct(DenseLu::default())
        } else {
            let is_coarse = |row| next.is_some_and(|next| next.is_coarse.get(row) == Some(&true));
            Self::Smoothing(Box::new(GaussSeidel::new(pattern, is_coarse)))
        };
        solver.refresh(matrix);
        solver
    }

    fn refresh(&mut self, matrix: &Matrix) {
        match self {
            Self::Smoothing(smoother) => smoother.refresh(matrix),
            Self::Gathered(whole) => whole.refresh(matrix),
            Self::Direct(factors) => {
                let row = |i| matrix.row(i).map(move |(j, &[[a]])| (i, j, a));
                *factors = DenseLu::new(matrix.row_count(), (0..matrix.row_count()).flat_map(row));
            }
        }
    }

    fn cycle(&mut self, pattern: &Pattern, below: &mut [Level], b: &[f64], x: &mut [f64]) {
        match self {
            Self::Direct(factors) => {
                x[..b.len()].copy_from_slice(b);
                factors.solve(x);
            }
            Self::Smoothing(smoother) => {
                correct(below, smoother.forward_from_zero(pattern, b, x), x);
                smoother.backward(pattern, b, x);
            }
            Self::Gathered(whole) => whole.cycle(b, x),
        }
    }
}
