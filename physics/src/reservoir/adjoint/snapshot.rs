//! What the backward pass needs of a state, in two parts: the cells' arrays may wait on a disk.

use crate::aquifer::AquiferState;
use crate::facility::{FieldConditions, LastHeads};
use crate::parameters::Parameters;
use crate::properties::{History, Hydrocarbons, PrimaryVariables};
use crate::schedule::ScheduleState;
use crate::state::State;

/// All but the cells, at the start of a time step.
pub struct Snapshot {
    pub time: f64,
    /// From 0.
    pub report_step: usize,
    pub schedule: ScheduleState,
    pub(super) conditions: FieldConditions,
    pub(super) aquifers: AquiferState,
    pub(super) heads: Vec<LastHeads>,
}

/// The cells' unknowns, which hydrocarbons they hold, and their history.
pub struct CellArrays(pub Vec<Vec<f64>>);

impl Snapshot {
    pub fn of(state: &State) -> (Self, CellArrays) {
        let snapshot = Self {
            time: state.time,
            report_step: state.report_step,
            schedule: state.schedule.state().clone(),
            conditions: state.in_place.field.conditions(),
            aquifers: state.aquifers.clone(),
            heads: state.operations.heads.clone(),
        };
        let PrimaryVariables { values, holds } = &state.cells;
        // Most models have no cell but of the first kind.
        let count =
            holds.iter().rposition(|&it| it != Hydrocarbons::Both).map_or(0, |last| last + 1);
        let holds = holds[..count].iter().map(|&it| f64::from(it as u8)).collect();
        let history = state.history.clone().arrays().map(|(_, array)| std::mem::take(array));
        (snapshot, CellArrays([values.clone(), holds].into_iter().chain(history).collect()))
    }
}

impl CellArrays {
    pub(super) fn unpack(self, parameters: &Parameters) -> (PrimaryVariables, History) {
        use Hydrocarbons::*;
        let mut arrays = self.0.into_iter();
        let [values, codes] = [(); 2].map(|()| arrays.next().unwrap_or_default());
        let mut holds =
            Vec::from_iter(codes.iter().map(|&it| [Both, OilOnly, GasOnly][it as usize]));
        holds.resize(parameters.cells.len(), Both);
        let mut history = History::default();
        history.arrays().into_iter().zip(arrays).for_each(|((_, place), array)| *place = array);
        history.complete(&parameters.cells);
        (PrimaryVariables { values, holds }, history)
    }
}
