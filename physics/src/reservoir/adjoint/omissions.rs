//! What a deck may have that the adjoint holds fixed, though it depends on the parameters.

use crate::case::{
    ComputedArray, EditOperation, Event, NonDarcy, Propensities, RuleEvent, WellEvent,
};
use crate::prepared::PreparedCase;
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Omission {
    pub name: &'static str,
    /// Whether it matters only to the gradient by permeabilities and faults.
    pub is_of_transmissibility: bool,
}

/// Those that can be seen before the run.
pub fn omissions(PreparedCase { case, grid, .. }: &PreparedCase) -> BTreeSet<Omission> {
    let always = |name| Omission { name, is_of_transmissibility: false };
    let of_rock = |name| Omission { name, is_of_transmissibility: true };
    let of_event = |event: &Event| match event {
        Event::Propensities(it) if *it != Propensities::default() => Some(always("VAPPARS")),
        Event::Rule(RuleEvent::Target(_)) => Some(always("a target that follows a UDQ")),
        Event::Well(_, event) => match event {
            WellEvent::Productivity(_) => Some(always("WELPI")),
            WellEvent::NonDarcy(NonDarcy::Correlation { .. }) => {
                Some(always("non-Darcy flow (WDFACCOR)"))
            }
            WellEvent::NonDarcy(NonDarcy::Well(factor)) if *factor != 0.0 => {
                Some(of_rock("non-Darcy flow (WDFAC)"))
            }
            WellEvent::Connect { connection, .. } if connection.d_factor != 0.0 => {
                Some(of_rock("non-Darcy flow (the D-factor of COMPDAT)"))
            }
            _ => None,
        },
        _ => None,
    };
    let copies = |operation: &EditOperation| {
        matches!(operation, EditOperation::CopyFrom(ComputedArray::Transmissibility(_)))
    };
    let has_two_parts = |connection| {
        let given = grid.given_part(connection);
        given > 0.0 && given < connection.transmissibility
    };
    let changes_faces = case.schedule.transmissibility_changes().next().is_some();
    let of_case = [
        case.saturation.hysteresis.is_some().then_some(always("hysteresis")),
        case.compaction.is_irreversible.then_some(always("irreversible compaction")),
        (case.grid.edits.iter().any(|edit| copies(&edit.operation)))
            .then_some(of_rock("a COPY of one transmissibility to another")),
        (changes_faces && grid.connections.iter().any(has_two_parts))
            .then_some(of_rock("an NNC across a face, beside multipliers in the schedule")),
    ];
    case.schedule.events().map(of_event).chain(of_case).flatten().collect()
}
