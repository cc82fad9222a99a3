//! Which cells of a large grid the maps show, and their shapes.
//!
//! Whole layers and sections are left out first, so that those that stay are drawn in full, and
//! those through wells go last. Only where a single one is too large does a block of cells take the
//! value of one of them.

use super::pack::{Packed, spread};
use crate::reader::grid::{Corners, Lattice};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Serialize)]
pub(super) struct Sample {
    /// How many cells a block spans along each axis.
    stride: [usize; 3],
    /// In blocks.
    dimensions: [usize; 3],
    /// Along each axis, the blocks through which a section or a layer is kept.
    slices: [Vec<usize>; 3],
    /// Each block that is kept, i fastest, with the active cell that stands for it.
    #[serde(skip)]
    pub(super) blocks: Vec<([usize; 3], usize)>,
}

#[derive(Serialize)]
pub(super) struct Shapes {
    /// 1 for each block that is kept.
    kept: Packed,
    /// For each of the eight corners, its depth in each kept block.
    depths: [Packed; 8],
    /// The least and the greatest depth.
    levels: [f64; 2],
    /// Each pillar's x and y at the first level, then at the second.
    pillars: [Packed; 4],
}

impl Sample {
    /// Each of `wells` is the cells that it passes through.
    pub(super) fn new(lattice: &Lattice, most_cells: usize, wells: &[Vec<[usize; 3]>]) -> Self {
        let mut stride = [1; 3];
        let blocks_at = |stride: [usize; 3]| {
            std::array::from_fn(|axis| lattice.dimensions[axis].div_ceil(stride[axis]))
        };
        let slice_size = |[nx, ny, nz]: [usize; 3], axis: usize| [ny * nz, nx * nz, nx * ny][axis];
        let fits = lattice.active.len() <= most_cells;
        while !fits
            && (0..3).map(|axis| slice_size(blocks_at(stride), axis)).sum::<usize>()
                > most_cells.max(3)
        {
            let dimensions = blocks_at(stride);
            stride[(0..3).max_by_key(|&axis| dimensions[axis]).unwrap_or(0)] += 1;
        }
        let dimensions = blocks_at(stride);
        let all_blocks = fits || dimensions.iter().product::<usize>() <= most_cells;
        let mut left = most_cells;
        let slices: [Vec<usize>; 3] = std::array::from_fn(|axis| {
            let (count, size) = (dimensions[axis], slice_size(dimensions, axis));
            if all_blocks {
                return (0..count).collect();
            }
            let index_of = |cells: &Vec<[usize; 3]>| {
                by_frequency(cells.iter().map(|cell| cell[axis] / stride[axis])).first().copied()
            };
            let wanted = by_frequency(wells.iter().filter_map(index_of));
            // The sections of each direction get a quarter of the cells, or more for wells' sake.
            let share = match axis {
                2 => left / size,
                _ => wanted.len().clamp(most_cells / 4 / size, most_cells * 2 / 5 / size),
            };
            let share = share.clamp(1, count);
            left = left.saturating_sub(share * size);
            let mut kept: BTreeSet<_> = wanted.into_iter().take(share).collect();
            let others: Vec<_> = (0..count).filter(|index| !kept.contains(index)).collect();
            let places = spread(others.len(), share - kept.len());
            kept.extend(places.into_iter().take(share - kept.len()).map(|place| others[place]));
            Vec::from_iter(kept)
        });
        let mut blocks: Vec<_> = (lattice.positions().zip(0..))
            .map(|(position, cell)| {
                (std::array::from_fn(|axis| position[axis] / stride[axis]), cell)
            })
            .filter(|(block, _): &([usize; 3], usize)| {
                (0..3).any(|axis| slices[axis].binary_search(&block[axis]).is_ok())
            })
            .collect();
        blocks.sort_by_key(|&([i, j, k], _)| [k, j, i]);
        blocks.dedup_by_key(|(block, _)| *block);
        Self { stride, dimensions, slices, blocks }
    }

