//! The Jacobian against finite differences, for every fluid system and every way a well flows.

use super::{Model, Workspace};
use crate::case::*;
use crate::flux::textbook;
use crate::parameters::{Domain, Parameters};
use crate::prepared::PreparedCase;
use crate::properties::tests::black_oil;
use crate::report::WellMode;
use crate::state::State;
use crate::units::{BAR, DAY};
use nalgebra::DMatrix;
use permea_solvers::newton::Problem;
use permea_solvers::parallel::{Parts, Serial, Team};
use std::sync::{Arc, Barrier, Mutex};

/// Each layer has its own pressure, so that a well through all three can cross-flow.
pub(super) fn case(phases: &str, [nx, ny]: [usize; 2]) -> Case {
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
        ..GivenState::default()
    });
    case.schedule = schedule(case.phases);
    case
}

fn schedule(phases: Phases) -> Schedule {
    let well = |head: [usize; 2], injects, bhp: f64, rates: &[(RateKind, f64)], status| {
        let connection =
            |k| WellConnection { diameter: 0.2, ..WellConnection::new([head[0], head[1], k]) };
        let rates =
            rates.iter().map(|&(kind, rate)| RateLimit { kind, rate: rate / DAY }).collect();
        let connect = |k| WellEvent::Connect {
            connection: Box::new(connection(k)),
            depth: k as f64,
            is_inactive: false,
        };
        let control = WellEvent::Predict { injects, bhp: Some(bhp * BAR), rates };
        let options =
            [WellEvent::Head(head), WellEvent::Efficiency(0.9), WellEvent::Status(status)];
        Vec::from_iter((0..3).map(connect).chain([control]).chain(options))
    };
    let (first, last) = (phases.present().next(), phases.present().last());
    let surface = |phase: Option<Phase>| RateKind::Surface(phase.unwrap());
    let wells = [
        well([0, 0], None, 100.0, &[], WellStatus::Open),
        well([1, 0], None, 10.0, &[(surface(last), 1.0)], WellStatus::Open),
        well([2, 0], None, 10.0, &[(RateKind::Reservoir, 1.0)], WellStatus::Open),
        well([0, 1], first, 500.0, &[(surface(first), 1.0)], WellStatus::Open),
        well([1, 1], last, 300.0, &[], WellStatus::Open),
        well([2, 1], None, 100.0, &[], WellStatus::Stopped),
    ];
    let of_well = |(index, events): (usize, &Vec<WellEvent>)| {
        events.clone().into_iter().map(move |event| Event::Well(index, event))
    };
    let events = wells.iter().enumerate().flat_map(of_well).collect();
    Schedule {
        well_names: (0..wells.len()).map(|index| format!("W{index}")).collect(),
        group_names: vec!["FIELD".into()],
        steps: vec![ReportStep { end_time: DAY, events }],
        rules: Default::default(),
    }
}

pub(super) struct Run<const N: usize> {
    parameters: Parameters,
    state: State,
    work: Workspace<N>,
}

impl<const N: usize> Run<N> {
    pub fn new(case: Case) -> Self {
        let prepared = PreparedCase::new(case).unwrap();
        let parameters = Parameters::new(Domain::new(&prepared), Arc::new(Serial));
        let state = State::initial(&parameters, &prepared.initial.cells);
        Self { work: Workspace::new(&parameters, &state, &Default::default()), parameters, state }
    }

    pub fn model(&mut self) -> Model<'_, N> {
        let mut model = self.work.begin_step(&self.parameters, &self.state, DAY);
        model.evaluate(true);
        model
    }
}

/// The wells are solved inside the residual, so its derivative is the Jacobian with them eliminated.
fn check_jacobian<const N: usize>(phases: &str) {
    let mut run = Run::<N>::new(case(phases, [3, 2]));
    let model = run.model();
    let modes: Vec<_> = model.work.facility.wells.iter().map(|well| well.point.mode).collect();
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
    for well in [1, 3, 5].map(|index| &model.work.facility.wells[index]) {
        let flows: Vec<f64> = well.connection_rates().map(|rates| rates.iter().sum()).collect();
        assert!(flows[0] < 0.0 && flows[2] > 0.0, "{phases}: no cross-flow in {flows:?}");
    }
    assert_differences_agree(model, phases);
}

