//! The model's workspace with its Newton solver: all of a simulator that depends on the number of
//! phases, and all that can be thrown away.

use super::RunError;
use permea_physics::parameters::Parameters;
use permea_physics::reservoir::Workspace;
use permea_physics::state::State;
use permea_solvers::newton::{Newton, Window};
use permea_solvers::{SolverError, SolverSettings};

/// By the number of equations in a cell.
pub(super) enum AnyWorkspace {
    One(Box<StepSolver<1>>),
    Two(Box<StepSolver<2>>),
    Three(Box<StepSolver<3>>),
}

pub(super) struct StepSolver<const N: usize> {
    pub work: Workspace<N>,
    pub newton: Newton<N>,
}

impl AnyWorkspace {
    pub(super) fn new(
        parameters: &Parameters,
        state: &State,
        settings: &SolverSettings,
    ) -> Result<Self, RunError> {
        let made = match parameters.outline.phases.count() {
            1 => StepSolver::new(parameters, state, settings).map(Self::One),
            2 => StepSolver::new(parameters, state, settings).map(Self::Two),
            _ => StepSolver::new(parameters, state, settings).map(Self::Three),
        };
        made.map_err(|error| RunError::Input(error.to_string()))
    }

    pub(super) fn window(&self) -> Window {
        match self {
            Self::One(solver) => solver.newton.window(),
            Self::Two(solver) => solver.newton.window(),
            Self::Three(solver) => solver.newton.window(),
        }
    }
}

impl<const N: usize> StepSolver<N> {
    fn new(
        parameters: &Parameters,
        state: &State,
        settings: &SolverSettings,
    ) -> Result<Box<Self>, SolverError> {
        let work = Workspace::new(parameters, state, &settings.newton);
        Ok(Box::new(Self { newton: Newton::new(settings, work.pattern())?, work }))
    }
}
