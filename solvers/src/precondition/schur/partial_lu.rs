//! Incomplete elimination of the leading unknowns of a block matrix:
//!
//! ```text
//! | A_JJ  A_JΓ |   | L  0 | | U   C |
//! | A_ΓJ    0  | ≈ | B  I | | 0  −F |
//! ```
//!
//! L U is ILU(k), C and B are the incomplete forward substitutions (equation 3.7), and F is the
//! incomplete product B C (equation 3.8). All three follow one rule, that an entry made from two of
//! levels a and b has level a + b + 1, and they differ only in the highest level that they keep.

use crate::parallel::rows::Rows;
use crate::sparse::{Block, block};
use multiversion::multiversion;
use std::array::from_fn;
use std::ops::Range;

/// The number by which the caller knows the block that an entry starts as.
pub(super) type Source = u32;

/// Stands for a block that starts as zero.
pub(super) const ZERO: Source = Source::MAX;

/// The highest levels of fill that are kept.
#[derive(Clone, Copy)]
pub(super) struct Levels {
    pub(super) leading: u32,
    pub(super) border: u32,
    pub(super) product: u32,
}

pub(super) struct PartialLu<const N: usize> {
    leading: usize,
    columns: Rows<u32>,
    /// Each row's first entry past L or B: its inverted pivot, or the first of −F.
    splits: Vec<u32>,
    sources: Vec<Source>,
    blocks: Vec<Block<N>>,
    /// The row, if the last factorisation stopped at a singular pivot.
    pub(super) unusable_pivot: Option<usize>,
}

impl<const N: usize> PartialLu<N> {
    /// Plain ILU(k), which leaves no unknown over.
    pub(super) fn ilu<I>(size: usize, fill: u32, entries: impl Fn(usize) -> I) -> Self
    where
        I: Iterator<Item = (usize, Source)>,
    {
        Self::new(size, size, Levels { leading: fill, border: 0, product: 0 }, entries)
    }

    /// The symbolic factorisation. `entries` gives a row's columns, its diagonal among them.
    pub(super) fn new<I>(
        size: usize,
        leading: usize,
        most: Levels,
        entries: impl Fn(usize) -> I,
    ) -> Self
    where
        I: Iterator<Item = (usize, Source)>,
    {
        let (mut columns, mut levels) = (Rows::<u32>::default(), Vec::<u32>::new());
        let (mut splits, mut sources) = (Vec::with_capacity(size), Vec::new());
        let mut row: Vec<(u32, u32, Source)> = Vec::new();
        for i in 0..size {
            let most = |j: u32| {
                let trailing = usize::from(i >= leading) + usize::from(j as usize >= leading);
                [most.leading, most.border, most.product][trailing]
            };
            row.extend(entries(i).map(|(j, source)| (j as u32, 0, source)));
            row.sort_unstable();
            let mut done = 0;
            while (row[done].0 as usize) < i.min(leading) {
                let (k, level, _) = row[done];
                for entry in splits[k as usize] as usize + 1..columns.span(k as usize).end {
                    let (j, level) = (columns.entries()[entry], level + levels[entry] + 1);
                    if level <= most(j) {
                        match row.binary_search_by_key(&j, |entry| entry.0) {
                            Ok(known) => row[known].1 = level.min(row[known].1),
                            Err(place) => row.insert(place, (j, level, ZERO)),
                        }
                    }
                }
                done += 1;
            }
            splits.push((levels.len() + done) as u32);
            levels.extend(row.iter().map(|entry| entry.1));
            sources.extend(row.iter().map(|entry| entry.2));
            columns.push_row(row.drain(..).map(|entry| entry.0));
        }
        let blocks = vec![block::zero(); sources.len()];
        Self { leading, columns, splits, sources, blocks, unusable_pivot: None }
    }

    pub(super) fn factorise(&mut self, block: impl Fn(usize) -> Block<N>) {
        for (start, &source) in self.blocks.iter_mut().zip(&self.sources) {
            *start = if source == ZERO { block::zero() } else { block(source as usize) };
        }
        self.unusable_pivot = eliminate(self).err();
    }

    /// The entries of −F, each as its row, its column and its block.
    pub(super) fn product(&self) -> impl Iterator<Item = (usize, usize, &Block<N>)> + Clone {
        (self.leading..self.splits.len()).flat_map(move |row| {
            let entries = self.splits[row] as usize..self.columns.span(row).end;
            entries.map(move |at| (row, self.columns.entries()[at] as usize, &self.blocks[at]))
        })
    }

    /// x_J ← L⁻¹ x_J, and then x_Γ ← x_Γ − B x_J
    pub(super) fn forward(&self, x: &mut [[f64; N]]) {
        sweep_forward(self, x);
    }

    /// x_J ← U⁻¹ (x_J − C x_Γ)
    pub(super) fn backward(&self, x: &mut [[f64; N]]) {
        sweep_backward(self, x);
    }

    /// x[row], less the product of these entries with x.
    #[inline(always)]
    fn remainder(&self, row: usize, entries: Range<usize>, x: &[[f64; N]]) -> [f64; N] {
        let entries = self.columns.entries()[entries.clone()].iter().zip(&self.blocks[entries]);
        entries.fold(x[row], |left, (&column, block)| {
            let product = block::times_vector(block, &x[column as usize]);
            from_fn(|k| left[k] - product[k])
        })
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn eliminate<const N: usize>(lu: &mut PartialLu<N>) -> Result<(), usize> {
    let PartialLu { leading, columns, splits, blocks, .. } = lu;
    // Where each column last had an entry; those of earlier rows lie before this row's.
    let mut entries = vec![0; splits.len()];
    for (row, &split) in splits.iter().enumerate() {
        let span = columns.span(row);
        span.clone().for_each(|entry| entries[columns.entries()[entry] as usize] = entry);
        for entry in span.start..split as usize {
            let k = columns.entries()[entry] as usize;
            let factor = block::product(&blocks[entry], &blocks[splits[k] as usize]);
            blocks[entry] = factor;
            for upper in splits[k] as usize + 1..columns.span(k).end {
                let target = entries[columns.entries()[upper] as usize];
                if target >= span.start {
                    let update = block::product(&factor, &blocks[upper]);
                    block::add_scaled(&mut blocks[target], -1.0, &update);
                }
            }
        }
        if row < *leading {
            blocks[split as usize] = block::inverse(&blocks[split as usize]).ok_or(row)?;
        }
    }
    Ok(())
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn sweep_forward<const N: usize>(lu: &PartialLu<N>, x: &mut [[f64; N]]) {
    for (row, &split) in lu.splits.iter().enumerate() {
        x[row] = lu.remainder(row, lu.columns.span(row).start..split as usize, x);
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn sweep_backward<const N: usize>(lu: &PartialLu<N>, x: &mut [[f64; N]]) {
    for row in (0..lu.leading).rev() {
        let pivot = lu.splits[row] as usize;
        let left = lu.remainder(row, pivot + 1..lu.columns.span(row).end, x);
        x[row] = block::times_vector(&lu.blocks[pivot], &left);
    }
}
