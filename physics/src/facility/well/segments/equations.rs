//! The equations of the segments, and their derivatives.
//!
//! A segment conserves water, oil and gas, and its pressure is its outlet's plus what it loses on the
//! way there. Its unknowns are that pressure, the shares of oil and gas in its mixture, and its rate.

use super::pressure_drop::{pressure_drop, velocity_head};
use super::{Node, Segments};
use crate::dual::{Dual, Scalar};
use crate::facility::well::ActiveWell;
use crate::facility::well::mixture::Mixture;
use crate::units::ATMOSPHERE;
use permea_solvers::sparse::Block;
use std::array::from_fn;

/// The place of the rate among the unknowns, and of the pressure among the equations.
pub(super) const LAST: usize = 3;

#[derive(Clone, Copy, Default)]
pub(super) struct Linearised {
    pub residual: [f64; 4],
    /// The segment's equations by its own unknowns, and by its outlet's.
    pub own: Block<4>,
    pub by_outlet: Block<4>,
    /// Its outlet's equations by the segment's unknowns.
    pub of_outlet: Block<4>,
}

impl Node {
    pub(super) fn unknown_pressure(&self) -> Dual<4> {
        Dual::unknown(self.pressure, 0)
    }

    pub(super) fn unknown_mixture(&self) -> [Dual<4>; 3] {
        let [oil, gas] = [1, 2].map(|c| Dual::unknown(self.mixture[c], c));
        [Dual { value: self.mixture[0], ..-(oil + gas) }, oil, gas]
    }
}

impl Linearised {
    fn add(&mut self, equation: usize, term: Dual<4>) {
        self.residual[equation] += term.value;
        self.own[equation] = from_fn(|k| self.own[equation][k] + term.gradient[k]);
    }
}

impl Segments {
    /// The top segment's pressure is given. `injected` is what enters there when its rate is negative.
    pub(super) fn linearise(
        &self,
        well: &ActiveWell,
        nodes: &[Node],
        injected: Option<[f64; 3]>,
    ) -> Vec<Linearised> {
        let mut rows = vec![Linearised::default(); nodes.len()];
        for at in &well.connections {
            let (node, mixture) = (&nodes[at.segment], nodes[at.segment].unknown_mixture());
            let exchange = well.exchange(at, &at.side.held(), node.unknown_pressure(), mixture);
            let net = exchange.net(mixture);
            (0..3).for_each(|c| rows[at.segment].add(c, -net[c]));
        }
        for (row, node) in rows.iter_mut().zip(nodes) {
            let mixture = node.unknown_mixture();
            (0..3).for_each(|c| {
                row.add(c, (mixture[c] - self.first_mixture[c]) * self.stagnant_rate)
            });
        }
        let passing = injected.filter(|_| nodes[0].rate < 0.0).map(|own| own.map(Dual::from));
        for (c, share) in passing.unwrap_or(nodes[0].unknown_mixture()).into_iter().enumerate() {
            rows[0].add(c, Dual::unknown(nodes[0].rate, LAST) * share);
        }
        rows[0].add(LAST, Dual::unknown(0.0, 0));
        (1..nodes.len()).for_each(|segment| self.add_pipe(well, nodes, segment, &mut rows));
        rows
    }

    /// What passes from a segment to its outlet. It is the fluid of whichever is upstream.
    fn add_pipe(&self, well: &ActiveWell, nodes: &[Node], segment: usize, rows: &mut [Linearised]) {
        let (outlet, rate) = (self.outlet(segment), Dual::unknown(nodes[segment].rate, LAST));
        let upstream = if rate.value >= 0.0 { segment } else { outlet };
        let mixture = nodes[upstream].unknown_mixture();
        let pressure = nodes[upstream].unknown_pressure() + self.heads[upstream];
        let fluid =
            Mixture::new(self.pvt(), pressure.at_least(ATMOSPHERE.into()), well.unscaled(mixture));
        let (pipe, flow) = (self.tubing.pipe(segment), rate * fluid.mass);
        let mut drop = pressure_drop(&pipe, self.devices[segment].as_ref(), flow, &fluid);
        let mut brought = Dual::from(0.0);
        if self.tubing.acceleration {
            drop += velocity_head(pipe.area, flow, &fluid);
            // What enters a wider segment slows down in it, and regains no pressure by that.
            let area = pipe.area.max(self.tubing.segments[outlet].area);
            brought = if outlet > 0 { velocity_head(area, flow, &fluid) } else { brought };
        }

        let passing = mixture.map(|share| share * rate);
        let terms = [0, 1, 2].map(|c| [passing[c], -passing[c]]);
        for (equation, [here, there]) in terms.into_iter().chain([[-drop, brought]]).enumerate() {
            rows[segment].residual[equation] += here.value;
            rows[outlet].residual[equation] += there.value;
            for k in 0..4 {
                if k == LAST || upstream == segment {
                    rows[segment].own[equation][k] += here.gradient[k];
                    rows[segment].of_outlet[equation][k] += there.gradient[k];
                } else {
                    rows[segment].by_outlet[equation][k] += here.gradient[k];
                    rows[outlet].own[equation][k] += there.gradient[k];
                }
            }
        }
        rows[segment].add(LAST, nodes[segment].unknown_pressure() - nodes[outlet].pressure);
        rows[segment].by_outlet[LAST][0] -= 1.0;
    }
}
