//! The elimination against its definition, and the cycle against its dense form.

use super::labelling::{Label, label};
use super::*;
use crate::parallel::rows::Rows;
use crate::precondition::amg::Entry;
use crate::precondition::lines::tests::{assert_near, awkward, dense};
use crate::precondition::two_stage::{Decoupling, pressure_system};
use crate::{LinearSolver, SolverSettings, gallery};
use nalgebra::{DMatrix, DVector};

fn labels(matrix: &Matrix) -> Vec<Label> {
    let strong = strong_couplings(matrix, Mlilu::default().strength);
    label(&strong, &parents::good_pairs(matrix, &strong))
}

fn to_dense(weights: &Rows<Entry>, coarse_count: usize) -> DMatrix<f64> {
    let mut dense = DMatrix::zeros(weights.len(), coarse_count);
    for (row, entry) in weights.pairs() {
        dense[(row as usize, entry.column as usize)] = entry.value.into();
    }
    dense
}

#[test]
fn parents_are_coarse_and_lie_on_either_side_of_their_node() {
    let matrix = gallery::poisson([9, 9, 9]);
    let (labels, cells) = (labels(&matrix), &matrix.pattern().positions().unwrap().cells);
    let mut checked = 0;
    for (label, cell) in labels.iter().zip(cells) {
        let Label::Fine(Some(pair)) = label else { continue };
        assert!(pair.iter().all(|&parent| labels[parent as usize] == Label::Coarse));
        if cell.iter().all(|index| (1..8).contains(index)) {
            let [p, q] = pair.map(|parent| cells[parent as usize]);
            assert!((0..3).all(|axis| p[axis] + q[axis] == 2 * cell[axis]));
            checked += 1;
        }
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn each_elimination_meets_the_filtering_condition() {
    let matrix = awkward([4, 4, 5]);
    let (a, labels, size) = (matrix.to_dense(), labels(&matrix), matrix.row_count());
    let Elimination { rows, columns, coarse_count } =
        Mlilu { parents: 2, ..Mlilu::default() }.eliminate(&matrix);
    let coarse: Vec<usize> = (0..size).filter(|&node| labels[node] == Label::Coarse).collect();
    let to_nodes = DMatrix::identity(size, size).select_rows(&coarse);
    let [rows, columns] = [rows, columns].map(|side| to_dense(&side, coarse_count) * &to_nodes);
    let strong = strong_couplings(&matrix, Mlilu::default().strength);
    let t = DVector::from_fn(size, |node, _| f64::from(!strong.row(node).is_empty()));
    assert!(t.sum() >= size as f64 - 3.0, "few nodes are held by their diagonal");
    let mut largest_error: f64 = 0.0;
    for node in (0..size).filter(|&node| !coarse.contains(&node) && t[node] == 1.0) {
        let schur = &a - a.column(node) * a.row(node) / a[(node, node)];
        let [p, r] = [&rows, &columns].map(|weights| {
            let mut transfer = DMatrix::identity(size, size);
            transfer.set_row(node, &weights.row(node));
            transfer
        });
        let error = schur - r.transpose() * &a * p;
        assert!((&error * &t).norm() < 1e-5, "node {node}");
        assert!((1..=2).contains(&rows.row(node).iter().filter(|&&w| w != 0.0).count()));
        largest_error = largest_error.max(error.norm());
    }
    assert!(largest_error > 0.1, "the elimination is incomplete");
}

#[test]
fn the_cycle_equals_its_dense_form() {
    let matrix = awkward([4, 4, 5]);
    let Elimination { rows, columns, coarse_count } = Mlilu::default().eliminate(&matrix);
    let (p, r) = (to_dense(&rows, coarse_count), to_dense(&columns, coarse_count).transpose());
    assert!((&p - r.transpose()).norm() > 0.01, "the restriction is not the transpose");
    let (a, inverse) = (matrix.to_dense(), |a: DMatrix<f64>| a.try_inverse().unwrap());
    let coarse = &p * inverse(&r * &a * &p) * &r;
    let steps = [inverse(a.lower_triangle()), coarse, inverse(a.upper_triangle())];
    let expected = steps.into_iter().reduce(|x, step| &x + &step - &step * &a * &x).unwrap();
    assert_near(&dense(&Mlilu::default(), &matrix), &expected);
}

#[test]
fn iterations_stay_few_under_refinement_jumps_and_row_scaling() {
    let rock = |[i, j, k]: [u32; 3], _| if (i / 4 + j / 4 + k / 3) % 2 == 0 { 1e3 } else { 1.0 };
    let jacobian = gallery::jacobian::<2>([20, 20, 8]);
    let matrices = [
        gallery::poisson([16, 16, 1]),
        gallery::poisson([128, 128, 1]),
        gallery::poisson([20; 3]),
        gallery::diffusion([20, 20, 12], rock),
        pressure_system(Decoupling::QuasiImpes, &jacobian, &vec![0.0; 2 * jacobian.row_count()]).0,
    ];
    let settings = SolverSettings::from_toml("linear.pressure = 'mlilu'").unwrap();
    let counts = matrices.map(|matrix| {
        let b = gallery::noise(matrix.row_count(), 3);
        let mut solver = LinearSolver::new(&settings, &matrix).unwrap();
        solver.solve(&matrix, &b, &mut b.clone()).unwrap().iterations
    });
    assert!(counts.iter().all(|&count| count <= 11), "{counts:?}");
}
