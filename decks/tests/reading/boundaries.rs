//! Numerical aquifers, boundary faces and sources.

use crate::{assert_close, eclipse};
use permea_physics::units::DAY;

const CELL: &str = "AQUNUM\n1 2 1 1 100 50 0.2 10 2050 250 1 2 /\n/";
const FACES: &str = "AQUCON\n1 1 1 1 2 2 2 I- /\n/";

#[test]
fn the_cell_of_an_aquifer_is_active_and_has_only_its_own_connections() {
    let lines = format!("ACTNUM\n1 0 10*1 /\n{CELL}\n{FACES}");
    let prepared = eclipse().before("PROPS", &lines).prepared();
    let (grid, cells) = (&prepared.grid, &prepared.initial.cells);
    assert_eq!((grid.pore_volume[1], grid.depth[1]), (1000.0, 2050.0));
    assert_eq!((cells.pressure[1], cells.saturation[0][1]), (250e5, 1.0));
    assert_eq!(prepared.case.regions.saturation.at(1), 1);
    let (own, others): (Vec<_>, Vec<_>) =
        grid.connections.iter().copied().partition(|it| it.cells.contains(&1));
    assert_eq!(Vec::from_iter(own.iter().map(|it| it.cells)), [[1, 6], [1, 9]]);
    let mut plain = eclipse().prepared().grid.connections;
    plain.retain(|it| !it.cells.contains(&1));
    assert_eq!(others, plain);
}

#[test]
fn a_rate_holds_until_one_comes_for_the_same_component() {
    let sample = eclipse().before("PROPS", "BCCON\n3 1 1 4* X- /\n/");
    let sample = sample.before("TSTEP", "BCPROP\n3 RATE WATER 1 /\n3 RATE GAS 2 /\n/");
    let states = sample.before("DATES", "BCPROP\n3 RATE WATER -5 /\n/").states();
    let [water, _, gas] = states[3].boundaries.mass_fluxes[&0];
    assert_close(water, 5.0 / DAY);
    assert_close(gas, -2.0 / DAY);
}

#[test]
fn what_is_wrong_is_named() {
    let twice = format!("{CELL}\n{CELL}\n{FACES}");
    for (keyword, lines, error) in [
        ("PROPS", CELL, "numerical aquifer 1 has no AQUCON"),
        ("PROPS", FACES, "is the number of no AQUNUM aquifer"),
        ("PROPS", &twice, "an earlier record has taken"),
        ("SUMMARY", "AQUANCON\n2 1 1 1 2 1 2 I- /\n/", "is the number of no AQUFETP"),
        ("TSTEP", "BCPROP\n1 FREE /\n/", "is the number of no BCCON record"),
        ("TSTEP", "SOURCE\n4 1 1 WATER 1 /\n/", "I = 4 is outside the grid"),
        ("TSTEP", "SOURCE\n1 1 1 POLYMER 1 /\n/", "SOURCE item 4 (a component other than"),
    ] {
        eclipse().before(keyword, lines).fails(error);
    }
}
