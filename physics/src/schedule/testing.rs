//! When a well that the run has closed, or worked over, is due for a test (WTEST).

use super::ScheduledWell;
use crate::case::{Well, WellStatus};

impl ScheduledWell {
    /// If it waits for a test: since when, and the interval.
    pub(crate) fn wait_for_test(&self) -> Option<(f64, f64)> {
        let test = self.well.test.0.filter(|_| self.well.status == WellStatus::Open)?;
        if test.most_tests.is_some_and(|most| self.test_count >= most) {
            return None;
        }
        let since = match self.closure {
            Some((reason, since)) if test.covers(reason) => since,
            _ if test.of_completions && (!self.is_closed || self.is_closed_off()) => {
                self.connections.list.iter().filter_map(|it| it.closed_since).reduce(f64::min)?
            }
            _ => return None,
        };
        Some((since, test.interval))
    }

    /// Whether the run has closed the well as a whole.
    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// The well as it would be had the run closed nothing, and the cells of the connections that it has.
    pub(crate) fn on_trial(&self, fill: impl FnOnce(&mut Well)) -> (Well, Vec<[usize; 3]>) {
        let (mut trial, mut cells) = (self.clone(), Vec::new());
        for listed in trial.connections.list.iter_mut().filter(|it| it.closed_since.is_some()) {
            listed.connection.open = true;
            cells.push(listed.connection.cell);
        }
        trial.reopen();
        (trial.in_force(fill), cells)
    }

    pub(super) fn note_test(&mut self, time: f64, reopens: bool) {
        self.test_count += 1;
        let of_connections = self.connections.list.iter_mut().flat_map(|it| &mut it.closed_since);
        let of_well = self.closure.iter_mut().map(|(_, since)| since);
        of_connections.chain(of_well).for_each(|since| *since = time);
        if reopens {
            self.reopen();
        }
    }

    fn reopen(&mut self) {
        self.set_closed(false);
        (self.closure, self.was_closed_off) = (None, false);
    }
}
