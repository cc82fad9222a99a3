//! Radial flow, and multipliers and thresholds on faces, against closed forms.

use crate::support::{Scratch, assert_close};

/// E₁(x), by its series.
fn exponential_integral(x: f64) -> f64 {
    let mut term = -1.0;
    let terms = (1..40).map(f64::from).map(|n| {
        term *= -x / n;
        term / n
    });
    terms.sum::<f64>() - x.ln() - 0.577_215_664_901_533
}

/// Theis, "The relation between the lowering of the piezometric surface and the rate and duration
/// of discharge of a well using ground-water storage" (1935).
#[test]
fn a_radial_grid_converges_to_the_line_source() {
    let (rate, mobility, height, seconds) =
        (50.0 / 86_400.0, 20.0 * 9.869_232_667e-16 / 1e-3, 10.0, 86_400.0);
    let diffusivity = mobility / (0.2 * 1e-9);
    let drop = |radius: f64| {
        let integral = exponential_integral(radius * radius / (4.0 * diffusivity * seconds));
        rate / (4.0 * std::f64::consts::PI * mobility * height) * integral / 1e5
    };
    let errors = [20, 40, 80].map(|rings: usize| {
        let deck = format!(
            "grid = {{ cells = [{rings}, 1, 1], dz = 10, radial = {{ inner_radius = 0.1, outer_radius = 1000 }} }}
            rock = {{ porosity = 0.2, permeability = 20 }}
            water = {{ density = 1000, viscosity = 1, compressibility = 1e-4, viscosibility = 1e-4, reference_pressure = 200 }}
            initial.pressure = 200
            wells.PROD = {{ at = [1, 1], diameter = 0.2, produce = {{ water_rate = 50 }} }}
            schedule.until = 1
            solver.time = {{ first_step = {dt}, max_step = {dt} }}",
            dt = 0.5 / rings as f64,
        );
        let results = Scratch::new().run("well.toml", &deck, &[]);
        let (pressures, ratio) = (results.states("pressure").pop().unwrap(), 1e4f64.powf(1.0 / rings as f64));
        // Each ring has its mean pressure at the mean of ln r over its area.
        let middle = 0.1 * (ratio.ln() / (1.0 - ratio.powi(-2)) - 0.5).exp();
        let cells = (0..7 * rings / 8).map(|ring| (middle * ratio.powi(ring as i32), pressures[ring]));
        let all = cells.chain([(0.1, results.last("wells/PROD/bhp"))]);
        all.map(|(radius, found)| (200.0 - found - drop(radius)).abs()).fold(0.0, f64::max) / drop(0.1)
    });
    assert!(errors[0] < 0.005 && errors[2] < 0.001, "{errors:?}");
    assert!(errors[1] < errors[0] && errors[2] < errors[1], "{errors:?}");
}

/// 10 m³ a day through four cells in a row. A `;` ends a line.
const ROW: &str = "RUNSPEC;DIMENS;4 1 1 /;WATER;GRID;DX;4*10 /;DY;4*10 /;DZ;4*10 /;TOPS;4*0 /;PORO;4*0.2 /
FAULTS;F 1 1 1 1 1 1 X /;G 3 3 1 1 1 1 X- /;/;MULTNUM;3*1 2 /;THPRESFT;G 3 /;/;EDIT;TRANX;4*5 /
PROPS;DENSITY;800 1000 1 /;PVTW;200 1 0 1 0 /;SOLUTION;PRESSURE;4*200 /;SCHEDULE
WELSPECS;I G 1 1 1* WATER /;P G 4 1 1* WATER /;/;COMPDAT;I 2* 1 1 OPEN 1* 50 /;P 2* 1 1 OPEN 1* 50 /;/
WCONINJE;I WATER OPEN RATE 10 /;/;WCONPROD;P OPEN BHP 5* 190 /;/;TSTEP;1 /
MULTFLT;F 0.5 /;/;TSTEP;1 /
MULTFLT;F 0.5 /;/;BOX;2 3 1 1 1 1 /;MULTX;2 4 /;ENDBOX;TSTEP;1 /
MULTREGT;1 2 0.1 /;/;MULTX-;1 8 2*1 /;TSTEP;1 /
";

#[test]
fn scheduled_multipliers_and_a_faults_threshold_set_the_pressure_drops() {
    let tight = ["--set", "newton.local_tolerance=1e-8"];
    let states = Scratch::new().run("ROW.DATA", &ROW.replace(';', "\n"), &tight).states("pressure");
    let expected = [[2.0, 5.0, 2.0], [4.0, 5.0, 2.0], [8.0, 4.0, 0.5], [1.0, 4.0, 5.0]];
    assert_eq!(states.len(), 5);
    for (pressures, drops) in states[1..].iter().zip(expected) {
        (0..3).for_each(|face| {
            assert_close(pressures[face] - pressures[face + 1], drops[face], 1e-4)
        });
    }
}
