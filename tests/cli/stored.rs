//! The result files of an earlier release open and resume. `tests/stored/version-1` describes them.

use crate::support::{Results, Scratch, assert_close};
use std::path::Path;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/version-1");

/// A copy of a stored run as `out.h5`, and the text of its deck.
fn copy(deck: &str) -> (Scratch, String) {
    let (scratch, path) = (Scratch::new(), Path::new(FOLDER).join(deck));
    scratch.write("out.h5", std::fs::read(path.with_extension("h5")).unwrap());
    (scratch, std::fs::read_to_string(path).unwrap())
}

/// The paths of the datasets in a group, and in the groups below it.
fn paths(group: &hdf5::Group) -> Vec<String> {
    let own = group.datasets().unwrap().into_iter().map(|dataset| dataset.name());
    own.chain(group.groups().unwrap().iter().flat_map(paths)).collect()
}

/// The paths of what changes with time, but for the solver's own record.
fn results(run: &Results) -> Vec<String> {
    let groups = ["/time", "/field", "/wells", "/groups", "/regions", "/aquifers", "/cells"];
    let mut paths = paths(&run.0);
    paths.retain(|path| groups.iter().any(|group| path.starts_with(group)));
    paths
}

/// `change` replaces a piece of the deck's past, and `refusal` is what the message then names.
fn opens_and_resumes(deck: &str, change: [&str; 2], refusal: &str) {
    let (scratch, text) = copy(deck);
    assert!(scratch.succeed(&["inspect", "out.h5"]).contains("interrupted"));
    scratch.succeed(&["report", "out.h5"]);
    for format in ["csv", "vtk", "eclipse"] {
        scratch.succeed(&["export", "out.h5", "--format", format, "--output", format]);
    }

    let settings = format!("{FOLDER}/solver.toml");
    let options = ["--solver", &settings, "--store-every", "10"];
    let resume = [&["run", deck, "--output", "out.h5", "--resume"], &options[..]].concat();
    scratch.write(deck, text.replacen(change[0], change[1], 1));
    let message = scratch.fail(2, &resume);
    assert!(message.contains("differs") && message.contains(refusal), "{message}");

    let fresh = scratch.run(deck, &text, &options);
    let stored = Results::open(&Path::new(FOLDER).join(deck).with_extension("h5"));
    let kept = |name| stored.0.group("resume").unwrap().attr(name).unwrap().read_scalar().unwrap();
    let (report_step, time_steps, states): (usize, usize, usize) =
        (kept("report_step"), kept("time_steps"), kept("states"));
    let outcome = scratch.permea(&resume);
    let expected = format!("Resuming after report step {report_step} of");
    assert!(outcome.status == Some(0) && outcome.stderr.contains(&expected), "{}", outcome.stderr);

    let resumed = Results::open(&scratch.path("out.h5"));
    for path in results(&stored) {
        let rows = if path.starts_with("/cells") { states } else { time_steps };
        let width: usize = stored.0.dataset(&path).unwrap().shape()[1..].iter().product();
        let bits = |run: &Results| -> Vec<u64> {
            run.values(&path)[..rows * width].iter().map(|value| value.to_bits()).collect()
        };
        assert_eq!(bits(&resumed), bits(&stored), "{path}");
        assert_same_end([&resumed, &fresh], &path, width, time_steps);
    }
    for path in paths(&stored.0.group("solver/mass_balance").unwrap()) {
        assert!(resumed.last(&path).abs() < 1e-7, "{path}");
    }
}

/// The last `width` values agree to 10⁻⁵ of the largest that the quantity ever has. A hundredth
/// of a unit is allowed in a total, for what a well gives in the short step that closes it.
fn assert_same_end(runs: [&Results; 2], path: &str, width: usize, stored_steps: usize) {
    let [mut found, mut expected] = runs.map(|run| run.values(path));
    // Version 1 gave oil the volume factor of the field's average Rs, though it might hold less gas.
    // The reservoir volume that it stored keeps that error, so only what has been added can agree.
    if path.ends_with("/reservoir_total") {
        let resumed_at = runs[0].values("time")[stored_steps - 1];
        for (run, values) in runs.iter().zip([&mut found, &mut expected]) {
            let row = run.values("time").iter().position(|time| (time - resumed_at).abs() < 1e-6);
            let before = values[row.unwrap()];
            values.iter_mut().for_each(|value| *value -= before);
        }
    }
    let largest = expected.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let tolerance = 1e-5 * largest + if path.ends_with("_total") { 0.01 } else { 1e-6 };
    for (found, expected) in found.iter().rev().zip(expected.iter().rev()).take(width) {
        assert!((found - expected).abs() <= tolerance, "{path} is {found}, not {expected}");
    }
}

