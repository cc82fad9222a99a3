//! Distributed runs against the serial one, with threads standing in for the ranks.

use super::*;
use crate::simulator::LinearSystem;
use permea_physics::report::{Attempt, WellMode};
use permea_solvers::parallel::{on_ranks, partition};

/// So tight that only the order of sums tells two runs apart. Local iterations depend on the ranks.
const TIGHT: &str = "newton = { localise = false, forcing = 1e-8, local_tolerance = 1e-7, mass_balance_tolerance = 1e-10, relaxed_share = 0.0 }";

#[derive(Default)]
struct Record {
    steps: Vec<StepReport>,
    attempts: Vec<Attempt>,
    /// The Newton iterations after which it stops the run.
    patience: Option<usize>,
}

impl Observer for Record {
    fn linear_system(&mut self, _: LinearSystem) -> Result<(), RunError> {
        if let Some(left) = &mut self.patience {
            *left = left.checked_sub(1).ok_or(RunError::Failed("the disk is full".into()))?;
        }
        Ok(())
    }

    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.attempts.push(attempt);
        Ok(())
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.steps.push(report);
        Ok(())
    }
}

fn across<R: Send>(
    ranks: usize,
    settings: &str,
    work: impl Fn(Leader) -> Result<R, RunError> + Sync,
) -> Result<R, RunError> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cluster/SPANNING.DATA");
    let deck = permea_decks::deck::read(path.as_ref(), &Default::default()).unwrap();
    let prepared = PreparedCase::new(deck.case).unwrap();
    let settings = SolverSettings::from_toml(settings).unwrap();
    let mut outcomes = on_ranks(ranks, |ranks| {
        let cluster = Cluster { ranks, partition };
        cluster.lead(|| work(Leader::new(cluster.clone(), &prepared, &settings, 1)?))
    });
    outcomes.remove(0).unwrap()
}

fn finish(simulator: Leader) -> Result<(Record, CellState), RunError> {
    finish_into(Record::default(), simulator)
}

fn finish_into(mut record: Record, mut simulator: Leader) -> Result<(Record, CellState), RunError> {
    while !simulator.own().is_finished() {
        simulator.advance(&mut record)?;
    }
    Ok((record, simulator.cell_state()))
}

fn assert_same_end((found, state): &(Record, CellState), expected: &(Record, CellState)) {
    let quantities = |record: &Record, state: &CellState| -> [Vec<f64>; 13] {
        let last = record.steps.last().unwrap();
        [
            last.wells.iter().map(|well| well.bhp).collect(),
            last.wells.iter().map(|well| well.flows.total.reservoir_produced).collect(),
            last.groups.iter().map(|group| group.total.produced[0]).collect(),
            last.regions.iter().flat_map(|region| [region.pressure, region.amount[2]]).collect(),
            last.watched_cells.iter().map(|cell| cell.state.pressure).collect(),
            last.aquifers.iter().map(|aquifer| aquifer.total).collect(),
            vec![last.numerical_aquifers[0].total],
            last.tracers[1].groups.iter().flat_map(|group| group.total).collect(),
            last.tracers[0].regions.concat(),
            [&state.tracers[0][..], &state.tracers[3]].concat(),
            state.pressure.clone(),
            state.saturation.concat(),
            // Where there is next to no oil, no equation says how much gas it holds.
            state.rs.iter().zip(&state.saturation[1]).map(|(rs, oil)| rs * oil).collect(),
        ]
    };
    let pairs = quantities(found, state).into_iter().zip(quantities(&expected.0, &expected.1));
    for (kind, (found, expected)) in pairs.enumerate() {
        let size = expected.iter().fold(0.0, |most, x| x.abs().max(most));
        assert!(size > 0.0 && found.len() == expected.len(), "quantity {kind}");
        let error = found.iter().zip(&expected).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
        assert!(error < 1e-6 * size, "quantity {kind} is off by {:e}", error / size);
    }
    assert!(found.steps.last().unwrap().mass_balance.iter().all(|error| error.abs() < 1e-8));
}

#[test]
fn every_solver_that_spans_ranks_gives_the_serial_answer() {
    let serial = across(1, TIGHT, finish).unwrap();
    assert_eq!(serial.0.steps[0].wells[1].mode, WellMode::Group);
    for (ranks, linear) in [
        (2, "pressure = 'block-jacobi', smoother = 'ischur'"),
        (3, "pressure = 'ilu', smoother = 'dilu', method = 'bicgstab'"),
        (4, "pressure = 'ischur', smoother = 'richardson', method = 'gmres'"),
        (7, ""),
    ] {
        let run = across(ranks, &format!("{TIGHT}\nlinear = {{ {linear} }}"), finish).unwrap();
        assert_same_end(&run, &serial);
        // So the Jacobian is exact across the borders too.
        let newton =
            |record: &Record| Vec::from_iter(record.attempts.iter().map(|at| at.iterations.len()));
        assert_eq!(newton(&run.0), newton(&serial.0));
    }
}

#[test]
fn local_iterations_span_ranks() {
    let [serial, spread] = [1, 3].map(|ranks| across(ranks, "", finish).unwrap());
    assert!(spread.0.attempts.iter().any(|attempt| attempt.local_iterations > 0));
    let [expected, found] = [&serial, &spread].map(|run| run.0.steps.last().unwrap());
    let oil = [expected, found].map(|last| last.field.total.produced[1]);
    assert!((oil[1] / oil[0] - 1.0).abs() < 5e-3, "{oil:?}");
    assert!(found.mass_balance.iter().all(|error| error.abs() < 1e-5));
}

#[test]
fn a_run_resumes_on_another_number_of_ranks() {
    let serial = across(1, TIGHT, finish).unwrap();
    for [before, after] in [[3, 2], [1, 4], [2, 1]] {
        let arrays = across(before, TIGHT, |mut simulator| {
            loop {
                simulator.advance(&mut Record::default())?;
                if let Some(arrays) = simulator.store().filter(|_| simulator.own().completed() > 1)
                {
                    return Ok(arrays);
                }
            }
        })
        .unwrap();
        let resumed = across(after, TIGHT, |mut simulator| {
            simulator.restore(&arrays)?;
            finish(simulator)
        });
        assert_same_end(&resumed.unwrap(), &serial);
    }
}

#[test]
fn all_ranks_end_together_with_the_one_cause() {
    let cause = |settings: &str, patience| {
        let run =
            |simulator| finish_into(Record { patience, ..Default::default() }, simulator).map(drop);
        across(3, settings, run).unwrap_err().to_string()
    };
    assert_eq!(cause("", Some(5)), "the disk is full");
    assert!(
        cause("linear.pressure = 'lsor'", None).starts_with("`lsor` cannot run across MPI ranks")
    );
    let hopeless = "newton = { max_iterations = 1, local_tolerance = 1e-30, relaxed_share = 0.0 }";
    assert!(cause(hopeless, None).contains("equation of cell ("));
}
