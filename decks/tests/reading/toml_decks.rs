//! The TOML deck: it means what the ECLIPSE deck means, and its mistakes are named.

use crate::{Sample, assert_close, assert_same, eclipse, toml, values};
use permea_physics::case::*;
use permea_physics::units::{BAR, MILLIDARCY};

#[test]
fn one_model_is_one_case_in_both_formats() {
    toml().is_clean();
    let field = toml().with("start =", "units = \"field\"\nstart =");
    assert_same(field.case(), eclipse().with("METRIC", "FIELD").case());
}

#[test]
fn events_mean_what_their_keywords_mean() {
    let events = r#"until = 2020-05-01
        groups.G.produce = { oil_rate = 150 }
        wells.P1 = { produced = { oil_rate = 40, water_rate = 10, bhp = 170, target = "liquid_rate" }, efficiency = 0.9 }
        wells.P2 = { shut_connections = { k = 2 }, factor_multiplier = 2, economic_limits = { water_cut = 0.8 }, guide_rate = 3 }
        wells.I1 = { inject = { phase = "gas", reservoir_rate = 9 }, status = "shut" }
        wells.H = { connections = [{ i = [1, 2], j = 2, k = 1, skin = 1 }], injected = { water_rate = 5 } }"#;
    let keywords = "GCONPROD\nG ORAT 150 /\n/\nWCONHIST\nP1 OPEN LRAT 40 10 4* 170 /\n/\nWEFAC\nP1 0.9 /\n/\n\
        WELOPEN\nP2 SHUT 2* 2 /\n/\nWPIMULT\nP2 2 /\n/\nWECON\nP2 2* 0.8 2* WELL /\n/\nWGRUPCON\nP2 YES 3 /\n/\n\
        WCONINJE\nI1 GAS SHUT RESV 1* 9 /\n/\nWELSPECS\nH FIELD 1 2 /\n/\n\
        COMPDAT\nH 1 2 1 1 5* 1 1* X /\nH 2 2 1 1 5* 1 1* X /\n/\nWCONINJH\nH WATER OPEN 5 /\n/";
    let [ours, theirs] =
        [toml().with("until = 2020-05-01", events), eclipse().before("DATES", keywords)];
    assert_same(ours.case(), theirs.case());
}

#[test]
fn injection_that_follows_production_means_what_its_keyword_means() {
    let events = r#"until = 2020-05-01
        groups.G.inject.voidage_replacement = { phase = "water" }
        groups.G.inject.reinjection = { phase = "gas", fraction = 0.8, of = "FIELD" }"#;
    let keywords = "GCONINJE\nG WATER VREP 3* 1 /\nG GAS REIN 2* 0.8 4* FIELD /\n/";
    let ours = toml().with("until = 2020-05-01", events);
    assert_same(ours.case(), eclipse().before("DATES", keywords).case());
}

#[test]
fn aquifers_faults_and_a_given_state_mean_what_their_keywords_mean() {
    let tables = r#"[initial]
        pressure = [200, 201]
        water_saturation = 0.3
        rs = 50
        [[faults]]
        i = 1
        face = "x+"
        multiplier = 0.1
        [[aquifers]]
        kind = "fetkovich"
        faces = ["x+", { face = "z+", j = 1 }]
        depth = 2000
        compressibility = 1e-4
        volume = 1e8
        productivity = 20
        "#;
    let keywords = "PRESSURE\n6*200 6*201 /\nSWAT\n12*0.3 /\nSGAS\n12*0 /\nRS\n12*50 /\n\
        AQUFETP\n1 2000 1* 1e8 1e-4 20 /\n/\nAQUANCON\n1 3 3 1 2 1 2 I+ /\n1 1 3 1 1 2 2 K+ /\n/\n";
    let theirs = eclipse().between("EQUIL", "SUMMARY", keywords);
    let theirs = theirs.before("PROPS", "FAULTS\nF1 1 1 1 2 1 2 X /\n/\nMULTFLT\nF1 0.1 /\n/");
    assert_same(toml().between("[equilibrium]", "[wells]", tables).case(), theirs.case());
}