    /// Says what is left out.
    pub(super) fn notes(&self, wells: &[Vec<[usize; 3]>]) -> Vec<String> {
        let mut notes = Vec::new();
        if let stride @ [i, j, k] = self.stride
            && stride != [1; 3]
        {
            notes.push(format!(
                "Maps show the first active cell of each block of {i} × {j} × {k} cells."
            ));
        }
        let ([i, j, k], [nx, ny, nz]) = (self.slices.each_ref().map(Vec::len), self.dimensions);
        if [i, j, k] != self.dimensions {
            notes.push(format!("Maps show {k} of {nz} layers, {i} of {nx} sections at one i, and {j} of {ny} at one j."));
        }
        let is_cut = |cell: &[usize; 3]| {
            (0..2).any(|axis| self.slices[axis].contains(&(cell[axis] / self.stride[axis])))
        };
        let missed = wells.iter().filter(|cells| !cells.is_empty() && !cells.iter().any(is_cut));
        if let missed @ 1.. = missed.count() {
            notes.push(format!("No section passes through {missed} of {} wells.", wells.len()));
        }
        notes
    }

    pub(super) fn shapes(&self, lattice: &Lattice, corners: &Corners) -> Shapes {
        // The cell of a block that holds one of its corners.
        let outer = |block: [usize; 3], corner: usize| {
            std::array::from_fn(|axis| {
                let offset = (corner >> axis & 1) * (self.stride[axis] - 1);
                (block[axis] * self.stride[axis] + offset).min(lattice.dimensions[axis] - 1)
            })
        };
        let depths = |corner| {
            self.blocks.iter().map(move |&(block, _)| corners.depth(outer(block, corner), corner))
        };
        let all_depths = || (0..8).flat_map(depths);
        let levels = [
            all_depths().fold(f64::INFINITY, f64::min),
            all_depths().fold(f64::NEG_INFINITY, f64::max),
        ];
        let [nx, ny, nz] = self.dimensions;
        let (mut kept, mut pillars) = (vec![false; nx * ny * nz], vec![None; (nx + 1) * (ny + 1)]);
        for &(block @ [i, j, k], _) in &self.blocks {
            kept[i + nx * (j + ny * k)] = true;
            for corner in 0..4 {
                pillars[i + (corner & 1) + (nx + 1) * (j + (corner >> 1))] =
                    Some(corners.pillar(outer(block, corner), corner));
            }
        }
        let coordinate = |part: usize| {
            let at = |pillar| corners.on_pillar(pillar, levels[part / 2])[part % 2];
            Packed::linear(pillars.iter().map(|pillar| pillar.map_or(f64::NAN, at)))
        };
        Shapes {
            kept: Packed::linear(kept.iter().map(|&kept| f64::from(kept))),
            depths: std::array::from_fn(|corner| Packed::linear(depths(corner))),
            levels,
            pillars: std::array::from_fn(coordinate),
        }
    }
}

/// The distinct values, the commonest first.
fn by_frequency(values: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut counts = BTreeMap::<usize, usize>::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    let mut distinct: Vec<_> = counts.keys().copied().collect();
    distinct.sort_by_key(|value| Reverse(counts[value]));
    distinct
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_shape_of_grid_keeps_to_about_the_limit() {
        for dimensions in [[60, 220, 8], [400, 300, 1], [1, 500, 200], [100_000, 1, 1], [47; 3]] {
            let active = (0..dimensions.iter().product::<usize>() as u32).collect();
            let sample = Sample::new(&Lattice { dimensions, active }, 20_000, &[]);
            assert!(
                (5_000..=30_000).contains(&sample.blocks.len()),
                "{dimensions:?}: {}",
                sample.blocks.len()
            );
            assert!(!sample.notes(&[]).is_empty());
        }
    }
}
