//! The names of wells or of groups, and the patterns that pick them.

use crate::problem::{Problem, Result, shortened, suggestion};
use permea_physics::case::matches_pattern;
use std::collections::BTreeMap;

pub(crate) struct Names {
    kind: &'static str,
    names: Vec<String>,
    indices: BTreeMap<String, usize>,
    /// While an action's record is read for one well, any pattern stands for this one.
    pub(super) picked: Option<usize>,
}

impl Names {
    pub fn new(kind: &'static str) -> Self {
        Self { kind, names: Vec::new(), indices: BTreeMap::new(), picked: None }
    }

    /// The index of a name, new or known.
    pub fn add(&mut self, name: &str) -> usize {
        self.index(name).unwrap_or_else(|| {
            self.indices.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, index: usize) -> &str {
        &self.names[index]
    }

    pub fn first(mut self, count: usize) -> Vec<String> {
        self.names.truncate(count);
        self.names
    }

    /// At least one index. In a pattern, `*` stands for any text and `?` for one character.
    pub fn matching(&self, pattern: &str) -> Result<Vec<usize>> {
        if let Some(index) =
            self.index(pattern).or(self.picked.filter(|_| pattern.contains(['*', '?'])))
        {
            return Ok(vec![index]);
        }
        let start = &pattern[..pattern.find(['*', '?']).unwrap_or(pattern.len())];
        let begun = self.indices.range(start.to_owned()..);
        let begun = begun.take_while(|(name, _)| name.starts_with(start));
        let fitting = begun.filter(|(name, _)| matches_pattern(pattern, name));
        let mut indices = Vec::from_iter(fitting.map(|(_, &index)| index));
        indices.sort_unstable();
        if !indices.is_empty() {
            return Ok(indices);
        }
        let stem = pattern.trim_matches('*');
        let names = || self.names.iter().map(String::as_str);
        let mut hint = suggestion(stem, names());
        if hint.is_empty() {
            let likeness = |name: &str| strsim::jaro_winkler(shortened(stem), shortened(name));
            let nearest = names().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            hint = nearest.map_or(hint, |name| format!("; the nearest name is `{name}`"));
        }
        let verb = if pattern.contains(['*', '?']) { "matches" } else { "is named" };
        Err(Problem::from(format!("no {} {verb} `{}`{hint}", self.kind, shortened(pattern))))
    }
}
