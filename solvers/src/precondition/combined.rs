//! Multigrid combined with an incomplete factorisation, for rock on which either alone is slow.
//!
//! Hu, Wu, Wu, Xu, Zhang, Zhang and Zikatanov, "Combined Preconditioning with Applications in
//! Reservoir Simulation". The smoother S is one V-cycle, and B is IC(k), or ILU(k) for a
//! nonsymmetric matrix. The cycle sweeps forwards going down and backwards coming up, so for a
//! symmetric matrix it is its own transpose, and both forms are positive definite (Theorem 2.1).

use super::amg::Amg;
use super::ic_rilu::{Factors, Ic};
use super::{Built, LevelSize, Preconditioner, Recipe};
use crate::sparse::{Matrix, Pattern, vector};
use crate::{SolveReport, SolverError};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Algorithm 2.1: I − B_co A = (I − SᵀA)(I − BA)(I − SA).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Combined {
    /// The factorisation's level of fill, k.
    fill: usize,
    amg: Amg,
}

/// Equation 2.8: S + Sᵀ − SᵀAS + B.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct CombinedAdditive(Combined);

impl Combined {
    fn stages(&self, pattern: &Arc<Pattern>, additive: bool) -> Built<1> {
        Ok(Box::new(Stages {
            additive,
            cycle: self.amg.build(pattern)?,
            factors: Ic { fill: self.fill }.factors(pattern),
            residual: vec![0.0; pattern.row_count()],
            correction: vec![0.0; pattern.column_count()],
        }))
    }
}

impl Recipe<1> for Combined {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        self.stages(pattern, false)
    }

    fn check(&self) -> Result<(), String> {
        Ic { fill: self.fill }.check().and_then(|()| self.amg.check())
    }
}

impl Recipe<1> for CombinedAdditive {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        self.0.stages(pattern, true)
    }

    fn check(&self) -> Result<(), String> {
        self.0.check()
    }
}

struct Stages {
    additive: bool,
    cycle: Box<dyn Preconditioner<1>>,
    factors: Factors,
    residual: Vec<f64>,
    correction: Vec<f64>,
}

impl Preconditioner<1> for Stages {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        self.cycle.refresh(matrix)?;
        self.factors.refresh(matrix)
    }

    fn apply(&mut self, matrix: &Matrix, r: &[f64], z: &mut [f64]) {
        let Self { additive, cycle, factors, residual, correction } = self;
        // z += stage (r − A z)
        let mut improve = |stage: &mut dyn Preconditioner<1>, z: &mut [f64]| {
            matrix.pattern().halo().exchange(1, z);
            matrix.residual(r, z, residual);
            stage.apply(matrix, residual, correction);
            vector::add_scaled(z, 1.0, correction);
        };
        cycle.apply(matrix, r, z);
        if *additive {
            improve(&mut **cycle, z);
            factors.apply(matrix, r, correction);
            vector::add_scaled(z, 1.0, correction);
        } else {
            improve(factors, z);
            improve(&mut **cycle, z);
        }
    }

    fn levels(&self) -> Vec<LevelSize> {
        self.cycle.levels()
    }

    fn is_linear(&self) -> bool {
        self.cycle.is_linear()
    }

    fn learn(&mut self, report: &SolveReport, solution: &[f64], stride: usize) {
        self.cycle.learn(report, solution, stride);
    }

    fn forget(&mut self) {
        self.cycle.forget();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery::{self, papers::as_dense};
    use nalgebra::DMatrix;

    fn rock(jump: f64) -> Matrix {
        gallery::diffusion([6, 6, 4], |[i, j, k], _| match (i / 2 + j / 2 + k) % 3 {
            0 => jump,
            _ => 1.0,
        })
    }

    #[test]
    fn each_form_equals_its_formula() {
        let matrix = rock(100.0);
        let (a, identity) = (matrix.to_dense(), DMatrix::identity(144, 144));
        let (s, b) = (as_dense(&Amg::default(), &matrix), as_dense(&Ic { fill: 1 }, &matrix));
        let symmetrised = &s + s.transpose() - s.transpose() * &a * &s;
        let check = |recipe: &dyn Recipe<1>, expected: DMatrix<f64>| {
            assert!((as_dense(recipe, &matrix) - &expected).norm() < 1e-6 * expected.norm());
        };
        let between = (&identity - s.transpose() * &a) * &b * (&identity - &a * &s);
        let combined = Combined { fill: 1, ..Default::default() };
        check(&combined, &symmetrised + between);
        check(&CombinedAdditive(combined), symmetrised + b);
    }

    #[test]
    fn both_are_symmetric_and_positive_definite_across_jumps_of_1e8() {
        let matrix = rock(1e8);
        for recipe in [&Combined::default() as &dyn Recipe<1>, &CombinedAdditive::default()] {
            let b = as_dense(recipe, &matrix);
            assert!((&b - b.transpose()).norm() < 1e-7 * b.norm());
            assert!(b.cholesky().is_some());
        }
    }
}
