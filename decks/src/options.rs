//! How strictly a deck is read.

use std::path::Path;

/// Gives a report step of a result file as the bytes of a unified restart file.
pub type ResultAsRestart = fn(&Path, usize) -> Result<Vec<u8>, String>;

#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// Leaves out, with a warning, what would change the result but is not supported.
    pub allow_unsupported: bool,
    /// Lists every problem, however many there are.
    pub lists_all: bool,
    pub strictness: Strictness,
    /// With it, RESTART can name a run that has left only its result file.
    pub result_as_restart: Option<ResultAsRestart>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// An unknown keyword is a warning.
    Low,
    #[default]
    Normal,
    /// A keyword that is not applied is an error.
    High,
}
