//! The connections, completions and segments of each well, in a step's report.

use super::{ActiveWell, Facility, Owner, Totals};
use crate::case::Well;
use crate::properties::Pvt;
use crate::report::{ConnectionReport, WellDetails};
use crate::units::UnitSystem;
use permea_solvers::parallel::Communicator;
use std::sync::Arc;

impl Facility {
    /// By declared well, after a step of this length.
    pub fn well_details<'a>(
        &self,
        pvt: impl Fn(usize) -> &'a Pvt,
        (totals, length): (&mut Totals, f64),
        units: UnitSystem,
        ranks: &dyn Communicator,
    ) -> Vec<WellDetails> {
        let mut details = Vec::from_iter(self.schedule.wells.iter().map(idle));
        let of_well = |well: &ActiveWell| {
            let connections = well.connection_reports(pvt(well.connections[0].cell), units);
            (well.index, connections, well.segment_reports())
        };
        let own = Vec::from_iter(self.wells.iter().map(of_well));
        for (index, connections, segments) in ranks.all_gather(own).into_iter().flatten() {
            details[index].connections.extend(connections);
            details[index].segments.extend(segments);
        }
        for (index, WellDetails { connections, completions, .. }) in details.iter_mut().enumerate()
        {
            let time = self.efficiency(index) * length;
            for (&cell, ConnectionReport { flows, completion, .. }) in connections {
                flows.total = totals.add_volumes(Owner::Connection(index, cell), time, &flows.rate);
                let lumped = completions.entry(*completion).or_default();
                lumped.rate.add(1.0, &flows.rate);
                lumped.total.add(1.0, &flows.total);
            }
        }
        details
    }

    /// The share of the time for which one of the schedule's wells flows, its groups' included.
    pub fn efficiency(&self, index: usize) -> f64 {
        let well = &self.schedule.wells[index];
        well.efficiency * self.tree.nodes[well.group].efficiency
    }
}

fn idle(well: &Arc<Well>) -> WellDetails {
    let closed = |completion| ConnectionReport { completion, ..ConnectionReport::default() };
    WellDetails {
        input: well.clone(),
        connections: well.connections.iter().map(|it| (it.cell, closed(it.completion.0))).collect(),
        completions: Default::default(),
        segments: Default::default(),
        block_pressures: [0.0; 4],
    }
}
