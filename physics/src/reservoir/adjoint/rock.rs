//! From pore volumes, transmissibilities and connection factors back to the deck's rock and faults.
//!
//! Each of those is a short, smooth formula of one or two cells, but a deck can edit it in many ways.
//! So the grid is built again with slightly larger values, and the slope is the difference. Values
//! that share no connection are raised together, which makes two builds of a box for each axis.

use super::Sensitivities;
use crate::case::{Case, CellArray, Schedule};
use crate::error::CaseError;
use crate::grid::{Connection, Grid};
use crate::parameters::Parameters;
use crate::prepared::PreparedCase;
use crate::schedule::with_factors;
use std::collections::{BTreeSet, HashMap};

/// The share by which a value is raised. A slope is then right to about seven digits.
const RAISE: f64 = 1e-7;

/// Each result is in SI units, with cells in the deck's order. A value of zero has a slope of zero.
impl Sensitivities {
    pub fn by_porosity(
        &self,
        prepared: &PreparedCase,
        parameters: &Parameters,
    ) -> Result<Vec<f64>, CaseError> {
        let (PreparedCase { case, grid, .. }, mut raised) = (prepared, prepared.case.clone());
        raised.grid.porosity = raise(&case.grid.porosity, grid, |_| true);
        let volumes = grid_of(&raised)?.pore_volume.into_iter().zip(&grid.pore_volume);
        let weights = parameters.in_deck_order(&self.pore_volumes);
        let slopes =
            volumes.zip(weights).map(|((new, &old), weight)| weight * elasticity(old, new));
        Ok(per_value(slopes, &case.grid.porosity, grid))
    }

    pub fn by_permeability(
        &self,
        axis: usize,
        prepared: &PreparedCase,
        parameters: &Parameters,
    ) -> Result<Vec<f64>, CaseError> {
        let (PreparedCase { case, grid, .. }, mut raised) = (prepared, prepared.case.clone());
        let given = &case.grid.permeability[axis];
        let owners =
            Vec::from_iter(grid.connections.iter().map(|it| it.cells.map(|cell| cell as usize)));
        let parity = |cell| grid.position(cell).iter().sum::<usize>() % 2;
        let colours = colours(grid.cell_count(), &owners, parity);
        let mut slopes = self.through_faces(grid, parameters, &owners, &colours, |colour| {
            raised.grid.permeability[axis] = raise(given, grid, |cell| colours[cell] == colour);
            grid_of(&raised)
        })?;
        for (&[_, cell], slope) in self.permeabilities.range([axis, 0]..[axis + 1, 0]) {
            slopes[parameters.numbering.order[cell] as usize] += slope;
        }
        raised.grid.permeability[axis] = raise(given, grid, |_| true);
        self.through_wells(
            grid,
            [&parameters.outline.schedule, &with_factors(&raised, grid)],
            &mut slopes,
        );
        Ok(per_value(slopes.into_iter(), given, grid))
    }

    /// By the multiplier of each of the grid's faults.
    pub fn by_fault(
        &self,
        prepared: &PreparedCase,
        parameters: &Parameters,
    ) -> Result<Vec<f64>, CaseError> {
        let (PreparedCase { case, grid, .. }, mut raised) = (prepared, prepared.case.clone());
        // A fault may act through an inactive cell, but only on connections of its own columns.
        let (faults, layer) = (&case.grid.faults, grid.dimensions[0] * grid.dimensions[1]);
        let mut by_column = HashMap::<_, BTreeSet<_>>::new();
        for (number, fault) in faults.iter().enumerate() {
            for cell in fault.faces.iter().flat_map(|(cells, _)| cells.cells(grid.dimensions)) {
                by_column.entry(cell % layer).or_default().insert(number);
            }
        }
        let owners = Vec::from_iter(grid.connections.iter().map(|connection| {
            let columns = grid.global_cells(connection).map(|cell| by_column.get(&(cell % layer)));
            Vec::from_iter(BTreeSet::from_iter(columns.into_iter().flatten().flatten().copied()))
        }));
        let colours = colours(faults.len(), &owners, |_| 0);
        let slopes = self.through_faces(grid, parameters, &owners, &colours, |colour| {
            for ((fault, given), &own) in raised.grid.faults.iter_mut().zip(faults).zip(&colours) {
                fault.multiplier = given.multiplier * if own == colour { 1.0 + RAISE } else { 1.0 };
            }
            grid_of(&raised)
        })?;
        Ok(slopes.into_iter().zip(faults).map(|(slope, it)| per(slope, it.multiplier)).collect())
    }

