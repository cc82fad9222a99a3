//! Named arrays in one dataset of bytes, for what each stored state has many small ones of.
//!
//! Each array is the length of its name, the name, the width of a value and their count, and then the
//! values. Numbers are little-endian, and lengths have four bytes. An array of zeros has a width of 0.

use super::NamedArrays;
use permea_physics::state::BY_CELL;

pub(crate) const EQUILIBRIUM: &str = "resume/equilibrium";
/// More than any grid has cells.
const LONGEST: usize = 1 << 27;

/// Of what a stored state leaves beside its cell quantities.
pub(crate) fn past_path(state: usize) -> String {
    format!("resume/pasts/{state}")
}

/// What is by cell goes in single precision, as the cell quantities do.
pub(crate) fn pack(arrays: &NamedArrays) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (name, values) in arrays.iter().filter(|(_, values)| !values.is_empty()) {
        let is_zero = values.iter().all(|value| value.to_bits() == 0);
        let width = if is_zero {
            0
        } else if name.starts_with(BY_CELL) {
            4
        } else {
            8
        };
        bytes.extend((name.len() as u32).to_le_bytes());
        bytes.extend(name.bytes());
        bytes.extend([width, values.len() as u32].map(u32::to_le_bytes).as_flattened());
        match width {
            0 => {}
            4 => bytes.extend(values.iter().flat_map(|&value| (value as f32).to_le_bytes())),
            _ => bytes.extend(values.iter().flat_map(|value| value.to_le_bytes())),
        }
    }
    bytes
}

/// `None` if they are damaged.
pub(crate) fn unpack(mut bytes: &[u8]) -> Option<NamedArrays> {
    fn length(bytes: &mut &[u8]) -> Option<usize> {
        Some(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?) as usize)
    }
    let mut arrays = NamedArrays::new();
    while !bytes.is_empty() {
        let count = length(&mut bytes)?;
        let name = String::from_utf8(bytes.split_off(..count)?.into()).ok()?;
        let (width, count) = (length(&mut bytes)?, length(&mut bytes)?);
        let values = bytes.split_off(..width.checked_mul(count)?)?;
        let values = match width {
            0 => (count <= LONGEST).then(|| vec![0.0; count])?,
            4 => values.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it).into()).collect(),
            _ => values.as_chunks().0.iter().map(|&it| f64::from_le_bytes(it)).collect(),
        };
        arrays.insert(name, values);
    }
    Some(arrays)
}
