//! What a simulation tells while it runs, and how it can end early.

use permea_physics::report::{Attempt, LogEntry, StepReport};
use permea_physics::state::State;
use permea_solvers::Matrix;
use permea_solvers::newton::{NewtonFailure, SystemObserver};
use std::any::Any;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RunError {
    /// The case and the settings do not go together.
    #[error("{0}")]
    Input(String),
    /// No time step converges, or the results cannot be kept.
    #[error("{0}")]
    Failed(String),
    /// The observer asked for it.
    #[error("the run was stopped")]
    Stopped,
}

/// An error from any method ends the run with it.
pub trait Observer: Send {
    /// Sees each linear system before it is solved.
    fn linear_system(&mut self, _system: LinearSystem) -> Result<(), RunError> {
        Ok(())
    }

    /// The state from which the next try at a time step starts.
    fn start(&mut self, _state: &State) -> Result<(), RunError> {
        Ok(())
    }

    /// Every try at a time step, accepted or cut.
    fn attempt(&mut self, _attempt: Attempt) -> Result<(), RunError> {
        Ok(())
    }

    /// Every accepted time step, after its attempt.
    fn step(&mut self, _report: StepReport) -> Result<(), RunError> {
        Ok(())
    }

    /// Whatever the run does of its own accord, after the attempt or the step that it belongs to.
    fn log(&mut self, _entry: LogEntry) -> Result<(), RunError> {
        Ok(())
    }

    /// Before each time step of a gradient's backward pass.
    fn step_back(&mut self) -> Result<(), RunError> {
        Ok(())
    }

    fn warning(&mut self, _message: &str) {}
}

/// Tells two observers everything.
pub(crate) struct Both<'a>(pub &'a mut dyn Observer, pub &'a mut dyn Observer);

impl Observer for Both<'_> {
    fn step_back(&mut self) -> Result<(), RunError> {
        self.0.step_back().and(self.1.step_back())
    }

    fn start(&mut self, state: &State) -> Result<(), RunError> {
        self.0.start(state).and(self.1.start(state))
    }

    fn linear_system(&mut self, system: LinearSystem) -> Result<(), RunError> {
        self.0.linear_system(system).and(self.1.linear_system(system))
    }

    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.0.attempt(attempt.clone()).and(self.1.attempt(attempt))
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.0.step(report.clone()).and(self.1.step(report))
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.0.log(entry.clone()).and(self.1.log(entry))
    }

    fn warning(&mut self, message: &str) {
        self.0.warning(message);
        self.1.warning(message);
    }
}

#[derive(Clone, Copy)]
pub struct LinearSystem<'a> {
    pub jacobian: Jacobian<'a>,
    pub residual: &'a [f64],
    /// The reduction of the residual that Newton's method asks for.
    pub tolerance: f64,
}

/// By the number of equations in a cell.
#[derive(Clone, Copy)]
pub enum Jacobian<'a> {
    One(&'a Matrix<1>),
    Two(&'a Matrix<2>),
    Three(&'a Matrix<3>),
}

impl<'a> Jacobian<'a> {
    fn new(matrix: &'a dyn Any) -> Self {
        let one = matrix.downcast_ref().map(Self::One);
        let two = matrix.downcast_ref().map(Self::Two);
        one.or(two)
            .or(matrix.downcast_ref().map(Self::Three))
            .expect("a model has one to three phases")
    }
}

/// Passes Newton's linear systems on to an observer, which knows no `N`.
pub(super) struct Forward<'a> {
    pub observer: &'a mut dyn Observer,
    /// Why the observer ended the run, if it did.
    pub stop: RunError,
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
