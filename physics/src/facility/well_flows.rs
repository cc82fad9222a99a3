//! What passes through the wells, for whatever the fluids carry along.

use super::Facility;

/// Surface rates by component, while the well flows. They are positive out of the reservoir.
pub(crate) struct WellFlow {
    /// Among the schedule's wells.
    pub index: usize,
    /// The share of the time for which it flows, its groups' included.
    pub efficiency: f64,
    pub at_surface: [f64; 3],
    /// Each with the model's number of its cell.
    pub connections: Vec<(usize, [f64; 3])>,
}

impl Facility {
    /// Of this rank's wells, at the last iterate.
    pub fn well_flows(&self) -> Vec<WellFlow> {
        let flows = self.wells.iter().map(|well| WellFlow {
            index: well.index,
            efficiency: well.efficiency,
            at_surface: well.point.rates,
            connections: well
                .connections
                .iter()
                .map(|at| at.cell)
                .zip(well.connection_rates())
                .collect(),
        });
        flows.collect()
    }
}
