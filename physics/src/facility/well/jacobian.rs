//! A well's share of the residual and the Jacobian.
//!
//! Its first equation is its control. The others say that the mixture is what enters the wellbore;
//! they matter only under cross-flow, and otherwise just hold the mixture still.

use super::connection::{CellSide, Exchange};
use super::{ActiveWell, Connection};
use crate::case::Phase;
use crate::dual::Dual;
use crate::properties::CellProperties;
use crate::report::WellMode;
use permea_solvers::sparse::{Block, Matrix, block};
use std::array::from_fn;

impl ActiveWell {
    /// Adds what leaves each connected cell. `phases` has the component of each equation.
    pub fn add_to_residual<const N: usize>(&self, phases: [Phase; N], residual: &mut [[f64; N]]) {
        for (connection, rates) in self.connections.iter().zip(self.connection_rates()) {
            for (residual, phase) in residual[connection.cell].iter_mut().zip(phases) {
                *residual += self.efficiency * self.scale[phase as usize] * rates[phase as usize];
            }
        }
    }

    /// Fills the well's row and column, which must be clear, and adds to its cells' diagonals.
    /// Returns the derivative of what leaves the reservoir when the unknowns of each cell move by
    /// that cell's `weights` and the well follows.
    pub fn add_to_jacobian<const N: usize>(
        &mut self,
        phases: [Phase; N],
        updates: usize,
        matrix: &mut Matrix<N>,
        cell: impl Fn(usize) -> (CellProperties<Dual<N>>, [f64; N]),
    ) -> Block<N> {
        if self.is_sealed() {
            return block::zero();
        }
        if self.segments.is_some() {
            return self.add_segments_to_jacobian(phases, updates, matrix, &cell);
        }
        let (row, bhp, mixture) = (self.row, self.point.bhp, self.point.mixture);
        let mut unknown_mixture = [Dual::from(0.0); 3];
        unknown_mixture[phases[0] as usize] = Dual::from(1.0);
        for (k, &phase) in phases.iter().enumerate().skip(1) {
            unknown_mixture[phase as usize] = Dual::unknown(mixture[phase as usize], k);
            unknown_mixture[phases[0] as usize] += -unknown_mixture[phase as usize];
        }

        // With the usual names: A cell by cell, C cell by well, B well by cell, D well by well.
        let [mut sum_a, mut sum_c, mut sum_b, mut d] = [block::zero::<N>(); 4];
        for index in 0..self.connections.len() {
            let connection = &self.connections[index];
            let (properties, weights) = cell(connection.cell);
            let blocks = |side: &CellSide<Dual<N>>, bhp, mixture| {
                self.equations(phases, self.exchange(connection, side, bhp, mixture), mixture)
            };
            let by_cell = |side| blocks(&side, bhp.into(), mixture.map(Dual::from));
            let ([a, b], is_fixed) =
                self.by_cell(connection, &properties, updates, matrix, by_cell);
            let [c, own] = blocks(&connection.side.held(), Dual::unknown(bhp, 0), unknown_mixture);
            block::add_scaled(matrix.block_mut(connection.cell, connection.cell), 1.0, &a);
            block::add_scaled(matrix.block_mut(connection.cell, row), 1.0, &c);
            block::add_scaled(matrix.block_mut(row, connection.cell), 1.0, &b);
            let weighted = |block: Block<N>| block.map(|row| from_fn(|k| row[k] * weights[k]));
            for (sum, term) in [
                (&mut sum_a, weighted(a)),
                (&mut sum_b, weighted(b)),
                (&mut sum_c, c),
                (&mut d, own),
            ] {
                block::add_scaled(sum, 1.0, &term);
            }
            self.connections[index].has_fixed_injectivity = is_fixed;
        }

        // Scaled to the well's productivity, its row is like a cell's, as the pressure solver needs.
        let productivity = (self.efficiency * self.productivity()).max(1e-30);
        d[0][0] += self.point.equation.by_bhp;
        let control_scale = if d[0][0].abs() > 0.0 { productivity / d[0][0] } else { 0.0 };
        for entry in matrix.pattern().span(row) {
            matrix.blocks_mut()[entry][0].iter_mut().for_each(|x| *x *= control_scale);
        }
        (d[0], sum_b[0]) = (d[0].map(|x| x * control_scale), sum_b[0].map(|x| x * control_scale));
        d[0][0] = productivity;
        for k in (1..N).filter(|_| !self.point.has_cross_flow) {
            d[k][k] = 1.0;
        }
        *matrix.block_mut(row, row) = d;

        if let Some(inverse) = block::inverse(&d) {
            block::add_scaled(
                &mut sum_a,
                -1.0,
                &block::product(&sum_c, &block::product(&inverse, &sum_b)),
            );
        }
        sum_a
    }

