//! An order for Gauss-Seidel in which the rows of a slice do not depend on each other.
//!
//! The rows are coloured a window at a time, so that a sweep stays within the cache.

use crate::sparse::Pattern;
use crate::sparse::schedule::Schedule;
use crate::sparse::sliced::{Across, WIDTH};
use std::array::from_fn;

const WINDOW: usize = 2048;

/// The rows that `is_first` names come before their other neighbours on the same thread. A slice
/// that lacks rows repeats its last.
pub(super) fn slices(pattern: &Pattern, is_first: impl Fn(usize) -> bool) -> Schedule<Across<u32>> {
    let mut colouring = Colouring {
        pattern,
        colour: vec![0; pattern.column_count()],
        classes: from_fn(|_| Vec::new()),
    };
    Schedule::new(pattern).rearranged(|rows, slices| {
        let (first, second): (Vec<u32>, Vec<u32>) =
            rows.iter().partition(|&&row| is_first(row as usize));
        let mut waiting = second.chunks(WINDOW).peekable();
        // The second kind follows as closely as it may, while its unknowns are still in the cache.
        for window in first.chunks(WINDOW) {
            colouring.add_window(window, slices);
            let ahead = window[window.len() - 1] + 1..=first[first.len() - 1];
            let is_ready = |&row: &u32| {
                !pattern.columns(row as usize).iter().any(|column| ahead.contains(column))
            };
            while let Some(window) = waiting.next_if(|window| window.iter().rev().all(is_ready)) {
                colouring.add_window(window, slices);
            }
        }
        waiting.for_each(|window| colouring.add_window(window, slices));
    })
}

/// Colours are bits.
struct Colouring<'a> {
    pattern: &'a Pattern,
    /// None outside the window.
    colour: Vec<u32>,
    classes: [Vec<u32>; u32::BITS as usize],
}

impl Colouring<'_> {
    fn add_window(&mut self, rows: &[u32], slices: &mut Vec<Across<u32>>) {
        for &row in rows {
            while !self.add(row) {
                self.close_window(slices);
            }
        }
        self.close_window(slices);
    }

    /// Gives a row the first colour that no neighbour has, if there is one.
    fn add(&mut self, row: u32) -> bool {
        let columns = self.pattern.columns(row as usize).iter();
        let class =
            columns.fold(0, |all, &other| all | self.colour[other as usize]).trailing_ones();
        let Some(rows) = self.classes.get_mut(class as usize) else { return false };
        rows.push(row);
        self.colour[row as usize] = 1 << class;
        true
    }

    fn close_window(&mut self, slices: &mut Vec<Across<u32>>) {
        for rows in &mut self.classes {
            let slice = |rows: &[u32]| from_fn(|lane| rows[lane.min(rows.len() - 1)]);
            slices.extend(rows.chunks(WIDTH).map(slice));
            rows.drain(..).for_each(|row| self.colour[row as usize] = 0);
        }
    }
}
