//! VFP tables, THP limits and the devices of segments.

use super::{Sample, assert_close, eclipse, toml};
use permea_physics::case::Device;
use permea_physics::units::{BAR, DAY, FOOT};

const TABLE: &str = "VFPPROD\n1 1900 LIQ WCT GOR /\n10 500 /\n10 30 /\n0 1 /\n0 /\n0 /\n\
    2 2 1 1 150 190 /\n1 1 1 1 110 140 /\n2 1 1 1 130 160 /\n1 2 1 1 120 170 /\n";

fn limited(table: &str, items: &str) -> Sample {
    eclipse().before("TSTEP", &format!("{table}WCONPROD\nP1 OPEN THP 5* 150 {items} /\n/"))
}

#[test]
fn both_formats_give_the_same_table_and_limit() {
    let table = "[vfp.tubing]\ndepth = 1900\nliquid_rate = [10, 500]\nthp = [10, 30]\n\
        water_cut = [0, 1]\nbhp = [[[110, 140], [130, 160]], [[120, 170], [150, 190]]]";
    let limit = "bhp = 150, thp = 20, table = 'tubing' }";
    let states =
        [limited(TABLE, "20 1"), toml().before("[wells]", table).with("bhp = 150 }", limit)];
    let [first, second] = states.map(|sample| sample.states().remove(0));
    assert_eq!(first.vfp_tables[&(false, 1)], second.vfp_tables[&(false, 1)]);
    assert_eq!(first.wells[0].wellhead, second.wells[0].wellhead);
    assert_eq!(first.vfp_tables[&(false, 1)].pressures[5], 170.0 * BAR);
    toml().with("bhp = 150 }", limit).fails("must name a table");
    toml().before("[wells]", &table.replace("[110, 140], ", "")).fails("its axes need 8");
}

#[test]
fn a_table_may_be_in_other_units_than_its_deck() {
    let state = limited(&TABLE.replace("GOR /", "GOR THP ' ' FIELD /"), "20 1").states().remove(0);
    assert_close(state.vfp_tables[&(false, 1)].datum_depth, 1900.0 * FOOT);
    assert_close(state.vfp_tables[&(false, 1)].axes[0][0], 1.589_872_949_28 / DAY);
}

#[test]
fn a_bad_table_or_limit_is_an_error() {
    limited(TABLE, "20 2").fails("no VFP table 2 for producers");
    limited(TABLE, "20").fails("a THP limit but no VFP table");
    limited(TABLE, "1* 1").fails("must be a positive pressure");
    for (old, new, cause) in [
        ("10 30 /", "30 10 /", "must be greater than the one before"),
        ("2 2 1 1 150", "3 2 1 1 150", "must be an index from 1 to 2"),
        ("2 2 1 1 150", "1 1 1 1 150", "has this line twice"),
        ("150 190", "150", "needs 4 indices and 2 pressures"),
        ("1 2 1 1 120 170 /\n", "", "ends before line 4 of the 4"),
    ] {
        eclipse().before("TSTEP", &TABLE.replace(old, new)).fails(cause);
    }
}

#[test]
fn a_device_takes_its_share_of_the_segments_flow() {
    let with = |lines: &str| {
        let pipes = "WELSEGS\nP1 1990 0 1* INC /\n2 2 1 1 24 5 0.1 /\n3 3 2 2 0.1 0 0.1 /\n/\n\
            COMPSEGS\nP1 /\n1 1 1 2 0 48 /\n/";
        eclipse().before("TSTEP", &format!("{pipes}\n{lines}\n/"))
    };
    for (items, share) in [("12", 0.5), ("-0.1", 0.1), ("12 5* 2", 0.25), ("3 5* 1", 3.0)] {
        let state = with(&format!("WSEGSICD\nP1 3 3 0.2 {items} /")).states().remove(0);
        let device = state.wells[0].tubing.as_ref().unwrap().device(2);
        let Some(Device::Spiral { calibration, .. }) = device else { panic!("{device:?}") };
        assert_close(calibration.rate, 1.0 / (DAY * share));
    }
    // The perforations may come after the device.
    let late = with("WSEGSICD\nP1 3 3 0.2 12 5* 2 /\n/\nCOMPSEGS\nP1 /\n1 1 1 2 0 36 /").states();
    let device = late[0].wells[0].tubing.as_ref().unwrap().device(2);
    let Some(Device::Spiral { calibration, .. }) = device else { panic!("{device:?}") };
    assert_close(calibration.rate, 3.0 / DAY);
    with("WSEGSICD\nP1 2 2 0.2 /").fails("gives no share of the flow");
    with("WSEGVALV\nP1 7 0.7 1e-4 /").fails("must be a segment of the well");
    with("WSEGVALV\nP2 3 0.7 1e-4 /").fails("must be a well with WELSEGS");
}
