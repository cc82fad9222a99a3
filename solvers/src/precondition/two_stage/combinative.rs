//! The combinative scheme (equation 24): the smoother works on what the pressure stage leaves.

use super::pressure_stage::PressureStage;
use crate::precondition::{LevelSize, Preconditioner, Window};
use crate::sparse::{Matrix, vector};
use crate::{SolveReport, SolverError};

/// A pressure stage that multiplies the residual by more than this is safe only within a Krylov
/// method. A sound one may raise it a little, since it leaves the saturations as they are.
const LARGEST_GROWTH: f64 = 3.0;

pub(super) struct Combinative<const N: usize> {
    pressure: PressureStage<N>,
    smoother: Box<dyn Preconditioner<N>>,
}

impl<const N: usize> Combinative<N> {
    pub(super) fn new(pressure: PressureStage<N>, smoother: Box<dyn Preconditioner<N>>) -> Self {
        Self { pressure, smoother }
    }
}

impl<const N: usize> Preconditioner<N> for Combinative<N> {
    fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        let smoothing = self.smoother.refresh_beside(matrix, &mut || self.pressure.extract(matrix));
        // All ranks set the pressure stage up together, even one whose smoother has failed.
        self.pressure.set_up().and(smoothing)
    }

    fn apply(&mut self, matrix: &Matrix<N>, r: &[f64], z: &mut [f64]) {
        let remainder = self.pressure.solve(r);
        self.smoother.apply(matrix, remainder, z);
        self.pressure.add_to(z);
    }

    /// Twice over, since one rough cycle leaves a good part of a smooth error.
    fn add_pressure_stage(&mut self, r: &[f64], z: &mut [f64]) -> bool {
        let mut squares = [r, self.pressure.solve(r)].map(|x| vector::dot(x, x));
        self.pressure.matrix.pattern().halo().communicator.sum(&mut squares);
        let is_stable = squares[1] <= LARGEST_GROWTH.powi(2) * squares[0];
        if !is_stable {
            return false;
        }
        self.pressure.add_to(z);
        self.pressure.solve_remainder();
        self.pressure.add_to(z);
        true
    }

    fn levels(&self) -> Vec<LevelSize> {
        self.pressure.preconditioner.levels()
    }

    fn is_linear(&self) -> bool {
        self.pressure.preconditioner.is_linear() && self.smoother.is_linear()
    }

    fn learn(&mut self, report: &SolveReport, solution: &[f64], stride: usize) {
        self.pressure.preconditioner.learn(report, solution, stride);
        self.smoother.learn(report, solution, stride);
    }

    fn window(&self) -> Window {
        self.pressure.preconditioner.window()
    }

    fn inherit(&mut self, window: Window) {
        self.pressure.preconditioner.inherit(window);
    }

    fn forget(&mut self) {
        self.pressure.preconditioner.forget();
        self.smoother.forget();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;
    use crate::precondition::two_stage::Decoupling;
    use crate::precondition::{Recipe, amg::Amg, ilu::Ilu};

    #[test]
    fn a_pressure_stage_that_overshoots_is_not_used_alone() {
        let matrix = gallery::jacobian::<2>([6, 5, 4]);
        let (pattern, r) = (matrix.pattern(), gallery::noise(2 * matrix.row_count(), 1));
        // One that is set up for a weaker matrix overshoots by as much.
        let outcomes = [1.0, 100.0].map(|overshoot| {
            let mut stage =
                PressureStage::new(Decoupling::TrueImpes, &Amg::default(), pattern).unwrap();
            stage.extract(&matrix);
            stage.matrix.blocks_mut().iter_mut().for_each(|[[entry]]| *entry /= overshoot);
            stage.set_up().unwrap();
            let mut scheme = Combinative::new(stage, Ilu::default().build(pattern).unwrap());
            let mut z = vec![0.0; r.len()];
            (scheme.add_pressure_stage(&r, &mut z), vector::norm(&z) > 0.0)
        });
        assert_eq!(outcomes, [(true, true), (false, false)]);
    }
}
