//! Deflation against the paper's lemma 2, its tables 1 and 2, and its own form of the iteration.

use super::*;
use crate::gallery::papers::{Layered, as_dense, nonsymmetric};
use crate::gallery::{self, noise};
use crate::{LinearSolver, SolverSettings};
use nalgebra::{DMatrix, DVector};

fn solver(matrix: &Matrix, settings: &str) -> LinearSolver {
    let text = format!("[linear]\npressure.kind = 'deflated'\n{settings}");
    LinearSolver::new(&SolverSettings::from_toml(&text).unwrap(), matrix).unwrap()
}

fn iterations(solver: &mut LinearSolver, matrix: &Matrix, b: &[f64]) -> usize {
    solver.solve(matrix, b, &mut b.to_vec()).unwrap().iterations
}

#[test]
fn the_layered_cases_take_at_most_two_iterations() {
    for sigma in [1e-1, 1e-2, 1e-3] {
        let (open, closed) = (Layered::open(sigma), Layered::closed(sigma));
        for (case, count, options) in [
            (&open, 5, "basis = 'snapshots'"),
            (&closed, 4, "basis = 'snapshots'"),
            (&closed, 15, "basis = 'snapshots'"),
            (&closed, 15, "vectors = 4"),
            (&closed, 15, "energy = 0.9999999999"),
        ] {
            let found = case.deflated(count, options, 1e-11).unwrap().iterations;
            assert!(found <= 2, "{sigma}, {count}, {options}: {found}");
        }
        for case in [&open, &closed] {
            assert!(case.problem.cg("'ic'", 1e-11).unwrap().iterations >= 50);
        }
        assert!(closed.deflated(15, "vectors = 1", 1e-11).unwrap().iterations >= 50);
    }
}

#[test]
fn the_iterates_are_those_of_the_deflated_system() {
    let matrix = gallery::diffusion([7, 6, 1], |[i, j, _], _| f64::from(1 + i * i + j));
    let (a, m) = (matrix.to_dense(), as_dense(&Ic::default(), &matrix));
    let (z, b) = (DMatrix::from_vec(42, 3, noise(126, 1)), DVector::from_vec(noise(42, 2)));
    let q = &z * (z.transpose() * &a * &z).try_inverse().unwrap() * z.transpose();
    let p = DMatrix::identity(42, 42) - &a * &q;
    // Two steps on P A x̂ = P b minimise over this Krylov space; then equation 15.
    let first = &m * &p * &b;
    let v = DMatrix::from_columns(&[&m * &p * &a * &first, first]);
    let weights = (v.transpose() * &p * &a * &v).lu().solve(&(v.transpose() * &p * &b)).unwrap();
    let expected = &q * &b + p.transpose() * v * weights;

    let mut solver = solver(&matrix, "method = 'cg'\nmax_iterations = 2");
    z.column_iter().for_each(|snapshot| solver.add_snapshot(snapshot.as_slice()));
    let mut x = DVector::zeros(42);
    assert!(solver.solve(&matrix, b.as_slice(), x.as_mut_slice()).is_err());
    assert!((x - &expected).norm() < 1e-11 * expected.norm());
}

#[test]
fn the_basis_is_cut_by_count_or_by_energy() {
    let mut snapshots = Snapshots::default();
    for axis in [0, 1, 0, 2, 0, 0, 1, 0, 1, 0] {
        snapshots.add((0..4).map(|k| if k == axis { 3.0 } else { 0.0 }).collect(), 10);
    }
    let axes = |most, energy| -> Vec<usize> {
        let axis = |mode: &Vec<f64>| mode.iter().position(|x| x.abs() > 0.999).unwrap();
        snapshots.pod(most, energy).iter().map(axis).collect()
    };
    assert_eq!(axes(10, 1.0), [0, 1, 2]);
    assert_eq!(axes(2, 1.0), [0, 1]);
    assert_eq!(axes(10, 0.65), [0, 1]);
    assert_eq!(axes(10, 0.55), [0]);
}

#[test]
fn a_nonsymmetric_solve_is_remembered_until_it_leaves_the_window_or_is_forgotten() {
    let matrix = nonsymmetric([12, 12, 2]);
    let b = |seed| noise(matrix.row_count(), seed);
    let mut solver = solver(&matrix, "pressure.window = 2\ntolerance = 1e-6");
    let counts = [1, 2, 1, 3, 4, 1].map(|seed| iterations(&mut solver, &matrix, &b(seed)));
    assert!(counts[2] == 1 && counts[0] > 5 && counts[5] + 1 >= counts[0], "{counts:?}");
    solver.forget();
    assert_eq!(iterations(&mut solver, &matrix, &b(1)), counts[0]);
}

#[test]
fn an_inherited_window_serves_a_matrix_with_a_new_well() {
    let before = gallery::poisson([12, 12, 2]);
    let well = before.row_count() as u32;
    let mut entries = vec![(well, well, [[1.0]]), (well, 7, [[-1.0]])];
    entries.extend([(7, 7, [[1.0]]), (7, well, [[-1.0]])]);
    for row in 0..well {
        entries.extend(before.row(row as usize).map(|(column, &a)| (row, column as u32, a)));
    }
    let positions = before.pattern().positions().unwrap().clone();
    let after = Matrix::from_entries(well as usize + 1, &entries).with_positions(positions);

    let mut b = noise(before.row_count(), 1);
    let mut first = solver(&before, "tolerance = 1e-10");
    assert!(iterations(&mut first, &before, &b) > 5);
    // The well is shut at the surface, so the cells' solution stays.
    b.push(0.0);
    let mut second = solver(&after, "tolerance = 1e-6");
    second.inherit(first.window());
    assert_eq!(second.window(), first.window());
    second.refresh(&after).unwrap();
    assert_eq!(iterations(&mut second, &after, &b), 1);
}

#[test]
fn repeated_zero_and_null_snapshots_do_no_harm() {
    let mut matrix = gallery::poisson([10, 10, 1]);
    for i in 0..100 {
        matrix.block_mut(i, i)[0][0] -= matrix.row(i).map(|(_, a)| a[0][0]).sum::<f64>();
    }
    let mut b = vec![0.0; 100];
    (b[0], b[99]) = (1.0, -1.0);
    for basis in ["pod", "snapshots"] {
        let mut solver = solver(&matrix, &format!("method = 'cg'\npressure.basis = '{basis}'"));
        let plain = iterations(&mut solver, &matrix, &b);
        solver.forget();
        for snapshot in [vec![0.0; 100], noise(100, 1), noise(100, 1), vec![0.3; 100]] {
            solver.add_snapshot(&snapshot);
        }
        assert!(iterations(&mut solver, &matrix, &b) <= plain + 5);
    }
}
