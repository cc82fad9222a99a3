//! `permea compare`: ranks solver settings on one deck, or result files that already exist.

mod advice;
mod candidates;
mod departure;
mod print;
mod replay;
mod row;
mod runs;
mod timing;

use super::Failure;
use super::ineffective::{self, Task, Trial};
use super::options::{DeckOptions, SettingOptions};
use super::profile::plot;
use permea_output::{Compared, ReportedRun, ResultFile};
use row::Row;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Run a deck under several solver settings and rank them, or compare result files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea compare MODEL.DATA
  permea compare MODEL.DATA --solver default --solver ipars --solver mine.toml
  permea compare MODEL.DATA --vary linear.pressure=amg,lsor,mlilu --vary linear.smoother=ilu,lsor
  permea compare MODEL.DATA --vary linear.decoupling=cpr,true-impes --replay
  permea compare MODEL.DATA --repeat 5 --same-steps
  permea compare MODEL.DATA --replay --set newton.forcing=1e-6 --plot residuals.svg
  permea compare a.h5 b.h5 --report both.html")]
pub(crate) struct Arguments {
    /// One deck, or result files
    #[arg(required = true, value_name = "DECK|RESULT.h5")]
    inputs: Vec<PathBuf>,

    /// A preset (see `permea presets`) or a TOML file of settings; may be repeated
    #[arg(long, value_name = "PRESET|FILE.toml")]
    solver: Vec<String>,

    /// Try each of these values; several lists give every combination
    #[arg(long, value_name = "KEY=A,B,C")]
    vary: Vec<String>,

    #[command(flatten)]
    settings: SettingOptions,

    #[command(flatten)]
    reading: DeckOptions,

    /// Solve the same Jacobians, sampled from one run, under each setting
    #[arg(long, conflicts_with_all = ["keep", "report"])]
    replay: bool,

    /// How many Jacobians to replay
    #[arg(long, value_name = "N", default_value_t = 12, requires = "replay")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    samples: u32,

    /// Draw each setting's residual against the iteration, on the hardest Jacobian
    #[arg(long, value_name = "FILE.svg", requires = "replay")]
    plot: Option<PathBuf>,

    /// Time each setting N times, in turns; those whose times overlap share a rank
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,

    /// Make every run take the first one's time steps, and converge them tightly
    #[arg(long, conflicts_with = "replay")]
    same_steps: bool,

    /// Fail a setting that takes longer [default: 20 times the best so far, and at least 60]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    time_limit: Option<f64>,

    /// Keep each run's result file in this folder
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,

    /// Also draw the runs in one HTML page
    #[arg(long, value_name = "REPORT.html")]
    report: Option<PathBuf>,

    /// Print a JSON list, with one object for each run
    #[arg(long)]
    json: bool,

    /// Print comma-separated values, with one line for each run
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| seconds > 0.0).ok_or("it must be a number above 0")
}

pub(crate) fn execute(arguments: Arguments) -> Result<(), Failure> {
    match &arguments.inputs[..] {
        [deck] if !is_result(deck) => arguments.compare_settings(deck),
        paths => arguments.compare_files(paths),
    }
}

