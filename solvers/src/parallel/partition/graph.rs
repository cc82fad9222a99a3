//! An undirected graph with weights on its vertices and edges.

use crate::parallel::rows::Rows;

pub struct Graph {
    pub vertex_weights: Vec<u32>,
    /// For each vertex, its neighbours and the weights of the edges to them.
    edges: Rows<(u32, u32)>,
}

impl Graph {
    /// Edges between the same two vertices add up, and those from a vertex to itself are dropped.
    pub fn new(
        vertex_weights: Vec<u32>,
        edges: impl Iterator<Item = ([u32; 2], u32)> + Clone,
    ) -> Self {
        let edges = edges.filter(|([a, b], _)| a != b);
        let both_ways = edges.flat_map(|([a, b], weight)| [(a, (b, weight)), (b, (a, weight))]);
        let mut repeated = Rows::gather(vertex_weights.len(), both_ways);
        let mut edges = Rows::default();
        for row in repeated.by_row().rows() {
            row.sort_unstable();
            edges.push_row(row.chunk_by(|a, b| a.0 == b.0).map(|same| {
                (same[0].0, same.iter().fold(0u32, |sum, edge| sum.saturating_add(edge.1)))
            }));
        }
        Self { vertex_weights, edges }
    }

    pub fn vertex_count(&self) -> usize {
        self.vertex_weights.len()
    }

    /// The neighbours of a vertex, each with the weight of the edge to it.
    pub fn edges(&self, vertex: usize) -> impl Iterator<Item = (usize, u32)> + Clone {
        self.edges.row(vertex).iter().map(|&(other, weight)| (other as usize, weight))
    }

    pub(super) fn weight(&self) -> u64 {
        self.vertex_weights.iter().copied().map(u64::from).sum()
    }

    /// The graph of `count` groups of vertices, given the group of each.
    pub(super) fn merged(&self, groups: &[u32], count: usize) -> Self {
        let mut weights = vec![0; count];
        for (&group, weight) in groups.iter().zip(&self.vertex_weights) {
            weights[group as usize] += weight;
        }
        let edges = self.edges.pairs().filter(|&(a, &(b, _))| a < b);
        let group = |vertex: u32| groups[vertex as usize];
        Self::new(weights, edges.map(|(a, &(b, weight))| ([group(a), group(b)], weight)))
    }
}
