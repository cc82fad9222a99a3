//! Adjoint gradients beside central differences, along random directions, under `smooth`.

mod decks;
mod features;
mod interface;

use decks::{Deck, Fluids};
use permea::{Case, Gradient, Misfit, Npv, Objective, Observation, Parameter};

/// The share by which the two may differ.
const AGREEMENT: f64 = 1e-3;
/// The two relative changes of the Taylor test.
const TAYLOR: [f64; 2] = [5e-3, 5e-3 / 4.0];

fn value(case: Case, objective: &Objective) -> f64 {
    Gradient::new(case, objective, &[]).unwrap().value
}

/// Each value of a parameter, and the derivative by it.
fn flattened(deck: &Deck, found: &Gradient, parameter: Parameter) -> Vec<(f64, f64)> {
    let slopes = match parameter {
        Parameter::Faults => found.faults().iter().map(|fault| fault.1).collect(),
        Parameter::Controls => {
            found.wells().flat_map(|well| found.controls(well).unwrap()).copied().collect()
        }
        _ => found.cells(parameter).unwrap().to_vec(),
    };
    let values = deck.values(parameter);
    assert_eq!(values.len(), slopes.len());
    values.into_iter().zip(slopes).collect()
}

/// The objective along a random line through the deck's values, and the adjoint's slope along that.
fn line(
    deck: &Deck,
    objective: &Objective,
    found: &Gradient,
    parameter: Parameter,
) -> (impl Fn(f64) -> f64, f64) {
    let (mut random, pairs) =
        (fastrand::Rng::with_seed(parameter as u64), flattened(deck, found, parameter));
    let direction = Vec::from_iter(pairs.iter().map(|pair| pair.0 * (2.0 * random.f64() - 1.0)));
    let slope = pairs.iter().zip(&direction).map(|(pair, change)| pair.1 * change).sum();
    let along = move |step: f64| {
        let values = pairs.iter().zip(&direction).map(|(pair, change)| pair.0 + step * change);
        value(deck.with(parameter, &Vec::from_iter(values)), objective)
    };
    (along, slope)
}

/// Holds the gradient by these parameters against central differences.
#[track_caller]
fn check(deck: &Deck, objective: &Objective, parameters: &[Parameter]) -> Gradient {
    let found = Gradient::new(deck.case(), objective, parameters).unwrap();
    let mut faults = Vec::new();
    for &parameter in parameters {
        let (along, slope) = line(deck, objective, &found, parameter);
        let central = (along(deck.change) - along(-deck.change)) / (2.0 * deck.change);
        let error = (slope / central - 1.0).abs();
        println!(
            "{objective} by {}: {slope:e} beside {central:e}, off by {error:.1e}",
            parameter.name()
        );
        faults.extend((error.is_nan() || error > AGREEMENT).then_some(parameter));
    }
    assert!(faults.is_empty(), "{objective}: wrong by {faults:?}");
    found
}

/// With a Taylor test for each: what the gradient leaves unexplained falls with the square of the step.
#[track_caller]
fn check_everything(fluids: Fluids) {
    let (deck, objective) = (Deck::new(fluids), npv());
    let found = check(&deck, &objective, Parameter::ALL);
    for &parameter in Parameter::ALL {
        let (along, slope) = line(&deck, &objective, &found, parameter);
        let order = |side: f64| {
            let rest = |step: f64| (along(side * step) - found.value - side * step * slope).abs();
            (rest(TAYLOR[0]) / rest(TAYLOR[1])).ln() / (TAYLOR[0] / TAYLOR[1]).ln()
        };
        // A phase that appears a step sooner bends one side. A wrong slope would spoil both.
        let order = order(1.0).max(order(-1.0));
        println!("order {order:.2} by {}", parameter.name());
        assert!(order > 1.8, "order {order} by {}", parameter.name());
    }
}

fn npv() -> Objective {
    let mut npv = Npv::default();
    (npv.oil_price, npv.gas_price, npv.water_cost) = (300.0, 0.2, 40.0);
    (npv.water_injection_cost, npv.gas_injection_cost, npv.discount_rate) = (10.0, 0.05, 0.2);
    Objective::Npv(npv)
}

/// Depends on each of these vectors, at the end of a time step and between two.
fn misfit_of(keys: &[&str]) -> Objective {
    let observed =
        keys.iter().flat_map(|&key| [33.0, 60.0].map(|day| Observation::new(key, day, 0.0)));
    Objective::Misfit(Misfit::to(observed.collect()))
}

#[test]
fn water_alone() {
    check_everything(Fluids::Water);
}

#[test]
fn gas_alone() {
    check_everything(Fluids::Gas);
}

#[test]
fn oil_and_water() {
    check_everything(Fluids::OilWater);
}

#[test]
fn gas_and_water() {
    check_everything(Fluids::GasWater);
}

#[test]
fn live_oil_and_gas() {
    check_everything(Fluids::OilGas);
}

#[test]
fn black_oil() {
    check_everything(Fluids::BlackOil);
}

#[test]
fn black_oil_with_vaporised_oil() {
    check_everything(Fluids::WetGas);
}
