//! Reads and runs one deck of an ensemble.

use super::Arguments;
use crate::commands::Failure;
use crate::commands::job::{Follower, Job, prepare};
use crate::commands::options::{provenance, say};
use crate::commands::run::interrupt::Interrupt;
use crate::simulator::{LinearSystem, Observer, RunError};
use indicatif::ProgressBar;
use permea_decks::deck::{self, Deck};
use permea_output::{Provenance, ResultFile, Status};
use permea_solvers::SolverSettings;
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

pub(super) struct Member {
    pub name: String,
    pub deck: PathBuf,
    pub output: PathBuf,
}

#[derive(Clone)]
pub(super) struct Ending {
    pub failure: Option<String>,
    /// Whether the file at its output is of this run.
    pub has_file: bool,
}

pub(super) struct Shared<'a> {
    arguments: &'a Arguments,
    pub interrupt: Interrupt,
    pub bar: ProgressBar,
    /// The first line of each warning so far. Members are alike, and so are their warnings.
    warned: Mutex<HashSet<String>>,
}

impl<'a> Shared<'a> {
    pub(super) fn new(arguments: &'a Arguments, interrupt: Interrupt, bar: ProgressBar) -> Self {
        Self { arguments, interrupt, bar, warned: Mutex::default() }
    }
}

/// Follows one member's run.
struct Watch<'a> {
    name: &'a str,
    shared: &'a Shared<'a>,
    has_file: bool,
}

impl Member {
    pub(super) fn run(&self, shared: &Shared) -> Ending {
        let mut watch = Watch { name: &self.name, shared, has_file: false };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(shared.arguments.threads()).build();
        let outcome = pool.map_err(|cause| RunError::Failed(cause.to_string())).and_then(|pool| {
            let outcome =
                catch_unwind(AssertUnwindSafe(|| pool.install(|| self.simulate(&mut watch))));
            outcome.unwrap_or_else(|_| Err(RunError::Failed("it met a defect in permea".into())))
        });
        if let Err(RunError::Input(cause) | RunError::Failed(cause)) = &outcome {
            shared.bar.suspend(|| say(format!("error: {}: {cause}", self.name)));
        }
        shared.bar.inc(1);
        Ending { failure: outcome.err().map(|error| error.to_string()), has_file: watch.has_file }
    }

    fn simulate(&self, watch: &mut Watch) -> Result<(), RunError> {
        let arguments = watch.shared.arguments;
        let Deck { case, solver, warnings, inputs, dropped, hash } =
            deck::read(&self.deck, &arguments.reading.read_options()).map_err(Failure::from)?;
        let settings = arguments.settings.resolve(&solver, arguments.solver.as_deref())?;
        let provenance = provenance(&self.deck, hash, dropped);
        if arguments.resume && self.is_complete(&provenance, &settings) {
            watch.has_file = true;
            return Ok(());
        }
        let prepared = prepare(case)?;
        warnings.each_warning().chain(prepared.warnings.clone()).for_each(|it| watch.warning(&it));
        let (threads, store_every) = (arguments.threads(), arguments.store_every as usize);
        let output = Some(self.output.clone());
        Job { prepared, provenance, inputs, settings, threads, output, store_every }.run(watch)
    }

    fn is_complete(&self, provenance: &Provenance, settings: &SolverSettings) -> bool {
        let check = || -> permea_output::Result<bool> {
            let old = ResultFile::open(&self.output)?;
            Ok(old.status == Status::Complete
                && old.provenance()?.is_some_and(|old| old.hash == provenance.hash)
                && SolverSettings::from_toml(&old.solver()?.settings).as_ref() == Ok(settings))
        };
        check().unwrap_or(false)
    }

    pub(super) fn reported(&self, ending: &Ending) -> permea_output::Member {
        let file = match &ending.failure {
            Some(cause) if !ending.has_file => Err(cause.clone()),
            _ => Ok(self.output.clone()),
        };
        permea_output::Member { label: self.name.clone(), file }
    }
}

impl Observer for Watch<'_> {
    fn linear_system(&mut self, _: LinearSystem) -> Result<(), RunError> {
        if self.shared.interrupt.has_arrived() { Err(RunError::Stopped) } else { Ok(()) }
    }

    fn warning(&mut self, message: &str) {
        let mut warned = self.shared.warned.lock().unwrap_or_else(PoisonError::into_inner);
        if warned.insert(message.lines().next().unwrap_or_default().into()) {
            self.shared.bar.suspend(|| say(format!("warning: {}: {message}", self.name)));
        }
    }
}

impl Follower for Watch<'_> {
    fn report_time(&mut self, _: &crate::simulator::Simulator) {
        self.has_file = true;
    }
}
