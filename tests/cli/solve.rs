//! Tests of `solve`, and of deflation inside a simulation.

use crate::support::{Scratch, assert_close, bundled};
use permea_solvers::gallery::{self, papers};
use permea_solvers::{Matrix, market};
use serde_json::Value;
use std::fs::File;

const SYMMETRIC: &str = "%%MatrixMarket matrix coordinate integer symmetric
% As SciPy writes it
3 3 5
1 1 2
2 1 -1
2 2 2
3 2 -1
3 3 2
";

fn with_system<const N: usize>(matrix: &Matrix<N>, right_sides: &[Vec<f64>]) -> Scratch {
    let scratch = Scratch::new();
    market::write_matrix(File::create(scratch.path("A.mtx")).unwrap(), matrix).unwrap();
    market::write_vectors(File::create(scratch.path("b.mtx")).unwrap(), right_sides).unwrap();
    scratch
}

fn words(options: &str) -> Vec<&str> {
    ["solve", "A.mtx"].into_iter().chain(options.split_whitespace()).collect()
}

fn solve(scratch: &Scratch, options: &str) -> Value {
    serde_json::from_str(&scratch.succeed(&words(&format!("{options} --json")))).unwrap()
}

fn iterations(report: &Value) -> u64 {
    report["linear_iterations"].as_u64().unwrap()
}

#[test]
fn a_symmetric_file_with_a_sparse_right_side_is_solved_at_any_scale() {
    let scratch = Scratch::new();
    scratch.write("A.mtx", SYMMETRIC);
    for scale in [1.0, 1e-200, 1e200] {
        let b = format!("%%MatrixMarket matrix coordinate real general\n3 1 1\n3 1 {scale:e}");
        scratch.write("b.mtx", b);
        let text = scratch.succeed(&words("--rhs b.mtx --solution x.mtx --set linear.method=cg"));
        assert!(text.contains("true residual") && text.contains("condition estimate"), "{text}");
        let x = market::read(&std::fs::read(scratch.path("x.mtx")).unwrap()).unwrap();
        for (x, expected) in x.vectors(3).unwrap()[0].iter().zip([0.25, 0.5, 0.75]) {
            assert_close(*x, expected * scale, 1e-12);
        }
    }
}

#[test]
fn varying_omega_gives_the_papers_iterations_and_condition_numbers() {
    let problem = papers::inclusion(papers::Inclusion::Square, 74, 1.0);
    let options = "--vary linear.pressure.omega=0,1 --set linear.pressure=rilu \
                   --set linear.method=cg --set linear.tolerance=1e-4";
    let scratch = with_system(&problem.matrix, &[]);
    let reports = solve(&scratch, options);
    for (k, (count, condition)) in [(35, 202.292), (23, 23.197)].into_iter().enumerate() {
        assert!(iterations(&reports[k]).abs_diff(count) <= 3);
        assert_close(reports[k]["condition_estimate"].as_f64().unwrap(), condition, 0.05);
        assert_eq!(reports[k]["settings"]["linear"]["pressure"]["omega"], k as f64);
    }
    assert_eq!(scratch.succeed(&words(options)).lines().count(), 3);
}

#[test]
fn a_jacobian_takes_its_block_size_from_the_file_or_the_option() {
    let jacobian = gallery::jacobian::<3>([8, 8, 4]);
    let b = [gallery::noise(3 * jacobian.row_count(), 1)];
    let scalar = Matrix::<1>::from_sprs(jacobian.to_sprs().view()).unwrap();
    let (noted, bare) = (with_system(&jacobian, &b), with_system(&scalar, &b));
    let options = "--rhs b.mtx --vary linear.pressure=amg,combined,combined-additive,ic,deflated \
                   --set linear.decoupling=quasi-impes";
    let counts = |reports: Value| reports.as_array().unwrap().iter().map(iterations).collect();
    let expected: Vec<_> = counts(solve(&noted, options));
    assert_eq!(counts(solve(&bare, &format!("{options} --block-size 3"))), expected);
    assert!(bare.fail(2, &words("--block-size 2")).contains("blocks of 2"));
}

