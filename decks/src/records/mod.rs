//! The files of named arrays that ECLIPSE and its kin write: grids, imported arrays and restarts.
//!
//! Each array has a header, with its name, length and type, and then its elements. A file is either
//! big-endian Fortran records (unformatted) or text (formatted), and its first bytes tell which.
//! No more is ever allocated than the file itself could fill.

mod formatted;
pub mod restart_items;
mod unformatted;

#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub name: String,
    pub values: Values,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    Integers(Vec<i32>),
    /// Of single or double precision.
    Reals(Vec<f64>),
    Flags(Vec<bool>),
    Texts(Vec<String>),
    /// A marker has only its name.
    None,
}

/// The arrays of a file, in order. An error is the last item; it gives the cause and the place.
pub fn arrays(bytes: &[u8]) -> impl Iterator<Item = Result<Array, String>> {
    let is_formatted = bytes.trim_ascii_start().starts_with(b"'");
    let mut file = Some(Cursor { bytes, at: 0 });
    std::iter::from_fn(move || {
        let read = if is_formatted { formatted::next } else { unformatted::next };
        let next = read(file.as_mut()?).transpose();
        if !matches!(next, Some(Ok(_))) {
            file = None;
        }
        next
    })
}

struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Element {
    Integer,
    Real,
    Double,
    Flag,
    /// Of so many bytes.
    Text(usize),
    Marker,
}

struct Header {
    name: String,
    count: usize,
    element: Element,
}

impl Header {
    fn new(name: &[u8], count: i64, element: &[u8]) -> Result<Self, String> {
        let name = name.trim_ascii().escape_ascii().to_string();
        let element = match *element {
            [b'C', b'0', tens @ b'0'..=b'9', ones @ b'0'..=b'9'] if [tens, ones] != *b"00" => {
                Element::Text(usize::from(10 * (tens - b'0') + (ones - b'0')))
            }
            _ => match element {
                b"INTE" => Element::Integer,
                b"REAL" => Element::Real,
                b"DOUB" => Element::Double,
                b"LOGI" => Element::Flag,
                b"CHAR" => Element::Text(8),
                b"MESS" => Element::Marker,
                _ => return Err(format!("{name} has the unknown type `{}`", quoted(element))),
            },
        };
        match usize::try_from(count) {
            Ok(count) if count == 0 || element != Element::Marker => {
                Ok(Self { name, count, element })
            }
            _ => Err(format!("{name} cannot have {count} values")),
        }
    }

    fn cut_off(&self, found: usize) -> String {
        format!("the file is cut off in {}, after {found} of its {} values", self.name, self.count)
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.trim_ascii()).into_owned()
}

/// As much of some bytes as a message should show.
fn quoted(bytes: &[u8]) -> impl std::fmt::Display {
    bytes[..bytes.len().min(30)].escape_ascii()
}
