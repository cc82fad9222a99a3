//! Features that Flow cannot judge, against what they must give.

use super::{deck, run};
use crate::support::{Scratch, assert_close};

#[track_caller]
fn assert_same(first: &str, second: &str, tolerance: f64) {
    let scratch = Scratch::new();
    let [first, second] = [first, second].map(|name| run(&scratch, name));
    for path in ["field/pressure", "field/oil_total", "field/water_total", "wells/P1/bhp"] {
        assert_close(first.last(path), second.last(path), tolerance);
    }
}

#[test]
fn constant_dissolved_gas_adds_its_mass_to_the_oil() {
    assert_same("constant_dissolved_gas", "heavier_oil", 1e-9);
}

#[test]
fn water_fills_what_a_given_oil_saturation_leaves() {
    let scratch = Scratch::new();
    let water = &run(&scratch, "given_oil_saturation").states("water_saturation")[0];
    assert_eq!((water[44], water[45]), (0.25, 0.75));
}

#[test]
fn an_aquifer_takes_an_interior_face_only_when_told_to() {
    assert_same("interior_aquifer_face", "outer_aquifer_face", 1e-9);
}

#[test]
fn a_segmented_well_without_friction_runs_as_an_ordinary_one() {
    assert_same("segmented_well", "plain_oil_water", 1e-9);
}

#[test]
fn the_decks_step_limits_hold_only_when_asked_for() {
    let scratch = Scratch::new();
    let steps = |name, options| {
        let times = scratch.run(name, &deck("step_limits"), options).values("time");
        times.windows(2).map(|pair| (pair[0], pair[1] - pair[0])).collect::<Vec<_>>()
    };
    let limited = steps("limited.DATA", &["--set", "time.use_deck_limits=true"]);
    assert!(limited.iter().all(|&(_, length)| length <= 2.0 + 1e-9));
    assert!(limited.iter().any(|&(start, length)| start == 20.0 && length <= 0.25 + 1e-9));
    assert!(steps("free.DATA", &[]).iter().any(|&(_, length)| length > 2.0));
}

#[test]
fn a_one_way_threshold_leaves_the_other_way_alone() {
    // All flow is from the injector's region to the producers'.
    assert_same("one_way_threshold", "threshold_pressure", 1e-9);
}

#[test]
fn a_workover_may_close_all_below_the_worst_connection() {
    let scratch = Scratch::new();
    let results = run(&scratch, "upper_connection_waters_out");
    assert_eq!(results.last("wells/P1/oil_rate"), 0.0);
    assert!(results.last("wells/P2/oil_rate") > 0.0 && results.last("wells/P2/water_cut") < 0.05);
}

#[test]
fn a_well_outside_group_control_leaves_the_rest_of_the_target_to_the_others() {
    let scratch = Scratch::new();
    let results = run(&scratch, "a_well_outside_group_control");
    assert_close(results.values("wells/P2/oil_rate")[10], 100.0, 1e-6);
    // By the end that well is at its pressure limit.
    assert_close(results.last("wells/P2/bhp"), 120.0, 1e-9);
    // The other makes up for it until, in the last step, it reaches its own liquid limit.
    assert_close(results.values("field/oil_total")[38], 150.0 * 195.0, 1e-6);
}

#[test]
fn observed_rates_stand_beside_the_simulated_ones() {
    let scratch = Scratch::new();
    let results = run(&scratch, "history");
    assert_close(results.last("wells/P1/observed_oil_total"), (60.0 + 15.0) * 100.0, 1e-6);
    assert_close(results.last("wells/I1/observed_water_injection_rate"), 300.0, 1e-6);
}

#[test]
fn pressure_is_linear_between_two_hydrostatic_boundaries() {
    let scratch = Scratch::new();
    let results = scratch.run("deck.toml", include_str!("decks/boundaries.toml"), &[]);
    for (cell, &pressure) in results.states("pressure")[2].iter().enumerate() {
        let (x, depth) = ((cell % 10) as f64 * 10.0 + 5.0, (cell / 10) as f64 * 10.0 + 5.0);
        assert_close(pressure, 210.0 - 0.1 * x + 0.0980665 * depth, 1e-6);
    }
}

#[test]
fn a_shut_well_has_no_observed_rate() {
    let scratch = Scratch::new();
    let results = run(&scratch, "shut_history");
    assert_eq!(results.last("wells/P1/observed_oil_rate"), 0.0);
    assert_close(results.last("field/observed_oil_total"), 60.0 * 5.0 + 40.0 * 10.0, 1e-9);
}

#[test]
fn groups_that_share_by_potential_hide_their_wells_guide_rates() {
    assert_same("groups_by_potential", "potentials", 1e-6);
}

#[test]
fn a_groups_share_includes_its_wells_outside_group_control() {
    let scratch = Scratch::new();
    let results = run(&scratch, "a_guided_group_with_a_fixed_well");
    // The second share of 10 is less than the fixed well gives, so the other group gives way.
    for (well, expected) in [("P1", [20.0, 0.0]), ("P2", [50.0, 70.0]), ("P3", [30.0, 30.0])] {
        let rates = results.values(&format!("wells/{well}/oil_rate"));
        for (found, expected) in [rates[0], rates[rates.len() - 1]].into_iter().zip(expected) {
            assert!((found - expected).abs() < 1e-6, "{well} gives {rates:?}");
        }
    }
}

#[test]
fn a_reservoir_rate_of_injection_tops_up_the_other_phases() {
    let scratch = Scratch::new();
    let results = run(&scratch, "water_tops_up_gas");
    assert_close(results.last("field/gas_injection_rate"), 20000.0, 1e-6);
    assert_close(results.last("field/reservoir_injection_rate"), 300.0, 1e-6);
}

#[test]
fn a_long_thin_pipe_chokes_a_gas_well_which_flows_on() {
    let results = run(&Scratch::new(), "choked_gas_well");
    assert_close(results.last("wells/P1/bhp"), 5.0, 1e-12);
    let [choked, free] = ["P1", "P2"].map(|name| results.last(&format!("wells/{name}/gas_rate")));
    assert!(choked > 0.0 && choked < 0.1 * free, "{choked} beside {free}");
}

#[test]
fn a_well_whose_tubing_curve_leaves_its_inflow_curve_stalls_at_the_bend_and_closes() {
    let scratch = Scratch::new();
    let results = scratch.run("deck.DATA", &deck("stalling_well"), &[]);
    let rates = |name: &str| results.values(&format!("wells/P1/{name}_rate"));
    let liquid =
        Vec::from_iter(rates("oil").iter().zip(rates("water")).map(|(oil, water)| oil + water));
    let flowing = liquid.iter().take_while(|&&rate| rate > 0.0).count();
    assert!(flowing > 3 && flowing < liquid.len() && liquid[flowing..].iter().all(|&q| q == 0.0));
    assert_close(liquid[flowing - 1], 50.0, 1e-6);
    assert_close(results.values("wells/P1/thp")[0], 20.0, 1e-9);
    let events = scratch.succeed(&["inspect", "deck.DATA.h5", "events"]);
    assert!(
        events.contains("cannot flow within its tubing-head pressure limit of 20 bar"),
        "{events}"
    );
}
