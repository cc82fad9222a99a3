//! The inexact Newton method for a system of conservation laws.
//!
//! Lacroix, Vassilevski and Wheeler, "Iterative Solvers of the Implicit Parallel Accurate Reservoir
//! Simulator (IPARS), I: Single Processor Case", section 2.

mod convergence;
mod forcing;
pub(crate) mod linear;
mod local;

pub use crate::precondition::Window;
pub use crate::settings::{InitialGuess, NewtonSettings};
pub use linear::SystemObserver;
pub use local::LocalSystem;

use crate::sparse::{Matrix, Pattern};
use crate::{SolverError, SolverSettings};
use forcing::ForcingTerm;
use linear::LinearStage;
use std::sync::Arc;
use std::time::Instant;

/// Local and whole iterations can undo each other for ever. So a step that has taken this many of
/// the second kind goes on with those alone.
const LOCALISED_ITERATIONS: usize = 8;

/// The equations of one time step, at an iterate that they hold.
pub trait Problem<const N: usize> {
    /// Computes the residual, and the Jacobian along with it if that is likely to be needed.
    fn evaluate(&mut self, with_jacobian: bool) -> Errors;

    /// The Jacobian and the residual of the last evaluation.
    fn linear_system(&mut self) -> (&Matrix<N>, &[f64]);

    fn residual(&self) -> &[f64];

    /// Subtracts this fraction of the solution of that system, within its own limits on change.
    fn update(&mut self, solution: &[f64], fraction: f64);

    /// The equations where the residual is, unless they are too many. `is_first` begins a series of
    /// local iterations.
    fn local_system(&mut self, is_first: bool) -> Option<LocalSystem<'_, N>>;

    /// As [`Self::update`] and [`Self::evaluate`], with the solution of that system in its rows' places.
    fn update_locally(&mut self, solution: &[f64]) -> Errors;

    /// Shifts each unknown evenly over the domain so that the linearised residual of each
    /// conservation law sums to zero: the low-rank correction of section 2.5.
    fn restore_balance(&mut self);

    /// A last look at an iterate whose errors are small, for what no solution can have.
    fn is_plausible(&self, errors: &Errors) -> bool;

    fn remember_iterate(&mut self);

    fn recall_iterate(&mut self);
}

/// How far an iterate is from a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Errors {
    /// The residual's 2-norm.
    pub norm: f64,
    /// The largest residual of a cell over the step, as a share of its volume.
    pub local: f64,
    /// The share of the volume whose local error is over the tolerance.
    pub violating_share: f64,
    /// The largest summed residual over the step, as a share of the whole volume.
    pub balance: f64,
    /// The sum of the residual's sizes, as a share of what flows in and out.
    pub misplaced: f64,
    /// The same of the largest summed residual. Restoring the balance may misplace so much more.
    pub unbalanced: f64,
    /// Whether the equations have just changed their form, as when a well changes its control.
    pub is_past_kink: bool,
}

