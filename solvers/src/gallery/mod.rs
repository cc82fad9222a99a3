//! Test matrices.

mod distributed;
pub mod estimates;
pub mod papers;

pub use crate::sparse::vector::noise;
pub use distributed::part_of;

use crate::precondition::Recipe;
use crate::sparse::{Block, GridPositions, Matrix, block};
use std::array::from_fn;

/// The cells of a box, k fastest as in the simulator, and the pairs that share a face, with its axis.
fn lattice(dimensions: [usize; 3]) -> (GridPositions, Vec<(u32, u32, usize)>) {
    let [nx, ny, nz] = dimensions.map(|n| n as u32);
    let cells: Vec<_> = (0..nx * ny * nz).map(|n| [n / nz % nx, n / (nz * nx), n % nz]).collect();
    let mut faces = Vec::new();
    for (cell, position) in (0..).zip(&cells) {
        for (axis, stride) in [nz, nz * nx, 1].into_iter().enumerate() {
            if position[axis] as usize + 1 < dimensions[axis] {
                faces.push((cell, cell + stride, axis));
            }
        }
    }
    (GridPositions { dimensions, cells }, faces)
}

/// −∇·(K∇p) by two-point fluxes on unit cubes, with p = 0 all round. `permeability` takes a
/// position and an axis.
pub fn diffusion(dimensions: [usize; 3], permeability: impl Fn([u32; 3], usize) -> f64) -> Matrix {
    let (positions, faces) = lattice(dimensions);
    let mut entries = Vec::new();
    for (a, b, axis) in faces {
        let [ka, kb] = [a, b].map(|cell| permeability(positions.cells[cell as usize], axis));
        let t = 2.0 * ka * kb / (ka + kb);
        entries.extend([(a, a, [[t]]), (b, b, [[t]]), (a, b, [[-t]]), (b, a, [[-t]])]);
    }
    for (cell, &position) in (0..).zip(&positions.cells) {
        for axis in (0..3).filter(|&axis| dimensions[axis] > 1) {
            if position[axis] == 0 || position[axis] as usize + 1 == dimensions[axis] {
                entries.push((cell, cell, [[permeability(position, axis)]]));
            }
        }
    }
    Matrix::from_entries(positions.cells.len(), &entries).with_positions(positions)
}

pub fn poisson(dimensions: [usize; 3]) -> Matrix {
    diffusion(dimensions, |_, _| 1.0)
}

/// A matrix like a Jacobian of `N` phases: elliptic in the pressure and upwind in the saturations.
/// Its last row is a well through the first line of cells.
pub fn jacobian<const N: usize>(dimensions: [usize; 3]) -> Matrix<N> {
    let (positions, mut faces) = lattice(dimensions);
    let well = positions.cells.len() as u32;
    faces.extend((0..dimensions[2] as u32).map(|cell| (cell, well, 0)));
    let mut random = fastrand::Rng::with_seed(7);
    let accumulation: Block<N> = from_fn(|i| {
        from_fn(|j| match (i, j) {
            (_, 0) => 1e-3,
            (0, _) => -1.0,
            _ => f64::from(u8::from(i == j)),
        })
    });
    let mut entries: Vec<_> = (0..=well).map(|cell| (cell, cell, accumulation)).collect();
    entries.push((well, well, from_fn(|_| block::identity()[0])));
    for (a, b, axis) in faces {
        let strength = if axis == 2 { 10.0 } else { 1.0 };
        let mobility: [f64; N] = from_fn(|_| strength * (0.2 + random.f64()));
        let advection = random.f64();
        let by_a: Block<N> = from_fn(|i| {
            from_fn(|j| if j == 0 { mobility[i] } else { advection * accumulation[i][j] })
        });
        let by_b: Block<N> = from_fn(|i| from_fn(|j| if j == 0 { -mobility[i] } else { 0.0 }));
        let negated = |block: Block<N>| block.map(|row| row.map(|x| -x));
        entries.extend([(a, a, by_a), (a, b, by_b), (b, a, negated(by_a)), (b, b, negated(by_b))]);
    }
    let mut matrix = Matrix::from_entries(well as usize + 1, &entries).with_positions(positions);
    matrix.accumulation = vec![accumulation; well as usize];
    matrix
}

/// Builds a preconditioner for the matrix, and applies it to `r`.
///
/// # Panics
/// If the set-up fails.
pub fn apply_once<const N: usize>(
    recipe: &dyn Recipe<N>,
    matrix: &Matrix<N>,
    r: &[f64],
) -> Vec<f64> {
    let mut preconditioner = recipe.build(matrix.pattern()).expect("the method suits the matrix");
    preconditioner.refresh(matrix).expect("the matrix has usable pivots");
    let mut z = vec![f64::NAN; r.len()];
    preconditioner.apply(matrix, r, &mut z);
    z
}
