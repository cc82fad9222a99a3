//! The block Gauss-Seidel scheme (equation 16): the pressure first, then each cell's saturations
//! from its own block, or all of them from the whole saturation block. Nothing flows back to the
//! pressure.

use super::Decoupling;
use super::exact_saturations::ExactSaturations;
use super::pressure_stage::PressureStage;
use crate::parallel::Parts;
use crate::precondition::{Built, LevelSize, Preconditioner, Window};
use crate::sparse::{Block, Matrix, block};
use crate::{SolveReport, SolverError};
use std::array::from_fn;

pub(super) fn build<const N: usize>(
    pressure: PressureStage<N>,
    exact: Option<ExactSaturations<N>>,
) -> Built<N> {
    let updates = vec![block::zero(); pressure.matrix.row_count()];
    Ok(Box::new(BlockGaussSeidel { pressure, updates, exact }))
}

struct BlockGaussSeidel<const N: usize> {
    pressure: PressureStage<N>,
    /// For each row, the map from its residual to [0, its saturations].
    updates: Vec<Block<N>>,
    exact: Option<ExactSaturations<N>>,
}

impl<const N: usize> Preconditioner<N> for BlockGaussSeidel<N> {
    fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        self.pressure.extract(matrix);
        self.pressure.set_up()?;
        let decoupling = self.pressure.decoupling;
        let find = |row: usize, stored: &mut Block<N>| {
            let update = saturation_update(decoupling, matrix, row);
            *stored = update.ok_or(SolverError::Pivot { method: "block Gauss-Seidel", row })?;
            Ok(())
        };
        Parts::of_rows(matrix.row_count()).reduce(
            &mut self.updates[..],
            |rows, updates| rows.zip(updates).try_for_each(|(row, stored)| find(row, stored)),
            Result::and,
        )?;
        self.exact.as_mut().map_or(Ok(()), |exact| exact.refresh(matrix, &self.updates))
    }

    fn apply(&mut self, _: &Matrix<N>, r: &[f64], z: &mut [f64]) {
        let remainder = self.pressure.solve(r).as_chunks().0;
        Parts::of_rows(self.updates.len()).for_each(z.as_chunks_mut().0, |rows, z| {
            for (row, z) in rows.zip(z) {
                *z = block::times_vector(&self.updates[row], &remainder[row]);
            }
        });
        if let Some(exact) = &mut self.exact {
            exact.solve(z);
        }
        self.pressure.add_to(z);
    }

    fn levels(&self) -> Vec<LevelSize> {
        self.pressure.preconditioner.levels()
    }

    fn is_linear(&self) -> bool {
        self.pressure.preconditioner.is_linear() && self.exact.is_none()
    }

    fn learn(&mut self, report: &SolveReport, solution: &[f64], stride: usize) {
        self.pressure.preconditioner.learn(report, solution, stride);
    }

    fn window(&self) -> Window {
        self.pressure.preconditioner.window()
    }

    fn inherit(&mut self, window: Window) {
        self.pressure.preconditioner.inherit(window);
    }

    fn forget(&mut self) {
        self.pressure.preconditioner.forget();
    }
}

/// Below this share of the best such minor, a saturation block counts as singular.
const SINGULAR: f64 = 1e-4;

