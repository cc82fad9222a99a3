//! Values, refusals, stored states, and the command.

use super::decks::{Deck, Fluids::*};
use super::{npv, value};
use crate::support::{Results, Scratch, assert_close};
use permea::{
    Error, Gradient, GradientOptions, Misfit, Npv, Objective, Observation, Parameter, Simulation,
};

fn fopt() -> Objective {
    Objective::Last("FOPT".into())
}

#[track_caller]
fn assert_refused(deck: &Deck, objective: &Objective, words: &str) {
    match Gradient::new(deck.case(), objective, Parameter::ALL) {
        Err(Error::Input(message)) => assert!(message.contains(words), "{message}"),
        other => panic!("{words}: {other:?}"),
    }
}

#[test]
fn objectives_have_the_values_of_a_plain_run() {
    let case = Deck::new(OilWater).case();
    let (mut run, mut pressures) = (Simulation::new(case.clone()).unwrap(), Vec::new());
    while run.advance().unwrap() {
        pressures.push(run.well("INJ").unwrap().bhp);
    }
    let field = run.field();
    assert_close(value(case.clone(), &fopt()), field.produced.oil, 1e-12);

    let mut prices = Npv::default();
    (prices.oil_price, prices.water_cost, prices.water_injection_cost) = (5.0, 2.0, 1.0);
    let income = 5.0 * field.produced.oil - 2.0 * field.produced.water - field.injected.water;
    assert_close(value(case.clone(), &Objective::Npv(prices)), income, 1e-12);

    let observed = [(10.0, pressures[0] + 2.0), (60.0, pressures[2] - 4.0)];
    let misfit =
        Misfit::to(observed.map(|(day, bhp)| Observation::new("WBHP:INJ", day, bhp)).into());
    assert_close(value(case, &Objective::Misfit(misfit.with_sigma("wbhp", 2.0))), 2.5, 1e-9);
}

#[test]
fn income_is_discounted_by_the_year() {
    let deck = Deck::new(OilWater).replacing("steps = [10, 20, 30]", "steps = [0.125]");
    let [plain, discounted] = [0.0, 3.0].map(|rate| {
        let mut prices = Npv::default();
        (prices.oil_price, prices.discount_rate) = (1.0, rate);
        value(deck.case(), &Objective::Npv(prices))
    });
    assert_close(discounted / plain, 4.0_f64.powf(-0.125 / 365.25), 1e-12);
}

#[test]
fn states_on_disk_give_the_same_bits() {
    let [held, spilled] = [usize::MAX, 3000].map(|memory| {
        let mut options = GradientOptions::default();
        options.memory = memory;
        Gradient::with_options(Deck::new(BlackOil).case(), &npv(), &[Parameter::Porosity], &options)
            .unwrap()
    });
    assert_eq!(
        held.cells(Parameter::Porosity).unwrap(),
        spilled.cells(Parameter::Porosity).unwrap()
    );
    assert!(held.adjoint_iterations <= held.work.linear_iterations);
}

#[test]
fn what_is_not_differentiated_is_named() {
    let deck = || Deck::new(OilWater);
    let rule =
        |when| format!("[[rules]]\nname = 'CUT'\nwhen = '{when}'\nwells.BHP.status = 'shut'");
    for (deck, name) in [
        (deck().adding("[hysteresis]\nend_points = { residual_oil_to_water = 0.1 }"), "hysteresis"),
        (deck().adding(&rule("FOPT > 2000")), "action CUT"),
        (deck().replacing("skin = 20", "skin = 20, economic_limits.oil_rate = 40"), "well BHP"),
    ] {
        assert_refused(&deck, &fopt(), name);
        assert!(value(deck.case(), &fopt()) > 0.0);
        let mut options = GradientOptions::default();
        options.approximate = true;
        let found = Gradient::with_options(deck.case(), &fopt(), Parameter::ALL, &options).unwrap();
        assert!(found.warnings.iter().any(|it| it.contains(name) && it.contains("approximate")));
    }
    let found = Gradient::new(deck().adding(&rule("FOPT > 1e9")).case(), &fopt(), Parameter::ALL);
    assert!(found.unwrap().warnings.concat().contains("action CUT"));

    assert_refused(
        &deck().adding("[groups.FIELD]\nproduce.oil_rate = 30"),
        &fopt(),
        "group control",
    );
    assert_refused(
        &deck(),
        &Objective::Last("WMCTL:INJ".into()),
        "WMCTL:INJ is not differentiated",
    );
    assert_refused(&deck(), &Objective::Last("WBHP:NONE".into()), "no summary vector WBHP:NONE");
    assert_refused(&deck(), &Objective::Misfit(Misfit::to_history()), "no well in history mode");
    assert_refused(&deck(), &Objective::Npv(Npv::default()), "no price");
}