    /// By the logarithm of each value. `owners` has, for each connection, the values that it may
    /// depend on; `build` makes the grid with those of one colour raised.
    fn through_faces(
        &self,
        grid: &Grid,
        Parameters { numbering, faces, .. }: &Parameters,
        owners: &[impl AsRef<[usize]>],
        colours: &[usize],
        mut build: impl FnMut(usize) -> Result<Grid, CaseError>,
    ) -> Result<Vec<f64>, CaseError> {
        let mut slopes = vec![0.0; colours.len()];
        for colour in BTreeSet::from_iter(colours.iter().copied()) {
            // A larger value may keep one more sliver, but loses none.
            let mut raised = build(colour)?.connections.into_iter();
            for (&Connection { cells, transmissibility }, owners) in
                grid.connections.iter().zip(owners)
            {
                let new = raised.find(|it| it.cells == cells).expect("no connection is lost");
                if let Some(&owner) = owners.as_ref().iter().find(|&&it| colours[it] == colour) {
                    let [a, b] = cells.map(|cell| numbering.numbers[cell as usize] as usize);
                    let weight = self.transmissibilities[faces.between(a.min(b), a.max(b))];
                    slopes[owner] += weight * elasticity(transmissibility, new.transmissibility);
                }
            }
        }
        Ok(slopes)
    }

    /// From the schedule as it is, and with every cell's permeability raised.
    fn through_wells(&self, grid: &Grid, [old, new]: [&Schedule; 2], slopes: &mut [f64]) {
        for (step, states) in old.states().zip(new.states()).enumerate() {
            for (&(_, well, cell), weight) in
                self.factors.range((step, 0, [0; 3])..(step + 1, 0, [0; 3]))
            {
                let factors = [&states.0, &states.1].map(|state| {
                    let found =
                        state.wells.get(well)?.connections.iter().find(|it| it.cell == cell)?;
                    Some(found.factor? * found.overall_multiplier()).filter(|&factor| factor > 0.0)
                });
                // Only a connection that an action has made is missing, and actions are named.
                if let ([Some(old), Some(new)], Some(cell)) = (factors, grid.active_cell(cell)) {
                    slopes[cell] += weight * elasticity(old, new);
                }
            }
        }
    }
}

fn grid_of(case: &Case) -> Result<Grid, CaseError> {
    let mut grid = Grid::of_case(case)?;
    grid.add_numerical_aquifers(&case.grid, &case.numerical_aquifers)?;
    Ok(grid)
}

/// With some active cells raised.
fn raise(array: &CellArray<f64>, grid: &Grid, is_raised: impl Fn(usize) -> bool) -> CellArray<f64> {
    let mut values =
        Vec::from_iter((0..grid.dimensions.iter().product()).map(|cell| array.at(cell)));
    for cell in (0..grid.cell_count()).filter(|&cell| is_raised(cell)) {
        values[grid.global_index[cell] as usize] *= 1.0 + RAISE;
    }
    CellArray::Values(values)
}

fn elasticity(old: f64, new: f64) -> f64 {
    (new - old) / (RAISE * old)
}

/// From slopes by logarithms.
fn per_value(slopes: impl Iterator<Item = f64>, array: &CellArray<f64>, grid: &Grid) -> Vec<f64> {
    slopes
        .zip(&grid.global_index)
        .map(|(slope, &cell)| per(slope, array.at(cell as usize)))
        .collect()
}

fn per(slope: f64, value: f64) -> f64 {
    if value > 0.0 { slope / value } else { 0.0 }
}

/// A colour for each of `count` values, such that no two in a set have the same. Each takes its
/// `preferred` one if it can.
fn colours(
    count: usize,
    sets: &[impl AsRef<[usize]>],
    preferred: impl Fn(usize) -> usize,
) -> Vec<usize> {
    let mut earlier = vec![Vec::new(); count];
    for set in sets.iter().map(AsRef::as_ref) {
        set.iter().for_each(|&value| earlier[value].extend(set.iter().filter(|&&it| it < value)));
    }
    let mut colours = Vec::with_capacity(count);
    for (value, earlier) in earlier.iter().enumerate() {
        let is_free =
            |colour: &usize| earlier.iter().all(|&other: &usize| colours[other] != *colour);
        let found = [preferred(value)].into_iter().chain(0..).find(is_free);
        colours.push(found.expect("colours do not run out"));
    }
    colours
}
