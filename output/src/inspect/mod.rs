//! A result in the terminal: a summary, or chosen values as a table, CSV, JSON or a plot.

mod calendar;
mod digest;
mod overview;
mod plot;
mod select;
mod summary;

use crate::layout::vectors::key_at;
use crate::table::{Column, Table};
use crate::{Result, ResultFile};
use std::collections::BTreeMap;
use std::io::{self, Write};

/// Which values to show.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// Paths, mnemonics and cell quantities. With none, every cell quantity.
    pub names: Vec<String>,
    /// Positions that count from 1.
    pub cells: Vec<[usize; 3]>,
    /// Keeps only the stored time that is nearest to this day.
    pub day: Option<f64>,
    /// Gives vectors a row for day 0, and CSV the dates.
    pub dated: bool,
    /// Gives the values at the start, on each 1 January and at the end.
    pub yearly: bool,
}

/// Values that are ready to be shown.
pub struct Selection {
    /// What the rows are: their times, their cells or their numbers.
    keys: Vec<Column>,
    /// Beside the times.
    dates: Option<Column>,
    values: Vec<Column>,
}

impl Selection {
    /// Every vector's mnemonic, units and path.
    pub fn list(result: &ResultFile) -> Result<Self> {
        let mut paths = result.vector_paths();
        let known: std::collections::HashSet<_> = paths.iter().cloned().collect();
        paths.extend(result.dataset_paths("").into_iter().filter(|path| !known.contains(path)));
        let units = paths.iter().map(|path| result.units_of(path)).collect::<Result<Vec<_>>>()?;
        let mnemonic =
            |path: &String| key_at(path).map_or(String::new(), |found| found.to_string());
        let values = vec![
            Column::texts("path", paths.iter().map(|path| format!("/{path}"))),
            Column::texts("mnemonic", paths.iter().map(mnemonic)),
            Column::texts("units", units),
        ];
        Ok(Self { keys: Vec::new(), dates: None, values })
    }

    fn table(self) -> Table {
        Table(self.keys.into_iter().chain(self.dates).chain(self.values).collect())
    }

    pub fn write_table(self, out: &mut dyn Write) -> io::Result<()> {
        self.table().write_aligned(out)
    }

    pub fn write_csv(self, out: &mut dyn Write) -> io::Result<()> {
        self.table().write_csv(out, true)
    }

    pub fn write_json(self, out: &mut dyn Write) -> io::Result<()> {
        let table = self.table();
        let measured = table.0.iter().filter(|column| !column.units.is_empty());
        let units = BTreeMap::from_iter(measured.map(|column| (&column.heading, &column.units)));
        write!(out, "{{\"units\": {}, \"rows\": ", serde_json::to_string(&units)?)?;
        table.write_json(out)?;
        writeln!(out, "}}")
    }

    /// One plot for each column of numbers, `width` characters wide.
    pub fn write_plots(self, out: &mut dyn Write, width: usize) -> io::Result<()> {
        let rows = Column::counts("row", 0..self.values.first().map_or(0, Column::len));
        let across = if let [key] = &self.keys[..] { key } else { &rows };
        self.values.iter().try_for_each(|column| plot::write(out, across, column, width))
    }
}

pub use overview::overview;
pub use summary::summary;