#[test]
fn heads_that_swing_are_held_and_named() {
    let trickle = |rate: f64| {
        let text = format!(
            "grid = {{ cells = [4, 1, 3], dx = 20, dy = 20, dz = 8, top = 2000 }}
            rock = {{ porosity = 0.2, permeability = [500, 2000, 800], vertical_ratio = 0.001 }}
            water = {{ density = 1000, viscosity = 1, compressibility = 1e-5, reference_pressure = 200 }}
            oil = {{ density = 850, viscosity = 3, compressibility = 1e-5, reference_pressure = 200 }}
            saturation.water_oil = [[0, 0, 1], [1, 1, 0]]
            initial = {{ pressure = 200, water_saturation = 0.3 }}
            wells.INJ = {{ at = [1, 1], inject = {{ water_rate = {rate} }} }}
            wells.PROD = {{ at = [4, 1], produce = {{ bhp = 199 }} }}
            schedule = {{ steps = [600] }}"
        );
        Deck::of_text("deck.toml", text).case()
    };
    let found = Gradient::new(trickle(0.2), &fopt(), &[Parameter::Controls]).unwrap();
    assert!(found.warnings.concat().contains("heads of INJ"), "{:?}", found.warnings);
    let secant = (value(trickle(0.24), &fopt()) - value(trickle(0.16), &fopt())) / 0.08;
    assert_close(found.controls("INJ").unwrap()[0], secant, 0.1);
}

#[test]
fn wrong_targets_and_faults_are_refused() {
    let mut case = Deck::new(OilWater).case();
    assert!(
        case.set_targets("INJ", &[1.0]).is_err() && case.set_targets("INJ", &[-1.0; 3]).is_err()
    );
    assert!(case.set_fault_multiplier("WEST", 1.0).is_err());
    assert!(case.set_fault_multiplier("EAST", f64::NAN).is_err());
}

#[test]
fn the_command_stores_and_draws_the_gradient() {
    let (scratch, deck) = (Scratch::new(), Deck::new(OilWater));
    scratch.write("deck.toml", deck.text());
    let said = scratch.succeed(&["gradient", "deck.toml", "--report", "maps.html"]);
    assert!(said.starts_with("FOPT = ") && said.contains("fault EAST"), "{said}");
    let stored = Results::open(&scratch.path("deck-gradient.h5"));
    let found = Gradient::new(deck.case(), &fopt(), Parameter::ALL).unwrap();
    assert_eq!(stored.values("gradient/permz"), found.cells(Parameter::PermeabilityZ).unwrap());
    assert_eq!(stored.values("gradient/controls/INJ"), found.controls("INJ").unwrap());
    assert_eq!(stored.values("gradient/faults/NORTH"), [found.faults()[1].1]);
    let page = std::fs::read_to_string(scratch.path("maps.html")).unwrap();
    assert!(page.contains("sensitivity_to_porosity"));

    // A run matches its own results.
    let table = scratch.succeed(&["inspect", "deck-gradient.h5", "WBHP:INJ", "WOPR:BHP", "--csv"]);
    scratch.write("own.csv", table);
    let matching = ["gradient", "deck.toml", "--by", "poro", "-o", "own.h5", "--misfit", "own.csv"];
    scratch.succeed(&matching);
    assert!(
        Results::open(&scratch.path("own.h5"))
            .values("gradient/poro")
            .iter()
            .all(|it| it.abs() < 1e-2)
    );

    scratch.write("own.csv", "key,day,value\nWBHP:INJ,10,high\n");
    assert!(scratch.fail(2, &matching).contains("own.csv: line 2, column `value`"));
    assert!(scratch.fail(2, &["gradient", "deck.toml", "--by", "ntg"]).contains("permx, permy"));
    assert!(scratch.fail(2, &["gradient", "deck.toml", "--npv", "oil=3"]).contains("oil_price"));
}
