//! Compressed rows: lists of different lengths, stored end to end. Threads build them in parts, and
//! ranks exchange them.

use super::{ByRow, Parts};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rows<T> {
    /// Rises from 0 to the number of entries.
    start: Vec<u32>,
    entries: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { start: vec![0], entries: Vec::new() }
    }
}

impl<T> Rows<T> {
    pub(crate) fn with_capacity(rows: usize, entries: usize) -> Self {
        let mut start = Vec::with_capacity(rows + 1);
        start.push(0);
        Self { start, entries: Vec::with_capacity(entries) }
    }

    /// Rows of these lengths, with default entries.
    pub(crate) fn of_lengths(lengths: impl Iterator<Item = usize>) -> Self
    where
        T: Clone + Default,
    {
        let (mut start, mut total) = (vec![0], 0);
        for length in lengths {
            total += length;
            start.push(u32::try_from(total).expect("under 2^32 entries"));
        }
        Self { start, entries: vec![T::default(); total] }
    }

    /// Adds an entry to the row being built.
    #[inline(always)]
    pub(crate) fn push(&mut self, entry: T) {
        self.entries.push(entry);
    }

    #[inline(always)]
    pub(crate) fn end_row(&mut self) {
        self.start.push(u32::try_from(self.entries.len()).expect("under 2^32 entries"));
    }

    #[inline(always)]
    pub(crate) fn push_row(&mut self, entries: impl IntoIterator<Item = T>) {
        self.entries.extend(entries);
        self.end_row();
    }

    pub(crate) fn len(&self) -> usize {
        self.start.len() - 1
    }

    #[inline(always)]
    pub(crate) fn start(&self) -> &[u32] {
        &self.start
    }

    #[inline(always)]
    pub(crate) fn entries(&self) -> &[T] {
        &self.entries
    }

    pub(crate) fn by_row(&mut self) -> ByRow<'_, T> {
        ByRow::new(&self.start, &mut self.entries)
    }

    #[inline(always)]
    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        self.start[row] as usize..self.start[row + 1] as usize
    }

    #[inline(always)]
    pub(crate) fn spans(
        &self,
        rows: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
        let ends = &self.start[rows.start + 1..rows.end + 1];
        self.start[rows].iter().zip(ends).map(|(&start, &end)| start as usize..end as usize)
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[T] {
        let span = self.span(row);
        // SAFETY: `start` never falls, and never passes the number of entries.
        unsafe { self.entries.get_unchecked(span) }
    }

    /// These rows in turn, each beside the same row of `values`, which has a value for every entry.
    #[inline(always)]
    pub(crate) fn beside<'a, U>(
        &'a self,
        values: &'a [U],
        rows: Range<usize>,
    ) -> impl Iterator<Item = (&'a [T], &'a [U])> {
        let (entries, values) = (&self.entries[..], &values[..self.entries.len()]);
        // SAFETY: as above.
        self.spans(rows).map(move |span| unsafe {
            (entries.get_unchecked(span.clone()), values.get_unchecked(span))
        })
    }

    /// The same rows with other entries.
    pub(crate) fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Rows<U> {
        Rows { start: self.start.clone(), entries: self.entries.iter().map(convert).collect() }
    }

    /// Joins the rows that `build` makes for each part.
    pub(crate) fn build(parts: Parts, build: impl Fn(Range<usize>) -> Self + Sync) -> Self
    where
        T: Send,
    {
        let mut all = parts.reduce((), |rows, ()| build(rows), Self::followed_by);
        all.shrink_to_fit();
        all
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
    }

    pub(crate) fn followed_by(mut self, mut next: Self) -> Self {
        let offset = self.entries.len() as u32;
        self.start.extend(next.start[1..].iter().map(|start| start + offset));
        self.entries.append(&mut next.entries);
        self
    }

    /// Sorts (row, entry) pairs into `count` rows, keeping their order. It reads them twice.
    pub(crate) fn gather(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self
    where
        T: Copy + Default,
    {
        let mut start = vec![0u32; count + 2];
        pairs.clone().for_each(|(row, _)| start[row as usize + 2] += 1);
        for row in 2..start.len() {
            start[row] += start[row - 1];
        }
        let mut entries = vec![T::default(); start[count + 1] as usize];
        pairs.for_each(|(row, entry)| {
            let next = &mut start[row as usize + 1];
            entries[*next as usize] = entry;
            *next += 1;
        });
        start.pop();
        assert!(start.is_sorted() && start[count] as usize == entries.len());
        Self { start, entries }
    }

    /// Each entry with its row.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, &T)> + Clone {
        self.first_pairs(self.len())
    }

    /// The same for the first so many rows.
    pub(crate) fn first_pairs(&self, rows: usize) -> impl Iterator<Item = (u32, &T)> + Clone {
        (0..rows).flat_map(|row| self.row(row).iter().map(move |entry| (row as u32, entry)))
    }
}
