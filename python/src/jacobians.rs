//! Copies of the linear systems that Newton's method meets.

use numpy::{IntoPyArray, PyArray1};
use permea::internal::{Jacobian, LinearSystem};
use permea_solvers::precondition::two_stage::{Decoupling, pressure_system};
use permea_solvers::{Matrix, SolverSettings};
use pyo3::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone)]
pub(crate) struct Collector {
    /// Newton iterations, counted from 1 over the run. `None` is all.
    pub wanted: Option<BTreeSet<usize>>,
    decoupling: Decoupling,
    seen: usize,
    kept: Vec<System<Vec<u32>, Vec<f64>>>,
}

/// A matrix by rows of blocks, and the pressure matrix on the same pattern. Python gets a dict.
#[derive(Clone, IntoPyObject)]
pub(crate) struct System<Indices, Floats> {
    iteration: usize,
    block_size: usize,
    tolerance: f64,
    dimensions: [usize; 3],
    /// The row starts, the columns, and each cell's (i, j, k).
    indices: [Indices; 3],
    /// The blocks, the right-hand side, the accumulation terms, and the pressure system's first two.
    floats: [Floats; 5],
}

pub(crate) type Captured<'py> = System<Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<f64>>>;

impl Collector {
    /// It wants none.
    pub(crate) fn new(settings: &SolverSettings) -> Self {
        let decoupling = settings.linear.decoupling;
        Self { wanted: Some(BTreeSet::new()), decoupling, seen: 0, kept: Vec::new() }
    }

    pub(crate) fn observe(&mut self, system: LinearSystem) {
        self.seen += 1;
        if self.wanted.as_ref().is_none_or(|wanted| wanted.contains(&self.seen)) {
            match system.jacobian {
                Jacobian::One(jacobian) => self.keep(jacobian, system),
                Jacobian::Two(jacobian) => self.keep(jacobian, system),
                Jacobian::Three(jacobian) => self.keep(jacobian, system),
            }
        }
    }

    fn keep<const N: usize>(&mut self, jacobian: &Matrix<N>, system: LinearSystem) {
        let (pattern, rows) = (jacobian.pattern(), jacobian.row_count());
        let (pressure, right) = pressure_system(self.decoupling, jacobian, system.residual);
        let columns = (0..rows).flat_map(|row| pattern.columns(row)).copied().collect();
        let grid = pattern.positions();
        let cells = grid.iter().flat_map(|grid| grid.cells.iter().take(rows).flatten());
        let accumulation = &jacobian.accumulation[..rows.min(jacobian.accumulation.len())];
        self.kept.push(System {
            iteration: self.seen,
            block_size: N,
            tolerance: system.tolerance,
            dimensions: grid.map_or([0; 3], |grid| grid.dimensions),
            indices: [pattern.start().to_vec(), columns, cells.copied().collect()],
            floats: [
                flat(jacobian.blocks()),
                system.residual.to_vec(),
                flat(accumulation),
                flat(pressure.blocks()),
                right,
            ],
        });
    }

    pub(crate) fn take<'py>(&mut self, py: Python<'py>) -> Vec<Captured<'py>> {
        let convert = |system: System<Vec<u32>, Vec<f64>>| {
            let System { iteration, block_size, tolerance, dimensions, indices, floats } = system;
            let indices = indices.map(|values| values.into_pyarray(py));
            let floats = floats.map(|values| values.into_pyarray(py));
            System { iteration, block_size, tolerance, dimensions, indices, floats }
        };
        self.kept.drain(..).map(convert).collect()
    }
}

fn flat<const N: usize>(blocks: &[[[f64; N]; N]]) -> Vec<f64> {
    blocks.as_flattened().as_flattened().to_vec()
}
