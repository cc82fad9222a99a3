//! The stored grid, as corner points whatever its deck gave.

use crate::{Result, ResultFile};
use permea_physics::case::{CellArray, Geometry, GridInput};

/// The arrays under `/grid` that have a value for each active cell, with their ECLIPSE keywords.
const CELL_ARRAYS: [(&str, &str); 14] = [
    ("porosity", "PORO"),
    ("permeability_x", "PERMX"),
    ("permeability_y", "PERMY"),
    ("permeability_z", "PERMZ"),
    ("net_to_gross", "NTG"),
    ("depth", "DEPTH"),
    ("pore_volume", "PORV"),
    ("transmissibility_x", "TRANX"),
    ("transmissibility_y", "TRANY"),
    ("transmissibility_z", "TRANZ"),
    ("region", "FIPNUM"),
    ("saturation_region", "SATNUM"),
    ("pvt_region", "PVTNUM"),
    ("equilibration_region", "EQLNUM"),
];

/// Which cells are active. Positions start at 0.
pub(crate) struct Lattice {
    pub(crate) dimensions: [usize; 3],
    /// Each active cell's index among all cells; rising.
    pub(crate) active: Vec<u32>,
}

/// COORD and ZCORN.
pub(crate) struct Corners {
    dimensions: [usize; 3],
    pub(crate) pillars: Vec<f64>,
    pub(crate) depths: Vec<f64>,
}

impl ResultFile {
    pub(crate) fn lattice(&self) -> Result<Lattice> {
        let dimensions = self.array::<usize>("grid/dimensions")?.try_into().ok();
        let active: Vec<u32> = self.array("grid/active_cells")?;
        let fits = |&[nx, ny, nz]: &[usize; 3]| {
            let count = nx.saturating_mul(ny).saturating_mul(nz);
            count <= u32::MAX as usize && active.last().is_some_and(|&last| (last as usize) < count)
        };
        match dimensions.filter(fits) {
            Some(dimensions) if active.is_sorted() => Ok(Lattice { dimensions, active }),
            _ => Err(self.damaged("grid/active_cells", "they do not fit the dimensions")),
        }
    }

    pub(crate) fn corners(&self, lattice: &Lattice) -> Result<Corners> {
        let (dimensions @ [nx, ny, _], count) = (lattice.dimensions, lattice.cell_count());
        let geometry = if self.has("grid/coord") {
            let pillars = self.sized("grid/coord", 6 * (nx + 1) * (ny + 1))?;
            Geometry::CornerPoint { pillars, depths: self.sized("grid/zcorn", 8 * count)? }
        } else {
            let [dx, dy, dz, tops] = ["grid/dx", "grid/dy", "grid/dz", "grid/tops"].map(|path| {
                let uniform = self.sized(path, 1).map(|one| CellArray::Uniform(one[0]));
                uniform.or_else(|_| self.sized(path, count).map(CellArray::Values))
            });
            Geometry::BlockCentred { sizes: [dx?, dy?, dz?], tops: tops? }
        };
        let input = GridInput { dimensions, geometry, ..Default::default() };
        let (pillars, depths) = input.corner_point();
        Ok(Corners { dimensions, pillars: pillars.into_owned(), depths: depths.into_owned() })
    }

    /// The corners with x and y on the map that MAPAXES gives, if it gives two directions.
    pub(crate) fn corners_on_map(&self, lattice: &Lattice) -> Result<Corners> {
        let mut corners = self.corners(lattice)?;
        if !self.has("grid/map_axes") {
            return Ok(corners);
        }
        let points: Vec<f64> = self.sized("grid/map_axes", 6)?;
        let [on_y, origin, on_x] = [0, 2, 4].map(|start| [points[start], points[start + 1]]);
        let [along_x, along_y] = [on_x, on_y].map(|point| {
            let step = [point[0] - origin[0], point[1] - origin[1]];
            step.map(|part| part / step[0].hypot(step[1]))
        });
        if (along_x[0] * along_y[1] - along_x[1] * along_y[0]).is_normal() {
            for point in corners.pillars.as_chunks_mut::<3>().0 {
                let [x, y, depth] = *point;
                let on_map = |axis: usize| origin[axis] + x * along_x[axis] + y * along_y[axis];
                *point = [on_map(0), on_map(1), depth];
            }
        }
        Ok(corners)
    }

    /// The name and the ECLIPSE keyword of each array by active cell under `/grid`.
    pub(crate) fn grid_arrays(&self) -> Vec<(&'static str, &'static str)> {
        CELL_ARRAYS.into_iter().filter(|(name, _)| self.has(&format!("grid/{name}"))).collect()
    }

    pub(crate) fn grid_array(&self, name: &str, lattice: &Lattice) -> Result<Vec<f32>> {
        self.sized(&format!("grid/{name}"), lattice.active.len())
    }
}

impl Lattice {
    /// Of all cells, active or not.
    pub(crate) fn cell_count(&self) -> usize {
        self.dimensions.iter().product()
    }

    pub(crate) fn index(&self, [i, j, k]: [usize; 3]) -> usize {
        i + self.dimensions[0] * (j + self.dimensions[1] * k)
    }

    pub(crate) fn contains(&self, position: [usize; 3]) -> bool {
        (0..3).all(|axis| position[axis] < self.dimensions[axis])
    }

    pub(crate) fn active_cell(&self, position: [usize; 3]) -> Option<usize> {
        let index = self.contains(position).then(|| self.index(position) as u32)?;
        self.active.binary_search(&index).ok()
    }

    /// The position of each active cell.
    pub(crate) fn positions(&self) -> impl ExactSizeIterator<Item = [usize; 3]> + Clone {
        let [nx, ny, _] = self.dimensions;
        self.active
            .iter()
            .map(|&cell| cell as usize)
            .map(move |cell| [cell % nx, cell / nx % ny, cell / (nx * ny)])
    }
}

/// A cell's corners are numbered 0 to 7: i fastest, then j, the top four first.
impl Corners {
    pub(crate) fn depth(&self, [i, j, k]: [usize; 3], corner: usize) -> f64 {
        let [nx, ny, _] = self.dimensions;
        let row = 2 * j + (corner >> 1 & 1) + 2 * ny * (2 * k + (corner >> 2));
        self.depths[2 * i + (corner & 1) + 2 * nx * row]
    }

    pub(crate) fn pillar(&self, [i, j, _]: [usize; 3], corner: usize) -> usize {
        i + (corner & 1) + (self.dimensions[0] + 1) * (j + (corner >> 1 & 1))
    }

    /// The (x, y, depth) at a depth on a pillar.
    pub(crate) fn on_pillar(&self, pillar: usize, depth: f64) -> [f64; 3] {
        let (top, bottom) = self.pillars[6 * pillar..][..6].split_at(3);
        let share = if bottom[2] == top[2] { 0.0 } else { (depth - top[2]) / (bottom[2] - top[2]) };
        let along = |axis: usize| top[axis] + share * (bottom[axis] - top[axis]);
        [along(0), along(1), depth]
    }

    pub(crate) fn point(&self, position: [usize; 3], corner: usize) -> [f64; 3] {
        self.on_pillar(self.pillar(position, corner), self.depth(position, corner))
    }

    pub(crate) fn centre(&self, position: [usize; 3]) -> [f64; 3] {
        let points: [_; 8] = std::array::from_fn(|corner| self.point(position, corner));
        std::array::from_fn(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / 8.0)
    }
}
