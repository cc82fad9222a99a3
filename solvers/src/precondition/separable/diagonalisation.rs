//! The direct solve with a separable operator, by fast diagonalisation (Lynch, Rice and Thomas).
//!
//! In the eigenvectors of the two shorter axes the operator falls apart into tridiagonal systems
//! along the longest. With n₂ and n₃ cells on the shorter axes a solve takes 4 (n₂ + n₃) operations
//! for each unknown, all in dense products that stay in cache, and the set-up O(N + n₂³ + n₃³).

use super::product::{LANES, Lanes, multiply};
use super::spectrum::eigenpairs;
use super::tracing::Axis;
use crate::parallel::{ByRow, Parts};
use nalgebra::DMatrix;
use std::array::from_fn;

pub(super) struct BoxSolver {
    /// The longest axis numbers the planes, the shortest a plane's rows, and the other its columns.
    axes: [usize; 3],
    size: [usize; 3],
    /// The groups of [`LANES`] columns in a row, and so in a plane.
    row_width: usize,
    plane_width: usize,
    rows: Basis,
    columns: Basis,
    couplings: Vec<[f64; 2]>,
    /// Plane by plane: the right-hand side, and then the solution.
    values: Vec<Lanes>,
    scratch: Vec<Lanes>,
    plane_starts: Vec<u32>,
    /// Line by line along the longest axis, [`LANES`] lines side by side.
    inverse_pivots: Vec<Lanes>,
    modes: Vec<Lanes>,
    line_starts: Vec<u32>,
}

/// The matrices to an axis's eigenvectors and back, row by row.
#[derive(Default)]
struct Basis {
    to_modes: Vec<f64>,
    from_modes: Vec<f64>,
}

/// A pivot this far under the largest diagonal entry is rounding error.
const NEGLIGIBLE: f64 = 1e-13;

impl BoxSolver {
    pub(super) fn new(dimensions: [usize; 3]) -> Self {
        let mut by_length = [0, 1, 2];
        by_length.sort_by_key(|&axis| dimensions[axis]);
        let axes = [by_length[2], by_length[0], by_length[1]];
        let size = axes.map(|axis| dimensions[axis]);
        let row_width = size[2].div_ceil(LANES);
        let plane_width = size[1] * row_width;
        let [values, scratch, inverse_pivots, modes] =
            from_fn(|_| vec![[0.0; LANES]; size[0] * plane_width]);
        let starts = |count, length| (0..=count).map(|n: usize| (n * length) as u32).collect();
        Self {
            axes,
            size,
            row_width,
            plane_width,
            rows: Basis::default(),
            columns: Basis::default(),
            couplings: Vec::new(),
            values,
            scratch,
            plane_starts: starts(size[0], plane_width),
            inverse_pivots,
            modes,
            line_starts: starts(plane_width, size[0]),
        }
    }

    pub(super) fn slot_count(&self) -> usize {
        LANES * self.values.len()
    }

    /// Where a cell lies among the values.
    pub(super) fn slot(&self, cell: [u32; 3]) -> usize {
        let [plane, row, column] = self.axes.map(|axis| cell[axis] as usize);
        LANES * (plane * self.plane_width + row * self.row_width) + column
    }

    pub(super) fn values_mut(&mut self) -> &mut [f64] {
        self.values.as_flattened_mut()
    }

    /// `None` if the operator is not finite. A level that it leaves open is pinned at zero.
    pub(super) fn factorise(&mut self, axes: &[Axis; 3]) -> Option<()> {
        let [long, rows, columns] = self.axes.map(|axis| &axes[axis]);
        let (row_values, to_modes, from_modes) = eigenvectors(rows)?;
        self.rows = Basis::new(&to_modes, &from_modes, self.size[1]);
        // Columns are transformed from the right.
        let (column_values, to_modes, from_modes) = eigenvectors(columns)?;
        self.columns =
            Basis::new(&to_modes.transpose(), &from_modes.transpose(), LANES * self.row_width);
        self.couplings.clone_from(&long.couplings);

        let diagonals = axes.iter().flat_map(|a| (0..a.couplings.len()).map(|i| a.diagonal(i)));
        let least_pivot = NEGLIGIBLE * diagonals.fold(0.0, f64::max);
        let parts = self.parts(self.plane_width);
        parts.for_each(ByRow::new(&self.line_starts, &mut self.inverse_pivots), |lines, pivots| {
            for (line, pivots) in lines.zip(pivots.rows()) {
                let (row, first) = (line / self.row_width, line % self.row_width * LANES);
                let column_value = |lane| column_values.get(first + lane).unwrap_or(&0.0);
                let eigenvalues = from_fn(|lane| row_values[row] + column_value(lane));
                factorise_lines(long, eigenvalues, least_pivot, pivots);
            }
        });
        Some(())
    }

