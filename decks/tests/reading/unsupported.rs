//! Keywords that are harmless, that would change the result, and that are unknown.

use crate::eclipse;

#[test]
fn harmless_keywords_share_one_line() {
    let sample = eclipse().before("GRID", "WELLDIMS\n3 2 /\nUNIFOUT\nNSTACK\n25 /\nSAVE\n/");
    let sample =
        sample.before("PROPS", "GDORIENT\nINC\nINC INC DOWN RIGHT /\nEQUALS\nFIPZON 2 /\n/");
    let deck = sample.before("SUMMARY", "RPTSOL\nPRESSURE\nSWAT FIP=2 /").deck();
    assert_eq!(deck.case, eclipse().case());
    assert_eq!(
        deck.warnings.to_string(),
        "warning: ignored, with no effect on the results: \
         FIPxxx, GDORIENT, NSTACK, RPTSOL, SAVE, UNIFOUT, WELLDIMS"
    );
}

#[test]
fn all_that_would_change_the_result_is_named_at_once() {
    let action = "ACTIONX\nA 1 /\nFOPR < 5 /\n/\nWELOPEN\nP1 SHUT /\n/\nENDACTIO";
    let mut sample = eclipse()
        .before("GRID", "POLYMER\nSATOPTS\nHYSTER /")
        .before("WCONPROD", "VFPPROD\n1 2000 LIQ WCT GOR /\n1 2 /\n10 /\nGCONSUMP\nFIELD 5 /\n/")
        .with("1* 150 /", "1* 150 20 1 /")
        .before("TSTEP", action);
    let named =
        ["POLYMER", "hysteresis", "VFPPROD", "GCONSUMP", "a THP limit", "a VFP table", "ACTIONX"];
    let error = sample.fails("--allow-unsupported");
    assert!(
        named.iter().all(|name| error.contains(name)) && error.contains("DECK.DATA:15"),
        "{error}"
    );
    sample.options.allow_unsupported = true;
    for name in named {
        assert_eq!(sample.warns(name), eclipse().case());
    }
}

#[test]
fn other_units_are_never_allowed() {
    let mut sample = eclipse().with("METRIC", "LAB");
    sample.options.allow_unsupported = true;
    sample.fails("LAB units are not supported");
}

#[test]
fn an_unknown_keyword_suggests_the_nearest() {
    eclipse().with("PERMZ", "PREMZ").fails("unknown keyword `PREMZ`; did you mean `PERMZ`?");
    eclipse().before("GRID", "NSTACK\n25 /\nVAPOYL").fails("did you mean `VAPOIL`?");
    eclipse()
        .before("PROPS", "EQUALS\nMULTZZ 1 /\n/")
        .fails("unknown array `MULTZZ`; did you mean `MULTZ`?");
}

#[test]
fn a_keyword_in_the_wrong_section_is_an_error() {
    eclipse().before("TSTEP", "MULTX\n12*0.5 /").fails("but not in SCHEDULE");
    eclipse().before("PROPS", "FIELD").fails("FIELD is supported in the RUNSPEC section");
}

#[test]
fn an_unknown_summary_vector_is_a_warning() {
    let vectors = "FOPR the oil rate\nFXYZ\nWBHP\nP1\nP2\n/\nWABC\n/\nGOPR\nFIELD\n/\nRPR\n1 /\nCOFR\nP1 /\n/\nFWCT\nTIME\nDATE";
    assert_eq!(
        eclipse().before("BPR", vectors).warns("not recorded: COFR, FXYZ, WABC"),
        eclipse().case()
    );
}
