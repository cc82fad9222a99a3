//! What a property remembers of each cell's past.
//!
//! Each has its own arrays, which are empty in a deck that does not use it, and its own file with
//! the rules that move them on.

mod compaction;
mod limits;
mod mixing;
mod turning_points;

pub use compaction::CompactionTables;

use super::{CellParameters, Cells, PrimaryVariables};
use crate::schedule::ScheduleState;
use mixing::MixingHistory;
use turning_points::TurningPoints;

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub mixing: MixingHistory,
    /// At the start of any step, if the rock compacts for good.
    pub lowest_pressure: Vec<f64>,
    /// In an accepted state, those that held during its last step.
    pub turning_points: TurningPoints,
}

impl History {
    /// The arrays by the names under which they are stored, split among ranks and restored.
    pub fn arrays(&mut self) -> [(&'static str, &mut Vec<f64>); 8] {
        let TurningPoints { largest: [oil, gas], least: [least_water, least_oil], .. } =
            &mut self.turning_points;
        [
            ("rs", &mut self.mixing.rs_limit),
            ("rv", &mut self.mixing.rv_limit),
            ("most_oil_for_mixing", &mut self.mixing.most_oil),
            ("lowest_pressure", &mut self.lowest_pressure),
            ("turning_points/largest_oil", oil),
            ("turning_points/largest_gas", gas),
            ("turning_points/least_water", least_water),
            ("turning_points/least_oil", least_oil),
        ]
    }

    /// Finds again what follows from the arrays, once they are restored.
    pub fn complete(&mut self, cells: &CellParameters) {
        self.turning_points.draw_curves(cells, &TurningPoints::default());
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
        History {
            mixing: mixing::during_step(self, start, schedule, length),
            turning_points: turning_points::during_step(self, start),
            lowest_pressure: compaction::lowest_pressure(self, start),
        }
    }

    /// What a step leaves, once it is accepted with these primary variables at its end.
    pub fn history_after_step(&self, end: &PrimaryVariables) -> History {
        History {
            mixing: mixing::after_step(self, end),
            turning_points: self.history.turning_points.clone(),
            lowest_pressure: self.history.lowest_pressure.clone(),
        }
    }
}
