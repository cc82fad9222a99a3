//! Any dataset of a result file.

use super::{Array, Values};
use crate::{Result, ResultFile};
use hdf5::types::{FloatSize, TypeDescriptor};
use std::collections::HashSet;

impl ResultFile {
    /// The vectors, stored or derived, and then all other datasets but those for resuming.
    pub fn array_paths(&self) -> Vec<String> {
        let mut paths = self.vector_paths();
        let vectors: HashSet<String> = paths.iter().cloned().collect();
        let others = self.dataset_paths("").into_iter();
        paths.extend(others.filter(|it| !vectors.contains(it) && !it.starts_with("resume/")));
        paths
    }

    /// The array at one of [`Self::array_paths`].
    pub fn array_at(&self, path: &str) -> Result<Array> {
        let values = match self.has(path).then(|| self.element(path)).flatten() {
            None => {
                let vector = self.vector_at(path)?;
                return Ok(Array::new(path, &vector.units, Values::Real(vector.values)));
            }
            Some(TypeDescriptor::Float(FloatSize::U4)) => Values::Single(self.array(path)?),
            Some(TypeDescriptor::Float(_)) => Values::Real(self.numbers(path)?),
            Some(TypeDescriptor::Integer(_) | TypeDescriptor::Unsigned(_)) => {
                Values::Whole(self.array(path)?)
            }
            Some(_) => Values::Text(self.texts(path)?),
        };
        let columns = self.dataset(path)?.shape().get(1).copied();
        Ok(Array { columns, ..Array::new(path, &self.units_of(path)?, values) })
    }

    /// The units of one of [`Self::array_paths`], without reading it.
    pub fn array_units(&self, path: &str) -> Result<String> {
        self.units_of(path)
    }
}
