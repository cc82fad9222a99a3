//! The options that several commands share: the deck, the solver settings and the threads.

use super::Failure;
use super::memory::{Budget, Size};
use permea_decks::deck::{Deck, ReadOptions, Strictness};
use permea_output::Provenance;
use permea_physics::case::Case;
use permea_physics::prepared::PreparedCase;
use permea_solvers::SolverSettings;
use permea_solvers::settings::{assignment, presets::PRESETS};
use std::path::{Path, PathBuf};
use toml::Table;

#[derive(clap::Args)]
pub(crate) struct DeckOptions {
    /// Go on with a warning past keywords that would change the result but are not supported
    #[arg(long)]
    pub(crate) allow_unsupported: bool,

    /// List every error, warning and unrecorded vector of the deck, however many there are
    #[arg(long)]
    all: bool,

    #[arg(skip)]
    pub(crate) strictness: Strictness,
}

/// A deck that has been read, checked and initialised.
pub(crate) struct Loaded {
    pub(crate) prepared: PreparedCase,
    /// The deck's own solver settings.
    pub(crate) solver: Table,
    /// Every file that was read.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) provenance: Provenance,
}

impl DeckOptions {
    pub(crate) fn read_options(&self) -> ReadOptions {
        ReadOptions {
            allow_unsupported: self.allow_unsupported,
            lists_all: self.all,
            strictness: self.strictness,
            result_as_restart: Some(permea_output::result_as_restart),
        }
    }

    /// Prints the deck's warnings.
    pub(crate) fn load(&self, path: &Path) -> Result<Loaded, Failure> {
        self.load_changed(path, |_| {}, &mut |warning| say(warning))
    }

    /// With a change to the case before it is initialised, and another place for its warnings.
    pub(crate) fn load_changed(
        &self,
        path: &Path,
        change: impl FnOnce(&mut Case),
        warn: &mut dyn FnMut(&str),
    ) -> Result<Loaded, Failure> {
        let Deck { mut case, solver, warnings, inputs, dropped, hash } =
            permea_decks::deck::read(path, &self.read_options())?;
        warn(&warnings.to_string());
        change(&mut case);
        let provenance = provenance(path, hash, dropped);
        Ok(Loaded { prepared: initialise(case, path, warn)?, solver, inputs, provenance })
    }
}

pub(super) fn provenance(deck: &Path, hash: u64, dropped: Vec<String>) -> Provenance {
    Provenance { deck: deck.display().to_string(), hash: format!("{hash:016x}"), dropped }
}

fn initialise(
    case: Case,
    path: &Path,
    warn: &mut dyn FnMut(&str),
) -> Result<PreparedCase, Failure> {
    let memory = Budget::new(&case);
    memory.require(Size::expected(&case.grid))?;
    let prepared = PreparedCase::new(case)
        .map_err(|error| Failure::input(format!("{}: {error}", path.display())))?;
    prepared.warnings.iter().for_each(|warning| warn(&format!("warning: {warning}")));
    memory.require(Size::of(&prepared.grid))?;
    memory.warn(Size::of(&prepared.grid));
    Ok(prepared)
}

/// Prints to standard error, if there is something to say and somebody to hear it.
pub(crate) fn say(message: impl std::fmt::Display) {
    use std::io::Write;
    let message = message.to_string();
    if !message.is_empty() {
        let _ = writeln!(std::io::stderr(), "{}", message.trim_end());
    }
}

#[derive(clap::Args)]
pub(crate) struct SettingOptions {
    /// Change one solver setting, as in linear.pressure=lsor; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub(crate) set: Vec<String>,

    /// The most threads to use [default: one for each core; under mpirun, one for each rank]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
}

impl SettingOptions {
    /// The deck's settings, under a preset or a file, under `--set`.
    pub(crate) fn resolve(
        &self,
        deck: &Table,
        solver: Option<&str>,
    ) -> Result<SolverSettings, Failure> {
        self.resolve_varied(deck, solver, &[])
    }

    /// As [`Self::resolve`], with one choice of [`combinations`] as well. The choice wins, but a
    /// `--set` of one of its method's options still holds.
    pub(crate) fn resolve_varied(
        &self,
        deck: &Table,
        solver: Option<&str>,
        varied: &[String],
    ) -> Result<SolverSettings, Failure> {
        let mut layers =
            vec![deck.clone(), solver.map(solver_layer).transpose()?.unwrap_or_default()];
        let mut assignments: Vec<&String> = self.set.iter().chain(varied).collect();
        // A method is chosen before its options, in whatever order they were typed.
        assignments.sort_by_key(|text| {
            text.split('=')
                .next()
                .unwrap_or_default()
                .trim()
                .trim_end_matches(".kind")
                .matches('.')
                .count()
        });
        for text in assignments {
            layers.push(assignment(text).map_err(Failure::input)?);
        }
        SolverSettings::from_layers(&layers).map_err(Failure::input)
    }

    /// The number of threads, which from here on also holds for reading and initialising.
    pub(crate) fn start_threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let default = if crate::cluster::get().ranks.size() > 1 { 1 } else { cores() };
        let threads = self.threads.map_or(default, usize::from);
        // This fails only if it has been done before, or if no thread can start, which shows later.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        threads
    }
}

/// A preset by its name, or a TOML file, which may hold its settings under `[solver]`.
fn solver_layer(name: &str) -> Result<Table, Failure> {
    let text = match PRESETS.iter().find(|preset| preset.name == name) {
        Some(preset) => preset.settings.to_owned(),
        None => std::fs::read_to_string(name).map_err(|error| {
            let names: Vec<_> = PRESETS.iter().map(|preset| preset.name).collect();
            Failure::input(format!(
                "`{name}` is no preset, and no readable file ({error}); the presets are {}",
                names.join(", ")
            ))
        })?,
    };
    let in_file = |error: &dyn std::fmt::Display| Failure::input(format!("{name}: {error}"));
    let mut table: Table =
        text.trim_start_matches('\u{feff}').parse().map_err(|error| in_file(&error))?;
    if let (1, Some(toml::Value::Table(inner))) = (table.len(), table.get("solver")) {
        table = inner.clone();
    }
    Ok(table)
}

/// Every way to take one value from each `KEY=A,B,C`, each as its `KEY=VALUE` assignments.
pub(crate) fn combinations(lists: &[String]) -> Result<Vec<Vec<String>>, Failure> {
    let mut found = vec![Vec::new()];
    for list in lists {
        let Some((key, values)) = list.split_once('=') else {
            return Err(Failure::input(format!("--vary {list}: write it as KEY=A,B,C")));
        };
        // A comma inside an inline table does not part values.
        let mut depth = 0;
        let values: Vec<&str> = values
            .split(|c| {
                depth += i32::from(c == '{') - i32::from(c == '}');
                c == ',' && depth == 0
            })
            .collect();
        let extended = |choice: &Vec<String>| -> Vec<Vec<String>> {
            values
                .iter()
                .map(|value| [&choice[..], &[format!("{key}={}", value.trim())]].concat())
                .collect()
        };
        found = found.iter().flat_map(extended).collect();
    }
    Ok(found)
}
