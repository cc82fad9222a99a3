//! Some of a loop's rows, as runs of consecutive ones, so that the kernels for ranges serve them.

use super::team::join;
use super::{Divisible, Parts, Task};
use std::ops::Range;

/// The runs rise, and none is empty unless it is the only one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Runs(Vec<Range<usize>>);

impl Runs {
    pub fn all(rows: usize) -> Self {
        Self(std::iter::once(0..rows).collect())
    }

    /// The places of the items that are chosen.
    pub fn of<T>(items: &[T], is_chosen: impl Fn(&T) -> bool) -> Self {
        let (mut runs, mut end) = (Vec::new(), 0);
        while let Some(skipped) = items[end..].iter().position(&is_chosen) {
            let start = end + skipped;
            end = start + items[start..].iter().take_while(|&item| is_chosen(item)).count();
            runs.push(start..end);
        }
        Self(runs)
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        self.0.iter().cloned().flatten()
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    /// As [`Parts::share`]. `data` is that of all rows, and `work` gets it from its first run on.
    pub fn share<D: Divisible>(&self, data: D, work: impl Fn(&[Range<usize>], D) + Sync) {
        match self.0[..] {
            [Range { start: 0, end }] => {
                Parts::of_rows(end).share(data.divide(end).0, |rows, data| work(&[rows], data))
            }
            _ => for_each(&self.0, 0, data, self.pieces(), &work),
        }
    }

    /// As [`Parts::share_tasks`].
    pub fn share_tasks<D: Divisible, T: Task>(
        &self,
        data: D,
        task: impl Fn(Range<usize>, D) -> T + Sync,
    ) {
        let finish = |runs: &[Range<usize>], mut data: D| {
            let mut first = runs[0].start;
            for run in runs {
                let own;
                (own, data) = data.divide(run.start - first).1.divide(run.len());
                let mut task = task(run.clone(), own);
                while task.advance() {}
                first = run.end;
            }
        };
        match self.0[..] {
            [Range { start: 0, end }] => Parts::of_rows(end).share_tasks(data.divide(end).0, &task),
            _ => for_each(&self.0, 0, data, self.pieces(), &finish),
        }
    }

    fn pieces(&self) -> usize {
        Parts::for_sum(self.count()).count()
    }
}

/// `data` starts at the row `first`. Threads share the runs in so many pieces.
fn for_each<D: Divisible>(
    runs: &[Range<usize>],
    first: usize,
    data: D,
    pieces: usize,
    work: &(dyn Fn(&[Range<usize>], D) + Sync),
) {
    if pieces > 1 && runs.len() > 1 {
        let (front, back) = runs.split_at(runs.len() / 2);
        let (near, far) = data.divide(back[0].start - first);
        join(
            || for_each(front, first, near, pieces / 2, work),
            || for_each(back, back[0].start, far, pieces / 2, work),
        );
    } else if let Some(run) = runs.first() {
        work(runs, data.divide(run.start - first).1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel::Team;

    #[test]
    fn each_chosen_row_is_done_once_with_its_own_data() {
        let mut random = fastrand::Rng::with_seed(1);
        let scattered: Vec<bool> = (0..9000).map(|_| random.f64() < 0.6).collect();
        let front: Vec<bool> = (0..9000).map(|row| row < 5000).collect();
        for (chosen, threads) in [(&scattered, 1), (&scattered, 3), (&front, 2)] {
            let (runs, mut sums) = (Runs::of(chosen, |&is| is), vec![0; chosen.len()]);
            Team::new(threads).unwrap().run(|| {
                runs.share(&mut sums[..], |runs, sums| {
                    for row in runs.iter().cloned().flatten() {
                        sums[row - runs[0].start] += row + 1;
                    }
                });
            });
            assert!(sums.into_iter().eq((1..).zip(chosen).map(|(n, &is)| n * usize::from(is))));
            assert!(runs.rows().eq((0..chosen.len()).filter(|&row| chosen[row])));
        }
    }
}
