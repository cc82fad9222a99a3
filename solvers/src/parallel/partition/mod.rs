//! Cuts a graph into parts of equal weight with little weight between them.
//!
//! Karypis and Kumar, "Multilevel k-way Partitioning Scheme for Irregular Graphs": merge vertices
//! along heavy edges, cut the small graph, and improve the cut on the way back.

mod bisection;
mod graph;

pub use graph::Graph;

/// The graph is merged down to about so many vertices for each part.
const VERTICES_PER_PART: usize = 60;
/// The most that a part may weigh, over the mean.
const IMBALANCE: f64 = 1.04;
const PASSES: usize = 6;

/// The part of each vertex. A part may be empty if the graph is tiny.
pub fn partition(graph: &Graph, count: usize) -> Vec<u32> {
    if count <= 1 {
        return vec![0; graph.vertex_count()];
    }
    let wanted = VERTICES_PER_PART * count;
    let (pairs, pair_count) = match_heavy_edges(graph, 1 + 2 * graph.weight() / wanted as u64);
    let mut parts = if graph.vertex_count() > wanted && 10 * pair_count < 9 * pairs.len() {
        let coarse = partition(&graph.merged(&pairs, pair_count), count);
        pairs.iter().map(|&pair| coarse[pair as usize]).collect()
    } else {
        bisection::cut(graph, count)
    };
    refine(graph, &mut parts, count);
    parts
}

/// The pair of each vertex, and the number of pairs. No pair outweighs `heaviest`.
fn match_heavy_edges(graph: &Graph, heaviest: u64) -> (Vec<u32>, usize) {
    const SINGLE: u32 = u32::MAX;
    let (mut pairs, mut count) = (vec![SINGLE; graph.vertex_count()], 0);
    for vertex in 0..pairs.len() {
        if pairs[vertex] == SINGLE {
            let heavy = graph.edges(vertex).map(|(_, weight)| weight / 4).max().unwrap_or(0);
            let fits = |&(other, weight): &(usize, u32)| {
                pairs[other] == SINGLE
                    && weight >= heavy
                    && u64::from(graph.vertex_weights[vertex] + graph.vertex_weights[other])
                        <= heaviest
            };
            let best = graph.edges(vertex).filter(fits).min_by_key(|&(_, weight)| !weight);
            let partner = best.map_or(vertex, |(other, _)| other);
            (pairs[vertex], pairs[partner]) = (count, count);
            count += 1;
        }
    }
    (pairs, count as usize)
}

/// Moves vertices to neighbouring parts where that lightens the cut or evens the loads.
fn refine(graph: &Graph, parts: &mut [u32], count: usize) {
    let most = (IMBALANCE * graph.weight() as f64 / count as f64).ceil() as u64;
    let mut loads = vec![0; count];
    for (&part, &weight) in parts.iter().zip(&graph.vertex_weights) {
        loads[part as usize] += u64::from(weight);
    }
    let mut ties = vec![0i64; count];
    for _ in 0..PASSES {
        for vertex in 0..parts.len() {
            let (home, weight) = (parts[vertex] as usize, u64::from(graph.vertex_weights[vertex]));
            let around = || graph.edges(vertex).map(|(other, tie)| (parts[other] as usize, tie));
            if loads[home] == weight || around().all(|(part, _)| part == home) {
                continue;
            }
            around().for_each(|(part, tie)| ties[part] += i64::from(tie));
            let is_better = |&part: &usize| {
                let (gain, load) = (ties[part] - ties[home], loads[part] + weight);
                gain > 0 && load <= most || load < loads[home] && (gain >= 0 || loads[home] > most)
            };
            let best = around().map(|(part, _)| part).filter(is_better).max_by_key(|&to| ties[to]);
            around().for_each(|(part, _)| ties[part] = 0);
            if let Some(part) = best {
                (loads[home], loads[part]) = (loads[home] - weight, loads[part] + weight);
                parts[vertex] = part as u32;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;

    #[test]
    fn a_cube_is_cut_evenly_and_nearly_as_well_as_into_cubes() {
        let graph = gallery::poisson([24; 3]).pattern().graph();
        for (count, planes) in [(2, 1), (8, 3), (27, 6), (64, 9)] {
            let parts = partition(&graph, count);
            let is_cut = |a: usize| graph.edges(a).filter(|&(b, _)| parts[a] < parts[b]).count();
            let cut: usize = (0..parts.len()).map(is_cut).sum();
            assert!(cut <= planes * 24 * 24 * 3 / 2, "{count} parts: {cut} edges");
            let size = |part| parts.iter().filter(|&&other| other == part).count();
            let largest = (0..count as u32).map(size).max().unwrap();
            assert!(10 * largest * count <= 11 * parts.len(), "{count} parts: {largest}");
        }
    }

    #[test]
    fn heavy_edges_stay_whole() {
        // A ring, with two light links opposite each other.
        let links = (0..400).map(|a| ([a, (a + 1) % 400], if a % 200 == 77 { 1 } else { 100 }));
        let parts = partition(&Graph::new(vec![1; 400], links), 2);
        assert!((0..400).all(|a| (parts[a] == parts[(a + 1) % 400]) == (a % 200 != 77)));
    }

    #[test]
    fn loose_vertices_are_shared_out_too() {
        let mut parts = partition(&Graph::new(vec![1; 6], std::iter::empty()), 3);
        parts.sort_unstable();
        assert_eq!(parts, [0, 0, 1, 1, 2, 2]);
    }
}
