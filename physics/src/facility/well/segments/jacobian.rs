//! The segments in the Jacobian, a row of blocks each.
//!
//! A segment's rate is eliminated by its pressure equation. What is left is like a cell: it conserves
//! each component, and its unknowns are its pressure and mixture. So every preconditioner takes it.

use super::Segments;
use super::equations::{LAST, Linearised};
use crate::case::Phase;
use crate::dual::Dual;
use crate::facility::well::ActiveWell;
use crate::properties::CellProperties;
use permea_solvers::sparse::{Block, Matrix, block};
use std::array::from_fn;

/// A pipe with next to no friction is given this much, as a share of the resistance of all the well's
/// connections. A smaller one would drown them in rounding.
const LEAST_RESISTANCE: f64 = 1e-6;

impl ActiveWell {
    /// As [`Self::add_to_jacobian`].
    pub(in crate::facility::well) fn add_segments_to_jacobian<const N: usize>(
        &mut self,
        phases: [Phase; N],
        updates: usize,
        matrix: &mut Matrix<N>,
        cell: &dyn Fn(usize) -> (CellProperties<Dual<N>>, [f64; N]),
    ) -> Block<N> {
        let Some(segments) = self.segments.take() else { return block::zero() };
        let (top, count) = (self.row, segments.nodes.len());
        (0..count)
            .for_each(|segment| *matrix.block_mut(top - segment, top - segment) = block::zero());
        let injected = self.input.control.injects.filter(|_| self.is_flowing());
        let injected = injected.map(|_| segments.first_mixture);
        segments.add_pipes(self, injected, phases, matrix);
        self.segments = Some(segments);

        // How each segment's equations, and the reservoir's, answer a shift of the cells.
        let (mut shifted, mut response) = (vec![block::zero(); count], block::zero());
        for index in 0..self.connections.len() {
            let at = &self.connections[index];
            let ((properties, weights), (pressure, mixture)) = (cell(at.cell), self.wellbore(at));
            let by_cell = |side| {
                let mixture = mixture.map(Dual::from);
                let net = self.exchange(at, &side, pressure.into(), mixture).net(mixture);
                [self.efficiency, -1.0].map(|by| phases.map(|it| (net[it as usize] * by).gradient))
            };
            let ([a, b], is_fixed) = self.by_cell(at, &properties, updates, matrix, by_cell);
            let node = super::Node { pressure, mixture, rate: 0.0 };
            let mixture = node.unknown_mixture();
            let net =
                self.exchange(at, &at.side.held(), node.unknown_pressure(), mixture).net(mixture);
            let c = reduced(phases, from_fn(|c| (net[c] * self.efficiency).gradient));
            block::add_scaled(matrix.block_mut(at.cell, at.cell), 1.0, &a);
            block::add_scaled(matrix.block_mut(at.cell, top - at.segment), 1.0, &c);
            block::add_scaled(matrix.block_mut(top - at.segment, at.cell), 1.0, &b);
            let weighted = |block: Block<N>| block.map(|row| from_fn(|k| row[k] * weights[k]));
            block::add_scaled(&mut response, 1.0, &weighted(a));
            block::add_scaled(&mut shifted[at.segment], 1.0, &weighted(b));
            self.connections[index].has_fixed_injectivity = is_fixed;
        }
        let combination = self.control_at_top(phases, injected, matrix);
        shifted[0] = block::product(&combination, &shifted[0]);

        let segments = self.segments.as_deref().expect("it was put back");
        if let Some(followed) = segments.follow(top, matrix, shifted) {
            for at in &self.connections {
                let c = matrix.block_mut(at.cell, top - at.segment);
                block::add_scaled(&mut response, -1.0, &block::product(c, &followed[at.segment]));
            }
        }
        response
    }

    /// The top's row lacks what passes the wellhead. Its equations are combined so that they need no
    /// such rate: into the control, and the mixing of all that meets there. Returns that combination.
    fn control_at_top<const N: usize>(
        &self,
        phases: [Phase; N],
        injected: Option<[f64; 3]>,
        matrix: &mut Matrix<N>,
    ) -> Block<N> {
        let Some(segments) = &self.segments else { return block::identity() };
        let (node, own) = (segments.nodes[0], *matrix.diagonal(self.row));
        let injected = injected.filter(|_| node.rate < 0.0);
        let passing = phases.map(|phase| injected.unwrap_or(node.mixture)[phase as usize]);
        let mut combination: Block<N> = from_fn(|k| from_fn(|c| f64::from(k == c) - passing[k]));
        // The control is scaled to the size of the other rows, as the pressure solver needs.
        let weights = phases.map(|phase| -self.control_weights()[phase as usize]);
        let size = own.iter().map(|row| row[0]).sum::<f64>().abs().max(1e-30);
        let slope = block::dot(&weights, &own.map(|row| row[0])) + self.point.equation.by_bhp;
        combination[0] =
            weights.map(|weight| if slope != 0.0 { weight * size / slope } else { 0.0 });
        for entry in matrix.pattern().span(self.row) {
            let block = &mut matrix.blocks_mut()[entry];
            *block = block::product(&combination, block);
        }
        let own = matrix.block_mut(self.row, self.row);
        own[0][0] = size;
        // Flowing backwards, a producer takes in what it holds, which leaves its mixture free.
        (1..N).filter(|_| injected.is_none()).for_each(|k| own[k][k] += node.rate);
        combination
    }
}

