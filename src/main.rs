//! The `permea` command line.

#[cfg(target_os = "linux")]
mod allocator;
mod cluster;
mod commands;
mod restart;

use clap::Parser;
use commands::options::say;
use commands::run::interrupt::Interrupt;
use commands::{Command, Failure};
use std::process::ExitCode;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::HugePages =
    allocator::HugePages { may_fail: permea_decks::is_reserving };

/// A fast, fully implicit reservoir simulator
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  permea example five-spot
  permea run five-spot.toml
  permea inspect five-spot.h5 FOPT WBHP:INJ
  permea report five-spot.h5 --output five-spot.html
  permea compare five-spot.toml

Exit status: 0 done, 1 the simulation or solve failed, 2 bad input or usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

/// Rank 0 runs the command. The other ranks end well, so its status is that of the job.
fn main() -> ExitCode {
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
    cluster::get().lead(execute).unwrap_or(ExitCode::SUCCESS)
}

fn execute() -> ExitCode {
    match Arguments::try_parse() {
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
