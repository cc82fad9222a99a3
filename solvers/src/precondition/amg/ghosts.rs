//! Coarse levels across ranks. Each rank interpolates from its own coarse points alone, so only the
//! product Pᵀ A P needs anything from its neighbours: the rows of P for the ghosts.

use super::Entry;
use crate::parallel::rows::Rows;
use crate::parallel::{Halo, Neighbour};

/// Appends the ghosts' rows to an interpolation, and returns the halo of the coarse level.
pub(super) fn extend(interpolation: &mut Rows<Entry>, coarse_count: usize, fine: &Halo) -> Halo {
    let size = interpolation.len();
    let as_numbers = |entry: &Entry| [entry.column, entry.value.to_bits()];
    let fetched = fine.fetch_rows(|row| interpolation.row(row).iter().map(as_numbers));
    let mut coarse = Halo { communicator: fine.communicator.clone(), neighbours: Vec::new() };
    let mut first = coarse_count;
    for Neighbour { rank, send, receive } in &fine.neighbours {
        // Both sides list the coarse points behind the same rows, in the same order.
        let sent = send.iter().flat_map(|&row| interpolation.row(row as usize));
        let send = distinct(sent.map(|entry| entry.column));
        let rows = receive.clone().map(|ghost| fetched.row(ghost - size));
        let ghosts = distinct(rows.clone().flatten().map(|&[column, _]| column));
        for row in rows {
            interpolation.push_row(row.iter().map(|&[column, value]| Entry {
                column: (first + ghosts.partition_point(|&other| other < column)) as u32,
                value: f32::from_bits(value),
            }));
        }
        if !send.is_empty() || !ghosts.is_empty() {
            coarse.neighbours.push(Neighbour {
                rank: *rank,
                send,
                receive: first..first + ghosts.len(),
            });
        }
        first += ghosts.len();
    }
    coarse
}

/// Leaves out the couplings to ghosts, so that the interpolation treats them as weak.
pub(super) fn without_ghosts(strong: &Rows<Entry>) -> Rows<Entry> {
    let mut owned = Rows::with_capacity(strong.len(), strong.entries().len());
    let is_owned = |entry: &&Entry| (entry.column as usize) < strong.len();
    (0..strong.len())
        .for_each(|row| owned.push_row(strong.row(row).iter().filter(is_owned).copied()));
    owned
}

fn distinct(columns: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut columns: Vec<u32> = columns.collect();
    columns.sort_unstable();
    columns.dedup();
    columns
}
