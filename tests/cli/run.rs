//! `permea run`: its failures, its determinism and its side outputs.

use crate::inspect::json;
use crate::support::{Results, Scratch, bundled};

fn five_spot() -> String {
    std::fs::read_to_string(bundled("five-spot.toml")).unwrap()
}

#[test]
fn a_run_that_cannot_converge_names_the_place_and_keeps_its_results() {
    let scratch = Scratch::new();
    scratch.write("deck.toml", five_spot());
    let hopeless = [
        "--set",
        "newton.max_iterations=1",
        "--set",
        "newton.local_tolerance=1e-14",
        "--set",
        "time.min_step=0.01",
    ];
    let message = scratch.fail(1, &[&["run", "deck.toml"], &hopeless[..]].concat());
    assert!(
        message.contains("no convergence") && message.contains("equation of cell ("),
        "{message}"
    );
    assert_eq!(Results::open(&scratch.path("deck.h5")).states("pressure").len(), 1);
    assert!(scratch.succeed(&["inspect", "deck.h5"]).contains("failed"));
}

#[test]
fn bad_input_leaves_an_earlier_result_alone() {
    let scratch = Scratch::new();
    drop(scratch.run("deck.toml", &five_spot(), &[]));
    let before = std::fs::read(scratch.path("deck.toml.h5")).unwrap();
    let rerun = ["run", "deck.toml", "--output", "deck.toml.h5"];
    assert!(
        scratch
            .fail(2, &[&rerun[..], &["--set", "linear.presure=amg"]].concat())
            .contains("`pressure`")
    );
    scratch.write("deck.toml", five_spot().replace("porosity = 0.22", "porosity = -1"));
    assert!(scratch.fail(2, &rerun).contains("deck.toml:"));
    assert!(std::fs::read(scratch.path("deck.toml.h5")).unwrap() == before);
}

#[test]
fn an_input_or_an_unwritable_path_is_refused_as_the_output() {
    let scratch = Scratch::new();
    scratch.write("deck.toml", five_spot());
    assert!(
        scratch
            .fail(2, &["run", "deck.toml", "--output", "./deck.toml"])
            .contains("one of the inputs")
    );
    assert!(
        scratch
            .fail(2, &["run", "deck.toml", "--output", "deck.toml/out.h5"])
            .contains("deck.toml/out.h5")
    );
}

#[test]
fn the_same_thread_count_gives_the_same_bits() {
    let deck = five_spot().replace("[20, 20, 3]", "[32, 32, 3]").replace("2035", "2031");
    let [first, second] =
        [0, 1].map(|_| Scratch::new().run("deck.toml", &deck, &["--threads", "3"]));
    assert_eq!(first.count("threads"), 3);
    assert!(
        first.values("solver/iterations/residual") == second.values("solver/iterations/residual")
    );
    assert!(first.states("pressure") == second.states("pressure"));
}

#[test]
fn only_the_wanted_states_are_stored() {
    let results = Scratch::new().run("deck.toml", &five_spot(), &["--store-every", "8"]);
    assert_eq!(results.values("cells/time"), [0.0, 730.0, 1461.0, 1826.0]);
}

#[test]
fn written_systems_can_be_solved() {
    let scratch = Scratch::new();
    scratch.run("deck.toml", &five_spot(), &["--write-systems", "systems", "--systems", "2,5"]);
    for name in ["jacobian", "pressure"] {
        let [matrix, right] =
            [name, &format!("{name}-rhs")].map(|stem| format!("systems/{stem}-5.mtx"));
        assert!(
            scratch.succeed(&["solve", &matrix, "--rhs", &right, "--json"]).contains("complete")
        );
    }
}

#[test]
fn an_example_never_replaces_an_edited_file() {
    let scratch = Scratch::new();
    assert!(scratch.succeed(&["example"]).contains("five-spot.toml"));
    scratch.succeed(&["example", "five-spot"]);
    assert_eq!(std::fs::read_to_string(scratch.path("five-spot.toml")).unwrap(), five_spot());
    scratch.write("five-spot.toml", "mine");
    assert!(scratch.fail(2, &["example", "five-spot"]).contains("--output"));
    assert!(scratch.succeed(&["completions", "bash"]).contains("--resume"));
}

#[test]
fn a_quiet_run_prints_nothing_and_json_is_all_that_is_printed() {
    let scratch = Scratch::new();
    std::fs::copy(bundled("drawdown.toml"), scratch.path("deck.toml")).unwrap();
    let quiet = scratch.permea(&["run", "deck.toml", "--quiet"]);
    assert_eq!((quiet.status, &*quiet.stdout, &*quiet.stderr), (Some(0), "", ""));

    let printed = scratch.succeed(&["run", "deck.toml", "--json"]);
    let (summary, results) = (json(&printed), Results::open(&scratch.path("deck.h5")));
    assert_eq!(summary["status"], "complete");
    assert_eq!(summary["solver"]["newton_iterations"], results.count("newton_iterations"));
    let pressure = summary["field"]["pressure"].as_f64().unwrap();
    assert!((pressure - results.last("field/pressure")).abs() < 1e-10);
    assert!(summary["wells"][0]["bhp"].as_f64().unwrap() < pressure);
    assert_eq!(scratch.succeed(&["inspect", "deck.h5", "--json"]), printed);
    assert_eq!(scratch.succeed(&["run", "deck.toml", "--json", "--resume"]), printed);

    let manual = include_str!("../../docs/viewing.md");
    for part in [&summary, &summary["solver"]] {
        for field in part.as_object().unwrap().keys() {
            let field = field.trim_start_matches("wasted_");
            assert!(manual.contains(&format!("`{field}`")), "{field}");
        }
    }
}

#[test]
fn json_tells_of_a_failed_run_and_of_a_steady_one() {
    let scratch = Scratch::new();
    std::fs::copy(bundled("five-spot.toml"), scratch.path("deck.toml")).unwrap();
    let hopeless = "--set newton.max_iterations=1 --set newton.local_tolerance=1e-14 \
                    --set time.min_step=0.01 --json";
    let words = ["run", "deck.toml"].into_iter().chain(hopeless.split_whitespace());
    let failed = scratch.permea(&Vec::from_iter(words));
    assert_eq!((failed.status, &json(&failed.stdout)["status"]), (Some(1), &"failed".into()));

    std::fs::copy(bundled("steady.toml"), scratch.path("steady.toml")).unwrap();
    let steady = json(&scratch.succeed(&["run", "steady.toml", "--json"]));
    assert!(steady["solver"]["linear_iterations"].as_u64() > Some(0) && steady["days"].is_null());
}
