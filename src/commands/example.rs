//! `permea example`: lists the bundled decks, or writes one out.

use super::Failure;
use permea_decks::bundled::DECKS;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// List the bundled decks, or write one to a file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea example
  permea example five-spot
  permea example gas-injection --output mine.toml")]
pub(crate) struct Arguments {
    /// The deck to write, with or without its ending
    name: Option<String>,

    /// The file, or - for standard output [default: the deck's name, in the current folder]
    #[arg(long, short, value_name = "FILE", requires = "name")]
    output: Option<PathBuf>,
}

pub(crate) fn execute(Arguments { name, output }: Arguments) -> Result<(), Failure> {
    let out = &mut io::stdout().lock();
    let Some(name) = name else {
        DECKS.iter().try_for_each(|deck| writeln!(out, "{:20}{}", deck.name, deck.description))?;
        return Ok(());
    };
    let is_named = |known: &str| {
        known == name || Path::new(known).file_stem().is_some_and(|stem| *stem == *name)
    };
    let Some(deck) = DECKS.iter().find(|deck| is_named(deck.name)) else {
        let names: Vec<_> = DECKS.iter().map(|deck| deck.name).collect();
        return Err(Failure::input(format!(
            "there is no example `{name}`; there are {}",
            names.join(", ")
        )));
    };
    let path = output.unwrap_or_else(|| deck.name.into());
    if path == Path::new("-") {
        return Ok(out.write_all(deck.text.as_bytes())?);
    }
    // A file of that name may be the user's edited copy.
    if std::fs::read(&path).ok().is_none_or(|old| old != deck.text.as_bytes()) {
        if path.symlink_metadata().is_ok() {
            return Err(Failure::input(format!(
                "cannot write {}: it exists; name another file with --output",
                path.display()
            )));
        }
        permea_output::write_file(&path, |file| file.write_all(deck.text.as_bytes()))?;
    }
    Ok(writeln!(out, "Wrote {0}. To simulate it: permea run {0}", path.display())?)
}
