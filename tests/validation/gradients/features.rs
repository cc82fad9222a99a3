//! Each thing that a gradient passes through, and each kind of vector that it can be of.

use super::decks::{Deck, Fluids::*};
use super::{AGREEMENT, check, misfit_of, npv, value};
use crate::support::assert_close;
use permea::Parameter::{self, *};
use permea::{Limit, Misfit, Objective};

const SOME: &[Parameter] = &[PermeabilityX, Porosity, Controls];

fn last(key: &str) -> Objective {
    Objective::Last(key.into())
}

#[test]
fn each_kind_of_vector() {
    let deck = Deck::new(WetGas).replacing("efficiency = 0.9", "efficiency = 0.9, group = 'A'");
    let deck =
        deck.adding("[groups]\nA = { parent = 'B', efficiency = 0.8 }\nB = { efficiency = 0.7 }");
    for key in [
        "FOPT",
        "FPR",
        "FVPT",
        "FVIR",
        "FGOR",
        "FGIP",
        "GWPR:A",
        "GGPR:B",
        "GLPT:B",
        "WBHP:INJ",
        "WWCT:BHP",
        "WGPT:RATE",
        "RPR:2",
        "ROIP:1",
        "RRPV:2",
        "BPR:2,2,1",
        "BWSAT:2,2,1",
        "BRS:2,2,1",
    ] {
        check(&deck, &last(key), &[Porosity]);
    }
}

#[test]
fn reservoir_rates_whose_conversion_lags() {
    let deck = Deck::new(WetGas).replacing("oil_rate = 40", "reservoir_rate = 150");
    let deck = deck.replacing("water_rate = 200", "phase = 'gas', reservoir_rate = 200");
    check(&deck, &npv(), SOME);
}

#[test]
fn a_limit_that_takes_over_from_the_target() {
    let deck =
        Deck::new(OilWater).replacing("liquid_rate = 80, bhp = 30", "liquid_rate = 80, bhp = 185");
    let deck = deck.replacing("water_rate = 200", "water_rate = 100");
    let found = check(&deck, &npv(), SOME);
    let (by_rate, by_pressure) =
        (found.controls("RATE").unwrap(), found.limits("RATE").last().unwrap().1);
    assert!(
        by_rate[0] != 0.0 && by_rate[2] == 0.0 && by_pressure[2] != 0.0,
        "{by_rate:?} {by_pressure:?}"
    );
}

#[test]
fn cross_flow_in_producers_injectors_and_stopped_wells() {
    let deck = Deck::new(BlackOil).replacing("[200, 200.5, 201]", "[185, 200, 230]");
    let deck = deck.replacing("porosity =", "multiplier_z = 1e-4\nporosity =");
    let deck = deck
        .replacing("oil_rate = 40", "oil_rate = 3")
        .replacing("water_rate = 200", "water_rate = 10");
    let deck = deck.replacing(
        "[wells]",
        "[wells]\nSTILL = { at = [2, 3], skin = 30, status = 'stopped', produce = { bhp = 1 } }",
    );
    let mut deck = deck
        .replacing("at = [1, 1],", "at = [1, 1], skin = 30,")
        .replacing("at = [4, 1],", "at = [4, 1], skin = 30,");
    // These wells hardly flow, so a smaller change would be lost in Newton's tolerance.
    deck.change = 1e-3;
    check(&deck, &misfit_of(&["WBHP:STILL", "WBHP:INJ", "WBHP:RATE"]), SOME);
    check(&deck, &npv(), SOME);
}

#[test]
fn a_well_that_comes_to_rest_and_closes() {
    let deck = Deck::new(OilWater).replacing("water_rate = 200", "water_rate = 20");
    let deck = deck.replacing("{ bhp = 160 }", "{ bhp = 180 }");
    let found = check(&deck, &npv(), SOME);
    assert!(found.controls("BHP").unwrap()[0] != 0.0 && found.controls("BHP").unwrap()[2] == 0.0);
}

#[test]
fn a_limit_at_the_tubing_head() {
    let deck =
        Deck::new(BlackOil).replacing("{ bhp = 160 }", "{ thp = 30, table = 'tubing' }").adding(
            "[vfp.tubing]
        depth = 1800
        liquid_rate = [1, 1000]
        thp = [10, 60]
        water_cut = [0, 1]
        bhp = [110, 190, 165, 250, 140, 230, 200, 290]",
        );
    let deck = deck.replacing("bhp = 30 }", "bhp = 30, table = 'tubing' }");
    check(&deck, &npv(), SOME);
    let found = check(&deck, &last("WTHP:RATE"), SOME);

    let at = |thp| value(deck.clone().replacing("thp = 30", thp).case(), &last("WTHP:RATE"));
    let (_, by_thp) = found.limits("BHP").find(|limit| limit.0 == Limit::Thp).unwrap();
    assert_close(by_thp.iter().sum(), (at("thp = 30.01") - at("thp = 29.99")) / 0.02, AGREEMENT);
    assert!(found.warnings.concat().contains("BHP is never held by its target"));
}

