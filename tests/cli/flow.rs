//! `permea flow`. `tests/viewing/test_flow.py` reads its files with the readers that users have.

use crate::support::{Results, Scratch};
use crate::vectors::DECK;
use permea_decks::records::{Values, arrays};

fn with(deck: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("A.DATA", deck);
    scratch
}

fn endings(scratch: &Scratch, folder: &str) -> String {
    let names = std::fs::read_dir(scratch.path(folder))
        .unwrap()
        .map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut endings =
        Vec::from_iter(names.filter_map(|name| Some(name.strip_prefix("A.")?.to_owned())));
    endings.sort();
    endings.join(" ")
}

fn restart_steps(scratch: &Scratch) -> Vec<i32> {
    let bytes = std::fs::read(scratch.path("A.UNRST")).unwrap();
    let steps = arrays(&bytes).map(Result::unwrap).filter(|array| array.name == "SEQNUM");
    steps
        .flat_map(
            |array| if let Values::Integers(numbers) = array.values { numbers } else { Vec::new() },
        )
        .collect()
}

#[test]
fn the_files_are_those_that_the_deck_asks_for() {
    let scratch = with(DECK);
    scratch.succeed(&["flow", "A"]);
    assert_eq!(endings(&scratch, "."), "DATA EGRID INIT PRT RFT SMSPEC UNRST UNSMRY h5");
    assert_eq!(restart_steps(&scratch), [0, 1, 2, 3, 4, 5, 6]);
    for (frequency, steps) in [
        ("BASIC=3 FREQ=4", &[0, 4][..]),
        ("'BASIC = 4'", &[0, 6]),
        ("BASIC=5 FREQ=3", &[0, 3, 4, 6]),
    ] {
        scratch.write("A.DATA", DECK.replace("BASIC=2", frequency));
        scratch.succeed(&["flow", "A.DATA"]);
        assert_eq!(restart_steps(&scratch), steps, "{frequency}");
    }
    // None of the earlier run's is left.
    scratch.write("A.DATA", DECK.replace("UNIFOUT", "FMTOUT").replace("BASIC=2", "BASIC=4"));
    scratch.succeed(&["flow", "A"]);
    let all =
        "A0001 A0002 A0003 A0004 A0005 A0006 DATA F0000 F0006 FEGRID FINIT FRFT FSMSPEC PRT h5";
    assert_eq!(endings(&scratch, "."), all);
    scratch.succeed(&["flow", "--enable-dry-run=true", "A", "--output-dir=new/dry"]);
    assert_eq!(endings(&scratch, "new/dry"), "FEGRID FINIT PRT h5");
}

#[test]
fn flags_act_or_are_noted_or_refused() {
    let scratch = with(DECK);
    scratch.write("flags", "SolverMaxTimeStepInDays=\"3\" # short\nThreadsPerProcess=1\n");
    let outcome = scratch.permea(&[
        "flow",
        "A",
        "--parameter-file=flags",
        "--tolerance-cnv=0.1",
        "--enable-gravity=true",
    ]);
    assert!(outcome.stderr.contains("passed over: --tolerance-cnv"), "{}", outcome.stderr);
    let lengths = Results::open(&scratch.path("A.h5")).values("solver/attempts/length");
    assert!(lengths.len() > 120 && lengths.iter().all(|&days| days <= 3.0 + 1e-9));
    assert!(
        scratch
            .fail(1, &["flow", "A", "--enable-gravity=false"])
            .contains("would change the result")
    );
    assert!(scratch.fail(1, &["flow", "A", "--output-dri=x"]).contains("--output-dir"));
    assert!(scratch.fail(1, &["flow", "B"]).contains("no deck B"));
    assert!(scratch.succeed(&["flow", "--version"]).starts_with("flow 20"));
}

#[test]
fn the_print_file_counts_errors_and_strictness_decides_what_is_one() {
    let scratch = with(&DECK.replace("PROPS", "PROPS\nNONSENSE\n1 2 /"));
    let errors = || {
        let text = std::fs::read_to_string(scratch.path("A.PRT")).unwrap();
        text.lines().find_map(|line| line.strip_prefix("Errors")?.trim().parse::<usize>().ok())
    };
    scratch.fail(1, &["flow", "A"]);
    assert_eq!(errors(), Some(1));
    scratch.succeed(&["flow", "A", "--parsing-strictness=low"]);
    assert_eq!(errors(), Some(0));
    scratch.write("A.DATA", DECK.replace("FOE", "FOEIG"));
    assert!(scratch.fail(1, &["flow", "A", "--parsing-strictness=high"]).contains("FOEIG"));
}

#[cfg(unix)]
#[test]
fn a_link_named_flow_is_that_command() {
    let scratch = with(DECK);
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_permea"), scratch.path("flow")).unwrap();
    let output = std::process::Command::new(scratch.path("flow"))
        .arg(scratch.path("A.DATA"))
        .output()
        .unwrap();
    assert!(output.status.success() && scratch.path("A.UNSMRY").exists());
}
