//! The way in: a file or a text becomes a checked case, or a list of its problems.

use crate::diagnostics::Diagnostics;
use crate::eclipse;
use crate::files::Files;
use crate::text::Source;
use permea_physics::case::Case;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use crate::eclipse::keyword_page;
pub use crate::options::{ReadOptions, Strictness};

#[derive(Clone, Debug)]
pub struct Deck {
    pub case: Case,
    /// The `[solver]` table of a TOML deck, as written.
    pub solver: toml::Table,
    pub warnings: Diagnostics,
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
    /// Each keyword or item that `allow_unsupported` left out.
    pub dropped: Vec<String>,
    /// XXH3 of the bytes of every file that was read, in order.
    pub hash: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Eclipse,
    Toml,
}

impl Format {
    /// TOML for a name that ends in `.toml`, in any letter case; otherwise ECLIPSE.
    pub fn of(path: &Path) -> Self {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("toml") => Self::Toml,
            _ => Self::Eclipse,
        }
    }
}

/// Reads the deck in a file. The files that it names are found from its folder.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Deck, Diagnostics> {
    let mut files = Files::new(path.parent());
    let source = files.read(path)?;
    read_source(source, Format::of(path), files, options)
}

/// Reads a deck from memory. Messages call it `name`. With no `folder`, it can name no file.
pub fn read_text(
    text: impl Into<Vec<u8>>,
    format: Format,
    name: &str,
    folder: Option<&Path>,
    options: &ReadOptions,
) -> Result<Deck, Diagnostics> {
    let mut files = Files::new(folder);
    let source = files.decode(name, text.into())?;
    read_source(source, format, files, options)
}

fn read_source(
    source: Rc<Source>,
    format: Format,
    mut files: Files,
    options: &ReadOptions,
) -> Result<Deck, Diagnostics> {
    let (builder, solver) = match format {
        Format::Eclipse => (eclipse::read(source, &mut files, options), toml::Table::new()),
        Format::Toml => crate::toml::read(source, &mut files, options),
    };
    let warnings = builder.diagnostics.into_result()?;
    let (dropped, hash) = (warnings.dropped.clone(), files.hash());
    Ok(Deck { case: builder.case, solver, warnings, inputs: files.into_inputs(), dropped, hash })
}
