//! Datasets and attributes by path: through our own decoder where it knows their form, since it is
//! far quicker, and otherwise through the HDF5 library.

use crate::hdf5::Element;
use crate::layout::WIDEST_TEXT;
use crate::layout::vectors::kind_at;
use crate::{Result, ResultFile};
use hdf5::H5Type;
use hdf5::types::{FixedUnicode, FloatSize, IntSize, TypeDescriptor, VarLenUnicode};

impl ResultFile {
    pub fn has(&self, path: &str) -> bool {
        let known = self.decoder.as_ref().and_then(|decoder| decoder.has(path));
        known.unwrap_or_else(|| self.file.link_exists(path))
    }

    /// A whole dataset, of the sort that each well has many of.
    pub(crate) fn numbers(&self, path: &str) -> Result<Vec<f64>> {
        let known = self.decoder.as_ref().and_then(|decoder| decoder.numbers(path));
        known.map_or_else(|| self.array(path), Ok)
    }

    /// A whole dataset.
    pub fn array<T: H5Type>(&self, path: &str) -> Result<Vec<T>> {
        self.dataset(path)?.read_raw().map_err(|error| self.damaged(path, error))
    }

    /// A whole dataset that must have this length.
    pub(crate) fn sized<T: H5Type>(&self, path: &str, length: usize) -> Result<Vec<T>> {
        match self.dataset(path)?.size() {
            found if found == length => self.array(path),
            found => Err(self.damaged(path, format!("it has {found} values, not {length}"))),
        }
    }

    /// The type of a stored dataset's values.
    pub(crate) fn element(&self, path: &str) -> Option<TypeDescriptor> {
        match self.decoder.as_ref().and_then(|decoder| Some(decoder.extent(path)?.element)) {
            Some(Element::F64) => Some(TypeDescriptor::Float(FloatSize::U8)),
            Some(Element::I32) => Some(TypeDescriptor::Integer(IntSize::U4)),
            _ => self.file.dataset(path).and_then(|dataset| dataset.dtype()?.to_descriptor()).ok(),
        }
    }

    /// Every dataset below a group, whose path is empty or ends in a slash.
    pub(crate) fn dataset_paths(&self, group: &str) -> Vec<String> {
        let below = |name: String| match format!("{group}{name}") {
            path if self.element(&path).is_some() => vec![path],
            path => self.dataset_paths(&format!("{path}/")),
        };
        self.members(&format!("/{group}")).into_iter().flat_map(below).collect()
    }

    pub(crate) fn attribute_names(&self, group: &str) -> Vec<String> {
        self.file.group(group).and_then(|group| group.attr_names()).unwrap_or_default()
    }

    pub(crate) fn has_attribute(&self, group: &str, name: &str) -> bool {
        self.attribute_names(group).iter().any(|each| each == name)
    }

    pub(crate) fn texts(&self, path: &str) -> Result<Vec<String>> {
        match self.element(path).map_or(0, |element| element.size()) {
            0..=256 => self.texts_within::<256>(path),
            257..=2048 => self.texts_within::<2048>(path),
            _ => self.texts_within::<WIDEST_TEXT>(path),
        }
    }

    fn texts_within<const WIDTH: usize>(&self, path: &str) -> Result<Vec<String>> {
        let texts = self.array::<FixedUnicode<WIDTH>>(path)?;
        Ok(texts.iter().map(|text| String::from_utf8_lossy(text.as_bytes()).into()).collect())
    }

    pub(crate) fn units_of(&self, path: &str) -> Result<String> {
        if let Some(kind) = kind_at(path).filter(|kind| kind.tracer.is_none()) {
            return Ok(self.units.unit(kind.definition.quantity).1.into());
        }
        let units = self.dataset(path)?.attr("units").and_then(|units| units.read_scalar());
        Ok(lossy(&units.map_err(|error| self.damaged(path, error))?))
    }

    /// The names in a group; none if the group is missing.
    pub(crate) fn members(&self, group: &str) -> Vec<String> {
        let known = self.decoder.as_ref().and_then(|decoder| decoder.members(group));
        known.or_else(|| self.file.group(group).ok()?.member_names().ok()).unwrap_or_default()
    }

    pub(crate) fn text(&self, group: &str, name: &str) -> Result<String> {
        Ok(lossy(&self.attribute(group, name)?))
    }

    pub(crate) fn count(&self, group: &str, name: &str) -> Result<usize> {
        let known = self.decoder.as_ref().and_then(|decoder| decoder.count(group, name));
        known.map_or_else(|| self.attribute(group, name), Ok)
    }

    pub(crate) fn number(&self, group: &str, name: &str) -> Result<f64> {
        self.attribute(group, name)
    }

    fn attribute<T: H5Type>(&self, group: &str, name: &str) -> Result<T> {
        let value = self.file.group(group).and_then(|group| group.attr(name)?.read_scalar());
        value.map_err(|error| self.damaged(name, error))
    }

    pub(crate) fn dataset(&self, path: &str) -> Result<hdf5::Dataset> {
        self.file.dataset(path).map_err(|error| self.damaged(path, error))
    }
}

fn lossy(text: &VarLenUnicode) -> String {
    String::from_utf8_lossy(text.as_bytes()).into()
}