#[test]
fn closed_wells_and_connections() {
    opens_and_resumes("closures.DATA", ["AGAIN  30", "AGAIN  31"], "report step 1");
}

#[test]
fn aquifers_and_groups() {
    opens_and_resumes("aquifers.DATA", ["2035 210", "2035 211"], "aquifers");
}

#[test]
fn limited_dissolution_and_history() {
    opens_and_resumes("dissolution.DATA", ["0.05 FREE", "0.06 FREE"], "report step 3");
}

#[test]
fn an_edited_corner_point_grid() {
    opens_and_resumes("faulted.DATA", ["MAIN 0.3", "MAIN 0.4"], "faults");
}

#[test]
fn a_toml_deck_with_boundaries() {
    opens_and_resumes("boundaries.toml", ["pressure = 203", "pressure = 204"], "boundaries");
}

/// `finished.DATA` with a report at each of these days of its first year, which is about what a resumed
/// run keeps. A run then takes the stored run's steps.
fn with_steps(deck: &str, times: &[f64]) -> String {
    let ends = [0.0, 90.0, 181.0, 273.0, 365.0];
    ends.windows(2).fold(deck.into(), |deck: String, period| {
        let (before, dates) = deck.split_once("\nDATES").unwrap();
        let days = times.iter().filter(|&&day| day > period[0] + 1e-6 && day < period[1] + 1e-6);
        let days: String = days.map(|day| format!("{day}\n")).collect();
        format!("{before}\nTIME\n{days}/\n{}", dates.split_once("\n/\n").unwrap().1)
    })
}

#[test]
fn a_finished_run_is_extended() {
    let (scratch, text) = copy("finished.DATA");
    assert!(scratch.succeed(&["inspect", "out.h5"]).contains("complete"));
    let times = Results::open(&scratch.path("out.h5")).values("time");
    let (extended, one_step_each) =
        (text.replace("\nEND", "\nTSTEP\n3*60 /\nEND"), format!("--solver={FOLDER}/solver.toml"));
    let fresh = scratch.run("fresh.DATA", &with_steps(&extended, &times), &[&one_step_each]);
    scratch.write("deck.DATA", extended);
    let outcome =
        scratch.permea(&["run", "deck.DATA", "--output", "out.h5", "--resume", &one_step_each]);
    let has_resumed = outcome.status == Some(0) && outcome.stderr.contains("Resuming after");
    assert!(has_resumed, "{}", outcome.stderr);
    let resumed = Results::open(&scratch.path("out.h5"));
    for path in ["time", "field/pressure", "field/gas_total", "field/water_in_place"] {
        assert_close(resumed.last(path), fresh.last(path), 2e-3);
    }
}

#[test]
fn what_version_1_could_not_hash_differs() {
    for (deck, [old, new], part) in [
        ("faulted.DATA", ["\nGRID\n", "\nNONNC\nGRID\n"], "faults"),
        ("faulted.DATA", ["\nPROPS\n", "\nPROPS\nTOLCRIT\n0.2 /\n"], "saturation functions"),
        ("aquifers.DATA", ["160 3* RATE NO", "160 3* RATE NO 5 OIL"], "groups"),
    ] {
        let (scratch, text) = copy(deck);
        scratch.write(deck, text.replacen(old, new, 1));
        let settings = format!("{FOLDER}/solver.toml");
        let message =
            scratch.fail(2, &["run", deck, "-o", "out.h5", "--resume", "--solver", &settings]);
        assert!(message.contains("differs") && message.contains(part), "{message}");
    }
}
