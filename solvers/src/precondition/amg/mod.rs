//! Algebraic multigrid (Ruge and Stüben, "Algebraic Multigrid"): one V(1,1) cycle.
//!
//! With a symmetric matrix the cycle is symmetric, so conjugate gradients can use it.

mod aggregation;
mod colouring;
mod drift;
mod galerkin;
mod gathered;
mod gauss_seidel;
mod ghosts;
mod hierarchy;
mod in_place;
mod interpolation;
mod queue;
mod splitting;
mod strength;
mod transfer;
mod triangle;

pub(crate) use crate::sparse::sliced::Entry;
pub(crate) use queue::Queue;
pub(crate) use strength::strong_couplings;
pub(crate) use transfer::Weights;

use super::{Built, LevelSize, Preconditioner, Recipe, ilu::Ilu, require};
use crate::SolverError;
use crate::sparse::{Matrix, Pattern, vector};
use drift::Drift;
use hierarchy::Hierarchy;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Amg {
    /// A coupling is strong from this share of its row's largest.
    pub(crate) strength: f64,
    /// The most coarse points that a fine point interpolates from.
    pub(crate) interpolation_points: usize,
    /// So many of the finest levels are coarsened by aggregation, which is cheaper and weaker.
    /// `None` is 1 in the pressure stage of a scheme, which needs only a rough solve, and else 0.
    pub(crate) aggregation_levels: Option<usize>,
    pub(crate) finest_smoother: FinestSmoother,
    /// Whether the hierarchy may serve several matrices.
    pub(crate) reuse: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FinestSmoother {
    GaussSeidel,
    Ilu,
}

impl Default for Amg {
    fn default() -> Self {
        Self {
            strength: 0.25,
            interpolation_points: 4,
            aggregation_levels: None,
            finest_smoother: FinestSmoother::GaussSeidel,
            reuse: true,
        }
    }
}

/// Chooses the next level under a matrix, given how many levels lie above that matrix.
pub(crate) type Coarsening = Box<dyn Fn(&Matrix, usize) -> Weights + Send>;

impl Amg {
    fn weights(&self, fine: &Matrix, depth: usize) -> Weights {
        if depth < self.aggregation_levels.unwrap_or(0) {
            return aggregation::double_pairwise(fine, self.strength);
        }
        let mut strong = strong_couplings(fine, self.strength);
        let is_coarse = splitting::split(&strong);
        if fine.pattern().column_count() > fine.row_count() {
            strong = ghosts::without_ghosts(&strong);
        }
        interpolation::classical(fine, &strong, is_coarse, self.interpolation_points)
    }

    /// The cycle of these settings, on the levels that `coarsening` chooses.
    pub(crate) fn multigrid(&self, pattern: &Arc<Pattern>, coarsening: Coarsening) -> Built<1> {
        let ilu = match self.finest_smoother {
            FinestSmoother::GaussSeidel => None,
            FinestSmoother::Ilu => Some(IluSmoother {
                factors: Ilu::default().build(pattern)?,
                residual: vec![0.0; pattern.row_count()],
                correction: vec![0.0; pattern.column_count()],
            }),
        };
        Ok(Box::new(Multigrid {
            settings: self.clone(),
            coarsening,
            hierarchy: Hierarchy::default(),
            ilu,
            age: None,
            drift: Drift::default(),
        }))
    }
}

impl Recipe<1> for Amg {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        let settings = self.clone();
        self.multigrid(pattern, Box::new(move |fine, depth| settings.weights(fine, depth)))
    }

    fn build_pressure_stage(&self, pattern: &Arc<Pattern>) -> Built<1> {
        Self { aggregation_levels: self.aggregation_levels.or(Some(1)), ..self.clone() }
            .build(pattern)
    }

    fn check(&self) -> Result<(), String> {
        require(self.strength > 0.0 && self.strength <= 1.0, "above 0 and at most 1")?;
        require(self.interpolation_points >= 1, "at least 1")
    }
}

/// What one cycle of the default multigrid must read and write, for the benchmarks.
pub fn bytes_per_cycle(matrix: &Matrix, aggregation_levels: usize) -> usize {
    let settings = Amg { aggregation_levels: Some(aggregation_levels), ..Amg::default() };
    let coarsening: Coarsening = Box::new(move |fine, depth| settings.weights(fine, depth));
    let mut hierarchy = Hierarchy::default();
    hierarchy.coarsen(matrix, &coarsening, 0);
    hierarchy.bytes_per_cycle(matrix.pattern())
}

struct Multigrid {
    settings: Amg,
    coarsening: Coarsening,
    hierarchy: Hierarchy,
    ilu: Option<IluSmoother>,
    /// Cycles since the coarse levels were chosen, and since they took new values.
    age: Option<[usize; 2]>,
    drift: Drift,
}

/// Choosing the levels costs as much as some tens of cycles, and refreshing them a few. Doing each
/// after a multiple of that bounds its share of the work, and a stale hierarchy that needs more
/// cycles is renewed the sooner for it.
const CYCLES_PER_COARSENING: usize = 200;
const CYCLES_PER_REFRESH: usize = 30;
/// A matrix that has drifted far fits the transfers less well too, so it ages them by so many cycles.
const CYCLES_PER_DRIFT: usize = 40;

