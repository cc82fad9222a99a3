//! Each Krylov method against the true residual.

use crate::sparse::vector;
use crate::{LinearSolver, SolverError, SolverSettings, gallery};

fn solve(settings: &str) -> Result<usize, SolverError> {
    let matrix = gallery::jacobian::<3>([8, 7, 5]);
    let b = gallery::noise(3 * matrix.row_count(), 5);
    let (mut x, mut r) = (b.clone(), b.clone());
    let settings = SolverSettings::from_toml(&format!("[linear]\n{settings}")).unwrap();
    let report = LinearSolver::new(&settings, &matrix)?.solve(&matrix, &b, &mut x)?;
    matrix.residual(&b, &x, &mut r);
    let reduction = vector::norm(&r) / vector::norm(&b);
    assert!(
        reduction <= settings.linear.tolerance && (report.reduction / reduction - 1.0).abs() < 1e-3
    );
    Ok(report.iterations)
}

#[test]
fn gmres_and_its_flexible_form_agree_under_a_linear_preconditioner() {
    for more in ["", "restart = 3", "tolerance = 1e-3"] {
        let count = solve(&format!("method = 'gmres'\n{more}")).unwrap();
        assert_eq!(solve(&format!("method = 'fgmres'\n{more}")), Ok(count));
    }
}

#[test]
fn bicgstab_needs_about_half_the_iterations_of_gmres() {
    let [gmres, bicgstab] =
        ["gmres", "bicgstab"].map(|name| solve(&format!("method = '{name}'")).unwrap());
    assert!(2 * bicgstab >= gmres && bicgstab < gmres, "{bicgstab} and {gmres}");
}

#[test]
fn the_pressure_stage_pays_under_every_decoupling() {
    let alone = solve("scheme = 'single-stage'").unwrap();
    for name in ["cpr", "householder", "quasi-impes", "true-impes"] {
        let count = solve(&format!("decoupling = '{name}'")).unwrap();
        assert!(count < alone, "{name}: {count} against {alone}");
    }
}

#[test]
fn failure_is_reported_as_such() {
    assert!(matches!(
        solve("max_iterations = 2"),
        Err(SolverError::NotConverged { iterations: 2, .. })
    ));
    assert!(matches!(solve("method = 'cg'"), Err(SolverError::Unsuitable(_))));
}

#[test]
fn the_history_holds_the_true_residual_of_each_iterate() {
    let matrix = gallery::poisson([9, 8, 7]);
    let b = gallery::noise(matrix.row_count(), 5);
    for method in ["'cg'", "'bicgstab'", "'fgmres'", "'gmres'\nrestart = 3"] {
        let stopped_at = |limit: usize| {
            let text =
                format!("[linear]\npressure = 'ic'\nmax_iterations = {limit}\nmethod = {method}");
            let settings = SolverSettings::from_toml(&text).unwrap();
            let mut solver = LinearSolver::new(&settings, &matrix).unwrap();
            let (mut x, mut r) = (b.clone(), b.clone());
            solver.keep_history();
            solver.solve(&matrix, &b, &mut x).unwrap_err();
            matrix.residual(&b, &x, &mut r);
            (solver.history().to_vec(), vector::norm(&r) / vector::norm(&b))
        };
        let history = stopped_at(5).0;
        assert_eq!((history.len(), history[0]), (6, 1.0));
        for limit in 1..=5 {
            assert!((history[limit] / stopped_at(limit).1 - 1.0).abs() < 1e-6, "{method} {limit}");
        }
    }
}
