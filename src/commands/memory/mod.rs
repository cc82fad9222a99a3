//! Refuses a model that cannot fit in memory, before the system would end the process without a word.

mod available;

use super::Failure;
use super::options::say;
use available::Room;
use permea_physics::case::{Case, CellArray, Geometry, GridInput};
use permea_physics::grid::Grid;

/// Bytes for each active cell and for each connection, with one, two and three phases: the peak of
/// a run under the default settings, and a bound below what the simulator's own arrays take.
/// docs/running.md has the method.
const USUAL: [[f64; 2]; 3] = [[250.0, 200.0], [620.0, 200.0], [970.0, 310.0]];
const LEAST: [[f64; 2]; 3] = [[230.0, 55.0], [320.0, 105.0], [530.0, 65.0]];
/// The active cells of a larger grid are counted in a sample of this size.
const SAMPLE: usize = 20_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Size {
    cells: f64,
    connections: f64,
}

impl Size {
    pub(super) fn of(grid: &Grid) -> Self {
        Self { cells: grid.cell_count() as f64, connections: grid.connections.len() as f64 }
    }

    /// What a grid will have at least, without building it. Only building tells the pore volumes of
    /// a corner-point or an edited grid, so none of those cells counts yet.
    pub(super) fn expected(grid: &GridInput) -> Self {
        let (Geometry::BlockCentred { sizes, .. }, []) = (&grid.geometry, &grid.edits[..]) else {
            return Self::default();
        };
        let factor =
            |array: &Option<CellArray<f64>>, cell| array.as_ref().map_or(1.0, |it| it.at(cell));
        let is_active = |cell: usize| {
            let volume: f64 = sizes.iter().map(|size| size.at(cell)).product();
            let share =
                factor(&grid.net_to_gross, cell) * factor(&grid.pore_volume_multiplier, cell);
            grid.active.as_ref().is_none_or(|active| active[cell])
                && volume * share * grid.porosity.at(cell)
                    > grid.minimum_pore_volume.at(cell).max(0.0)
        };
        let [nx, ny, nz] = grid.dimensions;
        let is_connected = |cell: usize, axis: usize| {
            let stride = [1, nx, nx * ny][axis];
            let is_open = |(cell, face): (usize, usize)| {
                grid.permeability[axis].at(cell) * factor(&grid.face_multipliers[face], cell) > 0.0
            };
            cell / stride % grid.dimensions[axis] + 1 < grid.dimensions[axis]
                && is_active(cell + stride)
                && [(cell, 2 * axis + 1), (cell + stride, 2 * axis)].into_iter().all(is_open)
        };
        // Steps of the golden ratio fall in with no period of the grid.
        let count = nx * ny * nz;
        let spread =
            |draw: usize| ((draw as f64 * 0.618_033_988_749_895).fract() * count as f64) as usize;
        let draws = count.min(SAMPLE);
        let sample = (0..draws).map(|draw| if draws == count { draw } else { spread(draw) });
        let (mut size, weight) = (Self::default(), count as f64 / draws as f64);
        for cell in sample.filter(|&cell| is_active(cell)) {
            size.cells += weight;
            size.connections +=
                weight * (0..3).filter(|&axis| is_connected(cell, axis)).count() as f64;
        }
        size
    }
}

/// The memory that there is for a model once its deck is read.
pub(super) struct Budget {
    room: Option<Room>,
    phases: usize,
}

impl Budget {
    pub(super) fn new(case: &Case) -> Self {
        Self { room: available::room(), phases: case.phases.present().count().clamp(1, 3) }
    }

    /// Fails only if no settings could make the model fit.
    pub(super) fn require(&self, size: Size) -> Result<(), Failure> {
        self.shortfall(size, LEAST).map_or(Ok(()), |cause| {
            Err(Failure::computation(format!("the model is too large for memory: {cause}")))
        })
    }

    pub(super) fn warn(&self, size: Size) {
        if let Some(cause) = self.shortfall(size, USUAL) {
            say(format!("warning: a run may not fit in memory: {cause}"));
        }
    }

    fn shortfall(&self, size: Size, costs: [[f64; 2]; 3]) -> Option<String> {
        let ranks = crate::cluster::get().ranks.size();
        let need = |costs: [[f64; 2]; 3]| {
            let [cell, connection] = costs[self.phases - 1];
            (cell * size.cells + connection * size.connections) / ranks as f64
        };
        let Room { bytes, limit } = self.room.filter(|room| need(costs) > room.bytes)?;
        Some(format!(
            "its {:.0} active cells need about {}{}, and {} is {limit}",
            size.cells,
            amount(need(USUAL)),
            if ranks > 1 { " on each rank" } else { "" },
            amount(bytes),
        ))
    }
}

fn amount(bytes: f64) -> String {
    match bytes / f64::from(1 << 20) {
        mebibytes @ ..1024.0 => format!("{mebibytes:.0} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes / 1024.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_expected_size_is_that_of_the_built_grid() {
        for (dimensions, tolerance) in [([7, 5, 3], 0.0), ([100, 100, 10], 0.03)] {
            let count: usize = dimensions.iter().product();
            let each =
                |value: &dyn Fn(usize) -> f64| CellArray::Values((0..count).map(value).collect());
            let tops = each(&|cell| (cell / (dimensions[0] * dimensions[1])) as f64);
            let input = GridInput {
                dimensions,
                geometry: Geometry::BlockCentred { sizes: [1.0; 3].map(CellArray::Uniform), tops },
                active: Some((0..count).map(|cell| cell % 5 > 0).collect()),
                porosity: each(&|cell| if cell < count / 3 { 0.01 } else { 0.2 }),
                minimum_pore_volume: CellArray::Uniform(0.1),
                permeability: [1e-13, 1e-13, 0.0].map(CellArray::Uniform),
                ..Default::default()
            };
            let (expected, built) =
                (Size::expected(&input), Size::of(&Grid::build(&input).unwrap()));
            let ratios = [expected.cells / built.cells, expected.connections / built.connections];
            assert!(
                ratios.iter().all(|it| (it - 1.0).abs() <= tolerance),
                "{expected:?} {built:?}"
            );
        }
    }
}
