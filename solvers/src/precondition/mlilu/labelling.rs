//! The separation into coarse and fine nodes.
//!
//! The node with the most ties from undecided nodes becomes coarse, and a node becomes fine once
//! a good pair of its parents is coarse. The tie to a parent that would complete a pair is
//! reinforced, so coarse nodes are shared by as many pairs as can be.

use super::parents::Pair;
use crate::parallel::rows::Rows;
use crate::precondition::amg::{Entry, Queue};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Coarse,
    /// With no pair if the node has no strong neighbour, or passed only the weaker condition.
    Fine(Option<Pair>),
}

const PLAIN_TIE: u8 = 1;
const REINFORCED_TIE: u8 = 3;
/// The weaker condition: coarse nodes hold this share of a node's strong couplings.
const ENOUGH: f32 = 0.5;

pub(super) fn label(strong: &Rows<Entry>, pairs: &Rows<Pair>) -> Vec<Label> {
    let size = strong.len();
    let dependants = Rows::gather(size, strong.pairs().map(|(node, tie)| (tie.column, node)));
    let measure = |node| u32::from(PLAIN_TIE) * dependants.row(node).len() as u32;
    let measures = (0..size).map(|node| (!strong.row(node).is_empty()).then(|| measure(node)));
    let mut graph = Graph {
        strong,
        pairs,
        labels: vec![Label::Fine(None); size],
        ties: vec![PLAIN_TIE; strong.entries().len()],
        queue: Queue::new(measures),
    };
    while let Some((node, measure)) = graph.queue.pop() {
        if measure == 0 && graph.leans_on_coarse(node) {
            graph.decide(node, Label::Fine(None));
            continue;
        }
        graph.decide(node, Label::Coarse);
        dependants.row(node).iter().for_each(|&dependant| graph.review(dependant as usize));
    }
    graph.labels
}

struct Graph<'a> {
    strong: &'a Rows<Entry>,
    pairs: &'a Rows<Pair>,
    labels: Vec<Label>,
    /// The weight of each strong coupling. The queue's measure sums those that reach a node.
    ties: Vec<u8>,
    queue: Queue,
}

impl Graph<'_> {
    fn is_coarse(&self, node: u32) -> bool {
        self.labels[node as usize] == Label::Coarse
    }

    fn leans_on_coarse(&self, node: usize) -> bool {
        let ties = self.strong.row(node).iter();
        let to_coarse = ties.clone().filter(|tie| self.is_coarse(tie.column));
        to_coarse.map(|tie| tie.value).sum::<f32>()
            >= ENOUGH * ties.map(|tie| tie.value).sum::<f32>()
    }

    fn decide(&mut self, node: usize, label: Label) {
        self.queue.remove(node);
        self.labels[node] = label;
        self.strong.span(node).for_each(|tie| self.set_tie(tie, 0));
    }

    /// Looks again at a node of which a strong neighbour has become coarse.
    fn review(&mut self, node: usize) {
        if self.queue.measure(node).is_none() {
            return;
        }
        let pairs = self.pairs.row(node);
        if let Some(&pair) = pairs.iter().find(|pair| pair.iter().all(|&p| self.is_coarse(p))) {
            return self.decide(node, Label::Fine(Some(pair)));
        }
        for tie in self.strong.span(node) {
            let parent = self.strong.entries()[tie].column;
            let completes = |&[p, q]: &Pair| {
                (p == parent && self.is_coarse(q)) || (q == parent && self.is_coarse(p))
            };
            if pairs.iter().any(completes) {
                self.set_tie(tie, REINFORCED_TIE);
            }
        }
    }

    fn set_tie(&mut self, tie: usize, weight: u8) {
        let old = std::mem::replace(&mut self.ties[tie], weight);
        let node = self.strong.entries()[tie].column as usize;
        self.queue.add(node, i32::from(weight) - i32::from(old));
    }
}
