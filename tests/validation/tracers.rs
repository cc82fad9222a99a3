//! Tracers against closed forms.

use crate::support::{Scratch, assert_close};

/// 20,000 m³ of pores in a row, flooded at 100 m³ a day.
const ROW: &str = r#"
grid = { cells = [100, 1, 1], dx = 10, dy = 10, dz = 10, top = 1000 }
rock = { porosity = 0.2, permeability = 5000 }
water = { density = 1000, viscosity = 1, volume_factor = 1, compressibility = 1e-10, reference_pressure = 100 }
initial.pressure = 100
tracers.SEA = { phase = "water", unit = "kg" }
tracers.OLD = { phase = "water", initial.by_depth = [[1000, 0], [1010, 4]] }
tracers.NIL.phase = "water"
wells.I = { at = [1, 1], inject.water_rate = 100, tracers.SEA = 3 }
wells.P = { at = [100, 1], produce.bhp = 100 }
schedule = { until = 400, every = 1 }
"#;

#[test]
fn a_tracer_arrives_after_one_pore_volume() {
    let scratch = Scratch::new();
    let results = scratch.run("row.toml", ROW, &[]);
    let (times, produced) =
        (results.values("time"), results.values("wells/P/tracer_concentration_SEA"));
    let half = produced.iter().position(|&concentration| concentration >= 1.5).unwrap();
    assert_close(times[half], 200.0, 0.01);
    // Whatever the scheme's smearing, the mean time of arrival is exact.
    assert_close(400.0 - results.last("field/tracer_total_SEA") / 300.0, 200.0, 1e-4);
    assert_close(results.last("field/tracer_total_OLD"), 2.0 * 20_000.0, 1e-4);
    assert_close(results.states("tracer_SEA")[400][99], 3.0, 1e-4);
    assert_eq!(results.states("tracer_NIL")[400], [0.0; 100]);
    let shown = scratch.succeed(&["inspect", "row.toml.h5", "WTIRSEA:I", "--time", "400"]);
    assert!(shown.contains("kg/day") && shown.contains("300"), "{shown}");
}

#[test]
fn tracers_balance_while_gas_comes_out_of_solution() {
    let deck = include_str!("../../decks/tests/reading/clean.DATA")
        .replace("2100 0 1900 0", "2100 0 2004 0")
        .replace("\nREGIONS", "\nTRACER\nW WAT /\nO OIL /\nG GAS /\nALL GAS /\n/\nREGIONS")
        .replace(
            "\nSUMMARY",
            "\nTBLKFO\n6*0 1 5*0 /\nTBLKSG\n12*1 /\nTBLKFALL\n12*1 /\nTBLKSALL\n12*1 /\nSUMMARY",
        )
        .replace("'OIL' /", "'OIL' 3* NO /")
        .replace("\nTSTEP", "\nWTRACER\nI1 W 2 /\n/\nWEFAC\nP1 0.5 /\nI1 0.8 /\n/\nTSTEP");
    let scratch = Scratch::new();
    let results = scratch.run("deck.DATA", &deck, &["--set", "newton.local_tolerance=1e-6"]);
    let field = |name: &str, tracer: &str| results.values(&format!("field/{name}_{tracer}"));
    for tracer in ["W", "O", "G"] {
        let [held, produced, injected] =
            ["tracer_in_place", "tracer_total", "tracer_injection_total"]
                .map(|name| field(name, tracer));
        let last = held.len() - 1;
        assert!(produced[last] > 1e-4 * held[last], "{tracer}");
        assert_close(
            held[last] + produced[last],
            held[0] + produced[0] - injected[0] + injected[last],
            1e-7,
        );
    }
    assert!(results.last("field/free_tracer_in_place_G") > 0.0);
    assert_close(
        results.last("field/tracer_injection_total_W"),
        2.0 * results.last("field/water_injection_total"),
        1e-12,
    );
    // A tracer that marks all of the gas is the gas.
    assert_close(results.last("field/tracer_total_ALL"), results.last("field/gas_total"), 1e-4);
    assert_close(
        results.last("field/tracer_in_place_ALL"),
        results.last("field/gas_in_place"),
        1e-4,
    );
}
