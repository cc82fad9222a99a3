//! Orders the nodes of a flow so that each comes after all that feed it. Nodes on a cycle cannot be
//! so ordered, and stay together as one block.
//!
//! Tarjan, "Depth-first search and linear graph algorithms" (1972).

const UNSEEN: u32 = 0;
const PLACED: u32 = u32::MAX;

pub(super) struct FlowOrder {
    nodes: Vec<u32>,
    /// Where each block starts among the nodes, and then their number.
    bounds: Vec<u32>,
}

impl FlowOrder {
    /// Node n is fed by `upstream[start[n]..start[n + 1]]`. Those with no row there are left out.
    pub fn new(start: &[u32], upstream: &[u32]) -> Self {
        let count = start.len() - 1;
        let mut order = Self { nodes: Vec::with_capacity(count), bounds: vec![0] };
        // For a node that waits, the earliest place among those waiting that it reaches, from 1.
        let mut lowest = vec![UNSEEN; count];
        let mut waiting: Vec<u32> = Vec::new();
        // The search's way upstream: each node with its own place and its next edge.
        let mut path: Vec<(usize, u32, u32)> = Vec::new();
        for root in 0..count {
            let mut entered = (lowest[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entered.take() {
                    waiting.push(node as u32);
                    lowest[node] = waiting.len() as u32;
                    path.push((node, lowest[node], start[node]));
                }
                let Some(&mut (node, place, ref mut edge)) = path.last_mut() else { break };
                while *edge < start[node + 1] && entered.is_none() {
                    let other = upstream[*edge as usize] as usize;
                    match lowest.get(other).copied().unwrap_or(PLACED) {
                        UNSEEN => entered = Some(other),
                        reach => (lowest[node], *edge) = (lowest[node].min(reach), *edge + 1),
                    }
                }
                if entered.is_none() {
                    path.pop();
                    if lowest[node] == place {
                        for member in waiting.drain(place as usize - 1..).rev() {
                            lowest[member as usize] = PLACED;
                            order.nodes.push(member);
                        }
                        order.bounds.push(order.nodes.len() as u32);
                    }
                }
            }
        }
        order
    }

    /// From upstream to downstream.
    pub fn blocks(&self) -> impl Iterator<Item = &[u32]> {
        self.bounds.windows(2).map(|ends| &self.nodes[ends[0] as usize..ends[1] as usize])
    }
}
