//! The physics against answers that owe nothing to the simulator.

use crate::support::{Results, Scratch, assert_close, bundled};

/// A linear flood with S² and (1 − S)² curves, and oil twice as viscous as the water.
fn waterflood(cells: usize) -> String {
    format!(
        "grid = {{ cells = [{cells}, 1, 1], dx = {dx}, dy = 10, dz = 10 }}
        rock = {{ porosity = 0.2, permeability = 500 }}
        water = {{ density = 1000, viscosity = 1 }}
        oil = {{ density = 1000, viscosity = 2 }}
        saturation.water_oil = {{ connate_water = 0 }}
        initial = {{ pressure = 200, water_saturation = 0 }}
        wells.INJ = {{ at = [1, 1], diameter = 0.1, inject = {{ water_rate = 10 }} }}
        wells.PROD = {{ at = [{cells}, 1], diameter = 0.1, produce = {{ bhp = 200 }} }}
        schedule = {{ until = 80 }}
        solver.time = {{ first_step = {dt}, max_step = {dt} }}",
        dx = 100.0 / cells as f64,
        dt = 40.0 / cells as f64,
    )
}

/// The saturation that travels this many times as far as the injected volume would fill.
fn buckley_leverett(speed: f64) -> f64 {
    let slope = |s: f64| 4.0 * s * (1.0 - s) / (2.0 * s * s + (1.0 - s).powi(2)).powi(2);
    // Welge's tangent touches the fractional flow curve here.
    let shock = (1.0f64 / 3.0).sqrt();
    let behind = (0..=10_000).map(|n| shock + (1.0 - shock) * f64::from(n) / 1e4);
    if speed > slope(shock) {
        0.0
    } else {
        behind.into_iter().find(|&s| slope(s) <= speed).unwrap()
    }
}

#[test]
fn a_waterflood_converges_to_buckley_leverett() {
    let errors = [50, 100, 200].map(|cells| {
        let states =
            Scratch::new().run("flood.toml", &waterflood(cells), &[]).states("water_saturation");
        let error = |(cell, s): (usize, &f64)| {
            (s - buckley_leverett((cell as f64 + 0.5) / cells as f64 / 0.4)).abs()
        };
        states.last().unwrap().iter().enumerate().map(error).sum::<f64>() / cells as f64
    });
    assert!(errors[0] < 0.045 && errors[2] < 0.016, "{errors:?}");
    assert!(errors[1] < 0.7 * errors[0] && errors[2] < 0.7 * errors[1], "{errors:?}");
}

#[test]
fn drawdown_converges_to_the_line_source() {
    // Darcy's law in SI units, at a time when the edges, 1,000 m away, are not yet felt.
    let (rate, mobility, height, seconds) =
        (50.0 / 86_400.0, 20.0 * 9.869_232_667e-16 / 1e-3, 10.0, 86_400.0);
    let diffusivity = mobility / (0.2 * 1e-9);
    let logarithm = (4.0 * diffusivity * seconds / 0.1f64.powi(2)).ln() - 0.577_215_665;
    let exact = rate / (4.0 * std::f64::consts::PI * mobility * height) * logarithm / 1e5;
    let errors = [21, 41, 81].map(|cells: usize| {
        let deck = format!(
            "grid = {{ cells = [{cells}, {cells}, 1], dx = {dx}, dy = {dx}, dz = 10 }}
            rock = {{ porosity = 0.2, permeability = 20 }}
            water = {{ density = 1000, viscosity = 1, compressibility = 1e-4, viscosibility = 1e-4, reference_pressure = 200 }}
            initial.pressure = 200
            wells.PROD = {{ at = [{middle}, {middle}], diameter = 0.2, produce = {{ water_rate = 50 }} }}
            schedule.until = 1
            solver.time = {{ first_step = {dt}, max_step = {dt} }}",
            dx = 2000.0 / cells as f64,
            middle = cells / 2 + 1,
            dt = 1.0 / cells as f64,
        );
        ((200.0 - Scratch::new().run("well.toml", &deck, &[]).last("wells/PROD/bhp")) / exact - 1.0).abs()
    });
    assert!(errors[0] < 0.02 && errors[2] < 0.002, "{errors:?}");
    assert!(errors[1] < errors[0] && errors[2] < errors[1], "{errors:?}");
}

