//! The vectors that a deck asks for, held against each other.

use crate::support::{Scratch, assert_close};
use permea_output::ResultFile;

pub const DECK: &str = include_str!("REPORTS.DATA");

fn run(name: &str, deck: &str, settings: &[&str]) -> impl Fn(&str) -> f64 + use<> {
    let scratch = Scratch::new();
    scratch.write(name, deck);
    scratch.succeed(&[&["run", name, "--output", "out.h5"], settings].concat());
    move |key| {
        let result = ResultFile::open(&scratch.path("out.h5")).unwrap();
        let (key, is_first) = key.strip_suffix(" at first").map_or((key, false), |key| (key, true));
        let value = |path: &String| match is_first {
            true => result.vector_at(&format!("initial/{path}")).unwrap().values[0],
            false => *result.vector_at(path).unwrap().values.last().unwrap(),
        };
        result.find(key).unwrap().iter().map(value).sum()
    }
}

#[test]
fn parts_add_up_to_their_wholes() {
    // A region balances only as well as its cells do.
    let last =
        run("A.DATA", DECK, &["--set=newton.local_tolerance=1e-7", "--set=newton.relaxed_share=0"]);
    let pairs = [
        (last("COPR:P1"), last("WOPR:P1")),
        (last("COPT:P1"), last("WOPT:P1")),
        (last("WOPRL__1:P1") + last("WOPRL__2:P1"), last("WOPR:P1")),
        (last("COPRL:P1:1,1,2"), last("COPR:P1:1,1,1") + last("COPR:P1:1,1,2")),
        (last("ROIP_LYR"), last("FOIP")),
        (last("ROPT") - last("ROIT"), last("FOPT")),
        (last("FGPRF") + last("FGPRS"), last("FGPR")),
        (last("FGIPL") + last("FGIPG"), last("FGIP")),
        (last("ROFT+:1-2") + last("ROFT-:1-2"), last("ROFT:1-2")),
        (last("WBP5:P1"), 0.5 * (last("WBP:P1") + last("WBP4:P1"))),
    ];
    for (parts, whole) in pairs {
        assert!(whole != 0.0);
        assert_close(parts, whole, 1e-8);
    }
    // What a region has lost went through its wells or across its boundary.
    let lost = last("ROIP:1 at first") - last("ROIP:1");
    assert_close(last("ROPT:1") - last("ROIT:1") + last("ROFT:1-2"), lost, 1e-5);
    assert_close(last("FOE"), last("FOPT") / last("FOIP at first"), 1e-5);
    let weighted: f64 =
        (1..=3).map(|k| last(&format!("CTFAC:P1:1,1,{k}")) * last(&format!("BPR:1,1,{k}"))).sum();
    assert_close(last("WBP:P1"), weighted / last("CTFAC:P1"), 1e-10);
    // The reference depth is that of the first connection.
    assert_close(last("CPR:P1:1,1,1"), last("WBHP:P1"), 1e-10);
    assert_eq!(["WSTAT:P1", "WSTAT:I1", "WSTAT:P2", "YEAR"].map(&last), [1.0, 2.0, 3.0, 2021.0]);
    assert!(last("MSUMLINS") > last("MSUMNEWT") && last("MSUMNEWT") > last("NEWTON"));
}

#[test]
fn segments_carry_what_their_connections_give() {
    let segments = "WELSEGS\nP1 2003 0 1* INC HFA /\n2 3 1 1 6 6 0.05 1e-4 /\n/
COMPSEGS\nP1 /\n1 1 1 1 0 1 /\n1 1 2 1 5 7 /\n1 1 3 1 11 13 /\n/\nWPAVE";
    let asked = String::from_iter(
        ["SOFR", "SPR", "SPRD", "SPRDH", "SPRDF", "SPRDA"].map(|it| format!("{it}\nP1 /\n/\n")),
    );
    let last = run(
        "A.DATA",
        &DECK.replace("WPAVE", segments).replace("SCHEDULE", &(asked + "SCHEDULE")),
        &[],
    );
    assert_close(last("SOFR:P1:1"), last("WOPR:P1"), 1e-9);
    assert_close(last("SOFR:P1:3"), last("COPR:P1:1,1,3"), 1e-5);
    assert_close(last("SPR:P1:3") - last("SPRD:P1"), last("WBHP:P1"), 1e-9);
    assert!(last("SPRDH:P1:3") > 0.2 && last("SPRDF:P1:3") > 0.0);
}

#[test]
fn an_open_well_with_a_target_of_zero_is_held_by_that_target() {
    for (status, expected) in [("OPEN", [1.0, 4.0, 0.0]), ("STOP", [4.0, 1.0, 0.0])] {
        let idle = format!("WCONPROD\nP1 {status} ORAT 0 4* 90 /\n/\n-- The forecast");
        let deck = DECK.replace("-- The forecast", &idle).replace("FOE", "WWIRH\n/");
        // With no producer, the aquifer takes all the water of its cells by December.
        let last = run("A.DATA", &deck, &[]);
        assert_eq!(["WSTAT:P1", "WMCTL:P1", "WOPR:P1"].map(&last), expected);
        // An injector's target stands for its history.
        assert_close(last("WWIRH:I1"), 450.0, 1e-12);
    }
}

#[test]
fn actions_and_toml_decks_can_ask_too() {
    let udqs =
        "UDQ\nDEFINE FUC CWPR P1 1 1 3 /\nDEFINE FUB WBP9 P1 /\nDEFINE FUR RWFT 1 2 /\n/\nWPAVE";
    let last = run("A.DATA", &DECK.replace("WPAVE", udqs), &[]);
    for (udq, key) in [("FUC", "CWPR:P1:1,1,3"), ("FUB", "WBP9:P1"), ("FUR", "RWFT:1-2")] {
        assert_close(last(udq), last(key), 1e-12);
    }
    let toml = std::fs::read_to_string(crate::support::bundled("five-spot.toml")).unwrap();
    let last = run("a.toml", &format!("summary = [\"CWIR:INJ\"]\n{toml}"), &[]);
    assert_close(last("CWIR:INJ"), last("WWIR:INJ"), 1e-9);
}

#[test]
fn what_is_lacking_is_named() {
    let scratch = Scratch::new();
    scratch
        .write("A.DATA", DECK.replace("SCHEDULE", "WOGLR\n/\nWOPR\nP9 /\nRPR__ABC\n/\nSCHEDULE"));
    let warnings = scratch.permea(&["check", "A.DATA"]).stderr;
    assert!(
        warnings.contains("not recorded: WOGLR") && warnings.contains("WOPR P9, RPR__ABC"),
        "{warnings}"
    );
}
