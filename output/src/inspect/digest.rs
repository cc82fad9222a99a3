//! The event log in a few lines.

use crate::table::{printable, rounded};
use crate::{Event, Result, ResultFile};
use std::collections::{BTreeMap, HashSet};

/// The most wells that are named for one kind of closure.
const MOST_NAMES: usize = 12;

impl ResultFile {
    /// A line for each kind of closure with its wells, one that counts the rest, and one with the
    /// command that lists them all. Empty if nothing happened.
    pub fn event_digest(&self) -> Result<Vec<String>> {
        let events = self.events()?;
        let mut kinds = BTreeMap::<&str, Vec<&Event>>::new();
        events.iter().for_each(|event| kinds.entry(&event.kind).or_default().push(event));
        let (mut lines, mut counts) = (Vec::new(), Vec::new());
        for (kind, events) in kinds {
            let count = format!("{} ({})", printable(&kind.replace('_', " ")), events.len());
            match events[0].is_closure() {
                true => lines.insert(0, format!("{count}: {}", closed_wells(&events))),
                false => counts.push(count),
            }
        }
        lines.extend((!counts.is_empty()).then(|| counts.join(", ")));
        if !lines.is_empty() {
            let path = for_shell(&printable(&self.path.to_string_lossy()));
            lines.push(format!("To list them all: permea inspect {path} events"));
        }
        Ok(lines)
    }
}

/// Each well with the day of its first closure.
fn closed_wells(events: &[&Event]) -> String {
    let mut seen = HashSet::new();
    let firsts: Vec<_> = events.iter().filter(|event| seen.insert(&event.name)).collect();
    let show = |event: &&&Event| {
        format!("{} on day {}", printable(&event.name), rounded(&[event.day]).concat())
    };
    let mut names: Vec<_> = firsts.iter().take(MOST_NAMES).map(show).collect();
    names.extend(
        (firsts.len() > MOST_NAMES).then(|| format!("and {} more", firsts.len() - MOST_NAMES)),
    );
    names.join(", ")
}

fn for_shell(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
