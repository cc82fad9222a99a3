//! Warnings of a case that can run, but is unlikely to be what its author meant.

use crate::case::{Case, Equilibrium, GAS, Initial, OIL, Phase, Phases, WATER};
use crate::grid::Grid;
use crate::initial::InitialState;
use crate::properties::{EndPoints, Fluid};
use crate::units::{BAR, Quantity};

/// In metres. A datum further than this from its cells suggests a wrong sign or unit.
const FAR: f64 = 1000.0;
/// No rock or liquid yields more than this to a pascal.
const SOFTEST: f64 = 0.01 / BAR;
/// End points are written with few digits.
const ROUNDING: f64 = 1e-4;

pub(crate) fn warnings(
    case: &Case,
    grid: &Grid,
    fluid: &Fluid,
    initial: &InitialState,
) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Initial::Equilibrium { regions, .. } = &case.initial {
        equilibration(case, grid, regions, &mut warnings);
    }
    fluids(case, &mut warnings);
    if case.phases.count() > 1 {
        end_points(case, grid, fluid, initial, &mut warnings);
    }
    warnings
}

fn equilibration(case: &Case, grid: &Grid, regions: &[Equilibrium], warnings: &mut Vec<String>) {
    let Phases { water, oil, gas, vaporised_oil, .. } = case.phases;
    let mut extents = vec![[f64::INFINITY, f64::NEG_INFINITY]; regions.len()];
    for (&cell, &depth) in grid.global_index.iter().zip(&grid.depth) {
        let [top, bottom] = &mut extents[case.regions.equilibration.at(cell as usize) as usize];
        (*top, *bottom) = (top.min(depth), bottom.max(depth));
    }
    let (metres, unit) = case.units.unit(Quantity::Length);
    let shown = |depth: f64| format!("{} {unit}", (depth / metres * 100.0).round() / 100.0);
    let used = || regions.iter().zip(&extents).enumerate().filter(|(_, (_, z))| z[0] <= z[1]);
    for (index, (region, &[top, bottom])) in used() {
        let mut warn = |text| warnings.push(format!("equilibration region {}: {text}", index + 1));
        let (upper, lower) = (region.gas_contact.depth, region.water_contact.depth);
        if water && oil && gas && upper > lower {
            let (upper, lower) = (shown(upper), shown(lower));
            warn(format!("the gas contact, at {upper}, is below the water contact, at {lower}"));
        }
        if (oil || gas) && !(top - FAR..=bottom + FAR).contains(&region.datum_depth) {
            let [datum, top, bottom] = [region.datum_depth, top, bottom].map(shown);
            warn(format!("the datum, at {datum}, is far from the cells, at {top} to {bottom}"));
        }
    }
    if water && oil && used().all(|(_, (region, z))| region.water_contact.depth < z[0]) {
        warnings.push("the water contact is above every cell, so there is no oil zone".into());
    } else if oil
        && gas
        && !vaporised_oil
        && used().all(|(_, (region, z))| region.gas_contact.depth > z[1])
    {
        warnings.push("the gas contact is below every cell, so there is no oil zone".into());
    }
}

fn fluids(case: &Case, warnings: &mut Vec<String>) {
    for (index, pvt) in case.pvt.iter().enumerate() {
        let mut warn = |text| warnings.push(format!("PVT region {}: {text}", index + 1));
        for pair in [[OIL, WATER], [GAS, OIL], [GAS, WATER]] {
            let [light, heavy] = pair.map(|phase| Phase::ALL[phase]);
            let are_present = case.phases.has(light) && case.phases.has(heavy);
            if are_present && pvt.surface_density[pair[0]] > pvt.surface_density[pair[1]] {
                warn(format!("the {} is denser than the {}", light.name(), heavy.name()));
            }
        }
        if pvt.water.is_some_and(|water| water.compressibility > SOFTEST) {
            warn("the water shrinks by more than 1% for each bar".into());
        }
    }
    for (index, _) in case.rock.iter().enumerate().filter(|one| one.1.compressibility > SOFTEST) {
        let region = index + 1;
        warnings.push(format!("rock region {region}: the pores grow by more than 1% for each bar"));
    }
}

/// What is wrong, and by how much the end points show it.
type Rule = (&'static str, fn(&EndPoints) -> f64);

const RULES: [Rule; 6] = [
    ("SWL is above SWCR", |ends| ends.connate_water - ends.critical_water),
    ("SWCR is above SWU", |ends| ends.critical_water - ends.maximum_water),
    ("SGL is above SGCR", |ends| ends.connate_gas - ends.critical_gas),
    ("SGCR is above SGU", |ends| ends.critical_gas - ends.maximum_gas),
    ("SWCR + SOWCR is above 1", |ends| ends.critical_water + ends.critical_oil_in_water - 1.0),
    ("SWL + SGCR + SOGCR is above 1", |ends| {
        ends.connate_water + ends.critical_gas + ends.critical_oil_in_gas - 1.0
    }),
];

fn end_points(
    case: &Case,
    grid: &Grid,
    fluid: &Fluid,
    initial: &InitialState,
    warnings: &mut Vec<String>,
) {
    // For each rule, the first cell that breaks it and the number of those that do.
    let mut broken = [None; RULES.len()];
    for (cell, &index) in grid.global_index.iter().enumerate() {
        let region = case.regions.saturation.at(index as usize) as usize;
        let ends = fluid.saturation.end_points(region, initial.scaling.get(cell));
        for (_, tally) in RULES.iter().zip(&mut broken).filter(|one| one.0.1(&ends) > ROUNDING) {
            tally.get_or_insert((cell, 0)).1 += 1;
        }
    }
    for ((fault, _), tally) in RULES.iter().zip(broken) {
        let Some((first, count)) = tally else { continue };
        let [i, j, k] = grid.position(first).map(|index| index + 1);
        warnings.push(format!(
            "end points are out of order in {count} of the cells, first in ({i}, {j}, {k}): {fault}"
        ));
    }
}
