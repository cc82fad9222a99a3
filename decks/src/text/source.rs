//! The decoded text of one file, and places in it.

use std::cell::Cell;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// A position and its line, from which the next is counted, so that many places cost one pass.
    last_line: Cell<(usize, usize)>,
}

impl Source {
    /// Takes UTF-8, UTF-16 and Latin-1, with any line ends, and makes unusual blanks plain.
    pub fn decode(name: &str, bytes: Vec<u8>) -> Result<Rc<Self>, String> {
        let mut text = match bytes[..] {
            [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => {
                from_utf16(&bytes, u16::from_le_bytes)
            }
            [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => {
                from_utf16(&bytes, u16::from_be_bytes)
            }
            _ => String::from_utf8(bytes).unwrap_or_else(|error| from_latin1(error.as_bytes())),
        };
        if !text.is_ascii() {
            text = text.replace(['\u{FEFF}', '\u{200B}'], "");
            text = text.replace(['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}'], " ");
        }
        if let Some(kept) = text.trim_end().strip_suffix('\x1A') {
            text.truncate(kept.len());
        }
        if memchr::memchr(0, text.as_bytes()).is_some() {
            return Err(format!("{name} is not text in UTF-8, UTF-16 or Latin-1"));
        }
        let bytes = text.as_bytes();
        if memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n')) {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok(Rc::new(Self { name: name.to_owned(), text, last_line: Cell::new((0, 1)) }))
    }

    pub fn place(self: &Rc<Self>, range: Range<usize>) -> Place {
        Place { source: self.clone(), range }
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).map(|one| one.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Keeps what is valid UTF-8, since a deck may be pasted together from files of both kinds.
fn from_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

#[derive(Clone)]
pub(crate) struct Place {
    pub source: Rc<Source>,
    pub range: Range<usize>,
}

/// The part of a line that a message shows. It outlives the file's text.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub file: String,
    pub line: usize,
    pub text: String,
    pub marked: Range<usize>,
}

impl Place {
    fn line(&self) -> usize {
        let Source { text, last_line, .. } = &*self.source;
        let ((from, line), to) = (last_line.get(), self.range.start.min(text.len()));
        let ends = memchr::memchr_iter(b'\n', &text.as_bytes()[from.min(to)..from.max(to)]).count();
        let line = if from < to { line + ends } else { line - ends };
        last_line.set((to, line));
        line
    }

    pub fn excerpt(&self) -> Excerpt {
        // One line may hold a million numbers.
        const REACH: usize = 200;
        let text = &self.source.text;
        let boundary = |at: usize| {
            (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let start = boundary(self.range.start);
        let (near, far) = (boundary(start.saturating_sub(REACH)), boundary(start + REACH));
        let first = text[near..start].rfind('\n').map_or(near, |at| near + at + 1);
        let last = text[start..far].find(['\r', '\n']).map_or(far, |at| start + at);
        Excerpt {
            file: self.source.name.clone(),
            line: self.line(),
            text: text[first..last].to_owned(),
            marked: start - first..boundary(self.range.end).clamp(start, last) - first,
        }
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.source.name, self.line())
    }
}
