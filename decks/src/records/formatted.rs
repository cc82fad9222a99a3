//! Text: a header such as `'PORO    ' 160 'REAL'`, and then the elements, parted by blanks.

use super::{Array, Cursor, Element, Header, Values, quoted, text};
use crate::text::parse_number;

/// `None` at the end of the file.
pub(super) fn next(file: &mut Cursor) -> Result<Option<Array>, String> {
    if file.rest().trim_ascii_start().is_empty() {
        return Ok(None);
    }
    array(file).map(Some).map_err(|cause| {
        let line = 1 + memchr::memchr_iter(b'\n', &file.bytes[..file.at]).count();
        format!("in line {line}, {cause}")
    })
}

fn array(file: &mut Cursor) -> Result<Array, String> {
    let header = header(file)?;
    let values = match header.element {
        Element::Integer => Values::Integers(elements(file, &header, "a whole number", integer)?),
        Element::Real | Element::Double => {
            Values::Reals(elements(file, &header, "a finite number", real)?)
        }
        Element::Flag => Values::Flags(elements(file, &header, "T or F", flag)?),
        Element::Text(_) => {
            let element = |word: &[u8]| unquoted(word).map(text);
            Values::Texts(elements(file, &header, "a text in quotes", element)?)
        }
        Element::Marker => Values::None,
    };
    Ok(Array { name: header.name, values })
}

fn header(file: &mut Cursor) -> Result<Header, String> {
    let mut next = || word(file).ok_or("the file is cut off in the header of an array");
    let first = next()?;
    let Some(name) = unquoted(first).filter(|name| name.trim_ascii().len() <= 8) else {
        return Err(format!("the name of an array is due, but `{}` follows", quoted(first)));
    };
    match (integer(next()?), unquoted(next()?)) {
        (Some(count), Some(element)) => Header::new(name, count.into(), element),
        _ => Err(format!("{} needs its length, and its type in quotes", quoted(name.trim_ascii()))),
    }
}

fn elements<T>(
    file: &mut Cursor,
    header @ Header { name, count, .. }: &Header,
    needed: &str,
    element: impl Fn(&[u8]) -> Option<T>,
) -> Result<Vec<T>, String> {
    let mut values = Vec::new();
    let room = crate::limits::reserve(&mut values, (file.rest().len() / 2).min(*count));
    room.map_err(|problem| problem.message)?;
    for found in 0..*count {
        let word = word(file).ok_or_else(|| header.cut_off(found))?;
        values.push(element(word).ok_or_else(|| {
            format!(
                "value {} of the {count} of {name} must be {needed}, but is `{}`",
                found + 1,
                quoted(word)
            )
        })?);
    }
    Ok(values)
}

/// Up to a blank, or from a quote to the next. `None` if the file ends first.
fn word<'a>(file: &mut Cursor<'a>) -> Option<&'a [u8]> {
    let rest = file.rest().trim_ascii_start();
    let length = match rest.split_first()? {
        (b'\'', inside) => memchr::memchr(b'\'', inside)? + 2,
        _ => rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()),
    };
    file.at = file.bytes.len() - rest.len() + length;
    Some(&rest[..length])
}

fn unquoted(word: &[u8]) -> Option<&[u8]> {
    word.strip_prefix(b"'")?.strip_suffix(b"'")
}

fn integer(word: &[u8]) -> Option<i32> {
    str::from_utf8(word).ok()?.parse().ok()
}

/// Fortran leaves the letter out of an exponent of three digits: `0.1-100`.
fn real(word: &[u8]) -> Option<f64> {
    let word = str::from_utf8(word).ok()?;
    parse_number(word).or_else(|| {
        let (digits, exponent) = word.split_at(word.rfind(['+', '-'])?);
        parse_number(&format!("{digits}e{exponent}")).filter(|_| exponent.len() == 4)
    })
}

fn flag(word: &[u8]) -> Option<bool> {
    matches!(word, b"T" | b"F").then_some(word == b"T")
}
