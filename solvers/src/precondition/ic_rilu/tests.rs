//! The factorisations against dense elimination, and against the paper's tables.

use super::*;
use crate::gallery::papers::{self, Inclusion};
use crate::gallery::{self, apply_once, noise};
use crate::{LinearSolver, Matrix, SolverError, SolverSettings};
use nalgebra::{DMatrix, DVector};

/// Dense Gaussian elimination that moves the share ω of the fill outside `shape` to the diagonal.
fn obvious(matrix: &Matrix, shape: &Pattern, omega: f64, r: &[f64]) -> DVector<f64> {
    let (size, mut a) = (matrix.row_count(), matrix.to_dense());
    let mut lower = DMatrix::identity(size, size);
    for k in 0..size {
        for i in k + 1..size {
            lower[(i, k)] = std::mem::take(&mut a[(i, k)]) / a[(k, k)];
            for j in k + 1..size {
                let fill = lower[(i, k)] * a[(k, j)];
                match shape.find(i, j) {
                    Some(_) => a[(i, j)] -= fill,
                    None => a[(i, i)] -= omega * fill,
                }
            }
        }
    }
    (lower * a).lu().solve(&DVector::from_column_slice(r)).unwrap()
}

fn dense<const SIZE: usize>(a: [[f64; SIZE]; SIZE]) -> Matrix {
    let entries = (0..SIZE * SIZE).map(|k| (k / SIZE, k % SIZE)).filter(|&(i, j)| a[i][j] != 0.0);
    Matrix::from_scalars(SIZE, entries.map(|(i, j)| (i as u32, j as u32, a[i][j])))
}

#[test]
fn each_factorisation_equals_its_dense_form() {
    let symmetric = gallery::diffusion([4, 3, 3], |[i, j, k], _| f64::from(1 + i * j + 7 * k));
    for matrix in [symmetric, papers::nonsymmetric([4, 3, 3])] {
        let r = noise(matrix.row_count(), 1);
        for fill in [0, 1, 3] {
            let shape = crate::precondition::ilu::with_fill(matrix.pattern(), fill);
            let check = |recipe: &dyn Recipe<1>, omega| {
                let expected = obvious(&matrix, &shape, omega, &r);
                let mut z = DVector::from_vec(apply_once(recipe, &matrix, &r));
                if omega > 0.0 && !matrix.is_symmetric() {
                    // Undoes the damping.
                    z *= expected.norm() / z.norm();
                }
                assert!((z - &expected).norm() < 1e-11 * expected.norm(), "{fill} {omega}");
            };
            check(&Ic { fill }, 0.0);
            for omega in [0.0, 0.7, 1.0] {
                check(&Rilu { omega: Some(omega), fill }, omega);
            }
        }
    }
}

#[test]
fn modified_ilu_keeps_the_row_sums_of_a_one_sided_pattern() {
    let matrix = dense([
        [4.0, -1.0, 0.0, -2.0],
        [0.0, 3.0, -1.0, 0.0],
        [-2.0, 0.0, 5.0, 0.0],
        [0.0, -1.0, 0.0, 2.0],
    ]);
    let z = apply_once(&Rilu { omega: Some(1.0), fill: 0 }, &matrix, &[1.0, 2.0, 3.0, 1.0]);
    assert!(z.iter().all(|z| (z - 1.0).abs() < 1e-14), "{z:?}");
}

#[test]
fn cholesky_stays_definite_where_its_plain_form_meets_a_negative_pivot() {
    let kershaw = dense([
        [3.0, -2.0, 0.0, 2.0],
        [-2.0, 3.0, -2.0, 0.0],
        [0.0, -2.0, 3.0, -2.0],
        [2.0, 0.0, -2.0, 3.0],
    ]);
    let last = [0.0, 0.0, 0.0, 1.0];
    assert!(obvious(&kershaw, kershaw.pattern(), 0.0, &last)[3] < 0.0);
    assert!(papers::as_dense(&Ic::default(), &kershaw).cholesky().is_some());
}

#[test]
fn a_pivot_that_no_shift_cures_is_an_error() {
    let settings = SolverSettings::from_toml("linear.pressure = 'ic'").unwrap();
    let outcome = LinearSolver::new(&settings, &dense([[0.0, 1.0], [1.0, 0.0]]));
    assert!(matches!(outcome, Err(SolverError::Pivot { row: 0, .. })));
}

#[test]
fn relaxing_the_pressure_stage_of_a_jacobian_does_no_harm() {
    let matrix = gallery::jacobian::<3>([20, 20, 3]);
    let b = noise(3 * matrix.row_count(), 1);
    let [ilu, rilu] = ["ilu", "rilu"].map(|name| {
        let settings = SolverSettings::from_toml(&format!("linear.pressure = '{name}'")).unwrap();
        let mut solver = LinearSolver::new(&settings, &matrix).unwrap();
        solver.solve(&matrix, &b, &mut b.clone()).unwrap().iterations
    });
    assert!(rilu <= ilu, "{rilu} against {ilu}");
}

#[test]
fn iterations_match_the_papers_table_1() {
    for (d, expected) in [(1.0, [49, 22, 28]), (1e3, [81, 39, 43]), (1e5, [103, 47, 50])] {
        let problem = papers::inclusion(Inclusion::Square, 104, d);
        for (omega, expected) in [0.0, 0.99, 1.0].into_iter().zip(expected) {
            let found = problem.rilu(Some(omega), 1e-4).unwrap().iterations;
            let allowed = (0.08 * expected as f64).max(3.0);
            assert!(found.abs_diff(expected) as f64 <= allowed, "{d} {omega}: {found}");
        }
    }
}

#[test]
fn condition_estimates_match_the_papers_table_2() {
    let problem = papers::inclusion(Inclusion::Square, 104, 1.0);
    for (omega, expected) in [(0.0, 395.830), (0.992, 39.023), (1.0, 33.180)] {
        let [least, greatest] = problem.rilu(Some(omega), 1e-8).unwrap().eigenvalues.unwrap();
        assert!((greatest / least / expected - 1.0).abs() < 0.05, "{omega}: {greatest} {least}");
    }
}

#[test]
fn the_default_omega_beats_both_ends_where_the_jump_is_curved() {
    for problem in [papers::inclusion(Inclusion::Disc, 74, 1e5), papers::barriers(70, true)] {
        let [default, ilu, modified] =
            [None, Some(0.0), Some(1.0)].map(|omega| problem.rilu(omega, 1e-4).unwrap().iterations);
        assert!(default < ilu && default < modified, "{default} {ilu} {modified}");
    }
}
