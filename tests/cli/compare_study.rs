//! What makes a comparison fit to publish: repeats, shared time steps, convergence histories, and
//! warnings of keys that do nothing.

use crate::compare::{number, rows, scratch, words};
use crate::support::Results;
use serde_json::Value;

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[test]
fn repeats_go_in_turns_and_give_a_median_but_count_the_work_once() {
    let scratch = scratch();
    for mode in ["", " --replay"] {
        let line = format!("A.DATA --solver default --solver dilu{mode}");
        let once = rows(&scratch, &words(&line));
        let thrice = rows(&scratch, &words(&format!("{line} --repeat 3")));
        for (row, single) in thrice.iter().zip(&once) {
            let mut seconds = numbers(&row["seconds_by_repeat"]);
            seconds.sort_by(f64::total_cmp);
            assert_eq!(seconds, ["seconds_min", "seconds", "seconds_max"].map(|f| number(row, f)));
            assert!(number(row, "cpu_seconds") > 0.0);
            for field in ["time_steps", "linear_iterations", "residual_history", "departure"] {
                assert_eq!(row[field], single[field]);
            }
        }
        let is_ahead = |a: usize, b: usize| {
            number(&thrice[a], "seconds_max") < number(&thrice[b], "seconds_min")
        };
        assert_eq!(thrice[0]["rank"] != thrice[1]["rank"], is_ahead(0, 1) || is_ahead(1, 0));
    }
    let outcome = scratch.permea(&words("compare A.DATA --solver ilu --solver dilu --repeat 2"));
    let order =
        outcome.stderr.lines().filter_map(|line| line.strip_prefix("Running")?.split(": ").last());
    assert_eq!(order.collect::<Vec<_>>(), ["ilu", "dilu", "ilu", "dilu"]);
    assert!(outcome.stdout.contains("spread s") && outcome.stdout.contains("CPU s"));
}

#[test]
fn a_key_with_no_effect_is_named_with_the_one_that_was_meant() {
    let scratch = scratch();
    let warnings = |options: &str| -> Vec<String> {
        let outcome = scratch.permea(&words(&format!("compare A.DATA {options}")));
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        outcome.stderr.lines().filter(|line| line.contains("no effect")).map(Into::into).collect()
    };
    for (options, key, meant) in [
        ("--vary linear.tolerance=1e-2,1e-6", "linear.tolerance", "newton.forcing"),
        ("--vary linear.tolerance=1e-2,1e-6 --replay", "linear.tolerance", "newton.forcing"),
        ("--set linear.method=bicgstab --vary linear.restart=2,9", "linear.restart", "max_iter"),
        ("--solver ilu --vary linear.pressure=amg,lsor", "linear.pressure", "linear.smoother"),
        ("--set newton.forcing=0.1 --vary newton.oversolve=0.1,1", "newton.oversolve", "forcing"),
        ("--solver ilu --set time.max_step=9 --replay", "time.max_step", "Jacobians"),
        ("--vary time.max_step=50,5 --same-steps", "time.max_step", "first"),
        ("--vary newton.max_iterations=40,50", "newton.max_iterations", "identically"),
    ] {
        let found = warnings(options);
        assert_eq!(found.len(), 1, "{options}: {found:?}");
        assert!(found[0].contains(&format!("`{key}`")) && found[0].contains(meant), "{found:?}");
    }
    for options in [
        "--vary newton.forcing=0.1,0.001",
        "--solver ilu --solver default --set linear.pressure=lsor",
        "--solver ilu --set newton.forcing=1e-4 --replay",
    ] {
        assert_eq!(warnings(options), [""; 0]);
    }
    let twins = rows(&scratch, &words("A.DATA --vary linear.tolerance=1e-2,1e-4,1e-6"));
    assert!(twins.iter().all(|row| row["rank"] == 1));
    assert!(twins[0]["same_as"].is_null() && twins[1..].iter().all(|row| row["same_as"] == 1));
}

#[test]
fn replay_gives_each_residual_the_memory_and_the_levels() {
    let scratch = scratch();
    scratch.write("<a&b>.toml", "linear.scheme = 'single-stage'");
    let line = "A.DATA --replay --samples 3 --set newton.forcing=1e-6 --solver robust \
                --solver <a&b>.toml --plot p.svg";
    let all = rows(&scratch, &words(line));
    for row in &all {
        let histories: Vec<_> = (0..3).map(|n| numbers(&row["residual_history"][n])).collect();
        let iterations: usize = histories.iter().map(|history| history.len() - 1).sum();
        assert_eq!(row["linear_iterations"], iterations);
        for history in histories {
            let [first, .., before, last] = history[..] else { panic!("{history:?}") };
            assert!(first == 1.0 && before > 1e-6 && last <= 1e-6, "{history:?}");
        }
    }
    assert_eq!(all[0]["jacobians"], all[1]["jacobians"]);
    assert_eq!(all[0]["levels"][0]["rows"], 77, "the cells and the wells");
    assert!(all[1]["levels"].is_null() && all[1]["operator_complexity"].is_null());

    let plot = std::fs::read_to_string(scratch.path("p.svg")).unwrap();
    assert_eq!(plot.matches("<polyline").count(), 2);
    assert!(plot.contains(">&lt;a&amp;b&gt;.toml<") && plot.contains(">Jacobian "), "{plot}");
}

#[test]
fn same_steps_are_those_of_the_first_run_and_one_that_fails_is_split() {
    let scratch = scratch();
    scratch.write("refused.toml", "linear = { method = 'gmres', pressure = 'neumann-gmres' }");
    scratch.write("short.toml", "linear.pressure = 'lsor'\ntime.max_step = 5");
    scratch.write("impatient.toml", "newton.max_iterations = 2");
    let line = "A.DATA --solver refused.toml --solver default --solver short.toml \
                --solver impatient.toml --keep kept";
    let apart = rows(&scratch, &words(line));
    let same = rows(&scratch, &words(&format!("{line} --same-steps")));
    assert_eq!(same[0]["status"], "failed");
    let times = |run: usize| {
        Results::open(&scratch.path(same[run]["file"].as_str().unwrap())).values("time")
    };
    assert_eq!(times(2), times(1));
    assert!(apart[2]["time_steps"] != apart[1]["time_steps"] && apart[2]["split_steps"].is_null());
    assert!(number(&same[2], "departure") < 1e-3 && number(&apart[2], "departure") > 3e-3);

    let (whole, split) = (times(1), times(3));
    assert!(split.len() > whole.len() && whole.iter().all(|time| split.contains(time)));
    assert_eq!([&same[2]["split_steps"], &same[3]["split_steps"]], [0, split.len() - whole.len()]);
    let table = scratch.succeed(&words(&format!("compare {line} --same-steps")));
    assert!(table.contains(&format!("({} split)", same[3]["split_steps"])), "{table}");
}

#[test]
fn same_steps_tighten_newton_unless_told_otherwise() {
    let scratch = scratch();
    for (more, tolerance) in [("", 1e-4), (" --set newton.local_tolerance=0.02", 0.02)] {
        let all = rows(&scratch, &words(&format!("A.DATA --solver ilu --same-steps{more}")));
        assert_eq!(all[0]["settings"]["newton"]["local_tolerance"], tolerance);
    }
}