#[test]
fn a_boundary_is_a_side_of_the_grid_or_part_of_one() {
    let case = toml()
        .with("[wells]", "[[boundaries]]\nface = \"y+\"\nk = 2\npressure = 190\n[wells]")
        .case();
    let cells = CellBox { first: [0, 1, 1], last: [2, 1, 1] };
    assert_eq!(
        case.boundaries,
        [PressureBoundary { cells, face: Face::Y, pressure: 190.0 * BAR, datum_depth: None }]
    );
}

#[test]
fn the_grid_may_come_from_a_grdecl_file() {
    let text = eclipse().text;
    let grid = format!(
        "SPECGRID\n3 2 2 1 F /\n{}",
        &text[text.find("DX").unwrap()..text.find("PERMX").unwrap()]
    );
    let sample = toml()
        .between("cells = [3", "[rock]", "file = \"g.grdecl\"\n")
        .between("porosity", "perm", "");
    sample.file("g.grdecl", grid).is_clean();
}

#[test]
fn arrays_take_boxes_and_the_grid_takes_a_dip() {
    let boxed = "permeability = { value = [1, 2], scale = 10, boxes = [{ i = 2, value = 5 }, { j = 2, k = [2, 2], scale = 2 }] }";
    let grid = toml()
        .with("permeability = 100", boxed)
        .with("dx = 100", "dx = [10, 30, 50]\ndip = [45, 0]")
        .case()
        .grid;
    assert_eq!(
        values(&grid.permeability[1], MILLIDARCY),
        [10., 5., 10., 10., 5., 10., 20., 5., 20., 40., 10., 40.]
    );
    let Geometry::BlockCentred { tops, .. } = &grid.geometry else { panic!() };
    assert_eq!(values(tops, 1.0)[2..9], [2060., 2000., 2020., 2060., 2004., 2024., 2064.]);
}

#[test]
fn corey_curves_follow_their_formulas() {
    let corey = "water_oil = { connate_water = 0.2, residual_oil = 0.3, water_maximum = 0.4, oil_exponent = 3, capillary_pressure = 2 }\n\
                 gas_oil = { critical_gas = 0.1, residual_oil = 0.2 }\n";
    let tables =
        &toml().between("water_oil", "\n[[saturation]]", corey).case().saturation.tables[0];
    let at =
        |curve: &Curve, s: f64| curve.iter().find(|point| (point[0] - s).abs() < 1e-9).unwrap()[1];
    assert_close(at(&tables.water_permeability, 0.45), 0.4 * 0.25);
    assert_close(at(&tables.oil_permeability_in_water, 0.55), 0.125);
    assert_close(at(&tables.water_capillary_pressure, 0.45), 0.5 * BAR);
    assert_close(at(&tables.gas_permeability, 0.35), 0.25);
    assert_eq!([0.0, 0.1, 0.8].map(|s| at(&tables.gas_permeability, s)), [0.0, 0.0, 1.0]);
    assert_eq!([0.2, 0.8].map(|s| at(&tables.oil_permeability_in_gas, s)), [0.0, 1.0]);
}

fn porosity_from(contents: impl Into<Vec<u8>>, keys: &str) -> Sample {
    let key = format!("porosity = {{ file = \"p.csv\"{keys} }}\n");
    toml().between("porosity", "perm", &key).file("p.csv", contents)
}

