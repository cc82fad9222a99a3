//! The controls and limits of groups, against what they must give.

use super::{deck, run};
use crate::support::{Results, Scratch, assert_close};

/// An injection target may lag production by this share.
const LAG: f64 = 2.1e-3;

fn liquid_rates(results: &Results, well: &str) -> Vec<f64> {
    let [oil, water] =
        ["oil", "water"].map(|it| results.values(&format!("wells/{well}/{it}_rate")));
    oil.iter().zip(water).map(|(oil, water)| oil + water).collect()
}

#[track_caller]
fn assert_follows(results: &Results, path: &str, source: &str, rule: impl Fn(f64) -> f64) {
    for (found, source) in results.values(path).into_iter().zip(results.values(source)) {
        assert_close(found, rule(source), LAG);
    }
}

#[test]
fn shares_by_potential_do_not_swing() {
    let results = Scratch::new().run("deck.DATA", &deck("stimulated_wells"), &[]);
    let times = results.values("time");
    for well in ["P1", "P2"] {
        let rates = liquid_rates(&results, well);
        for (rates, time) in rates.windows(3).zip(&times).filter(|(_, time)| **time > 30.0) {
            let [first, second] = [rates[1] - rates[0], rates[2] - rates[1]];
            let swing = if first * second < 0.0 { first.abs().min(second.abs()) } else { 0.0 };
            assert!(swing < 0.005 * rates[1], "{well} at day {time}: {rates:?}");
        }
    }
}

#[test]
fn water_replaces_the_voidage_that_gas_leaves() {
    let results = run(&Scratch::new(), "voidage_replacement");
    assert_close(results.last("field/gas_injection_rate"), 5000.0, 1e-6);
    assert_follows(&results, "field/reservoir_injection_rate", "field/reservoir_rate", |it| {
        0.9 * it
    });
}

#[test]
fn following_wells_at_their_pressure_limits_costs_few_iterations() {
    let results = Scratch::new().run("deck.DATA", &deck("voidage_of_free_wells"), &[]);
    let [injected, produced] =
        ["injection_total", "total"].map(|it| results.last(&format!("field/reservoir_{it}")));
    assert_close(injected, 0.9 * produced, 0.01);
    let (iterations, steps) = (results.count("newton_iterations"), results.values("time").len());
    assert!(iterations < 4 * steps, "{iterations} in {steps} steps");
}

#[test]
fn a_group_may_follow_anothers_production() {
    let results = run(&Scratch::new(), "other_groups_production");
    let gas = "groups/SOUTH/gas_rate";
    assert_follows(&results, "field/gas_injection_rate", gas, |it| 0.5 * (it - 2000.0));
    assert_follows(&results, "field/reservoir_injection_rate", "field/reservoir_rate", |it| it);
    assert_close(results.last("field/gas_consumption_total"), 3000.0 * 50.0, 1e-12);
    assert_close(results.last("groups/SOUTH/gas_import_rate"), 1000.0, 1e-12);
}

#[test]
fn gas_beyond_the_sales_is_injected_or_else_not_produced() {
    let results = run(&Scratch::new(), "gas_sales");
    assert_close(
        results.values("field/gas_sales_rate")[2],
        8000.0,
        0.1 * LAG * results.values("field/gas_rate")[2] / 8000.0,
    );
    assert_close(results.last("field/gas_sales_rate"), 8000.0, LAG);
    assert_close(results.last("field/gas_rate"), 8000.0 + 1000.0 + 2000.0, 1e-6);
}

#[test]
fn groups_guided_by_voidage_each_replace_their_own() {
    let results = run(&Scratch::new(), "voidage_guides");
    for group in ["NORTH", "SOUTH"] {
        let [injected, produced] =
            ["injection_rate", "rate"].map(|it| format!("groups/{group}/reservoir_{it}"));
        assert_follows(&results, &injected, &produced, |it| it);
    }
}

#[test]
fn the_formula_guides_wells_with_their_factors_and_groups_without() {
    let rates = liquid_rates(&run(&Scratch::new(), "even_formula"), "P1");
    assert_close(rates[1], 150.0, 1e-6);
    assert_close(rates[rates.len() - 1], 100.0, 1e-6);
}

#[test]
fn a_group_over_its_limit_loses_its_worst_well_first() {
    let results = run(&Scratch::new(), "group_water_limit");
    let [first, second] = ["P1", "P2"].map(|well| liquid_rates(&results, well));
    let step = (0..first.len()).find(|&step| first[step] * second[step] == 0.0).unwrap();
    let cuts = ["P1", "P2"].map(|it| results.values(&format!("wells/{it}/water_cut"))[step - 1]);
    assert_eq!([first[step] == 0.0, second[step] == 0.0], [cuts[0] > cuts[1], cuts[1] > cuts[0]]);
    assert!(results.values("field/water_rate")[step - 1] > 60.0);
}

#[test]
fn a_groups_water_cut_closes_connections_and_its_least_rate_wells() {
    let scratch = Scratch::new();
    let results = run(&scratch, "group_water_cut");
    let (cuts, oil) = (results.values("field/water_cut"), results.values("field/oil_rate"));
    let step = cuts.iter().position(|&cut| cut > 0.4).unwrap();
    assert!((step..cuts.len()).any(|later| cuts[later] < 0.4 && oil[later] > 0.0), "{cuts:?}");

    let results = run(&scratch, "least_group_rate");
    assert!(results.last("wells/P2/oil_rate") == 0.0 && results.last("wells/P1/oil_rate") > 0.0);
    // Its second limit ends the run two report steps early.
    assert_eq!(results.last("time"), 15.0);
}

/// The fluid in the wellbore is that of the rate at which the well flows, whoever sets that rate.
#[test]
fn a_share_of_a_target_acts_as_the_wells_own_limit_would() {
    let [own, shared] = ["own_trickle", "shared_trickle"].map(|name| run(&Scratch::new(), name));
    assert_close(shared.last("wells/I1/bhp"), own.last("wells/I1/bhp"), 2e-4);
    assert_close(shared.last("wells/I1/gas_injection_rate"), 3000.0, 1e-6);
}
