//! The separable solve against dense tensor products.

use super::*;
use crate::precondition::lines::tests::{assert_near, awkward, dense, dense_then_lsor};
use crate::sparse::GridPositions;
use crate::{LinearSolver, SolverSettings, gallery};
use nalgebra::{DMatrix, DVector};

/// A₁ ⊗ M₂ ⊗ M₃ + M₁ ⊗ A₂ ⊗ M₃ + M₁ ⊗ M₂ ⊗ A₃ with random factors, each row times `scale`.
fn tensor_product(dimensions: [usize; 3], storage: f64, scale: impl Fn(usize) -> f64) -> Matrix {
    let mut random = fastrand::Rng::with_seed(3);
    let [(a1, m1), (a2, m2), (a3, m3)] = dimensions.map(|n| {
        let mut diagonal = |size| {
            DMatrix::from_diagonal(&DVector::from_fn(size, |_, _| 10f64.powf(2.0 * random.f64())))
        };
        let difference =
            DMatrix::from_fn(n - 1, n, |i, j| f64::from(j == i + 1) - f64::from(j == i));
        (difference.transpose() * diagonal(n - 1) * difference + storage * diagonal(n), diagonal(n))
    });
    let a = a1.kronecker(&m2).kronecker(&m3)
        + m1.kronecker(&a2).kronecker(&m3)
        + m1.kronecker(&m2).kronecker(&a3);
    let size = a.nrows();
    let entries = (0..size * size).map(|n| (n / size, n % size)).filter(|&at| a[at] != 0.0);
    let entries = entries.map(|(i, j)| (i as u32, j as u32, [[scale(i) * a[(i, j)]]]));
    let [_, ny, nz] = dimensions.map(|n| n as u32);
    let cells = (0..size as u32).map(|n| [n / (ny * nz), n / nz % ny, n % nz]).collect();
    Matrix::from_entries(size, &entries.collect::<Vec<_>>())
        .with_positions(GridPositions { dimensions, cells })
}

fn iterations(matrix: &Matrix, b: &[f64]) -> usize {
    let settings = SolverSettings::from_toml("linear.pressure = 'separable'").unwrap();
    let mut solver = LinearSolver::new(&settings, matrix).unwrap();
    solver.solve(matrix, b, &mut b.to_vec()).unwrap().iterations
}

#[test]
fn it_is_the_inverse_of_a_tensor_product_of_any_shape_and_row_scaling() {
    for dimensions in [[3, 4, 5], [10, 2, 9], [5, 6, 3], [6, 1, 4], [1, 7, 1], [1, 1, 1]] {
        for spread in [0, 1] {
            let matrix = tensor_product(dimensions, 0.01, |row| (1 + spread * row % 5) as f64);
            assert_near(&dense(&Separable {}, &matrix), &matrix.to_dense().try_inverse().unwrap());
        }
    }
}

#[test]
fn it_solves_a_separable_operator_in_one_iteration() {
    let layered = |[_, _, k]: [u32; 3], axis| [100.0, 30.0, 2.0][axis] * f64::from(1 + k % 3);
    for matrix in [gallery::diffusion([37, 41, 11], layered), gallery::poisson([150, 130, 1])] {
        assert_eq!(iterations(&matrix, &gallery::noise(matrix.row_count(), 1)), 1);
    }
}

#[test]
fn a_closed_incompressible_box_is_solved_up_to_its_level() {
    let matrix = tensor_product([5, 4, 6], 0.0, |_| 1.0);
    let mut b = vec![0.0; 120];
    matrix.multiply(&gallery::noise(120, 1), &mut b);
    assert_eq!(iterations(&matrix, &b), 1);
}

#[test]
fn the_two_stage_form_equals_its_dense_form() {
    let matrix = awkward([4, 3, 5]);
    let expected = dense_then_lsor(&matrix, dense(&Separable {}, &matrix));
    assert_near(&dense(&SeparableTwoStage {}, &matrix), &expected);
}

/// A closed box of rock that varies from cell to cell over this many orders of magnitude.
fn rough(orders: f64, storage: impl Fn([u32; 3]) -> f64) -> Matrix {
    let permeability = |[i, j, k]: [u32; 3], _| {
        let seed = u64::from(i + 100 * j + 10_000 * k);
        10f64.powf(orders * fastrand::Rng::with_seed(seed).f64())
    };
    let mut matrix = gallery::diffusion([12, 11, 6], permeability);
    for (row, cell) in matrix.pattern().positions().unwrap().cells.clone().into_iter().enumerate() {
        let sum: f64 = matrix.row(row).map(|(_, a)| a[0][0]).sum();
        matrix.block_mut(row, row)[0][0] += storage(cell) - sum;
    }
    matrix
}

#[test]
fn it_is_positive_definite_in_rough_rock_and_with_uneven_storage() {
    let in_a_corner = |cell: [u32; 3]| if cell.iter().all(|&index| index < 3) { 1.0 } else { 1e-6 };
    for matrix in [rough(3.0, |_| 0.1), rough(0.0, in_a_corner)] {
        let inverse = dense(&Separable {}, &matrix);
        assert_near(&inverse, &inverse.transpose());
        assert!(inverse.cholesky().is_some());
    }
}

#[test]
fn restarted_gmres_does_not_stall_where_three_slabs_store_little() {
    let matrix = rough(1.0, |cell| if cell.iter().all(|&index| index >= 3) { 10.0 } else { 1e-3 });
    let count = iterations(&matrix, &gallery::noise(matrix.row_count(), 1));
    assert!(count <= 50, "{count}");
}
