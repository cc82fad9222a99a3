//! The gradient by the cells' rock and by the faults.

use super::{Gradient, Parameter};
use crate::library::Error;
use permea_physics::parameters::Parameters;
use permea_physics::prepared::PreparedCase;
use permea_physics::reservoir::adjoint::Sensitivities;
use permea_physics::units::MILLIDARCY;

impl Gradient {
    /// By a permeability or the porosity of each active cell, with i fastest, if that was asked for.
    pub fn cells(&self, parameter: Parameter) -> Option<&[f64]> {
        self.cells.get(&parameter).map(Vec::as_slice)
    }

    /// By the multiplier of each fault, with its name.
    pub fn faults(&self) -> &[(String, f64)] {
        &self.faults
    }

    pub(super) fn add_cells(
        &mut self,
        parameter: Parameter,
        found: &Sensitivities,
        prepared: &PreparedCase,
        model: &Parameters,
    ) -> Result<(), Error> {
        let (PreparedCase { case, grid, .. }, axis) = (prepared, parameter as usize);
        let (slopes, values, unit) = match case.grid.permeability.get(axis) {
            Some(values) => (found.by_permeability(axis, prepared, model), values, MILLIDARCY),
            None => (found.by_porosity(prepared, model), &case.grid.porosity, 1.0),
        };
        let zeros =
            grid.global_index.iter().filter(|&&cell| values.at(cell as usize) == 0.0).count();
        if zeros > 0 {
            let name = parameter.name();
            self.warnings.push(format!(
                "{name} is 0 in {zeros} cells, and the derivative there is given as 0"
            ));
        }
        self.cells
            .insert(parameter, slopes.map_err(Error::input)?.iter().map(|it| it * unit).collect());
        Ok(())
    }

    /// The parts that share a name are one fault.
    pub(super) fn add_faults(
        &mut self,
        found: &Sensitivities,
        prepared: &PreparedCase,
        model: &Parameters,
    ) -> Result<(), Error> {
        let slopes = found.by_fault(prepared, model).map_err(Error::input)?;
        for (fault, slope) in prepared.case.grid.faults.iter().zip(slopes) {
            let name = &fault.name;
            match self.faults.iter_mut().find(|known| known.0 == *name) {
                Some(known) => known.1 += slope,
                None => self.faults.push((name.clone(), slope)),
            }
            if fault.multiplier == 0.0 {
                self.warnings
                    .push(format!("fault {name} is sealed, and its derivative is given as 0"));
            }
        }
        Ok(())
    }
}
