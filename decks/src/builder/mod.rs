//! What a deck has said so far about its reservoir, in either format, and how that becomes a case.

pub(crate) mod aquifers;
mod arrays;
pub(crate) mod compaction;
mod end_points;
mod geometry;
mod grid;
pub(crate) mod hysteresis;
pub(crate) mod initial;
mod multipliers;
mod operations;
mod properties;
pub(crate) mod pvt;
mod region_multipliers;
mod regions;
mod rings;
mod saturation;
mod sequence;
pub(crate) mod table;
mod tracers;

pub(crate) use arrays::{Arrays, Origin, expanded, spread_along, stored};
pub(crate) use geometry::{Corners, cell_depth, has_steps};
pub(crate) use operations::{Action, Operation, Selection};
pub(crate) use properties::Property;
pub(crate) use region_multipliers::REGION_SETS;
pub(crate) use rings::is_whole_circle;
pub(crate) use saturation::SaturationForm;

use crate::diagnostics::Diagnostics;
use crate::limits;
use crate::problem::{Problem, Result};
use permea_physics::case::{Case, CellBox};

pub(crate) struct CaseBuilder {
    /// The readers write straight into it whatever needs no assembling.
    pub case: Case,
    pub diagnostics: Diagnostics,
    pub arrays: Arrays,
    pub corners: Corners,
    pub between_regions: region_multipliers::BetweenRegions,
    /// For the cells that have no value of their own.
    pub minimum_pore_volume: Option<f64>,
    /// The array that picks each cell's rock table.
    pub rock_regions: Property,
    pub scales_end_points: bool,
    pub three_point_scaling: bool,
    pub equilibria: Vec<initial::EquilibriumBuilder>,
    /// What follows FIP in the name of each of [`Property::FAMILIES`].
    pub family_names: Vec<String>,
    curves: Vec<saturation::Curves>,
    sequence: sequence::Sequence,
    damaged: Vec<Part>,
}

/// After an error in one part, what seems to be missing from that part goes unmentioned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Grid,
    Fluids,
    Initial,
    Schedule,
}

impl CaseBuilder {
    pub fn new() -> Self {
        Self {
            case: Case::default(),
            diagnostics: Diagnostics::default(),
            arrays: Arrays::default(),
            corners: Corners::default(),
            between_regions: Default::default(),
            minimum_pore_volume: None,
            rock_regions: Property::PvtRegion,
            scales_end_points: false,
            three_point_scaling: false,
            equilibria: Vec::new(),
            family_names: Vec::new(),
            curves: Vec::new(),
            sequence: Default::default(),
            damaged: Vec::new(),
        }
    }

    pub fn dimensions(&self) -> [usize; 3] {
        self.case.grid.dimensions
    }

    pub fn set_dimensions(&mut self, dimensions: [usize; 3]) -> Result<()> {
        let known = self.dimensions();
        if known == [0; 3] {
            self.arrays = Arrays::new(dimensions)?;
            self.case.grid.dimensions = dimensions;
        } else if known != dimensions {
            let [given, known] = [dimensions, known].map(|[x, y, z]| format!("{x} × {y} × {z}"));
            return Err(format!("a grid of {given} cells, where {known} was given before").into());
        }
        Ok(())
    }

    pub fn report(&mut self, part: Part, problem: Problem) {
        if problem.is_absence && self.damaged.contains(&part) {
            return;
        }
        if !problem.is_absence && !self.damaged.contains(&part) {
            self.damaged.push(part);
        }
        self.diagnostics.error(problem);
    }

    /// The value, or else its default, with the problem reported.
    pub fn accept<T: Default>(&mut self, part: Part, result: Result<T>) -> T {
        result.unwrap_or_else(|problem| {
            self.report(part, problem);
            T::default()
        })
    }

    /// Completes and checks all of the case but its schedule.
    pub fn assemble(&mut self) {
        self.assemble_geometry();
        self.assemble_pvt();
        self.assemble_saturation_tables();
        self.finish_sequence();
        self.assemble_hysteresis();
        self.assemble_end_points();
        self.assemble_initial_state();
        self.assemble_compaction();
        self.assemble_regions();
        self.assemble_families();
        self.assemble_rock();
        self.arrays.clear();
    }
}

/// The number of cells in a grid, if it is within the limits.
pub(crate) fn cell_count(dimensions: [usize; 3]) -> Result<usize> {
    let count = dimensions.iter().fold(1, |count: usize, &size| count.saturating_mul(size));
    if count == 0 {
        return Err("the grid needs at least one cell along each axis".into());
    }
    limits::check(count, limits::CELLS, "cells")?;
    Ok(count)
}

/// An index as decks count it, from 1, checked against the grid and counted from 0.
pub(crate) fn grid_index(index: i64, axis: usize, dimensions: [usize; 3]) -> Result<usize> {
    let (name, size) = (["I", "J", "K"][axis], dimensions[axis]);
    match usize::try_from(index) {
        Ok(index) if (1..=size).contains(&index) => Ok(index - 1),
        _ => {
            Err(format!("{name} = {index} is outside the grid, where {name} runs from 1 to {size}")
                .into())
        }
    }
}

pub(crate) fn cell_box(first: [usize; 3], last: [usize; 3]) -> Result<CellBox> {
    match (0..3).find(|&axis| first[axis] > last[axis]) {
        None => Ok(CellBox { first, last }),
        Some(axis) => {
            let (name, first, last) = (["I", "J", "K"][axis], first[axis] + 1, last[axis] + 1);
            Err(format!("the range of {name} runs backwards, from {first} to {last}").into())
        }
    }
}

pub(crate) fn whole_grid(dimensions: [usize; 3]) -> CellBox {
    CellBox { first: [0; 3], last: dimensions.map(|size| size.saturating_sub(1)) }
}

pub(crate) fn box_sizes(cells: CellBox) -> [usize; 3] {
    [0, 1, 2].map(|axis| cells.last[axis] - cells.first[axis] + 1)
}

pub(crate) fn cell_index([i, j, k]: [usize; 3], [nx, ny, _]: [usize; 3]) -> usize {
    i + nx * (j + ny * k)
}

fn cell_position(cell: usize, [nx, ny, _]: [usize; 3]) -> [usize; 3] {
    [cell % nx, cell / nx % ny, cell / (nx * ny)]
}

/// The entry of a region, made if it is new.
pub(crate) fn entry<T: Default>(by_region: &mut Vec<T>, region: usize) -> &mut T {
    if by_region.len() <= region {
        by_region.resize_with(region + 1, T::default);
    }
    &mut by_region[region]
}
