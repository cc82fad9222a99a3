//! A case made ready to simulate: its grid, fluids and initial state.

use crate::aquifer::Aquifers;
use crate::case::{Case, Initial};
use crate::error::CaseError;
use crate::flux::region_thresholds;
use crate::grid::Grid;
use crate::initial::{InitialState, initialise, tabulated_capillary_pressure};
use crate::plausibility;
use crate::properties::Fluid;
use crate::schedule::{check_connections, mark_inactive};
use std::collections::BTreeMap;

pub struct PreparedCase {
    pub case: Case,
    pub grid: Grid,
    pub fluid: Fluid,
    pub initial: InitialState,
    /// What the user should know, though the case can run.
    pub warnings: Vec<String>,
    pub(crate) aquifers: Aquifers,
}

impl PreparedCase {
    pub fn new(mut case: Case) -> Result<Self, CaseError> {
        let mut grid = Grid::of_case(&case)?;
        grid.add_numerical_aquifers(&case.grid, &case.numerical_aquifers)?;
        let fluid = Fluid::new(&case)?;
        let initial = initialise(&case, &grid, &fluid)?;
        let mut warnings = check_connections(&case, &grid)?;
        warnings.extend(mark_inactive(&mut case.schedule, &grid));
        warnings.extend(plausibility::warnings(&case, &grid, &fluid, &initial));
        warnings.append(&mut grid.warnings);
        warnings.extend(Grid::permeability_warning(&case));
        let aquifers = Aquifers::new(&case, &grid, &fluid, &initial, &mut warnings)?;
        Ok(Self { case, grid, fluid, initial, warnings, aquifers })
    }

    /// What follows from the initial state, and what a run that restarts later cannot find again.
    /// Each threshold is its two regions and its pressure.
    pub fn equilibrium(&self) -> BTreeMap<String, Vec<f64>> {
        let Self { case, grid, initial, .. } = self;
        let is_scaled =
            matches!(case.initial, Initial::Equilibrium { water_saturation: Some(_), .. })
                || case.restart.as_ref().is_some_and(|it| !it.water_capillary_pressure.is_empty());
        let largest =
            initial.scaling.iter().take_while(|_| is_scaled).enumerate().map(|(cell, own)| {
                f64::from(own.water_capillary_pressure)
                    * tabulated_capillary_pressure(case, grid, cell)
            });
        let threshold =
            |([from, to], pressure): ([u32; 2], f64)| [from.into(), to.into(), pressure];
        let arrays = [
            ("water_capillary_pressure", largest.collect()),
            ("thresholds", region_thresholds(self).into_iter().flat_map(threshold).collect()),
            ("aquifer_pressures", self.aquifers.initial_pressures()),
        ];
        arrays.into_iter().map(|(name, values)| (name.into(), values)).collect()
    }
}
