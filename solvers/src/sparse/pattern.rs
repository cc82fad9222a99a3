//! Where a matrix has entries, and what else is known of its unknowns.

use crate::parallel::rows::Rows;
use crate::parallel::{Graph, Halo, Parts, tabulate};
use std::ops::Range;

/// Every row has its diagonal, and its columns rise.
#[derive(Clone, Debug)]
pub struct Pattern {
    rows: Rows<u32>,
    diagonal: Vec<u32>,
    column_count: usize,
    halo: Halo,
    positions: Option<GridPositions>,
}

/// The logical grid behind the unknowns, for the methods that work along its lines.
#[derive(Clone, Debug, PartialEq)]
pub struct GridPositions {
    pub dimensions: [usize; 3],
    /// The (i, j, k) of the first rows, in any order. Rows past these, such as wells, have none.
    pub cells: Vec<[u32; 3]>,
}

impl Pattern {
    /// A square pattern with these (row, column) entries, repeated or not, and the diagonal.
    pub fn new(size: usize, entries: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        Self::distributed(size, entries, Halo::default())
    }

    /// As [`Self::new`], where columns from `size` on are the ghosts of `halo`.
    pub fn distributed(
        size: usize,
        entries: impl Iterator<Item = (u32, u32)> + Clone,
        halo: Halo,
    ) -> Self {
        let unsorted = Rows::gather(size, entries);
        let rows = Rows::build(Parts::of_rows(size), |range| {
            let mut rows = Rows::default();
            let mut columns = Vec::new();
            for row in range {
                columns.push(row as u32);
                columns.extend(unsorted.row(row));
                columns.sort_unstable();
                columns.dedup();
                rows.push_row(columns.drain(..));
            }
            rows
        });
        Self::from_sorted(rows, halo)
    }

    pub(crate) fn from_sorted(rows: Rows<u32>, halo: Halo) -> Self {
        let column_count = rows.len() + halo.ghost_count();
        let find_diagonal = |row: usize| {
            // The kernels skip bounds checks on the strength of this one.
            assert!(rows.row(row).iter().all(|&column| (column as usize) < column_count));
            let place = rows.row(row).iter().position(|&column| column as usize == row);
            rows.start()[row] + place.expect("every row has its diagonal") as u32
        };
        let diagonal = tabulate(rows.len(), find_diagonal);
        Self { rows, diagonal, column_count, halo, positions: None }
    }

    pub fn with_positions(self, positions: GridPositions) -> Self {
        Self { positions: Some(positions), ..self }
    }

    #[inline(always)]
    pub fn row_count(&self) -> usize {
        self.diagonal.len()
    }

    /// The owned unknowns and the ghosts.
    pub fn column_count(&self) -> usize {
        self.column_count
    }

    pub fn entry_count(&self) -> usize {
        self.rows.entries().len()
    }

    /// The first entry of each row, and then the number of entries.
    #[inline(always)]
    pub fn start(&self) -> &[u32] {
        self.rows.start()
    }

    /// The column of every entry.
    pub(crate) fn all_columns(&self) -> &[u32] {
        self.rows.entries()
    }

    /// The numbers of a row's entries.
    #[inline(always)]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.rows.span(row)
    }

    #[inline(always)]
    pub fn columns(&self, row: usize) -> &[u32] {
        self.rows.row(row)
    }

    /// The columns and the values of these rows in turn. There is a value for every entry.
    #[inline(always)]
    pub(crate) fn rows<'a, T>(
        &'a self,
        values: &'a [T],
        rows: Range<usize>,
    ) -> impl Iterator<Item = (&'a [u32], &'a [T])> {
        self.rows.beside(values, rows)
    }

    /// The number of each row's diagonal entry.
    #[inline(always)]
    pub fn diagonals(&self) -> &[u32] {
        &self.diagonal
    }

    /// The number of a row's diagonal entry.
    #[inline(always)]
    pub fn diagonal(&self, row: usize) -> usize {
        self.diagonal[row] as usize
    }

    /// The number of an entry, if the pattern has it.
    pub fn find(&self, row: usize, column: usize) -> Option<usize> {
        let place = self.columns(row).binary_search(&(column as u32)).ok()?;
        Some(self.span(row).start + place)
    }

    /// The owned rows, joined where either has an entry for the other.
    pub(crate) fn graph(&self) -> Graph {
        let size = self.row_count();
        let of_row = |row: usize| {
            let is_new = move |&&column: &&u32| {
                let column = column as usize;
                column < size && (column > row || self.find(column, row).is_none())
            };
            self.columns(row).iter().filter(is_new).map(move |&column| ([row as u32, column], 1))
        };
        Graph::new(vec![1; size], (0..size).flat_map(of_row))
    }

    pub fn halo(&self) -> &Halo {
        &self.halo
    }

    pub fn positions(&self) -> Option<&GridPositions> {
        self.positions.as_ref()
    }
}
