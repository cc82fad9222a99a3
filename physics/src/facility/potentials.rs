//! What the wells could give at the end of a time step, and their productivity indices.

use super::{ActiveWell, Facility};
use crate::report::{Potentials, StepReport};
use crate::units::UnitSystem;
use permea_solvers::parallel::Communicator;

impl Facility {
    /// Efficiency factors count as they do in rates.
    pub fn report_potentials(
        &self,
        units: UnitSystem,
        ranks: &dyn Communicator,
        report: &mut StepReport,
    ) {
        let (wells, groups) = (&mut report.wells, &mut report.groups);
        let own = Vec::from_iter(
            self.wells.iter().map(|well| (well.index, potentials(well), indices(well, units))),
        );
        for (index, potentials, (by_phase, preferred)) in
            ranks.all_gather(own).into_iter().flatten()
        {
            let entry = &mut wells[index];
            (entry.flows.potentials, entry.productivity_indices) = (potentials, by_phase);
            entry.productivity_index = preferred;
        }
        for (well, entry) in self.schedule.wells.iter().zip(wells) {
            add(&mut groups[well.group].potentials, well.efficiency, entry.flows.potentials);
        }
        for index in self.tree.upwards() {
            let (group, own) = (&self.schedule.groups[index], groups[index].potentials);
            let above = group.parent.map_or(&mut report.field, |parent| &mut groups[parent]);
            add(&mut above.potentials, group.efficiency, own);
        }
    }
}

fn potentials(well: &ActiveWell) -> Potentials {
    let (rates, mut potentials) = (well.present_potential(), Potentials::default());
    match well.input.control.injects {
        None => potentials.production = rates.map(|rate| rate.max(0.0)),
        Some(phase) => potentials.injection[phase as usize] = (-rates[phase as usize]).max(0.0),
    }
    potentials
}

fn indices(well: &ActiveWell, units: UnitSystem) -> ([f64; 3], f64) {
    let (by_phase, phase) = (well.productivity_indices(), well.preferred_phase());
    (by_phase, by_phase[phase as usize] * well.index_scale(units))
}

fn add(sum: &mut Potentials, factor: f64, more: Potentials) {
    for c in 0..3 {
        sum.production[c] += factor * more.production[c];
        sum.injection[c] += factor * more.injection[c];
    }
}
