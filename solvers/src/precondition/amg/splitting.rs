//! Ruge and Stüben's choice of coarse points: greedily, those on which most others depend.
//!
//! Each thread splits its own rows.

use super::{Entry, Queue};
use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::simd::{self, Direction};
use std::ops::Range;

/// Whether each point is coarse.
pub(super) fn split(strong: &Rows<Entry>) -> Vec<bool> {
    let mut is_coarse = vec![false; strong.len()];
    Parts::of_rows(strong.len()).for_each(&mut is_coarse[..], |rows, is_coarse| {
        split_part(strong, rows, is_coarse);
    });
    is_coarse
}

fn split_part(strong: &Rows<Entry>, rows: Range<usize>, is_coarse: &mut [bool]) {
    let size = rows.len();
    let depends_on = |i: usize| {
        let local = strong
            .row(rows.start + i)
            .iter()
            .map(|entry| (entry.column as usize).wrapping_sub(rows.start));
        local.filter(move |&j| j < size)
    };
    let edges = (0..size).flat_map(|i| depends_on(i).map(move |j| (j as u32, i as u32)));
    let dependants = Rows::gather(size, edges);

    let is_coupled = |i: usize| !strong.row(rows.start + i).is_empty();
    let measures = (0..size).map(|i| is_coupled(i).then(|| dependants.row(i).len() as u32));
    let (mut queue, mut new_fine) = (Queue::new(measures), Vec::new());
    while let Some((i, _)) = queue.pop() {
        is_coarse[i] = true;
        // The choice advances as a front, which crosses many rows' lines at once.
        simd::prefetch_near(dependants.row(i).as_ptr(), Direction::Forward);
        for j in dependants.row(i).iter().map(|&j| j as usize) {
            if queue.measure(j).is_some() {
                queue.remove(j);
                new_fine.push(j);
                simd::prefetch_near(strong.row(rows.start + j).as_ptr(), Direction::Forward);
            }
        }
        // What a fine point depends on becomes more useful as a coarse point.
        new_fine.drain(..).for_each(|j| depends_on(j).for_each(|k| queue.add(k, 1)));
        depends_on(i).for_each(|j| queue.add(j, -1));
    }
}
