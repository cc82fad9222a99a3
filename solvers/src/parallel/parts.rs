//! Loops cut into one contiguous range for each thread.

use super::team::join;
use rayon::prelude::*;
use std::ops::Range;

const ROWS_PER_PART: usize = 600;

/// `0..length` in nearly equal ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parts {
    length: usize,
    count: usize,
}

impl Parts {
    /// One part for each thread, but none shorter than `grain`, so that small loops stay serial.
    pub fn new(length: usize, grain: usize) -> Self {
        let most = length / grain.max(1);
        Self::exactly(length, if most < 2 { 1 } else { most.min(rayon::current_num_threads()) })
    }

    /// The parts for a loop that spends some tens of operations on each matrix row or cell.
    pub fn of_rows(rows: usize) -> Self {
        Self::new(rows, ROWS_PER_PART)
    }

    pub fn exactly(length: usize, count: usize) -> Self {
        Self { length, count: count.max(1) }
    }

    /// Several parts for each thread, so that a faster one can do more of a sum without changing it.
    pub fn for_sum(rows: usize) -> Self {
        let threads = Self::of_rows(rows).count;
        Self::exactly(rows, if threads == 1 { 1 } else { (8 * threads).min(rows / ROWS_PER_PART) })
    }

    pub fn count(self) -> usize {
        self.count
    }

    pub fn range(self, part: usize) -> Range<usize> {
        self.length * part / self.count..self.length * (part + 1) / self.count
    }

    /// Calls `work` with each range and the matching piece of `data`.
    pub fn for_each<D: Divisible>(self, data: D, work: impl Fn(Range<usize>, D) + Sync) {
        self.reduce(data, work, |(), ()| ());
    }

    /// As [`Self::for_each`], and combines the results in a fixed order.
    pub fn reduce<D: Divisible, R: Send>(
        self,
        data: D,
        work: impl Fn(Range<usize>, D) -> R + Sync,
        combine: impl Fn(R, R) -> R + Sync,
    ) -> R {
        self.reduce_among(0..self.count, data, &work, &combine)
    }

    /// The result of `work` for each range, in order.
    pub fn map<R: Send>(self, work: impl Fn(Range<usize>) -> R + Sync) -> Vec<R> {
        let append = |mut first: Vec<R>, mut second| {
            first.append(&mut second);
            first
        };
        self.reduce((), |range, ()| vec![work(range)], append)
    }

    /// Does two jobs the size of this loop, side by side if it is worth several threads.
    pub fn both<A: Send, B: Send>(
        self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.count == 1 { (first(), second()) } else { join(first, second) }
    }

    fn reduce_among<D: Divisible, R: Send>(
        self,
        parts: Range<usize>,
        data: D,
        work: &(dyn Fn(Range<usize>, D) -> R + Sync),
        combine: &(dyn Fn(R, R) -> R + Sync),
    ) -> R {
        if parts.len() == 1 {
            return work(self.range(parts.start), data);
        }
        let middle = parts.start + parts.len() / 2;
        let (front, back) = data.divide(self.range(middle).start - self.range(parts.start).start);
        let (first, second) = join(
            || self.reduce_among(parts.start..middle, front, work, combine),
            || self.reduce_among(middle..parts.end, back, work, combine),
        );
        combine(first, second)
    }
}

/// An array made by all threads, which then share the time that new memory takes to map.
pub fn tabulate<T: Send>(length: usize, entry: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    (0..length).into_par_iter().with_min_len(4096).map(entry).collect()
}

/// Data that two threads can share by each taking one side of an index.
pub trait Divisible: Send + Sized {
    fn divide(self, at: usize) -> (Self, Self);
}

impl Divisible for () {
    fn divide(self, _: usize) -> ((), ()) {
        ((), ())
    }
}

/// A slice shorter than the loop leaves the last parts short or empty.
impl<T: Send> Divisible for &mut [T] {
    fn divide(self, at: usize) -> (Self, Self) {
        self.split_at_mut(at.min(self.len()))
    }
}

macro_rules! divisible_tuple {
    ($($type:ident $index:tt),+) => {
        impl<$($type: Divisible),+> Divisible for ($($type,)+) {
            fn divide(self, at: usize) -> (Self, Self) {
                let halves = ($(self.$index.divide(at),)+);
                (($(halves.$index.0,)+), ($(halves.$index.1,)+))
            }
        }
    };
}
divisible_tuple!(A 0, B 1);
divisible_tuple!(A 0, B 1, C 2);
divisible_tuple!(A 0, B 1, C 2, D 3);

/// The entries of consecutive sparse rows, which divide between rows.
pub struct ByRow<'a, T> {
    start: &'a [u32],
    pub entries: &'a mut [T],
}

impl<'a, T> ByRow<'a, T> {
    /// `start` holds the first entry of each row, and then the number of entries.
    pub fn new(start: &'a [u32], entries: &'a mut [T]) -> Self {
        Self { start, entries }
    }

    /// The number, in the whole matrix, of the first entry here.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.start[0] as usize
    }

    /// The entries of each row in turn.
    #[inline(always)]
    pub fn rows(self) -> impl Iterator<Item = &'a mut [T]> {
        let mut rest = self.entries;
        self.start.windows(2).map(move |ends| {
            let row;
            (row, rest) = std::mem::take(&mut rest).split_at_mut((ends[1] - ends[0]) as usize);
            row
        })
    }
}

impl<T: Send> Divisible for ByRow<'_, T> {
    fn divide(self, at: usize) -> (Self, Self) {
        let (front, back) = self.entries.split_at_mut((self.start[at] - self.start[0]) as usize);
        (Self::new(&self.start[..=at], front), Self::new(&self.start[at..], back))
    }
}
