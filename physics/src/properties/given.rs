//! From a cell's stated pressure, saturations and ratios to its primary variables.

use super::{Cells, Hydrocarbons, TRACE};
use crate::case::Phase;
use crate::report::CellReport;
use std::array::from_fn;

impl<const N: usize> Cells<'_, N> {
    pub fn variables(&self, given: CellReport) -> ([f64; N], Hydrocarbons) {
        let CellReport { pressure, saturation: [sw, so, sg], rs, rv } = given;
        let (holds, last) = if self.phases.dissolved_gas && sg <= 0.0 && so > TRACE {
            (Hydrocarbons::OilOnly, rs / self.ratio_units[0])
        } else if self.phases.vaporised_oil && so <= 0.0 && sg > TRACE {
            (Hydrocarbons::GasOnly, rv / self.ratio_units[1])
        } else {
            (Hydrocarbons::Both, sg)
        };
        let unknown = |k: usize| match k {
            0 => pressure,
            1 if self.has(Phase::Water) => sw,
            _ => last,
        };
        (from_fn(unknown), holds)
    }
}
