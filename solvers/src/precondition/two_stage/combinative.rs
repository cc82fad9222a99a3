//! The combinative scheme (equation 24): the smoother works on what the pressure stage leaves.

use super::pressure_stage::PressureStage;
use crate::precondition::{LevelSize, Preconditioner, Window};
use crate::sparse::Matrix;
use crate::{SolveReport, SolverError};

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
        self.pressure.solve(r);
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
