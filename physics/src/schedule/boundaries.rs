//! What the schedule imposes from outside the grid.

use crate::case::{BoundaryEvent, Outside};
use serde::Serialize;
use std::collections::BTreeMap;

/// Whatever is not listed is closed. Rates are into the reservoir, by component.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Boundaries {
    pub aquifer_fluxes: BTreeMap<usize, f64>,
    /// By region. None is in both.
    pub mass_fluxes: BTreeMap<usize, [f64; 3]>,
    pub open: BTreeMap<usize, Outside>,
    pub sources: BTreeMap<[usize; 3], [f64; 3]>,
}

impl Boundaries {
    pub(super) fn apply(&mut self, event: BoundaryEvent) {
        match event {
            BoundaryEvent::AquiferFlux { aquifer, flux } => {
                self.aquifer_fluxes.insert(aquifer, flux);
            }
            BoundaryEvent::MassFlux { region, component, flux } => {
                self.open.remove(&region);
                self.mass_fluxes.entry(region).or_default()[component as usize] = flux;
            }
            BoundaryEvent::Open { region, to } => {
                self.mass_fluxes.remove(&region);
                self.open.remove(&region);
                self.open.extend(to.map(|outside| (region, outside)));
            }
            BoundaryEvent::Source { cell, component, rate } => {
                self.sources.entry(cell).or_default()[component as usize] = rate;
            }
        }
    }
}
