//! How a cell's properties answer its limits on Rs and Rv (DRSDT and DRVDT), for gradients.

use crate::case::{GAS, OIL};
use crate::dual::{Dual, Scalar};
use crate::properties::{CellProperties, Cells, Hydrocarbons};

impl<const N: usize> Cells<'_, N> {
    pub fn has_ratio_limits(&self) -> bool {
        !(self.history.mixing.rs_limit.is_empty() && self.history.mixing.rv_limit.is_empty())
    }

    /// A cell's properties, with their derivatives by those two limits. `None` if neither holds it.
    pub fn by_ratio_limits(
        &self,
        cell: usize,
        values: &CellProperties<f64>,
        holds: Hydrocarbons,
    ) -> Option<CellProperties<Dual<2>>> {
        let (mixing, pvt) = (&self.history.mixing, self.pvt(cell));
        let is_held = [
            holds != Hydrocarbons::OilOnly && mixing.rs_limit.get(cell) == Some(&values.rs),
            holds != Hydrocarbons::GasOnly && mixing.rv_limit.get(cell) == Some(&values.rv),
        ];
        let mut found = is_held.contains(&true).then(|| values.map(Dual::from))?;
        for (k, [phase, other]) in
            [[OIL, GAS], [GAS, OIL]].into_iter().enumerate().filter(|it| is_held[it.0])
        {
            let (ratio, pressure) =
                (Dual::unknown([values.rs, values.rv][k], k), found.pressure[phase]);
            let fluid =
                if phase == OIL { pvt.oil(pressure, ratio) } else { pvt.gas(pressure, ratio) };
            let permeability = values.mobility[phase] / fluid.shrinkage_over_viscosity.value();
            let mass = ratio * pvt.surface_density[other] + pvt.surface_density[phase];
            found.shrinkage[phase] = fluid.shrinkage;
            found.mobility[phase] = fluid.shrinkage_over_viscosity * permeability;
            found.density[phase] = fluid.shrinkage * mass;
            *[&mut found.rs, &mut found.rv][k] = ratio;
        }
        Some(found)
    }
}
