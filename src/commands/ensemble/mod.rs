//! `permea ensemble`: many decks side by side, each into a result file of its own.

mod member;
mod names;
mod print;

use super::Failure;
use super::options::{DeckOptions, SettingOptions, say};
use super::run::interrupt::Interrupt;
use super::run::refuse_to_overwrite;
use indicatif::{ProgressBar, ProgressStyle};
use member::{Ending, Member, Shared};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Simulate many decks side by side; one that fails does not stop the rest
#[derive(clap::Args)]
#[command(
    mut_arg("threads", |it| it.help("The most threads for each deck [default: 1]")),
    after_help = "Examples:
  permea ensemble members/*.DATA --output-dir runs --report bands.html
  permea ensemble realization-*/MODEL.DATA --output-dir runs --resume"
)]
pub(crate) struct Arguments {
    /// TOML or ECLIPSE decks
    #[arg(required = true, value_name = "DECK")]
    decks: Vec<PathBuf>,

    /// Where the result files go, named after the decks, and their folders if need be
    #[arg(long, short, value_name = "FOLDER", default_value = ".")]
    output_dir: PathBuf,

    /// How many run at once [default: as many as the cores allow]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    workers: Option<u16>,

    /// Keep each complete result of the same deck and settings, and run the other decks afresh
    #[arg(long)]
    resume: bool,

    /// A preset (see `permea presets`) or a TOML file of solver settings
    #[arg(long, value_name = "PRESET|FILE.toml")]
    solver: Option<String>,

    #[command(flatten)]
    settings: SettingOptions,

    #[command(flatten)]
    reading: DeckOptions,

    /// Store the cells at every Nth report step; the first and last states always are
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    store_every: u32,

    /// Also draw P10, P50 and P90 as one HTML page, as `permea report --ensemble` does
    #[arg(long, value_name = "REPORT.html")]
    report: Option<PathBuf>,

    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,

    /// Print a list of the members as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn execute(arguments: Arguments) -> Result<(), Failure> {
    let members = arguments.members()?;
    let bar = match arguments.quiet {
        true => ProgressBar::hidden(),
        false => ProgressBar::new(members.len() as u64),
    };
    let style = ProgressStyle::with_template("{wide_bar} {pos} of {len}  {elapsed}, {eta} left");
    let bar = bar.with_style(style.expect("the template is valid"));
    let shared = Shared::new(&arguments, Interrupt::watch(), bar);
    let endings = run_all(&members, &shared, arguments.workers());
    shared.bar.finish_and_clear();
    if shared.interrupt.has_arrived() {
        let message = "interrupted. To go on, run the same command with --resume";
        return Err(shared.interrupt.stop(message));
    }

    let failed = endings.iter().filter(|ending| ending.failure.is_some()).count();
    let reported = arguments.report.as_ref().filter(|_| failed < members.len()).map(|report| {
        let drawn = members.iter().zip(&endings).map(|(member, ending)| member.reported(ending));
        permea_output::write_ensemble_report(&Vec::from_iter(drawn), report)
    });
    let printed = match (arguments.json, arguments.quiet) {
        (true, _) => writeln!(io::stdout(), "{:#}", print::json(&members, &endings)),
        (false, false) => print::table(&members, &endings),
        (false, true) => Ok(()),
    };
    if failed == 0 {
        reported.transpose()?;
        return Ok(printed?);
    }
    if let Some(Err(error)) = reported {
        say(format!("error: {error}"));
    }
    let message = format!("{failed} of {} members failed", members.len());
    let is_input = endings.iter().all(|ending| ending.failure.is_none() || !ending.has_file);
    Err(if is_input { Failure::input(message) } else { Failure::computation(message) })
}

/// Each worker takes the next member as soon as it is free.
fn run_all(members: &[Member], shared: &Shared, workers: usize) -> Vec<Ending> {
    let (next, endings) = (AtomicUsize::new(0), vec![OnceLock::new(); members.len()]);
    let work = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for place in places.take_while(|&it| it < members.len() && !shared.interrupt.has_arrived())
        {
            endings[place].get_or_init(|| members[place].run(shared));
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..workers.min(members.len()) {
            // If a thread cannot start, the others take its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    endings.into_iter().filter_map(OnceLock::into_inner).collect()
}

impl Arguments {
    /// Refuses at once what would fail every member, or the report at the end.
    fn members(&self) -> Result<Vec<Member>, Failure> {
        if crate::cluster::get().ranks.size() > 1 {
            return Err(Failure::input(
                "an ensemble runs on one machine's cores, not under mpirun",
            ));
        }
        self.settings.resolve(&toml::Table::new(), self.solver.as_deref())?;
        let member = |(name, deck): (String, &PathBuf)| {
            let output = self.output_dir.join(format!("{name}.h5"));
            permea_output::check_result_output(&output)?;
            Ok(Member { name, deck: deck.clone(), output })
        };
        let names = names::of_decks(&self.decks).map_err(Failure::input)?;
        if let Some(report) = &self.report {
            refuse_to_overwrite(report, &self.decks)?;
            permea_output::check_output(report)?;
        }
        names.into_iter().zip(&self.decks).map(member).collect()
    }

    fn threads(&self) -> usize {
        self.settings.threads.map_or(1, usize::from)
    }

    fn workers(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        self.workers.map_or(cores / self.threads(), usize::from)
    }
}
