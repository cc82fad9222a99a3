//! Big-endian Fortran records, each with its length in bytes before it and after it.

use super::{Array, Cursor, Element, Header, Values, text};

const HEADER_BYTES: u32 = 16;

/// `None` at the end of the file.
pub(super) fn next(file: &mut Cursor) -> Result<Option<Array>, String> {
    if file.rest().is_empty() {
        return Ok(None);
    }
    array(file).map(Some).map_err(|cause| format!("at byte {}, {cause}", file.at))
}

fn array(file: &mut Cursor) -> Result<Array, String> {
    let header = header(file)?;
    let values = match header.element {
        Element::Integer => Values::Integers(numbers(file, &header, i32::from_be_bytes)?),
        Element::Real => {
            Values::Reals(numbers(file, &header, |bytes| f32::from_be_bytes(bytes).into())?)
        }
        Element::Double => Values::Reals(numbers(file, &header, f64::from_be_bytes)?),
        Element::Flag => Values::Flags(numbers(file, &header, |bytes| bytes != [0; 4])?),
        Element::Text(width) => Values::Texts(elements(file, &header, width, text)?),
        Element::Marker => Values::None,
    };
    Ok(Array { name: header.name, values })
}

fn header(file: &mut Cursor) -> Result<Header, String> {
    let cut_off = "the file is cut off in the header of an array";
    match *file.rest().first_chunk().ok_or(cut_off)? {
        length if length == HEADER_BYTES.to_be_bytes() => {}
        length if length == HEADER_BYTES.to_le_bytes() => {
            return Err("the file is little-endian, but ECLIPSE's are big-endian".into());
        }
        _ if file.at == 0 => return Err("the file does not begin as one of ECLIPSE arrays".into()),
        _ => return Err("the header of an array is due, but other data follow".into()),
    }
    let bytes = record(file)?.ok_or(cut_off)?;
    let count = i32::from_be_bytes([bytes[8], bytes[9], bytes[10], bytes[11]]);
    Header::new(&bytes[..8], count.into(), &bytes[12..])
}

/// `None` if the file ends within it.
fn record<'a>(file: &mut Cursor<'a>) -> Result<Option<&'a [u8]>, String> {
    let Some((before, rest)) = file.rest().split_first_chunk() else { return Ok(None) };
    let length = u32::from_be_bytes(*before) as usize;
    let Some((bytes, rest)) = rest.split_at_checked(length) else { return Ok(None) };
    let Some(after) = rest.first_chunk() else { return Ok(None) };
    if after != before {
        return Err("the lengths before and after a record differ, so the file is damaged".into());
    }
    file.at += length + 8;
    Ok(Some(bytes))
}

fn numbers<T, const WIDTH: usize>(
    file: &mut Cursor,
    header: &Header,
    number: impl Fn([u8; WIDTH]) -> T,
) -> Result<Vec<T>, String> {
    elements(file, header, WIDTH, |bytes| number(std::array::from_fn(|at| bytes[at])))
}

/// Writers differ in how many they put in a record, so any whole number will do.
fn elements<T>(
    file: &mut Cursor,
    header @ Header { name, count, .. }: &Header,
    width: usize,
    element: impl Fn(&[u8]) -> T,
) -> Result<Vec<T>, String> {
    let mut values = Vec::new();
    let room = crate::limits::reserve(&mut values, (file.rest().len() / width).min(*count));
    room.map_err(|problem| problem.message)?;
    while values.len() < *count {
        let start = file.at;
        let bytes = record(file)?.ok_or_else(|| header.cut_off(values.len()))?;
        if bytes.len() % width != 0 || bytes.len() / width > count - values.len() {
            file.at = start;
            let length = bytes.len();
            return Err(format!(
                "a record of {length} bytes does not fit the {count} values of {name}"
            ));
        }
        values.extend(bytes.chunks_exact(width).map(&element));
    }
    Ok(values)
}
