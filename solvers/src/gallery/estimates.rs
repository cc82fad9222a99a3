//! What Table 3 of Bruaset and Tveito compares: the spectrum under RILU, the iterations of conjugate
//! gradients that it promises, and those that they take.

use super::papers::Problem;
use crate::precondition::Recipe;
use crate::precondition::ic_rilu::Rilu;
use crate::sparse::vector::{add_scaled, dot, noise, scale};
use crate::{LinearSolver, SolverError, SolverSettings};
use nalgebra::DMatrix;

/// Enough to settle the second eigenvalue to four digits on the paper's finest grid.
const LANCZOS_STEPS: usize = 150;

/// The two least eigenvalues of M⁻¹A, and the greatest.
pub struct Spectrum {
    pub least: f64,
    pub second: f64,
    pub greatest: f64,
}

impl Spectrum {
    /// Equation 15: the iterations that the condition number promises for the reduction ε.
    pub fn traditional_estimate(&self, epsilon: f64) -> f64 {
        (0.5 * (self.greatest / self.least).sqrt() * (2.0 / epsilon).ln()).ceil()
    }

    /// Equation 19, which takes the least eigenvalue as isolated.
    pub fn corrected_estimate(&self, epsilon: f64) -> f64 {
        let root = (self.second / self.greatest).sqrt();
        let sigma = (1.0 - root) / (1.0 + root);
        (((2.0 / epsilon).ln() + (self.greatest / self.least).ln()) / -sigma.ln()).ceil() + 1.0
    }
}

impl Problem {
    fn times(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; x.len()];
        self.matrix.multiply(x, &mut product);
        product
    }

    fn a_norm(&self, x: &[f64]) -> f64 {
        dot(x, &self.times(x)).sqrt()
    }

    /// By Lanczos's method in the inner product of A. Unlike the estimates of `cg`, it keeps its
    /// basis orthogonal, so no copy of the least eigenvalue passes for the second.
    pub fn rilu_spectrum(&self, omega: f64) -> Result<Spectrum, SolverError> {
        let mut rilu = Rilu { omega: Some(omega), fill: 0 }.build(self.matrix.pattern())?;
        rilu.refresh(&self.matrix)?;
        let mut projected = DMatrix::zeros(LANCZOS_STEPS, LANCZOS_STEPS);
        let (mut basis, mut next) = (Vec::new(), noise(self.b.len(), 0));
        for k in 0..LANCZOS_STEPS {
            let length = self.a_norm(&next);
            scale(&mut next, 1.0 / length);
            let product = self.times(&next);
            basis.push((next.clone(), product));
            rilu.apply(&self.matrix, &basis[k].1, &mut next);
            for (j, (v, product)) in basis.iter().enumerate().rev() {
                projected[(k, j)] = dot(&next, product);
                add_scaled(&mut next, -projected[(k, j)], v);
            }
        }
        // Only the lower triangle is read.
        let mut values = projected.symmetric_eigenvalues().as_slice().to_vec();
        values.sort_by(f64::total_cmp);
        Ok(Spectrum { least: values[0], second: values[1], greatest: values[LANCZOS_STEPS - 1] })
    }

    /// The iterations of RILUCG that reduce the error by ε in the norm of A.
    pub fn rilu_iterations_to_error(&self, omega: f64, epsilon: f64) -> Result<usize, SolverError> {
        let iterate = |count: usize| {
            let settings = SolverSettings::from_toml(&format!(
                "[linear]\nmethod = 'cg'\npressure = {{ kind = 'rilu', omega = {omega} }}\n\
                 tolerance = 1e-10\nmax_iterations = {count}"
            ));
            let settings = settings.expect("the settings are sound");
            let mut x = self.b.clone();
            match LinearSolver::new(&settings, &self.matrix)?.solve(&self.matrix, &self.b, &mut x) {
                Ok(_) | Err(SolverError::NotConverged { .. }) => Ok(x),
                Err(error) => Err(error),
            }
        };
        let solution = iterate(2000)?;
        let mut count = 1;
        loop {
            let mut error = iterate(count)?;
            add_scaled(&mut error, -1.0, &solution);
            if self.a_norm(&error) <= epsilon * self.a_norm(&solution) {
                return Ok(count);
            }
            count += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::gallery::papers::{Inclusion, inclusion};

    #[test]
    fn the_first_row_of_table_3_is_the_papers() {
        let problem = inclusion(Inclusion::Square, 50, 1e5);
        let spectrum = problem.rilu_spectrum(0.99).unwrap();
        let ours = [spectrum.least, spectrum.second, spectrum.greatest];
        for (ours, theirs) in ours.into_iter().zip([2.35e-5, 0.80572, 8.66908]) {
            assert!((ours / theirs - 1.0).abs() < 0.01, "{ours} against {theirs}");
        }
        assert!((spectrum.traditional_estimate(1e-4) / 3008.0 - 1.0).abs() < 0.01);
        assert_eq!(spectrum.corrected_estimate(1e-4), 38.0);
        assert_eq!(problem.rilu_iterations_to_error(0.99, 1e-4).unwrap(), 26);
    }
}
