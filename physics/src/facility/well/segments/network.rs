//! The segments at a given bottom-hole pressure, by Newton's method with the cells held still.

use super::equations::Linearised;
use super::{Node, Segments};
use crate::facility::well::connection::Exchange;
use crate::facility::well::{ActiveWell, OperatingPoint};
use crate::report::WellMode;
use permea_solvers::sparse::block;
use std::array::from_fn;

const MOST_ITERATIONS: usize = 100;
/// Newton's method squares an update this small, of a pressure in Pa and of a share, so it is the last.
const LAST_UPDATE: [f64; 2] = [0.1, 1e-6];
/// Until then it is common for an update to be larger than the one before.
const FREE_ITERATIONS: usize = 5;

impl Segments {
    pub(in crate::facility::well) fn at_pressure(
        &self,
        well: &ActiveWell,
        bhp: f64,
        is_injecting: bool,
    ) -> OperatingPoint {
        let (nodes, _) = self.solve(well, bhp, is_injecting);
        let (mut net, mut all) = ([0.0; 3], Exchange::none());
        for (node, exchange) in nodes.iter().zip(self.exchanges(well, &nodes)) {
            net = from_fn(|c| net[c] + exchange.net(node.mixture)[c]);
            all = all.plus(exchange);
        }
        OperatingPoint {
            bhp,
            mixture: nodes[0].mixture,
            rates: well.unscaled(net),
            mode: WellMode::Bhp,
            has_cross_flow: all.outflow > 0.0 && all.total_inflow() > 0.0,
            ..OperatingPoint::default()
        }
    }

    /// From the present nodes. Returns the new ones, and whether they are a solution.
    pub(super) fn solve(
        &self,
        well: &ActiveWell,
        bhp: f64,
        is_injecting: bool,
    ) -> (Vec<Node>, bool) {
        let injected = is_injecting.then_some(self.first_mixture);
        let (mut nodes, shift) = (self.nodes.clone(), bhp - self.nodes[0].pressure);
        nodes.iter_mut().for_each(|node| node.pressure += shift);
        nodes[0].pressure = bhp;
        self.distribute(well, &mut nodes, injected);
        let (mut fraction, mut last) = (1.0_f64, f64::INFINITY);
        let mut last_update = Vec::new();
        for iteration in 0..MOST_ITERATIONS {
            let Some(update) = self.update(self.linearise(well, &nodes, injected)) else { break };
            let largest_rate =
                nodes.iter().fold(self.stagnant_rate, |most, it| it.rate.abs().max(most));
            // A mixture counts for as much as flows with it.
            let size = |(node, change): (&Node, &[f64; 4])| {
                let of_shares =
                    change[1].abs().max(change[2].abs()) * node.rate.abs() / largest_rate;
                (change[0].abs() / LAST_UPDATE[0]).max(of_shares / LAST_UPDATE[1])
            };
            let size = nodes.iter().zip(&update).map(size).fold(0.0, f64::max);
            // The size may also grow on a straight way to no flow, where the mixture turns over.
            let along: f64 = update
                .iter()
                .zip(&last_update)
                .map(|(new, old): (_, &[f64; 4])| new[0] * old[0])
                .sum();
            let is_swinging = iteration > FREE_ITERATIONS && size > 0.9 * last && along <= 0.0;
            fraction =
                if is_swinging { (0.5 * fraction).max(0.05) } else { (1.5 * fraction).min(1.0) };
            last = size;
            for (node, change) in nodes.iter_mut().zip(&update) {
                node.pressure -= fraction * change[0];
                let [oil, gas] = [1, 2].map(|c| node.mixture[c] - fraction * change[c]);
                let is_present = |c: usize| f64::from(well.scale[c] > 0.0);
                let shares: [f64; 3] =
                    from_fn(|c| [1.0 - oil - gas, oil, gas][c].max(0.0) * is_present(c));
                let sum = shares[0] + shares[1] + shares[2];
                node.mixture =
                    if sum > 0.0 { shares.map(|share| share / sum) } else { node.mixture };
            }
            (nodes[0].pressure, last_update) = (bhp, update);
            self.distribute(well, &mut nodes, injected);
            if size < 1.0 {
                return (nodes, true);
            }
        }
        (nodes, false)
    }

    /// By segment, through its connections.
    fn exchanges(&self, well: &ActiveWell, nodes: &[Node]) -> Vec<Exchange<f64>> {
        let mut sums = vec![Exchange::none(); nodes.len()];
        for at in &well.connections {
            let Node { pressure, mixture, .. } = nodes[at.segment];
            sums[at.segment] =
                sums[at.segment].plus(well.exchange(at, &at.side, pressure, mixture));
        }
        sums
    }

    /// Sets the rates that the pressures draw, and the mixtures that those bring. A segment is mixed
    /// after all that feed it: first up the well, and then down.
    fn distribute(&self, well: &ActiveWell, nodes: &mut [Node], injected: Option<[f64; 3]>) {
        let exchanges = self.exchanges(well, nodes);
        let mut entering = Vec::with_capacity(nodes.len());
        for (node, exchange) in nodes.iter_mut().zip(exchanges) {
            node.rate = exchange.total_inflow() - exchange.outflow;
            entering.push(added(exchange.inflow, self.stagnant_rate, self.first_mixture));
        }
        for segment in (1..nodes.len()).rev() {
            let (outlet, rate) = (self.outlet(segment), nodes[segment].rate);
            nodes[outlet].rate += rate;
            entering[outlet] = added(entering[outlet], rate.max(0.0), shares(entering[segment]));
        }
        for segment in 0..nodes.len() {
            let above =
                if segment == 0 { injected } else { Some(nodes[self.outlet(segment)].mixture) };
            let down = (-nodes[segment].rate).max(0.0);
            nodes[segment].mixture =
                shares(added(entering[segment], down, above.unwrap_or_default()));
        }
    }

    /// Gaussian elimination from the toes to the top, and back.
    fn update(&self, mut rows: Vec<Linearised>) -> Option<Vec<[f64; 4]>> {
        for segment in (0..rows.len()).rev() {
            let inverse = block::inverse(&rows[segment].own)?;
            let row = &mut rows[segment];
            row.residual = block::times_vector(&inverse, &row.residual);
            row.by_outlet = block::product(&inverse, &row.by_outlet);
            let Linearised { residual, by_outlet, of_outlet, .. } = *row;
            if segment > 0 {
                let outlet = &mut rows[self.outlet(segment)];
                let passed = block::times_vector(&of_outlet, &residual);
                outlet.residual = from_fn(|k| outlet.residual[k] - passed[k]);
                block::add_scaled(&mut outlet.own, -1.0, &block::product(&of_outlet, &by_outlet));
            }
        }
        let mut update = vec![rows[0].residual];
        for (segment, row) in rows.iter().enumerate().skip(1) {
            let from_outlet = block::times_vector(&row.by_outlet, &update[self.outlet(segment)]);
            update.push(from_fn(|k| row.residual[k] - from_outlet[k]));
        }
        update.as_flattened().iter().all(|change| change.is_finite()).then_some(update)
    }
}

fn added(amounts: [f64; 3], rate: f64, mixture: [f64; 3]) -> [f64; 3] {
    from_fn(|c| amounts[c] + rate * mixture[c])
}

fn shares(amounts: [f64; 3]) -> [f64; 3] {
    let total = amounts[0] + amounts[1] + amounts[2];
    amounts.map(|amount| amount / total)
}