/// The inverse of the saturation block of G A, times the saturation rows of G.
fn saturation_update<const N: usize>(
    decoupling: Decoupling,
    matrix: &Matrix<N>,
    row: usize,
) -> Option<Block<N>> {
    let a = matrix.diagonal(row);
    // The other decouplings take the saturations from all equations but the first. Where those do
    // not settle them, as in a cell that lacks a phase, the reflections find equations that do.
    let minors = block::first_cofactors(a);
    let is_singular = minors.iter().any(|minor| minors[0].abs() < SINGULAR * minor.abs());
    let decoupling = if is_singular { Decoupling::Householder } else { decoupling };
    let mut g = decoupling.transform(matrix, row);
    g[0] = [0.0; N];
    let (reduced, identity) = (block::product(&g, a), block::identity::<N>());
    let saturations =
        from_fn(|i| from_fn(|j| if i == 0 || j == 0 { identity[i][j] } else { reduced[i][j] }));
    Some(block::product(&block::inverse(&saturations)?, &g))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{SolverSettings, gallery};
    use nalgebra::{DMatrix, DVector};

    fn apply(matrix: &Matrix<3>, settings: &str, r: &[f64]) -> (DVector<f64>, Decoupling) {
        // So much fill makes the pressure solve exact.
        let text = format!("[linear]\npressure = {{ kind = 'ilu', fill = 20 }}\n{settings}");
        let settings = SolverSettings::from_toml(&text).unwrap().linear;
        let mut preconditioner = settings.preconditioner(matrix.pattern()).unwrap();
        preconditioner.refresh(matrix).unwrap();
        let mut z = DVector::repeat(r.len(), f64::NAN);
        preconditioner.apply(matrix, r, z.as_mut_slice());
        (z, settings.decoupling)
    }

    #[test]
    fn the_schemes_equal_their_dense_forms_under_every_decoupling() {
        let mut matrix = gallery::jacobian::<3>([3, 3, 2]);
        // More storage keeps single precision from blurring the comparison.
        (0..matrix.row_count()).for_each(|row| matrix.block_mut(row, row)[0][0] += 1.0);
        let size = 3 * matrix.row_count();
        let r = DVector::from_vec(gallery::noise(size, 1));
        for name in ["cpr", "householder", "quasi-impes", "true-impes", "none"] {
            let with =
                |more| apply(&matrix, &format!("decoupling = '{name}'\n{more}"), r.as_slice());
            let (z, decoupling) = with("scheme = 'block-gauss-seidel'");
            let g = DMatrix::from_fn(size, size, |i, j| {
                if i / 3 == j / 3 {
                    decoupling.transform(&matrix, i / 3)[i % 3][j % 3]
                } else {
                    0.0
                }
            });
            let (a, r) = (&g * matrix.to_dense(), &g * &r);
            let solve = |keep: &dyn Fn(usize, usize) -> bool, r: &DVector<f64>| {
                let part = a.map_with_location(|i, j, a| if keep(i, j) { a } else { 0.0 });
                part.lu().solve(r).unwrap()
            };
            let expected = solve(&|i, j| j % 3 == 0 || (i % 3 != 0 && i / 3 == j / 3), &r);
            assert!((z - &expected).norm() < 1e-5 * expected.norm(), "{name}");

            let exact = solve(&|i, j| j % 3 == 0 || i % 3 != 0, &r);
            let (z, _) = with("scheme = 'block-gauss-seidel-exact'");
            assert!((z - &exact).norm() < 1e-5 * exact.norm(), "{name}");
            assert!((&expected - &exact).norm() > 1e-3 * exact.norm(), "{name}");

            // Equation 24, with the cell blocks as the smoother.
            let pressure = expected.map_with_location(|i, _, p| if i % 3 == 0 { p } else { 0.0 });
            let expected = &pressure + solve(&|i, j| i / 3 == j / 3, &(&r - &a * &pressure));
            let (z, _) =
                with("scheme = 'combinative'\nsmoother = { kind = 'richardson', sweeps = 1 }");
            assert!((z - &expected).norm() < 1e-5 * expected.norm(), "{name}");
        }
    }

    #[test]
    fn a_saturation_that_only_the_first_equation_holds_is_still_found() {
        let a = [[1.0, 2.0, 0.0], [3.0, 0.0, 0.0], [1.0, 0.0, 4.0]];
        let settings = "scheme = 'block-gauss-seidel'\ndecoupling = 'quasi-impes'";
        let (z, _) = apply(&Matrix::from_entries(1, &[(0, 0, a)]), settings, &[5.0, 3.0, 13.0]);
        assert!((z - DVector::from_vec(vec![1.0, 2.0, 3.0])).norm() < 1e-6);
    }
}
