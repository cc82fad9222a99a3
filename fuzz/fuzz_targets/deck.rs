//! What the two deck targets share.

use permea_decks::deck::{Format, ReadOptions, read_text};

/// With no folder, the deck can open no file. The diagnostics are rendered, since that can fail too.
pub fn read(bytes: &[u8], format: Format) {
    let options = ReadOptions { allow_unsupported: true, ..ReadOptions::default() };
    let diagnostics = match read_text(bytes, format, "deck", None, &options) {
        Ok(deck) => deck.warnings,
        Err(errors) => errors,
    };
    std::hint::black_box(diagnostics.to_string());
}
