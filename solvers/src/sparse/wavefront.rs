//! An order of the rows that gives a sweep the same result, in which a row seldom needs the last one.
//!
//! In the natural order each row waits for the last one's result. Here a window of rows is sorted by
//! depth in the graph of dependencies (Saad, section 11.6), so a few grid lines advance side by side.

use super::Pattern;
use super::schedule::Schedule;

/// A window ends once it has this many rows for each level. More would only scatter the memory.
const SIDE_BY_SIDE: usize = 4;
const LARGEST_WINDOW: usize = 4096;

pub(crate) fn arrange(pattern: &Pattern, natural: &Schedule) -> Schedule {
    // Levels rise from one window to the next, so that earlier windows have no say.
    let (mut levels, mut top) = (vec![0u32; pattern.column_count()], 0);
    let mut is_placed = vec![false; pattern.column_count()];
    natural.rearranged(|rows, order| {
        let (mut first, mut floor) = (order.len(), top);
        for (index, &row) in rows.iter().enumerate() {
            let columns = pattern.columns(row as usize).iter().map(|&column| column as usize);
            let earlier = columns.clone().filter(|&j| is_placed[j]).map(|j| levels[j]);
            let level = 1 + earlier.fold(floor.max(levels[row as usize]), u32::max);
            (levels[row as usize], is_placed[row as usize], top) = (level, true, top.max(level));
            // A later row must stay later, even if it has no entry for this one.
            columns.filter(|&j| !is_placed[j]).for_each(|j| levels[j] = levels[j].max(level));
            order.push(row);
            let most = LARGEST_WINDOW.min(SIDE_BY_SIDE * (top - floor) as usize);
            if order.len() - first >= most || index + 1 == rows.len() {
                order[first..].sort_by_key(|&row| levels[row as usize]);
                (first, floor) = (order.len(), top);
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;

    fn schedule(pattern: &Pattern) -> Schedule {
        arrange(pattern, &Schedule::new(pattern))
    }

    #[test]
    fn coupled_rows_keep_their_order() {
        let mut random = fastrand::Rng::with_seed(1);
        let near = |row: u32| (row, (row + random.u32(..40)).saturating_sub(20).min(899));
        let entries: Vec<_> = (0..900).cycle().take(2700).map(near).collect();
        let places = schedule(&Pattern::new(900, entries.iter().copied())).places(900);
        assert!(!places.is_sorted());
        for (i, j) in entries {
            assert_eq!(i < j, places[i as usize] < places[j as usize]);
        }
    }

    #[test]
    fn few_rows_of_a_grid_follow_their_neighbour() {
        let schedule = schedule(gallery::poisson([30, 8, 4]).pattern());
        let waiting = schedule.order().windows(2).filter(|pair| pair[0] + 1 == pair[1]).count();
        assert!(waiting < 960 / 10, "{waiting}");
    }
}