fn is_result(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["h5", "hdf5"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Draws the runs in the order given, so that the first is the one that others depart from.
fn write_report(rows: &[Row], path: &Path) -> permea_output::Result<()> {
    let mut rows: Vec<_> = rows.iter().collect();
    rows.sort_by_key(|row| row.run);
    let reported = |row: &Row| ReportedRun {
        label: row.name.clone(),
        file: row.file.clone(),
        compared: Some(Compared {
            rank: row.rank,
            seconds: row.times.seconds,
            departure: row.departure,
            failure: row.error.clone(),
        }),
    };
    permea_output::write_report(&rows.into_iter().map(reported).collect::<Vec<_>>(), path)
}

impl Arguments {
    fn compare_settings(&self, deck: &Path) -> Result<(), Failure> {
        let threads = self.settings.start_threads();
        let loaded = self.reading.load(deck)?;
        let candidates = candidates::list(self, &loaded.solver)?;
        for output in self.report.iter().chain(&self.plot) {
            let files = self.solver.iter().map(PathBuf::from);
            super::run::refuse_to_overwrite(
                output,
                &files.chain(loaded.inputs.iter().cloned()).collect::<Vec<_>>(),
            )?;
            permea_output::check_output(output)?;
        }
        let trial = Trial {
            task: match (self.replay, self.same_steps) {
                (true, _) => Task::Replay,
                (_, true) => Task::SameSteps,
                _ => Task::Run,
            },
            block_size: loaded.prepared.case.phases.count(),
            settings: candidates.iter().map(|candidate| &candidate.settings).collect(),
        };
        let warned = trial.warn(&self.settings.set, &self.vary);
        let folder;
        let mut rows = if self.replay {
            replay::replay(self, &loaded.prepared, &candidates, threads)?
        } else {
            folder = runs::Folder::new(self.keep.as_deref())?;
            runs::run_all(self, &loaded, &candidates, threads, &folder)?
        };
        mark_twins(&mut rows, &warned);
        let plotted = self.plot.as_ref().map_or(Ok(()), |path| write_plot(&rows, path));
        self.conclude(rows).and(plotted.map_err(Failure::from))
    }

    fn compare_files(&self, paths: &[PathBuf]) -> Result<(), Failure> {
        let would_run = self.replay || self.keep.is_some() || self.time_limit.is_some();
        let would_run = would_run || self.repeat > 1 || self.same_steps;
        if would_run || self.chooses_settings() || !self.settings.set.is_empty() {
            return Err(Failure::input(
                "result files are compared as they are: to try settings, give one deck",
            ));
        }
        self.report.as_deref().map(permea_output::check_output).transpose()?;
        let read = |(index, path): (usize, &PathBuf)| {
            let row = Row::new(index, path.display().to_string());
            ResultFile::open(path).and_then(|file| row.with_result(&file)).map_err(Failure::input)
        };
        self.conclude(paths.iter().enumerate().map(read).collect::<Result<_, _>>()?)
    }

    fn chooses_settings(&self) -> bool {
        !self.solver.is_empty() || !self.vary.is_empty()
    }

    /// The seconds that a setting may take, given the rows so far.
    fn time_limit(&self, rows: &[Row]) -> f64 {
        let seconds =
            rows.iter().filter(|row| row.is_complete()).filter(|row| !row.repeats.is_empty());
        let seconds = seconds.map(|row| row.times.seconds);
        self.time_limit.unwrap_or((20.0 * seconds.fold(f64::INFINITY, f64::min)).max(60.0))
    }

    fn conclude(&self, mut rows: Vec<Row>) -> Result<(), Failure> {
        departure::measure(&mut rows).map_err(Failure::input)?;
        row::rank(&mut rows);
        let reported = self.report.as_ref().map_or(Ok(()), |path| write_report(&rows, path));

        if self.keep.is_none() && !is_result(&self.inputs[0]) {
            rows.iter_mut().for_each(|row| row.file = None);
        }
        let out = &mut std::io::stdout().lock();
        match (self.json, self.csv) {
            (true, _) => print::json(out, &rows)?,
            (_, true) => print::csv(out, &rows)?,
            _ => print::table(out, &rows, self)?,
        }
        reported?;
        if rows.iter().any(Row::is_complete) {
            Ok(())
        } else {
            Err(Failure::computation("no run is complete"))
        }
    }
}

fn mark_twins(rows: &mut [Row], warned: &BTreeSet<String>) {
    for index in 0..rows.len() {
        let row = &rows[index];
        let Some(first) = rows[..index].iter().find(|first| first.iterates_as(row)) else {
            continue;
        };
        ineffective::warn_of_twins([first, row].map(|row| (&*row.name, &row.settings)), warned);
        rows[index].same_as = Some(first.run);
    }
}

fn write_plot(rows: &[Row], path: &Path) -> permea_output::Result<()> {
    let methods = rows.iter().filter_map(|row| {
        let (name, profile) = (&row.name, row.profile.as_ref()?);
        Some(plot::Method { name, has_failed: !row.is_complete(), profile })
    });
    let number = |place| rows.iter().find_map(|row| row.jacobians.as_ref()?.get(place));
    let title = |place| number(place).map_or(String::new(), |n: &usize| format!("Jacobian {n}"));
    plot::write(path, &methods.collect::<Vec<_>>(), title)
}
