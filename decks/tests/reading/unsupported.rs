//! Keywords that are harmless, that would change the result, and that are unknown.

use crate::eclipse;

#[test]
fn harmless_keywords_share_one_line() {
    let sample = eclipse().before("GRID", "WELLDIMS\n3 2 /\nUNIFIN\nNSTACK\n25 /\nSAVE\n/");
    let sample =
        sample.before("PROPS", "GDORIENT\nINC\nINC INC DOWN RIGHT /\nEQUALS\nENDNUM 2 /\n/");
    let deck = sample.before("SUMMARY", "RPTINIT\nPRESSURE\nSWAT FIP=2 /").deck();
    assert_eq!(deck.case, eclipse().deck().case);
    assert_eq!(
        deck.warnings.to_string(),
        "warning: ignored, with no effect on the results: \
         ENDNUM, GDORIENT, NSTACK, RPTINIT, SAVE, UNIFIN, WELLDIMS"
    );
}

#[test]
fn all_that_would_change_the_result_is_named_at_once() {
    let action = "ACTIONW\nA 1 /\nFOPR < 5 /\n/\nWELOPEN\nP1 SHUT /\n/\nENDACTIO";
    let mut sample = eclipse()
        .before("GRID", "POLYMER\nSATOPTS\nSURFTENS /")
        .before("WCONPROD", "LIFTOPT\n1000 0.1 /\nGCONPRI\nFIELD 5 /\n/")
        .with("1* 150 /", "1* 150 3* 20 /")
        .before("TSTEP", action);
    let named = ["POLYMER", "surface tension", "LIFTOPT", "GCONPRI", "a wet gas rate", "ACTIONW"];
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
    let mut sample = eclipse().with("METRIC", "PVT-M");
    sample.options.allow_unsupported = true;
    sample.fails("PVT-M units are not supported");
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
    eclipse().before("TSTEP", "PERMX\n12*0.5 /").fails("but not in SCHEDULE");
    eclipse().before("PROPS", "FIELD").fails("FIELD is supported in the RUNSPEC section");
}

#[test]
fn an_unknown_summary_vector_is_a_warning() {
    let vectors = "FOPR the oil rate\nFXYZ\nWBHP\nP1\nP2\n/\nWABC\n/\nGOPR\nFIELD\n/\nRPR\n1 /\nCXYZ\nP1 /\n/\nFWCT\nTIME\nDATE";
    assert_eq!(
        eclipse().before("BPR", vectors).warns("not recorded: CXYZ, FXYZ, WABC"),
        eclipse().case()
    );
}

#[test]
fn an_item_is_refused_by_number_and_name_unless_it_spells_its_default() {
    let declared = |items| eclipse().with("1* 'OIL' /", &format!("1* 'OIL' 5* {items} /"));
    declared("seg 0.0 2* STD 0").is_clean();
    let mut sample = declared("AVG");
    let named = "WELSPECS item 12 (one average density in the well)";
    sample.fails(named);
    sample.options.allow_unsupported = true;
    assert_eq!(sample.deck().dropped, [named]);
}

#[test]
fn a_file_in_other_units_is_an_error() {
    let message = "this file is in FIELD units, but the deck is in METRIC units";
    eclipse().before("PORO", "FILEUNIT\nFIELD /").fails(message);
    eclipse().before("METRIC", "FILEUNIT\nFIELD /").fails(message);
    eclipse().before("PORO", "FILEUNIT\n'METRIC' /").is_clean();
    eclipse().with("METRIC", "FILEUNIT\nFIELD /\nFIELD").case();
}

#[test]
fn a_switch_that_is_not_applied_has_a_warning_of_its_own() {
    let sample = eclipse().before("GRID", "NOSIM\nOPTIONS\n77* 1 /");
    for warning in ["NOSIM is not applied", "OPTIONS is not applied"] {
        assert_eq!(sample.warns(warning), eclipse().case());
    }
}

