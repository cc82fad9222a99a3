//! The gradient by the rock, as maps show it.

use super::grid::Lattice;
use crate::{Result, ResultFile};

/// Each parameter's names under `/gradient` and under `/grid`.
const ROCK: [[&str; 2]; 4] = [
    ["permx", "permeability_x"],
    ["permy", "permeability_y"],
    ["permz", "permeability_z"],
    ["poro", "porosity"],
];

impl ResultFile {
    /// The name, the unit and the values of each map: what the objective gains if a cell's value rises
    /// by 1%. The derivative itself would show little but the tightest cells.
    pub(crate) fn sensitivities(
        &self,
        lattice: &Lattice,
    ) -> Result<Vec<(String, String, Vec<f32>)>> {
        let stored = ROCK.into_iter().filter(|[name, _]| self.has(&format!("gradient/{name}")));
        let map = |[name, array]: [&str; 2]| {
            let slopes: Vec<f32> = self.sized(&format!("gradient/{name}"), lattice.active.len())?;
            let gains = slopes
                .iter()
                .zip(self.grid_array(array, lattice)?)
                .map(|(slope, value)| 0.01 * slope * value);
            let [objective, units] =
                [self.text("gradient", "objective")?, self.text("gradient", "units")?];
            let units = if units == "1" { objective } else { format!("{units} of {objective}") };
            Ok((format!("sensitivity_to_{array}"), format!("{units} for +1%"), gains.collect()))
        };
        stored.map(map).collect()
    }
}