    /// The reservoir rate for each unit of drawdown.
    pub(super) fn productivity(&self) -> f64 {
        self.connections.iter().map(|at| at.factor * at.side.total_mobility).sum()
    }

    /// Of the scaled rates, in its control equation.
    pub(super) fn control_weights(&self) -> [f64; 3] {
        match self.point.mode {
            WellMode::Stopped => [1.0; 3],
            _ => self.unscaled(self.point.equation.by_rates),
        }
    }

    /// The `blocks` by a cell's unknowns, of which the first is the cell's own, and whether they take
    /// its injectivity as fixed. What enters a small cell may raise that faster than it fills the cell,
    /// and Newton's method would then head away from the solution. The first update is always exact,
    /// since most steps need no more.
    pub(super) fn by_cell<const N: usize>(
        &self,
        connection: &Connection,
        cell: &CellProperties<Dual<N>>,
        updates: usize,
        matrix: &Matrix<N>,
        blocks: impl Fn(CellSide<Dual<N>>) -> [Block<N>; 2],
    ) -> ([Block<N>; 2], bool) {
        let (side, was_fixed) = (CellSide::new(cell), connection.has_fixed_injectivity);
        let exact = blocks(side);
        if updates == 0 || connection.drawdown(&connection.side, self.wellbore(connection).0) >= 0.0
        {
            return (exact, was_fixed);
        }
        let fixed = blocks(connection.side.held_but_for(side.pressure));
        let is_fixed =
            was_fixed || differ_in_sign(matrix.diagonal(connection.cell), [exact[0], fixed[0]]);
        (if is_fixed { fixed } else { exact }, is_fixed)
    }

    /// The derivatives of one connection's terms in its cell's equations, and in the well's.
    fn equations<const N: usize>(
        &self,
        phases: [Phase; N],
        exchange: Exchange<Dual<N>>,
        mixture: [Dual<N>; 3],
    ) -> [Block<N>; 2] {
        let net = exchange.net(mixture);
        let weights = self.control_weights();
        let control = net[0] * weights[0] + net[1] * weights[1] + net[2] * weights[2];
        let mixing = |c: usize| match self.input.control.injects.filter(|_| self.is_flowing()) {
            _ if !self.point.has_cross_flow => Dual::from(0.0),
            None => mixture[c] * exchange.total_inflow() - exchange.inflow[c],
            Some(phase) if phase as usize == c => (net[0] + net[1] + net[2]) - net[c],
            Some(_) => -net[c],
        };
        let of_well = |k: usize| if k == 0 { control } else { mixing(phases[k] as usize) };
        [
            phases.map(|phase| (net[phase as usize] * self.efficiency).gradient),
            from_fn(|k| of_well(k).gradient),
        ]
    }
}

/// Whether the two terms give a cell's block determinants of opposite signs.
fn differ_in_sign<const N: usize>(diagonal: &Block<N>, terms: [Block<N>; 2]) -> bool {
    let [first, second] = terms.map(|mut sum| {
        block::add_scaled(&mut sum, 1.0, diagonal);
        block::dot(&block::first_cofactors(&sum), &sum.map(|row| row[0]))
    });
    first / second < 0.0
}
