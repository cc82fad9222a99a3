//! A cell array in a NumPy `.npy` file.

use crate::problem::Result;
use npyz::{Deserialize, NpyFile, Order};
use std::io;

/// NumPy writes 118 bytes for any plain array. A longer header is not parsed.
const LONGEST_HEADER: usize = 256;

/// The values with i fastest. An error reads on from the file's name.
pub(super) fn read(bytes: &[u8], [nx, ny, nz]: [usize; 3]) -> Result<Vec<f64>> {
    let header = match *bytes {
        [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _, low, high, ..]
        | [0x93, b'N', b'U', b'M', b'P', b'Y', 2 | 3, _, low, high, 0, 0, ..] => {
            usize::from(u16::from_le_bytes([low, high]))
        }
        _ => return Err("is not a NumPy .npy file".into()),
    };
    let brackets = bytes.iter().skip(10).take(header).filter(|byte| b"([{".contains(byte));
    if header > LONGEST_HEADER || brackets.count() > 2 {
        return Err("must hold a plain array of numbers".into());
    }
    let shape = shape(bytes)?;
    if shape.len() > 1 && shape != [nz, ny, nx] && shape != [ny, nx] {
        let hint = if shape == [nx, ny, nz] { "; save its transpose" } else { "" };
        return Err(format!(
            "has the shape {shape:?}, but must be flat or [{nz}, {ny}, {nx}], as [k, j, i]{hint}"
        )
        .into());
    }
    let file = || NpyFile::new(bytes).map_err(damaged);
    macro_rules! first_of {
        ($($type:ty),+) => {
            None$(.or_else(|| numbers(file().ok()?, |value: $type| value as f64)))+
        };
    }
    let values = first_of!(f64, f32, i8, i16, i32, i64, u8, u16, u32, u64)
        .or_else(|| numbers(file().ok()?, |flag: bool| f64::from(flag)));
    let Some(values) = values else {
        return Err(format!("holds {}, which is no real number", file()?.dtype().descr()).into());
    };
    let values = values.map_err(damaged)?;
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        return Err(format!("has {} as its value number {}", values[index], index + 1).into());
    }
    Ok(if file()?.order() == Order::Fortran { transposed(&values, &shape) } else { values })
}

/// The crate multiplies the lengths as it opens a file, so they are bounded before that.
fn shape(bytes: &[u8]) -> Result<Vec<usize>> {
    let text = String::from_utf8_lossy(&bytes[8..bytes.len().min(LONGEST_HEADER + 12)]);
    let inside = text.split(['(', ')']).nth(1).unwrap_or_default();
    let lengths = inside.split(',').map(str::trim).filter(|length| !length.is_empty());
    let shape = lengths.map(|length| length.parse().ok()).collect::<Option<Vec<usize>>>();
    let count = |shape: &[usize]| shape.iter().try_fold(1usize, |n, &m| n.checked_mul(m.max(1)));
    let fits = |shape: &Vec<usize>| count(shape).is_some_and(|count| count <= bytes.len());
    Ok(shape.filter(fits).ok_or("is cut off or damaged")?)
}

fn damaged(error: io::Error) -> crate::problem::Problem {
    format!("is cut off or damaged: {error}").into()
}

/// `None` if the file holds another type.
fn numbers<T: Deserialize>(
    file: NpyFile<&[u8]>,
    widened: fn(T) -> f64,
) -> Option<io::Result<Vec<f64>>> {
    Some(file.data::<T>().ok()?.map(|value| value.map(widened)).collect())
}

/// From the first index fastest to the last.
fn transposed(values: &[f64], shape: &[usize]) -> Vec<f64> {
    let stored = |index: usize| {
        let digits = shape.iter().rev();
        digits.fold((0, index), |(place, rest), &n| (place * n + rest % n, rest / n)).0
    };
    (0..values.len()).map(|index| values[stored(index)]).collect()
}
