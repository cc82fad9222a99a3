//! `permea completions`: a shell's script for completing commands and flags.

use super::Failure;
use clap::CommandFactory;
use std::io::Write;

/// Print a script that completes permea's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea completions bash > ~/.local/share/bash-completion/completions/permea
  permea completions fish > ~/.config/fish/completions/permea.fish")]
pub(crate) struct Arguments {
    shell: clap_complete::Shell,
}

pub(crate) fn execute(Arguments { shell }: Arguments) -> Result<(), Failure> {
    // Generated into memory, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut super::command_line::Arguments::command(),
        "permea",
        &mut script,
    );
    Ok(std::io::stdout().write_all(&script)?)
}
