//! A run that keeps its time steps, and the backward pass over them.

mod store;

use super::{Both, Observer, RunError, Simulator};
use permea_physics::parameters::Parameters;
use permea_physics::report::{Attempt, StepReport};
use permea_physics::reservoir::adjoint::{
    Adjoint, AdjointError, CellArrays, Sensitivities, Snapshot,
};
use permea_physics::state::State;
use permea_physics::summary::Vector;
use permea_solvers::settings::LinearSettings;
use store::Store;

/// The state is no better than Newton's tolerance, so the adjoint solves need be little better. Their
/// tolerance is this times its square root: 10⁻³ by default, and 3·10⁻⁶ under `smooth`.
const TOLERANCE: f64 = 1e-2;

/// Every accepted time step of a finished run.
pub(crate) struct Trajectory {
    pub steps: Vec<TakenStep>,
    /// The start of each step, and then the end of the run.
    store: Store,
}

pub(crate) struct TakenStep {
    pub start: Snapshot,
    pub length: f64,
    pub report: StepReport,
}

/// For each time step, the objective's derivative by some vectors of its report, in SI units.
pub(crate) type Slopes<'a> = Vec<Vec<(&'a Vector, f64)>>;

impl Simulator {
    /// Simulates the whole schedule. The states beyond `memory` bytes go to a temporary file.
    pub(crate) fn record(
        &mut self,
        memory: usize,
        observer: &mut dyn Observer,
    ) -> Result<Trajectory, RunError> {
        let trajectory = Trajectory { steps: Vec::new(), store: Store::new(memory) };
        let mut recorder = Recorder { trajectory, start: None, length: 0.0 };
        self.finish(&mut Both(&mut recorder, observer))?;
        recorder.trajectory.store.push(Snapshot::of(&self.state).1).map_err(cannot_store)?;
        // The backward pass has a Jacobian and a preconditioner of its own.
        self.workspace = None;
        Ok(recorder.trajectory)
    }

    pub(crate) fn go_back(
        &self,
        trajectory: Trajectory,
        slopes: &Slopes,
        observer: &mut dyn Observer,
    ) -> Result<Sensitivities, RunError> {
        let pass = match self.parameters.outline.phases.count() {
            1 => Trajectory::go_back::<1>,
            2 => Trajectory::go_back::<2>,
            _ => Trajectory::go_back::<3>,
        };
        let tolerance = TOLERANCE * self.settings.newton.local_tolerance.min(1.0).sqrt();
        let (settings, parameters) =
            (LinearSettings { tolerance, ..self.settings.linear.clone() }, &*self.parameters);
        self.team.run(|| pass(trajectory, parameters, &settings, slopes, observer))
    }
}

impl Trajectory {
    fn go_back<const N: usize>(
        mut self,
        parameters: &Parameters,
        settings: &LinearSettings,
        slopes: &Slopes,
        observer: &mut dyn Observer,
    ) -> Result<Sensitivities, RunError> {
        let mut adjoint =
            Adjoint::<N>::new(parameters, settings, self.store.pop().map_err(cannot_store)?);
        for (TakenStep { start, length, report }, slopes) in self.steps.iter().zip(slopes).rev() {
            observer.step_back()?;
            let arrays = self.store.pop().map_err(cannot_store)?;
            adjoint.step_back((start, arrays), *length, report, slopes).map_err(
                |error| match error {
                    AdjointError::Unsupported(cause) => RunError::Input(cause),
                    AdjointError::Failed(cause) => RunError::Failed(cause),
                },
            )?;
        }
        Ok(adjoint.finish())
    }
}

struct Recorder {
    trajectory: Trajectory,
    /// Of the latest try.
    start: Option<(Snapshot, CellArrays)>,
    length: f64,
}

impl Observer for Recorder {
    fn start(&mut self, state: &State) -> Result<(), RunError> {
        self.start = Some(Snapshot::of(state));
        Ok(())
    }

    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.length = attempt.length;
        Ok(())
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        let (start, arrays) = self.start.take().expect("a step has a start");
        self.trajectory.steps.push(TakenStep { start, length: self.length, report });
        self.trajectory.store.push(arrays).map_err(cannot_store)
    }
}

fn cannot_store(error: std::io::Error) -> RunError {
    let folder = std::env::temp_dir();
    RunError::Failed(format!(
        "cannot keep the states in {}: {error}; TMPDIR names another folder",
        folder.display()
    ))
}
