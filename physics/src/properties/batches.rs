//! Cells that are enough alike to have their properties computed abreast.

use super::{
    Abreast, CellProperties, Cells, Hydrocarbons, Indices, PrimaryVariables, Rock, Values,
};
use permea_solvers::simd::Lanes;
use std::array::from_fn;
use std::mem::take;
use std::ops::Range;

/// They hold the same hydrocarbons, and are in the same regions of fluid and rock.
#[derive(Clone, Copy, Default)]
pub(crate) struct Batch {
    /// Fewer than four are filled up with the last.
    pub cells: [usize; 4],
    pub count: usize,
    holds: Hydrocarbons,
}

/// Yields each cell of some runs in one batch.
pub(crate) struct Batches<'a> {
    run: Range<usize>,
    later_runs: &'a [Range<usize>],
    /// Empty if the model has only one region of each kind.
    rock: &'a [Rock],
    holds: &'a [Hydrocarbons],
    /// One for each kind of hydrocarbons, since those may change from each cell to the next.
    filling: [Batch; 3],
}

impl Iterator for Batches<'_> {
    type Item = Batch;

    #[inline(always)]
    fn next(&mut self) -> Option<Batch> {
        let Self { run, later_runs, rock, holds, filling } = self;
        let regions = |cell: usize| rock.get(cell).map(|it| [it.pvt_region, it.rock_region]);
        loop {
            let cell = run.start;
            let Some((&own, later)) = holds[run.clone()].split_first() else {
                let Some(next) = later_runs.split_off_first() else {
                    return filling.iter_mut().find(|batch| batch.count > 0).map(take);
                };
                *run = next.clone();
                continue;
            };
            let cells = [cell, cell + 1, cell + 2, cell + 3];
            if later.first_chunk() == Some(&[own; 3])
                && (rock.is_empty() || cells.agree_on(regions))
            {
                run.start += 4;
                return Some(Batch { cells, count: 4, holds: own });
            }
            let batch = &mut filling[own as usize];
            if batch.count > 0 && regions(batch.cells[0]) != regions(cell) {
                return Some(take(batch));
            }
            batch.cells = from_fn(|lane| if lane < batch.count { batch.cells[lane] } else { cell });
            (batch.count, batch.holds, run.start) = (batch.count + 1, own, cell + 1);
            if batch.count == 4 {
                return Some(take(batch));
            }
        }
    }
}

impl<const N: usize> Cells<'_, N> {
    #[inline(always)]
    pub fn batches<'a>(
        &'a self,
        runs: &'a [Range<usize>],
        of: &'a PrimaryVariables,
    ) -> Batches<'a> {
        let rock = if self.fluid.has_one_region() { &[] } else { &self.rock[..] };
        Batches { run: 0..0, later_runs: runs, rock, holds: &of.holds, filling: Default::default() }
    }

    /// With derivatives by the first `D` unknowns.
    #[inline(always)]
    pub fn abreast<L: Lanes, const D: usize>(
        &self,
        Batch { cells, holds, .. }: Batch,
        variables: &PrimaryVariables,
    ) -> CellProperties<Abreast<L, D>> {
        let mut x = [Abreast::from(0.0); N];
        for k in 0..N {
            let values = Abreast::gather(cells, |cell| variables.unknowns::<N>()[cell][k]);
            x[k] = Abreast::unknown(values, k);
        }
        self.properties(cells, x, holds)
    }
}
