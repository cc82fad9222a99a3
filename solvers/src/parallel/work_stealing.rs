//! Loops in which a thread that has finished takes over rows from one that has not.
//!
//! Cores differ in speed, by design or because other programs use them. Only loops whose result
//! does not depend on where they are cut may be shared in this way.

use super::team::join;
use super::{Divisible, Parts};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A thread looks for an idle one after this many rows, and gives no fewer away.
pub const PIECE: usize = 256;

/// Work on a range of rows, done from the front.
pub trait Task: Send + Sized {
    /// Does the next piece, and returns whether rows are left.
    fn advance(&mut self) -> bool;

    /// Gives away about the last half of what is left, unless that is too little.
    fn split_off(&mut self) -> Option<Self>;
}

impl Parts {
    /// As [`Self::for_each`], but `work` gets pieces, on whichever thread has the time.
    pub fn share<D: Divisible>(self, data: D, work: impl Fn(Range<usize>, D) + Sync) {
        if self.count() == 1 {
            return work(self.range(0), data);
        }
        let work: &(dyn Fn(Range<usize>, D) + Sync) = &work;
        self.share_tasks(data, |rows, data| Pieces { rows, data: Some(data), work });
    }

    /// Makes a task of each part, and finishes them all.
    pub fn share_tasks<D: Divisible, T: Task>(
        self,
        data: D,
        task: impl Fn(Range<usize>, D) -> T + Sync,
    ) {
        let idle = AtomicUsize::new(0);
        self.for_each(data, |rows, data| finish(&mut task(rows, data), &idle));
    }
}

fn finish(task: &mut impl Task, idle: &AtomicUsize) {
    while task.advance() {
        if idle.load(Relaxed) > 0
            && let Some(mut rest) = task.split_off()
        {
            // Two threads may answer one idle thread, which does no harm.
            let _ = idle.fetch_update(Relaxed, Relaxed, |count| count.checked_sub(1));
            return join(|| finish(task, idle), || finish(&mut rest, idle)).0;
        }
    }
    idle.fetch_add(1, Relaxed);
}

/// A loop whose rows are independent.
struct Pieces<'a, D> {
    rows: Range<usize>,
    data: Option<D>,
    work: &'a (dyn Fn(Range<usize>, D) + Sync),
}

impl<D: Divisible> Task for Pieces<'_, D> {
    fn advance(&mut self) -> bool {
        let Some(data) = self.data.take() else { return false };
        let (first, length) = (self.rows.start, self.rows.len().min(PIECE));
        let (piece, rest) = data.divide(length);
        (self.work)(first..first + length, piece);
        (self.rows.start, self.data) = (first + length, Some(rest));
        !self.rows.is_empty()
    }

    fn split_off(&mut self) -> Option<Self> {
        let kept = self.rows.len() / 2;
        let (front, back) = self.data.take_if(|_| kept >= PIECE)?.divide(kept);
        let rows = self.rows.start + kept..self.rows.end;
        (self.rows.end, self.data) = (rows.start, Some(front));
        Some(Self { rows, data: Some(back), work: self.work })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel::Team;

    #[test]
    fn each_row_is_done_once_with_its_own_data() {
        // On one thread, the second part always finds the first one finished, and is cut.
        for (threads, parts) in [(1, 2), (2, 2), (3, 3), (4, 7)] {
            let (mut sums, uneven) = (vec![0; 9001], AtomicUsize::new(0));
            Team::new(threads).unwrap().run(|| {
                Parts::exactly(sums.len(), parts).share(&mut sums[..], |rows, sums| {
                    assert_eq!(rows.len(), sums.len());
                    uneven.fetch_add(usize::from(rows.len() < PIECE), Relaxed);
                    rows.zip(sums).for_each(|(row, sum)| *sum += row + 1);
                });
            });
            assert!(sums.into_iter().eq(1..=9001));
            assert!(threads > 1 || uneven.into_inner() > parts);
        }
    }
}