impl Segments {
    /// Enters the segments' equations by each other's unknowns, with nothing passing the wellhead.
    fn add_pipes<const N: usize>(
        &self,
        well: &ActiveWell,
        injected: Option<[f64; 3]>,
        phases: [Phase; N],
        matrix: &mut Matrix<N>,
    ) {
        let mut nodes = self.nodes.clone();
        nodes[0].rate = 0.0;
        let mut rows = self.linearise(well, &nodes, injected);
        // The velocity head that an inlet brings would reach rows further off. It is taken to change
        // as if the inlet had the segment's fluid and kept its share of the rate.
        for inlet in 1..rows.len() {
            let (segment, mut brought) = (self.outlet(inlet), rows[inlet].of_outlet[LAST]);
            let share = nodes[inlet].rate / nodes[segment].rate;
            brought[LAST] *= if share > 0.0 { share.min(1.0) } else { 0.0 };
            rows[segment].own[LAST] = from_fn(|k| rows[segment].own[LAST][k] + brought[k]);
        }
        let least = LEAST_RESISTANCE / well.productivity().max(1e-30);
        let mut add = |segment: usize, by: usize, block: [[f64; 4]; 3]| {
            let place = matrix.block_mut(well.row - segment, well.row - by);
            block::add_scaled(place, 1.0, &reduced(phases, block));
        };
        add(0, 0, from_fn(|c| rows[0].own[c]));
        for (segment, Linearised { own, by_outlet, of_outlet, .. }) in
            rows.iter().enumerate().skip(1)
        {
            let (outlet, resistance) = (self.outlet(segment), (-own[LAST][LAST]).max(least));
            // Direct derivatives, and those by way of the rate.
            let total = |direct: &Block<4>, by_rate: &Block<4>, of_pressure: [f64; 4]| {
                from_fn(|c| {
                    from_fn(|k| direct[c][k] + by_rate[c][LAST] * of_pressure[k] / resistance)
                })
            };
            add(segment, segment, total(own, own, own[LAST]));
            add(segment, outlet, total(by_outlet, own, by_outlet[LAST]));
            add(outlet, segment, total(of_outlet, of_outlet, own[LAST]));
            add(outlet, outlet, total(&block::zero(), of_outlet, by_outlet[LAST]));
        }
    }

    /// Solves the segments' rows alone, for these right-hand sides.
    fn follow<const N: usize>(
        &self,
        top: usize,
        matrix: &mut Matrix<N>,
        mut sides: Vec<Block<N>>,
    ) -> Option<Vec<Block<N>>> {
        let mut at = |segment: usize, by: usize| *matrix.block_mut(top - segment, top - by);
        let mut pivots = Vec::from_iter((0..sides.len()).map(|segment| at(segment, segment)));
        for segment in (0..sides.len()).rev() {
            let (outlet, inverse) = (self.outlet(segment), block::inverse(&pivots[segment])?);
            sides[segment] = block::product(&inverse, &sides[segment]);
            if segment > 0 {
                pivots[segment] = block::product(&inverse, &at(segment, outlet));
                for list in [&mut pivots, &mut sides] {
                    let passed = block::product(&at(outlet, segment), &list[segment]);
                    block::add_scaled(&mut list[outlet], -1.0, &passed);
                }
            }
        }
        for segment in 1..sides.len() {
            let passed = block::product(&pivots[segment], &sides[self.outlet(segment)]);
            block::add_scaled(&mut sides[segment], -1.0, &passed);
        }
        Some(sides)
    }
}

/// From water, oil and gas to the components that the model has. Of their shares, the first is what
/// the others leave.
fn reduced<const N: usize>(phases: [Phase; N], block: [[f64; 4]; 3]) -> Block<N> {
    phases.map(|equation| {
        let row = block[equation as usize];
        let by_share = |phase: Phase| [0.0, row[1], row[2]][phase as usize];
        from_fn(|k| if k == 0 { row[0] } else { by_share(phases[k]) - by_share(phases[0]) })
    })
}
