//! A progress bar for a terminal, or a log of the steps.

use crate::commands::options::say;
use indicatif::{ProgressBar, ProgressStyle};
use permea_physics::case::Schedule;
use permea_physics::report::Attempt;
use permea_physics::units::DAY;
use tracing::Level;

const TICKS: f64 = 1e4;

pub(super) struct Progress {
    /// It draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    end_time: f64,
}

impl Progress {
    pub(super) fn new(schedule: &Schedule, verbosity: u8, quiet: bool) -> Self {
        let end_time = schedule.steps.last().map_or(0.0, |step| step.end_time);
        if verbosity > 0 {
            let log = tracing_subscriber::fmt()
                .with_writer(std::io::stderr)
                .with_target(false)
                .without_time();
            log.log_internal_errors(false)
                .with_max_level(if verbosity > 1 { Level::DEBUG } else { Level::INFO })
                .init();
        }
        if verbosity > 0 || quiet {
            return Self { bar: ProgressBar::hidden(), end_time };
        }
        let style = ProgressStyle::with_template("{wide_bar} {msg}  {elapsed}, {eta} left");
        Self {
            bar: ProgressBar::new(TICKS as u64).with_style(style.expect("the template is valid")),
            end_time,
        }
    }

    pub(super) fn show(&self, attempt: &Attempt) {
        for iteration in &attempt.iterations {
            tracing::debug!(
                "  residual {:.2e}, local error {:.1e}, balance {:.1e}: {} linear iterations to {:.1e}",
                iteration.residual,
                iteration.local_error,
                iteration.balance_error,
                iteration.linear_iterations,
                iteration.forcing_term,
            );
        }
        let (start, length) = (attempt.start_time / DAY, attempt.length / DAY);
        if let Some(failure) = &attempt.failure {
            return tracing::warn!("day {start:.3} + {length:.3} is cut: {}", failure.cause);
        }
        let linear: usize =
            attempt.iterations.iter().map(|iteration| iteration.linear_iterations).sum();
        tracing::info!(
            "day {start:.3} + {length:.3}: {} Newton and {linear} linear iterations",
            attempt.iterations.len()
        );
        self.bar
            .set_position((TICKS * (attempt.start_time + attempt.length) / self.end_time) as u64);
        self.bar.set_message(format!("day {:.0} of {:.0}", start + length, self.end_time / DAY));
    }

    pub(super) fn warn(&self, message: &str) {
        self.bar.suspend(|| say(format!("warning: {message}")));
    }

    pub(super) fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
