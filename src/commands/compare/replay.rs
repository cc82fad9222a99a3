//! Solves the same Jacobians under each candidate, so that only the linear solver differs.
//!
//! The deck runs twice under the default linear solver: once to count its systems, and again to
//! hand evenly spaced ones to the candidates as they come. So no Jacobian has to be stored.

use super::Arguments;
use super::candidates::Candidate;
use super::row::{Row, over_time};
use super::timing::{Stopwatch, Times, Timing};
use crate::commands::Failure;
use crate::commands::options::say;
use crate::commands::profile::Profile;
use permea::internal::{Jacobian, LinearSystem, Observer, RunError, Simulator};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::Attempt;
use permea_solvers::settings::LinearSettings;
use permea_solvers::{LinearSolver, Matrix, SolverError};

pub(super) fn replay(
    arguments: &Arguments,
    prepared: &PreparedCase,
    candidates: &[Candidate],
    threads: usize,
) -> Result<Vec<Row>, Failure> {
    let source_of = |candidate: &Candidate| {
        let mut settings = candidate.settings.clone();
        settings.linear = LinearSettings::default();
        settings
    };
    let source = source_of(&candidates[0]);
    if let Some(odd) = candidates.iter().find(|candidate| source_of(candidate) != source) {
        return Err(Failure::input(format!(
            "--replay compares linear solvers, but `{}` and `{}` differ in `newton` or `time`",
            candidates[0].name, odd.name
        )));
    }
    let mut rows = Candidate::rows(candidates);
    for row in &mut rows {
        (row.jacobians, row.profile) = (Some(Vec::new()), Some(Profile::default()));
    }
    let mut sampler =
        Sampler { arguments, candidates, rows, seen: 0, wanted: Vec::new(), step_is_new: true };

    say("Running the deck to count its Jacobians");
    Simulator::new(prepared, &source, threads)?.finish(&mut sampler)?;
    let total = std::mem::take(&mut sampler.seen);
    let count = total.min(arguments.samples as usize);
    if count == 0 {
        return Err(Failure::computation(
            "the run solves no linear system, so none can be replayed",
        ));
    }
    say(format!("Solving {count} of its {total} Jacobians under each setting"));
    sampler.wanted = (0..count).rev().map(|n| (2 * n + 1) * total / (2 * count)).collect();
    match Simulator::new(prepared, &source, threads)?.finish(&mut sampler) {
        Ok(()) | Err(RunError::Stopped) => Ok(sampler.rows),
        Err(error) => Err(error.into()),
    }
}

struct Sampler<'a> {
    arguments: &'a Arguments,
    candidates: &'a [Candidate],
    rows: Vec<Row>,
    seen: usize,
    /// The numbers of the systems still to replay, the next one last.
    wanted: Vec<usize>,
    /// Whether no system of this time step has been replayed yet.
    step_is_new: bool,
}

impl Observer for Sampler<'_> {
    fn linear_system(&mut self, system: LinearSystem) -> Result<(), RunError> {
        self.seen += 1;
        if self.wanted.pop_if(|next| *next + 1 == self.seen).is_none() {
            return Ok(());
        }
        let new_steps = usize::from(std::mem::take(&mut self.step_is_new));
        for round in 0..self.arguments.repeat as usize {
            let remaining =
                self.rows.iter_mut().zip(self.candidates).filter(|(row, _)| row.is_complete());
            for (row, Candidate { settings, .. }) in remaining {
                if round == 0 {
                    row.time_steps += new_steps;
                    row.newton_iterations += 1;
                    row.jacobians.get_or_insert_default().push(self.seen);
                }
                let linear = &settings.linear;
                let outcome = match system.jacobian {
                    Jacobian::One(matrix) => solve(linear, matrix, system, row, round),
                    Jacobian::Two(matrix) => solve(linear, matrix, system, row, round),
                    Jacobian::Three(matrix) => solve(linear, matrix, system, row, round),
                };
                row.times = Times::of(&row.repeats);
                outcome
                    .unwrap_or_else(|error| row.fail(format!("Jacobian {}: {error}", self.seen)));
            }
        }
        let limit = self.arguments.time_limit(&self.rows);
        let late =
            self.rows.iter_mut().filter(|row| row.is_complete() && row.times.seconds > limit);
        late.for_each(|row| row.fail(over_time(limit)));
        if self.wanted.is_empty() { Err(RunError::Stopped) } else { Ok(()) }
    }

    fn attempt(&mut self, _: Attempt) -> Result<(), RunError> {
        self.step_is_new = true;
        Ok(())
    }
}

/// Adds the time to this repeat, and the work to the row if it is the first. The symbolic set-up is
/// not timed, since a run does it only once.
fn solve<const N: usize>(
    settings: &LinearSettings,
    matrix: &Matrix<N>,
    system: LinearSystem,
    row: &mut Row,
    round: usize,
) -> Result<(), SolverError> {
    let mut solver = LinearSolver::for_pattern(settings, matrix.pattern())?;
    solver.keep_history();
    let mut solution = vec![0.0; system.residual.len()];
    let watch = Stopwatch::start();
    solver.refresh(matrix)?;
    let setup = watch.wall();
    let outcome = solver.solve_to(system.tolerance, matrix, system.residual, &mut solution);
    let (wall, cpu) = (watch.wall(), watch.cpu());

    if row.repeats.len() == round {
        row.repeats.push(Timing::default());
    }
    let sum = &mut row.repeats[round];
    (sum.setup, sum.apply) = (sum.setup + setup, sum.apply + wall - setup);
    (sum.wall, sum.cpu) = (sum.wall + wall, cpu.map(|cpu| cpu + sum.cpu.unwrap_or(0.0)));
    if round == 0 {
        row.linear_iterations +=
            outcome.as_ref().map_or_else(SolverError::iterations, |r| r.iterations);
        let profile = row.profile.get_or_insert_default();
        profile.residual_history.push(solver.history().to_vec());
        profile.weigh(solver);
    }
    outcome.map(drop)
}
