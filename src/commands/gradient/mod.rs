//! `permea gradient`: a run, and the derivatives of one objective of it.

mod results;

use super::Failure;
use super::options::{DeckOptions, Loaded, SettingOptions, say};
use super::run::check_outputs;
use permea::internal::{Observer, RunError, Simulator};
use permea::{Error, Gradient, GradientOptions, Misfit, Npv, Objective, Parameter};
use permea_output::{Commit, ReportedRun, ResultWriter, RunInfo, Status};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, StepReport};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Find how a result depends on each cell's rock, each fault and each well's targets
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea gradient MODEL.DATA --report maps.html        of the oil produced, by everything
  permea gradient MODEL.DATA --objective WBHP:P1 --by permx,poro
  permea gradient MODEL.DATA --npv oil_price=300,water_cost=20,discount_rate=0.1 --by controls
  permea gradient MODEL.DATA --misfit history --sigma WBHP=2")]
pub(crate) struct Arguments {
    /// A TOML or ECLIPSE deck
    deck: PathBuf,

    /// The last value of this summary vector [default: FOPT; without oil, FGPT or FWPT]
    #[arg(long, value_name = "KEY", conflicts_with_all = ["npv", "misfit"])]
    objective: Option<String>,

    /// The net present value, from oil_price, gas_price, water_cost, water_injection_cost,
    /// gas_injection_cost and discount_rate
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = named_number, conflicts_with = "misfit")]
    npv: Vec<(String, f64)>,

    /// The misfit to the deck's history, or to a table with the columns key, day, value and sigma
    #[arg(long, value_name = "history|FILE.csv")]
    misfit: Option<PathBuf>,

    /// The standard deviation of some observations, as in WBHP=2 or WOPR:P1=10; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = named_number, requires = "misfit")]
    sigma: Vec<(String, f64)>,

    /// Some of permx, permy, permz, poro, faults and controls [default: all]
    #[arg(long, value_name = "PARAMETER", value_delimiter = ',')]
    by: Vec<Parameter>,

    /// Hold fixed, with a warning, what is not differentiated, such as hysteresis or an action
    #[arg(long)]
    approximate: bool,

    /// The result file [default: the deck's name with -gradient.h5, in the current folder]
    #[arg(long, short, value_name = "OUT.h5")]
    output: Option<PathBuf>,

    /// Also draw the run and the sensitivities as one HTML page, as `permea report` does
    #[arg(long, value_name = "REPORT.html")]
    report: Option<PathBuf>,

    /// A preset (see `permea presets`) or a TOML file of solver settings
    #[arg(long, value_name = "PRESET|FILE.toml", default_value = "smooth")]
    solver: String,

    #[command(flatten)]
    settings: SettingOptions,

    #[command(flatten)]
    reading: DeckOptions,
}

fn named_number(text: &str) -> Result<(String, f64), String> {
    let (name, number) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.trim().into(), number.trim().parse().map_err(|_| format!("`{number}` is no number"))?))
}

pub(crate) fn execute(arguments: Arguments) -> Result<(), Failure> {
    let mut options = GradientOptions::default();
    (options.threads, options.approximate) =
        (arguments.settings.start_threads(), arguments.approximate);
    let Loaded { prepared, solver, mut inputs, provenance, .. } =
        arguments.reading.load(&arguments.deck)?;
    let settings = arguments.settings.resolve(&solver, Some(&arguments.solver))?;
    let objective = arguments.objective(&prepared)?;
    let parameters = if arguments.by.is_empty() { Parameter::ALL } else { &arguments.by };
    inputs.extend([arguments.solver.clone().into()].into_iter().chain(arguments.misfit.clone()));
    let output = arguments.output_path(&inputs)?;

    let mut simulator = Simulator::new(&prepared, &settings, options.threads)?;
    let (initial, cells) = (simulator.standing_report(), simulator.cell_state());
    let (start, mut run) = (simulator.time(), Run::default());
    let found =
        Gradient::of_run(&prepared, &mut simulator, (&objective, parameters, &options), &mut run)?;
    found.warnings.iter().for_each(|warning| say(format!("warning: {warning}")));

    // Only now, so that a gradient that is refused leaves an earlier file as it is.
    let info = RunInfo {
        settings: settings.to_toml(),
        threads: simulator.team().threads(),
        provenance,
        ..RunInfo::default()
    };
    let mut writer = ResultWriter::create(&output, &prepared.case, &prepared.grid, info)?;
    writer.initial(initial.in_place, initial.regions)?;
    writer.state(start, cells)?;
    run.attempts.into_iter().try_for_each(|attempt| writer.attempt(attempt))?;
    run.reports.into_iter().try_for_each(|report| writer.step(report))?;
    run.log.into_iter().try_for_each(|entry| writer.log(entry))?;
    writer.state(simulator.time(), simulator.cell_state())?;
    writer.commit(Commit { report_step: simulator.completed(), state: None })?;
    let stored = results::stored(&found, &objective, &prepared);
    let lines = results::lines(&stored, &found, &prepared);
    writer.gradient(stored)?;
    writer.finish(Status::Complete, "")?;
    if let Some(report) = &arguments.report {
        let label = output.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        permea_output::write_report(&[ReportedRun::new(label, &output)], report)?;
    }
    Ok(writeln!(
        io::stdout(),
        "{}\nThe derivatives are under /gradient in {}.",
        lines.join("\n"),
        output.display()
    )?)
}

impl Arguments {
    fn objective(&self, prepared: &PreparedCase) -> Result<Objective, Error> {
        if let Some(source) = &self.misfit {
            let misfit = if source == Path::new("history") {
                Misfit::to_history()
            } else {
                Misfit::read(source)?
            };
            let with_sigma =
                |misfit: Misfit, (key, sigma): &(String, f64)| misfit.with_sigma(key, *sigma);
            return Ok(Objective::Misfit(self.sigma.iter().fold(misfit, with_sigma)));
        } else if !self.npv.is_empty() {
            let mut npv = Npv::default();
            self.npv.iter().try_for_each(|(name, value)| npv.set(name, *value))?;
            return Ok(Objective::Npv(npv));
        }
        let phases = prepared.case.phases;
        let by_default = if phases.oil {
            "FOPT"
        } else if phases.gas {
            "FGPT"
        } else {
            "FWPT"
        };
        Ok(Objective::Last(self.objective.as_deref().unwrap_or(by_default).into()))
    }

    fn output_path(&self, inputs: &[PathBuf]) -> Result<PathBuf, Failure> {
        let stem = self.deck.file_stem().unwrap_or_default().to_string_lossy();
        let output = self.output.clone().unwrap_or_else(|| format!("{stem}-gradient.h5").into());
        check_outputs(&output, self.report.as_deref(), inputs)?;
        Ok(output)
    }
}

/// What the forward run tells.
#[derive(Default)]
struct Run {
    attempts: Vec<Attempt>,
    reports: Vec<StepReport>,
    log: Vec<LogEntry>,
}

impl Observer for Run {
    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.attempts.push(attempt);
        Ok(())
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.reports.push(report);
        Ok(())
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        self.log.push(entry);
        Ok(())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if matches!(error, Error::Input(_)) { Self::input(error) } else { Self::computation(error) }
    }
}