#[test]
fn line_methods_take_the_grid_from_the_option() {
    // The strong couplings run along the slowest index.
    let rock = gallery::diffusion([3, 20, 4], |_, axis| if axis == 1 { 1e6 } else { 1.0 });
    let scratch = with_system(&Matrix::<1>::from_sprs(rock.to_sprs().view()).unwrap(), &[]);
    let on =
        |grid| iterations(&solve(&scratch, &format!("--set linear.pressure=lsor --grid {grid}")));
    assert!(3 * on("4,3,20") < on("12,20"));
    assert!(scratch.fail(2, &words("--set linear.pressure=lsor")).contains("grid"));
    assert!(scratch.fail(2, &words("--grid 30,7")).contains("does not fit 240"));
}

#[test]
fn solutions_written_by_one_solve_deflate_the_next() {
    let case = papers::Layered::closed(1e-2);
    let scratch = with_system(&case.problem.matrix, &[case.problem.b]);
    market::write_vectors(File::create(scratch.path("B.mtx")).unwrap(), &case.snapshots).unwrap();
    let cg = |options: &str| solve(&scratch, &format!("--set linear.method=cg {options}"));
    cg("--rhs B.mtx --solution Z.mtx --set linear.tolerance=1e-10");
    let reports = cg("--rhs b.mtx --snapshots Z.mtx --vary linear.pressure=ic,deflated");
    assert!(iterations(&reports[0]) >= 50 && iterations(&reports[1]) <= 2);
    assert!(scratch.fail(2, &words("--snapshots Z.mtx")).contains("deflated"));
    let narrow = "--snapshots Z.mtx --set linear.pressure=deflated --set linear.pressure.window=9";
    assert!(scratch.fail(2, &words(narrow)).contains("window of 9"));
}

#[test]
fn bad_input_exits_2_with_the_cause() {
    let scratch = with_system(&papers::nonsymmetric([3, 3, 3]), &[vec![1.0; 5]]);
    for (options, cause) in [
        ("--set linear.method=cg", "symmetric"),
        ("--rhs b.mtx", "b.mtx: it is 5 × 1, and the matrix has 27 rows"),
        ("--rhs absent.mtx", "absent.mtx"),
        ("--solution ./A.mtx", "overwrite"),
        ("--plot A.mtx", "overwrite"),
        ("--plot x --solution x", "overwrite"),
        ("--solution .", "folder"),
    ] {
        assert!(scratch.fail(2, &words(options)).contains(cause), "{options}");
    }
    scratch.write("A.mtx", SYMMETRIC.replace("3 2 -1", "3 4 -1"));
    assert!(scratch.fail(2, &words("")).contains("A.mtx: line 7: column 4"));
}

#[test]
fn a_failed_solve_exits_1_and_writes_no_solution() {
    let scratch = with_system(&gallery::poisson([20, 20, 1]), &[]);
    let outcome = scratch.permea(&words("--set linear.max_iterations=2 --solution x.mtx --json"));
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((outcome.status, iterations(&report)), (Some(1), 2));
    assert!(report["status"] == "failed" && report["residual"].as_f64().unwrap() > 1e-8);
    assert!(!scratch.path("x.mtx").exists());

    // Singular, and the right-hand side is outside its range.
    scratch.write("A.mtx", SYMMETRIC.replace("1 1 2", "1 1 1").replace("3 3 2", "3 3 1"));
    let all = "--vary linear.method=cg,gmres,bicgstab --vary linear.pressure=amg,ic,ilu \
               --vary linear.tolerance=1e-3,1e-8";
    let outcome = scratch.permea(&words(all));
    assert_eq!((outcome.status, outcome.stdout.matches("failed").count()), (Some(1), 18));
}

