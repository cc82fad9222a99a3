//! Bad actions and user-defined quantities are found at their lines.

use crate::{Sample, eclipse, toml};

fn with(lines: &str) -> Sample {
    eclipse().before("TSTEP", &lines.replace("; ", "\n"))
}

fn action(condition: &str, body: &str) -> Sample {
    with(&format!("ACTIONX; A /; {condition} /; /; {body}; ENDACTIO"))
}

#[test]
fn an_action_changes_nothing_until_it_runs() {
    let body = "WELOPEN; '?' SHUT /; /; COMPDAT; P1 2 2 1 1 /; /; MULTX; 12*0.5 /";
    let sample = action("WWCT P* .GT. 0.5 AND /; MNTH = 'JUN'", body);
    assert!(sample.deck().warnings.is_empty());
    assert_eq!(sample.states(), eclipse().states());
}

#[test]
fn a_bad_action_is_an_error() {
    for (condition, body, expected) in [
        ("FXYZ > 1", "", "`FXYZ` is not a summary vector"),
        ("FAQR > 1", "", "no summary vector FAQR; it is recorded with aquifers"),
        ("RPR 9 > 1", "", "no summary vector RPR:9"),
        ("WOPR P9 > 1", "", "no well is named `P9`"),
        ("FUX > 1", "", "no UDQ keyword assigns or defines FUX"),
        ("FOPR 1", "", "expected a comparison"),
        ("FOPR > 1 /; FOPR < 2", "", "expected AND or OR"),
        ("( FOPR > 1", "", "expected `)`"),
        ("FOPR > 1", "WELOPEN; P9 SHUT /; /", "no well is named `P9`"),
        ("WOPR > 1", "WELOPEN; '?' AJAR /; /", "WELOPEN item 2 must be"),
        ("FOPR > 1", "TSTEP; 1 /", "no ENDACTIO before TSTEP"),
        ("FOPR > 1", "WLIST; *L NEW P1 /; /", "WLIST is not supported inside an action"),
    ] {
        action(condition, body).fails(expected);
    }
    action("WBHP > 1", "WELTARG; '?' ORAT 5 /; /").warns("the action leaves I1 alone");
    toml()
        .with("[[schedule]]", "[[rules]]\nwhen = 'FOPR >'\n[[schedule]]")
        .fails("expected a number");
}

#[test]
fn a_bad_udq_is_an_error() {
    for (record, expected) in [
        ("DEFINE FUX WOPR", "cannot hold a value for each well"),
        ("DEFINE WUX WOPR + GOPR", "cannot be combined"),
        ("DEFINE FUX 1 +", "expected a number or a vector"),
        ("DEFINE FUX (1 + 2", "expected `)`"),
        ("DEFINE FUX 1 2", "expected an operator"),
        ("ASSIGN SUX 1", "`SUX` cannot be a UDQ"),
        ("ASSIGN FUX P1 1", "one too many"),
        ("UPDATE FUX SOON", "must be ON, OFF or NEXT"),
    ] {
        with(&format!("UDQ; {record} /; /")).fails(expected);
    }
    let given = |lines: &str| with(&format!("UDQ; ASSIGN GUX 1 /; /; {lines} /; /"));
    given("WELTARG; P1 ORAT GUX").fails("GUX has no value for a well");
    given("WPIMULT; P1 GUX").fails("a UDQ, as GUX would be, is not supported there");
}

#[test]
fn depth_and_size_have_limits() {
    for (formula, expected) in
        [("(", "brackets within"), ("- ", "brackets within"), ("1+", "terms")]
    {
        with(&format!("UDQ; DEFINE FUX {}1 /; /", formula.repeat(100_000))).fails(expected);
    }
    with(&"ACTIONX; A /; FOPR > 1 /; /; ".repeat(1000)).fails("actions within actions");
}
