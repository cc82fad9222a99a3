//! The unknowns that a rank shares with its neighbours.
//!
//! Each rank owns some rows. Its matrix also has ghost columns, numbered after the owned ones, for
//! the unknowns of other ranks that those rows touch.

use super::rows::Rows;
use super::{Communicator, Serial};
use bytemuck::{Pod, cast_slice, cast_slice_mut, pod_read_unaligned};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Neighbour {
    pub rank: usize,
    /// The owned unknowns that are ghosts there, in its order.
    pub send: Vec<u32>,
    /// The ghost columns that it owns.
    pub receive: Range<usize>,
}

/// Who owns the ghost columns of a matrix.
#[derive(Clone, Debug)]
pub struct Halo {
    pub communicator: Arc<dyn Communicator>,
    /// In the order of their ghosts. Each of them lists this rank in turn.
    pub neighbours: Vec<Neighbour>,
}

impl Default for Halo {
    fn default() -> Self {
        Self { communicator: Arc::new(Serial), neighbours: Vec::new() }
    }
}

impl Halo {
    pub fn ghost_count(&self) -> usize {
        self.neighbours.iter().map(|neighbour| neighbour.receive.len()).sum()
    }

    /// The owned unknowns that are ghosts elsewhere, once for each neighbour that has them.
    pub fn sent(&self) -> impl Iterator<Item = usize> + Clone {
        self.neighbours.iter().flat_map(|neighbour| &neighbour.send).map(|&row| row as usize)
    }

    /// Fills the ghost part of `values`, which holds `width` numbers for each unknown.
    pub fn exchange<T: Pod>(&self, width: usize, values: &mut [T]) {
        if self.neighbours.is_empty() {
            return;
        }
        let parcels = self.trade(|neighbour| {
            let mut sent = vec![T::zeroed(); width * neighbour.send.len()];
            // Unknown by unknown, since a copy of unknown length for each row is far slower.
            for k in 0..width {
                for (place, &row) in neighbour.send.iter().enumerate() {
                    sent[width * place + k] = values[width * row as usize + k];
                }
            }
            sent
        });
        for (Neighbour { receive, .. }, parcel) in self.neighbours.iter().zip(parcels) {
            cast_slice_mut(&mut values[width * receive.start..width * receive.end])
                .copy_from_slice(&parcel);
        }
    }

    /// Adds the ghost part of `values` to what the owners hold.
    pub(crate) fn add_to_owners(&self, width: usize, values: &mut [f64]) {
        let terms = self.hand_back(|ghost| values[width * ghost..][..width].iter().copied());
        for (row, terms) in self.sent().zip(terms.chunks(width)) {
            values[width * row..].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }

    /// What the owners have for each ghost, end to end.
    pub fn fetch<T: Pod, I: IntoIterator<Item = T>>(&self, of_row: impl Fn(usize) -> I) -> Vec<T> {
        unpack(self.trade(|neighbour| pack(neighbour.send.iter().map(|&row| of_row(row as usize)))))
    }

    /// What the neighbours have for each of [`Self::sent`], end to end.
    pub(crate) fn hand_back<T: Pod, I: IntoIterator<Item = T>>(
        &self,
        of_ghost: impl Fn(usize) -> I,
    ) -> Vec<T> {
        unpack(self.trade(|neighbour| pack(neighbour.receive.clone().map(&of_ghost))))
    }

    /// As [`Self::fetch`], with a row for each ghost.
    pub(crate) fn fetch_rows<T: Pod, I: IntoIterator<Item = T>>(
        &self,
        of_row: impl Fn(usize) -> I,
    ) -> Rows<T> {
        split(self.fetch(|row| [of_row(row).into_iter().count()]), self.fetch(of_row))
    }

    /// As [`Self::hand_back`], with a row for each of [`Self::sent`].
    pub(crate) fn hand_back_rows<T: Pod, I: IntoIterator<Item = T>>(
        &self,
        of_ghost: impl Fn(usize) -> I,
    ) -> Rows<T> {
        let lengths = self.hand_back(|ghost| [of_ghost(ghost).into_iter().count()]);
        split(lengths, self.hand_back(of_ghost))
    }

    /// Sends each neighbour its values, and returns the bytes that each sent back.
    fn trade<T: Pod>(&self, values: impl Fn(&Neighbour) -> Vec<T>) -> Vec<Vec<u8>> {
        let ranks: Vec<usize> = self.neighbours.iter().map(|neighbour| neighbour.rank).collect();
        let parcel = |to: &Neighbour| (to.rank, cast_slice(&values(to)).to_vec());
        self.communicator.trade(self.neighbours.iter().map(parcel).collect(), &ranks)
    }
}

fn pack<T>(lists: impl ExactSizeIterator<Item: IntoIterator<Item = T>>) -> Vec<T> {
    let mut values = Vec::with_capacity(lists.len());
    lists.for_each(|list| values.extend(list));
    values
}

fn unpack<T: Pod>(parcels: Vec<Vec<u8>>) -> Vec<T> {
    let mut values =
        Vec::with_capacity(parcels.iter().map(Vec::len).sum::<usize>() / size_of::<T>());
    for parcel in parcels {
        values.extend(parcel.chunks_exact(size_of::<T>()).map(pod_read_unaligned::<T>));
    }
    values
}

fn split<T>(lengths: Vec<usize>, entries: Vec<T>) -> Rows<T> {
    let mut rows = Rows::with_capacity(lengths.len(), entries.len());
    let mut entries = entries.into_iter();
    lengths.into_iter().for_each(|length| rows.push_row(entries.by_ref().take(length)));
    rows
}
