//! Partitioning by METIS (Karypis and Kumar, "A Fast and High Quality Multilevel Scheme for
//! Partitioning Irregular Graphs").

use super::counts::fit_weights;
use metis::Idx;
use permea_solvers::parallel::{Graph, partition};

/// With fewer vertices than this for each part, METIS may complain on standard output.
const FEWEST_VERTICES: usize = 20;

pub(super) fn metis(graph: &Graph, count: usize) -> Vec<u32> {
    let is_large = graph.vertex_count() >= FEWEST_VERTICES * count;
    is_large.then(|| call_metis(graph, count)).flatten().unwrap_or_else(|| partition(graph, count))
}

/// `None` if METIS fails, or if the graph is too large for its indices.
fn call_metis(graph: &Graph, count: usize) -> Option<Vec<u32>> {
    let edges = (0..graph.vertex_count()).flat_map(|vertex| graph.edges(vertex));
    // METIS adds weights up. With them, the numbers of vertices and of edges are known to fit.
    let vertex_weights = fit_weights(graph.vertex_weights.iter().copied(), Idx::MAX)?;
    let edge_weights = fit_weights(edges.map(|(_, weight)| weight), Idx::MAX)?;
    let (mut start, mut neighbours) = (vec![0], Vec::new());
    for vertex in 0..graph.vertex_count() {
        neighbours.extend(graph.edges(vertex).map(|(other, _)| other as Idx));
        start.push(neighbours.len() as Idx);
    }
    let mut parts = vec![0; graph.vertex_count()];
    let graph = metis::Graph::new(1, count as Idx, &start, &neighbours).ok()?;
    graph.set_vwgt(&vertex_weights).set_adjwgt(&edge_weights).part_kway(&mut parts).ok()?;
    Some(parts.into_iter().map(|part| part as u32).collect())
}
