//! The fluid in place between time steps: in each cell, by region, and in all.

use crate::case::{CellArray, Phase, WATER};
use crate::dual::larger;
use crate::facility::FieldConditions;
use crate::grid::index;
use crate::parameters::Parameters;
use crate::properties::{Cells, PrimaryVariables};
use crate::report::InPlace;
use multiversion::multiversion;
use permea_solvers::parallel::{Parts, tabulate};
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
        self.extremes = match (self.extremes, other.extremes) {
            (Some(a), Some(b)) => Some([larger(a[0], b[0]), larger(a[1], b[1])]),
            (a, b) => a.or(b),
        };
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
                |range, amounts| sum_cells(cells, variables, range, amounts, (regions, count)),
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

/// With no `of_cells`, each cell is in its reporting region.
#[multiversion(targets("x86_64+avx2+fma"))]
fn sum_cells<const N: usize>(
    cells: &Cells<N>,
    variables: &PrimaryVariables,
    range: Range<usize>,
    amounts: &mut [[f64; N]],
    (of_cells, region_count): (&[u32], usize),
) -> Vec<Sums> {
    let mut regions = vec![Sums::default(); region_count];
    for (cell, stored) in range.zip(amounts) {
        let (x, holds) = variables.of(cell);
        let properties = cells.properties::<f64>(cell, x, holds);
        let (amount, pressure) = (properties.amounts(), properties.reference_pressure);
        *stored = cells.by_equation(from_fn(|c| amount[c] * cells.scale[c]));
        let weighted = |volume: f64| {
            [volume, volume * pressure, volume * properties.rs, volume * properties.rv]
        };
        let phase_volumes = properties.saturation.map(|share| share * properties.pore_volume);
        let region = of_cells.get(cell).unwrap_or(&cells.rock[cell].reporting_region);
        regions[*region as usize].add(&Sums {
            cells: 1.0,
            amount,
            free: from_fn(|c| phase_volumes[c] * properties.shrinkage[c]),
            phase_volumes,
            reference_pore_volume: cells.rock[cell].pore_volume,
            volume_factor: from_fn(|c| {
                if cells.has(Phase::ALL[c]) { 1.0 / properties.shrinkage[c] } else { 0.0 }
            }),
            pores: weighted(properties.pore_volume),
            hydrocarbons: weighted(properties.pore_volume * (1.0 - properties.saturation[WATER])),
            extremes: Some([pressure, -pressure]),
        });
    }
    regions
}
