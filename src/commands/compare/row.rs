//! What is known of one run. These fields are those of `--json`.

use super::timing::{Times, Timing};
use crate::commands::profile::Profile;
use permea_output::{ResultFile, Status};
use serde::Serialize;
use std::path::PathBuf;

#[derive(Clone, Default, Serialize)]
pub(super) struct Row {
    /// Among the complete runs, by seconds. Those whose times overlap share it.
    pub(super) rank: Option<usize>,
    /// In the order given, from 1.
    pub(super) run: usize,
    pub(super) name: String,
    pub(super) status: Outcome,
    pub(super) error: Option<String>,
    /// Accepted ones. The iterations and the seconds include those of cut steps.
    pub(super) time_steps: usize,
    pub(super) cut_steps: usize,
    /// Under `--same-steps`, how often a step had to be halved.
    pub(super) split_steps: Option<usize>,
    pub(super) newton_iterations: usize,
    pub(super) linear_iterations: usize,
    pub(super) linear_per_newton: Option<f64>,
    #[serde(flatten)]
    pub(super) times: Times,
    #[serde(skip)]
    pub(super) repeats: Vec<Timing>,
    /// The first run that iterated exactly as this one.
    pub(super) same_as: Option<usize>,
    /// Under `--replay`, the numbers of the Jacobians solved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) jacobians: Option<Vec<usize>>,
    #[serde(flatten)]
    pub(super) profile: Option<Profile>,
    /// In a run, the residual at each Newton iteration.
    #[serde(skip)]
    pub(super) newton_residuals: Vec<f64>,
    /// From the first complete run, as a fraction, and the result in which it is found.
    pub(super) departure: Option<f64>,
    pub(super) departure_in: Option<String>,
    #[serde(serialize_with = "lossy")]
    pub(super) file: Option<PathBuf>,
    pub(super) settings: toml::Table,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Outcome {
    #[default]
    Complete,
    Failed,
}

fn lossy<S: serde::Serializer>(path: &Option<PathBuf>, out: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(out)
}

impl Row {
    pub(super) fn new(index: usize, name: String) -> Self {
        Self { run: index + 1, name, ..Self::default() }
    }

    pub(super) fn with_result(mut self, file: &ResultFile) -> permea_output::Result<Self> {
        match file.status {
            Status::Complete => {}
            Status::Failed => self.fail(&file.message),
            Status::Running => self.fail("the run has not finished"),
        }
        let work = file.solver()?;
        let (setup, apply) =
            (work.seconds_by_phase.linear_setup, work.seconds_by_phase.linear_solve);
        self.repeats.push(Timing { setup, apply, wall: work.seconds, cpu: None });
        Ok(Self {
            time_steps: work.time_steps,
            cut_steps: work.cut_steps,
            newton_iterations: work.newton_iterations,
            linear_iterations: work.linear_iterations,
            times: Times::of(&self.repeats),
            file: Some(file.path.clone()),
            settings: work.settings.parse().map_err(|error| {
                let cause = format!("its solver settings are damaged: {error}");
                permea_output::Error::Read { path: file.path.clone(), cause }
            })?,
            ..self
        })
    }

    pub(super) fn fail(&mut self, cause: impl ToString) {
        (self.status, self.error) = (Outcome::Failed, Some(cause.to_string()));
    }

    pub(super) fn is_complete(&self) -> bool {
        self.status == Outcome::Complete
    }

    pub(super) fn iterates_as(&self, other: &Self) -> bool {
        let is_alike = match (&self.profile, &other.profile) {
            (Some(own), Some(other)) => own.repeats(other),
            _ => {
                !self.newton_residuals.is_empty() && self.newton_residuals == other.newton_residuals
            }
        };
        is_alike && self.is_complete() && other.is_complete()
    }
}

pub(super) fn over_time(limit: f64) -> String {
    format!("it passed the time limit of {} s", if limit < 60.0 { limit } else { limit.round() })
}

/// Puts the fastest first, and the failed last in the order given. A new rank starts only where
/// every time before is under every time after. Identical runs pool their times.
pub(super) fn rank(rows: &mut [Row]) {
    let seconds = |row: &Row| if row.is_complete() { row.times.seconds } else { f64::INFINITY };
    rows.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    let complete = rows.partition_point(Row::is_complete);
    let original = |row: &Row| row.same_as.unwrap_or(row.run);
    let mut rank = 1;
    for place in 0..complete {
        let (before, after) = rows[..complete].split_at(place);
        let is_ahead = |a: &Row, b: &Row| {
            a.times.seconds_max < b.times.seconds_min && original(a) != original(b)
        };
        if before.iter().all(|a| after.iter().all(|b| is_ahead(a, b))) {
            rank = place + 1;
        }
        rows[place].rank = Some(rank);
    }
    for row in rows {
        row.linear_per_newton = (row.newton_iterations > 0)
            .then(|| row.linear_iterations as f64 / row.newton_iterations as f64);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timed(index: usize, walls: &[f64]) -> Row {
        let repeats: Vec<_> =
            walls.iter().map(|&wall| Timing { wall, ..Timing::default() }).collect();
        Row { times: Times::of(&repeats), ..Row::new(index, String::new()) }
    }

    #[test]
    fn overlapping_times_and_identical_runs_share_a_rank() {
        let walls: [&[f64]; 7] =
            [&[9.0], &[3.0, 1.0, 1.5], &[4.0, 2.5], &[3.9, 5.0], &[6.0, 7.0], &[0.1], &[8.0]];
        let mut rows: Vec<_> = (0..7).map(|index| timed(index, walls[index])).collect();
        rows[5].fail("quickly");
        rows[6].same_as = Some(1);
        rank(&mut rows);
        let found: Vec<_> = rows.iter().map(|row| (row.run, row.rank.unwrap_or(0))).collect();
        assert_eq!(found, [(2, 1), (3, 1), (4, 1), (5, 4), (7, 5), (1, 5), (6, 0)]);
        assert_eq!([rows[0].times.seconds, rows[1].times.seconds], [1.5, 3.25]);
    }
}
