//! The meaning of the keywords for the grid, its arrays and the initial state.

use crate::{assert_close, eclipse, values};
use permea_physics::case::*;
use permea_physics::units::{BAR, FOOT, MILLIDARCY};

fn grid(lines: &str) -> GridInput {
    eclipse().before("PROPS", lines).case().grid
}

#[test]
fn constant_arrays_are_stored_once() {
    let grid = grid("NTG\n0.5 0.5 10*0.5 /\nMULTX\n12*1 /\nACTNUM\n12*1 /");
    assert_eq!(grid.net_to_gross, Some(CellArray::Uniform(0.5)));
    assert_eq!((grid.active, &grid.face_multipliers[1]), (None, &None));
    assert_eq!(grid.minimum_pore_volume, CellArray::Uniform(1e-6));
}

#[test]
fn boxes_and_operators() {
    let lines = "BOX\n2 3 1 1 1 2 /\nPERMX\n1 2 1* 400 /\nADD\nPERMX 1 /\n/\nENDBOX\n\
                 MINVALUE\nPERMX 2.5 /\n/\nMAXVALUE\nPERMX 300 /\n/\n\
                 OPERATE\nPERMY 1 3 1 1 1 1 MULTA PERMX 2 1 /\nPERMZ 6* MULTIPLY PORO /\n/";
    let [x, y, z] = grid(lines).permeability.map(|array| values(&array, MILLIDARCY));
    assert_eq!(x, [100., 2.5, 3., 100., 100., 100., 100., 101., 300., 100., 100., 100.]);
    assert_eq!((&y[..4], &z[..4]), (&[201., 6., 7., 100.][..], &[1.5, 1., 2., 10.][..]));
}

#[test]
fn region_operators() {
    let lines = "MULTNUM\n2 2 1 2 8*1 /\nEQUALREG\nPERMX 5 2 M /\n/\nMULTIREG\nPERMX 2 1 /\n/\n\
                 COPYREG\nPERMX PERMZ 2 M /\n/\nEDIT\nMULTIREG\nPORV 3 2 M /\n/";
    let grid = grid(lines);
    assert_eq!(values(&grid.permeability[0], MILLIDARCY)[..5], [5., 5., 200., 5., 200.]);
    assert_eq!(values(&grid.permeability[2], MILLIDARCY)[..5], [5., 5., 10., 5., 10.]);
    let edited: Vec<usize> =
        grid.edits.iter().flat_map(|edit| edit.cells.cells([3, 2, 2])).collect();
    assert_eq!(edited, [0, 1, 3]);
}

#[test]
fn multipliers_replace_within_a_section_and_multiply_across() {
    let faults =
        "FAULTS\nF1 1 1 1 2 1 2 I /\nF1 2 2 2 2 1 1 J- /\n/\nMULTFLT\nF1 0.9 /\n'F*' 0.5 /\n/";
    let grid = grid(&format!(
        "{faults}\nMULTZ-\n12*9 /\nMULTZ-\n12*3 /\nEDIT\nMULTZ-\n12*2 /\nMULTFLT\nF1 0.25 /\n/"
    ));
    assert_eq!(grid.face_multipliers[Face::ZMinus as usize], Some(CellArray::Uniform(6.0)));
    assert_eq!((grid.faults[0].multiplier, grid.faults[0].faces[1].1), (0.125, Face::YMinus));
}

#[test]
fn field_units_reach_arrays_edits_and_connections() {
    let lines = "MINPV\n10 /\nNNC\n1 1 1 3 2 2 4 /\n/\nEDIT\nADD\nPORV 100 /\n/";
    let case = eclipse().with("METRIC", "FIELD").before("PROPS", lines).case();
    let (barrel, psi) = (0.158_987_294_928, 6_894.757_293_168);
    assert_close(case.grid.minimum_pore_volume.at(0), 10.0 * barrel);
    assert_eq!(case.grid.edits[0].operation, EditOperation::Add(100.0 * barrel));
    assert_close(case.grid.extra_connections[0].transmissibility, 4e-3 * barrel / 86_400.0 / psi);
    let Geometry::BlockCentred { tops, .. } = &case.grid.geometry else { panic!() };
    assert_close(tops.at(11), 2004.0 * FOOT);
}

#[test]
fn a_top_surface_makes_corner_points() {
    let sample = eclipse().between(
        "TOPS",
        "PORO",
        "GRIDUNIT\nFEET /\nDEPTHZ\n0 1 2 3 10 11 12 13 20 21 22 23 /\n",
    );
    let Geometry::CornerPoint { pillars, depths } = sample.case().grid.geometry else { panic!() };
    assert_eq!(pillars[66..69], [300.0, 100.0, 23.0].map(|length| length * FOOT));
    assert_eq!(
        [depths[1], depths[6], depths[48], depths[95]],
        [1.0, 10.0, 4.0, 33.0].map(|depth| depth * FOOT)
    );
}

