//! The local-to-global map of a distributed matrix: indices of its columns on which all ranks agree.

use super::Pattern;
use std::collections::HashMap;

/// The owner's rank, and below it the row there.
pub(crate) type GlobalIndex = u64;

pub(crate) struct GlobalIndices {
    first: GlobalIndex,
    row_count: usize,
    ghosts: Vec<GlobalIndex>,
    ghost_columns: HashMap<GlobalIndex, usize>,
}

impl GlobalIndices {
    pub(crate) fn new(pattern: &Pattern) -> Self {
        let (halo, row_count) = (pattern.halo(), pattern.row_count());
        let first = (halo.communicator.rank() as GlobalIndex) << 32;
        let ghosts = halo.fetch(|row| [first + row as GlobalIndex]);
        let ghost_columns = ghosts.iter().copied().zip(row_count..).collect();
        Self { first, row_count, ghosts, ghost_columns }
    }

    pub(crate) fn of(&self, column: usize) -> GlobalIndex {
        let ghost = column.checked_sub(self.row_count);
        ghost.map_or(self.first + column as GlobalIndex, |ghost| self.ghosts[ghost])
    }

    /// `None` if this rank neither owns the unknown nor has it as a ghost.
    pub(crate) fn column(&self, global: GlobalIndex) -> Option<usize> {
        match global.wrapping_sub(self.first) {
            row if row < self.row_count as GlobalIndex => Some(row as usize),
            _ => self.ghost_columns.get(&global).copied(),
        }
    }
}
