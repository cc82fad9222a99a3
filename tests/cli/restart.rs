//! RESTART, SKIPREST and `--branch`: each must go on as the run that it comes from did.

use crate::support::{Scratch, assert_close};
use crate::vectors::DECK;
use permea_output::ResultFile;

const STEPS: &str = "--set=time.max_step=5";
const KEYS: &str = "FOPT FWPT FGPT FWIT FPR FGIP FOE WOPT:P2 WBHP:P1 WBHP:I1 GOPT:AREA COPT:P1:1,1,2 FAQT WSTAT:P2";

fn between<'a>(deck: &'a str, from: &str, to: &str) -> &'a str {
    &deck[deck.find(from).unwrap()..deck.find(to).unwrap()]
}

fn restarting(deck: &str) -> String {
    deck.replace(between(deck, "EQUIL\n", "THPRES\n 1"), "RESTART\n A 4 /\n")
        .replace("SCHEDULE", "SCHEDULE\nSKIPREST")
}

fn base(deck: &str, command: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("A.DATA", deck);
    scratch.succeed(&[command, "A.DATA", STEPS]);
    scratch.write("B.DATA", restarting(deck));
    scratch
}

#[track_caller]
fn assert_same_end(scratch: &Scratch, keys: &str, tolerance: f64) {
    let [base, branch] =
        ["A.h5", "B.h5"].map(|name| ResultFile::open(&scratch.path(name)).unwrap());
    for key in keys.split(' ') {
        let [expected, found] =
            [&base, &branch].map(|it| *it.vector(key).unwrap().values.last().unwrap());
        assert!(
            (found - expected).abs() <= tolerance * expected.abs(),
            "{key}: {found}, and not {expected}"
        );
    }
}

#[test]
fn a_restart_from_any_of_our_files_goes_on_as_the_base_run() {
    let forms = [
        ("flow", DECK.to_owned()),
        ("flow", DECK.replace("UNIFOUT", "FMTOUT")),
        ("run", DECK.to_owned()),
    ];
    for (command, deck) in forms {
        let scratch = base(&deck, command);
        let outcome = scratch.permea(&["flow", "B", STEPS]);
        assert!(
            !outcome.stderr.contains("afresh") && !outcome.stderr.contains("error"),
            "{}",
            outcome.stderr
        );
        assert_same_end(&scratch, &format!("{KEYS} FTPTSEA ROFT:1-2 ROPT:1"), 2e-4);
        let branch = ResultFile::open(&scratch.path("B.h5")).unwrap();
        assert_eq!(branch.state_times().unwrap()[0], 182.0);
        assert!(
            branch
                .vector("solver/mass_balance/oil")
                .unwrap()
                .values
                .iter()
                .all(|it| it.abs() < 1e-5)
        );
    }
}

/// Without our own arrays, the file has only what another simulator's has.
#[test]
fn the_standard_arrays_give_totals_and_closures() {
    let deck = DECK.replace(between(DECK, "AQUFETP", "RPTSOL"), "");
    let (scratch, keys) = (base(&deck, "flow"), KEYS.replace(" FAQT", ""));
    let mut bytes = std::fs::read(scratch.path("A.UNRST")).unwrap();
    let own = Vec::from_iter((0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"PMA_NAME")));
    own.into_iter().for_each(|at| bytes[at] = b'X');
    scratch.write("A.UNRST", bytes);
    assert!(
        scratch.permea(&["run", "B.DATA", STEPS]).stderr.contains("afresh: the totals of tracers")
    );
    assert_same_end(&scratch, &keys, 2e-3);

    // With no SKIPREST, the wells come from the file too.
    let deck = restarting(&deck);
    scratch.write("B.DATA", deck.replace(between(&deck, "SKIPREST", "-- The forecast"), ""));
    assert!(scratch.fail(2, &["run", "B.DATA"]).contains("economic limits of the earlier run"));
    scratch.succeed(&["run", "B.DATA", STEPS, "--allow-unsupported"]);
    assert_same_end(&scratch, &keys, 2e-3);
}

#[test]
fn a_bad_restart_is_refused_with_its_cause() {
    let (scratch, deck) = (base(DECK, "flow"), restarting(DECK));
    let faults = [
        (deck.replace(" A 4 /", " A 9 /"), "no report step 9, but only 0, 1, 2"),
        (deck.replace(" A 4 /", " C 4 /"), "there is no C.UNRST"),
        (
            deck.replace("6 3 3 /", "6 9 1 /").replace(" 18*2000", " 54*2000"),
            "it has 6 × 3 × 3 cells",
        ),
        (
            deck.replace(" 54*0.2", " 30*0.2 0 23*0.2"),
            "it has 54 active cells, and this one has 53",
        ),
        (deck.replace("1 JUL", "2 JUL"), "no report step of the schedule ends on day 182"),
        (deck.replace(" A 4 /", " A 6 /"), "no report step after the restart"),
    ];
    for (deck, cause) in faults {
        scratch.write("B.DATA", deck);
        let message = scratch.fail(2, &["run", "B.DATA"]);
        assert!(message.contains(cause), "{message}");
    }
    let whole = std::fs::read(scratch.path("A.UNRST")).unwrap();
    scratch.write("A.DATA", &deck);
    assert!(scratch.fail(1, &["flow", "A"]).contains("the deck reads it"));
    assert_eq!(std::fs::read(scratch.path("A.UNRST")).unwrap(), whole);
    scratch.write("A.UNRST", &whole[..whole.len() / 2]);
    assert!(scratch.fail(2, &["check", "A.DATA"]).contains("cut off"));
}

#[test]
fn a_branch_has_the_past_and_leaves_the_first_result_as_it_is() {
    let scratch = base(DECK, "run");
    let before = std::fs::read(scratch.path("A.h5")).unwrap();
    let branch = |at| ["run", "B.DATA", STEPS, "--branch", "A.h5", "--at", at];
    scratch.write("B.DATA", DECK);
    for at in ["0", "2020-07-01"] {
        scratch.succeed(&branch(at));
        assert_same_end(&scratch, &format!("{KEYS} FTPTSEA ROFT:1-2"), 2e-4);
    }
    scratch.write("B.DATA", DECK.replace("RATE 450", "RATE 100"));
    scratch.succeed(&branch("182"));
    let [base, other] = ["A.h5", "B.h5"].map(|name| ResultFile::open(&scratch.path(name)).unwrap());
    let past = base.times().unwrap().partition_point(|&day| day <= 182.0);
    let [first, second] = [&base, &other].map(|it| it.vector("FWIR").unwrap().values);
    assert_eq!(first[..past], second[..past]);
    assert_close(second[past], 100.0, 1e-9);
    assert_eq!(other.state_times().unwrap(), base.state_times().unwrap());

    assert!(
        scratch
            .fail(2, &branch("245"))
            .contains("the nearest are at day 244 (2020-09-01) and day 366")
    );
    assert!(scratch.fail(2, &branch("244")).contains("the wells in report step 5"));
    assert!(
        scratch
            .fail(2, &["run", "A.DATA", "--branch", "A.h5", "--at", "182"])
            .contains("one of the inputs")
    );
    assert_eq!(std::fs::read(scratch.path("A.h5")).unwrap(), before);
}
