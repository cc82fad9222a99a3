//! Local Newton iterations. An iteration on the whole system leaves a residual mostly at the fronts.
//! These solve for the unknowns there alone, with all others held still.
//!
//! They cannot remove an error in volume, but only spread it over the cells round about, where it
//! would add up from step to step. So the pressure stage of the last solve follows, over all cells.
//!
//! After Sheth and Younis, "Localized linear systems in sequential implicit simulation of two-phase
//! flow and transport". Here the cells are chosen by their residual.

use super::convergence::RELAXED_TOLERANCE;
use super::linear::LinearStage;
use super::{History, Newton, Problem, evaluate, timed};
use crate::parallel::rows::Rows;
use crate::parallel::{ByRow, Halo, Parts};
use crate::precondition::ilu::Dilu;
use crate::precondition::two_stage::Scheme;
use crate::settings::{LinearSettings, Smoother};
use crate::sparse::{Matrix, Pattern};
use crate::{LinearSolver, SolverError};
use std::sync::Arc;

/// A series of local iterations ends after so many, or after so many in a row that fail to bring
/// the misplaced flow under this share of its least.
const LONGEST_SERIES: usize = 16;
const PATIENCE: usize = 2;
const PROGRESS: f64 = 0.8;

/// The pressure stage comes once the misplaced flow is within this factor of its tolerance.
const NEARLY_DONE: f64 = 2.4;

const LINEAR_TOLERANCE: f64 = 0.05;
const LINEAR_ITERATIONS: usize = 20;
const RESTART: usize = 6;

/// Only these rows of the Jacobian and the residual, and the same columns, count. They rise.
pub struct LocalSystem<'a, const N: usize> {
    pub jacobian: &'a Matrix<N>,
    pub residual: &'a [f64],
    pub rows: &'a [u32],
}

impl<const N: usize> Newton<N> {
    /// As [`Self::complete`], after local iterations. It fails if one of their systems is singular.
    pub(super) fn complete_locally(
        &mut self,
        problem: &mut dyn Problem<N>,
        history: &mut History,
    ) -> Result<bool, SolverError> {
        let (settings, before) = (self.settings.clone(), history.local_iterations);
        if history.errors.misplaced >= settings.flow_tolerance {
            let is_nearly_done = |History { errors, local_iterations, .. }: &History| {
                let most = NEARLY_DONE * settings.flow_tolerance;
                *local_iterations > before
                    && errors.misplaced < most
                    && errors.local < RELAXED_TOLERANCE
            };
            self.iterate_locally(problem, history, &is_nearly_done)?;
            if !(is_nearly_done(history) && self.correct_pressure(problem, history)) {
                return Ok(false);
            }
        }
        // Restoring the balance may undo a narrow pass, which a second series then mends.
        for _ in 0..2 {
            self.iterate_locally(problem, history, &|now| settings.needs_no_local_work(now))?;
            let had_passed = settings.accepts_locally(history);
            if self.complete(problem, history) {
                return Ok(true);
            } else if !had_passed || settings.accepts_locally(history) {
                break;
            }
        }
        Ok(false)
    }

    /// Returns whether the last solve has left a pressure stage to do it with.
    fn correct_pressure(&mut self, problem: &mut dyn Problem<N>, history: &mut History) -> bool {
        let LinearStage { solver, solution, .. } = &mut self.linear;
        let is_sound = history.iterations.last().is_some_and(|last| last.fallbacks == 0);
        let solve = || is_sound && solver.solve_pressure(problem.residual(), solution);
        let is_solved = timed(&mut history.solve_seconds, solve);
        if is_solved {
            timed(&mut history.update_seconds, || problem.update(solution, 1.0));
            evaluate(problem, false, history);
        }
        is_solved
    }

