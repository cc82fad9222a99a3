//! Tests of `ensemble`, and of its report. Those that need a browser are in `tests/viewing`.

use crate::report::data;
use crate::support::{Results, Scratch, assert_close, bundled};
use serde_json::Value;

fn deck(rate: usize) -> String {
    let deck = std::fs::read_to_string(bundled("five-spot.toml")).unwrap();
    let deck = deck.replace("water_rate = 150", &format!("water_rate = {rate}"));
    deck.replace("until = 2035-01-01", "until = 2031-01-01")
}

fn with_members(rates: &[usize]) -> Scratch {
    let scratch = Scratch::new();
    rates.iter().for_each(|&rate| scratch.write(&format!("{rate}.toml"), deck(rate)));
    scratch
}

#[test]
fn members_have_the_bits_of_a_lone_run_and_one_that_fails_stops_none() {
    let scratch = with_members(&[50, 100]);
    scratch.write("bad.toml", deck(1).replace("porosity", "porosty"));
    scratch
        .write("hard.toml", deck(150) + "[solver]\nnewton.max_iterations = 1\ntime.min_step = 0.5");
    let decks = ["ensemble", "bad.toml", "50.toml", "hard.toml", "100.toml"];
    let outcome =
        scratch.permea(&[&decks[..], &["-o", "runs", "--json", "--report", "a.html"]].concat());
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.stderr.contains("bad.toml:13") && outcome.stderr.contains("2 of 4 members"));
    let page = data(&std::fs::read_to_string(scratch.path("a.html")).unwrap());
    for members in [&serde_json::from_str(&outcome.stdout).unwrap(), &page["ensemble"]["members"]] {
        let statuses = Vec::from_iter((0..4).map(|at| &members[at]["status"]));
        assert_eq!(statuses, ["failed", "complete", "failed", "complete"]);
    }
    let alone = scratch.run("alone.toml", &deck(100), &["--threads", "1"]);
    let member = Results::open(&scratch.path("runs/100.h5"));
    for path in ["time", "wells/INJ/bhp", "cells/water_saturation"] {
        assert_eq!(member.values(path), alone.values(path));
    }
}

#[test]
fn resuming_runs_only_what_has_changed() {
    let scratch = with_members(&[50, 100]);
    let run = |more: &[&str]| {
        scratch.succeed(&[&["ensemble", "50.toml", "100.toml", "--resume"], more].concat());
        ["50.h5", "100.h5"].map(|name| std::fs::read(scratch.path(name)).unwrap())
    };
    let first = run(&[]);
    scratch.write("100.toml", deck(101));
    let second = run(&[]);
    assert!(second[0] == first[0] && second[1] != first[1]);
    assert!(run(&["--set", "time.max_step=9"])[0] != first[0]);
}

#[test]
fn p10_is_exceeded_by_a_tenth_of_the_members() {
    let scratch = with_members(&[10, 20, 30]);
    let table = scratch.succeed(&["ensemble", "30.toml", "10.toml", "20.toml"]);
    assert!(
        table.lines().nth(2).is_some_and(|row| row.starts_with("10 ") && row.contains("3650.0"))
    );
    scratch.succeed(&["report", "--ensemble", "30.h5", "10.h5", "20.h5", "-o", "a.html"]);
    let page = data(&std::fs::read_to_string(scratch.path("a.html")).unwrap());
    assert_eq!(page["runs"][0]["label"], "20");
    for (at, (label, rate)) in [("P10", 28.0), ("P50", 20.0), ("P90", 12.0)].into_iter().enumerate()
    {
        let band: &Value = &page["ensemble"]["bands"][at];
        assert_eq!(band["label"], label);
        assert_close(band["figures"][3].as_f64().unwrap(), 365.0 * rate, 1e-9);
    }
}

#[test]
fn what_would_fail_every_member_is_refused_at_once() {
    let scratch = with_members(&[50]);
    assert!(scratch.fail(2, &["ensemble", "50.toml", "./50.toml"]).contains("same result file"));
    assert!(scratch.fail(2, &["ensemble", "50.toml", "--solver", "best"]).contains("presets"));
    assert!(scratch.fail(2, &["ensemble", "50.toml", "--report", "50.toml"]).contains("inputs"));
    assert!(!scratch.path("50.h5").exists());
}
