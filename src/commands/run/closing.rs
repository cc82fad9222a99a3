//! A run's last lines: how accurate its time steps were, and what it did of its own accord.

use permea_output::{ResultFile, Status};
use permea_solvers::SolverSettings;
use permea_solvers::settings::TimeSettings;
use std::path::Path;

/// They come from the result file, so as to cover the runs that this one resumed.
pub(super) fn lines(output: &Path, settings: &SolverSettings) -> String {
    let read = || -> permea_output::Result<String> {
        let (result, mut text) = (ResultFile::open(output)?, String::new());
        if let (Status::Complete, Some(error)) = (result.status, result.time_error()) {
            text += &accuracy(error, &settings.time);
        }
        let digest = result.event_digest()?;
        if !digest.is_empty() {
            text += &format!("\nEvents:\n  {}\n", digest.join("\n  "));
        }
        Ok(text)
    };
    read().unwrap_or_else(|error| format!("warning: {error}\n"))
}

/// The error of a first-order method goes with its step, and that with the root of the aim.
fn accuracy(error: f64, time: &TimeSettings) -> String {
    let (key, lower) = match time.adaptive {
        true => ("total_error", time.total_error / 10.0),
        false => ("max_step", time.max_step / 3.0),
    };
    // Through text, so that a tenth of 0.003 does not print as 0.00030000000000000003.
    let lower: f64 = format!("{lower:.2e}").parse().unwrap_or(lower);
    format!(
        "\nThe time-step error of the field totals is about {:.2}%.\n\
         For about a third of that, in more steps, add --set time.{key}={lower}\n",
        100.0 * error
    )
}
