//! What a deck asks for and does not get, gathered so that each kind is said once.

use crate::diagnostics::{Diagnostics, HOW_TO_SEE_ALL};
use crate::options::ReadOptions;
use crate::problem::shortened;
use crate::text::Place;
use std::collections::{BTreeSet, HashSet};

const VECTORS_SHOWN: usize = 8;

#[derive(Default)]
pub(super) struct Unsupported {
    ignored: BTreeSet<&'static str>,
    vectors: BTreeSet<String>,
    /// Each at its first place.
    refused: Vec<(String, Place)>,
    already_refused: HashSet<String>,
}

impl Unsupported {
    pub fn ignore(&mut self, keyword: &'static str) {
        self.ignored.insert(keyword);
    }

    pub fn lack_vector(&mut self, name: &str) {
        self.vectors.insert(shortened(name).to_owned());
    }

    pub fn refuse(&mut self, what: String, place: Place) {
        if self.already_refused.insert(what.clone()) {
            self.refused.push((what, place));
        }
    }

    pub fn report(self, diagnostics: &mut Diagnostics, options: &ReadOptions) {
        if !self.refused.is_empty() {
            let list: String =
                self.refused.iter().map(|(what, place)| format!("\n{what} at {place}")).collect();
            if options.allow_unsupported {
                diagnostics.dropped.extend(self.refused.into_iter().map(|(what, _)| what));
                diagnostics.warn(
                    format!("not supported, so the results lack the effect of:{list}").into(),
                );
            } else {
                let title = "the deck uses what would change the results, but is not supported:";
                let way_out = "--allow-unsupported runs the deck without these";
                diagnostics.error(format!("{title}{list}\n{way_out}").into());
            }
        }
        if !self.ignored.is_empty() {
            let names = Vec::from_iter(self.ignored).join(", ");
            diagnostics.warn(format!("ignored, with no effect on the results: {names}").into());
        }
        if !self.vectors.is_empty() {
            let shown = if options.lists_all { usize::MAX } else { VECTORS_SHOWN };
            let mut names: Vec<String> = self.vectors.iter().take(shown).cloned().collect();
            if self.vectors.len() > shown {
                names.push(format!("and {} more; {HOW_TO_SEE_ALL}", self.vectors.len() - shown));
            }
            let names = names.join(", ");
            diagnostics
                .warn(format!("summary vectors that are unknown or not recorded: {names}").into());
        }
    }
}
