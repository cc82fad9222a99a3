//! The fluid in place between time steps: in each cell, by region, and in all.

use crate::case::{Phase, WATER};
use crate::dual::larger;
use crate::facility::FieldConditions;
use crate::properties::{Cells, PrimaryVariables};
use crate::report::InPlace;
use multiversion::multiversion;
use permea_solvers::parallel::{Communicator, Parts};
use serde::{Deserialize, Serialize};
use std::array::from_fn;
use std::ops::Range;

#[derive(Clone)]
pub(crate) struct FluidInPlace {
    /// By cell and equation, in scaled volumes.
    pub amounts: Vec<f64>,
    pub regions: Vec<Sums>,
    pub field: Sums,
}

/// Sums over cells, from which averages follow.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Sums {
    cells: f64,
    amount: [f64; 3],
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
    pub fn new(unknowns: usize, regions: usize) -> Self {
        let regions = vec![Sums::default(); regions];
        Self { amounts: vec![0.0; unknowns], regions, field: Sums::default() }
    }

    pub fn measure<const N: usize>(
        &mut self,
        cells: &Cells<N>,
        variables: &PrimaryVariables,
        ranks: &dyn Communicator,
    ) {
        let count = self.regions.len();
        let add = |mut sums: Vec<Sums>, more: Vec<Sums>| {
            sums.iter_mut().zip(&more).for_each(|(sum, more)| sum.add(more));
            sums
        };
        let own = Parts::for_sum(cells.len()).reduce(
            self.amounts.as_chunks_mut().0,
            |range, amounts| sum_cells(cells, variables, range, amounts, count),
            add,
        );
        self.regions = ranks.combine(own, add);
        self.field = Sums::default();
        self.regions.iter().for_each(|region| self.field.add(region));
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn sum_cells<const N: usize>(
    cells: &Cells<N>,
    variables: &PrimaryVariables,
    range: Range<usize>,
    amounts: &mut [[f64; N]],
    region_count: usize,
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
        regions[cells.rock[cell].reporting_region as usize].add(&Sums {
            cells: 1.0,
            amount,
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
