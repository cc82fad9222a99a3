//! `permea flow`: a run with OPM Flow's command line, exit status and files.

mod files;
mod flags;

use super::options::say;
use super::{Failure, run};
use clap::{Args, FromArgMatches};
use files::Files;
use flags::Flags;
use permea_output::PrintFile;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The release of Flow whose flags and files these are. Tools read it as the second word.
const VERSION: &str = concat!("flow 2026.04 (permea ", env!("CARGO_PKG_VERSION"), ")");

/// Stand in for OPM Flow: take its flags, and write ECLIPSE's files as the run goes
#[derive(clap::Args)]
#[command(override_usage = "permea flow CASE[.DATA] [--FLAG=VALUE]...", after_help = flags::HELP)]
pub(crate) struct Arguments {
    /// The deck, and Flow's flags
    #[arg(value_name = "WORD", allow_hyphen_values = true)]
    words: Vec<String>,
}

/// Started under the name `flow`, the program takes all its words as those of that command.
pub(crate) fn with_command(mut words: Vec<OsString>) -> Vec<OsString> {
    if words
        .first()
        .is_some_and(|program| Path::new(program).file_stem().is_some_and(|it| it == "flow"))
    {
        words.insert(1, "flow".into());
    }
    words
}

pub(crate) fn execute(Arguments { words }: Arguments) -> Result<(), Failure> {
    let has = |flags: &[&str]| words.iter().any(|word| flags.contains(&word.as_str()));
    if has(&["--version"]) {
        return Ok(writeln!(io::stdout(), "{VERSION}")?);
    } else if has(&["--help", "--help-all", "-h"]) {
        return Ok(writeln!(io::stdout(), "{}", flags::HELP)?);
    }
    Flags::read(&words)
        .map_err(Failure::input)
        .and_then(|flags| start(&flags))
        .map_err(Failure::into_flow)
}

fn start(flags: &Flags) -> Result<(), Failure> {
    let deck = find_deck(&flags.case)?;
    let folder = flags.output_dir.as_deref().or(deck.parent()).unwrap_or(Path::new(""));
    let cannot_make =
        |error| Failure::input(format!("cannot make the folder {}: {error}", folder.display()));
    std::fs::create_dir_all(folder).map_err(cannot_make)?;
    let base = folder.join(deck.file_stem().unwrap_or_default().to_ascii_uppercase());
    let print_file = PrintFile::create(flags.prints.then(|| with_ending(&base, "PRT")).as_deref())?;
    let mut files = Files::new(base, flags, print_file);
    files.print_file.print(&format!("{VERSION}\n"))?;
    let outcome = simulate(&deck, flags, &mut files);
    if let Err(failure) = &outcome {
        files.print_file.error(failure.message())?;
    }
    outcome.and(files.print_file.close().map_err(Into::into))
}

fn simulate(deck: &Path, flags: &Flags, files: &mut Files) -> Result<(), Failure> {
    let started = Instant::now();
    let mut output = OsString::from("--output=");
    output.push(with_ending(&files.base, "h5"));
    let words = ["run".into(), output].into_iter().chain(flags.of_run.iter().map(Into::into));
    let command = run::Arguments::augment_args(clap::Command::new("run"));
    let matches = command.try_get_matches_from(words.chain(["--".into(), deck.into()]));
    let mut arguments =
        matches.and_then(|it| run::Arguments::from_arg_matches(&it)).map_err(Failure::input)?;
    arguments.reading.strictness = flags.strictness;
    let threads = arguments.settings.start_threads();
    let mut warnings = Vec::new();
    let mut warn = |text: &str| {
        say(text);
        warnings.extend(
            text.split("warning: ")
                .map(str::trim_end)
                .filter(|it| !it.is_empty())
                .map(String::from),
        );
    };
    if !flags.passed_over.is_empty() {
        warn(&format!(
            "warning: flags that only tune Flow are passed over: {}",
            flags.passed_over.join(", ")
        ));
    }
    let prepare = |case: &mut permea_physics::case::Case| {
        case.reporting.writes_eclipse_files = true;
        case.reporting.files.is_dry_run =
            flags.is_dry_run.unwrap_or(case.reporting.files.is_dry_run);
    };
    let loaded = arguments.reading.load_changed(deck, prepare, &mut warn);
    files.print_file.now.1 = loaded.as_ref().map(|it| it.prepared.case.start).unwrap_or_default();
    warnings.iter().try_for_each(|warning| files.print_file.warning(warning))?;
    run::simulate(&arguments, loaded?, (threads, started), files)
}

/// As it is named, or with `.DATA` or `.data` after that.
fn find_deck(case: &str) -> Result<PathBuf, Failure> {
    let mut paths =
        ["", ".DATA", ".data"].into_iter().map(|ending| PathBuf::from(format!("{case}{ending}")));
    paths
        .find(|path| path.is_file())
        .ok_or_else(|| Failure::input(format!("there is no deck {case}, with .DATA or without")))
}

fn with_ending(base: &Path, ending: &str) -> PathBuf {
    let mut path = base.as_os_str().to_owned();
    path.push(format!(".{ending}"));
    path.into()
}
