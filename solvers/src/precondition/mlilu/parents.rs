//! The pairs of parents through which a node could be eliminated.
//!
//! A good pair is strongly tied to the node and weakly to each other, so that it lies on either
//! side of the node, and it brings little fill-in.

use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::precondition::amg::Entry;
use crate::sparse::Matrix;

/// Two nodes, or the same one twice where a node leans on one alone.
pub(super) type Pair = [u32; 2];

/// Pairs are sought among so many of the strongest neighbours.
const CANDIDATES: usize = 8;
/// A pair is good from this share of the best one's merit.
const GOOD: f32 = 0.7;

/// Each node's good pairs, the least fill-in first.
pub(super) fn good_pairs(matrix: &Matrix, strong: &Rows<Entry>) -> Rows<Pair> {
    Rows::build(Parts::of_rows(strong.len()), |nodes| {
        let mut good = Rows::with_capacity(nodes.len(), 2 * nodes.len());
        let mut search = Search { strong, ties: vec![0.0; strong.len()] };
        let (mut candidates, mut pairs) = (Vec::new(), Vec::new());
        for node in nodes {
            candidates.extend_from_slice(strong.row(node));
            candidates.sort_by(|a: &Entry, b| b.value.total_cmp(&a.value));
            candidates.truncate(CANDIDATES);
            search.rate_pairs(node, &candidates, &mut pairs);
            let best = pairs.iter().fold(0.0, |best, &(merit, _)| merit.max(best));
            pairs.retain(|&(merit, _)| merit >= GOOD * best);
            pairs.sort_by_key(|&(_, pair)| fill_in(matrix, node, pair));
            good.push_row(pairs.drain(..).map(|(_, pair)| pair));
            candidates.clear();
        }
        good
    })
}

struct Search<'a> {
    strong: &'a Rows<Entry>,
    /// One parent's strong couplings, spread out; zero between uses.
    ties: Vec<f32>,
}

impl Search<'_> {
    /// A pair's merit is the strength of its tie through the node, times the share that this has
    /// in all its ties of one and two steps.
    fn rate_pairs(&mut self, node: usize, candidates: &[Entry], pairs: &mut Vec<(f32, Pair)>) {
        if let [only] = candidates {
            return pairs.push((1.0, [only.column; 2]));
        }
        for (at, p) in candidates.iter().enumerate() {
            let of_p = self.strong.row(p.column as usize);
            of_p.iter().for_each(|k| self.ties[k.column as usize] = k.value);
            self.ties[node] = 0.0;
            for q in &candidates[..at] {
                let of_q = self.strong.row(q.column as usize).iter();
                let two_steps: f32 = of_q.map(|k| k.value * self.ties[k.column as usize]).sum();
                let (through, around) =
                    (p.value * q.value, self.ties[q.column as usize] + two_steps);
                pairs.push((through.sqrt() * through / (through + around), [q.column, p.column]));
            }
            of_p.iter().for_each(|k| self.ties[k.column as usize] = 0.0);
        }
    }
}

/// The new edges when the node's neighbours are all joined to these parents.
fn fill_in(matrix: &Matrix, node: usize, pair: Pair) -> usize {
    let pattern = matrix.pattern();
    let new_edges = |parent: u32| {
        let mut known = pattern.columns(parent as usize).iter().peekable();
        let is_new = |&neighbour: &&u32| {
            while known.next_if(|&other| other < neighbour).is_some() {}
            known.peek() != Some(&neighbour)
        };
        pattern.columns(node).iter().filter(is_new).count()
    };
    new_edges(pair[0]) + new_edges(pair[1])
}
