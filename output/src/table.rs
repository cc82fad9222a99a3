//! Columns of values, written aligned for people, or as CSV or JSON for programs.

use crate::layout::vectors::{control_name, is_control};
use crate::{Event, Result, ResultFile};
use hdf5::types::{FloatSize, TypeDescriptor};
use serde_json::to_string as to_json;
use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

/// A column that is shorter than the others ends in empty entries.
pub(crate) struct Table(pub(crate) Vec<Column>);

#[derive(Clone)]
pub(crate) struct Column {
    pub(crate) heading: String,
    /// Empty for labels and counts.
    pub(crate) units: String,
    pub(crate) entries: Entries,
    /// Empty rows before the first entry.
    pub(crate) blanks: usize,
}

#[derive(Clone)]
pub(crate) enum Entries {
    Texts(Vec<String>),
    Counts(Vec<usize>),
    Numbers(Vec<f64>),
    /// Kept apart so that CSV shows no digits that were never stored.
    Singles(Vec<f32>),
}

impl ResultFile {
    /// Any vector as a column. A well's control is given by name.
    pub(crate) fn column(&self, path: &str, heading: &str) -> Result<Column> {
        if is_control(path) {
            return Ok(Column::texts(
                heading,
                self.numbers(path)?.into_iter().map(|code| control_name(code as usize)),
            ));
        }
        Ok(match self.element(path) {
            Some(TypeDescriptor::FixedUnicode(_)) => Column::texts(heading, self.texts(path)?),
            Some(TypeDescriptor::Integer(_) | TypeDescriptor::Unsigned(_)) => {
                Column::counts(heading, self.array::<usize>(path)?)
            }
            Some(TypeDescriptor::Float(FloatSize::U4)) => {
                Column::singles(heading, &self.units_of(path)?, self.array(path)?)
            }
            _ => self
                .vector_at(path)
                .map(|vector| Column::numbers(heading, &vector.units, vector.values))?,
        })
    }
}

impl Column {
    pub(crate) fn texts(heading: &str, texts: impl IntoIterator<Item = String>) -> Self {
        Self::new(heading, "", Entries::Texts(texts.into_iter().collect()))
    }

    pub(crate) fn counts(heading: &str, counts: impl IntoIterator<Item = usize>) -> Self {
        Self::new(heading, "", Entries::Counts(counts.into_iter().collect()))
    }

    pub(crate) fn numbers(heading: &str, units: &str, values: Vec<f64>) -> Self {
        Self::new(heading, units, Entries::Numbers(values))
    }

    pub(crate) fn singles(heading: &str, units: &str, values: Vec<f32>) -> Self {
        Self::new(heading, units, Entries::Singles(values))
    }

    /// The columns i, j and k, which count from 1.
    pub(crate) fn positions(cells: impl Iterator<Item = [usize; 3]> + Clone) -> Vec<Self> {
        let column =
            |(axis, name)| Self::counts(name, cells.clone().map(|cell: [usize; 3]| cell[axis] + 1));
        [(0_usize, "i"), (1, "j"), (2, "k")].map(column).into()
    }

    /// The columns of the event log that follow its time.
    pub(crate) fn events(events: &[Event]) -> Vec<Self> {
        let column = |heading, part: fn(&Event) -> &String| {
            Self::texts(heading, events.iter().map(part).cloned())
        };
        vec![
            column("kind", |event| &event.kind),
            column("name", |event| &event.name),
            column("message", |event| &event.message),
        ]
    }

    fn new(heading: &str, units: &str, entries: Entries) -> Self {
        Self { heading: heading.into(), units: units.into(), entries, blanks: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        let entries = match &self.entries {
            Entries::Texts(texts) => texts.len(),
            Entries::Counts(counts) => counts.len(),
            Entries::Numbers(values) => values.len(),
            Entries::Singles(values) => values.len(),
        };
        self.blanks + entries
    }

    /// `None` for text, and for an empty row.
    pub(crate) fn number(&self, row: usize) -> Option<f64> {
        let entry = row.checked_sub(self.blanks)?;
        match &self.entries {
            Entries::Texts(_) => None,
            Entries::Counts(counts) => counts.get(entry).map(|&count| count as f64),
            Entries::Numbers(values) => values.get(entry).copied(),
            Entries::Singles(values) => values.get(entry).map(|&value| value.into()),
        }
    }

    /// Keeps these rows, which must not fall.
    pub(crate) fn keep(&mut self, rows: &[usize]) {
        fn keep<T: Clone>(entries: &mut Vec<T>, kept: &[usize]) {
            *entries = kept.iter().filter_map(|&entry| entries.get(entry).cloned()).collect();
        }
        let kept: Vec<usize> = rows.iter().filter_map(|row| row.checked_sub(self.blanks)).collect();
        self.blanks = rows.len() - kept.len();
        match &mut self.entries {
            Entries::Texts(texts) => keep(texts, &kept),
            Entries::Counts(counts) => keep(counts, &kept),
            Entries::Numbers(values) => keep(values, &kept),
            Entries::Singles(values) => keep(values, &kept),
        }
    }

    /// The heading, the units and the entries, padded to one width. Decimal points line up.
    fn aligned(&self, rows: usize) -> Vec<String> {
        let units = if self.units == "1" { "" } else { &self.units };
        let mut lines = vec![printable(&self.heading), printable(units)];
        lines.resize(2 + self.blanks, String::new());
        let numbers = (self.blanks..rows).map_while(|row| self.number(row));
        match &self.entries {
            Entries::Texts(texts) => lines.extend(texts.iter().map(|text| printable(text))),
            _ => lines.extend(rounded(&numbers.collect::<Vec<_>>())),
        }
        lines.resize(rows + 2, String::new());
        let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        // `format!` cannot pad to a width of more than 16 bits.
        let pad = |line: String| {
            let blanks = " ".repeat(width - line.chars().count());
            if matches!(self.entries, Entries::Texts(_)) { line + &blanks } else { blanks + &line }
        };
        lines.into_iter().map(pad).collect()
    }
}

impl Table {
    pub(crate) fn rows(&self) -> usize {
        self.0.iter().map(Column::len).max().unwrap_or(0)
    }

