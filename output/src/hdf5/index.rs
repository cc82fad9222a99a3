//! The tree of groups and datasets that a commit publishes. It says where values lie, not what they are.

use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Group<'a> {
    pub(super) attributes: Vec<(&'a str, Value)>,
    pub(super) groups: BTreeMap<&'a str, Group<'a>>,
    pub(super) datasets: Vec<(&'a str, Dataset<'a>)>,
}

#[derive(Clone)]
pub enum Value {
    Text(String),
    Count(usize),
    Real(f64),
    Counts(&'static [i64]),
    /// Text of a fixed length, which VTK insists on.
    Ascii(&'static str),
}

#[derive(Clone)]
pub(crate) struct Dataset<'a> {
    pub(crate) element: Element,
    pub(crate) units: &'a str,
    pub(crate) storage: Storage<'a>,
}

/// Numbers are little-endian.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Element {
    U8,
    I32,
    I64,
    F32,
    F64,
    /// UTF-8 text, padded with zeros to this many bytes.
    Text(usize),
}

#[derive(Clone)]
pub(crate) enum Storage<'a> {
    /// A vector in one piece.
    Contiguous { address: u64, length: usize },
    /// A matrix in one piece.
    Matrix { address: u64, rows: usize, columns: usize },
    /// A matrix, each of whose rows has an address of its own.
    Rows { addresses: &'a [u64], columns: usize },
}

impl Element {
    pub(crate) fn width(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::I32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
            Self::Text(width) => width,
        }
    }
}

impl<'a> Group<'a> {
    /// The group at a path below this one, made if need be.
    pub(crate) fn group(&mut self, path: &'a str) -> &mut Self {
        let names = path.split('/').filter(|name| !name.is_empty());
        names.fold(self, |group, name| group.groups.entry(name).or_default())
    }

    pub(crate) fn add(&mut self, path: &'a str, dataset: Dataset<'a>) {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        self.group(parent).datasets.push((name, dataset));
    }

    pub(crate) fn set(&mut self, name: &'a str, value: impl Into<Value>) {
        self.attributes.retain(|(other, _)| *other != name);
        self.attributes.push((name, value.into()));
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}
