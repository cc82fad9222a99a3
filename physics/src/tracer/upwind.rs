//! One implicit upwind step. In each node,
//! (volume / Δt + outflow) c − Σ inflow × c upstream = old amount / Δt + injection.
//!
//! In the order of the flow this system is triangular but for small cycles, so one sweep solves it:
//! Natvig and Lie, "Fast computation of multiphase flow in porous media by implicit discontinuous
//! Galerkin schemes with optimal ordering of elements" (2008).

use super::flow_order::FlowOrder;
use super::network::Network;
use permea_solvers::parallel::Halo;

/// A cycle is swept until no concentration changes by more than this share of itself.
const TOLERANCE: f64 = 1e-12;
/// Each sweep gains the share of the flow that does not go round again, which is seldom small.
const MOST_SWEEPS: usize = 10_000;
/// The tail of a front falls off for ever, and subnormal numbers are slow.
const NEGLIGIBLE: f64 = 1e-60;

pub(super) struct UpwindSystem {
    parts: usize,
    /// The first edge into each node, and then their number.
    start: Vec<u32>,
    upstream: Vec<u32>,
    rate: Vec<f64>,
    /// 0 in a node that holds and receives nothing.
    inverse_diagonal: Vec<f64>,
    order: FlowOrder,
}

impl UpwindSystem {
    pub fn new(network: &Network) -> Self {
        let (nodes, edges) = (network.after.len(), &network.edges);
        let mut start = vec![0u32; nodes + 1];
        edges.iter().for_each(|edge| start[edge.to as usize] += 1);
        (0..nodes).for_each(|node| start[node + 1] += start[node]);
        let (mut upstream, mut rate) = (vec![0; edges.len()], vec![0.0; edges.len()]);
        for edge in edges {
            let place = &mut start[edge.to as usize];
            *place -= 1;
            (upstream[*place as usize], rate[*place as usize]) = (edge.from, edge.rate);
        }
        let inverse = |node| Some(network.dilution(node).recip()).filter(|x| x.is_finite());
        let inverse_diagonal = (0..nodes).map(|node| inverse(node).unwrap_or(0.0)).collect();
        let order = FlowOrder::new(&start, &upstream);
        Self { parts: network.parts, start, upstream, rate, inverse_diagonal, order }
    }

    /// For `width` tracers at once, which lie side by side in each node. `values` comes as a guess.
    ///
    /// Ranks sweep again until no news crosses a border.
    pub fn solve(&self, width: usize, sources: &[f64], values: &mut Vec<f64>, halo: &Halo) {
        let (own, of_cell) = (sources.len(), width * self.parts);
        let mut sums = vec![0.0; width];
        for round in 0..MOST_SWEEPS {
            let ghosts = halo.fetch(|cell| values[cell * of_cell..][..of_cell].to_vec());
            let has_news = values[own..].iter().zip(&ghosts).any(|(&old, &new)| differ(old, new));
            if round > 0 && !halo.communicator.any(has_news) {
                break;
            }
            values.splice(own.., ghosts);
            for block in self.order.blocks() {
                for _ in 0..if block.len() == 1 { 1 } else { MOST_SWEEPS } {
                    let relax = |changed, &node| {
                        self.relax(node as usize, sources, values, &mut sums) | changed
                    };
                    if !block.iter().fold(false, relax) {
                        break;
                    }
                }
            }
        }
        values.truncate(own);
    }

    /// Solves one node's equations. Returns whether that changed it.
    #[inline]
    fn relax(&self, node: usize, sources: &[f64], values: &mut [f64], sums: &mut [f64]) -> bool {
        let width = sums.len();
        sums.copy_from_slice(&sources[node * width..][..width]);
        for edge in self.start[node] as usize..self.start[node + 1] as usize {
            let upstream = &values[self.upstream[edge] as usize * width..][..width];
            sums.iter_mut().zip(upstream).for_each(|(sum, c)| *sum += self.rate[edge] * c);
        }
        let mut has_changed = false;
        for (value, sum) in values[node * width..].iter_mut().zip(sums) {
            let new = *sum * self.inverse_diagonal[node];
            let new = if new < NEGLIGIBLE { 0.0 } else { new };
            has_changed |= differ(*value, new);
            *value = new;
        }
        has_changed
    }
}

fn differ(old: f64, new: f64) -> bool {
    (new - old).abs() > TOLERANCE * new + NEGLIGIBLE / TOLERANCE
}
