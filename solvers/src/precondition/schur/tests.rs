//! Both methods against the paper's formulas in dense form, and ranks against threads.

use super::ischur::IncompleteSchur;
use super::*;
use crate::parallel::{Team, on_ranks, partition};
use crate::precondition::Preconditioner;
use crate::sparse::Matrix;
use crate::{LinearSolver, SolverError, SolverSettings, gallery};
use nalgebra::{DMatrix, DVector};

const FULL: u32 = 1000;

fn labels<const N: usize>(matrix: &Matrix<N>, count: usize) -> Vec<u32> {
    partition(&matrix.pattern().graph(), count)
}

fn decompose<const N: usize>(matrix: &Matrix<N>, count: usize) -> Arc<Decomposition> {
    Arc::new(Decomposition::from_parts(matrix.pattern(), labels(matrix, count), count))
}

fn ischur([fill, border_fill, product_fill, interface_fill]: [u32; 4], coarse: Coarse) -> Ischur {
    Ischur { subdomains: None, fill, border_fill, product_fill, interface_fill, coarse }
}

fn apply<const N: usize>(built: Built<N>, matrix: &Matrix<N>, r: &[f64]) -> DVector<f64> {
    let (mut preconditioner, mut z) =
        (built.unwrap(), vec![f64::NAN; N * matrix.pattern().column_count()]);
    // The second refresh must owe nothing to the first.
    (0..2).for_each(|_| preconditioner.refresh(matrix).unwrap());
    preconditioner.apply(matrix, r, &mut z);
    DVector::from_column_slice(&z[..r.len()])
}

/// The scalar unknowns of these nodes.
fn unknowns<const N: usize>(nodes: impl IntoIterator<Item = usize>) -> Vec<usize> {
    nodes.into_iter().flat_map(|node| N * node..N * (node + 1)).collect()
}

fn submatrix(a: &DMatrix<f64>, rows: &[usize], columns: &[usize]) -> DMatrix<f64> {
    a.select_rows(rows).select_columns(columns)
}

/// S̃, with a row and a column for every node.
fn complement<const N: usize>(matrix: &Matrix<N>, count: usize, levels: [u32; 4]) -> DMatrix<f64> {
    let settings = ischur(levels, Coarse::None);
    let mut fine = IncompleteSchur::new(&settings, matrix.pattern(), decompose(matrix, count));
    fine.refresh(matrix).unwrap();
    let block = |(column, at): (u64, u32)| (column as u32, fine.complement.blocks[at as usize]);
    let row = |i: usize| fine.complement.row(i).map(block).map(move |(j, a)| (i as u32, j, a));
    let entries: Vec<_> = (0..matrix.row_count()).flat_map(row).collect();
    Matrix::from_entries(matrix.row_count(), &entries).to_dense()
}

#[test]
fn the_interface_of_a_chain_is_the_last_node_of_each_subdomain_but_the_last() {
    let chain = gallery::poisson([9, 1, 1]);
    let parts = Decomposition::from_parts(chain.pattern(), vec![0, 0, 0, 1, 1, 1, 2, 2, 2], 3);
    let nodes: Vec<_> = parts.subdomains.iter().map(|subdomain| &subdomain.nodes[..]).collect();
    assert_eq!(nodes, [&[0, 1, 2][..], &[3, 4, 2, 5], &[6, 7, 8, 5]]);
    assert_eq!([2, 3, 5].map(|node| parts.holders.row(node)), [&[0, 1][..], &[1], &[1, 2]]);
}

#[test]
fn with_full_fill_the_schur_complement_is_exact() {
    let matrix = gallery::jacobian::<2>([6, 5, 3]);
    let (a, parts) = (matrix.to_dense(), decompose(&matrix, 5));
    let [interior, interface] = [false, true].map(|wanted| {
        unknowns::<2>((0..matrix.row_count()).filter(|&node| parts.on_interface[node] == wanted))
    });
    let eliminated =
        submatrix(&a, &interior, &interior).lu().solve(&submatrix(&a, &interior, &interface));
    let exact = submatrix(&a, &interface, &interface)
        - submatrix(&a, &interface, &interior) * eliminated.unwrap();
    let error = |levels| {
        (submatrix(&complement(&matrix, 5, levels), &interface, &interface) - &exact).norm()
            / exact.norm()
    };
    assert!(error([FULL; 4]) < 1e-12);
    for levels in [[0, FULL, FULL, FULL], [FULL, 0, FULL, FULL], [FULL, FULL, 0, FULL]] {
        assert!(error(levels) > 1e-4, "{levels:?}");
    }
}

