//! Tracers, in both formats.

use crate::{Sample, eclipse, toml};
use permea_physics::case::{CellArray, InitialConcentration};

fn traced() -> Sample {
    eclipse().before("REGIONS", "TRACER\nSEA WAT /\nCAP GAS g /\n/")
}

#[test]
fn both_formats_give_the_same_tracers() {
    let given = traced().before("SUMMARY", "TVDPFSEA\n1900 0\n2200 1 /\nTBLKSCAP\n6*1 6*2 /");
    let mut other = toml();
    other.text += "\n[tracers.sea]\nphase = 'water'\ninitial.by_depth = [[1900, 0], [2200, 1]]\n\
                   [tracers.CAP]\nphase = 'gas'\nunit = 'g'\ninitial_dissolved = [1, 2]";
    assert_eq!(given.case().tracers.len(), 2);
    assert_eq!(given.case().tracers, other.case().tracers);
}

#[test]
fn a_box_limits_the_cells_and_a_vector_picks_one_to_watch() {
    let boxed = traced().before("SUMMARY", "BOX\n2 3 1 1 1 1 /\nTBLKFSEA\n4 5 /\nENDBOX");
    let sample = boxed.before("SCHEDULE", "BTCNFSEA\n3 1 1 /\n/\nWTPRSCAP\n/\nFTIPTSEA");
    assert!(!sample.deck().warnings.to_string().contains("not recorded"));
    let (case, mut values) = (sample.case(), vec![0.0; 12]);
    (values[1], values[2]) = (4.0, 5.0);
    assert_eq!(case.tracers[0].initial[0], InitialConcentration::ByCell(CellArray::Values(values)));
    assert_eq!(case.watched_cells[1], [2, 0, 0]);
}

#[test]
fn what_is_wrong_or_left_out_is_named() {
    for (keyword, lines, error) in [
        ("SUMMARY", "TBLKFSEB\n12*0 /", "no tracer is named `SEB`"),
        ("SUMMARY", "TBLKFSEA\n11*0 /", "TBLKFSEA has 11 values, but needs 12"),
        ("SUMMARY", "TBLKFSEA\n11*0 -1 /", "TBLKFSEA is -1 in cell (3, 2, 2)"),
        ("SUMMARY", "TVDPXSEA\n1 0 /", "TVDP needs F or S"),
        ("SUMMARY", "TVDPFSEA\n2 0 1 0 /", "depth is not monotonic"),
        ("SUMMARY", "TRACER\nSEA OIL /\n/", "already a tracer `SEA`"),
        ("SUMMARY", "TRACER\n'A/B' OIL /\n/", "must be 1 to 16 letters"),
        ("TSTEP", "WTRACER\nI1 SEA -1 /\n/", "WTRACER item 3 must not be negative"),
    ] {
        traced().before(keyword, lines).fails(error);
    }
    for (lines, warning) in [
        ("TBLKSSEA\n12*1 /", "TBLKSSEA is not used"),
        ("TRDCYSEA\n100 /", "TRDCYxxx is not applied"),
        ("EQUALS\nTBLKFSEA 1 /\n/", "no operator changes"),
    ] {
        assert_eq!(traced().before("SUMMARY", lines).warns(warning), traced().case());
    }
}