    /// Replaces the values, which are the right-hand side, by the solution.
    pub(super) fn solve(&mut self) -> &[f64] {
        let (length, [_, row_count, column_count]) = (self.size[0], self.size);
        let (width, padded) = (self.row_width, LANES * self.row_width);
        let transform = |rows: &[f64], columns: &[f64], plane: &mut [Lanes], scratch: &mut [_]| {
            multiply(rows, row_count, &plane[..row_count * width], width, scratch);
            let columns = &columns.as_chunks().0[..column_count * width];
            multiply(scratch.as_flattened(), padded, columns, width, plane);
        };
        let (by_plane, by_line) = (self.parts(length), self.parts(self.plane_width));
        let starts = &self.plane_starts;

        let planes = (ByRow::new(starts, &mut self.values), ByRow::new(starts, &mut self.scratch));
        by_plane.for_each(planes, |_, (planes, scratch)| {
            let scratch = &mut scratch.entries[..self.plane_width];
            for plane in planes.rows() {
                transform(&self.rows.to_modes, &self.columns.to_modes, plane, scratch);
            }
        });
        by_line.for_each(ByRow::new(&self.line_starts, &mut self.modes), |lines, modes| {
            for (line, modes) in lines.zip(modes.rows()) {
                let right = self.values[line..].iter().step_by(self.plane_width);
                solve_lines(&self.couplings, &self.inverse_pivots[line * length..], right, modes);
            }
        });
        let planes = (ByRow::new(starts, &mut self.values), ByRow::new(starts, &mut self.scratch));
        by_plane.for_each(planes, |numbers, (planes, scratch)| {
            let scratch = &mut scratch.entries[..self.plane_width];
            for (number, plane) in numbers.zip(planes.rows()) {
                let modes = self.modes[number..].iter().step_by(length);
                plane.iter_mut().zip(modes).for_each(|(value, mode)| *value = *mode);
                transform(&self.rows.from_modes, &self.columns.from_modes, plane, scratch);
            }
        });
        self.values.as_flattened()
    }

    fn parts(&self, length: usize) -> Parts {
        Parts::exactly(length, Parts::of_rows(self.slot_count()).count().min(length))
    }
}

impl Basis {
    /// Pads each row with zeros to `stride` entries.
    fn new(to_modes: &DMatrix<f64>, from_modes: &DMatrix<f64>, stride: usize) -> Self {
        let by_rows = |a: &DMatrix<f64>| a.transpose().resize_vertically(stride, 0.0).data.into();
        Self { to_modes: by_rows(to_modes), from_modes: by_rows(from_modes) }
    }
}

/// Λ, V⁻¹ and V in B = V Λ V⁻¹, from the symmetric matrix √M B √M⁻¹.
fn eigenvectors(axis: &Axis) -> Option<(Vec<f64>, DMatrix<f64>, DMatrix<f64>)> {
    let size = axis.couplings.len();
    let across = |pair: &[[f64; 2]]| -(pair[0][1] * pair[1][0]).sqrt();
    let diagonal = (0..size).map(|i| axis.diagonal(i)).collect();
    let (values, q) = eigenpairs(diagonal, axis.couplings.windows(2).map(across).collect())?;
    let roots: Vec<f64> = axis.masses.iter().copied().map(f64::sqrt).collect();
    let to_modes = DMatrix::from_fn(size, size, |mode, i| q[(i, mode)] * roots[i]);
    let from_modes = DMatrix::from_fn(size, size, |i, mode| q[(i, mode)] / roots[i]);
    Some((values, to_modes, from_modes))
}

/// Gaussian elimination on B + λ I, for one λ in each lane.
fn factorise_lines(axis: &Axis, eigenvalues: Lanes, least_pivot: f64, inverses: &mut [Lanes]) {
    let (mut inverse, mut down) = ([0.0; LANES], 0.0);
    for (i, stored) in inverses.iter_mut().enumerate() {
        let (diagonal, through) = (axis.diagonal(i), axis.couplings[i][0] * down);
        let pivot: Lanes = from_fn(|lane| diagonal + eigenvalues[lane] - through * inverse[lane]);
        inverse =
            from_fn(|lane| if pivot[lane].abs() > least_pivot { 1.0 / pivot[lane] } else { 0.0 });
        (*stored, down) = (inverse, axis.couplings[i][1]);
    }
}

fn solve_lines<'a>(
    couplings: &[[f64; 2]],
    inverse_pivots: &[Lanes],
    right: impl Iterator<Item = &'a Lanes>,
    x: &mut [Lanes],
) {
    let mut y = [0.0; LANES];
    for (((x, b), [up, _]), inverse) in x.iter_mut().zip(right).zip(couplings).zip(inverse_pivots) {
        y = from_fn(|lane| (b[lane] + up * y[lane]) * inverse[lane]);
        *x = y;
    }
    for ((x, [_, down]), inverse) in x.iter_mut().zip(couplings).zip(inverse_pivots).rev() {
        y = from_fn(|lane| x[lane] + down * inverse[lane] * y[lane]);
        *x = y;
    }
}
