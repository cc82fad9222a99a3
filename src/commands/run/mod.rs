//! `permea run`: simulates a deck and writes its result file.

mod closing;
mod follower;
pub(crate) mod interrupt;
mod progress;
mod recording;
pub(super) mod resume;
pub(super) mod steady;
mod summary;
mod systems;

pub(super) use follower::Follower;

use super::Failure;
use super::options::{DeckOptions, Loaded, SettingOptions, say};
use interrupt::Interrupt;
use permea::internal::{Leader, RunError};
use permea_output::{ReportedRun, Status};
use recording::Recording;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// Simulate a deck and write the results to an HDF5 file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea run MODEL.DATA
  permea run model.toml --output model.h5 --set linear.pressure=lsor
  permea run MODEL.DATA --output model.h5 --resume
  permea run FORECAST.DATA --branch model.h5 --at 2020-09-01")]
pub(crate) struct Arguments {
    /// A TOML or ECLIPSE deck
    pub(super) deck: PathBuf,

    /// The result file [default: the deck's name with .h5, in the current folder]
    #[arg(long, short, value_name = "OUT.h5")]
    output: Option<PathBuf>,

    /// Go on from the last report step that the result file holds
    #[arg(long)]
    resume: bool,

    /// Go on from an earlier date of this result, whose deck had the same past, and leave it as it is
    #[arg(long, value_name = "EARLIER.h5", requires = "at", conflicts_with = "resume")]
    branch: Option<PathBuf>,

    /// Where to branch: a day, or a date such as 2020-09-01, at which the cells are stored
    #[arg(long, value_name = "DAY|DATE", requires = "branch")]
    at: Option<String>,

    /// A preset (see `permea presets`) or a TOML file of solver settings
    #[arg(long, value_name = "PRESET|FILE.toml")]
    solver: Option<String>,

    #[command(flatten)]
    pub(super) settings: SettingOptions,

    #[command(flatten)]
    pub(super) reading: DeckOptions,

    /// Store the cells at every Nth report step; the first and last states always are
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    store_every: u32,

    /// Also draw the results as one HTML page, as `permea report` does
    #[arg(long, value_name = "REPORT.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    systems: systems::SystemOptions,

    /// Log each time step; twice, each Newton iteration too
    #[arg(long, short, action = clap::ArgAction::Count)]
    verbose: u8,

    /// Print only warnings and errors
    #[arg(long, short, conflicts_with = "verbose")]
    quiet: bool,

    /// Print the summary as JSON, as `permea inspect --json` does; also when the run fails
    #[arg(long)]
    json: bool,
}

pub(crate) fn execute(arguments: Arguments) -> Result<(), Failure> {
    let started = Instant::now();
    arguments.systems.check(crate::cluster::get().ranks.size())?;
    let threads = arguments.settings.start_threads();
    if permea_decks::steady::is_steady(&arguments.deck) {
        return steady::execute(&arguments);
    }
    simulate(&arguments, arguments.reading.load(&arguments.deck)?, (threads, started), &mut ())
}

