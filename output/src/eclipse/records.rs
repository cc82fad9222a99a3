//! ECLIPSE's arrays: a header, then the elements, in big-endian Fortran records or as text.

use super::formatted::{self, Text};
use std::io::{self, Write};

/// Readers count on exactly this many elements in each record but the last.
const NUMBERS_PER_RECORD: usize = 1000;
const TEXTS_PER_RECORD: usize = 105;

pub(super) struct Arrays<'a> {
    pub out: &'a mut dyn Write,
    pub is_formatted: bool,
}

impl Arrays<'_> {
    pub(super) fn integers(&mut self, name: &str, values: &[i32]) -> io::Result<()> {
        self.array(
            name,
            "INTE",
            values,
            |value| value.to_be_bytes(),
            (6, &|value| format!("{value:12}")),
        )
    }

    pub(super) fn reals(&mut self, name: &str, values: &[impl Into<f64> + Copy]) -> io::Result<()> {
        let single = |value: &_| Into::<f64>::into(*value) as f32;
        let text = |value: &_| formatted::real(single(value).into(), 8, 'E');
        self.array(name, "REAL", values, |value| single(value).to_be_bytes(), (4, &text))
    }

    pub(super) fn doubles(&mut self, name: &str, values: &[f64]) -> io::Result<()> {
        self.array(
            name,
            "DOUB",
            values,
            |value| value.to_be_bytes(),
            (3, &|&value| formatted::real(value, 14, 'D')),
        )
    }

    pub(super) fn flags(&mut self, name: &str, values: &[bool]) -> io::Result<()> {
        let text = |&value: &bool| if value { "  T" } else { "  F" }.into();
        self.array(name, "LOGI", values, |&value| (-i32::from(value)).to_be_bytes(), (25, &text))
    }

    /// Texts of eight bytes, or all as long as the longest.
    pub(super) fn texts<T: AsRef<str>>(&mut self, name: &str, values: &[T]) -> io::Result<()> {
        let width = values.iter().map(|text| text.as_ref().len()).fold(8, usize::max);
        let kind = if width == 8 { "CHAR".into() } else { format!("C{width:03}") };
        let bytes = |text: &T| {
            text.as_ref().bytes().chain(std::iter::repeat(b' ')).take(width).collect::<Vec<_>>()
        };
        let quoted = |text: &T| format!(" '{:width$}'", text.as_ref().replace('\'', "_"));
        self.array(name, &kind, values, bytes, ((80 / (width + 3)).max(1), &quoted))
    }

    /// A name with no elements.
    pub(super) fn marker(&mut self, name: &str) -> io::Result<()> {
        self.header(name, "MESS", 0)
    }

    fn array<T, Bytes: IntoIterator<Item = u8>>(
        &mut self,
        name: &str,
        kind: &str,
        values: &[T],
        bytes: impl Fn(&T) -> Bytes,
        text: Text<T>,
    ) -> io::Result<()> {
        self.header(name, kind, values.len())?;
        let per_record = if kind.starts_with('C') { TEXTS_PER_RECORD } else { NUMBERS_PER_RECORD };
        values.chunks(per_record).try_for_each(|part| match self.is_formatted {
            true => formatted::lines(self.out, part, text),
            false => self.record(&part.iter().flat_map(&bytes).collect::<Vec<_>>()),
        })
    }

    fn header(&mut self, name: &str, kind: &str, count: usize) -> io::Result<()> {
        let count = i32::try_from(count)
            .map_err(|_| io::Error::other(format!("{name} is too long for the format")))?;
        if self.is_formatted {
            return writeln!(self.out, " '{name:<8.8}' {count:11} '{kind}'");
        }
        self.record(
            &[format!("{name:<8.8}").as_bytes(), &count.to_be_bytes(), kind.as_bytes()].concat(),
        )
    }

    fn record(&mut self, bytes: &[u8]) -> io::Result<()> {
        let length = (bytes.len() as u32).to_be_bytes();
        [&length, bytes, &length].into_iter().try_for_each(|part| self.out.write_all(part))
    }
}

/// An array of zeros but for some items.
pub(super) fn items(length: usize, given: &[(usize, usize)]) -> Vec<i32> {
    let mut items = vec![0; length];
    given.iter().for_each(|&(place, value)| items[place] = value as i32);
    items
}
