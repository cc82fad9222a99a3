//! What becomes of each item of a record. The reader holds every record against these declarations
//! before a handler sees it, so a value that no handler takes cannot pass in silence.

mod model;
mod schedule;
#[cfg(test)]
mod tests;

use super::{Reader, Record};
use crate::text::parse_number;
use std::collections::BTreeMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The handler takes it, and itself refuses those of its values that are not supported.
    Used,
    /// It cannot change the results, for this reason.
    Harmless(&'static str),
    /// Any value but the default is left out with this warning.
    Warned(&'static str),
    /// Any value but the default is refused.
    Unsupported,
}

/// The items of one record, in runs that share a role. A run reads `name = default, name, ...`.
/// The default of an item that is used is its handler's.
type Layout = &'static [(Role, &'static str)];

/// Keywords, and the layouts of their records. The last layout holds for all further records.
type Declaration = (&'static str, &'static [Layout]);

/// The default of a limit or a table number: zero, or anything less.
const NONE: &str = "none";

pub(super) struct Item {
    pub name: &'static str,
    pub default: Option<&'static str>,
    pub role: Role,
}

pub(super) static ITEMS: LazyLock<BTreeMap<&str, Vec<Vec<Item>>>> = LazyLock::new(|| {
    let declarations = model::DECLARATIONS.iter().chain(schedule::DECLARATIONS);
    let each = declarations.flat_map(|&(keywords, layouts)| {
        keywords.split(' ').map(|keyword| (keyword, layouts.iter().copied().map(items).collect()))
    });
    each.collect()
});

fn items(layout: Layout) -> Vec<Item> {
    let item = |role, text: &'static str| match text.split_once(" = ") {
        Some((name, default)) => Item { name, default: Some(default), role },
        None => Item { name: text, default: None, role },
    };
    layout.iter().flat_map(|&(role, run)| run.split(", ").map(move |one| item(role, one))).collect()
}

impl Item {
    /// Whether this text only spells the default out.
    fn is_default(&self, text: &str) -> bool {
        match (self.default, parse_number(text)) {
            (None, _) => false,
            (Some(NONE), Some(value)) => value <= 0.0,
            (Some(default), Some(value)) => parse_number(default) == Some(value),
            (Some(default), None) => default.starts_with(&text.to_ascii_uppercase()),
        }
    }
}

/// `index` counts the keyword's records from 0.
pub(in crate::eclipse) fn check_items(reader: &mut Reader, record: &Record, index: usize) {
    let layouts = ITEMS.get(record.keyword);
    let layout = layouts.and_then(|layouts| layouts.get(index).or(layouts.last()));
    for n in 1..=record.items.len() {
        let Some(text) = record.text(n) else { continue };
        match layout.and_then(|items| items.get(n - 1)) {
            None => reader.refuse(record, n, "an item that is not declared"),
            Some(Item { role: Role::Used | Role::Harmless(_), .. }) => {}
            Some(item) if item.is_default(text) => {}
            Some(Item { role: Role::Warned(cause), name, .. }) => {
                reader.warn(record.problem(n, &format!("({name}) is not used: {cause}")));
            }
            Some(item) => reader.refuse(record, n, item.name),
        }
    }
}
