//! The attributes of the root that say which deck a result is of.

use crate::hdf5::Value;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Provenance {
    /// The deck's path, as it was given.
    pub deck: String,
    /// Of the deck's text, with all that it includes.
    pub hash: String,
    /// The keywords that `--allow-unsupported` let pass.
    pub dropped: Vec<String>,
}

impl Provenance {
    pub(crate) fn attributes(&self) -> [(&'static str, Value); 3] {
        [
            ("deck", self.deck.as_str().into()),
            ("deck_hash", self.hash.as_str().into()),
            ("dropped_keywords", Value::Text(self.dropped.join("\n"))),
        ]
    }
}
