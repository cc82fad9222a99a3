//! Multipliers between regions, edits of connections, and decks without permeability.

use crate::{Sample, assert_close, eclipse};
use permea_physics::prepared::PreparedCase;

/// Along x, across the step, along y, down, and the deck's own connection.
const PAIRS: [[u32; 2]; 5] = [[0, 1], [1, 6], [1, 4], [0, 6], [0, 11]];

/// The first column stands half a layer higher than the others. MULTNUM is i, and FLUXNUM is k + 3.
fn faulted(lines: &str) -> Sample {
    let grid =
        "NEWTRAN\nNNC\n1 1 1 3 2 2 4 /\n/\nMULTNUM\n1 2 3 1 2 3 1 2 3 1 2 3 /\nFLUXNUM\n6*4 6*5 /";
    let stepped = eclipse().with("6*2000 6*2004", "2000 2002 2002 2000 2002 2002");
    stepped.before("PROPS", &format!("{grid}\n{lines}"))
}

#[track_caller]
fn assert_factors(lines: &str, expected: [f64; 5]) {
    let (plain, changed) = (faulted(""), faulted(lines));
    for (cells, factor) in PAIRS.into_iter().zip(expected) {
        assert_close(changed.transmissibility(cells), factor * plain.transmissibility(cells));
    }
}

#[test]
fn multregt_picks_connections_by_region_axis_and_kind() {
    for (records, expected) in [
        ("2 1 0.5 /", [0.5, 0.5, 1.0, 1.0, 1.0]),
        ("1 2 0.5 X NNC /", [1.0, 0.5, 1.0, 1.0, 1.0]),
        ("1 2 0.5 XY NONNC /", [0.5, 1.0, 1.0, 1.0, 1.0]),
        ("1 2 0.5 YZ /", [1.0; 5]),
        ("1 1* 0.5 Z /", [1.0, 1.0, 1.0, 1.0, 0.5]),
        ("-1 -1 0.5 /", [0.5, 0.5, 1.0, 1.0, 0.5]),
        ("2 2 0.5 /\n1 2 0.2 /", [0.1, 0.1, 0.5, 1.0, 1.0]),
        ("1 2 0.5 /\n4 5 0.2 2* F /", [0.5, 0.1, 1.0, 0.2, 0.2]),
        // The last record for two numbers erases the others, and a set is carried on.
        ("1 2 0.5 /\n2 1 0.2 Z /", [1.0; 5]),
        ("1 1* 0.5 /\n1 2 0.2 /", [0.2, 0.2, 1.0, 1.0, 0.5]),
        ("1 2 0.5 /\n4 5 0.1 2* F /\n1 2 0.2 /\n4 5 1 /", [1.0; 5]),
    ] {
        assert_factors(&format!("MULTREGT\n{records}\n/"), expected);
    }
}

#[test]
fn a_region_that_no_cell_has_is_named_at_its_place() {
    let error = faulted("MULTREGT\n1 9 0.5 /\n/").fails("region 9, which no cell has in MULTNUM");
    assert!(error.contains("1 9 0.5 /"), "{error}");
    faulted("MULTREGT\n1 9 0.5 /\n/").before("GRID", "GRIDOPTS\nYES 9 /").warns("region 9");
    faulted("MULTREGT\n2 4 0.5 2* F /\n/").warns("region 2, which no cell has in FLUXNUM");
    faulted("MULTIREG\nPERMX 2 7 M /\n/").warns("no cell has region 7 in MULTNUM");
    faulted("MULTREGT\n1 2 0.5 2* O /\n/").fails("needs OPERNUM");
    faulted("MULTREGT\n1 2 0.5 XW /\n/").fails("item 4 must be some of the letters");
}

#[test]
fn edits_of_connections_come_in_their_order() {
    let twice = "EDIT\nEDITNNC\n2 1 1 1 1 2 0.5 /\n1 1 2 2 1 1 0.5 /\n3 2 2 1 1 1 3 /\n/";
    assert_factors(twice, [1.0, 0.25, 1.0, 1.0, 3.0]);
    let replaced = "MULTREGT\n1 2 0.5 Z /\n/\nEDIT\nEDITNNCR\n2 1 1 1 1 2 9 /\n1 1 2 2 1 1 8 /\n/\n\
        EDITNNC\n2 1 1 1 1 2 0.1 /\n/";
    assert_close(faulted(replaced).transmissibility([1, 6]), 4.0);
    let given = "MULTREGT\n1 2 0.5 /\n/\nEDIT\nTRANX\n12*8 /";
    assert_close(faulted(given).transmissibility([0, 1]), 8.0);
    faulted("EDIT\nEDITNNC\n1 1 1 2 1 1 0.5 /\n/").warns("ignored for logical neighbours");
    let missed = faulted("EDIT\nEDITNNCR\n1 1 1 3 1 1 5 /\n/");
    assert_eq!(missed.transmissibility([0, 2]), 0.0);
    assert!(missed.prepared().warnings.concat().contains("(1, 1, 1) and (3, 1, 1)"));
}

#[test]
fn a_sliver_is_kept_if_the_schedule_may_widen_it() {
    let sealed = faulted("FAULTS\nF 1 1 1 2 1 2 X /\n/\nMULTFLT\nF 1e-9 /\n/");
    assert_eq!(sealed.transmissibility([1, 6]), 0.0);
    assert!(sealed.before("TSTEP", "MULTFLT\nF 1e9 /\n/").transmissibility([1, 6]) > 0.0);
}

#[test]
fn bad_multipliers_in_the_schedule_are_errors() {
    let scheduled = |lines| eclipse().before("TSTEP", lines);
    scheduled("MULTX\n11*1 -2 /").fails("must not be negative");
    scheduled("BOX\n1 1 1 2 1 1 /\nMULTZ\n1 /").fails("the box has 2 cells");
    scheduled("MULTFLT\nF 2 /\n/").fails("no fault is named");
    scheduled("MULTPV\n12*2 /").fails("but not in SCHEDULE");
}

#[test]
fn given_transmissibilities_and_factors_need_no_permeability() {
    let edits = "EDIT\nTRANX\n12*8 /\nTRANY\n12*7 /\nTRANZ\n6*6 6* /\n";
    let bare = eclipse().between("PERMX", "PROPS", edits);
    let error = PreparedCase::new(bare.case()).err().unwrap().to_string();
    assert!(error.contains("well P1: cell (1, 1, 1) has no permeability"), "{error}");
    let whole = (0..3).fold(bare, |deck, _| deck.with("1* 1* 0.2", "1* 5 0.2"));
    for (cells, value) in [([0, 1], 8.0), ([0, 3], 7.0), ([0, 6], 6.0)] {
        assert_close(whole.transmissibility(cells), value);
    }
    let open = whole.clone().before("EDIT", "BCCON\n1 1 1 1 2 1 2 X- /\n/");
    assert!(open.prepared().warnings.concat().contains("with no PERMX"));
    whole.with("6*6 6*", "5*6 7*").fails("the deck has no PERMZ");
}
