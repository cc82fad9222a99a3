//! Vectors that grow together, one row at a time.
//!
//! Each column lies in one piece with room to spare after it, so new rows disturb no committed
//! byte. When the room runs out, the whole table moves to the end of the file with twice as much.

use crate::hdf5::{Dataset, Element, Group, Hdf5Writer, Storage};
use crate::layout::{Column, Columns, NARROWEST_TEXT, Source, WIDEST_TEXT};
use std::io;

/// A table, and where in a record each of its columns finds a value.
pub(super) struct Series<Record> {
    sources: Vec<Source<Record>>,
    pub(super) table: Table,
}

pub(super) struct Table {
    /// The attribute of `/resume` that holds its number of rows at the checkpoint.
    pub(super) name: &'static str,
    columns: Vec<StoredColumn>,
    pub(super) rows: usize,
    pub(super) rows_at_checkpoint: usize,
    rows_in_file: usize,
    capacity: usize,
    expected_rows: usize,
}

pub(super) struct StoredColumn {
    pub(super) path: String,
    pub(super) element: Element,
    units: String,
    address: u64,
    pending: Vec<u8>,
}

/// Rows wait in memory until a commit, or until there are this many.
const MOST_PENDING_ROWS: usize = 512;

impl<Record> Series<Record> {
    pub(super) fn new(name: &'static str, columns: Columns<Record>, expected_rows: usize) -> Self {
        let expected_rows = expected_rows.min(MOST_PENDING_ROWS);
        let split = |Column { path, units, source }: Column<Record>| {
            let element = source.element();
            let pending = Vec::with_capacity(expected_rows * element.width());
            (source, StoredColumn { path, element, units, address: 0, pending })
        };
        let (sources, columns) = columns.list.into_iter().map(split).unzip();
        let (rows, rows_at_checkpoint, rows_in_file, capacity) = (0, 0, 0, 0);
        let table = Table {
            name,
            columns,
            rows,
            rows_at_checkpoint,
            rows_in_file,
            capacity,
            expected_rows,
        };
        Self { sources, table }
    }

    pub(super) fn push(&mut self, file: &mut Hdf5Writer, record: &Record) -> io::Result<()> {
        let table = &mut self.table;
        for (source, column) in self.sources.iter().zip(&mut table.columns) {
            let pending = &mut column.pending;
            match source {
                Source::Real(value, unit) => pending.extend((value(record) / unit).to_le_bytes()),
                Source::Whole(value) => pending.extend((value(record) as i32).to_le_bytes()),
                Source::Text(text) => {
                    let text = text(record);
                    column.widen(file, text_width(text), table.rows_in_file, table.capacity)?;
                    column.pending.extend(padded(text, column.element.width()));
                }
            }
        }
        table.rows += 1;
        if table.rows - table.rows_in_file >= MOST_PENDING_ROWS {
            table.flush(file)
        } else {
            Ok(())
        }
    }
}

/// The width of a column that holds this text.
pub(super) fn text_width(text: &str) -> usize {
    text.len().next_power_of_two().clamp(NARROWEST_TEXT, WIDEST_TEXT)
}

/// As many whole characters as fit an entry of this width.
pub(super) fn padded(text: &str, width: usize) -> Vec<u8> {
    let fits = (0..=text.len().min(width)).rfind(|&end| text.is_char_boundary(end));
    let mut bytes = text.as_bytes()[..fits.unwrap_or(0)].to_vec();
    bytes.resize(width, 0);
    bytes
}

impl StoredColumn {
    /// Moves a column of text to the end of the file, if it is narrower than this.
    fn widen(
        &mut self,
        file: &mut Hdf5Writer,
        width: usize,
        rows_in_file: usize,
        capacity: usize,
    ) -> io::Result<()> {
        let old = self.element.width();
        if width <= old {
            return Ok(());
        }
        let zeros = vec![0; width - old];
        let spread = |bytes: &[u8]| -> Vec<u8> {
            bytes.chunks(old).flat_map(|entry| [entry, &zeros].concat()).collect()
        };
        let stored = spread(&file.read(self.address, rows_in_file * old)?);
        (self.element, self.address) = (Element::Text(width), file.end());
        self.pending = spread(&self.pending);
        file.append(&stored)?;
        file.reserve((capacity - rows_in_file) * width)
    }
}

impl Table {
    pub(super) fn flush(&mut self, file: &mut Hdf5Writer) -> io::Result<()> {
        let in_file = self.rows_in_file;
        if self.rows > self.capacity {
            self.relocate(file, |file, column| {
                file.read(column.address, in_file * column.element.width())
            })?;
        } else if self.rows > in_file {
            for column in &mut self.columns {
                file.fill(
                    column.address + (in_file * column.element.width()) as u64,
                    &column.pending,
                )?;
                column.pending.clear();
            }
        }
        self.rows_in_file = self.rows;
        Ok(())
    }

    /// Starts the table with the rows that an earlier run stored.
    pub(super) fn restore(
        &mut self,
        file: &mut Hdf5Writer,
        rows: usize,
        earlier: impl Fn(&mut StoredColumn) -> io::Result<Vec<u8>>,
    ) -> io::Result<()> {
        (self.rows, self.rows_at_checkpoint, self.rows_in_file) = (rows, rows, rows);
        self.relocate(file, |_, column| earlier(column))
    }

    fn relocate(
        &mut self,
        file: &mut Hdf5Writer,
        stored: impl Fn(&mut Hdf5Writer, &mut StoredColumn) -> io::Result<Vec<u8>>,
    ) -> io::Result<()> {
        self.capacity =
            if self.rows <= self.expected_rows { self.expected_rows } else { 2 * self.rows };
        for column in &mut self.columns {
            let stored = stored(file, column)?;
            column.address = file.end();
            file.append(&stored)?;
            file.append(&column.pending)?;
            file.reserve((self.capacity - self.rows) * column.element.width())?;
            column.pending.clear();
        }
        Ok(())
    }

    pub(super) fn list<'a>(&'a self, root: &mut Group<'a>) {
        for StoredColumn { path, element, units, address, .. } in &self.columns {
            let storage = Storage::Contiguous { address: *address, length: self.rows_in_file };
            root.add(path, Dataset { element: *element, units, storage });
        }
    }
}