#[test]
fn array_files_as_spreadsheets_save_them() {
    let numbers = "0.15 0.1 0.2 0.2 0.2 0.25 0.3 0.3 0.3 0.3 0.3 0.3";
    let rows = |row: &dyn Fn(&str) -> String| numbers.split(' ').map(row).collect::<String>();
    let plain = [
        numbers.replace(' ', ", "),
        numbers.replace(' ', ";").replace('.', ","),
        numbers.replace(' ', "\t").replace('.', ","),
        numbers.replace(' ', "\n").replace('.', ","),
        format!(
            "\u{feff}Layers 1 and 2\r\n\r\nporosity,\r\n{},\r\n",
            rows(&|n| format!("\"{n}\",\r\n"))
        ),
        "-- from a deck\nPORO\n1.5D-1 0.1 3*0.2 0.25 # top\n6*0.3 /\n".into(),
    ];
    plain.into_iter().for_each(|text| porosity_from(text, "").is_clean());
    let wide = format!(
        "sep=;\nzone;Porosity;k\n;fraction;mD\n{}",
        rows(&|n| format!("sand A;{};1\n", n.replace('.', ",")))
    );
    let utf16: Vec<u8> =
        format!("\u{feff}{wide}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    porosity_from(utf16, ", column = \"porosity\"").is_clean();
    porosity_from(&*wide, ", column = 2").is_clean();
    porosity_from(wide, ", column = \"porsity\"").fails("did you mean `Porosity`?");
    porosity_from(rows(&|n| format!("1,{n}\n")), "")
        .fails("pick one of its 2 columns with `column`");
    porosity_from(numbers.replace(' ', ",").replace("0.25", ""), "")
        .fails("a value is missing here");
    porosity_from(numbers.replace("0.25", "nan"), "").fails("`nan` is not a finite number");
    porosity_from("1,250\n".repeat(12), "").fails("may mark decimals or thousands");
}

#[test]
fn a_table_may_come_from_a_file() {
    let sample = toml().between("dry =", "\n", "dry = { file = \"gas.csv\" }");
    sample.clone().file("gas.csv", "p;Bg;mu\n20;0,05;0,01\n300;0,004;0,03\n").is_clean();
    sample.file("gas.csv", "20,0.05,0.01\n10,0.004,0.03").fails("gas.csv:2:1");
}

#[test]
fn mistakes_are_named_with_their_keys() {
    let mistakes = [
        ("porosity", "porosty", "unknown key `rock.porosty`; did you mean `porosity`?"),
        ("[equilibrium]", "[equilibrum]", "did you mean `equilibrium`?"),
        ("oil_rate", "oilrate", "unknown key `wells.P*.produce.oilrate`; did you mean `oil_rate`?"),
        ("\"P*\".produce", "PP1.produce", "no well is named `PP1`; did you mean `P1`?"),
        ("dy = 50", "dy = 5 0", "this is not valid TOML"),
        ("dy = 50\n", "", "`grid` needs `dy`"),
        (
            "[4, 6]",
            "[4, 6, 1]",
            "`grid.dz` has 3 values, but needs one for each cell (12) or each layer (2)",
        ),
        ("0.15,", "nan,", "`rock.porosity` must be a finite number"),
        ("0.15,", "-0.15,", "`rock.porosity` is -0.15 in cell (1, 1, 1)"),
        ("viscosity = 0.5", "viscosity = \"0.5\"", "`water.viscosity` must be a number"),
        ("[300, 0.004, 0.03]", "[300, 0.004]", "`gas.dry`, row 2: 2 values, where 3 are needed"),
        (
            "[0.5, 0.25, 0.5, 1]",
            "[0.2, 0.25, 0.5, 1]",
            "`saturation.water_oil`, row 2: Sw is not monotonic",
        ),
        ("gas_contact = 1900\n", "", "`equilibrium` needs `gas_contact`"),
        ("at = [3, 1]", "at = [4, 1]", "I = 4 is outside the grid"),
        ("2020-05-01", "2020-01-05", "time goes back"),
        ("every = 10", "every = 1e-9", "too many report steps"),
        ("cells = [3, 2, 2]", "cells = [100000, 100000, 100000]", "too many cells"),
        ("[regions]", "[solver]\nlinear.presure = \"amg\"\n[regions]", "deck.toml:43:"),
    ];
    for (old, new, cause) in mistakes {
        toml().with(old, new).fails(cause);
    }
}

#[test]
fn the_solver_table_is_handed_on_as_written() {
    let deck = toml().with("[regions]", "[solver]\nlinear.restart = 7\n[regions]").deck();
    assert_eq!(deck.solver.to_string(), "[linear]\nrestart = 7\n");
}
