//! A result as whole arrays under the paths of a result file: from a file, or from a run that has none.

mod derived;
mod file;
mod memory;

pub use memory::MemoryWriter;

use crate::layout::vectors::key_at;

#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    /// With no leading slash.
    pub path: String,
    pub units: String,
    pub values: Values,
    /// The length of a row, if it has two dimensions.
    pub columns: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    Real(Vec<f64>),
    Single(Vec<f32>),
    Whole(Vec<i32>),
    Text(Vec<String>),
}

impl Array {
    fn new(path: impl Into<String>, units: &str, values: Values) -> Self {
        Self { path: path.into(), units: units.into(), values, columns: None }
    }

    /// The summary key of the vector at a path, such as `WBHP:PROD`.
    pub fn key_at(path: &str) -> Option<String> {
        key_at(path).map(|key| key.to_string())
    }
}
