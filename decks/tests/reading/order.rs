//! Operations, end points and multipliers act in the order of the deck.

use crate::{Sample, assert_close, eclipse, values};
use permea_physics::case::Initial;
use permea_physics::units::MILLIDARCY;

fn edited(lines: &str) -> Sample {
    eclipse().before("PROPS", &format!("FAULTS\nF 1 1 1 1 1 2 X /\n/\nEDIT\n{lines}"))
}

fn scaled(lines: &str) -> Sample {
    eclipse().before("GRID", "ENDSCALE\n/").before("REGIONS", lines)
}

#[test]
fn what_is_copied_from_an_end_point_can_be_changed_again() {
    let lines =
        "COPY\nSWCR SWATINIT /\n/\nEQUALS\nSWATINIT 0.5 4* 2 2 /\n/\nADD\nSWATINIT 0.125 /\n/";
    let Initial::Equilibrium { water_saturation, .. } = scaled(lines).case().initial else {
        panic!()
    };
    assert_eq!(values(&water_saturation.unwrap(), 1.0)[5..7], [0.375, 0.625]);
}

#[test]
fn an_end_point_takes_its_source_and_its_regions_as_they_were() {
    let lines = "SWATINIT\n12*0.3 /\nCOPY\nSWATINIT SWCR /\n/\nEQUALS\nSWATINIT 0.5 /\n/\n\
                 MULTNUM\n6*1 6*2 /\nEQUALREG\nSWCR 0.4 2 M /\n/\nMULTNUM\n12*2 /";
    let scaling = scaled(lines).case().saturation.scaling.unwrap();
    assert_eq!(values(&scaling.critical_water.unwrap(), 1.0)[5..7], [0.3, 0.4]);
}

#[test]
fn swatinit_turns_scaling_on() {
    let case = eclipse().before("REGIONS", "SWL\n12*0.2 /\nSWATINIT\n12*0.3 /").case();
    assert_eq!(case.saturation.scaling.unwrap().connate_water.unwrap().at(0), 0.2);
}

#[test]
fn a_pore_volume_multiplier_acts_where_it_was_last_given() {
    let volume = |lines| edited(lines).prepared().grid.pore_volume[0];
    assert_close(volume("PORV\n12*1000 /\nMULTPV\n12*2.5 /"), 2500.0);
    assert_close(volume("MULTPV\n12*2 /\nADD\nPORV 100 /\n/"), 6100.0);
    assert_close(volume("MULTPV\n12*2 /\nADD\nPORV 100 /\n/\nMULTPV\n12*3 /"), 9300.0);
    assert_close(volume("PORV\n12*1000 /\nMULTPV\n12*2 /\nMULTIPLY\nMULTPV 3 /\n/"), 6000.0);
    edited("MULTPV\n12*2 /\nPORV\n12*1000 /").warns("Flow 2026.4 applies MULTPV at the end");
    assert!(edited("PORV\n12*1000 /\nMULTPV\n12*2 /").deck().warnings.is_empty());
}

#[test]
fn face_and_fault_multipliers_follow_an_edit() {
    for multiplier in ["MULTX\n12*0.5 /", "MULTX-\n1 0.5 10*1 /", "MULTFLT\nF 0.1 /\nF 0.5 /\n/"] {
        let after = edited(&format!("TRANX\n12*8 /\n{multiplier}"));
        assert_close(after.transmissibility([0, 1]), 4.0);
        after.warns("OPM Flow applies it before any edit");
        let before = edited(&format!("{multiplier}\nTRANX\n12*8 /"));
        assert_close(before.transmissibility([0, 1]), 8.0);
        assert!(before.deck().warnings.is_empty());
    }
}

#[test]
fn a_multiplier_after_an_edit_still_reaches_across_a_fault() {
    let stepped = |lines| {
        edited(lines)
            .with("6*2000 6*2004", "2000 2002 2002 2000 2002 2002")
            .before("PORO", "NEWTRAN")
    };
    let whole = stepped("").transmissibility([1, 6]);
    assert!(whole > 0.0);
    assert_close(
        stepped("TRANX\n12*8 /\nMULTFLT\nF 0.5 /\n/").transmissibility([1, 6]),
        whole / 2.0,
    );
}

#[test]
fn the_last_multiplier_of_a_region_counts() {
    let lines = "MULTREGP\n2 3 M /\n1 2 M /\n/\nMULTNUM\n1 11*2 /\nMULTREGP\n2 1.5 /\n/";
    let volumes = eclipse().before("PROPS", lines).prepared().grid.pore_volume;
    assert_close(volumes[0], 6000.0);
    assert_close(volumes[1], 3000.0);
}

#[test]
fn gridopts_chooses_the_default_region_array() {
    let lines = "FLUXNUM\n2 11*1 /\nMULTNUM\n1 2 10*1 /\nMULTIREG\nPERMX 3 2 /\n/";
    let permeability = |options| {
        let case = eclipse().before("GRID", options).before("PROPS", lines).case();
        values(&case.grid.permeability[0], MILLIDARCY)[..2].to_vec()
    };
    assert_eq!(permeability("GRIDOPTS\nYES /"), [300.0, 100.0]);
    assert_eq!(permeability("GRIDOPTS\nNO 2 /"), [100.0, 300.0]);
}
