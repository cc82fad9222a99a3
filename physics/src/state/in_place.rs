//! The fluid in place between time steps: in each cell, by region, and in all.

use crate::case::{CellArray, Phase, WATER};
use crate::dual::larger;
use crate::facility::FieldConditions;
use crate::grid::index;
use crate::parameters::Parameters;
use crate::properties::{Abreast, CellProperties, Cells, PrimaryVariables, Values};
use crate::report::InPlace;
use permea_solvers::parallel::{Parts, tabulate};
use permea_solvers::simd::{self, Kernel, Lanes};
use serde::{Deserialize, Serialize};
use std::array::from_fn;
use std::ops::Range;

#[derive(Clone, Default)]
pub(crate) struct FluidInPlace {
    /// By cell and equation, in scaled volumes.
    pub amounts: Vec<f64>,
    pub regions: Vec<Sums>,
    pub field: Sums,
    /// By further family of regions.
    pub families: Vec<Vec<Sums>>,
}

/// Sums over cells, from which averages follow.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Sums {
    cells: f64,
    amount: [f64; 3],
    free: [f64; 3],
    phase_volumes: [f64; 3],
    reference_pore_volume: f64,
    volume_factor: [f64; 3],
    /// Each is a volume, and that volume times the pressure, Rs and Rv.
    pores: [f64; 4],
    hydrocarbons: [f64; 4],
    /// The highest pressure, and minus the lowest.
    extremes: Option<[f64; 2]>,
}

impl Sums {
    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.cells += other.cells;
        self.amount = from_fn(|c| self.amount[c] + other.amount[c]);
        self.free = from_fn(|c| self.free[c] + other.free[c]);
        self.phase_volumes = from_fn(|c| self.phase_volumes[c] + other.phase_volumes[c]);
        self.reference_pore_volume += other.reference_pore_volume;
        self.volume_factor = from_fn(|c| self.volume_factor[c] + other.volume_factor[c]);
        self.pores = from_fn(|k| self.pores[k] + other.pores[k]);
        self.hydrocarbons = from_fn(|k| self.hydrocarbons[k] + other.hydrocarbons[k]);
        self.extremes = wider(self.extremes, other.extremes);
    }

    /// Averages by hydrocarbon pore volume; where there is none, by pore volume.
    pub fn conditions(&self) -> FieldConditions {
        let sums = if self.hydrocarbons[0] > 1e-12 * self.pores[0] {
            self.hydrocarbons
        } else {
            self.pores
        };
        let [_, pressure, rs, rv] = sums.map(|sum| if sums[0] > 0.0 { sum / sums[0] } else { 0.0 });
        FieldConditions { pressure, rs, rv }
    }

    pub fn in_place(&self) -> InPlace {
        InPlace {
            pressure: self.conditions().pressure,
            pore_volume: self.pores[0],
            amount: self.amount,
            free: self.free,
            phase_volumes: self.phase_volumes,
            reference_pore_volume: self.reference_pore_volume,
            pressure_by_pore_volume: if self.pores[0] > 0.0 {
                self.pores[1] / self.pores[0]
            } else {
                0.0
            },
            original_oil: 0.0,
        }
    }

    pub fn mean_volume_factors(&self) -> [f64; 3] {
        self.volume_factor.map(|sum| sum / self.cells)
    }

    pub fn pressure_range(&self) -> [f64; 2] {
        self.extremes.map_or([0.0; 2], |[highest, lowest]| [-lowest, highest])
    }
}

impl FluidInPlace {
    pub fn measure<const N: usize>(
        &mut self,
        parameters: &Parameters,
        cells: &Cells<N>,
        variables: &PrimaryVariables,
    ) {
        let Parameters { outline, numbering, ranks, .. } = parameters;
        let add = |mut sums: Vec<Sums>, more: Vec<Sums>| {
            sums.iter_mut().zip(&more).for_each(|(sum, more)| sum.add(more));
            sums
        };
        self.amounts.resize(N * cells.len(), 0.0);
        let mut by_region = |regions: &[u32], count| {
            let own = Parts::for_sum(cells.len()).reduce(
                self.amounts.as_chunks_mut().0,
                |range, amounts| {
                    simd::run(SumCells { cells, variables, range, amounts, regions, count })
                },
                add,
            );
            ranks.combine(own, add)
        };
        self.regions = by_region(&[], outline.region_count);
        // A family's regions count from 1, and the first sums are of the cells that are in none.
        let of_family = |family: &CellArray<u32>| {
            let region = |cell| family.at(index(outline.dimensions, numbering.position(cell)));
            by_region(&tabulate(cells.len(), region), family.greatest() as usize + 1).split_off(1)
        };
        self.families = outline.families.iter().skip(1).map(of_family).collect();
        self.field = Sums::default();
        self.regions.iter().for_each(|region| self.field.add(region));
    }

