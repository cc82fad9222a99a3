//! The weights with which the fine nodes are eliminated, under the filtering condition.
//!
//! Eliminating a node with pivot d, row u and column l leaves the Schur complement K. With ũ and l̃
//! in their place, which are zero but at the parents, it leaves K̄ = K + (l − l̃) d⁻¹ (u − ũ).
//! Here ũ and l̃ are the parents' own entries times θ, which is chosen to make (u − ũ) t = 0, and so
//! (K − K̄) t = 0. The test vector t is one, but zero where a node is held by its own diagonal.

use super::labelling::Label;
use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::precondition::amg::Entry;
use crate::sparse::Matrix;

pub(super) struct Elimination {
    /// For each node −ũ / d and −l̃ / d, by coarse number. These are P and Rᵀ.
    pub(super) rows: Rows<Entry>,
    pub(super) columns: Rows<Entry>,
    pub(super) coarse_count: usize,
}

impl Elimination {
    pub(super) fn new(
        matrix: &Matrix,
        strong: &Rows<Entry>,
        labels: &[Label],
        most: usize,
    ) -> Self {
        let mut coarse_count = 0;
        let number = |&label: &Label| {
            coarse_count += u32::from(label == Label::Coarse);
            coarse_count.wrapping_sub(1)
        };
        let numbers: Vec<u32> = labels.iter().map(number).collect();
        let weights = Rows::build(Parts::of_rows(labels.len()), |nodes| {
            let (mut weights, mut parents) = (Rows::with_capacity(nodes.len(), 0), Vec::new());
            for node in nodes {
                if labels[node] == Label::Coarse {
                    weights.push_row([(numbers[node], [1.0; 2])]);
                    continue;
                }
                extended_parents(strong, labels, node, most, &mut parents);
                let filtered = filtered_weights(matrix, strong, node, &parents);
                weights.push_row(filtered.map(|(parent, pair)| (numbers[parent], pair)));
            }
            weights
        });
        let side = |side: usize| weights.map(|&(column, pair)| Entry { column, value: pair[side] });
        Self { rows: side(0), columns: side(1), coarse_count: coarse_count as usize }
    }
}

/// The node's pair, and then its strongest other coarse neighbours.
fn extended_parents(
    strong: &Rows<Entry>,
    labels: &[Label],
    node: usize,
    most: usize,
    parents: &mut Vec<Entry>,
) {
    let is_paired =
        |tie: &Entry| matches!(labels[node], Label::Fine(Some(pair)) if pair.contains(&tie.column));
    parents.clear();
    parents
        .extend(strong.row(node).iter().filter(|tie| labels[tie.column as usize] == Label::Coarse));
    parents.sort_by(|a, b| is_paired(b).cmp(&is_paired(a)).then(b.value.total_cmp(&a.value)));
    parents.truncate(most);
}

/// Each parent, with its weight in the interpolation and in the restriction.
fn filtered_weights(
    matrix: &Matrix,
    strong: &Rows<Entry>,
    node: usize,
    parents: &[Entry],
) -> impl Iterator<Item = (usize, [f32; 2])> {
    let entry = |i, j| matrix.pattern().find(i, j).map_or(0.0, |at| matrix.blocks()[at][0][0]);
    let tested = matrix.row(node).filter(|&(j, _)| j != node && !strong.row(j).is_empty());
    let whole: f64 = tested.map(|(_, &[[a]])| a).sum();
    let kept: f64 = parents.iter().map(|parent| entry(node, parent.column as usize)).sum();
    let scale = -whole / kept / matrix.diagonal(node)[0][0];
    parents.iter().map(|parent| parent.column as usize).map(move |parent| {
        (parent, [entry(node, parent), entry(parent, node)].map(|a| (scale * a) as f32))
    })
}
