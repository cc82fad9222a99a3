//! The Jacobian against finite differences, for every fluid system and every way a well flows.

use super::Model;
use crate::case::*;
use crate::domain::Division;
use crate::fluid::tests::black_oil;
use crate::report::WellMode;
use crate::reservoir::Reservoir;
use crate::units::{BAR, DAY};
use nalgebra::DMatrix;
use permea_solvers::newton::Problem;
use permea_solvers::parallel::{Parts, Serial, Team, partition};
use std::sync::{Arc, Barrier, Mutex};

/// Each layer has its own pressure, so that a well through all three can cross-flow.
fn case(phases: &str, [nx, ny]: [usize; 2]) -> Case {
    let mut case = black_oil();
    let has = |letter| phases.contains(letter);
    case.phases = Phases {
        water: has('w'),
        oil: has('o'),
        gas: has('g'),
        dissolved_gas: has('s'),
        vaporised_oil: has('v'),
    };
    let saturated = |branches: &[PvtBranch], pressure: fn(&PvtBranch) -> f64| -> Vec<PvtRow> {
        branches.iter().map(|branch| PvtRow { at: pressure(branch), ..branch.rows[0] }).collect()
    };
    let pvt = &mut case.pvt[0];
    if let (Some(OilPvt::Live(branches)), false) = (&pvt.oil, has('s')) {
        pvt.oil = Some(OilPvt::Dead(branches[2].rows.clone()));
    }
    if let (Some(GasPvt::Wet(branches)), false) = (&pvt.gas, has('v')) {
        pvt.gas = Some(GasPvt::Dry(saturated(branches, |branch| branch.key)));
    }
    case.rock =
        vec![RockCompressibility { reference_pressure: 200.0 * BAR, compressibility: 1e-9 }];

    let mut random = fastrand::Rng::with_seed(4);
    let mut array = |value: &dyn Fn(usize, f64) -> f64| {
        CellArray::Values((0..nx * ny * 3).map(|cell| value(cell, random.f64())).collect())
    };
    let layer = |cell: usize| (cell / (nx * ny)) as f64;
    case.grid = GridInput {
        dimensions: [nx, ny, 3],
        geometry: Geometry::BlockCentred {
            sizes: [50.0, 40.0, 5.0].map(CellArray::Uniform),
            tops: array(&|cell, _| 2000.0 + 5.0 * layer(cell) + (cell % nx) as f64),
        },
        porosity: array(&|_, x| 0.1 + 0.2 * x),
        permeability: [1e-10, 1e-10, 1e-12].map(|size| array(&|_, x| size * (0.2 + x))),
        ..Default::default()
    };
    // Cells take turns at holding both hydrocarbon phases, oil alone and gas alone.
    let sw = array(&|_, x| if has('w') { 0.3 + 0.1 * x } else { 0.0 });
    let gas_saturation = array(&|cell, x| match cell % 3 {
        1 if has('s') => 0.0,
        2 if has('v') => 1.0 - sw.at(cell),
        _ => 0.1 + 0.1 * x,
    });
    case.initial = Initial::Given(GivenState {
        pressure: array(&|cell, x| (180.0 + 20.0 * layer(cell) + 3.0 * x) * BAR),
        water_saturation: sw,
        gas_saturation,
        rs: array(&|_, x| 30.0 + 10.0 * x),
        rv: array(&|_, x| 1e-5 * (1.0 + x)),
    });
    case.schedule = schedule(case.phases);
    case
}

fn schedule(phases: Phases) -> Schedule {
    let well = |head: [usize; 2], injects, bhp: f64, rates: &[(RateKind, f64)], status| {
        let connection = |k| WellConnection {
            cell: [head[0], head[1], k],
            open: true,
            opened_at: 0,
            axis: 2,
            diameter: 0.2,
            skin: 0.0,
            factor: None,
            permeability_thickness: None,
            equivalent_radius: None,
            multiplier: 1.0,
        };
        let rates =
            rates.iter().map(|&(kind, rate)| RateLimit { kind, rate: rate / DAY }).collect();
        Arc::new(Well {
            group: 0,
            head,
            reference_depth: None,
            status,
            opened_at: 0,
            closed_status: WellStatus::Shut,
            retry: Default::default(),
            cross_flow: true,
            efficiency: 0.9,
            connections: Arc::new((0..3).map(connection).collect()),
            control: Control { injects, bhp: bhp * BAR, rates },
            observed: None,
            economic_limits: None,
            tubing: None,
            follows_group: true,
            guide_rate: None,
        })
    };
    let (first, last) = (phases.present().next(), phases.present().last());
    let surface = |phase: Option<Phase>| RateKind::Surface(phase.unwrap());
    let wells = vec![
        well([0, 0], None, 100.0, &[], WellStatus::Open),
        well([1, 0], None, 10.0, &[(surface(last), 1.0)], WellStatus::Open),
        well([2, 0], None, 10.0, &[(RateKind::Reservoir, 1.0)], WellStatus::Open),
        well([0, 1], first, 500.0, &[(surface(first), 1.0)], WellStatus::Open),
        well([1, 1], last, 300.0, &[], WellStatus::Open),
        well([2, 1], None, 100.0, &[], WellStatus::Stopped),
    ];
    Schedule {
        well_names: (0..wells.len()).map(|index| format!("W{index}")).collect(),
        group_names: Vec::new(),
        steps: vec![ReportStep { end_time: DAY, wells: Arc::new(wells), ..Default::default() }],
    }
}

