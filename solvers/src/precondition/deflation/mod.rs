//! Incomplete Cholesky, deflated by earlier solutions.
//!
//! Diaz Cortes, Vuik and Jansen's deflation with snapshots and their proper orthogonal
//! decomposition (Delft, 2016). With Q the exact solve in the span of the deflation vectors,
//!
//! ```text
//! z = Q r + (I − QA) M⁻¹ (I − AQ) r.
//! ```
//!
//! Conjugate gradients starts from x = Q b. Then Q r stays zero, and the iterates are those of the
//! paper's DICCG (section 1.6). The first term puts right what rounding lets back in, and makes the
//! map invertible, so that the other Krylov methods and the two-stage schemes can use it too.

mod projection;
mod snapshots;
#[cfg(test)]
mod tests;

use super::ic_rilu::{Factors, Ic};
use super::{Built, Preconditioner, Recipe, Window, require, require_one_process};
use crate::sparse::{Matrix, Pattern, vector};
use crate::{SolveReport, SolverError};
use projection::Projection;
use serde::{Deserialize, Serialize};
use snapshots::Snapshots;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Deflated {
    /// So many of the latest solutions are kept.
    pub window: usize,
    basis: Basis,
    /// The most POD vectors.
    vectors: usize,
    /// No more POD vectors are taken once they hold this share of the snapshots' energy.
    energy: f64,
    /// The factorisation's level of fill.
    fill: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Basis {
    Pod,
    Snapshots,
}

impl Default for Deflated {
    fn default() -> Self {
        Self { window: 20, basis: Basis::Pod, vectors: 10, energy: 1.0, fill: 0 }
    }
}

impl Recipe<1> for Deflated {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        require_one_process("deflated", pattern)?;
        Ok(Box::new(Deflation {
            settings: self.clone(),
            factors: Ic { fill: self.fill }.factors(pattern),
            snapshots: Snapshots::default(),
            inherited: Window::new(),
            cell_count: pattern.positions().map_or(pattern.row_count(), |grid| grid.cells.len()),
            projection: None,
            work: vec![0.0; pattern.row_count()],
        }))
    }

    fn check(&self) -> Result<(), String> {
        require((1..=1000).contains(&self.window), "from 1 to 1000")?;
        require(self.vectors >= 1, "at least 1")?;
        require(self.energy > 0.0 && self.energy <= 1.0, "above 0 and at most 1")?;
        Ic { fill: self.fill }.check()
    }
}

struct Deflation {
    settings: Deflated,
    factors: Factors,
    snapshots: Snapshots,
    /// It waits, untouched, for a matrix to give its wells their pressures.
    inherited: Window,
    cell_count: usize,
    /// `None` once the matrix or the snapshots have changed.
    projection: Option<Projection>,
    work: Vec<f64>,
}

impl Deflation {
    /// The projection, renewed if need be, beside the other things that applying it takes.
    fn parts(&mut self, matrix: &Matrix) -> (&Projection, &mut Factors, &mut [f64]) {
        let projection = self.projection.get_or_insert_with(|| {
            let vectors = match self.settings.basis {
                Basis::Pod => self.snapshots.pod(self.settings.vectors, self.settings.energy),
                Basis::Snapshots => self.snapshots.latest_first(),
            };
            Projection::new(matrix, vectors)
        });
        (projection, &mut self.factors, &mut self.work)
    }
}

impl Preconditioner<1> for Deflation {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        for cells in std::mem::take(&mut self.inherited) {
            self.snapshots.add(with_wells(matrix, cells), self.settings.window);
        }
        self.projection = None;
        self.factors.refresh(matrix)
    }

    fn apply(&mut self, matrix: &Matrix, r: &[f64], z: &mut [f64]) {
        let (projection, factors, work) = self.parts(matrix);
        vector::assign(work, 1.0, r);
        projection.deflate(work);
        factors.apply(matrix, work, z);
        matrix.residual(r, z, work);
        projection.add_solution(work, z);
    }

    fn first_guess(&mut self, matrix: &Matrix, b: &[f64], x: &mut [f64]) -> bool {
        self.parts(matrix).0.add_solution(b, x);
        true
    }

    fn learn(&mut self, _: &SolveReport, solution: &[f64], stride: usize) {
        let pressure = (0..self.work.len()).map(|row| solution[stride * row]).collect();
        self.snapshots.add(pressure, self.settings.window);
        self.projection = None;
    }

    fn forget(&mut self) {
        (self.snapshots, self.projection) = (Snapshots::default(), None);
        self.inherited.clear();
    }

    fn window(&self) -> Window {
        let all = self.inherited.iter().chain(self.snapshots.oldest_first());
        all.map(|snapshot| snapshot[..self.cell_count].to_vec()).collect()
    }

    fn inherit(&mut self, window: Window) {
        self.forget();
        self.inherited = window;
    }
}

/// Adds to the cells' pressures those that the wells' own equations then give.
fn with_wells(matrix: &Matrix, mut pressures: Vec<f64>) -> Vec<f64> {
    for well in pressures.len()..matrix.row_count() {
        let known = matrix.row(well).filter_map(|(j, &[[a]])| Some(a * pressures.get(j)?));
        let pressure = -known.sum::<f64>() / matrix.diagonal(well)[0][0];
        pressures.push(if pressure.is_finite() { pressure } else { 0.0 });
    }
    pressures
}

/// The dot products of `x` with each of any number of vectors.
fn dots(x: &[f64], others: &[Vec<f64>]) -> Vec<f64> {
    let groups = others.chunks(vector::GROUP);
    groups.flat_map(|group| vector::dots(x, group)).take(others.len()).collect()
}
