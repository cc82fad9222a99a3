//! What a run changes in its schedule of its own accord.
//!
//! The state keeps each decision as a row of numbers. Taken again among the deck's events, they give
//! the schedule back. So a code keeps its meaning for good.

use crate::case::{
    ClosureReason, ConnectionFilter, Event, GroupEvent, Schedule, WellEvent, WellStatus,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    /// These two are of older files, which hold no reason and no time.
    CloseWell(usize),
    CloseConnection(usize, [usize; 3]),
    Close {
        well: usize,
        reason: ClosureReason,
        time: f64,
    },
    WorkOver {
        well: usize,
        cell: [usize; 3],
        time: f64,
    },
    /// A test, which opens the connections in these cells, and may open the well.
    Test {
        well: usize,
        time: f64,
        reopens: bool,
        cells: Vec<[usize; 3]>,
    },
    OpenWell(usize),
    /// With this report step.
    EndRun,
    ScaleToProductivity {
        well: usize,
        factor: f64,
    },
    /// An action, how many wells are declared, and those that met its condition.
    RunAction(usize, usize, Vec<usize>),
    /// A group, and the most gas that it may produce.
    LimitGasForSales(usize, f64),
}

impl Decision {
    /// `None` if the schedule lacks what it names.
    pub fn events(&self, schedule: &Schedule) -> Option<Vec<Event>> {
        let of_well = |well: usize, event| {
            (well < schedule.well_names.len()).then(|| vec![Event::Well(well, event)])
        };
        match *self {
            Self::CloseWell(well) => of_well(well, WellEvent::Close(None)),
            Self::Close { well, reason, time } => {
                of_well(well, WellEvent::Close(Some((reason, time))))
            }
            Self::WorkOver { well, cell, time } => of_well(well, WellEvent::WorkOver(cell, time)),
            Self::Test { well, time, reopens, ref cells } => {
                let mut events = of_well(well, WellEvent::TestResult { time, reopens })?;
                events.extend(cells.iter().map(|&cell| {
                    let filter = ConnectionFilter::between(cell, cell);
                    Event::Well(well, WellEvent::SetConnections { filter, open: true })
                }));
                Some(events)
            }
            Self::EndRun => Some(Vec::new()),
            Self::OpenWell(well) => of_well(well, WellEvent::Status(WellStatus::Open)),
            Self::ScaleToProductivity { well, factor } => {
                of_well(well, WellEvent::ScaleToProductivity(factor))
            }
            Self::CloseConnection(well, cell) => {
                let filter = ConnectionFilter::between(cell, cell);
                of_well(well, WellEvent::SetConnections { filter, open: false })
            }
            Self::RunAction(action, declared, ref matched) => {
                Some(schedule.rules.actions.get(action)?.events_for(declared, matched))
            }
            Self::LimitGasForSales(group, rate) => (group < schedule.group_names.len())
                .then(|| vec![Event::Group(group, GroupEvent::LimitGasForSales(rate))]),
        }
    }

    /// Its code, and then its arguments.
    pub fn row(&self) -> Vec<f64> {
        match *self {
            Self::CloseWell(well) => vec![1.0, well as f64],
            Self::CloseConnection(well, [i, j, k]) => [2, well, i, j, k].map(|n| n as f64).into(),
            Self::Close { well, reason, time } => vec![3.0, well as f64, time, reason as u8 as f64],
            Self::WorkOver { well, cell: [i, j, k], time } => {
                vec![4.0, well as f64, time, i as f64, j as f64, k as f64]
            }
            Self::Test { well, time, reopens, ref cells } => {
                let cells = cells.iter().flatten().map(|&index| index as f64);
                [5.0, well as f64, time, reopens.into()].into_iter().chain(cells).collect()
            }
            Self::OpenWell(well) => vec![6.0, well as f64],
            Self::EndRun => vec![8.0],
            Self::ScaleToProductivity { well, factor } => vec![7.0, well as f64, factor],
            Self::RunAction(action, declared, ref matched) => {
                [20, action, declared].iter().chain(matched).map(|&n| n as f64).collect()
            }
            Self::LimitGasForSales(group, rate) => vec![10.0, group as f64, rate],
        }
    }

    pub fn from_row(row: &[f64]) -> Option<Self> {
        let whole = Vec::from_iter(row.iter().map(|&number| number as u32 as usize));
        match whole[..] {
            [1, well] => Some(Self::CloseWell(well)),
            [2, well, i, j, k] => Some(Self::CloseConnection(well, [i, j, k])),
            [3, well, _, reason] => {
                Some(Self::Close { well, reason: *ClosureReason::ALL.get(reason)?, time: row[2] })
            }
            [4, well, _, i, j, k] => Some(Self::WorkOver { well, cell: [i, j, k], time: row[2] }),
            [5, well, _, reopens, ref cells @ ..] => {
                let cells = cells.as_chunks().0.to_vec();
                Some(Self::Test { well, time: row[2], reopens: reopens != 0, cells })
            }
            [6, well] => Some(Self::OpenWell(well)),
            [8] => Some(Self::EndRun),
            [7, well, _] => Some(Self::ScaleToProductivity { well, factor: row[2] }),
            [20, action, declared, ref matched @ ..] => {
                Some(Self::RunAction(action, declared, matched.to_vec()))
            }
            [10, group, _] => Some(Self::LimitGasForSales(group, row[2])),
            _ => None,
        }
    }
}
