//! One module for each command.

mod check;
pub(crate) mod command_line;
mod compare;
mod completions;
mod ensemble;
mod example;
mod export;
mod failure;
pub(crate) mod flow;
mod gradient;
mod ineffective;
mod inspect;
pub(crate) mod job;
mod memory;
pub(crate) mod options;
mod presets;
mod profile;
mod report;
pub(crate) mod run;
pub(crate) mod solve;

pub(crate) use failure::Failure;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Run(run::Arguments),
    Ensemble(ensemble::Arguments),
    Flow(flow::Arguments),
    Check(check::Arguments),
    Inspect(inspect::Arguments),
    Report(report::Arguments),
    Export(export::Arguments),
    Compare(compare::Arguments),
    Gradient(gradient::Arguments),
    Presets(presets::Arguments),
    Solve(solve::Arguments),
    Example(example::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        #[cfg(target_os = "linux")]
        if matches!(self, Self::Run(_) | Self::Flow(_) | Self::Compare(_) | Self::Gradient(_)) {
            crate::allocator::configure();
        }
        // Caught, a limit on file size is an error from the write and not the end of the process.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
        match self {
            Self::Run(arguments) => run::execute(arguments),
            Self::Ensemble(arguments) => ensemble::execute(arguments),
            Self::Flow(arguments) => flow::execute(arguments),
            Self::Check(arguments) => check::execute(arguments),
            Self::Inspect(arguments) => inspect::execute(arguments),
            Self::Report(arguments) => report::execute(arguments),
            Self::Export(arguments) => export::execute(arguments),
            Self::Compare(arguments) => compare::execute(arguments),
            Self::Gradient(arguments) => gradient::execute(arguments),
            Self::Presets(arguments) => presets::execute(arguments),
            Self::Solve(arguments) => solve::execute(arguments),
            Self::Example(arguments) => example::execute(arguments),
            Self::Completions(arguments) => completions::execute(arguments),
        }
    }
}
