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
        let whole_iterations = ["--threads", "1", "--set", "newton.localise=false"];
        let results = Scratch::new().run("five-spot.toml", &deck, &whole_iterations);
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
        ("drawdown.toml", [27, 33, 115]),
        ("five-spot.toml", [79, 93, 156]),
        ("gas-injection.toml", [137, 143, 221]),
        ("faulted.DATA", [58, 62, 107]),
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

/// A waterflood in rough rock. A wall with one poor cell in it leaves two small wells on their own.
fn two_compartments(settings: &[&str]) -> Results {
    let mut random = fastrand::Rng::with_seed(1);
    let rock = |cell: usize| match (cell % 60, cell / 60) {
        (45, 30) => 0.1,
        (45, _) => 0.0,
        _ => 100.0 * 30f64.powf(2.0 * random.f64() - 1.0),
    };
    let permeability = Vec::from_iter((0..3600).map(rock).map(|k| format!("{k:.3}"))).join("\n");
    let deck = format!(
        "RUNSPEC\nDIMENS\n60 60 1 /\nOIL\nWATER\nMETRIC\nGRID\nDX\n3600*10 /\nDY\n3600*10 /\n\
         DZ\n3600*10 /\nTOPS\n3600*2000 /\nPORO\n3600*0.2 /\nPERMX\n{permeability} /\n\
         COPY\nPERMX PERMY /\nPERMX PERMZ /\n/\nPROPS\nPVTW\n200 1 4e-5 0.5 0 /\n\
         PVCDO\n200 1.1 1e-4 2 0 /\nDENSITY\n850 1000 1 /\nROCK\n200 4e-5 /\n\
         SWOF\n0.2 0 1 0\n0.4 0.07 0.4 0\n0.6 0.3 0.1 0\n0.8 0.7 0 0 /\n\
         SOLUTION\nEQUIL\n2000 200 3000 /\nSCHEDULE\n\
         WELSPECS\nI1 G 1 1 1* WATER /\nP1 G 44 60 1* OIL /\nI2 G 48 1 1* WATER /\nP2 G 60 60 1* OIL /\n/\n\
         COMPDAT\n'*' 2* 1 1 OPEN 1* 50 0.2 /\n/\n\
         WCONINJE\nI1 WATER OPEN RATE 200 1* 900 /\nI2 WATER OPEN RATE 11 1* 900 /\n/\n\
         WCONPROD\nP1 OPEN BHP 5* 150 /\nP2 OPEN LRAT 3* 10 1* 20 /\n/\nTSTEP\n30*50 /\n"
    );
    let options = settings.iter().flat_map(|setting| ["--set", setting]);
    Scratch::new().run("TWO.DATA", &deck, &Vec::from_iter(options.chain(["--threads", "1"])))
}

#[test]
fn local_iterations_replace_whole_ones_and_keep_the_answer() {
    let [local, whole] =
        ["newton.localise=true", "newton.localise=false"].map(|it| two_compartments(&[it]));
    let made = |run: &Results| run.values("solver/attempts/local_iterations").iter().sum::<f64>();
    assert!(made(&local) > 0.0 && made(&whole) == 0.0);
    let counts = [&local, &whole].map(|run| run.count("newton_iterations"));
    assert!(4 * counts[0] < 3 * counts[1], "{counts:?}");
    assert_close(local.last("field/oil_total"), whole.last("field/oil_total"), 3e-3);
    assert_close(local.last("wells/P2/bhp"), whole.last("wells/P2/bhp"), 5e-3);
    assert!(imbalance(&local, "water").abs() < 1e-5);
}