pub(super) fn simulate(
    arguments: &Arguments,
    Loaded { prepared, solver, mut inputs, provenance }: Loaded,
    (threads, started): (usize, Instant),
    follower: &mut dyn Follower,
) -> Result<(), Failure> {
    let settings = arguments.settings.resolve(&solver, arguments.solver.as_deref())?;
    inputs.extend(arguments.solver.iter().map(PathBuf::from).chain(arguments.branch.clone()));
    let output = arguments.output_path(&inputs)?;
    let mut simulator = Leader::new(crate::cluster::get().clone(), &prepared, &settings, threads)?;

    let interrupt = Interrupt::watch();
    let writer = match arguments.branch.as_deref().zip(arguments.at.as_deref()) {
        Some(from) => Some(resume::branch(&output, from, &prepared, provenance, &mut simulator)?),
        None if arguments.resume => resume::resume(&output, &prepared, provenance, &mut simulator)?,
        None => Some(resume::create(&output, &prepared, provenance, &simulator)?),
    };
    let Some(writer) = writer else {
        arguments.print_json(&output)?;
        writeln!(arguments.prose(), "{} already holds the complete run.", output.display())?;
        return Ok(arguments.write_report(&output)?);
    };
    if !follower.start(&prepared, (&output, &inputs), &simulator)? {
        return Ok(writer.finish(Status::Running, "the deck was only initialised")?);
    }
    // The grid's input and the initial state are large, and needed no longer.
    let title = prepared.case.title.clone();
    drop(prepared);
    let systems = systems::SystemWriter::new(&arguments.systems, settings.linear.decoupling);
    let mut recording = Recording::new(
        (writer, follower),
        systems,
        &simulator,
        arguments,
        interrupt.clone(),
        started,
    );
    let outcome = simulator.own().team().run(|| recording.run(&mut simulator));
    let (status, message) = match &outcome {
        Ok(()) => (Status::Complete, String::new()),
        Err(RunError::Stopped) => (Status::Running, String::new()),
        Err(error) => (Status::Failed, error.to_string()),
    };
    let closed = recording.close(status, &message);
    let printed = if closed.is_ok() { arguments.print_json(&output) } else { Ok(()) };
    if outcome.is_err() && closed.is_ok() {
        arguments.report_unfinished(&output);
    }
    match outcome {
        Ok(()) => {
            let summary = closed?;
            let reported = arguments.write_report(&output);
            let out = &mut arguments.prose();
            summary.print(out, &title, &simulator.own().parameters().outline, &output)?;
            write!(out, "{}", closing::lines(&output, &settings))?;
            reported?;
            printed
        }
        Err(RunError::Stopped) => Err(closed.err().unwrap_or_else(|| interrupt.failure(&output))),
        Err(RunError::Failed(cause)) if closed.is_ok() => Err(Failure::computation(format!(
            "{cause}\nThe results up to there are in {}.\n{}",
            output.display(),
            closing::lines(&output, &settings)
        ))),
        Err(error) => Err(error.into()),
    }
}

impl Arguments {
    /// Where the summary for people goes.
    fn prose(&self) -> Box<dyn Write> {
        if self.quiet || self.json { Box::new(io::sink()) } else { Box::new(io::stdout().lock()) }
    }

    fn print_json(&self, output: &Path) -> Result<(), Failure> {
        if self.json {
            let overview = permea_output::overview(&permea_output::ResultFile::open(output)?)?;
            writeln!(io::stdout(), "{overview:#}")?;
        }
        Ok(())
    }

    fn output_path(&self, inputs: &[PathBuf]) -> Result<PathBuf, Failure> {
        let default = || Path::new(self.deck.file_name().unwrap_or_default()).with_extension("h5");
        let output = self.output.clone().unwrap_or_else(default);
        check_outputs(&output, self.report.as_deref(), inputs)?;
        Ok(output)
    }

    /// Draws what was computed. Why the run ended matters more than why this may fail.
    fn report_unfinished(&self, output: &Path) {
        if let Err(error) = self.write_report(output) {
            say(format!("error: {error}"));
        }
    }

    fn write_report(&self, output: &Path) -> permea_output::Result<()> {
        let Some(report) = &self.report else { return Ok(()) };
        let label = output.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        permea_output::write_report(&[ReportedRun::new(label, output)], report)
    }
}

/// Before any work: that a result file and its report can be written, and replace no input.
pub(super) fn check_outputs(
    output: &Path,
    report: Option<&Path>,
    inputs: &[PathBuf],
) -> Result<(), Failure> {
    refuse_to_overwrite(output, inputs)?;
    permea_output::check_result_output(output)?;
    if let Some(report) = report {
        refuse_to_overwrite(report, inputs)?;
        if std::path::absolute(report).ok() == std::path::absolute(output).ok() {
            return Err(Failure::input("--report and --output name the same file"));
        }
        permea_output::check_output(report)?;
    }
    Ok(())
}

pub(super) fn refuse_to_overwrite(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(Failure::input(format!(
            "{} is one of the inputs, so it cannot be the output",
            output.display()
        )));
    }
    Ok(())
}