    fn iterate_locally(
        &mut self,
        problem: &mut dyn Problem<N>,
        history: &mut History,
        is_done: &dyn Fn(&History) -> bool,
    ) -> Result<(), SolverError> {
        let (mut least, mut idle) = (history.errors.misplaced, 0);
        for count in 0..LONGEST_SERIES {
            if is_done(history) || idle == PATIENCE || !history.errors.norm.is_finite() {
                break;
            }
            let system = timed(&mut history.assembly_seconds, || problem.local_system(count == 0));
            let Some(system) = system else { break };
            let solution = &mut self.linear.solution;
            let solved = timed(&mut history.solve_seconds, || system.solve(solution));
            system.jacobian.pattern().halo().communicator.agree(solved)?;
            history.errors =
                timed(&mut history.assembly_seconds, || problem.update_locally(solution));
            history.local_iterations += 1;
            (least, idle) = match history.errors.misplaced {
                now if now < PROGRESS * least => (now, 0),
                _ => (least, idle + 1),
            };
        }
        Ok(())
    }
}

impl<const N: usize> LocalSystem<'_, N> {
    /// Sets these rows of `x`. Unknowns that are held all round need no pressure stage.
    fn solve(&self, x: &mut [f64]) -> Result<(), SolverError> {
        let settings = LinearSettings {
            tolerance: LINEAR_TOLERANCE,
            max_iterations: LINEAR_ITERATIONS,
            restart: RESTART,
            scheme: Scheme::SingleStage,
            smoother: Smoother::Dilu(Dilu {}),
            ..LinearSettings::default()
        };
        let (matrix, residual) = (self.matrix(), self.residual.as_chunks::<N>().0);
        let b = Vec::from_iter(self.rows.iter().map(|&row| residual[row as usize]));
        let mut own = vec![[0.0; N]; b.len()];
        let mut solver = LinearSolver::for_pattern(&settings, matrix.pattern())?;
        solver.refresh(&matrix)?;
        match solver.solve(&matrix, b.as_flattened(), own.as_flattened_mut()) {
            // A rough solution is still a step, and the residual will judge it.
            Ok(_) | Err(SolverError::NotConverged { .. }) => {}
            Err(error) => return Err(error),
        }
        self.rows.iter().zip(own).for_each(|(&row, own)| x.as_chunks_mut().0[row as usize] = own);
        Ok(())
    }

    fn matrix(&self) -> Matrix<N> {
        const ABSENT: u32 = u32::MAX;
        let Self { jacobian, rows, .. } = self;
        let whole = jacobian.pattern();
        let mut places = vec![ABSENT; whole.column_count()];
        (0..).zip(*rows).for_each(|(place, &row)| places[row as usize] = place);
        let is_kept = |column: usize| places[column] != ABSENT;
        let parts = Parts::of_rows(rows.len());
        let columns = Rows::build(parts, |range| {
            let mut columns = Rows::with_capacity(range.len(), 7 * range.len());
            for &row in &rows[range] {
                let all = whole.columns(row as usize).iter().map(|&column| places[column as usize]);
                columns.push_row(all.filter(|&place| place != ABSENT));
            }
            columns
        });
        let pattern = Arc::new(Pattern::from_sorted(columns, Halo::default()));
        let mut matrix = Matrix::zeros(pattern.clone());
        parts.for_each(ByRow::new(pattern.start(), matrix.blocks_mut()), |range, blocks| {
            let all = rows[range].iter().flat_map(|&row| jacobian.row(row as usize));
            let mut blocks = blocks.entries.iter_mut();
            all.filter(|&(column, _)| is_kept(column))
                .for_each(|(_, block)| *blocks.next().expect("the pattern has it") = *block);
        });
        matrix
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;

    #[test]
    fn the_chosen_rows_are_solved_with_the_other_unknowns_at_zero() {
        let jacobian = &gallery::jacobian::<2>([6, 5, 4]);
        let residual = &gallery::noise(2 * jacobian.row_count(), 1);
        let rows = &Vec::from_iter((0..120).filter(|row| row % 7 < 5));
        let (mut x, mut left) = (vec![0.0; residual.len()], residual.clone());
        LocalSystem { jacobian, residual, rows }.solve(&mut x).unwrap();
        jacobian.residual(residual, &x, &mut left);
        let norm = |values: &[f64]| {
            let own = rows.iter().flat_map(|&row| values.as_chunks::<2>().0[row as usize]);
            own.map(|x| x * x).sum::<f64>().sqrt()
        };
        assert!(norm(&left) <= LINEAR_TOLERANCE * norm(residual));
        assert_eq!(x.iter().filter(|&&x| x != 0.0).count(), 2 * rows.len());
    }
}
