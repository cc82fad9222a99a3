//! The `permea` command line, for the binary and for the Python package's command.

use super::options::say;
use super::run::interrupt::Interrupt;
use super::{Command, Failure};
use crate::cluster;
use clap::Parser;
use std::ffi::OsString;
use std::process::ExitCode;

/// A fast, fully implicit reservoir simulator
#[derive(Parser)]
#[command(
    name = "permea",
    version,
    after_help = "Examples:
  permea example five-spot
  permea run five-spot.toml
  permea inspect five-spot.h5 FOPT WBHP:INJ
  permea report five-spot.h5 --output five-spot.html
  permea compare five-spot.toml

Exit status: 0 done, 1 the simulation or solve failed, 2 bad input or usage."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
}

/// `words` start with the program's name.
///
/// Rank 0 runs the command. The other ranks end well, so its status is that of the job.
pub fn command_line(words: Vec<OsString>) -> ExitCode {
    let _mpi = match cluster::join() {
        Ok(session) => session,
        Err(cause) => return Failure::computation(cause).exit(),
    };
    if !cfg!(feature = "mpi") && std::env::var("OMPI_COMM_WORLD_RANK").is_ok_and(|rank| rank == "1")
    {
        say("warning: this permea was built without `--features mpi`, so each rank runs alone");
    }
    if cluster::get().ranks.rank() > 0 {
        // A scheduler signals every rank, and it is for rank 0 to stop the run in good order.
        Interrupt::watch();
    }
    cluster::get().lead(|| execute(words)).unwrap_or(ExitCode::SUCCESS)
}

fn execute(words: Vec<OsString>) -> ExitCode {
    match Arguments::try_parse_from(super::flow::with_command(words)) {
        Ok(Arguments { command }) => {
            command.execute().map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
        }
        // Not `exit`, which would leave the other ranks waiting.
        Err(usage) => {
            let _ = usage.print();
            ExitCode::from(usage.exit_code() as u8)
        }
    }
}