pub(super) fn assert_differences_agree<const N: usize>(mut model: Model<'_, N>, phases: &str) {
    let (full, n) = (model.work.jacobian.to_dense(), N * model.cells().len());
    let wells = full.view_range(n.., n..).into_owned().try_inverse().unwrap();
    let exact =
        full.view_range(..n, ..n) - full.view_range(..n, n..) * wells * full.view_range(n.., ..n);
    for column in 0..n {
        let step = if column % N == 0 { 10.0 } else { 1e-6 };
        let mut residual_at = |change: f64| {
            model.work.iterate.values[column] += change;
            model.evaluate(false);
            model.work.iterate.values[column] -= change;
            DMatrix::from_column_slice(n, 1, &model.work.residual[..n])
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
fn so_it_does_with_compaction_and_propensities() {
    let mut case = case("wogsv", [3, 2]);
    case.compaction.tables = vec![vec![[100.0 * BAR, 0.9, 0.2], [300.0 * BAR, 1.05, 1.4]]];
    let propensities = Propensities { vaporisation: 0.5, dissolution: 0.1 };
    case.schedule.steps[0].events.push(Event::Propensities(propensities));
    let mut run = Run::<3>::new(case);
    run.state.history.mixing.most_oil = vec![0.75; 18];
    assert_differences_agree(run.model(), "compaction");
}

#[test]
fn threads_and_the_residual_only_path_assemble_the_same() {
    let mut run = Run::<3>::new(case("wogsv", [20, 40]));
    let mut model = run.model();
    let mut assemble = |threads: usize, with_jacobian: bool| {
        Team::new(threads).unwrap().run(|| model.evaluate(with_jacobian));
        [
            model.work.residual.clone(),
            model.work.jacobian.blocks().as_flattened().as_flattened().to_vec(),
        ]
    };
    let (serial, threaded) = (assemble(1, true), assemble(3, true));
    assert!(assemble(3, false)[0] == threaded[0]);
    assert!(serial == threaded);
}

#[test]
fn the_assembly_is_the_same_when_rows_change_hands() {
    let mut run = Run::<3>::new(case("wogsv", [20, 80]));
    let mut model = run.model();
    let mut assemble = || {
        model.evaluate(true);
        (model.work.residual.clone(), model.work.jacobian.blocks().to_vec())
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
        let mut case = case("wog", [4, 4]);
        case.schedule.steps[0].events.clear();
        let mut run = Run::<3>::new(case);
        let unknowns = run.model().work.iterate.values.as_chunks_mut::<3>().0;
        unknowns.iter_mut().step_by(2).for_each(|x| *x = [x[0], 1.0 - 2e-7, 1e-7]);
        let accuracy = run.work.accuracy(&run.parameters, &run.state, 1.0);
        run.work.accept(&run.parameters, &mut run.state, DAY, &accuracy);
        run.state.last_length = None;
        let mut model = run.model();
        let unknowns = model.work.iterate.values.as_chunks_mut::<3>().0;
        unknowns.iter_mut().skip(1).step_by(2).for_each(|x| x[2] += sign * 1e-4);
        let before = model.evaluate(true).balance;
        model.restore_balance();
        let after = model.evaluate(false).balance;
        assert!(after < 1e-3 * before, "{after:e} after {before:e}");
    }
}

/// With no wells, the residual at the state itself is the flux out of each cell.
fn check_flux<const N: usize>(phases: &str, is_plain: bool) {
    let mut case = case(phases, [4, 3]);
    case.schedule.steps[0].events.clear();
    case.regions.equilibration = CellArray::Values((0..36).map(|cell| cell % 2).collect());
    let entry = |regions, bars: f64| ThresholdPressure { regions, pressure: Some(bars * BAR) };
    let entries = vec![entry([0, 1], 0.5), entry([1, 0], 1.5)];
    if !is_plain {
        case.threshold_pressures = ThresholdPressures { directional: true, entries };
    }
    if !is_plain && phases.len().is_multiple_of(2) {
        case.compaction.tables = vec![vec![[100.0 * BAR, 0.9, 0.2], [300.0 * BAR, 1.05, 1.4]]];
    }
    let mut run = Run::<N>::new(case);
    let model = run.model();
    let (cells, faces) = (model.cells(), &model.parameters.faces);
    let mut expected = vec![[0.0; N]; cells.len()];
    for (face, pair) in faces.pairs().enumerate() {
        let pair = pair.map(|cell| cell as usize);
        let properties = pair.map(|cell| cells.at(&model.work.iterate, cell));
        let (depths, conductance) =
            (pair.map(|cell| cells.rock[cell].depth), faces.transmissibility[face]);
        let thresholds = faces.threshold.get(face).copied().unwrap_or_default();
        let rates = textbook::flux(properties.each_ref(), depths, conductance, thresholds);
        for (k, component) in cells.components().into_iter().enumerate() {
            let scaled = rates[component as usize] * cells.scale[component as usize];
            expected[pair[0]][k] += scaled;
            expected[pair[1]][k] -= scaled;
        }
    }
    let expected = expected.into_flattened();
    let size = expected.iter().fold(0.0, |most, x| x.abs().max(most));
    for (found, expected) in model.work.residual.iter().zip(expected) {
        assert!((found - expected).abs() < 1e-9 * size, "{phases}: {found} is not {expected}");
    }
}

#[test]
fn the_tuned_flux_equals_the_textbook_one() {
    for is_plain in [true, false] {
        ["w", "o", "g"].into_iter().for_each(|phases| check_flux::<1>(phases, is_plain));
        ["wo", "wg", "og", "ogs", "ogv"].into_iter().for_each(|it| check_flux::<2>(it, is_plain));
        ["wog", "wogs", "wogv", "wogsv"].into_iter().for_each(|it| check_flux::<3>(it, is_plain));
    }
}

fn check_local_residual<const N: usize>(phases: &str) {
    let mut run = Run::<N>::new(case(phases, [10, 9]));
    let mut model = run.model();
    model.evaluate(false);
    // As if one cell alone had not converged.
    let exact = model.work.residual.clone();
    model.work.residual.fill(0.0);
    model.work.residual[N * 100] = 1e9;
    let rows = model.local_system(true).unwrap().rows.to_vec();
    assert!(rows.contains(&100) && rows.len() < 20, "{rows:?}");
    model.work.residual = exact.clone();

    let change = (0..exact.len()).map(|at| if at % N == 0 { BAR } else { 0.01 });
    model.update_locally(&Vec::from_iter(change));
    let local = model.work.residual.clone();
    model.evaluate(false);
    assert!(local != exact && local == model.work.residual, "{phases}");
}

#[test]
fn a_local_update_leaves_the_residual_exact_in_every_cell() {
    ["wo", "ogs"].into_iter().for_each(check_local_residual::<2>);
    check_local_residual::<3>("wogsv");
}
