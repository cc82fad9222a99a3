//! Declaring and connecting wells.

use super::ScheduleBuilder;
use crate::builder::{cell_depth, cell_index};
use crate::limits;
use crate::problem::Result;
use permea_physics::case::{Event, GridInput, Phases, RateKind, WellConnection, WellEvent};
use permea_physics::schedule::ScheduledWell;

/// Refuses a rate of something that the deck does not have.
pub(crate) fn check_rate_kind(kind: RateKind, phases: Phases) -> Result<()> {
    let absent = match kind {
        RateKind::Surface(phase) if !phases.has(phase) => phase.name(),
        RateKind::Liquid if !phases.oil && !phases.water => "liquid",
        _ => return Ok(()),
    };
    Err(format!("the deck has no {absent} phase, so no {absent} rate can be controlled").into())
}

impl ScheduleBuilder {
    /// Makes a well, or moves one that exists to this group.
    pub fn declare_well(&mut self, name: &str, group: &str) -> Result<usize> {
        let group = self.declare_group(group)?;
        let index = self.well_names.add(name);
        self.change_well(index, WellEvent::Group(group))?;
        limits::check(index + 1, limits::WELLS, "wells")?;
        Ok(index)
    }

    pub fn well(&self, index: usize) -> &ScheduledWell {
        self.running.well(index)
    }

    pub fn change_well(&mut self, index: usize, event: WellEvent) -> Result<()> {
        self.add(Event::Well(index, event))
    }

    /// Adds a connection, or replaces the one in the same cell.
    pub fn connect(&mut self, well: usize, new: WellConnection, grid: &GridInput) -> Result<()> {
        let depth = cell_depth(grid, cell_index(new.cell, grid.dimensions));
        let (count, what) = (self.well(well).connection_count(), "connections in a well");
        limits::check(count, limits::CONNECTIONS_OF_WELL, what)?;
        self.change_well(
            well,
            WellEvent::Connect { connection: new.into(), depth, is_inactive: false },
        )?;
        limits::check(self.well(well).connection_count(), limits::CONNECTIONS_OF_WELL, what)
    }
}