    pub(crate) fn write_aligned(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = self.rows();
        let columns: Vec<_> = self.0.iter().map(|column| column.aligned(rows)).collect();
        for line in 0..rows + 2 {
            let text =
                columns.iter().map(|column| column[line].as_str()).collect::<Vec<_>>().join("  ");
            if !text.trim().is_empty() {
                writeln!(out, "{}", text.trim_end())?;
            }
        }
        Ok(())
    }

    /// Numbers keep every digit.
    pub(crate) fn write_csv(&self, out: &mut dyn Write, headings: bool) -> io::Result<()> {
        let mut out = csv::Writer::from_writer(out);
        let as_io = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        };
        if headings {
            out.write_record(self.0.iter().map(|column| inert(&column.heading).into_owned()))
                .map_err(as_io)?;
        }
        let mut field = String::new();
        for row in 0..self.rows() {
            for column in &self.0 {
                field.clear();
                let entry = row.wrapping_sub(column.blanks);
                match &column.entries {
                    _ if !(column.blanks..column.len()).contains(&row) => Ok(()),
                    Entries::Texts(texts) => field.write_str(&inert(&texts[entry])),
                    Entries::Counts(counts) => write!(field, "{}", counts[entry]),
                    Entries::Numbers(values) => write!(field, "{:?}", values[entry]),
                    Entries::Singles(values) => write!(field, "{:?}", values[entry]),
                }
                .map_err(io::Error::other)?;
                out.write_field(&field).map_err(as_io)?;
            }
            out.write_record(None::<&[u8]>).map_err(as_io)?;
        }
        out.flush()
    }

    /// A list with an object for each row, whose keys keep the columns' order.
    pub(crate) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "[")?;
        for row in 0..self.rows() {
            write!(out, "{}\n  {{", if row == 0 { "" } else { "," })?;
            for (place, column) in self.0.iter().enumerate() {
                let entry = row.wrapping_sub(column.blanks);
                let value = match &column.entries {
                    Entries::Texts(texts) => to_json(&texts.get(entry)),
                    Entries::Counts(counts) => to_json(&counts.get(entry)),
                    Entries::Numbers(values) => to_json(&values.get(entry)),
                    Entries::Singles(values) => to_json(&values.get(entry)),
                };
                let comma = if place == 0 { "" } else { ", " };
                write!(out, "{comma}{}: {}", to_json(&column.heading)?, value?)?;
            }
            write!(out, "}}")?;
        }
        write!(out, "\n]")
    }
}

/// An apostrophe keeps a spreadsheet from running text that begins like a formula.
fn inert(text: &str) -> Cow<'_, str> {
    let formula = text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']);
    if formula { format!("'{text}").into() } else { text.into() }
}

/// Text from a deck must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Values in one format that shows six digits of the largest.
pub(crate) fn rounded(values: &[f64]) -> Vec<String> {
    let sizes = || values.iter().map(|value| value.abs()).filter(|size| size.is_normal());
    let largest = sizes().fold(0.0, f64::max);
    let decimals =
        if sizes().all(|size| size.fract() == 0.0) { 0.0 } else { 5.0 - largest.log10().floor() };
    let format = |value: &f64| match decimals {
        -7.0..=8.0 => format!("{value:.*}", decimals.max(0.0) as usize),
        _ => format!("{value:.3e}"),
    };
    values.iter().map(format).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_shares_its_decimals() {
        assert_eq!(rounded(&[4800.1234, 2.0]), ["4800.12", "2.00"]);
        assert_eq!(rounded(&[0.0, 31.0]), ["0", "31"]);
        assert_eq!(rounded(&[1.5e-9, 0.0]), ["1.500e-9", "0.000e0"]);
    }

    #[test]
    fn a_formula_stays_text_but_a_negative_number_stays_a_number() {
        let table = Table(vec![
            Column::texts("well", ["=A1,B".into()]),
            Column::numbers("x", "m", vec![-1.5]),
        ]);
        let mut csv = Vec::new();
        table.write_csv(&mut csv, true).unwrap();
        assert_eq!(String::from_utf8(csv).unwrap(), "well,x\n\"'=A1,B\",-1.5\n");
    }
}
