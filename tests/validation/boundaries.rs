//! Aquifers, boundary faces and sources against closed forms, on a row of three cells of water.

use crate::support::{Results, Scratch, assert_close};

/// From mD·m and bar to m³ a day, at 1 cP.
const DARCY: f64 = 0.008_527_017;

/// Each side of a cell has 100 m², and each half of one a transmissibility of 2000 mD·m.
/// The third cell is inactive.
fn run(scratch: &Scratch, [grid, solution, schedule]: [&str; 3]) -> Results {
    let deck = format!(
        "RUNSPEC\nDIMENS\n3 1 1 /\nWATER\nGRID\nDX\n3*10 /\nDY\n3*10 /\nDZ\n3*10 /\nTOPS\n3*1000 /\n\
         PORO\n3*0.2 /\nPERMX\n3*100 /\nACTNUM\n1 1 0 /\n{grid}\nPROPS\nDENSITY\n1* 1000 /\n\
         PVTW\n100 1 1e-7 1 0 /\nSOLUTION\nPRESSURE\n3*100 /\n{solution}\nSCHEDULE\n{schedule}\nTSTEP\n10*1 /\n"
    );
    let results = scratch.run("row.DATA", &deck, &["--set", "newton.local_tolerance=1e-9"]);
    assert!(results.last("solver/mass_balance/water").abs() < 1e-8);
    results
}

#[test]
fn each_way_to_set_a_rate_drives_darcys_flow_to_an_open_face() {
    let ends = "BCCON\n1 1 1 4* X- /\n2 2 2 4* X /\n/";
    let flux = "AQUANCON\n7 1 1 1 1 1 1 I- 5 2 /\n/";
    for (outside, parts) in [
        (90.0, [ends, "", "BCPROP\n1 RATE WATER -100 /\n2 DIRICHLET WATER 1* 90 /\n/"]),
        (100.0, [ends, "", "BCPROP\n2 FREE /\n/\nSOURCE\n1 1 1 WATER 10000 /\n/"]),
        (100.0, [ends, flux, "BCPROP\n2 FREE /\n/\nAQUFLUX\n7 0.05 /\n/"]),
        (100.0, ["BC\n1 1 4* RATE X- WATER -100 /\n2 2 4* FREE X /\n/", "", ""]),
    ] {
        let scratch = Scratch::new();
        let results = run(&scratch, parts);
        // 10 m³ a day crosses three half cells.
        assert_close(
            results.states("pressure")[10][0] - outside,
            10.0 * 3.0 / (2000.0 * DARCY),
            1e-4,
        );
        if parts[1] == flux {
            assert_close(results.last("aquifers/7/influx_total"), 100.0, 1e-12);
        }
    }
}

#[test]
fn a_numerical_aquifer_gives_what_is_drawn_through_its_halves_in_series() {
    let scratch = Scratch::new();
    let grid = "AQUNUM\n4 3 1 1 1e5 1e5 0.1 100 1* 120 /\n/\nAQUCON\n4 2 2 1 1 1 1 I+ 0.5 /\n/";
    let results = run(&scratch, [grid, "", "SOURCE\n2 1 1 WATER -10000 /\n/"]);
    assert_close(results.last("aquifers/4/numerical_influx_rate"), 10.0, 1e-4);
    assert_close(results.last("field/numerical_influx_total"), 100.0, 1e-4);
    let pressure = results.last("aquifers/4/numerical_pressure");
    assert_close(120.0 - pressure, 100.0 / (1e9 * 1e-7), 1e-3);
    let resistance = (1.0 / 200.0 + 1.0 / 2000.0) / (0.5 * DARCY);
    assert_close(pressure - results.states("pressure")[10][1], 10.0 * resistance, 1e-4);
}

#[test]
fn aqufet_is_aqufetp_with_its_faces() {
    let [one, two] = [
        "AQUFET\n1005 110 1e6 1e-4 5 1 1 1 1 1 1 1 I- /\n/",
        "AQUFETP\n1 1005 110 1e6 1e-4 5 /\n/\nAQUANCON\n1 1 1 1 1 1 1 I- /\n/",
    ]
    .map(|aquifer| {
        run(&Scratch::new(), ["", aquifer, "SOURCE\n2 1 1 WATER -10000 /\n/"])
            .values("aquifers/1/pressure")
    });
    assert_eq!(one, two);
    assert_close(one[one.len() - 1], 109.0, 1e-4);
}
