//! The approximate Schur complement S̃ = A_ΓΓ − Σ F_J (equation 3.9).
//!
//! Each row is summed on the rank that owns it, and then copied to the ranks that have it as a
//! ghost. Fill may couple it to nodes that its owner has never heard of, so columns go by global
//! index.

use super::partial_lu::Source;
use crate::parallel::Halo;
use crate::parallel::rows::Rows;
use crate::sparse::{Block, GlobalIndex, GlobalIndices, Matrix, Pattern, block};

pub(super) struct Complement<const N: usize> {
    row_count: usize,
    /// By column of the matrix: the entries that this rank sums, which for a ghost are but a share.
    sums: Rows<GlobalIndex>,
    /// The whole rows of the ghosts.
    ghosts: Rows<GlobalIndex>,
    /// Those of `sums`, and then those of `ghosts`.
    pub(super) blocks: Vec<Block<N>>,
    /// The entries of the matrix that make A_ΓΓ.
    own_entries: Vec<usize>,
    /// Where the terms go: those of A_ΓΓ and the products, and those from other ranks.
    targets: Vec<usize>,
    remote_targets: Vec<usize>,
}

impl<const N: usize> Complement<N> {
    /// `products` has the row and the column of each entry of this rank's F_J.
    pub(super) fn new(
        pattern: &Pattern,
        globals: &GlobalIndices,
        on_interface: &[bool],
        products: impl Iterator<Item = [u32; 2]>,
    ) -> Self {
        let (halo, row_count) = (pattern.halo(), pattern.row_count());
        let (mut own_entries, mut terms) = (Vec::new(), Vec::new());
        for row in (0..row_count).filter(|&row| on_interface[row]) {
            for (entry, &column) in pattern.span(row).zip(pattern.columns(row)) {
                if on_interface[column as usize] {
                    own_entries.push(entry);
                    terms.push((row as u32, globals.of(column as usize)));
                }
            }
        }
        terms.extend(products.map(|[row, column]| (row, globals.of(column as usize))));

        let shares = distinct(pattern.column_count(), terms.clone());
        let handed = halo.hand_back_rows(|ghost| shares.row(ghost).iter().copied());
        let owned: Vec<usize> = halo.sent().collect();
        let remote: Vec<_> =
            handed.pairs().map(|(sent, &global)| (owned[sent as usize] as u32, global)).collect();
        let sums = distinct(pattern.column_count(), [&terms[..], &remote[..]].concat());
        let target = |&(row, global): &(u32, GlobalIndex)| {
            let row = row as usize;
            sums.span(row).start + sums.row(row).partition_point(|&other| other < global)
        };
        Self {
            row_count,
            ghosts: halo.fetch_rows(|row| sums.row(row).iter().copied()),
            blocks: Vec::new(),
            own_entries,
            targets: terms.iter().map(target).collect(),
            remote_targets: remote.iter().map(target).collect(),
            sums,
        }
    }

    /// The entries of a node's whole row, each as its column and its place in `blocks`.
    pub(super) fn row(&self, node: usize) -> impl Iterator<Item = (GlobalIndex, Source)> {
        let (rows, row, offset) = match node.checked_sub(self.row_count) {
            None => (&self.sums, node, 0),
            Some(ghost) => (&self.ghosts, ghost, self.sums.entries().len()),
        };
        rows.row(row).iter().copied().zip((offset + rows.span(row).start) as Source..)
    }

    /// `products` has the blocks of −F_J, in the order in which their entries were given.
    pub(super) fn refresh<'a>(
        &mut self,
        matrix: &'a Matrix<N>,
        products: impl Iterator<Item = &'a Block<N>>,
    ) {
        let Self { sums, blocks, .. } = self;
        blocks.clear();
        blocks.resize(sums.entries().len(), block::zero());
        let terms = self.own_entries.iter().map(|&entry| &matrix.blocks()[entry]).chain(products);
        for (term, &target) in terms.zip(&self.targets) {
            block::add_scaled(&mut blocks[target], 1.0, term);
        }
        let halo = matrix.pattern().halo();
        let handed = halo.hand_back(|ghost| numbers(&blocks[sums.span(ghost)]));
        for (term, &target) in as_blocks(&handed).iter().zip(&self.remote_targets) {
            block::add_scaled(&mut blocks[target], 1.0, term);
        }
        let ghosts = fetch_blocks(halo, |row| &blocks[sums.span(row)]);
        blocks.extend(ghosts);
    }
}

/// The blocks that the owners have for each ghost, end to end.
pub(super) fn fetch_blocks<'a, const N: usize>(
    halo: &Halo,
    of_row: impl Fn(usize) -> &'a [Block<N>],
) -> Vec<Block<N>> {
    as_blocks(&halo.fetch(|row| numbers(of_row(row)))).to_vec()
}

fn numbers<const N: usize>(blocks: &[Block<N>]) -> impl Iterator<Item = f64> {
    blocks.as_flattened().as_flattened().iter().copied()
}

fn as_blocks<const N: usize>(numbers: &[f64]) -> &[Block<N>] {
    numbers.as_chunks().0.as_chunks().0
}

fn distinct(row_count: usize, mut entries: Vec<(u32, GlobalIndex)>) -> Rows<GlobalIndex> {
    entries.sort_unstable();
    entries.dedup();
    Rows::gather(row_count, entries.iter().copied())
}
