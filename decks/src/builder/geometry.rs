//! The shape of the grid, from cell sizes and tops or from pillars and corner depths.

use super::arrays::{compact, expanded, missing, stored};
use super::rings::RadialOptions;
use super::{CaseBuilder, Part, Property, cell_position};
use crate::limits;
use crate::problem::{Problem, Result};
use crate::text::Place;
use permea_physics::case::{CellArray, Geometry, GridInput};
use permea_physics::units::Quantity;

/// Coordinates as the deck gives them.
#[derive(Default)]
pub(crate) struct Corners {
    pub pillars: Option<Vec<f64>>,
    pub depths: Option<Vec<f64>>,
    /// The depths of the top surface at the corners of the columns, for a grid given by its sizes.
    pub surface: Option<Vec<f64>>,
    /// The length of one unit in metres, where the grid has other units than the deck.
    pub unit: Option<f64>,
    /// Where the deck asks that boxes connect wherever their faces overlap (NEWTRAN).
    pub overlaps: Option<Place>,
    pub radial: RadialOptions,
}

impl CaseBuilder {
    pub fn assemble_geometry(&mut self) {
        let Corners { pillars, depths, surface, unit, overlaps, radial } =
            std::mem::take(&mut self.corners);
        let unit = unit.unwrap_or(self.case.units.unit(Quantity::Length).0);
        if let (None, Some(place)) = (radial.sides, radial.place()) {
            self.report(Part::Grid, place.problem("this needs RADIAL or SPIDER in RUNSPEC"));
        }
        let geometry = match (pillars, depths, surface, radial.sides) {
            (None, None, None, Some(sides)) => self.rings(sides, radial, unit),
            (.., Some(_)) => Err("a radial grid cannot be given by COORD, ZCORN or DEPTHZ".into()),
            (Some(pillars), Some(depths), ..) => Ok(Geometry::CornerPoint { pillars, depths }),
            (Some(_), None, ..) => Err(Problem::absence("the deck has COORD but no ZCORN")),
            (None, Some(_), ..) => Err(Problem::absence("the deck has ZCORN but no COORD")),
            (None, None, Some(surface), _) => self.draped_blocks(&surface),
            (None, None, None, _) => self.blocks(),
        };
        let mut geometry = self.accept(Part::Grid, geometry);
        let lengths: Vec<&mut [f64]> = match &mut geometry {
            Geometry::CornerPoint { pillars, depths } => vec![pillars, depths],
            Geometry::BlockCentred { sizes, tops } => {
                sizes.iter_mut().chain([tops]).map(stored).collect()
            }
        };
        if unit != 1.0 {
            lengths.into_iter().flatten().for_each(|length| *length *= unit);
        }
        self.case.grid.geometry = geometry;
        if let Some(place) = overlaps.filter(|_| has_steps(&self.case.grid)) {
            let outcome = self.stand_on_pillars().map_err(|problem| problem.at(&place));
            self.accept(Part::Grid, outcome);
        }
    }

    /// Makes corner-point cells of the boxes.
    fn stand_on_pillars(&mut self) -> Result<()> {
        let (grid, nx) = (&mut self.case.grid, self.arrays.dimensions[0]);
        let Geometry::BlockCentred { sizes: [dx, dy, _], .. } = &grid.geometry else {
            return Ok(());
        };
        let is_aligned = |cell| {
            let [i, j, _] = cell_position(cell, grid.dimensions);
            dx.at(cell) == dx.at(i) && dy.at(cell) == dy.at(nx * j)
        };
        if !(0..self.arrays.count()).all(is_aligned) {
            let needs = "a DX that varies only with I, and a DY that varies only with J";
            return Err(format!("NEWTRAN on a grid with steps needs {needs}").into());
        }
        let (pillars, depths) = grid.corner_point();
        grid.geometry = Geometry::CornerPoint { pillars: pillars.into(), depths: depths.into() };
        Ok(())
    }

    /// Gives each cell without a value that of the cell above, plus `step` there. Returns whether
    /// there was such a cell.
    pub(super) fn fill_down(&mut self, property: Property, step: &CellArray<f64>) -> bool {
        let [nx, ny, _] = self.dimensions();
        let Some(given) = self.arrays.given.get_mut(&property) else { return false };
        let (values, mut filled) = (stored(&mut given.values), false);
        for cell in nx * ny..values.len() {
            let above = cell - nx * ny;
            if values[cell].is_nan() && !values[above].is_nan() {
                values[cell] = values[above] + step.at(above);
                filled = true;
            }
        }
        filled
    }

