//! The time loop: try a step, cut it if Newton's method fails, and choose the next.

use super::observer::Forward;
use super::step_control::StepControl;
use super::workspace::{AnyWorkspace, StepSolver};
use super::{Observer, RunError, Simulator};
use permea_physics::report::{Attempt, Failure, NewtonIteration, Seconds};
use permea_physics::units::DAY;
use permea_solvers::SolverError;
use permea_solvers::newton::{History, NewtonFailure};
use std::time::Instant;

/// A resumed run starts with a fresh preconditioner, so to give the same bits every run renews its
/// own where its state may be stored: after the first report step, and then after each that brings
/// the Newton iterations since to this many.
const ITERATIONS_BETWEEN_RENEWALS: usize = 30;

/// An action is tested only at the end of a step, so steps are held to the longer of this and
/// this share of the run so far.
const ACTION_DELAY: f64 = 2.0 * DAY;
const ACTION_DELAY_SHARE: f64 = 0.02;

impl Simulator {
    /// Simulates the next report step, if there is one.
    pub fn advance(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        if self.is_finished() {
            return Ok(());
        }
        self.team().run(|| {
            let (number, events) = (self.completed(), std::mem::take(&mut self.pending));
            self.state.begin_report_step(&self.parameters, number, &events);
            let mut workspace = match self.workspace.take() {
                Some(workspace) => workspace,
                None => AnyWorkspace::new(&self.parameters, &self.state, &self.settings)?,
            };
            let outcome = match &mut workspace {
                AnyWorkspace::One(solver) => self.report_step(number, solver, observer),
                AnyWorkspace::Two(solver) => self.report_step(number, solver, observer),
                AnyWorkspace::Three(solver) => self.report_step(number, solver, observer),
            };
            self.workspace = Some(workspace);
            outcome
        })
    }

    fn report_step<const N: usize>(
        &mut self,
        number: usize,
        solver: &mut StepSolver<N>,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        if let Some(window) = self.inherited.take() {
            solver.newton.renew(window);
        }
        let end_time = self.parameters.outline.schedule.steps[number].end_time;
        let schedule = self.state.schedule.state();
        let [first_step, largest_step] =
            [schedule.first_step, schedule.largest_step].map(|limit| {
                limit.filter(|_| self.settings.time.use_deck_limits).unwrap_or(f64::INFINITY)
            });
        self.control.limit(first_step);
        let actions = &self.parameters.outline.schedule.rules.actions;
        let has_actions = actions.iter().any(|action| action.given_at <= number);
        while self.state.time < end_time {
            self.control.limit(largest_step);
            if has_actions && self.settings.time.adaptive {
                self.control.limit(ACTION_DELAY.max(ACTION_DELAY_SHARE * self.state.time));
            }
            let log = self.state.attend_to_wells(&self.parameters);
            log.into_iter().try_for_each(|entry| observer.log(entry))?;
            observer.start(&self.state)?;
            self.try_step(self.state.next_stop(end_time), solver, observer)?;
            self.control.limit(self.state.take_step_limit().unwrap_or(f64::INFINITY));
            self.note_tables_left(observer)?;
            self.check_progress()?;
        }
        if number == 0 || self.iterations_since_renewal >= ITERATIONS_BETWEEN_RENEWALS {
            solver.newton.renew(solver.newton.window());
            self.iterations_since_renewal = 0;
        }
        Ok(())
    }

    /// Tries one time step. If it fails, the state stays where it was and the next try is shorter.
    fn try_step<const N: usize>(
        &mut self,
        end_time: f64,
        StepSolver { work, newton }: &mut StepSolver<N>,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let (start_time, clock) = (self.state.time, Instant::now());
        let place = self.step_ends.partition_point(|&end| end <= start_time);
        let given_end = self.step_ends.get(place).copied();
        let (end_time, length) = match given_end {
            Some(end) => (end, end - start_time),
            None => (end_time, self.control.next(&self.settings.time, end_time - start_time)),
        };
        let mut model = work.begin_step(&self.parameters, &self.state, length);
        let mut history =
            History { update_seconds: clock.elapsed().as_secs_f64(), ..History::default() };
        let mut forward = Forward { observer, stop: RunError::Stopped };
        let outcome = newton.solve(&mut model, &mut forward, &mut history);
        self.iterations_since_renewal += history.iterations.len();
        let mut attempt = attempt(start_time, length, &history);
        let settings = &self.settings.time;
        match outcome {
            Ok(()) => {
                let aim = StepControl::crossing_error(settings);
                let (clock, accuracy) =
                    (Instant::now(), work.accuracy(&self.parameters, &self.state, aim));
                if given_end.is_none()
                    && let Some(cause) = self.control.reject(settings, length, &accuracy)
                {
                    attempt.failure = Some(Failure { cause, cell: None });
                    return self.tell(attempt, observer);
                }
                let is_last = length == end_time - start_time;
                let time = if is_last { end_time } else { start_time + length };
                let (report, log) = work.accept(&self.parameters, &mut self.state, time, &accuracy);
                self.control.accept(settings, length, history.iterations.len(), &accuracy);
                attempt.seconds.update += clock.elapsed().as_secs_f64();
                self.tell(attempt, observer)?;
                observer.step(report)?;
                log.into_iter().try_for_each(|entry| observer.log(entry))
            }
            Err(NewtonFailure::Stopped) => Err(forward.stop),
            Err(NewtonFailure::Linear(SolverError::Unsuitable(cause))) => {
                Err(RunError::Input(cause))
            }
            Err(cause) => {
                let failure = model.describe_failure(&cause.to_string());
                let (day, days) = (start_time / DAY, length / DAY);
                let message = format!(
                    "no convergence at day {day:.4}, even with a step of {days:.1e} days: {}",
                    failure.cause
                );
                newton.forget();
                if given_end.is_some() {
                    self.step_ends.insert(place, start_time + 0.5 * length);
                }
                let may_go_on = self.control.cut(settings, length);
                self.tell(Attempt { failure: Some(failure), ..attempt }, observer)?;
                if may_go_on { Ok(()) } else { Err(RunError::Failed(message)) }
            }
        }
    }
}

fn attempt(start_time: f64, length: f64, history: &History) -> Attempt {
    let iterations = history.iterations.iter().map(|iteration| NewtonIteration {
        residual: iteration.errors.norm,
        local_error: iteration.errors.local,
        balance_error: iteration.errors.balance,
        forcing_term: iteration.forcing_term,
        linear_iterations: iteration.linear_iterations,
        fallbacks: iteration.fallbacks,
    });
    Attempt {
        start_time,
        length,
        failure: None,
        iterations: iterations.collect(),
        local_iterations: history.local_iterations,
        local_error: history.errors.local,
        balance_error: history.errors.balance,
        seconds: Seconds {
            assembly: history.assembly_seconds,
            linear_setup: history.setup_seconds,
            linear_solve: history.solve_seconds,
            update: history.update_seconds,
        },
    }
}
