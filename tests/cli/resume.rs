//! A run that is killed, interrupted or extended goes on to the uninterrupted result, bit for bit.

use crate::support::{Results, Scratch, bundled};
use std::process::Stdio;
use std::time::{Duration, Instant};

const RUN: [&str; 4] = ["run", "deck.DATA", "--output", "out.h5"];
const RESUME: [&str; 5] = ["run", "deck.DATA", "--output", "out.h5", "--resume"];

/// History wells, an aquifer and dissolved gas.
fn faulted() -> String {
    std::fs::read_to_string(bundled("faulted.DATA")).unwrap()
}

/// Every number in a group but the timings and the state kept for resuming.
fn numbers(group: &hdf5::Group) -> Vec<(String, Vec<u64>)> {
    let datasets =
        group.datasets().unwrap().into_iter().filter(|dataset| !dataset.name().contains("seconds"));
    let bits = |dataset: hdf5::Dataset| {
        let values = dataset.read_raw::<f64>().ok()?;
        Some((dataset.name(), values.into_iter().map(f64::to_bits).collect()))
    };
    let groups = group.groups().unwrap().into_iter().filter(|group| group.name() != "/resume");
    datasets.filter_map(bits).chain(groups.flat_map(|group| numbers(&group))).collect()
}

#[track_caller]
fn assert_same(scratch: &Scratch, expected: &[(String, Vec<u64>)]) {
    let found = numbers(&Results::open(&scratch.path("out.h5")).0);
    let differing: Vec<_> =
        found.iter().zip(expected).filter(|(a, b)| a != b).map(|(a, _)| &a.0).collect();
    assert!(differing.is_empty() && found.len() == expected.len(), "{differing:?}");
}

/// The result of a run that nothing disturbs, and how long it took.
fn uninterrupted(scratch: &Scratch, deck: &str) -> (Vec<(String, Vec<u64>)>, Duration) {
    scratch.write("deck.DATA", deck);
    let start = Instant::now();
    scratch.succeed(&RUN);
    let (duration, expected) =
        (start.elapsed(), numbers(&Results::open(&scratch.path("out.h5")).0));
    std::fs::remove_file(scratch.path("out.h5")).unwrap();
    (expected, duration)
}

#[test]
fn a_killed_run_resumes_to_the_same_bits() {
    let scratch = Scratch::new();
    let (expected, duration) = uninterrupted(&scratch, &faulted());
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..4 {
        let mut child =
            scratch.command(&RUN).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(duration.mul_f64(random.f64()));
        child.kill().unwrap();
        child.wait().unwrap();
        scratch.succeed(&RESUME);
        assert_same(&scratch, &expected);
        std::fs::remove_file(scratch.path("out.h5")).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn a_terminated_run_says_how_to_resume_and_holds_its_file_meanwhile() {
    let scratch = Scratch::new();
    scratch.write("deck.DATA", faulted());
    let endless = [&RUN[..], &["--set", "time.max_step=1e-4"]].concat();
    let child = scratch.command(&endless).stderr(Stdio::piped()).spawn().unwrap();
    while !scratch.path("out.h5").metadata().is_ok_and(|file| file.len() > 0) {
        std::thread::sleep(Duration::from_millis(5));
    }
    let second = scratch.permea(&RUN);
    assert!(
        std::process::Command::new("kill").arg(child.id().to_string()).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (second.status, output.status.code()),
        (Some(2), Some(128 + 15)),
        "{}",
        second.stderr
    );
    assert!(String::from_utf8_lossy(&output.stderr).contains("--resume"));
    assert!(scratch.succeed(&["inspect", "out.h5"]).contains("interrupted"));
}

#[test]
fn a_new_future_is_accepted_and_a_new_past_is_not() {
    let scratch = Scratch::new();
    let longer = faulted().replace("\nEND", "\nWELSPECS\n'NEW' 'G' 2 2 1* 'OIL' /\n/\nCOMPDAT\n'NEW' 2* 1 2 /\n/\nWCONPROD\n'NEW' OPEN ORAT 20 /\n/\nTSTEP\n2*50 /\nEND");
    assert_ne!(longer, faulted());
    let (expected, _) = uninterrupted(&scratch, &longer);
    scratch.write("deck.DATA", faulted());
    scratch.succeed(&RESUME);
    let finished = std::fs::read(scratch.path("out.h5")).unwrap();
    assert!(scratch.succeed(&RESUME).contains("already"));

    scratch.write("deck.DATA", faulted().replacen("\nPROPS", "\nMULTIPLY\nPERMX 2 /\n/\nPROPS", 1));
    assert!(scratch.fail(2, &RESUME).contains("the permeability"));
    scratch.write("deck.DATA", faulted().replacen("\nDATES", "\nWEFAC\n'*' 0.5 /\n/\nDATES", 1));
    assert!(scratch.fail(2, &RESUME).contains("the wells in report step 1"));
    assert!(std::fs::read(scratch.path("out.h5")).unwrap() == finished);

    scratch.write("deck.DATA", longer);
    assert!(scratch.permea(&RESUME).stderr.contains("Resuming after report step"));
    assert_same(&scratch, &expected);
}

#[test]
fn scanning_curves_are_resumed() {
    let scratch = Scratch::new();
    let shorter =
        include_str!("../cluster/SPANNING.DATA").replace("1* 2 2* KR /", "1* 4 2* BOTH /");
    assert!(shorter.contains("BOTH"));
    let longer = format!("{shorter}TSTEP\n3*10 /\n");
    let (expected, _) = uninterrupted(&scratch, &longer);
    for deck in [shorter, longer] {
        scratch.write("deck.DATA", deck);
        scratch.succeed(&RESUME);
    }
    assert_same(&scratch, &expected);
}

#[test]
fn the_deflation_window_is_resumed_and_outlasts_a_new_well() {
    let scratch = Scratch::new();
    let run = |command: &[&str]| {
        scratch.succeed(&[command, &["--set", "linear.pressure=deflated"]].concat());
        Results::open(&scratch.path("out.h5")).0
    };
    let new_well = "\nWELSPECS\nNEW G 2 2 1* OIL /\n/\nCOMPDAT\nNEW 2* 1 2 /\n/\n\
                    WCONPROD\nNEW OPEN ORAT 20 /\n/\nTSTEP\n2*50 /\nEND";
    let longer = faulted().replace("\nEND", new_well);
    scratch.write("deck.DATA", &longer);
    let expected = numbers(&run(&RUN));

    scratch.write("deck.DATA", faulted());
    assert_eq!(run(&RUN).group("resume/state/cells/snapshots").unwrap().len(), 20);
    scratch.write("deck.DATA", longer);
    run(&RESUME);
    assert_same(&scratch, &expected);
}

#[test]
fn tracers_and_boundaries_resume_to_the_same_bits_unless_their_past_differs() {
    let (scratch, deck) = (Scratch::new(), include_str!("../cluster/SPANNING.DATA"));
    let (expected, _) = uninterrupted(&scratch, deck);
    scratch.write("deck.DATA", deck.replace(" 6*10 /", " 2*10 /"));
    scratch.succeed(&RUN);
    for (old, new, part) in
        [("SEA 1", "SEA 2", "the tracers"), ("WATER 5000", "WATER 6000", "report step")]
    {
        scratch.write("deck.DATA", deck.replace(old, new));
        let refusal = scratch.permea(&RESUME);
        assert!(refusal.status != Some(0) && refusal.stderr.contains(part), "{}", refusal.stderr);
    }
    scratch.write("deck.DATA", deck);
    scratch.succeed(&RESUME);
    assert_same(&scratch, &expected);
}
