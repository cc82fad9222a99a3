//! The initial state of a deck, and the warnings of one that makes no sense or differs from Flow.

use crate::{Sample, assert_close, eclipse};

#[track_caller]
fn warns_once(sample: Sample, expected: &str) {
    let warnings = sample.prepared().warnings;
    assert!(warnings.len() == 1 && warnings[0].contains(expected), "{warnings:?}");
}

#[test]
fn a_deck_that_makes_no_sense_is_warned_of() {
    assert_eq!(eclipse().prepared().warnings, [""; 0]);
    let equil = |record| eclipse().with("2000 200 2100 0 1900 0", record);
    warns_once(equil("2000 200 2004 0 2006 0"), "the gas contact, at 2006 m, is below the water");
    warns_once(equil("-2000 200 2100 0 1900 0"), "the datum, at -2000 m, is far");
    warns_once(equil("2000 200 1950 0 1900 0"), "the water contact is above every cell");
    warns_once(equil("2000 200 2100 0 2050 0"), "the gas contact is below every cell");
    warns_once(eclipse().with("850 1020", "1020 850"), "the oil is denser than the water");
    warns_once(eclipse().with("200 0.00005", "200 5"), "the pores grow");
    let scaled =
        eclipse().before("GRID", "ENDSCALE\n/").before("REGIONS", "SWL\n0.2 2*0.3 9*0.2 /");
    warns_once(scaled, "2 of the cells, first in (2, 1, 1): SWL is above SWCR");
}

#[test]
fn a_difference_from_flow_is_warned_of_where_it_is_met() {
    let aquifer = |faces: &str| {
        let lines = format!("AQUFETP\n1 2000 200 1e6 1e-4 1 /\n/\nAQUANCON\n{faces}\n/");
        eclipse().before("SUMMARY", &lines)
    };
    assert_eq!(aquifer("1 1 3 1 2 1 2 I- /").prepared().warnings, [""; 0]);
    warns_once(aquifer("1 1 3 1 2 1 2 I- 2* YES /"), "between active cells");
    warns_once(aquifer("1 1 1 1 2 1 2 I- /\n1 1 3 1 1 1 2 J- /"), "several faces");
    let pinched = |thickness: &str| {
        let rock = "TOPS\n4*2000 /\nPORO\n4*0.2 4*0 4*0.2 /\nPINCH\n1 2* ALL /\n";
        let layers = eclipse().with("3 2 2", "4 1 3").between("WELSPECS", "TSTEP", "");
        let layers = layers.between("BPR", "SCHEDULE", "").between("TOPS", "PERMX", rock);
        layers.with("6*4 6*6", &format!("4*4 4*{thickness} 4*4"))
    };
    assert_eq!(pinched("0.5").prepared().warnings, [""; 0]);
    warns_once(pinched("0"), "item 4 of PINCH");
}

#[test]
fn tolcrit_says_which_relative_permeabilities_are_zero() {
    let water = |lines: &str| {
        let fluid = eclipse().before("REGIONS", lines).prepared().fluid;
        fluid.saturation.evaluate(0, None, 0.625, 0.0).permeability[0]
    };
    assert_close(water(""), 0.375);
    assert_close(water("TOLCRIT\n0.25 /"), 0.25);
    eclipse().before("REGIONS", "TOLCRIT\n0.01 /").is_clean();
}

#[test]
fn swatinit_is_honoured_only_where_the_curve_and_the_pressure_are_positive() {
    // The top cells' centres are at 2002 m, where the curve falls from 2 bar to −2.
    let water = |given: f64, at_contact: f64| {
        let sample = eclipse()
            .with("0.5 0.25 0.5 1\n0.75 0.5 0 0", "0.5 0.25 0.5 0\n0.75 0.5 0 -2")
            .with("2100 0 1900 0", &format!("2002 {at_contact} 1900 0 2* 0"))
            .before("REGIONS", &format!("SWATINIT\n12*{given} /"));
        sample.prepared().initial.cells.saturation[0][0]
    };
    for (given, at_contact, expected) in
        [(0.3, 1.0, 0.3), (0.3, -1.0, 0.625), (0.5, 1.0, 0.375), (1.0, 1.0, 0.375)]
    {
        let found = water(given, at_contact);
        assert!((found - expected).abs() < 1e-6, "{given} at {at_contact} bar gave {found}");
    }
}

#[test]
fn tilted_slices_share_the_curve_that_the_centre_has_scaled() {
    // Two slices, at 1.5 and 0.5 times the centre's height above the contact, on a straight curve.
    let water = |slices: i32| {
        let sample = eclipse()
            .with("2100 0 1900 0", &format!("2004 0 1900 0 2* {slices}"))
            .before("REGIONS", "SWATINIT\n12*0.35 /");
        sample.prepared().initial.cells.saturation[0][0]
    };
    assert_close(water(-1), 0.35);
    assert!((water(1) - (0.25 + 0.55) / 2.0).abs() < 1e-3, "{}", water(1));
}
