//! The past of another run, from which a case goes on (RESTART).

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Restart {
    /// As the deck names that run.
    pub base: String,
    /// How many report steps of this case's schedule lie before the restart.
    pub completed: usize,
    /// The arrays of a stored state, with the cells as [`GIVEN_CELLS`].
    pub state: Vec<(String, Vec<f64>)>,
    /// By active cell, the greatest capillary pressure of water as SWATINIT left it. May be empty.
    pub water_capillary_pressure: Vec<f64>,
}

impl Restart {
    /// Empty if the state lacks it.
    pub fn array(&self, name: &str) -> &[f64] {
        self.state.iter().find(|array| array.0 == name).map_or(&[], |array| &array.1)
    }
}

/// The arrays that stand in for the primary variables in a state whose cells come from a report.
pub const GIVEN_CELLS: [&str; 5] = [
    "cells/given/pressure",
    "cells/given/water_saturation",
    "cells/given/gas_saturation",
    "cells/given/rs",
    "cells/given/rv",
];