    /// Even an inactive cell needs its shape, since the cells beyond it are placed by it.
    pub(super) fn lengths(
        &mut self,
        property: Property,
        step: &CellArray<f64>,
    ) -> Result<CellArray<f64>> {
        self.fill_down(property, step);
        let mut given = self.arrays.given.remove(&property).ok_or_else(|| missing(property))?;
        let bounds = property.measure().bounds;
        match stored(&mut given.values).iter().position(|&value| !bounds.hold(value)) {
            Some(cell) => Err(self.arrays.bad_value(&given, cell, bounds.requirement())),
            None => Ok(compact(given.values)),
        }
    }

    fn sizes(&mut self) -> [CellArray<f64>; 3] {
        Property::SIZES.map(|property| {
            let sizes = self.lengths(property, &CellArray::Uniform(0.0));
            // After an error any size will do, but cells of no size would escape the other checks.
            let sizes = self.accept(Part::Grid, sizes.map(Some));
            sizes.unwrap_or(CellArray::Uniform(1.0))
        })
    }

    fn blocks(&mut self) -> Result<Geometry> {
        let sizes = self.sizes();
        let tops = self.lengths(Property::Tops, &sizes[2]);
        Ok(Geometry::BlockCentred { sizes, tops: self.accept(Part::Grid, tops) })
    }

    /// Layers that follow a top surface, on vertical pillars.
    fn draped_blocks(&mut self, surface: &[f64]) -> Result<Geometry> {
        let dimensions @ [nx, ny, _] = self.dimensions();
        let [dx, dy, mut dz] = self.sizes();
        let mut pillars = Vec::new();
        let mut y = 0.0;
        for j in 0..=ny {
            let mut x = 0.0;
            for i in 0..=nx {
                let top = surface[i + (nx + 1) * j];
                pillars.extend([x, y, top, x, y, top + 1.0]);
                x += dx.at(i.min(nx - 1));
            }
            y += dy.at(nx * j.min(ny - 1));
        }
        let mut depths = limits::filled(0.0, 8 * self.arrays.count())?;
        for (cell, &thickness) in expanded(&mut dz, self.arrays.count())?.iter().enumerate() {
            let [i, j, k] = cell_position(cell, dimensions);
            let corners = corner_indices(cell, dimensions);
            for (corner, &top) in corners[..4].iter().enumerate() {
                depths[top] = match k {
                    0 => surface[i + corner % 2 + (nx + 1) * (j + corner / 2)],
                    _ => depths[top - 4 * nx * ny],
                };
                depths[corners[corner + 4]] = depths[top] + thickness;
            }
        }
        Ok(Geometry::CornerPoint { pillars, depths })
    }
}

/// Where ZCORN has the corners of a cell: the top four, then the four below them.
pub(super) fn corner_indices(cell: usize, dimensions @ [nx, ny, _]: [usize; 3]) -> [usize; 8] {
    let [i, j, k] = cell_position(cell, dimensions);
    std::array::from_fn(|n| 2 * i + n % 2 + 2 * nx * (2 * j + n / 2 % 2 + 2 * ny * (2 * k + n / 4)))
}

/// The mean depths of the top and the bottom of a cell.
fn top_and_bottom(grid: &GridInput, cell: usize) -> [f64; 2] {
    match &grid.geometry {
        Geometry::BlockCentred { sizes, tops } => {
            [tops.at(cell), tops.at(cell) + sizes[2].at(cell)]
        }
        Geometry::CornerPoint { depths, .. } => {
            let corners = corner_indices(cell, grid.dimensions).map(|index| depths[index]);
            [&corners[..4], &corners[4..]].map(|face| face.iter().sum::<f64>() / 4.0)
        }
    }
}

/// Whether the grid is of boxes, some of which are not level with the one beside them.
pub(crate) fn has_steps(grid: &GridInput) -> bool {
    // In metres. Depths that were summed down a column differ by round-off.
    const LEVEL: f64 = 1e-6;
    let [nx, ny, nz] = grid.dimensions;
    let differ = |cell, other| {
        let [a, b] = [cell, other].map(|cell| top_and_bottom(grid, cell));
        (a[0] - b[0]).abs() > LEVEL || (a[1] - b[1]).abs() > LEVEL
    };
    let is_stepped = |layer: usize| (1..nx * ny).any(|cell| differ(layer, layer + cell));
    matches!(grid.geometry, Geometry::BlockCentred { .. })
        && (0..nz).map(|k| k * nx * ny).any(is_stepped)
}

pub(crate) fn cell_depth(grid: &GridInput, cell: usize) -> f64 {
    top_and_bottom(grid, cell).iter().sum::<f64>() / 2.0
}

pub(super) fn is_collapsed(grid: &GridInput, cell: usize) -> bool {
    let [top, bottom] = top_and_bottom(grid, cell);
    top == bottom
}
