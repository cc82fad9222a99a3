//! What a run changes in its schedule of its own accord.
//!
//! The state keeps each decision as a row of numbers. Taken again among the deck's events, they give
//! the schedule back. So a code keeps its meaning for good.

use crate::case::{ConnectionFilter, Event, Schedule, WellEvent};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Decision {
    CloseWell(usize),
    CloseConnection(usize, [usize; 3]),
}

impl Decision {
    /// `None` if the schedule lacks what it names.
    pub fn events(&self, schedule: &Schedule) -> Option<Vec<Event>> {
        let of_well = |well: usize, event| {
            (well < schedule.well_names.len()).then(|| vec![Event::Well(well, event)])
        };
        match *self {
            Self::CloseWell(well) => of_well(well, WellEvent::Close),
            Self::CloseConnection(well, cell) => {
                let filter = ConnectionFilter::between(cell, cell);
                of_well(well, WellEvent::SetConnections { filter, open: false })
            }
        }
    }

    /// Its code, and then its arguments.
    pub fn row(&self) -> Vec<f64> {
        match *self {
            Self::CloseWell(well) => vec![1.0, well as f64],
            Self::CloseConnection(well, [i, j, k]) => [2, well, i, j, k].map(|n| n as f64).into(),
        }
    }

    pub fn from_row(row: &[f64]) -> Option<Self> {
        let whole = Vec::from_iter(row.iter().map(|&number| number as u32 as usize));
        match whole[..] {
            [1, well] => Some(Self::CloseWell(well)),
            [2, well, i, j, k] => Some(Self::CloseConnection(well, [i, j, k])),
            _ => None,
        }
    }
}
