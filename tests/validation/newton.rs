//! Each device of the inexact Newton method at work, and the work that the defaults take.

use crate::physics::imbalance;
use crate::support::{Results, Scratch, assert_close, bundled};

fn run(deck: &str, settings: &[&str]) -> Results {
    let options: Vec<&str> =
        settings.iter().flat_map(|setting| ["--set", setting]).chain(["--threads", "1"]).collect();
    Scratch::new().run(deck, &std::fs::read_to_string(bundled(deck)).unwrap(), &options)
}

#[test]
fn the_forcing_term_spends_fewer_linear_iterations_than_a_fixed_tolerance() {
    let [adaptive, fixed] = ["newton.forcing=adaptive", "newton.forcing=1e-4"]
        .map(|setting| run("five-spot.toml", &[setting]));
    assert!(4 * adaptive.count("linear_iterations") < 3 * fixed.count("linear_iterations"));
    assert_close(adaptive.last("field/oil_total"), fixed.last("field/oil_total"), 2e-3);
}

#[test]
fn solves_are_closer_where_a_well_changes_its_control() {
    let deck = std::fs::read_to_string(bundled("five-spot.toml")).unwrap();
    let [switching, steady] = ["100, bhp = 230", "60, bhp = 300"].map(|limits| {
        let deck = deck.replace("150, bhp = 350", limits);
        let results = Scratch::new().run("five-spot.toml", &deck, &["--threads", "1"]);
        let terms = results.values("solver/iterations/forcing_term");
        terms.into_iter().filter(|term| (term - 0.01).abs() < 1e-9).count()
    });
    assert!(switching > steady + 5, "{switching} against {steady}");
}

#[test]
fn extrapolation_lowers_the_first_residual() {
    let [linear, constant] =
        ["newton.initial_guess=linear", "newton.initial_guess=constant"].map(|setting| {
            let results = run("gas-injection.toml", &[setting, "time.max_step=10"]);
            let (residuals, counts) = (
                results.values("solver/iterations/residual"),
                results.values("solver/attempts/newton_iterations"),
            );
            let firsts = counts
                .iter()
                .scan(0, |at, &count| Some(residuals[std::mem::replace(at, *at + count as usize)]));
            firsts.sum::<f64>() / counts.len() as f64
        });
    assert!(linear < 0.75 * constant, "{linear} against {constant}");
}

#[test]
fn the_correction_improves_the_mass_balance_under_a_loose_tolerance() {
    let [corrected, plain] =
        ["newton.mass_balance_correction=true", "newton.mass_balance_correction=false"].map(
            |setting| {
                imbalance(
                    &run("gas-injection.toml", &[setting, "newton.mass_balance_tolerance=1e-3"]),
                    "gas",
                )
                .abs()
            },
        );
    assert!(corrected < 0.05 * plain, "{corrected} against {plain}");
}

/// Each of these 1,826 steps may err by the tolerance, and would mostly do so in one direction.
#[test]
fn errors_in_the_mass_balance_do_not_add_up_over_many_steps() {
    let settings = [
        "newton.mass_balance_tolerance=1e-6",
        "newton.mass_balance_correction=false",
        "newton.initial_guess=constant",
        "time.max_step=1",
    ];
    let error = run("five-spot.toml", &settings).last("solver/mass_balance/water");
    assert!(error.abs() < 1e-4, "{error}");
}

#[test]
fn the_line_search_changes_the_path_but_not_the_answer() {
    let [with, without] = ["newton.line_search=true", "newton.line_search=false"]
        .map(|setting| run("gas-injection.toml", &[setting]));
    assert_ne!(
        with.values("solver/iterations/residual"),
        without.values("solver/iterations/residual")
    );
    assert_close(with.last("field/oil_total"), without.last("field/oil_total"), 2e-3);
}

#[test]
fn a_stalled_solve_falls_back_and_the_file_records_it() {
    let weak = ["linear.scheme=single-stage", "linear.max_iterations=3"];
    let results = run("five-spot.toml", &weak);
    assert!(results.values("solver/iterations/fallbacks").contains(&2.0));
    assert_close(
        results.last("field/oil_total"),
        run("five-spot.toml", &[]).last("field/oil_total"),
        2e-3,
    );
}

/// A slowdown fails here with no timer. The margin is for processors without fused multiply-add.
#[test]
fn the_bundled_decks_take_no_more_work_than_recorded() {
    let recorded = [
        ("drawdown.toml", [27, 34, 122]),
        ("five-spot.toml", [81, 135, 278]),
        ("gas-injection.toml", [139, 178, 343]),
        ("faulted.DATA", [58, 68, 150]),
    ];
    let found = recorded.map(|(deck, _)| {
        let results = run(deck, &[]);
        (
            deck,
            ["time_steps", "newton_iterations", "linear_iterations"]
                .map(|name| results.count(name)),
        )
    });
    let pairs = found
        .iter()
        .zip(recorded)
        .flat_map(|(found, recorded)| found.1.into_iter().zip(recorded.1));
    assert!(
        pairs.into_iter().all(|(found, recorded)| found.abs_diff(recorded) <= recorded / 20),
        "{found:?}"
    );
}