#[test]
fn the_levels_of_fill_follow_equations_3_7_and_3_8() {
    let matrix =
        gallery::diffusion([7, 6, 2], |[i, j, k], axis| f64::from(1 + i + j * k) + axis as f64);
    let (a, parts) = (matrix.to_dense(), decompose(&matrix, 4));
    for [k_int, k_bord, k_prod] in [[1, 0, 0], [0, 2, 1], [2, 1, 3]] {
        let on = |i: usize, j: usize| {
            usize::from(parts.on_interface[i]) + usize::from(parts.on_interface[j])
        };
        let mut expected =
            DMatrix::from_fn(84, 84, |i, j| if on(i, j) == 2 { a[(i, j)] } else { 0.0 });
        for subdomain in &parts.subdomains {
            let nodes: Vec<usize> = subdomain.nodes.iter().map(|&node| node as usize).collect();
            let (size, mut values) = (nodes.len(), submatrix(&a, &nodes, &nodes));
            let places =
                |k: usize| (k + 1..size).flat_map(move |i| (k + 1..size).map(move |j| (i, j)));
            let mut levels = values.map(|value| if value == 0.0 { FULL } else { 0 });
            for (k, (i, j)) in
                (0..subdomain.interior).flat_map(|k| places(k).map(move |at| (k, at)))
            {
                let level = levels[(i, k)] + levels[(k, j)] + 1;
                if level <= [k_int, k_bord, k_prod][on(nodes[i], nodes[j])] {
                    levels[(i, j)] = level.min(levels[(i, j)]);
                }
            }
            for k in 0..subdomain.interior {
                for (i, j) in places(k).filter(|&at| levels[at] < FULL) {
                    let term = values[(i, k)] * values[(k, j)] / values[(k, k)];
                    values[(i, j)] -= term;
                    expected[(nodes[i], nodes[j])] -=
                        if on(nodes[i], nodes[j]) == 2 { term } else { 0.0 };
                }
            }
        }
        let found = complement(&matrix, 4, [k_int, k_bord, k_prod, 0]);
        assert!((found - &expected).norm() < 1e-12 * expected.norm());
    }
}

#[test]
fn with_two_subdomains_and_full_fill_ischur_is_the_inverse() {
    // The first subdomain then owns all of Γ, so the Schwarz step drops nothing.
    let matrix = gallery::jacobian::<3>([5, 4, 3]);
    let r = gallery::noise(3 * matrix.row_count(), 1);
    let built = ischur([FULL; 4], Coarse::None).on(matrix.pattern(), decompose(&matrix, 2));
    let residual = matrix.to_dense() * apply(built, &matrix, &r) - DVector::from_vec(r);
    assert!(residual.norm() < 1e-8);
}

#[test]
fn block_jacobi_and_the_coarse_level_equal_their_dense_forms() {
    let matrix = gallery::jacobian::<2>([6, 5, 2]);
    let (a, labels, parts) = (matrix.to_dense(), labels(&matrix, 4), decompose(&matrix, 4));
    let size = a.nrows();
    let within =
        DMatrix::from_fn(size, size, |i, j| a[(i, j)] * f64::from(labels[i / 2] == labels[j / 2]));
    let basis = DMatrix::from_fn(size, 2 * 4, |i, j| {
        let holders = parts.holders.row(i / 2);
        f64::from(i % 2 == j % 2 && holders.contains(&(j as u32 / 2))) / holders.len() as f64
    });
    let fine = within.try_inverse().unwrap();
    let coarse =
        &basis * (basis.transpose() * &a * &basis).try_inverse().unwrap() * basis.transpose();
    let r = gallery::noise(size, 2);
    for (kind, expected) in [
        (Coarse::None, fine.clone()),
        (Coarse::Additive, &fine + &coarse),
        (Coarse::Multiplicative, &fine + &coarse - &fine * &a * &coarse),
    ] {
        let settings = BlockJacobi { subdomains: None, fill: FULL, coarse: kind };
        let z = apply(settings.on(matrix.pattern(), parts.clone()), &matrix, &r);
        assert!((&z - expected * DVector::from_column_slice(&r)).norm() < 1e-9 * z.norm());
    }
}

