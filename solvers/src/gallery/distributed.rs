//! A matrix divided among ranks, to test the methods that span them.

use crate::parallel::{Communicator, Halo, Neighbour};
use crate::sparse::{Matrix, Pattern};
use std::collections::BTreeSet;
use std::sync::Arc;

/// One rank's part of a matrix with a symmetric pattern, and the rows that it is made of.
pub fn part_of<const N: usize>(
    matrix: &Matrix<N>,
    owners: &[u32],
    communicator: Arc<dyn Communicator>,
) -> (Matrix<N>, Vec<usize>) {
    let rank = communicator.rank() as u32;
    let rows: Vec<usize> = (0..owners.len()).filter(|&row| owners[row] == rank).collect();
    let entries = || {
        let of_row = |(i, &row)| matrix.row(row).map(move |(column, block)| (i, column, block));
        (0u32..).zip(&rows).flat_map(of_row)
    };
    let crossings = || entries().filter(|&(_, column, _)| owners[column] != rank);
    let ghosts: BTreeSet<_> = crossings().map(|(_, column, _)| (owners[column], column)).collect();
    let sent: BTreeSet<_> = crossings().map(|(i, column, _)| (owners[column], i)).collect();

    let mut columns = vec![0; owners.len()];
    let known = rows.iter().chain(ghosts.iter().map(|(_, column)| column));
    known.zip(0..).for_each(|(&column, local)| columns[column] = local);
    let first_ghost = |rank: u32| rows.len() + ghosts.range(..(rank, 0)).count();
    let neighbour = |rank: u32| Neighbour {
        rank: rank as usize,
        send: sent.range((rank, 0)..(rank + 1, 0)).map(|&(_, row)| row).collect(),
        receive: first_ghost(rank)..first_ghost(rank + 1),
    };
    let neighbours = (0..communicator.size() as u32).map(neighbour);
    let neighbours = neighbours.filter(|neighbour| !neighbour.send.is_empty()).collect();

    let places = entries().map(|(i, column, _)| (i, columns[column]));
    let pattern = Pattern::distributed(rows.len(), places, Halo { communicator, neighbours });
    let mut part = Matrix::zeros(Arc::new(pattern));
    for (i, column, block) in entries() {
        *part.block_mut(i as usize, columns[column] as usize) = *block;
    }
    let accumulation = rows.iter().filter_map(|&row| matrix.accumulation.get(row));
    part.accumulation = accumulation.copied().collect();
    (part, rows)
}
