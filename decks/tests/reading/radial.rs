//! Radial and spider grids, against their closed forms.

use crate::{Sample, assert_close, eclipse, toml};
use permea_physics::grid::connection_factor;
use permea_physics::units::MILLIDARCY;
use std::f64::consts::{PI, TAU};

/// The metric transmissibility of a millidarcy metre.
const DARCY: f64 = MILLIDARCY * 86_400.0 * 1e5 / 1e-3;

/// Three rings from 1 m to 1,000 m.
fn rings(kind: &str, angles: &str) -> Sample {
    let shape = format!("INRAD\n1 /\nDRV\n9 90 900 /\nDTHETAV\n{angles} /\nDZV\n4 6 /\n");
    let sample = eclipse().before("GRID", kind).between("DX", "TOPS", &shape);
    sample.with("PERMX", "PERMR").with("PERMY", "PERMTHT")
}

#[test]
fn narrow_sectors_have_straight_sides_and_differ_only_in_volume() {
    let angle = PI / 6.0;
    for (kind, share) in [("RADIAL", angle), ("SPIDER", angle.sin())] {
        let sample = rings(kind, "2*30");
        assert_close(sample.prepared().grid.pore_volume[0], 0.15 * 99.0 / 2.0 * 4.0 * share);
        let expected = DARCY * 100.0 * 4.0 * 20.0 * (angle / 2.0).tan() / 49.5;
        assert_close(sample.transmissibility([0, 1]), expected);
    }
    rings("RADIAL", "2*90").warns("conducts 27% more");
}

#[test]
fn wide_sectors_have_arcs_and_may_close() {
    let sample = rings("RADIAL", "2*180");
    assert_close(sample.prepared().grid.pore_volume[0], 0.15 * 99.0 / 2.0 * 4.0 * PI);
    assert_close(sample.transmissibility([0, 1]), DARCY * 100.0 * 4.0 * PI / 10f64.ln());
    let around = DARCY * 100.0 * 4.0 * 10f64.ln() / PI;
    assert_close(sample.transmissibility([0, 3]), around);
    assert_close(sample.before("PORO", "CIRCLE").transmissibility([0, 3]), 2.0 * around);
}

#[test]
fn a_closed_circle_joins_its_last_sector_to_its_first() {
    let spider = rings("SPIDER", "3*120").with("3 2 2 /", "2 3 2 /").with("9 90 900", "9 90");
    let spider = spider.between("BPR", "TSTEP", "SCHEDULE\n");
    assert_eq!(spider.transmissibility([0, 4]), 0.0);
    for option in ["CIRCLE", "COORDSYS\n1 2 COMP /"] {
        let closed = spider.clone().before("PORO", option);
        let next = closed.transmissibility([0, 2]);
        assert_close(closed.transmissibility([0, 4]), next);
        let halved = closed.before("PORO", "MULTTHT\n4*1 0.5 7*1 /");
        assert_close(halved.transmissibility([0, 4]), next / 2.0);
    }
}

#[test]
fn the_outer_radius_spaces_the_rings_that_have_no_width() {
    for widths in ["OUTRAD\n1000 /", "DRV\n9 /\nOUTRAD\n1000 /", "DR\n9 90 900 9 90 900 /"] {
        let case = rings("RADIAL", "2*30").with("DRV\n9 90 900 /", widths).case();
        let radii = case.grid.rings.unwrap().radii;
        (0..4).for_each(|ring| assert_close(radii[ring], 10f64.powi(ring as i32)));
    }
}

#[test]
fn a_well_on_the_axis_has_the_radial_factor() {
    let case = rings("RADIAL", "2*30").case();
    let states = Vec::from_iter(case.schedule.states());
    let factor = connection_factor(&case.grid, &states[0].wells[0].connections[0]).unwrap();
    let resistance = 100.0 / 99.0 * 10f64.ln() - 0.5 + (1.0f64 / 0.1).ln();
    assert_close(factor, TAU / 12.0 * 100.0 * MILLIDARCY * 4.0 / resistance);
}

#[test]
fn a_toml_deck_gives_the_same_rings() {
    let radial = "radial = { inner_radius = 1, widths = [9, 90, 900] }";
    let ours = toml().with("dx = 100\ndy = 50", radial);
    assert_eq!(ours.case().grid, rings("RADIAL", "2*180").before("PORO", "CIRCLE").case().grid);
    ours.clone().with(", 900]", "]").fails("needs 3 values, but has 2");
    ours.with("dz =", "dx = 1\ndz =").fails("beside `radial`");
}

#[test]
fn bad_rings_are_errors() {
    let radial = || rings("RADIAL", "2*30");
    radial().with("INRAD\n1 /", "").fails("needs INRAD");
    radial().with("9 90 900", "9 90").fails("needs OUTRAD");
    radial().with("9 90 900", "9 -90 900").fails("must be positive");
    radial().with("DRV\n9 90 900", "DR\n9 90 900 9 80 900").fails("vary only with I");
    radial().before("PORO", "OUTRAD\n500 /").fails("the radii before it reach 1000");
    radial().before("PORO", "CIRCLE").fails("the sectors span 60 degrees");
    rings("RADIAL", "2*200").fails("the sectors span 400 degrees");
    rings("SPIDER", "2*180").fails("under 180 degrees");
    eclipse().before("PORO", "INRAD\n1 /").fails("needs RADIAL or SPIDER");
}