#[test]
fn ranks_give_what_threads_give() {
    let matrix = gallery::jacobian::<2>([14, 12, 8]);
    let (labels, r) = (labels(&matrix, 6), gallery::noise(2 * matrix.row_count(), 3));
    type Build<'a> = &'a (dyn Fn(&Pattern, Arc<Decomposition>) -> Built<2> + Sync);
    let builds: [Build; 3] = [
        &|pattern, parts| BlockJacobi::default().on(pattern, parts),
        &|pattern, parts| Ischur::default().on(pattern, parts),
        &|pattern, parts| ischur([1, 2, 3, 1], Coarse::Additive).on(pattern, parts),
    ];
    for build in builds {
        let on_threads = || apply(build(matrix.pattern(), decompose(&matrix, 6)), &matrix, &r);
        let expected = Team::new(2).unwrap().run(on_threads);
        for each in [1, 2] {
            let owners: Vec<u32> = labels.iter().map(|label| label / each).collect();
            on_ranks(6 / each as usize, |communicator| {
                let (part, rows) = gallery::part_of(&matrix, &owners, communicator);
                let labels = rows.iter().map(|&row| labels[row] % each).collect();
                let parts = Decomposition::from_parts(part.pattern(), labels, each as usize);
                let rows = unknowns::<2>(rows);
                let r: Vec<f64> = rows.iter().map(|&row| r[row]).collect();
                let z = apply(build(part.pattern(), Arc::new(parts)), &part, &r);
                assert!((z - expected.select_rows(&rows)).norm() < 1e-10 * expected.norm());
            });
        }
    }
}

fn solve(matrix: &Matrix, pressure: &str) -> Result<usize, SolverError> {
    let settings =
        SolverSettings::from_toml(&format!("linear.pressure = {{ {pressure} }}")).unwrap();
    let b = gallery::noise(matrix.row_count(), 4);
    let mut x = vec![0.0; matrix.pattern().column_count()];
    Ok(LinearSolver::new(&settings, matrix)?.solve(matrix, &b, &mut x)?.iterations)
}

#[test]
fn ischur_beats_block_jacobi_and_the_coarse_level_helps_both() {
    let matrix = gallery::poisson([64, 64, 1]);
    let counts = ["ischur", "block-jacobi"].map(|kind| {
        ["multiplicative", "none"].map(|coarse| {
            solve(&matrix, &format!("kind = '{kind}', subdomains = 64, coarse = '{coarse}'"))
                .unwrap()
        })
    });
    assert_eq!(counts, [[44, 92], [53, 158]]);
}

#[test]
fn odd_matrices_are_solved_or_refused() {
    // More subdomains than rows, and entries without a mirror image.
    let one_way = (0..5).flat_map(|i| [(i, i, [[2.0]]), (i, (i + 2) % 5, [[-1.0]])]);
    let one_way = Matrix::from_entries(5, &Vec::from_iter(one_way));
    let mut singular = gallery::poisson([4, 4, 1]);
    singular.pattern().clone().span(15).for_each(|entry| singular.blocks_mut()[entry] = [[0.0]]);
    let owners = Vec::from_iter((0..16).map(|row| row / 8));
    for kind in ["kind = 'ischur'", "kind = 'block-jacobi'"] {
        assert!(solve(&one_way, kind).unwrap() <= 5);
        // The third rank has no rows, and only the second has the bad one.
        let outcomes =
            on_ranks(3, |rank| solve(&gallery::part_of(&singular, &owners, rank).0, kind));
        assert!(outcomes.iter().all(|outcome| matches!(outcome, Err(SolverError::Pivot { .. }))));
    }
}