#[test]
fn a_rare_keyword_is_refused_by_topic_and_reading_goes_on() {
    let mut sample = eclipse()
        .before("REGIONS", "SURFVISC\n0 0.5\n1 0.6 /\nKRWRX-\n12*0.5 /")
        .before("TSTEP", "PYINPUT\nx = 1\nPYEND\nWPLUG\nGI 5 /\nP1 5 /\n/");
    sample.options.allow_unsupported = true;
    let deck = sample.deck();
    assert_eq!(deck.case, eclipse().deck().case);
    assert_eq!(deck.dropped.len(), 4);
    assert_eq!(deck.dropped[1], "KRWRX- (directional end points)");
}

#[test]
fn vectors_with_lists_of_records_are_read_and_named() {
    let vectors = "WWIRL\n'I1' 1 /\nP1 2 /\n/\nCWIRL\nI1 3 2 2 /\n/\nSOFR\nP1 1 /\nP2 /\n/\nROFT\n1 2 /\n2 3 /\n/";
    let sample = eclipse().before("BPR", vectors);
    let requests = sample.deck().case.reporting.requests.into_iter();
    let listed = requests
        .map(|it| format!("{} {}{:?}", it.mnemonic, it.name.unwrap_or_default(), it.numbers));
    let expected = "WWIRL I1[1]; WWIRL P1[2]; CWIRL I1[3, 2, 2]; SOFR P1[1]; SOFR P2[]; ROFT [1, 2]; ROFT [2, 3]; BPR [1, 2, 1]";
    assert_eq!(Vec::from_iter(listed).join("; "), expected);
    assert_eq!(sample.warns("does not have: "), eclipse().case());
}

#[test]
fn the_cells_of_a_block_vector_may_share_one_slash() {
    let listed = |cells| eclipse().with("BPR\n1 2 1 /\n/", cells).case().watched_cells;
    let expected = [[0, 1, 0], [2, 1, 1], [0, 0, 0]];
    assert_eq!(listed("BPR\n1 2 1\n3 2 2\n/\nBWSAT\n1 1 1\n/\nFWCT"), expected);
    assert_eq!(listed("FOPR\nBPR 1 2 1 /\n3 2 2 /\n/\nFWCT\nBWSAT 1 1 1 /\n/"), expected);
    eclipse().with("1 2 1 /\n/", "1 2 1 3 /\n/").fails("is missing");
}

#[test]
fn a_list_that_is_cut_short_says_how_to_see_it_all() {
    let lines = |start| String::from_iter((10..80).map(|n| format!("{start}{n}\n")));
    let mut vectors = eclipse().before("BPR", &lines("FX"));
    vectors.warns("FX17, and 62 more; `permea check DECK --all` lists them all");
    vectors.options.lists_all = true;
    vectors.warns("FX78, FX79");
    let mut errors = eclipse().before("TSTEP", &lines("ECHO\nQQ"));
    assert!(errors.read().unwrap_err().to_string().contains("--all"));
    errors.options.lists_all = true;
    let all = errors.read().unwrap_err();
    assert!(all.error_count() == 70 && all.to_string().contains("`QQ79`"), "{all}");
}

#[test]
fn a_report_switch_with_no_data_does_not_swallow_the_next_keyword() {
    assert_eq!(eclipse().before("PERMZ", "RPTISOL").warns("RPTISOL"), eclipse().case());
}

#[test]
fn a_report_keyword_with_no_slash_does_not_swallow_the_next_keyword() {
    for (lines, before, cause) in [
        ("RPTSCHED\nFIP=2", "TSTEP", "RPTSCHED has no closing / before TSTEP"),
        ("RPTRST\nBASIC=2\nWELOPEN\nP1 SHUT /\n/", "TSTEP", "no closing / before WELOPEN"),
        ("RPTSCHED\nFIP", "WELSPECS", "no closing / before WELSPECS"),
        ("RPTGRID\nDX\nNTG\n12*0.5 /", "PERMZ", "RPTGRID has no closing / before NTG"),
    ] {
        eclipse().before(before, lines).fails(cause);
    }
    for mnemonics in ["WELSPECS\n/", "WELSPECS\nFIP = 2 /", "WELSPECS\n'CPU' / 2 a year", "0 1 /"] {
        let sample = eclipse().before("TSTEP", &format!("RPTSCHED\n{mnemonics}"));
        assert_eq!(sample.case(), eclipse().case());
    }
}