struct IluSmoother {
    factors: Box<dyn Preconditioner<1>>,
    residual: Vec<f64>,
    correction: Vec<f64>,
}

impl Preconditioner<1> for Multigrid {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        self.age =
            match self.age.filter(|age| self.settings.reuse && age[0] < CYCLES_PER_COARSENING) {
                None => {
                    self.hierarchy.coarsen(matrix, &self.coarsening, 0);
                    Some([0, 0])
                }
                Some([levels, values]) if values >= CYCLES_PER_REFRESH => {
                    self.hierarchy.refresh(matrix);
                    Some([levels, 0])
                }
                Some([levels, _]) if self.drift.is_large(matrix) => {
                    self.hierarchy.refresh(matrix);
                    Some([levels + CYCLES_PER_DRIFT, 0])
                }
                age => {
                    self.hierarchy.refresh_finest(matrix);
                    age
                }
            };
        if self.settings.reuse && self.age.is_some_and(|[_, values]| values == 0) {
            self.drift = Drift::starting_from(matrix);
        }
        self.ilu.as_mut().map_or(Ok(()), |ilu| ilu.factors.refresh(matrix))
    }

    fn apply(&mut self, matrix: &Matrix, r: &[f64], z: &mut [f64]) {
        self.age = self.age.map(|age| age.map(|cycles| cycles + 1));
        let Some(IluSmoother { factors, residual, correction }) = &mut self.ilu else {
            return self.hierarchy.cycle(matrix, r, z);
        };
        factors.apply(matrix, r, z);
        matrix.pattern().halo().exchange(1, z);
        matrix.residual(r, z, residual);
        self.hierarchy.correct(residual, z);
        matrix.pattern().halo().exchange(1, z);
        matrix.residual(r, z, residual);
        factors.apply(matrix, residual, correction);
        vector::add_scaled(z, 1.0, correction);
    }

    fn levels(&self) -> Vec<LevelSize> {
        self.hierarchy.sizes()
    }

    fn forget(&mut self) {
        self.age = None;
        self.hierarchy.clear();
    }
}

#[cfg(test)]
mod tests {
    use crate::parallel::{Team, on_ranks, partition};
    use crate::{LinearSolver, Matrix, SolverSettings, gallery};

    fn iterations(matrix: &Matrix, settings: &str) -> usize {
        let settings = SolverSettings::from_toml(&format!("[linear]\nmethod = 'cg'\n{settings}"));
        let b = gallery::noise(matrix.row_count(), 3);
        let mut solver = LinearSolver::new(&settings.unwrap(), matrix).unwrap();
        solver.solve(matrix, &b, &mut b.clone()).unwrap().iterations
    }

    #[test]
    fn iterations_stay_flat_as_a_poisson_grid_is_refined() {
        for threads in [1, 3] {
            let counts = Team::new(threads).unwrap().run(|| {
                [[16, 16, 1], [64, 64, 1], [256, 256, 1], [10; 3], [20; 3], [40; 3]]
                    .map(|dimensions| iterations(&gallery::poisson(dimensions), ""))
            });
            assert!(counts.iter().all(|count| (6..=12).contains(count)), "{counts:?}");
        }
    }

    #[test]
    fn iterations_rise_little_across_ranks() {
        let matrix = gallery::poisson([24; 3]);
        let b = gallery::noise(matrix.row_count(), 3);
        for pressure in ["", "pressure.finest_smoother = 'ilu'", "pressure.aggregation_levels = 1"]
        {
            let settings = SolverSettings::from_toml(&format!("[linear]\n{pressure}")).unwrap();
            let counts = [1, 2, 16].map(|size| {
                let owners = partition(&matrix.pattern().graph(), size);
                on_ranks(size, |ranks| {
                    let (part, rows) = gallery::part_of(&matrix, &owners, ranks);
                    let b: Vec<f64> = rows.iter().map(|&row| b[row]).collect();
                    let mut x = vec![0.0; part.pattern().column_count()];
                    let mut solver = LinearSolver::new(&settings, &part).unwrap();
                    solver.solve(&part, &b, &mut x).unwrap().iterations
                })[0]
            });
            assert!(counts.iter().all(|count| 2 * count <= 5 * counts[0]), "{counts:?}");
        }
    }

    #[test]
    fn every_variant_copes_with_jumps_and_anisotropy() {
        let matrix = gallery::diffusion([20, 20, 12], |[i, j, k], axis| {
            let rock = if (i / 4 + j / 4 + k / 3) % 2 == 0 { 1e4 } else { 1.0 };
            if axis == 2 { 100.0 * rock } else { rock }
        });
        let counts = ["", "pressure.finest_smoother = 'ilu'", "pressure.aggregation_levels = 9"]
            .map(|settings| iterations(&matrix, settings));
        assert!(counts[1] <= counts[0] && counts[0] <= 15 && counts[2] <= 60, "{counts:?}");
    }
}
