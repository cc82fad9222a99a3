//! The options of the grid, and the names of faults.

use crate::{Sample, assert_close, eclipse};

/// The second and third columns lie half of the top layer deeper than the first.
fn stepped(option: &str) -> Sample {
    eclipse().with("6*2000 6*2004", "2000 2002 2002 2000 2002 2002").before("PORO", option)
}

#[test]
fn newtran_connects_boxes_where_they_overlap() {
    let level = eclipse().transmissibility([0, 1]);
    assert_close(stepped("NEWTRAN").transmissibility([0, 1]), level / 2.0);
    assert_close(stepped("NEWTRAN").transmissibility([1, 6]), level / 2.0);
    assert!(stepped("NEWTRAN").deck().warnings.is_empty());
    for option in ["", "NEWTRAN\nOLDTRAN"] {
        assert_close(stepped(option).transmissibility([0, 1]), level * 1e4 / (1e4 + 4.0));
        stepped(option).warns("OPM Flow connects them where their faces overlap");
    }
    eclipse().before("PORO", "NEWTRAN").is_clean();
    stepped("NEWTRAN").with("DX\n12*100", "DX\n6*100 6*90").fails("varies only with I");
}

#[test]
fn nonnc_leaves_only_logical_neighbours() {
    let faulted = stepped("NEWTRAN\nNNC\n1 1 1 3 2 2 4 /\n/");
    let without = faulted.clone().before("GRID", "NONNC");
    for cells in [[1, 6], [0, 11]] {
        assert!(faulted.transmissibility(cells) > 0.0);
        assert_eq!(without.transmissibility(cells), 0.0);
    }
    assert_eq!(without.transmissibility([0, 1]), faulted.transmissibility([0, 1]));
    without.warns("NNC is ignored");
}

#[test]
fn coordsys_may_describe_one_reservoir() {
    eclipse().before("PORO", "COORDSYS\n1 2 INCOMP /").is_clean();
    eclipse().before("PORO", "COORDSYS\n1 1 /\n2 2 /").fails("several reservoirs");
    eclipse().before("PORO", "COORDSYS\n1 2 COMP /").fails("closes in a circle");
}

#[test]
fn eight_characters_name_a_fault() {
    let faults = "FAULTS\nCENTRAL_FAULT 1 1 1 1 1 2 X /\nCENTRE 2 2 1 1 1 2 X /\n/";
    for name in ["CENTRAL_F1", "CENTRAL_", "'CENTRAL_FA*'", "'CENTRA*'", "'*FAULT'"] {
        let case = eclipse().before("PROPS", &format!("{faults}\nMULTFLT\n{name} 0.1 /\n/")).case();
        let multipliers = Vec::from_iter(case.grid.faults.iter().map(|fault| fault.multiplier));
        assert_eq!(multipliers, [0.1, 1.0], "{name}");
    }
    let alike = eclipse().before("PROPS", &faults.replace("CENTRE", "CENTRAL_2"));
    assert_eq!(alike.warns("are one fault").grid.faults[0].faces.len(), 2);
}

#[test]
fn the_least_pore_volume_of_a_laboratory_deck_is_in_its_own_units() {
    let least = |units| eclipse().with("METRIC", units).case().grid.minimum_pore_volume;
    assert_eq!(
        [least("METRIC"), least("LAB")].map(|least| (least.at(0) * 1e12).round()),
        [1e6, 1.0]
    );
}