#[test]
fn the_systems_that_a_run_writes_are_solved_without_options() {
    let scratch = Scratch::new();
    let deck = bundled("deflation/compressible.toml");
    scratch.succeed(&["run", &deck, "--write-systems", ".", "--systems", "2"]);
    for name in ["jacobian", "pressure"] {
        let (matrix, b) = (format!("{name}-2.mtx"), format!("{name}-rhs-2.mtx"));
        scratch.succeed(&["solve", &matrix, "--rhs", &b, "--set", "linear.pressure=lsor"]);
    }
}

#[test]
fn deflation_saves_iterations_in_a_simulation_for_the_same_result() {
    let scratch = Scratch::new();
    for name in ["compressible", "incompressible"] {
        let deck = std::fs::read_to_string(bundled(&format!("deflation/{name}.toml"))).unwrap();
        let [plain, deflated] = ["ic", "deflated"].map(|method| {
            let setting = format!("linear.pressure={method}");
            scratch.run(&format!("{name}-{method}.toml"), &deck, &["--set", &setting])
        });
        assert!(deflated.count("linear_iterations") < plain.count("linear_iterations"));
        let expected = plain.values("cells/pressure");
        for (found, expected) in deflated.values("cells/pressure").into_iter().zip(expected) {
            assert_close(found, expected, 1e-5);
        }
    }
}

#[test]
fn the_residuals_the_memory_and_the_levels_are_told_and_drawn() {
    let matrix = gallery::poisson([40, 40, 1]);
    let scratch = with_system(&matrix, &[]);
    let options = "--set linear.method=gmres --vary linear.pressure=amg,ilu --plot p.svg";
    let reports = solve(&scratch, options);
    let plot = std::fs::read_to_string(scratch.path("p.svg")).unwrap();
    let lines: Vec<_> =
        plot.split("points=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    for k in 0..2 {
        let history = reports[k]["residual_history"][0].as_array().unwrap();
        assert_eq!(history.len() as u64, iterations(&reports[k]) + 1);
        assert_eq!(lines[k].split(' ').count(), history.len());
        let [last, found] = [history.last().unwrap(), &reports[k]["residual"]].map(Value::as_f64);
        assert_close(last.unwrap(), found.unwrap(), 1e-6);
    }
    let levels = reports[0]["levels"].as_array().unwrap();
    let entries: Vec<f64> = levels.iter().map(|level| level["entries"].as_f64().unwrap()).collect();
    assert!(levels.len() > 2 && levels[0]["rows"] == 1600 && entries[0] == 7840.0, "{levels:?}");
    let complexity = reports[0]["operator_complexity"].as_f64().unwrap();
    assert_close(complexity, entries.iter().sum::<f64>() / entries[0], 1e-12);
    assert!(scratch.succeed(&words("")).contains("rows by level       1600 > "));

    if cfg!(target_os = "linux") {
        // Ten more vectors in the basis, of 8 bytes to a row.
        let reports = solve(
            &scratch,
            "--set linear.method=gmres --set linear.pressure=ilu --vary linear.restart=5,15",
        );
        let [short, long] = [0, 1].map(|k| reports[k]["memory_bytes"].as_f64().unwrap());
        assert_close(long - short, 10.0 * 8.0 * 1600.0, 0.03);
    }
}

#[test]
fn keys_with_no_effect_are_warned_of() {
    let scratch = with_system(&gallery::poisson([12, 12, 1]), &[]);
    for (options, warning) in [
        (
            "--set newton.forcing=0.1",
            "`newton.forcing` has no effect in `solve`, where `linear.tol",
        ),
        ("--set time.max_step=1", "`time.max_step` has no effect"),
        ("--vary linear.decoupling=cpr,none", "`linear.decoupling` has no effect with one"),
        ("--vary linear.max_iterations=99,100", "`linear.max_iterations` had no effect"),
    ] {
        let said = scratch.permea(&words(options)).stderr;
        assert!(said.contains(warning) && said.lines().count() == 1, "{said}");
    }
    assert_eq!(scratch.permea(&words("--vary linear.tolerance=1e-2,1e-6")).stderr, "");
}
