//! The symbolic factorisation: where each block of L and U comes from, and what updates it.
//!
//! Most off-diagonal blocks are never updated (none, on a seven-point stencil), so they are read
//! straight from the matrix. Only the pivots and the updated blocks get working storage.

use super::with_fill;
use crate::parallel::rows::Rows;
use crate::sparse::schedule::Schedule;
use crate::sparse::{Pattern, wavefront};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Updates {
    All,
    Diagonal,
}

/// A block of the matrix if below its entry count, and from there on a working block.
pub(super) type Source = u32;

/// Stands for a block that is zero.
pub(super) const ABSENT: Source = Source::MAX;

/// A row this many times as long as another is searched, not walked.
const LONG_ROW: usize = 16;

/// All rows are indexed by their place in the schedule.
pub(super) struct Plan {
    pub(super) schedule: Schedule,
    pub(super) entry_count: usize,
    /// The columns of L, in the order of elimination, and of U.
    pub(super) lower: Rows<u32>,
    pub(super) upper: Rows<u32>,
    /// For each entry (i, k) of L: its own source and that of (k, i), which update the pivot.
    pub(super) lower_sources: Vec<[Source; 2]>,
    pub(super) upper_sources: Vec<Source>,
    /// For each working block, the matrix block that it starts as.
    pub(super) working: Rows<Source>,
    pub(super) updates: Rows<Update>,
}

/// target −= (this entry of L) × source, off the diagonal.
#[derive(Clone, Copy)]
pub(super) struct Update {
    pub(super) lower_entry: u32,
    pub(super) source: Source,
    pub(super) target: u32,
}

impl Plan {
    pub(super) fn new(pattern: &Pattern, fill: usize, kept: Updates) -> Self {
        let size = pattern.row_count();
        let filled = (fill > 0).then(|| with_fill(pattern, fill));
        let shape = filled.as_ref().unwrap_or(pattern);
        let natural = Schedule::new(shape);
        let schedule = wavefront::arrange(shape, &natural);
        let [turns, places] = [&natural, &schedule].map(|order| order.places(size));
        let half = shape.entry_count().saturating_sub(size) / 2;
        let mut plan = Self {
            schedule,
            entry_count: pattern.entry_count(),
            lower: Rows::with_capacity(size, half),
            upper: Rows::with_capacity(size, half),
            lower_sources: Vec::with_capacity(half),
            upper_sources: Vec::with_capacity(half),
            working: Rows::default(),
            updates: Rows::default(),
        };
        let mut sources = vec![None; size];
        let mut columns = Vec::new();
        for place in 0..size {
            let row = plan.schedule.order()[place] as usize;
            let is_coupling = |&&column: &&u32| column as usize != row && (column as usize) < size;
            columns.extend(shape.columns(row).iter().filter(is_coupling));
            columns.sort_unstable_by_key(|&column| turns[column as usize]);
            columns.iter().for_each(|&column| sources[column as usize] = Some(ABSENT));
            for (entry, &column) in pattern.span(row).zip(pattern.columns(row)) {
                if is_coupling(&&column) {
                    sources[column as usize] = Some(entry as Source);
                }
            }
            let split =
                columns.partition_point(|&column| (places[column as usize] as usize) < place);
            plan.add_row(row, columns.split_at(split), [&turns, &places], &mut sources, kept);
            columns.drain(..).for_each(|column| sources[column as usize] = None);
        }
        plan
    }

    /// `sources` holds, by column, where the row's off-diagonal blocks are.
    fn add_row(
        &mut self,
        row: usize,
        (lower, upper): (&[u32], &[u32]),
        [turns, places]: [&[u32]; 2],
        sources: &mut [Option<Source>],
        kept: Updates,
    ) {
        let source_of =
            |sources: &[Option<Source>], column: u32| sources[column as usize].unwrap_or(ABSENT);
        for &pivot in lower {
            let mut mirror = ABSENT;
            let mut span = self.upper.span(places[pivot as usize] as usize);
            let mut shared = Vec::new();
            // Every neighbour of a hub would walk its whole row. They look their columns up instead.
            if span.len() > LONG_ROW * (1 + lower.len() + upper.len()) {
                let columns = &self.upper.entries()[span.clone()];
                let turn = |&column: &u32| turns[column as usize];
                let own = lower.iter().chain(upper).map(turn).chain([turns[row]]);
                let found = own.filter_map(|own| columns.binary_search_by_key(&own, turn).ok());
                shared.extend(found.map(|offset| span.start + offset));
                span = 0..0;
            }
            for entry in span.chain(shared) {
                let (column, source) =
                    (self.upper.entries()[entry] as usize, self.upper_sources[entry]);
                if column == row {
                    mirror = source;
                } else if let (Some(target), Updates::All) = (&mut sources[column], kept) {
                    if *target == ABSENT || (*target as usize) < self.entry_count {
                        self.working.push(*target);
                        *target = (self.entry_count + self.working.entries().len() - 1) as Source;
                    }
                    let lower_entry = self.lower_sources.len() as u32;
                    let target = *target - self.entry_count as u32;
                    self.updates.push(Update { lower_entry, source, target });
                }
            }
            self.lower_sources.push([source_of(sources, pivot), mirror]);
        }
        self.lower.push_row(lower.iter().copied());
        self.upper.push_row(upper.iter().copied());
        self.upper_sources.extend(upper.iter().map(|&column| source_of(sources, column)));
        self.working.end_row();
        self.updates.end_row();
    }
}
