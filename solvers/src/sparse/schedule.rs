//! An order of the rows in which threads can share a triangular sweep without dropping a coupling.
//!
//! Each thread has a contiguous part. Rows that touch an earlier part wait for a later stage, so
//! the tasks of one stage are independent, and the result is that of a serial sweep in this order.

use super::Pattern;
use crate::parallel::Parts;
use crate::simd::Direction;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Schedule<T = u32> {
    /// The row, or the group of rows, at each place of the sweep.
    order: Vec<T>,
    /// Each stage's tasks, as ranges of places.
    stages: Vec<Vec<Range<usize>>>,
}

/// Too few to be worth a stage on threads.
const FEW_ROWS: usize = 200;

impl Schedule {
    pub(crate) fn new(pattern: &Pattern) -> Self {
        Self::in_parts(pattern, Parts::of_rows(pattern.row_count()))
    }

    pub(crate) fn in_parts(pattern: &Pattern, parts: Parts) -> Self {
        let size = pattern.row_count();
        let mut crossings = crossings(pattern, parts);
        let mut pending: Vec<u32> = (0..size as u32).collect();
        let mut schedule = Self { order: Vec::with_capacity(size), stages: Vec::new() };
        let mut waits = vec![false; size];
        while !pending.is_empty() {
            let first = schedule.order.len();
            if parts.count() == 1 || pending.len() < FEW_ROWS {
                schedule.order.append(&mut pending);
                schedule.stages.push(std::iter::once(first..size).collect());
                break;
            }
            pending.iter().for_each(|&row| waits[row as usize] = false);
            crossings.iter().for_each(|&[_, later]| waits[later as usize] = true);
            schedule.order.extend(pending.iter().filter(|&&row| !waits[row as usize]));
            pending.retain(|&row| waits[row as usize]);
            crossings.retain(|&[earlier, _]| waits[earlier as usize]);

            let stage = &schedule.order[first..];
            let place = |row: usize| first + stage.partition_point(|&other| (other as usize) < row);
            let tasks = (0..parts.count()).map(|part| parts.range(part));
            let tasks = tasks.map(|rows| place(rows.start)..place(rows.end));
            schedule.stages.push(tasks.filter(|task| !task.is_empty()).collect());
        }
        schedule
    }

    /// The row that a sweep reaches so many places later, for a prefetch.
    #[inline(always)]
    pub(crate) fn ahead(&self, place: usize, distance: usize, direction: Direction) -> usize {
        let later = place.wrapping_add_signed(distance as isize * direction as isize);
        self.order.get(later).map_or(0, |&row| row as usize)
    }

    /// The same tasks, each with the order that `arrange` appends for its rows.
    pub(crate) fn rearranged<T>(
        &self,
        mut arrange: impl FnMut(&[u32], &mut Vec<T>),
    ) -> Schedule<T> {
        let mut order = Vec::new();
        let mut task = |places: &Range<usize>| {
            let first = order.len();
            arrange(&self.order[places.clone()], &mut order);
            first..order.len()
        };
        let stages =
            self.stages.iter().map(|stage| stage.iter().map(&mut task).collect()).collect();
        order.shrink_to_fit();
        Schedule { order, stages }
    }

    /// The place of each column in the sweep. Ghosts come after all others.
    pub(crate) fn places(&self, column_count: usize) -> Vec<u32> {
        let mut places: Vec<u32> = (0..column_count as u32).collect();
        self.order.iter().enumerate().for_each(|(place, &row)| places[row as usize] = place as u32);
        places
    }
}

impl<T> Schedule<T> {
    #[inline(always)]
    pub(crate) fn order(&self) -> &[T] {
        &self.order
    }

    /// The places of each task.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = &Range<usize>> {
        self.stages.iter().flatten()
    }

    /// Runs the stages from first to last. `task` must go through its places in rising order.
    pub(crate) fn forward(&self, task: impl Fn(Range<usize>) + Sync) {
        self.stages.iter().for_each(|stage| run_stage(stage, &task));
    }

    /// Runs the stages from last to first. `task` must go through its places in falling order.
    pub(crate) fn backward(&self, task: impl Fn(Range<usize>) + Sync) {
        self.stages.iter().rev().for_each(|stage| run_stage(stage, &task));
    }
}

fn run_stage(tasks: &[Range<usize>], task: &(dyn Fn(Range<usize>) + Sync)) {
    let one_each = Parts::exactly(tasks.len(), tasks.len());
    one_each.for_each((), |index, ()| task(tasks[index.start].clone()));
}

/// The couplings between different parts, each as its earlier and its later row.
fn crossings(pattern: &Pattern, parts: Parts) -> Vec<[u32; 2]> {
    if parts.count() == 1 {
        return Vec::new();
    }
    let of_part = |rows: Range<usize>| {
        let mut crossings = Vec::new();
        for row in rows.clone() {
            for &column in pattern.columns(row) {
                if !rows.contains(&(column as usize)) && (column as usize) < pattern.row_count() {
                    crossings.push([column.min(row as u32), column.max(row as u32)]);
                }
            }
        }
        crossings
    };
    parts.map(of_part).concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tasks_of_one_stage_share_no_coupling() {
        let mut random = fastrand::Rng::with_seed(1);
        let entries: Vec<_> = (0..9000).map(|_| (random.u32(..3000), random.u32(..3000))).collect();
        let pattern = Pattern::new(3000, entries.iter().copied());
        let schedule = Schedule::in_parts(&pattern, Parts::exactly(3000, 5));
        let mut task_of = vec![None; 3000];
        for (stage, tasks) in schedule.stages.iter().enumerate() {
            for (task, places) in tasks.iter().enumerate() {
                for &row in &schedule.order[places.clone()] {
                    assert_eq!(task_of[row as usize].replace((stage, task)), None);
                }
            }
        }
        assert!(schedule.stages[0].len() > 1);
        for (row, column) in entries {
            let [a, b] = [row, column].map(|row| task_of[row as usize].unwrap());
            assert!(a.0 != b.0 || a.1 == b.1);
        }
    }
}
