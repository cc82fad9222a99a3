//! A case made ready to simulate: its grid, fluids and initial state.

use crate::aquifer::Aquifers;
use crate::case::Case;
use crate::error::CaseError;
use crate::grid::Grid;
use crate::initial::{InitialState, initialise};
use crate::plausibility;
use crate::properties::Fluid;
use crate::schedule::{check_connections, mark_inactive};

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
}
