//! What a property remembers of each cell's past.
//!
//! Each has its own arrays, which are empty in a deck that does not use it, and its own file with
//! the rules that move them on.

mod dissolution;

use super::{Cells, PrimaryVariables};
use crate::schedule::ScheduleState;

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// The most that Rs may be (DRSDT). In an accepted state, that is the Rs which the cell has.
    pub rs_limit: Vec<f64>,
}

impl History {
    /// The arrays by the names under which they are stored, split among ranks and restored.
    pub fn arrays(&mut self) -> [(&'static str, &mut Vec<f64>); 1] {
        [("rs", &mut self.rs_limit)]
    }
}

impl<const N: usize> Cells<'_, N> {
    /// What holds throughout a step of this length from an accepted state.
    pub fn history_during_step(
        &self,
        start: &PrimaryVariables,
        schedule: &ScheduleState,
        length: f64,
    ) -> History {
        History { rs_limit: dissolution::during_step(self, start, schedule, length) }
    }

    /// What a step leaves, once it is accepted with these primary variables at its end.
    pub fn history_after_step(&self, end: &PrimaryVariables) -> History {
        History { rs_limit: dissolution::after_step(self, end) }
    }
}
