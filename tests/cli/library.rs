//! The library's front door.

use crate::support::{Scratch, assert_close, bundled};
use permea::{Case, Control, Error, Phase, Rate, Simulation};

fn five_spot() -> Simulation {
    Simulation::new(Case::load(bundled("five-spot.toml")).unwrap()).unwrap()
}

#[test]
fn stepping_gives_what_the_command_line_gives() {
    let mut simulation = five_spot();
    while simulation.advance().unwrap() {}
    let deck = std::fs::read_to_string(bundled("five-spot.toml")).unwrap();
    let results = Scratch::new().run("deck.toml", &deck, &[]);
    assert_eq!(simulation.day(), results.last("time"));
    assert_close(simulation.field().produced.oil, results.last("field/oil_total"), 1e-6);
    assert_close(simulation.pressure()[21], results.states("pressure").last().unwrap()[21], 1e-6);
    assert_eq!(simulation.cells()[21], [2, 2, 1]);
}

#[test]
fn a_control_holds_until_it_is_cleared() {
    let mut simulation = five_spot();
    let rate_after_step = |simulation: &mut Simulation| {
        simulation.advance().unwrap();
        simulation.well("INJ").unwrap().injection_rate.water
    };
    simulation
        .set_control("INJ", Control::injector(Phase::Water, 350.0).limit(Rate::Water, 60.0))
        .unwrap();
    assert_close(rate_after_step(&mut simulation), 60.0, 1e-9);
    assert_close(rate_after_step(&mut simulation), 60.0, 1e-9);
    simulation.clear_control("INJ").unwrap();
    assert_close(rate_after_step(&mut simulation), 150.0, 1e-9);
    simulation.set_control("INJ", Control::shut()).unwrap();
    assert_eq!(rate_after_step(&mut simulation), 0.0);
}

#[test]
fn wrong_controls_are_refused() {
    let mut simulation = five_spot();
    let mut refusal = |well, control| match simulation.set_control(well, control) {
        Err(Error::Input(cause)) => cause,
        other => panic!("{other:?}"),
    };
    assert!(refusal("PRD", Control::shut()).contains("INJ, PROD"));
    assert!(refusal("INJ", Control::injector(Phase::Gas, 300.0)).contains("no gas"));
    assert!(refusal("PROD", Control::producer(f64::NAN)).contains("NaN"));
}

#[test]
fn a_fork_equals_its_parent_until_their_controls_differ() {
    let mut parent = five_spot();
    for _ in 0..3 {
        parent.advance().unwrap();
    }
    parent.set_control("PROD", Control::producer(170.0)).unwrap();
    let (mut twin, mut other) = (parent.fork().unwrap(), parent.fork().unwrap());
    other.set_control("INJ", Control::shut()).unwrap();
    for simulation in [&mut parent, &mut twin, &mut other] {
        while simulation.advance().unwrap() {}
    }
    assert_eq!(twin.pressure(), parent.pressure());
    assert_eq!((twin.field(), twin.work()), (parent.field(), parent.work()));
    assert!(other.field().injected.water < 0.2 * parent.field().injected.water);
}
