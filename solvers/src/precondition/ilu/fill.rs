//! The pattern of ILU(k): an entry made from two of levels a and b has level a + b + 1.

use crate::parallel::Halo;
use crate::parallel::rows::Rows;
use crate::sparse::Pattern;
use std::collections::BTreeMap;

/// The owned part of `pattern`, with the fill of elimination in natural order up to this level.
pub(crate) fn with_fill(pattern: &Pattern, most: usize) -> Pattern {
    let size = pattern.row_count();
    let mut filled: Rows<(u32, usize)> = Rows::default();
    for row in 0..size {
        let owned = pattern.columns(row).iter().filter(|&&column| (column as usize) < size);
        let mut levels: BTreeMap<u32, usize> = owned.map(|&column| (column, 0)).collect();
        let mut next = 0;
        while let Some((&pivot, &level)) = levels.range(next..row as u32).next() {
            for &(column, upper_level) in filled.row(pivot as usize) {
                let new = level + upper_level + 1;
                if column > pivot && new <= most {
                    levels.entry(column).and_modify(|old| *old = new.min(*old)).or_insert(new);
                }
            }
            next = pivot + 1;
        }
        filled.push_row(levels);
    }
    Pattern::from_sorted(filled.map(|&(column, _)| column), Halo::default())
}
