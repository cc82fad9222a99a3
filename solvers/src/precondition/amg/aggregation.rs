//! Coarsening by pairing each unknown with its strongest neighbour, twice over (Notay, "An
//! aggregation-based algebraic multigrid method").

use super::transfer::{Transfer, Weights};
use super::{Entry, galerkin, strength};
use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::sparse::Matrix;
use std::ops::Range;

/// Marks an unknown that smoothing settles, and one not yet looked at.
const LEFT_OUT: u32 = u32::MAX;
const FREE: u32 = u32::MAX - 1;

pub(super) fn double_pairwise(matrix: &Matrix, share: f64) -> Weights {
    let (pairs, pair_count) = pair(matrix, share);
    let to_pairs = Transfer::new(piecewise_constant(&pairs, pair_count), matrix.pattern().halo());
    let (quads, quad_count) = pair(&galerkin::coarse_matrix(&to_pairs, matrix), share);
    let quad_of = |&pair: &u32| quads.get(pair as usize).copied().unwrap_or(LEFT_OUT);
    piecewise_constant(&pairs.iter().map(quad_of).collect::<Vec<_>>(), quad_count)
}

fn piecewise_constant(aggregates: &[u32], count: usize) -> Weights {
    let mut weights = Rows::with_capacity(aggregates.len(), aggregates.len());
    for &column in aggregates {
        weights.push_row((column != LEFT_OUT).then_some(Entry { column, value: 1.0 }));
    }
    Weights::symmetric(weights, count)
}

/// Each unknown's aggregate, and the number of aggregates.
fn pair(matrix: &Matrix, share: f64) -> (Vec<u32>, usize) {
    let mut aggregates = Vec::with_capacity(matrix.row_count());
    let mut total = 0;
    for (part, count) in
        Parts::of_rows(matrix.row_count()).map(|rows| pair_part(matrix, share, rows))
    {
        aggregates.extend(part.into_iter().map(|aggregate| aggregate.saturating_add(total)));
        total += count;
    }
    (aggregates, total as usize)
}

fn pair_part(matrix: &Matrix, share: f64, rows: Range<usize>) -> (Vec<u32>, u32) {
    let thresholds: Vec<f64> =
        rows.clone().map(|row| strength::threshold(matrix, row, share)).collect();
    let mut aggregates: Vec<u32> =
        thresholds.iter().map(|least| if least.is_finite() { FREE } else { LEFT_OUT }).collect();
    let mut count = 0;
    for (i, row) in rows.clone().enumerate() {
        if aggregates[i] != FREE {
            continue;
        }
        let scale = -1.0 / matrix.diagonal(row)[0][0];
        let (mut partner, mut best) = (i, thresholds[i]);
        for (column, &[[a]]) in matrix.row(row) {
            let j = column.wrapping_sub(rows.start);
            if a * scale > best && aggregates.get(j) == Some(&FREE) {
                (partner, best) = (j, a * scale);
            }
        }
        (aggregates[i], aggregates[partner]) = (count, count);
        count += 1;
    }
    (aggregates, count)
}