fn model<const N: usize>(case: Case) -> Model<N> {
    let reservoir = Reservoir::new(case).unwrap();
    let domain = Division::new(&reservoir, 1, partition).domains(&reservoir).next().unwrap();
    let step = domain.first_step.clone();
    let mut model = Model::new(domain, Arc::new(Serial), &Default::default());
    model.begin_report_step(0, step);
    model.begin_step(DAY, false);
    model.evaluate(true);
    model
}

/// The wells are solved inside the residual, so its derivative is the Jacobian with them eliminated.
fn check_jacobian<const N: usize>(phases: &str) {
    let mut model = model::<N>(case(phases, [3, 2]));
    let modes: Vec<_> = model.wells.iter().map(|well| well.point.mode).collect();
    assert!(matches!(
        modes[..],
        [
            WellMode::Bhp,
            WellMode::Rate(_),
            WellMode::Rate(_),
            WellMode::Rate(_),
            WellMode::Bhp,
            WellMode::Stopped
        ]
    ));
    for well in [1, 3, 5].map(|index| &model.wells[index]) {
        let flows: Vec<f64> = well.connection_rates().map(|rates| rates.iter().sum()).collect();
        assert!(flows[0] < 0.0 && flows[2] > 0.0, "{phases}: no cross-flow in {flows:?}");
    }

    let (full, n) = (model.jacobian.to_dense(), N * model.cells.len());
    let wells = full.view_range(n.., n..).into_owned().try_inverse().unwrap();
    let exact =
        full.view_range(..n, ..n) - full.view_range(..n, n..) * wells * full.view_range(n.., ..n);
    for column in 0..n {
        let step = if column % N == 0 { 10.0 } else { 1e-6 };
        let mut residual_at = |change: f64| {
            model.state.unknowns[column / N][column % N] += change;
            model.evaluate(false);
            model.state.unknowns[column / N][column % N] -= change;
            DMatrix::from_column_slice(n, 1, &model.residual[..n])
        };
        let difference = (residual_at(step) - residual_at(-step)) / (2.0 * step);
        let error = (difference - exact.column(column)).amax() / exact.column(column).amax();
        assert!(error < 1e-5, "{phases}: column {column} is off by {error:e}");
    }
}

#[test]
fn the_jacobian_equals_finite_differences() {
    ["w", "o", "g"].into_iter().for_each(check_jacobian::<1>);
    ["wo", "wg", "og", "ogs", "ogv"].into_iter().for_each(check_jacobian::<2>);
    ["wog", "wogs", "wogv", "wogsv"].into_iter().for_each(check_jacobian::<3>);
}

#[test]
fn threads_and_the_residual_only_path_assemble_the_same() {
    let mut model = model::<3>(case("wogsv", [20, 40]));
    let mut assemble = |threads: usize, with_jacobian: bool| {
        Team::new(threads).unwrap().run(|| model.evaluate(with_jacobian));
        [model.residual.clone(), model.jacobian.blocks().as_flattened().as_flattened().to_vec()]
    };
    let (serial, threaded) = (assemble(1, true), assemble(3, true));
    assert!(assemble(3, false)[0] == threaded[0]);
    assert!(serial == threaded);
}

#[test]
fn the_assembly_is_the_same_when_rows_change_hands() {
    let mut model = model::<3>(case("wogsv", [20, 80]));
    let mut assemble = || {
        model.evaluate(true);
        (model.residual.clone(), model.jacobian.blocks().to_vec())
    };
    let serial = Team::new(1).unwrap().run(&mut assemble);
    // While one thread is held up, the other does the first part, and so cuts up the second.
    let (start, gate) = (Barrier::new(2), Mutex::new(()));
    let without_the_other = || {
        let _closed = gate.lock();
        start.wait();
        assemble()
    };
    let hold_up = || {
        start.wait();
        drop(gate.lock());
    };
    let team = Team::new(2).unwrap();
    assert!(serial == team.run(|| Parts::exactly(2, 2).both(without_the_other, hold_up)).0);
}

/// Half of these cells hold only traces of oil and gas, which an even shift would overdraw.
#[test]
fn the_balance_correction_is_not_cut_off_at_the_bounds() {
    for sign in [-1.0, 1.0] {
        let mut model = model::<3>(case("wog", [4, 4]));
        model.wells.clear();
        model.state.unknowns.iter_mut().step_by(2).for_each(|x| *x = [x[0], 1.0 - 2e-7, 1e-7]);
        model.end_step(DAY);
        model.begin_step(DAY, false);
        model.state.unknowns.iter_mut().skip(1).step_by(2).for_each(|x| x[2] += sign * 1e-4);
        let before = model.evaluate(true).balance;
        model.restore_balance();
        let after = model.evaluate(false).balance;
        assert!(after < 1e-3 * before, "{after:e} after {before:e}");
    }
}