/// One linear solve of the whole system, with the errors that it started from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Iteration {
    pub errors: Errors,
    pub forcing_term: f64,
    pub linear_iterations: usize,
    pub fallbacks: usize,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NewtonFailure {
    #[error("Newton's method did not converge in {0} iterations")]
    Iterations(usize),
    #[error("Newton's method diverged")]
    Diverged,
    #[error(transparent)]
    Linear(#[from] SolverError),
    #[error("the run was stopped")]
    Stopped,
}

/// The record of one time step's iterations.
#[derive(Clone, Debug, Default)]
pub struct History {
    pub iterations: Vec<Iteration>,
    pub local_iterations: usize,
    pub errors: Errors,
    pub assembly_seconds: f64,
    pub setup_seconds: f64,
    pub solve_seconds: f64,
    pub update_seconds: f64,
}

pub struct Newton<const N: usize> {
    settings: NewtonSettings,
    linear: LinearStage<N>,
}

impl<const N: usize> Newton<N> {
    pub fn new(settings: &SolverSettings, pattern: &Arc<Pattern>) -> Result<Self, SolverError> {
        let linear = LinearStage::new(&settings.linear, pattern)?;
        Ok(Self { settings: settings.newton.clone(), linear })
    }

    /// Drops all that earlier steps left in the preconditioner.
    pub fn forget(&mut self) {
        self.linear.solver.forget();
    }

    /// The earlier solutions that the preconditioner keeps.
    pub fn window(&self) -> Window {
        self.linear.solver.window()
    }

    /// Goes on as a new solver would that was given this window.
    pub fn renew(&mut self, window: Window) {
        self.forget();
        self.linear.solver.inherit(window);
    }

    pub fn solve(
        &mut self,
        problem: &mut dyn Problem<N>,
        observer: &mut dyn SystemObserver<N>,
        history: &mut History,
    ) -> Result<(), NewtonFailure> {
        let mut forcing = ForcingTerm::new(&self.settings);
        evaluate(problem, true, history);
        loop {
            let (errors, count) = (history.errors, history.iterations.len());
            if !errors.norm.is_finite() {
                return Err(NewtonFailure::Diverged);
            } else if count == self.settings.max_iterations || has_stalled(&history.iterations) {
                return Err(NewtonFailure::Iterations(count));
            }
            let localises = self.settings.localise && count < LOCALISED_ITERATIONS;
            let enough = if localises { self.settings.enough(history) } else { 0.0 };
            let forcing_term = forcing.next(errors.norm, errors.is_past_kink, enough);
            history.iterations.push(Iteration { errors, forcing_term, ..Default::default() });
            let (jacobian, residual) =
                timed(&mut history.assembly_seconds, || problem.linear_system());
            observer.observe(jacobian, residual, forcing_term)?;
            forcing.reached(self.linear.solve(jacobian, residual, forcing_term, history)?);
            // Local iterations would leave a Jacobian out of date.
            self.advance(problem, !localises && !self.settings.is_near(&errors), history);
            let is_solved = match localises {
                true => self.complete_locally(problem, history).unwrap_or(false),
                false => self.complete(problem, history),
            };
            if is_solved {
                return Ok(());
            }
        }
    }

    /// Moves along the Newton direction, backtracking until the residual falls if that is asked for.
    fn advance(&self, problem: &mut dyn Problem<N>, with_jacobian: bool, history: &mut History) {
        let start = history.errors;
        let mut fraction = 1.0;
        if self.settings.line_search {
            problem.remember_iterate();
        }
        loop {
            timed(&mut history.update_seconds, || problem.update(&self.linear.solution, fraction));
            evaluate(problem, with_jacobian, history);
            let has_fallen = history.errors.norm <= (1.0 - 1e-4 * fraction) * start.norm;
            if !self.settings.line_search
                || has_fallen
                || fraction < 0.2
                || self.settings.accepts(history)
            {
                return;
            }
            problem.recall_iterate();
            fraction *= 0.5;
        }
    }

    /// Whether the iterate is the solution, once its mass balance has been corrected.
    fn complete(&self, problem: &mut dyn Problem<N>, history: &mut History) -> bool {
        // The correction has the last Jacobian's derivatives, so it may fall a little short. Another
        // costs a fraction of a Newton iteration, and is made for as long as they work well.
        let mut before = f64::INFINITY;
        while self.settings.wants_correction(history) && history.errors.balance < 0.25 * before {
            before = history.errors.balance;
            timed(&mut history.update_seconds, || problem.restore_balance());
            evaluate(problem, false, history);
        }
        self.settings.accepts(history)
            && timed(&mut history.assembly_seconds, || problem.is_plausible(&history.errors))
    }
}

fn evaluate<const N: usize>(
    problem: &mut dyn Problem<N>,
    with_jacobian: bool,
    history: &mut History,
) {
    history.errors = timed(&mut history.assembly_seconds, || problem.evaluate(with_jacobian));
}

/// Whether neither the residual nor the volume in error has fallen for some time. Slow progress is
/// no failure: a front moves one cell in each iteration, and would have to in shorter steps too.
fn has_stalled(iterations: &[Iteration]) -> bool {
    const PATIENCE: usize = 14;
    let Some((earlier, recent)) = iterations
        .len()
        .checked_sub(PATIENCE)
        .filter(|&at| at > 1)
        .map(|at| iterations.split_at(at))
    else {
        return false;
    };
    let measures: [fn(&Errors) -> f64; 2] = [|errors| errors.norm, |errors| errors.violating_share];
    measures.iter().all(|measure| {
        let least = |some: &[Iteration]| {
            some.iter().map(|iteration| measure(&iteration.errors)).fold(f64::MAX, f64::min)
        };
        // The first iterate is left out, since a good guess may start lower than the path.
        least(recent) >= 0.8 * least(&earlier[1..])
    })
}

fn timed<R>(seconds: &mut f64, work: impl FnOnce() -> R) -> R {
    let start = Instant::now();
    let result = work();
    *seconds += start.elapsed().as_secs_f64();
    result
}
