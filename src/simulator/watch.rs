//! Watches the tries at time steps: what in them is worth an entry in the log, and whether the run
//! has stalled.

use super::{Observer, RunError, Simulator};
use permea_physics::report::{Attempt, LogEntry, LogKind};
use permea_physics::units::{DAY, Quantity};
use std::collections::VecDeque;

/// A run has stalled if it takes steps this short on average, spends half its work on steps that
/// are hard or fail, and would at that pace need this many times the iterations watched to finish.
const SHORT_STEP: f64 = 0.05 * DAY;
const HOPELESS: f64 = 100.0;

/// The last tries, as far back as `time.stall_iterations`.
#[derive(Clone, Default)]
pub(super) struct Progress {
    /// Each one's start, its Newton iterations, and whether it was hard.
    tries: VecDeque<(f64, usize, bool)>,
    iterations: usize,
    last_failure: String,
}

impl Simulator {
    pub(super) fn tell(
        &mut self,
        attempt: Attempt,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let (time, days) = (attempt.start_time, attempt.length / DAY);
        let entry = |kind, message| LogEntry { time, kind, name: String::new(), message };
        let mut log = Vec::new();
        let fallbacks = attempt.iterations.iter().map(|iteration| iteration.fallbacks).max();
        if let Some(count @ 1..) = fallbacks {
            let remedy = if count == 1 { "a fresh set-up" } else { "a sturdier preconditioner" };
            let message = format!("a linear solve failed, and was tried again with {remedy}");
            log.push(entry(LogKind::SolverFallback, message));
        }
        if let Some(failure) = &attempt.failure {
            let message = format!("a step of {days:.3} days was cut: {}", failure.cause);
            log.push(entry(LogKind::StepCut, message));
            self.progress.last_failure.clone_from(&failure.cause);
        }

        let (Progress { tries, iterations, .. }, settings) =
            (&mut self.progress, &self.settings.time);
        let count = attempt.iterations.len();
        tries.push_back((
            time,
            count,
            attempt.failure.is_some() || count >= settings.target_iterations,
        ));
        *iterations += count;
        while tries.front().is_some_and(|first| *iterations - first.1 >= settings.stall_iterations)
        {
            *iterations -= tries.pop_front().map_or(0, |first| first.1);
        }
        observer.attempt(attempt)?;
        log.into_iter().try_for_each(|entry| observer.log(entry))
    }

    pub(super) fn check_progress(&self) -> Result<(), RunError> {
        let Progress { tries, iterations, last_failure } = &self.progress;
        let (Some(&(since, ..)), Some(last)) =
            (tries.front(), self.parameters.outline.schedule.steps.last())
        else {
            return Ok(());
        };
        let (gained, left) = (self.state.time - since, last.end_time - self.state.time);
        let hard = || tries.iter().filter(|(.., is_hard)| *is_hard).map(|it| it.1).sum::<usize>();
        let has_stalled = *iterations >= self.settings.time.stall_iterations
            && gained < SHORT_STEP * tries.len() as f64
            && left > HOPELESS * gained
            && 2 * hard() >= *iterations;
        if !has_stalled {
            return Ok(());
        }
        let mut message = format!(
            "the run has stalled at day {:.3}: its last {iterations} Newton iterations gained {:.2e} \
             days, and {:.0} days are left.",
            self.state.time / DAY,
            gained / DAY,
            left / DAY
        );
        if let Some(outside) = self.outside_tables() {
            message += &format!(" By now {outside}.");
        }
        if !last_failure.is_empty() {
            message += &format!("\nThe last step to be cut: {last_failure}.");
        }
        Err(RunError::Failed(message + "\nTo go on all the same, set time.stall_iterations=0."))
    }

    pub(super) fn note_tables_left(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        let Some(outside) = self.outside_tables().filter(|_| !self.has_left_tables) else {
            return Ok(());
        };
        self.has_left_tables = true;
        let (time, message) =
            (self.state.time, format!("{outside}, so their end segments are extended"));
        observer.warning(&format!("by day {:.1} {message}", time / DAY));
        observer.log(LogEntry { time, kind: LogKind::TableLeft, name: String::new(), message })
    }

    fn outside_tables(&self) -> Option<String> {
        let [low, high] = self.parameters.tabulated_pressures();
        let is_outside = |&pressure: &f64| pressure < low && low > 0.0 || pressure > high;
        let pressure = self.state.pressure_range().into_iter().find(is_outside)?;
        let (size, unit) = self.parameters.outline.units.unit(Quantity::Pressure);
        let [pressure, low, high] = [pressure, low, high].map(|pressure| pressure / size);
        Some(format!(
            "a pressure of {pressure:.1} {unit} has left the PVT tables ({low:.1} to {high:.1} {unit})"
        ))
    }
}