#[test]
fn the_misfit_to_a_history() {
    let history = "produced = { oil_rate = 40, water_rate = 10, gas_rate = 9000, bhp = 150 }";
    let deck = Deck::new(BlackOil).replacing("produce = { oil_rate = 40, bhp = 30 }", history);
    let deck = deck.replacing(
        "inject = { water_rate = 200, bhp = 390 }",
        "injected = { water_rate = 200, bhp = 230 }",
    );
    check(
        &deck,
        &Objective::Misfit(Misfit::to_history().with_sigma("WBHP", 2.0)),
        &[PermeabilityY, Porosity, Faults],
    );
}

#[test]
fn a_limit_on_dissolution() {
    let deck = Deck::new(BlackOil).replacing("water_rate = 200", "gas_rate = 9e4");
    check(&deck.replacing("steps =", "dissolution_rate = 0.02\nsteps ="), &npv(), SOME);
}

#[test]
fn scaled_end_points_compaction_and_threshold_pressures() {
    let deck = Deck::new(OilWater)
        .replacing("multiplier = 0.3", "multiplier = 0.3, threshold_pressure = 0.5")
        .adding(
            "[end_points]
        connate_water = [0.05, 0.1, 0.02]
        critical_water = [0.1, 0.12, 0.05]
        residual_oil_to_water = [0.1, 0.05, 0.15]
        [compaction]
        table = [[50, 0.97, 0.6], [400, 1.03, 1.3]]",
        );
    check(
        &deck.replacing("compressibility = 5e-5\nreference_pressure = 200\n", ""),
        &npv(),
        Parameter::ALL,
    );
}

#[test]
fn aquifers_and_boundaries() {
    let deck = Deck::new(OilWater).adding(
        "[[aquifers]]
        kind = 'fetkovich'
        faces = 'y+'
        depth = 2010
        compressibility = 1e-4
        volume = 2e6
        productivity = 20
        [[aquifers]]
        kind = 'carter-tracy'
        faces = 'x+'
        depth = 2010
        compressibility = 1e-4
        permeability = 30
        porosity = 0.2
        inner_radius = 200
        thickness = 20
        [[boundaries]]
        face = 'y-'
        i = 2
        k = 3
        pressure = 203",
    );
    check(&deck, &npv(), &[PermeabilityY, Porosity, Controls]);
    for key in ["FAQT", "AAQR:2", "AAQP:1"] {
        check(&deck, &last(key), &[PermeabilityY]);
    }
}

#[test]
fn an_aquifer_that_dries_its_cells() {
    let deck = Deck::new(OilWater).adding(
        "[[aquifers]]
        kind = 'fetkovich'
        faces = { face = 'y+', i = 2, k = 1 }
        depth = 2010
        pressure = 150
        compressibility = 1e-4
        volume = 2e7
        productivity = 2",
    );
    check(&deck, &last("FAQT"), &[PermeabilityY, Porosity]);
}

/// With a throw across its fault, and a thin inactive layer in one column.
fn corner_points() -> String {
    let pillar = |at: usize| {
        let [x, y] = [60 * (at % 5), 50 * (at / 5)];
        format!("{x} {y} 1900 {} {} 2100\n", x + 10 + at % 3, y + at % 2)
    };
    let depth = |corner: usize| {
        let [i, j, k] = [corner % 8, corner / 8 % 6, corner / 48];
        let thinning = if i < 2 && j >= 4 && k >= 3 { 7.9 } else { 0.0 };
        format!("{}\n", (2000 + 8 * k.div_ceil(2) + i.div_ceil(2) + 5 * (i / 4)) as f64 - thinning)
    };
    format!(
        "COORD\n{}/\nZCORN\n{}/\n",
        String::from_iter((0..20).map(pillar)),
        String::from_iter((0..288).map(depth))
    )
}

#[test]
fn a_corner_point_grid_with_edits_and_a_changing_schedule() {
    let text = include_str!("faulted.DATA").replace("[CORNERS]", &corner_points());
    let deck = Deck::of_text("deck.DATA", text);
    let found = check(&deck, &npv(), Parameter::ALL);
    assert_eq!(found.cells(Porosity).unwrap().len(), 35);
    assert_eq!(found.controls("LATE").unwrap()[0], 0.0);
}
