//! A run that keeps its time steps, and the backward pass over them.

mod store;

use super::{Both, Observer, RunError, Simulator};
use permea_physics::parameters::Parameters;
use permea_physics::report::{Attempt, StepReport};
use permea_physics::reservoir::adjoint::{
    Adjoint, AdjointError, CellArrays, Heads, Sensitivities, Snapshot,
};
use permea_physics::state::State;
use permea_physics::summary::Vector;
use permea_solvers::settings::LinearSettings;
use store::Store;

/// The state is no better than Newton's local tolerance, so the adjoint solves take that of this many
/// times it, within these bounds: 10⁻³ by default, and 3·10⁻⁷ under `smooth`.
const TOLERANCE: (f64, [f64; 2]) = (3.0, [1e-10, 1e-3]);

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

    /// The backward pass. If wellbore heads that swing swamp it, it holds them, and warns of that.
    pub(crate) fn go_back(
        &self,
        mut trajectory: Trajectory,
        slopes: &Slopes,
        observer: &mut dyn Observer,
    ) -> Result<Sensitivities, RunError> {
        let pass = match self.parameters.outline.phases.count() {
            1 => Trajectory::go_back::<1>,
            2 => Trajectory::go_back::<2>,
            _ => Trajectory::go_back::<3>,
        };
        let ((factor, [least, most]), parameters) = (TOLERANCE, &*self.parameters);
        let tolerance = (factor * self.settings.newton.local_tolerance).clamp(least, most);
        let settings = LinearSettings { tolerance, ..self.settings.linear.clone() };
        let mut pass = |heads| {
            self.team
                .run(|| pass(&mut trajectory, parameters, (&settings, heads), slopes, observer))
        };
        // A swing that grows for long enough overflows, and the exact pass then fails.
        let exact = match pass(Heads::Exact) {
            Ok(exact) if !exact.suspect_wells().is_empty() => Ok(exact),
            failed @ Err(RunError::Failed(_)) => failed,
            outcome => return outcome,
        };
        let mut held = pass(Heads::HeldWhereUnstable)?;
        match exact {
            Ok(exact) if exact.is_swamped(&held) => {
                held.linear_iterations += exact.linear_iterations
            }
            Ok(mut exact) => {
                exact.linear_iterations += held.linear_iterations;
                return Ok(exact);
            }
            Err(error) if held.suspect_wells().is_empty() => return Err(error),
            Err(_) => {}
        }
        let names = held
            .suspect_wells()
            .iter()
            .map(|&well| &parameters.outline.schedule.well_names[well][..]);
        observer.warning(&format!(
            "the wellbore heads of {} swing from step to step while little flows, and swamp the exact \
             derivative; the gradient holds them fixed in those steps, and is approximate",
            Vec::from_iter(names).join(", ")
        ));
        Ok(held)
    }
}

impl Trajectory {
    fn go_back<const N: usize>(
        &mut self,
        parameters: &Parameters,
        (settings, heads): (&LinearSettings, Heads),
        slopes: &Slopes,
        observer: &mut dyn Observer,
    ) -> Result<Sensitivities, RunError> {
        let last = self.store.get(self.steps.len()).map_err(cannot_store)?;
        let mut adjoint = Adjoint::<N>::new(parameters, settings, heads, last);
        for (number, TakenStep { start, length, report }) in self.steps.iter().enumerate().rev() {
            observer.step_back()?;
            let arrays = self.store.get(number).map_err(cannot_store)?;
            let outcome = adjoint.step_back((start, arrays), *length, report, &slopes[number]);
            outcome.map_err(|error| match error {
                AdjointError::Unsupported(cause) => RunError::Input(cause),
                AdjointError::Failed(cause) => RunError::Failed(cause),
            })?;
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
