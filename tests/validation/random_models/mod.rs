//! Properties that every model must have, over seeded random ones.

mod forecasts;
mod generator;

use crate::support::Scratch;
use generator::{Form, Limits, model};
use permea::{Case, Phase, PhaseValues, Simulation, WellState};

fn by_phase(values: PhaseValues) -> [f64; 3] {
    [values.water, values.oil, values.gas]
}

/// Runs a model to its end, and checks it at each report step.
fn simulate(
    seed: u64,
    form: Form,
    settings: &[&str],
    threads: usize,
) -> Result<Simulation, String> {
    let model = model(seed, form);
    let mut case = Case::from_toml(&model.deck).map_err(|error| error.to_string())?;
    settings.iter().for_each(|setting| case.set(setting).unwrap());
    run(case, &model.limits, threads)
}

fn simulate_forecast(seed: u64) -> Result<Simulation, String> {
    let (forecast, scratch) = (forecasts::forecast(seed), Scratch::new());
    scratch.write("deck.DATA", forecast.deck);
    run(
        Case::load(scratch.path("deck.DATA")).map_err(|error| error.to_string())?,
        &forecast.limits,
        1,
    )
}

fn run(case: Case, limits: &[Vec<Limits>], threads: usize) -> Result<Simulation, String> {
    let mut simulation =
        Simulation::with_threads(case, threads).map_err(|error| error.to_string())?;
    let initial = by_phase(simulation.field().in_place);
    for limits in limits {
        assert!(simulation.advance().map_err(|error| error.to_string())?);
        check_mass(&simulation, initial)?;
        check_saturations(&mut simulation)?;
        for (name, limits) in simulation.well_names().iter().zip(limits) {
            check_limits(simulation.well(name).unwrap(), limits)
                .map_err(|cause| format!("well {name} {cause}"))?;
        }
    }
    Ok(simulation)
}

fn check_mass(simulation: &Simulation, initial: [f64; 3]) -> Result<(), String> {
    let field = simulation.field();
    let [now, produced, injected] = [field.in_place, field.produced, field.injected].map(by_phase);
    for c in (0..3).filter(|&c| initial[c] + injected[c] > 0.0) {
        let error = (now[c] + produced[c]) / (initial[c] + injected[c]) - 1.0;
        if error.abs() > 1e-5 || error.is_nan() {
            return Err(format!("component {c} is out of balance by {error:e}"));
        }
    }
    Ok(())
}

fn check_saturations(simulation: &mut Simulation) -> Result<(), String> {
    let saturations =
        [Phase::Water, Phase::Oil, Phase::Gas].map(|phase| simulation.saturation(phase));
    let wrong = saturations.iter().flatten().find(|s| !(-1e-12..=1.0 + 1e-12).contains(*s));
    wrong.map_or(Ok(()), |wrong| Err(format!("a saturation is {wrong}")))
}

fn check_limits(well: WellState, limits: &Limits) -> Result<(), String> {
    let [forward, backward] = [well.production_rate, well.injection_rate].map(by_phase);
    let (forward, backward) =
        if limits.injects { (backward, forward) } else { (forward, backward) };
    let beyond = if limits.injects { well.bhp - limits.bhp } else { limits.bhp - well.bhp };
    if backward != [0.0; 3] || (0..3).any(|c| forward[c] > limits.rate[c] * (1.0 + 1e-6)) {
        Err(format!("flows at {forward:?}, past its limit of {:?}", limits.rate))
    } else if forward != [0.0; 3] && beyond > 1e-9 * limits.bhp {
        Err(format!("flows at {}, past its limit of {}", well.bhp, limits.bhp))
    } else {
        Ok(())
    }
}

/// As shares of the Newton iterations. A forecast also tries steps again to end them where wells close.
const WASTE: f64 = 0.1;
const WASTE_IN_FORECASTS: f64 = 0.25;

/// With the default settings all must finish, keep the properties, and waste little.
fn survey(
    seeds: std::ops::Range<u64>,
    simulate: fn(u64) -> Result<Simulation, String>,
    most_wasted: f64,
) {
    let (mut iterations, mut wasted, mut failures) = (0, 0, Vec::new());
    for seed in seeds.clone() {
        match simulate(seed).map(|simulation| simulation.work()) {
            Ok(work) => {
                (iterations, wasted) =
                    (iterations + work.newton_iterations, wasted + work.wasted_newton_iterations)
            }
            Err(cause) => failures.push(format!("seed {seed}: {cause}")),
        }
    }
    println!(
        "{} models, {} failed; {wasted} of {iterations} Newton iterations wasted",
        seeds.count(),
        failures.len()
    );
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!((wasted as f64) < most_wasted * iterations as f64);
}

#[test]
fn some_models_conserve_mass_and_keep_their_limits() {
    survey(0..110, |seed| simulate(seed, Form::default(), &[], 1), WASTE);
}

