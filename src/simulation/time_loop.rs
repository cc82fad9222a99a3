//! The time loop: try a step, cut it if Newton's method fails, and choose the next.

use super::engine::Stepper;
use super::step_control::StepControl;
use super::{Checkpoint, Jacobian, LinearSystem, Observer, RunError};
use permea_physics::case::ReportStep;
use permea_physics::domain::Domain;
use permea_physics::model::Model;
use permea_physics::report::{Attempt, CellState, NewtonIteration, Seconds, StepReport};
use permea_physics::units::{DAY, Quantity, UnitSystem};
use permea_solvers::newton::{History, InitialGuess, Newton, NewtonFailure, SystemObserver};
use permea_solvers::parallel::Communicator;
use permea_solvers::{Matrix, SolverError, SolverSettings};
use std::sync::Arc;
use std::time::Instant;

/// A resumed run starts with a fresh preconditioner, so to give the same bits every run renews its
/// own where a checkpoint may be taken: after the first report step, and then after each that brings
/// the Newton iterations since to this many.
const ITERATIONS_BETWEEN_RESTS: usize = 30;

pub(super) struct TimeLoop<const N: usize> {
    units: UnitSystem,
    settings: SolverSettings,
    model: Model<N>,
    newton: Newton<N>,
    control: StepControl,
    iterations_since_rest: usize,
    has_left_tables: bool,
}

impl<const N: usize> TimeLoop<N> {
    pub(super) fn new(
        domain: Domain,
        ranks: Arc<dyn Communicator>,
        settings: &SolverSettings,
    ) -> Result<Self, RunError> {
        let units = domain.units();
        let model = Model::new(domain, ranks, &settings.newton);
        Ok(Self {
            units,
            settings: settings.clone(),
            newton: Newton::new(settings, model.pattern())
                .map_err(|error| RunError::Input(error.to_string()))?,
            model,
            control: StepControl::new(&settings.time),
            iterations_since_rest: 0,
            has_left_tables: false,
        })
    }

    /// Tries one time step. If it fails, the model stays where it was and the next try is shorter.
    fn try_step(&mut self, end_time: f64, observer: &mut dyn Observer) -> Result<(), RunError> {
        let (start_time, clock) = (self.model.time(), Instant::now());
        let length = self.control.next(end_time - start_time);
        self.model.begin_step(length, self.settings.newton.initial_guess == InitialGuess::Linear);
        let mut history =
            History { update_seconds: clock.elapsed().as_secs_f64(), ..History::default() };
        let mut forward = Forward { observer, stop: RunError::Stopped };
        let outcome = self.newton.solve(&mut self.model, &mut forward, &mut history);
        self.iterations_since_rest += history.iterations.len();
        match outcome {
            Ok(()) => {
                let clock = Instant::now();
                let is_last = length == end_time - start_time;
                let (report, error) =
                    self.model.end_step(if is_last { end_time } else { start_time + length });
                self.control.accept(&self.settings.time, length, history.iterations.len());
                self.control.limit_by_error(&self.settings.time, length, error);
                history.update_seconds += clock.elapsed().as_secs_f64();
                observer.attempt(attempt(start_time, length, &history))?;
                observer.step(report)
            }
            Err(NewtonFailure::Stopped) => Err(forward.stop),
            Err(NewtonFailure::Linear(SolverError::Unsuitable(cause))) => {
                Err(RunError::Input(cause))
            }
            Err(cause) => {
                let failure = self.model.describe_failure(&cause.to_string());
                let (day, days) = (start_time / DAY, length / DAY);
                let message = format!(
                    "no convergence at day {day:.4}, even with a step of {days:.1e} days: {}",
                    failure.cause
                );
                observer.attempt(Attempt {
                    failure: Some(failure),
                    ..attempt(start_time, length, &history)
                })?;
                self.newton.forget();
                if self.control.cut(&self.settings.time, length) {
                    Ok(())
                } else {
                    Err(RunError::Failed(message))
                }
            }
        }
    }

    fn rest(&mut self) {
        self.newton.forget();
        self.iterations_since_rest = 0;
    }

    fn warn_once_outside_tables(&mut self, observer: &mut dyn Observer) {
        let (covered, reached) = (self.model.tabulated_pressures(), self.model.pressure_range());
        let outside = reached
            .into_iter()
            .find(|pressure| *pressure < covered[0] && covered[0] > 0.0 || *pressure > covered[1]);
        if let Some(pressure) =
            outside.filter(|_| !std::mem::replace(&mut self.has_left_tables, true))
        {
            let (size, unit) = self.units.unit(Quantity::Pressure);
            let [pressure, low, high] =
                [pressure, covered[0], covered[1]].map(|pressure| pressure / size);
            observer.warning(&format!(
                "by day {:.1} a pressure of {pressure:.1} {unit} has left the PVT tables \
                 ({low:.1} to {high:.1} {unit}), so their end segments are extended",
                self.model.time() / DAY
            ));
        }
    }
}

impl<const N: usize> Stepper for TimeLoop<N> {
    fn advance(
        &mut self,
        number: usize,
        step: ReportStep,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let end_time = step.end_time;
        let deck_limit = |limit: Option<f64>| {
            limit.filter(|_| self.settings.time.use_deck_limits).unwrap_or(f64::INFINITY)
        };
        let (first_step, largest_step) =
            (deck_limit(step.first_step), deck_limit(step.largest_step));
        self.model.begin_report_step(number, step);
        self.control.limit(first_step);
        while self.model.time() < end_time {
            self.control.limit(largest_step);
            self.try_step(end_time, observer)?;
            self.warn_once_outside_tables(observer);
        }
        if number == 0 || self.iterations_since_rest >= ITERATIONS_BETWEEN_RESTS {
            self.rest();
        }
        Ok(())
    }

    fn standing_report(&self) -> StepReport {
        self.model.standing_report()
    }

    fn cell_state(&self) -> CellState {
        self.model.cell_state()
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        (self.iterations_since_rest == 0)
            .then(|| Checkpoint::Version1 { model: self.model.memory(), control: self.control })
    }

    fn restore(&mut self, Checkpoint::Version1 { model, control }: Checkpoint, step: ReportStep) {
        self.control = control;
        self.rest();
        self.model.restore(model, step);
    }
}

/// Passes Newton's linear systems on to an observer, which knows no `N`.
struct Forward<'a> {
    observer: &'a mut dyn Observer,
    /// Why the observer ended the run, if it did.
    stop: RunError,
}

impl<const N: usize> SystemObserver<N> for Forward<'_> {
    fn observe(
        &mut self,
        jacobian: &Matrix<N>,
        residual: &[f64],
        tolerance: f64,
    ) -> Result<(), NewtonFailure> {
        let system = LinearSystem { jacobian: Jacobian::new(jacobian), residual, tolerance };
        self.observer.linear_system(system).map_err(|error| {
            self.stop = error;
            NewtonFailure::Stopped
        })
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
