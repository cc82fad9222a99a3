//! The two-stage form of a pressure method B (sections 5.3 and 5.4): one line sweep takes up the
//! rough error that B leaves, as in B⁻¹ + A_LSOR(1)⁻¹ (I − A B⁻¹).

use super::lsor::{self, Omega};
use crate::precondition::{Built, LevelSize, Preconditioner};
use crate::sparse::{Matrix, Pattern, vector};
use crate::{SolveReport, SolverError};

/// `method` names the whole in errors. `first` is built once the pattern is known to suit.
pub(crate) fn followed_by_lsor(
    method: &str,
    pattern: &Pattern,
    first: impl FnOnce() -> Built<1>,
) -> Built<1> {
    Ok(Box::new(Smoothed {
        lsor: lsor::build(method, pattern, 1, Omega::Given(1.0))?,
        first: first()?,
        residual: vec![0.0; pattern.row_count()],
        correction: vec![0.0; pattern.row_count()],
    }))
}

struct Smoothed {
    first: Box<dyn Preconditioner<1>>,
    lsor: Box<dyn Preconditioner<1>>,
    residual: Vec<f64>,
    correction: Vec<f64>,
}

impl Preconditioner<1> for Smoothed {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        self.first.refresh(matrix)?;
        self.lsor.refresh(matrix)
    }

    fn apply(&mut self, matrix: &Matrix, r: &[f64], z: &mut [f64]) {
        self.first.apply(matrix, r, z);
        matrix.residual(r, z, &mut self.residual);
        self.lsor.apply(matrix, &self.residual, &mut self.correction);
        vector::add_scaled(z, 1.0, &self.correction);
    }

    fn levels(&self) -> Vec<LevelSize> {
        self.first.levels()
    }

    fn keeps_symmetry(&self) -> bool {
        false
    }

    fn learn(&mut self, report: &SolveReport, solution: &[f64], stride: usize) {
        self.first.learn(report, solution, stride);
    }

    fn forget(&mut self) {
        self.first.forget();
    }
}
