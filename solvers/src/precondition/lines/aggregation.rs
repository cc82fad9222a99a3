//! The two-stage multilevel methods (section 5.4).
//!
//! A line sweep settles what varies along a line, so the multilevel method B may work on layers
//! lumped in threes: {1}, {2, 3, 4}, {5, 6, 7}, …, {nz}. With I_x the piecewise constant
//! interpolation, the first stage is I_x B⁻¹ I_xᵀ, and B is set up for I_xᵀ A I_x.

use super::layout::vertical_lines;
use super::{followed_by_lsor, require_grid};
use crate::parallel::rows::Rows;
use crate::parallel::{ByRow, Parts};
use crate::precondition::{Built, LevelSize, Preconditioner, Recipe, amg::Amg, mlilu::Mlilu};
use crate::sparse::{GridPositions, Matrix, Pattern};
use crate::{SolveReport, SolverError};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct AmgTwoStage(pub(crate) Amg);

impl Recipe<1> for AmgTwoStage {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        build("amg-two-stage", pattern, &self.0)
    }

    fn check(&self) -> Result<(), String> {
        self.0.check()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct MliluTwoStage(pub(crate) Mlilu);

impl Recipe<1> for MliluTwoStage {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        build("mlilu-two-stage", pattern, &self.0)
    }

    fn check(&self) -> Result<(), String> {
        self.0.check()
    }
}

fn build(method: &str, pattern: &Pattern, multilevel: &dyn Recipe<1>) -> Built<1> {
    followed_by_lsor(method, pattern, || {
        let members = triples(pattern, require_grid(method, pattern)?);
        Ok(Box::new(Projected::new(pattern, members, multilevel)?))
    })
}

/// The rows of each aggregate.
fn triples(pattern: &Pattern, grid: &GridPositions) -> Rows<u32> {
    let group = |row: u32| {
        let k = grid.cells[row as usize][2] as usize;
        if k + 1 == grid.dimensions[2] { k + 1 } else { k.div_ceil(3) }
    };
    let (lines, mut members) = (vertical_lines(pattern, grid), Rows::default());
    for line in 0..lines.len() {
        for rows in lines.row(line).chunk_by(|&a, &b| group(a) == group(b)) {
            members.push_row(rows.iter().copied());
        }
    }
    members
}

struct Projected {
    members: Rows<u32>,
    aggregate_of: Vec<u32>,
    /// For each entry of the matrix, its place in its row of the coarse matrix.
    targets: Vec<u32>,
    coarse: Matrix,
    multilevel: Box<dyn Preconditioner<1>>,
    right: Vec<f64>,
    solution: Vec<f64>,
}

impl Projected {
    fn new(
        pattern: &Pattern,
        members: Rows<u32>,
        multilevel: &dyn Recipe<1>,
    ) -> Result<Self, SolverError> {
        let mut aggregate_of = vec![0; pattern.row_count()];
        members.pairs().for_each(|(aggregate, &row)| aggregate_of[row as usize] = aggregate);
        let entries = (0..pattern.row_count()).flat_map(|row| {
            let of = &aggregate_of;
            pattern.columns(row).iter().map(move |&column| (of[row], of[column as usize]))
        });
        let coarse = Arc::new(Pattern::new(members.len(), entries.clone()));
        let target = |(row, column): (u32, u32)| {
            coarse.columns(row as usize).partition_point(|&other| other < column) as u32
        };
        Ok(Self {
            targets: entries.map(target).collect(),
            multilevel: multilevel.build(&coarse)?,
            coarse: Matrix::zeros(coarse),
            right: vec![0.0; members.len()],
            solution: vec![0.0; members.len()],
            members,
            aggregate_of,
        })
    }
}

impl Preconditioner<1> for Projected {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        let coarse_pattern = self.coarse.pattern().clone();
        let sums = ByRow::new(coarse_pattern.start(), self.coarse.blocks_mut());
        Parts::of_rows(self.members.len()).for_each(sums, |aggregates, sums| {
            for (aggregate, sums) in aggregates.zip(sums.rows()) {
                sums.fill([[0.0]]);
                for &row in self.members.row(aggregate) {
                    for entry in matrix.pattern().span(row as usize) {
                        sums[self.targets[entry] as usize][0][0] += matrix.blocks()[entry][0][0];
                    }
                }
            }
        });
        self.multilevel.refresh(&self.coarse)
    }

    fn apply(&mut self, _: &Matrix, r: &[f64], z: &mut [f64]) {
        Parts::of_rows(self.members.len()).for_each(&mut self.right[..], |aggregates, right| {
            for (aggregate, right) in aggregates.zip(right) {
                *right = self.members.row(aggregate).iter().map(|&row| r[row as usize]).sum();
            }
        });
        self.multilevel.apply(&self.coarse, &self.right, &mut self.solution);
        Parts::of_rows(self.aggregate_of.len()).for_each(z, |rows, z| {
            for (z, &aggregate) in z.iter_mut().zip(&self.aggregate_of[rows]) {
                *z = self.solution[aggregate as usize];
            }
        });
    }

    fn levels(&self) -> Vec<LevelSize> {
        let finest = LevelSize { rows: self.aggregate_of.len(), entries: self.targets.len() };
        [vec![finest], self.multilevel.levels()].concat()
    }

    /// The solution is not one of the coarse matrix, so only the report is passed on.
    fn learn(&mut self, report: &SolveReport, _: &[f64], stride: usize) {
        self.multilevel.learn(report, &[], stride);
    }

    fn forget(&mut self) {
        self.multilevel.forget();
    }
}
