//! Huge cells, tiny cells and stiff rock, in which an error can hide from a test by volume.

use crate::support::{Results, Scratch, assert_close};

const DEAD_OIL: &str = "
oil = { density = 800, viscosity = 2, compressibility = 1e-4, reference_pressure = 250 }
saturation.water_oil = { connate_water = 0.25, residual_oil = 0.15 }
equilibrium = { depth = 1500, pressure = 250, water_contact = 1700 }";

const LIVE_OIL: &str = "
oil = { density = 800, live = [[10, 20, 1.05, 2], [60, 120, 1.2, 1.3], [140, 280, 1.4, 0.9], [140, 450, 1.36, 1.05]] }
gas = { density = 0.85, dry = [[20, 0.06, 0.013], [100, 0.011, 0.016], [250, 0.0045, 0.023], [450, 0.003, 0.032]] }
saturation.water_oil = { connate_water = 0.25, residual_oil = 0.15 }
saturation.gas_oil = { critical_gas = 0.04, residual_oil = 0.1 }
equilibrium = { depth = 1500, pressure = 250, water_contact = 1700, gas_contact = 1400, rs = 90 }";

const FLOOD: &str = "
wells.IN = { at = [1, 1], inject = { water_rate = 40, bhp = 380 } }
wells.OUT = { at = [7, 7], produce = { bhp = 220 } }";

fn deck(dx: &str, rock: &str, rest: &[&str]) -> String {
    format!(
        "grid = {{ cells = [7, 7, 3], dx = {dx}, dy = 20, dz = 5, top = 1500 }}
        rock = {{ porosity = 0.2, vertical_ratio = 0.1, {rock} }}
        water = {{ density = 1010, viscosity = 0.5, compressibility = 4e-5, reference_pressure = 250 }}
        schedule = {{ until = 800, every = 100 }}{}",
        rest.concat()
    )
}

fn run(deck: &str) -> Results {
    Scratch::new().run("deck.toml", deck, &[])
}

fn extremes(results: &Results, name: &str) -> [f64; 2] {
    let values = results.states(name).concat();
    [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap())
}

#[test]
fn a_sealed_cell_of_any_size_changes_nothing() {
    let [plain, large, huge] = [1.0, 1e7, 1e11].map(|size| {
        let rock = format!(
            "permeability = {{ value = 150, boxes = [{{ i = 1, j = 7, value = 0 }}] }}, \
             pore_volume_multiplier = {{ value = 1, boxes = [{{ i = 1, j = 7, value = {size:e} }}] }}"
        );
        run(&deck("20", &rock, &[DEAD_OIL, FLOOD])).last("field/oil_total")
    });
    assert_close(large, plain, 2e-3);
    assert_close(huge, plain, 2e-3);
}

/// A well through a fracture 2 mm wide in tight rock.
fn fractured(fluid: &str) -> Results {
    let rock = "permeability = { value = 2e-4, boxes = [{ i = 4, value = 1e5 }] }";
    let well = "\nwells.OUT = { connections = [{ i = 4, j = 4, k = [1, 3], factor = 80 }], produce = { bhp = 40 } }";
    run(&deck("[80, 4, 0.1, 0.002, 0.1, 4, 80]", rock, &[fluid, well]))
}

#[test]
fn connate_water_stays_in_a_thin_cell() {
    assert!(extremes(&fractured(DEAD_OIL), "water_saturation")[0] > 0.245);
}

#[test]
fn a_well_with_next_to_no_drawdown_flows_on_in_long_steps() {
    let results = fractured(LIVE_OIL);
    assert!(results.last("wells/OUT/oil_rate") > 0.0);
    assert!(results.count("newton_iterations") < 700, "{}", results.count("newton_iterations"));
}

#[test]
fn no_pressure_passes_the_injectors_in_rock_of_any_contrast() {
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let values = Vec::from_iter((0..147).map(|_| if random.bool() { 1e5 } else { 1e-4 }));
        let results = run(&deck("20", &format!("permeability = {values:?}"), &[DEAD_OIL, FLOOD]));
        let [least, most] = extremes(&results, "pressure");
        assert!(least > 218.0 && most < 383.0, "seed {seed}: {least} to {most}");
    }
}

#[test]
fn an_incompressible_compartment_rises_to_its_injectors_limit_and_no_further() {
    let fault = "\nfaults = [{ face = 'x+', i = 3, multiplier = 0 }]";
    let deck = deck("20", "permeability = 150", &[DEAD_OIL, FLOOD, fault]);
    let rigid = ["1e-4", "4e-5"].iter().fold(deck, |deck, value| {
        deck.replace(&format!(", compressibility = {value}, reference_pressure = 250"), "")
    });
    assert_close(extremes(&run(&rigid), "pressure")[1], 381.0, 2e-3);
}

#[test]
fn a_run_that_stalls_says_so() {
    let well = "\nwells.IN = { at = [1, 1], inject = { gas_rate = 2e5 } }";
    let scratch = Scratch::new();
    scratch.write("deck.toml", deck("20", "permeability = [300, 60, 150]", &[LIVE_OIL, well]));
    let outcome = scratch.permea(&["run", "deck.toml", "--set", "time.stall_iterations=300"]);
    let said = ["has stalled", "left the PVT tables"].map(|text| outcome.stderr.contains(text));
    assert_eq!((outcome.status, said), (Some(1), [true; 2]), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("step cut ("), "{}", outcome.stderr);
}