#[test]
fn inactive_cells_may_hold_rubbish() {
    let sample = eclipse()
        .with("PERMX\n12*100", "ACTNUM\n0 11*1 /\nPERMX\n-999 11*100")
        .with("6*1 6*2", "0 5*1 6*2");
    let case = sample.case();
    assert_eq!((case.grid.permeability[0].at(0), case.regions.saturation.at(0)), (0.0, 0));
}

#[test]
fn rock_follows_the_regions_that_rockopts_names() {
    assert_eq!(eclipse().case().regions.rock, CellArray::Uniform(0));
    let case = eclipse().with("ROCK\n", "ROCKOPTS\n2* SATNUM /\nROCK\n100 1e-5 /\n").case();
    assert_eq!((case.rock.len(), &case.regions.rock), (2, &case.regions.saturation));
}

#[test]
fn arithmetic_on_an_end_point_starts_from_the_table_of_each_cell() {
    let sample = eclipse().before("GRID", "ENDSCALE\n/").with("0.25 0 1 2", "0.1 0 1 2");
    let lines = "EQUALS\nSGU 0.7 1 1 1 1 1 1 /\n/\nCOPY\nSWL SWCR /\n/\nADD\nSWCR 0.05 /\n/\nMULTIPLY\nPCW 2 /\n/";
    let scaling = sample.before("REGIONS", lines).case().saturation.scaling.unwrap();
    assert_eq!(values(&scaling.critical_water.unwrap(), 1.0)[5..7], [0.15, 0.3]);
    assert_eq!(values(&scaling.maximum_water_capillary_pressure.unwrap(), BAR)[0], 4.0);
    let gas = scaling.maximum_gas.unwrap();
    assert!(gas.at(0) == 0.7 && gas.at(1).is_nan());
    let unscaled = eclipse().before("REGIONS", "SWL\n12*0.2 /").warns("SWL is ignored");
    assert_eq!(unscaled.saturation.scaling, None);
}

#[test]
fn any_one_saturation_may_be_left_out() {
    let given = |lines: &str| {
        eclipse().between(
            "EQUIL",
            "SUMMARY",
            &format!("PRESSURE\n12*200 /\nRS\n12*50 /\n{lines}\n"),
        )
    };
    let Initial::Given(state) = given("SOIL\n12*0.5 /\nSWAT\n12*0.375 /").case().initial else {
        panic!()
    };
    assert_eq!((state.gas_saturation.at(3), state.pressure.at(3)), (0.125, 200.0 * BAR));
    given("SWAT\n12*0.3 /").fails("the initial saturations of oil and gas are missing");
    given("SWAT\n12*0.5 /\nSGAS\n11*0 0.75 /").fails("add up to 1.25 in cell (3, 2, 2)");
}

#[test]
fn equil_says_whether_a_composition_table_counts() {
    let composition = |sample: crate::Sample| match sample
        .before("SUMMARY", "PBVD\n2000 150\n2100 140 /")
        .case()
        .initial
    {
        Initial::Equilibrium { regions, .. } => regions[0].dissolved_gas.clone(),
        Initial::Given(_) => panic!(),
    };
    let asking = eclipse().with("1900 0 /", "1900 0 1 /");
    assert_eq!(composition(eclipse()), Composition::SaturatedAtContact);
    assert_eq!(
        composition(asking.clone()),
        Composition::SaturationPressure(vec![[2000.0, 150e5], [2100.0, 140e5]])
    );
    asking.fails("the deck has no RSVD or PBVD");
}

#[test]
fn aquifers_take_their_faces_and_tables_in_any_order() {
    let lines = "AQUANCON\n7 3 3 1 2 1 2 'I+' /\n/\nAQUCT\n7 2000 1* 50 0.2 1e-4 500 10 90 1 2 /";
    let sample = eclipse().before("GRID", "AQUDIMS\n2* 2 /").before("SUMMARY", lines);
    let aquifer = &sample.clone().before("REGIONS", "AQUTAB\n0.1 0.3\n1 0.8 /").case().aquifers[0];
    let AquiferModel::CarterTracy { circle_fraction, influence, .. } = &aquifer.model else {
        panic!()
    };
    assert_eq!(
        (*circle_fraction, influence.as_deref()),
        (0.25, Some(&[[0.1, 0.3], [1.0, 0.8]][..]))
    );
    assert_eq!((aquifer.initial_pressure, aquifer.faces[0].face), (None, Face::X));
    sample.fails("no AQUTAB table 2");
}
