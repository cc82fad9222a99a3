//! The separable operator that a matrix suggests.
//!
//! The paper traces one grid line on each axis. Here each axis takes the mean of all its lines,
//! since in rough rock a single line is mostly noise, and the product of three is worse. The operator
//! is symmetric and never indefinite, or restarted GMRES would stall. A separable matrix with no
//! negative row sums is recovered exactly, whatever the scaling of its rows.

use crate::parallel::Parts;
use crate::sparse::Matrix;
use std::array::from_fn;
use std::ops::Range;

/// The tridiagonal B = M⁻¹ A of one axis.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    /// −B(i, i − 1) and −B(i, i + 1). The two across one face are both positive or both zero.
    pub(super) couplings: Vec<[f64; 2]>,
    pub(super) row_sums: Vec<f64>,
    /// The diagonal of M, whose mean is 1.
    pub(super) masses: Vec<f64>,
}

impl Axis {
    pub(super) fn diagonal(&self, i: usize) -> f64 {
        self.couplings[i][0] + self.couplings[i][1] + self.row_sums[i]
    }

    /// Without its row sums. Where a plane has nothing to tell, it takes the mean of the rest.
    fn new(axis: usize, planes: &[Plane]) -> Self {
        // Only M changes the couplings within a plane from one plane to the next.
        let within = |plane: &Plane| -> f64 {
            (0..3).filter(|&other| other != axis).map(|other| plane.couplings[other].get()).sum()
        };
        let usual = Mean::of_positive(planes.iter().map(within));
        let mass = |within: f64| if within > 0.0 { within / usual } else { 1.0 };
        let masses: Vec<f64> = planes.iter().map(within).map(mass).collect();

        let usual = Mean::of_positive(planes.iter().map(|plane| plane.couplings[axis].get()));
        let mut couplings = vec![[0.0; 2]; planes.len()];
        for (i, pair) in planes.windows(2).enumerate() {
            let is_active = pair.iter().all(|plane| plane.leak.count > 0.0);
            let face = if is_active { pair[0].couplings[axis].get() } else { usual };
            (couplings[i][1], couplings[i + 1][0]) = (face / masses[i], face / masses[i + 1]);
        }
        Self { couplings, row_sums: Vec::new(), masses }
    }
}

/// `scales` come as those that make the matrix symmetric, and leave as those that take each row to
/// that of B₁ ⊗ I ⊗ I + I ⊗ B₂ ⊗ I + I ⊗ I ⊗ B₃.
pub(super) fn trace(matrix: &Matrix, scales: &mut [f64]) -> [Axis; 3] {
    let grid = matrix.pattern().positions().expect("checked when built");
    let of_part = |rows: Range<usize>, scales: &mut [f64]| {
        let mut planes = grid.dimensions.map(|size| vec![Plane::default(); size]);
        for (row, scale) in rows.zip(scales) {
            let own = Plane::of_cell(matrix, &grid.cells, row, *scale);
            (0..3).for_each(|axis| planes[axis][grid.cells[row][axis] as usize].add(&own));
        }
        planes
    };
    let merged = |mut planes: [Vec<Plane>; 3], more: [Vec<Plane>; 3]| {
        planes.iter_mut().flatten().zip(more.iter().flatten()).for_each(|(a, b)| a.add(b));
        planes
    };
    let planes = Parts::of_rows(scales.len()).reduce(&mut *scales, of_part, merged);
    let mut axes: [Axis; 3] = from_fn(|axis| Axis::new(axis, &planes[axis]));

    let mut plane_masses = grid.dimensions.map(|size| vec![0.0; size]);
    for (cell, scale) in grid.cells.iter().zip(scales) {
        let mass: f64 = (0..3).map(|axis| axes[axis].masses[cell[axis] as usize]).product();
        (0..3).for_each(|axis| plane_masses[axis][cell[axis] as usize] += mass);
        *scale /= mass;
    }
    share_leaks(&planes, &plane_masses, &mut axes);
    axes
}

/// A cell's row sum is the overall mean, and what each of its three planes differs from that. Where
/// three tight planes cross that could be negative, so the differences shrink until it is not.
fn share_leaks(planes: &[Vec<Plane>; 3], masses: &[Vec<f64>; 3], axes: &mut [Axis; 3]) {
    let total: f64 = planes[0].iter().map(|plane| plane.leak.sum).sum();
    let mean = total / masses[0].iter().sum::<f64>();
    let difference = |(plane, &mass): (&Plane, &f64)| {
        if mass > 0.0 { plane.leak.sum / mass - mean } else { 0.0 }
    };
    let differences: [Vec<f64>; 3] =
        from_fn(|axis| planes[axis].iter().zip(&masses[axis]).map(difference).collect());
    let least: f64 = differences.iter().map(|axis| axis.iter().copied().fold(0.0, f64::min)).sum();
    let share = if mean + least < 0.0 { mean / -least } else { 1.0 };
    for (axis, differences) in axes.iter_mut().zip(differences) {
        axis.row_sums = differences.iter().map(|each| mean / 3.0 + share * each).collect();
    }
}

/// What the cells of one plane have in common.
#[derive(Clone, Default)]
struct Plane {
    /// To the next cell on each axis.
    couplings: [Mean; 3],
    /// What a uniform rise in pressure costs: in storage, and through wells that do not follow.
    leak: Mean,
}

impl Plane {
    fn of_cell(matrix: &Matrix, cells: &[[u32; 3]], row: usize, scale: f64) -> Self {
        let (own, mut couplings, mut leak) = (cells[row], [Mean::default(); 3], 0.0);
        for (column, &[[a]]) in matrix.row(row) {
            leak += a;
            let Some(other) = cells.get(column) else {
                let well_sum: f64 = matrix.row(column).map(|(_, &[[a]])| a).sum();
                leak -= a * well_sum / matrix.diagonal(column)[0][0];
                continue;
            };
            let axis = match from_fn(|axis| other[axis].wrapping_sub(own[axis])) {
                [1, 0, 0] => 0,
                [0, 1, 0] => 1,
                [0, 0, 1] => 2,
                _ => continue,
            };
            if a != 0.0 {
                couplings[axis] = Mean::of(scale * a.abs());
            }
        }
        Self { couplings, leak: Mean::of(if leak < 0.0 { 0.0 } else { scale * leak }) }
    }

    fn add(&mut self, other: &Self) {
        self.couplings.iter_mut().zip(other.couplings).for_each(|(mean, more)| mean.add(more));
        self.leak.add(other.leak);
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn of(value: f64) -> Self {
        Self { sum: value, count: 1.0 }
    }

    fn of_positive(values: impl Iterator<Item = f64>) -> f64 {
        let mut mean = Self::default();
        values.filter(|&value| value > 0.0).for_each(|value| mean.add(Self::of(value)));
        mean.get()
    }

    fn add(&mut self, other: Self) {
        (self.sum, self.count) = (self.sum + other.sum, self.count + other.count);
    }

    /// Zero if there is no value.
    fn get(self) -> f64 {
        self.sum / self.count.max(1.0)
    }
}
