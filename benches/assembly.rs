//! The time to assemble the residual and the Jacobian, for each cell, on one thread.

use permea_decks::deck::{Format, ReadOptions, read_text};
use permea_physics::parameters::{Domain, Parameters};
use permea_physics::prepared::PreparedCase;
use permea_physics::reservoir::Workspace;
use permea_physics::state::State;
use permea_solvers::newton::Problem;
use permea_solvers::parallel::{Serial, Team};
use std::sync::Arc;
use std::time::Instant;

/// A bundled deck on a finer grid, at its first time step.
fn measure<const N: usize>(name: &str, deck: &str) {
    let case = read_text(deck, Format::Toml, name, None, &ReadOptions::default()).unwrap().case;
    let prepared = PreparedCase::new(case).unwrap();
    let parameters = Parameters::new(Domain::new(&prepared), Arc::new(Serial));
    let state = State::initial(&parameters, &prepared.initial.cells);
    let mut work = Workspace::<N>::new(&parameters, &state, &Default::default());
    let mut model = work.begin_step(&parameters, &state, 86_400.0);
    let cells = prepared.grid.cell_count();
    let [full, residual] = [true, false].map(|with_jacobian| {
        let once = |_| {
            let start = Instant::now();
            model.evaluate(with_jacobian);
            start.elapsed().as_secs_f64()
        };
        1e9 * (0..20).map(once).fold(f64::MAX, f64::min) / cells as f64
    });
    println!(
        "{name}, {cells} cells: {full:.0} ns a cell with the Jacobian, {residual:.0} ns without"
    );
}

fn main() {
    let flood =
        include_str!("../decks/cases/five-spot.toml").replace("[20, 20, 3]", "[200, 200, 3]");
    let black_oil = include_str!("../decks/cases/gas-injection.toml")
        .replace("cells = [10, 10, 3]", "cells = [200, 200, 3]");
    Team::new(1).unwrap().run(|| {
        measure::<2>("oil and water", &flood);
        measure::<3>("black oil", &black_oil);
    });
}