const BLACK_OIL: &str = "
grid = { cells = [4, 3, 6], dx = 100, dy = 80, dz = 5, top = 2000 }
rock = { porosity = 0.2, permeability = [100, 300, 50, 200, 80, 150], compressibility = 4e-5, reference_pressure = 200 }
water = { density = 1020, viscosity = 0.5, compressibility = 4e-5, reference_pressure = 200 }
oil = { density = 850, live = [[20, 50, 1.1, 1.5], [120, 300, 1.4, 0.8], [120, 400, 1.38, 0.9]] }
gas = { density = 0.9, dry = [[50, 0.022, 0.014], [150, 0.007, 0.018], [400, 0.003, 0.03]] }
saturation.water_oil = [[0.2, 0, 1, 0.4], [0.5, 0.2, 0.3, 0.1], [1, 1, 0, 0]]
saturation.gas_oil = [[0, 0, 1, 0], [0.4, 0.3, 0.2, 0.1], [0.8, 1, 0, 0.5]]
equilibrium = { depth = 2008, pressure = 200, water_contact = 2026, gas_contact = 2008, slices = 0 }
schedule = { until = 300, every = 100 }
";

const WELLS: &str = "
wells.PROD = { at = [1, 1], layers = [3, 4], diameter = 0.2, produce = { oil_rate = 40, bhp = 120 } }
wells.INJ = { at = [4, 3], layers = [5, 6], diameter = 0.2, inject = { water_rate = 50, bhp = 300 } }
";

/// The same model with its wells, given each unit's size in metric units.
fn black_oil_data(system: &str, [length, pressure, density, liquid, gas]: [f64; 5]) -> String {
    let (m, bar, kg) = (|x: f64| x / length, |x: f64| x / pressure, |x: f64| x / density);
    let (rs, bg) = (|x: f64| x * liquid / gas, |x: f64| x * gas / liquid);
    let layers = "12*100 12*300 12*50 12*200 12*80 12*150 /";
    let lines = [
        format!(
            "RUNSPEC\nDIMENS\n4 3 6 /\nOIL\nWATER\nGAS\nDISGAS\n{system}\nSTART\n1 JAN 2000 /\nGRID"
        ),
        format!(
            "DX\n72*{} /\nDY\n72*{} /\nDZ\n72*{} /\nTOPS\n12*{} /",
            m(100.0),
            m(80.0),
            m(5.0),
            m(2000.0)
        ),
        format!("PORO\n72*0.2 /\nPERMX\n{layers}\nPERMY\n{layers}\nPERMZ\n{layers}\nPROPS"),
        format!("ROCK\n{0} {1} /\nPVTW\n{0} 1 {1} 0.5 0 /", bar(200.0), 4e-5 * pressure),
        format!("DENSITY\n{} {} {} /", kg(850.0), kg(1020.0), kg(0.9)),
        format!(
            "PVTO\n{} {} 1.1 1.5 /\n{} {} 1.4 0.8 {} 1.38 0.9 /\n/",
            rs(20.0),
            bar(50.0),
            rs(120.0),
            bar(300.0),
            bar(400.0)
        ),
        format!(
            "PVDG\n{} {} 0.014 {} {} 0.018 {} {} 0.03 /",
            bar(50.0),
            bg(0.022),
            bar(150.0),
            bg(0.007),
            bar(400.0),
            bg(0.003)
        ),
        format!("SWOF\n0.2 0 1 {} 0.5 0.2 0.3 {} 1 1 0 0 /", bar(0.4), bar(0.1)),
        format!("SGOF\n0 0 1 0 0.4 0.3 0.2 {} 0.8 1 0 {} /", bar(0.1), bar(0.5)),
        format!("SOLUTION\nEQUIL\n{0} {1} {2} 0 {0} 0 0 0 0 /", m(2008.0), bar(200.0), m(2026.0)),
        "SCHEDULE\nWELSPECS\nPROD G 1 1 1* OIL /\nINJ G 4 3 1* WATER /\n/".to_owned(),
        format!("COMPDAT\nPROD 2* 3 4 OPEN 2* {0} /\nINJ 2* 5 6 OPEN 2* {0} /\n/", m(0.2)),
        format!("WCONPROD\nPROD OPEN ORAT {} 4* {} /\n/", 40.0 / liquid, bar(120.0)),
        format!(
            "WCONINJE\nINJ WATER OPEN RATE {} 1* {} /\n/\nTSTEP\n3*100 /",
            50.0 / liquid,
            bar(300.0)
        ),
    ];
    lines.join("\n")
}

