//! Tests of `inspect`.

use crate::support::{Results, Scratch, assert_close};
use serde_json::{Value, json};
use std::process::Stdio;

/// A folder that holds `awkward.DATA.h5`.
pub fn awkward() -> (Scratch, Results) {
    let scratch = Scratch::new();
    let results = scratch.run("awkward.DATA", include_str!("../viewing/awkward.DATA"), &[]);
    (scratch, results)
}

pub const RESULT: &str = "awkward.DATA.h5";

fn inspect(scratch: &Scratch, arguments: &[&str]) -> String {
    scratch.succeed(&[&["inspect", RESULT], arguments].concat())
}

pub fn json(text: &str) -> Value {
    serde_json::from_str(text).expect(text)
}

fn column(csv: &str, heading: &str) -> Vec<f64> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let place = reader.headers().unwrap().iter().position(|each| each == heading).expect(csv);
    reader.records().map(|row| row.unwrap()[place].parse().unwrap()).collect()
}

#[test]
fn the_summary_has_the_run_its_wells_and_its_names() {
    let summary = inspect(&awkward().0, &[]);
    for part in [
        "complete",
        "3 x 2 x 2, 11 active",
        "2020-01-01 to 2020-02-10",
        "P/1",
        "water injector",
        "WOPRH",
        "of 2,1,2",
    ] {
        assert!(summary.contains(part), "{part} is not in\n{summary}");
    }
}

#[test]
fn vectors_come_by_mnemonic_and_by_path_with_every_digit() {
    let (scratch, results) = awkward();
    let csv = inspect(
        &scratch,
        &["WBHP:P/1", "/field/oil_total", "roip", "BPR:2,1,2", "WOPRH:P*", "--csv"],
    );
    for (heading, path) in [
        ("time", "time"),
        ("WBHP:P/1", "wells/P%2F1/bhp"),
        ("/field/oil_total", "field/oil_total"),
        ("ROIP:2", "regions/2/oil_in_place"),
        ("BPR:2,1,2", "blocks/2,1,2/pressure"),
        ("WOPRH:P/1", "wells/P%2F1/observed_oil_rate"),
    ] {
        assert_eq!(column(&csv, heading), results.values(path), "{heading}");
    }
    let table = inspect(&scratch, &["FOPT", "WMCTL:P/1", "--time", "20"]);
    let last: Vec<_> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!((table.lines().count(), last[1], last[3]), (3, "2020-01-21", "oil_rate"));
    assert_close(last[2].parse().unwrap(), 2000.0, 1e-4);
}

#[test]
fn day_zero_has_what_is_in_place_and_no_rate() {
    let (scratch, results) = awkward();
    let names = ["FPR", "FOPT", "FOPR", "WMCTL:P/1", "BPR:2,1,2"];
    let json = json(&inspect(&scratch, &[&names[..], &["--json"]].concat()));
    let (start, first) = (&json["rows"][0], &json["rows"][1]);
    assert_eq!((&start["time"], &start["date"]), (&json!(0.0), &json!("2020-01-01")));
    assert_close(start["FPR"].as_f64().unwrap(), results.last("initial/field/pressure"), 1e-14);
    // (2, 1, 2) is the seventh active cell.
    assert_close(start["BPR:2,1,2"].as_f64().unwrap(), results.states("pressure")[0][6], 1e-14);
    assert_eq!(start["FOPT"], 0.0);
    assert!(start["FOPR"].is_null() && start["WMCTL:P/1"].is_null());
    assert_close(first["FOPR"].as_f64().unwrap(), results.values("field/oil_rate")[0], 1e-14);
    assert_eq!((&first["WMCTL:P/1"], &json["units"]["FOPT"]), (&json!("oil_rate"), &json!("stb")));

    let csv = inspect(&scratch, &["FOPT", "FOPR", "--csv", "--dates"]);
    assert!(csv.starts_with("time,date,FOPT,FOPR\n0.0,2020-01-01,0.0,\n"), "{csv}");
    let table = inspect(&scratch, &["FOPR", "FOPT", "--time", "0"]);
    let row: Vec<_> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(row, ["0", "2020-01-01", "0"]);
}

#[test]
fn a_date_names_a_time() {
    let (scratch, _) = awkward();
    let at = |time| inspect(&scratch, &["pressure", "--time", time, "--csv"]);
    assert_eq!(at("2020-01-21"), at("20"));
    assert_ne!(at("2020-01-21"), at("30"));
    let error = scratch.fail(2, &["inspect", RESULT, "FOPR", "--time", "2020-02-30"]);
    assert!(error.contains("a date such as"), "{error}");
}

