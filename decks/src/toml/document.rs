//! The files of a TOML deck as one tree.
//!
//! Tables are merged key by key, lists of tables are joined, and any other value of a later file
//! replaces that of an earlier one. Places are counted through the files in turn.

use crate::problem::Result;
use crate::text::{Place, Source};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(crate) struct Layer {
    pub source: Rc<Source>,
    /// From the root deck's.
    pub folder: PathBuf,
    /// The place of its first byte.
    pub offset: usize,
}

pub(crate) struct Document<'a> {
    pub(super) layers: &'a [Layer],
    pub(super) tree: Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(layers: &'a [Layer]) -> Result<Self> {
        let mut tree = DeTable::new();
        for Layer { source, offset, .. } in layers {
            let table = DeTable::parse(&source.text).map_err(|error| {
                let place = source.place(error.span().unwrap_or_default());
                place.problem(format!("this is not valid TOML: {}", error.message()))
            })?;
            merge(&mut tree, shifted_table(table.into_inner(), *offset));
        }
        let root = layers.last().map_or(0, |layer| layer.offset);
        Ok(Self { layers, tree: Spanned::new(root..root, DeValue::Table(tree)) })
    }
}

pub(super) fn layer_at(layers: &[Layer], at: usize) -> &Layer {
    &layers[layers.partition_point(|layer| layer.offset <= at) - 1]
}

pub(super) fn place(layers: &[Layer], span: Range<usize>) -> Place {
    let Layer { source, offset, .. } = layer_at(layers, span.start);
    source.place(span.start - offset..span.end - offset)
}

fn shifted<T>(item: Spanned<T>, offset: usize, inside: impl FnOnce(T) -> T) -> Spanned<T> {
    let span = item.span();
    Spanned::new(span.start + offset..span.end + offset, inside(item.into_inner()))
}

fn shifted_table(table: DeTable, offset: usize) -> DeTable {
    if offset == 0 {
        return table;
    }
    let entry = |(key, value)| (shifted(key, offset, |key| key), shifted_value(value, offset));
    table.into_iter().map(entry).collect()
}

fn shifted_value(value: Spanned<DeValue>, offset: usize) -> Spanned<DeValue> {
    shifted(value, offset, |value| match value {
        DeValue::Table(table) => DeValue::Table(shifted_table(table, offset)),
        DeValue::Array(list) => {
            DeValue::Array(list.into_iter().map(|one| shifted_value(one, offset)).collect())
        }
        plain => plain,
    })
}

/// A table that stands for an array of numbers is one value.
fn is_section(table: &DeTable) -> bool {
    !table.contains_key("file") && !table.contains_key("value")
}

fn merge<'a>(base: &mut DeTable<'a>, later: DeTable<'a>) {
    let holds_tables = |list: &[Spanned<DeValue>]| list.iter().all(|one| one.get_ref().is_table());
    for (key, value) in later {
        let (span, is_grid) = (value.span(), key.get_ref() == "grid");
        match (base.get_mut(&key).map(Spanned::get_mut), value.into_inner()) {
            (Some(DeValue::Table(old)), DeValue::Table(new)) if is_grid || is_section(&new) => {
                merge(old, new);
            }
            (Some(DeValue::Array(old)), DeValue::Array(new))
                if holds_tables(old) && holds_tables(&new) =>
            {
                new.into_iter().for_each(|table| old.push(table));
            }
            (_, value) => drop(base.insert(key, Spanned::new(span, value))),
        }
    }
}