    /// The field as a family of one, FIPNUM, and the further families.
    pub fn by_family(&self) -> impl Iterator<Item = &[Sums]> {
        [std::slice::from_ref(&self.field), &self.regions]
            .into_iter()
            .chain(self.families.iter().map(Vec::as_slice))
    }
}

/// Stores the cells' amounts, and returns the sums of so many regions.
struct SumCells<'a, const N: usize> {
    cells: &'a Cells<'a, N>,
    variables: &'a PrimaryVariables,
    range: Range<usize>,
    amounts: &'a mut [[f64; N]],
    /// By cell. If it is empty, each is in its reporting region.
    regions: &'a [u32],
    count: usize,
}

impl<const N: usize> Kernel for SumCells<'_, N> {
    type Output = Vec<Sums>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Vec<Sums> {
        let sums = self.cells.at_rest().specialised(
            #[inline(always)]
            |cells| self.sum::<L>(cells),
        );
        sums.into_iter().map(|(rows, extremes)| named(rows.map(L::to_array), extremes)).collect()
    }
}

impl<const N: usize> SumCells<'_, N> {
    #[inline(always)]
    fn sum<L: Lanes>(self, cells: Cells<N>) -> Vec<([L; 6], Option<[f64; 2]>)> {
        let Self { variables, range, amounts, regions, count, .. } = self;
        let (first, mut sums) = (range.start, vec![([L::splat(0.0); 6], None); count]);
        for batch in cells.batches(&[range], variables) {
            let all = cells.abreast::<L, 0>(batch, variables);
            let terms = terms(&cells, batch.cells, &all);
            for (lane, &cell) in batch.cells[..batch.count].iter().enumerate() {
                let (amount, pressure) =
                    (terms[0][lane].to_array(), all.reference_pressure.lane(lane));
                amounts[cell - first] = cells.by_equation(from_fn(|c| amount[c] * cells.scale[c]));
                let region = regions.get(cell).unwrap_or(&cells.rock[cell].reporting_region);
                let (rows, extremes) = &mut sums[*region as usize];
                for row in 0..6 {
                    rows[row] = rows[row] + terms[row][lane];
                }
                *extremes = wider(*extremes, Some([pressure, -pressure]));
            }
        }
        sums
    }
}

/// What each cell of a batch adds to the rows that [`named`] reads, by row and then by cell.
#[inline(always)]
fn terms<L: Lanes, const N: usize>(
    cells: &Cells<N>,
    batch: [usize; 4],
    all: &CellProperties<Abreast<L, 0>>,
) -> [[L; 4]; 6] {
    let (zero, one, amount) = (Abreast::from(0.0), Abreast::from(1.0), all.amounts());
    let mut rows = [[zero; 4]; 6];
    (rows[0][3], rows[1][3]) = (one, Abreast::gather(batch, |cell| cells.rock[cell].pore_volume));
    for c in 0..3 {
        rows[0][c] = amount[c];
        rows[2][c] = all.saturation[c] * all.pore_volume;
        rows[1][c] = rows[2][c] * all.shrinkage[c];
        rows[3][c] = if cells.has(Phase::ALL[c]) { one / all.shrinkage[c] } else { zero };
    }
    let hydrocarbons = all.pore_volume * (one - all.saturation[WATER]);
    for (row, volume) in [(4, all.pore_volume), (5, hydrocarbons)] {
        rows[row] = [volume, volume * all.reference_pressure, volume * all.rs, volume * all.rv];
    }
    let mut terms = [[zero.value; 4]; 6];
    for (terms, [a, b, c, d]) in terms.iter_mut().zip(rows) {
        *terms = L::transposed([a.value, b.value, c.value, d.value]);
    }
    terms
}

/// The sums from six rows of four, each of which fills a vector register.
fn named(rows: [[f64; 4]; 6], extremes: Option<[f64; 2]>) -> Sums {
    let [amount, free, phase_volumes, volume_factor] = from_fn(|row| from_fn(|c| rows[row][c]));
    Sums {
        cells: rows[0][3],
        amount,
        free,
        phase_volumes,
        reference_pore_volume: rows[1][3],
        volume_factor,
        pores: rows[4],
        hydrocarbons: rows[5],
        extremes,
    }
}

#[inline(always)]
fn wider(a: Option<[f64; 2]>, b: Option<[f64; 2]>) -> Option<[f64; 2]> {
    match (a, b) {
        (Some(a), Some(b)) => Some([larger(a[0], b[0]), larger(a[1], b[1])]),
        (a, b) => a.or(b),
    }
}