#[test]
fn a_year_ends_inside_a_time_step() {
    let scratch = Scratch::new();
    let deck = include_str!("../viewing/awkward.DATA").replace("1 JAN 2020", "16 DEC 2019");
    let results = scratch.run("awkward.DATA", &deck, &[]);
    let json = json(&inspect(&scratch, &["FOPT", "WBHP:P/1", "--yearly", "--json"]));
    let rows = json["rows"].as_array().unwrap();
    let dates = Vec::from_iter(rows.iter().map(|row| &row["date"]));
    assert_eq!(dates, ["2019-12-16", "2020-01-01", "2020-01-25"]);
    // The run starts at noon, and makes 100 stb a day.
    assert_close(rows[1]["FOPT"].as_f64().unwrap(), 1550.0, 1e-4);
    let step = results.values("time").partition_point(|&time| time < 15.5);
    let bhp = results.values("wells/P%2F1/bhp");
    assert_close(rows[1]["WBHP:P/1"].as_f64().unwrap(), bhp[step], 1e-14);
    assert_close(rows[2]["FOPT"].as_f64().unwrap(), results.last("field/oil_total"), 1e-14);
    for name in ["pressure", "events", "/solver/attempts/length"] {
        scratch.fail(2, &["inspect", RESULT, name, "--yearly"]);
    }
}

#[test]
fn cells_come_by_position_and_time() {
    let (scratch, results) = awkward();
    let states = results.states("pressure");
    let singles = |values: Vec<f64>| {
        values.into_iter().map(|value| f64::from(value as f32)).collect::<Vec<_>>()
    };
    // (3, 2, 1) is the fifth active cell, since (2, 2, 1) is inactive.
    let history: Vec<f64> = states.iter().map(|state| state[4]).collect();
    for arguments in [&["--cell", "3,2,1", "--csv"][..], &["BPR:3,2,1", "--csv"]] {
        assert_eq!(singles(column(&inspect(&scratch, arguments), "pressure:3,2,1")), history);
    }
    let csv = inspect(&scratch, &["pressure", "permeability_x", "--time", "19", "--csv"]);
    assert_eq!(singles(column(&csv, "pressure")), states[2]);
    assert_eq!((column(&csv, "i")[4], column(&csv, "permeability_x")[4]), (3.0, 60.0));
}

#[test]
fn a_plot_rises_as_its_total_does() {
    let plot = inspect(&awkward().0, &["FWIT", "--plot"]);
    let is_dots = |character: char| ('\u{2801}'..='\u{28ff}').contains(&character);
    let starts: Vec<_> = plot.lines().filter_map(|line| line.chars().position(is_dots)).collect();
    assert!(plot.starts_with("FWIT (stb)\n4800"), "{plot}");
    assert!(starts.len() > 10 && starts.is_sorted_by(|above, below| above > below), "{plot}");
}

#[test]
fn what_is_not_there_is_named() {
    let (scratch, _) = awkward();
    for (arguments, message) in [
        (&[RESULT, "FOPRR"][..], "the nearest names are FOPR"),
        (&[RESULT, "WBHP:P1"], "the nearest names are WBHP:P/1"),
        (&[RESULT, "--cell", "2,2,1"], "cell (2, 2, 1) is inactive"),
        (&[RESULT, "--cell", "0,1,1"], "outside the grid"),
        (&[RESULT, "FOPR", "pressure"], "different rows"),
        (&["awkward.DATA"], "not an HDF5 file"),
        (&["absent.h5"], "cannot read absent.h5"),
    ] {
        let error = scratch.fail(2, &[&["inspect"], arguments].concat());
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (scratch, _) = awkward();
    for arguments in [&["--list"][..], &["WBHP", "--csv"], &[]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = scratch.command(&[&["inspect", RESULT], arguments].concat());
        let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn the_manual_names_every_dataset() {
    let (scratch, results) = awkward();
    let manual = include_str!("../../docs/result-file.md");
    let listing = inspect(&scratch, &["--list", "--csv"]);
    let mut rows = csv::Reader::from_reader(listing.as_bytes());
    let paths = rows.records().map(|row| row.unwrap()[0].to_owned());
    for path in paths.filter(|path| results.0.link_exists(path) && !path.starts_with("/resume")) {
        let name = path.rsplit('/').next().unwrap().trim_start_matches("observed_");
        let general = |word| match word {
            "oil" | "water" | "gas" | "reservoir" => "PHASE",
            "x" | "y" | "z" => "AXIS",
            _ => word,
        };
        let pattern = name.split('_').map(general).collect::<Vec<_>>().join("_");
        let is_there =
            |name: &str| ['`', '/'].iter().any(|start| manual.contains(&format!("{start}{name}`")));
        assert!(is_there(name) || is_there(&pattern), "{path}");
    }
}

#[test]
fn the_manuals_commands_run() {
    let (scratch, _) = awkward();
    std::fs::rename(scratch.path(RESULT), scratch.path("out.h5")).unwrap();
    let lines = include_str!("../../docs/viewing.md").lines();
    let commands: Vec<_> = lines.filter_map(|line| line.strip_prefix("permea ")).collect();
    assert!(commands.len() > 10);
    for command in commands {
        let words = command.split_whitespace().take_while(|&word| word != "#");
        scratch.succeed(&words.map(|word| word.trim_matches('\'')).collect::<Vec<_>>());
    }
}
