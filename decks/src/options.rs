//! How strictly a deck is read.

#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// Leaves out, with a warning, what would change the result but is not supported.
    pub allow_unsupported: bool,
    /// Lists every problem, however many there are.
    pub lists_all: bool,
}