#[test]
fn so_do_some_forecasts() {
    survey(0..30, simulate_forecast, WASTE_IN_FORECASTS);
}

/// A VFP ratio of two traces, segments that come to rest behind a device, a well on the point of
/// stalling, two limits that a long step puts at its start, and a well with two stable rates.
#[test]
fn forecasts_do_not_trap_the_run() {
    for seed in [11, 113, 296, 312, 424, 600] {
        let work = simulate_forecast(seed).unwrap().work();
        assert!(work.newton_iterations < 500, "seed {seed}: {}", work.newton_iterations);
    }
}

/// A well at the edge of flowing, one that stops late in a step, and three that inject into tiny
/// cells. Each of these is a trap that can hold the steps short for thousands of iterations.
#[test]
fn wells_do_not_trap_newtons_method() {
    for seed in [470, 2823, 215, 1205, 1580] {
        let work = simulate(seed, Form::default(), &[], 1).unwrap().work();
        assert!(work.newton_iterations < 1000, "seed {seed}: {}", work.newton_iterations);
    }
}

#[test]
fn a_rate_that_jumps_with_the_pressure_keeps_to_its_limit() {
    simulate(413, Form::default(), &[], 1).unwrap();
}

/// A gas injector stops here, and oil goes on crossing between its connections.
#[test]
fn a_stopped_injector_adds_nothing() {
    let initial = Simulation::new(Case::from_toml(&model(160, Form::default()).deck).unwrap());
    let initial = initial.unwrap().field().in_place.gas;
    let field = simulate(160, Form::default(), &[], 1).unwrap().field();
    let error = (field.in_place.gas + field.produced.gas) / (initial + field.injected.gas) - 1.0;
    assert!(error.abs() < 1e-6, "{error}");
}

#[test]
#[ignore = "`make random-models` runs it"]
fn a_thousand_models_conserve_mass_and_keep_their_limits() {
    survey(0..1000, |seed| simulate(seed, Form::default(), &[], 1), WASTE);
}

#[test]
#[ignore = "`make random-models` runs it"]
fn a_thousand_forecasts_conserve_mass_and_keep_their_limits() {
    survey(0..1000, simulate_forecast, WASTE_IN_FORECASTS);
}

/// Steps so short that no run would choose its own, and tolerances tight enough to tell apart.
const FIXED_STEPS: [&str; 5] = [
    "time.total_error=1e9",
    "time.target_iterations=1000",
    "time.max_step=10",
    "newton.local_tolerance=1e-5",
    "newton.relaxed_share=0",
];

#[derive(Clone, Copy, Debug)]
struct Answer {
    /// The field's pressure and what is left in place, in metric units.
    values: [f64; 4],
    has_cut_steps: bool,
}

fn answer(seed: u64, form: Form, setting: Option<&str>, threads: usize) -> Answer {
    let settings = Vec::from_iter(FIXED_STEPS.into_iter().chain(setting));
    let simulation = simulate(seed, form, &settings, threads)
        .unwrap_or_else(|cause| panic!("seed {seed}: {cause}"));
    let (field, units) = (simulation.field(), form.units());
    let PhaseValues { water, oil, gas, .. } = field.in_place;
    Answer {
        values: [
            field.pressure / units.pressure,
            water / units.liquid,
            oil / units.liquid,
            gas / units.gas,
        ],
        has_cut_steps: simulation.work().wasted_newton_iterations > 0,
    }
}

/// After a cut the two runs take different steps, and agree only to the error that those allow.
#[track_caller]
fn assert_same(seed: impl std::fmt::Display, found: Answer, expected: Answer) {
    let tolerance = if found.has_cut_steps || expected.has_cut_steps { 1e-2 } else { 1e-4 };
    let is_same =
        found.values.iter().zip(expected.values).all(|(a, b)| (a - b).abs() <= tolerance * b);
    assert!(is_same, "seed {seed}: {found:?} against {expected:?}");
}

#[test]
fn the_answer_depends_on_neither_solver_nor_units_nor_mirroring() {
    for seed in 0..11 {
        let plain = Form::default();
        let expected = answer(seed, plain, None, 1);
        assert_same(seed, answer(seed, Form { field_units: true, ..plain }, None, 1), expected);
        assert_same(seed, answer(seed, Form { mirrored: true, ..plain }, None, 1), expected);
        for solver in
            ["linear.method=bicgstab", "linear.scheme=single-stage", "newton.line_search=true"]
        {
            assert_same(
                format!("{seed}, {solver}"),
                answer(seed, plain, Some(solver), 1),
                expected,
            );
        }
    }
}

#[test]
fn the_answer_does_not_depend_on_the_thread_count() {
    let large = Form { large: true, ..Form::default() };
    for seed in [3, 8] {
        assert_same(seed, answer(seed, large, None, 2), answer(seed, large, None, 1));
    }
}
