//! The accuracy of the time steps, and the log of what happens in them.

use crate::support::{Results, Scratch, assert_close, bundled};
use permea::{Case, Simulation};

/// A line of cells with a pore volume of 600 m³.
fn flood(rate: f64, producer: &str, schedule: &str) -> String {
    format!(
        "grid = {{ cells = [12, 1, 1], dx = 5, dy = 10, dz = 5, top = 1000 }}
        rock = {{ porosity = 0.2, permeability = 5000 }}
        water = {{ density = 1000, viscosity = 0.5, compressibility = 4e-5, reference_pressure = 100 }}
        oil = {{ density = 800, viscosity = 5, compressibility = 1e-4, reference_pressure = 100 }}
        saturation.water_oil = {{ connate_water = 0.2, residual_oil = 0.2 }}
        equilibrium = {{ depth = 1000, pressure = 100, water_contact = 1100 }}
        wells.IN = {{ at = [1, 1], inject = {{ water_rate = {rate:?}, bhp = 900 }} }}
        wells.OUT = {{ at = [12, 1], produce = {{ bhp = 100 }}{producer} }}
        schedule = {schedule}"
    )
}

/// The run with the default steps, and with steps of at most this many days.
fn usual_and_fine(deck: &str, step: f64) -> [Results; 2] {
    let short = format!("--set=time.max_step={step}");
    [&[][..], &[&*short]].map(|options| Scratch::new().run("deck.toml", deck, options))
}

fn time_error(results: &Results) -> f64 {
    results.0.group("solver").unwrap().attr("time_error").unwrap().read_scalar().unwrap()
}

#[test]
fn a_step_that_floods_much_of_the_model_is_tried_again() {
    let late = "[{ steps = [50] }, { steps = [1, 1], wells.IN.inject = { water_rate = 250 } }]";
    for deck in [flood(250.0, "", "{ steps = [1, 1] }"), flood(0.01, "", late)] {
        let [usual, fine] = usual_and_fine(&deck, 0.004);
        let [found, exact] = [&usual, &fine].map(|results| results.last("field/oil_total"));
        let (error, estimate) = ((found / exact - 1.0).abs(), time_error(&usual));
        assert!(usual.count("cut_steps") > 0 && error < 0.04, "{error}");
        assert!(error / 3.0 < estimate && estimate < 5.0 * error, "{estimate} for {error}");
    }
}

const WATER_CUT_LIMIT: &str = ", economic_limits = { water_cut = 0.8 }";

#[test]
fn a_well_closes_when_it_reaches_its_limit_and_the_log_says_why() {
    let deck = flood(1.0, WATER_CUT_LIMIT, "{ steps = [700] }");
    let results = Scratch::new().run("deck.toml", &deck, &[]);
    let cuts = results.values("wells/OUT/water_cut");
    let last = cuts.iter().rposition(|&cut| cut > 0.0).unwrap();
    assert!((0.8..0.803).contains(&cuts[last]), "{}", cuts[last]);

    let mut simulation = Simulation::new(Case::from_toml(&deck).unwrap()).unwrap();
    while simulation.advance().unwrap() {}
    let event = |kind, name| {
        simulation.events().iter().find(|it| it.kind == kind && it.name == name).expect(kind)
    };
    let closed = event("well_closed", "OUT");
    assert_close(closed.day, results.values("time")[last], 1e-12);
    assert!(closed.message.contains("water cut of 0.80"), "{}", closed.message);
    // With no way out, the injector then goes to its pressure limit.
    let switched = event("control_switched", "IN");
    assert!(switched.day > closed.day && switched.message.contains("900 bar"));
}

#[test]
fn the_last_lines_of_a_run_name_a_closed_well_and_count_a_groups_limit() {
    let limit = "\ngroups.FIELD.inject = { water_rate = 0.9 }";
    let scratch = Scratch::new();
    scratch.write("deck.toml", flood(1.0, WATER_CUT_LIMIT, "{ steps = [700] }") + limit);
    let lines = scratch.succeed(&["run", "deck.toml"]);
    assert!(lines.contains("OUT") && lines.contains("group limit reached (1)"), "{lines}");
    let listed = scratch.succeed(&["inspect", "deck.h5", "events"]);
    assert!(listed.contains("limit of 0.9 sm3/day on water injection"), "{listed}");
}

#[test]
fn under_smooth_central_differences_do_not_depend_on_their_step() {
    let five_spot = std::fs::read_to_string(bundled("five-spot.toml")).unwrap();
    let five_spot = five_spot.replace("[20, 20", "[6, 6").replace("= 15\n", "= 50\n");
    let decks: [&dyn Fn(f64) -> String; 2] = [
        &|factor| five_spot.replace("rate = 150", &format!("rate = {:?}", 150.0 * factor)),
        // Two wells, of which the first closes at a time that moves with the rate.
        &|factor| {
            let second = "\nwells.FIRST = { at = [6, 1], produce = { liquid_rate = 0.3, bhp = 50 }";
            flood(factor, "", "{ until = 400, every = 100 }") + second + WATER_CUT_LIMIT + " }"
        },
    ];
    for deck in decks {
        let oil = |factor: f64| {
            let results = Scratch::new().run("deck.toml", &deck(factor), &["--solver", "smooth"]);
            results.last("field/oil_total")
        };
        let [coarse, fine] = [3e-3, 1e-5].map(|step| (oil(1.0 + step) - oil(1.0 - step)) / step);
        assert_close(fine, coarse, 0.01);
    }
}