#[test]
fn an_equilibrated_model_without_wells_stays_still() {
    let results = Scratch::new().run("still.toml", BLACK_OIL, &[]);
    for (name, most) in [("pressure", 1e-3), ("water_saturation", 1e-4), ("gas_saturation", 1e-4)] {
        let states = results.states(name);
        let drift = states[0]
            .iter()
            .zip(states.last().unwrap())
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        assert!(drift < most, "{name} drifts by {drift}");
    }
    assert!(results.states("gas_saturation")[0][0] > 0.1, "the model has a gas cap");
}

#[test]
fn one_model_gives_one_result_in_both_formats_and_unit_systems() {
    let scratch = Scratch::new();
    let field = [
        0.3048,
        0.068_947_572_931_68,
        0.453_592_37 / 0.3048f64.powi(3),
        0.158_987_294_928,
        28.316_846_592,
    ];
    let toml = scratch.run("model.toml", &format!("{BLACK_OIL}{WELLS}"), &[]);
    for (system, units) in [("METRIC", [1.0; 5]), ("FIELD", field)] {
        let data = scratch.run("MODEL.DATA", &black_oil_data(system, units), &[]);
        let vectors = [
            ("field/pressure", 1),
            ("wells/PROD/bhp", 1),
            ("field/water_total", 3),
            ("field/gas_total", 4),
        ];
        for (path, unit) in vectors {
            assert_close(data.last(path) * units[unit], toml.last(path), 1e-6);
        }
    }
}

/// What is in place at the end, minus what should be, as a share of what was in place after the
/// first step.
pub fn imbalance(results: &Results, phase: &str) -> f64 {
    let change = |name: &str| {
        let path = format!("field/{phase}_{name}");
        if results.0.link_exists(&path) {
            results.last(&path) - results.values(&path)[0]
        } else {
            0.0
        }
    };
    (change("in_place") + change("total") - change("injection_total"))
        / results.values(&format!("field/{phase}_in_place"))[0]
}

#[test]
fn totals_equal_the_change_in_place() {
    let deck = std::fs::read_to_string(bundled("gas-injection.toml")).unwrap();
    let results = Scratch::new().run("gas.toml", &deck, &[]);
    assert!(results.last("field/gas_total") > results.values("field/gas_in_place")[0] / 2.0);
    for phase in ["water", "oil", "gas"] {
        assert!(imbalance(&results, phase).abs() < 1e-6, "{phase}: {}", imbalance(&results, phase));
    }
}

#[test]
fn a_pressure_level_that_nothing_holds_stays_where_it_was() {
    let deck = waterflood(20).replace("bhp = 200", "liquid_rate = 10");
    let states = Scratch::new().run("closed.toml", &deck, &[]).states("pressure");
    assert_close(states.last().unwrap().iter().sum::<f64>() / 20.0, 200.0, 1e-3);
}
