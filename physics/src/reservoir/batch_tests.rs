//! The properties of cells abreast against those of each cell alone.

use super::tests::{Run, case};
use crate::case::*;
use crate::dual::Dual;
use crate::properties::{Abreast, CellProperties, Cells, PrimaryVariables};
use crate::units::BAR;
use permea_solvers::simd::{self, Kernel, Lanes};
use std::ops::Range;

const SIDES: [usize; 2] = [7, 5];
const COUNT: usize = 3 * SIDES[0] * SIDES[1];
const RUNS: [Range<usize>; 3] = [0..41, 43..44, 50..COUNT];

fn numbers<T: Copy>(all: &CellProperties<T>) -> Vec<T> {
    let by_phase = [all.pressure, all.saturation, all.shrinkage, all.mobility, all.density];
    let others = [all.rs, all.rv, all.pore_volume, all.transmissibility_multiplier];
    [by_phase.as_flattened(), &others].concat()
}

struct Compare<'a, const N: usize>(Cells<'a, N>, &'a PrimaryVariables);

impl<const N: usize> Kernel for Compare<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (Self(cells, variables), mut seen) = (self, Vec::<usize>::new());
        for batch in cells.batches(&RUNS, variables) {
            let abreast = numbers(&cells.abreast::<L, N>(batch, variables));
            for (lane, &cell) in batch.cells.iter().enumerate() {
                let own = |it: &Abreast<L, N>| it.single(lane);
                let (x, holds) = variables.of(cell);
                let alone: Vec<Dual<N>> = numbers(&cells.derivatives(cell, x, holds));
                assert_eq!(Vec::from_iter(abreast.iter().map(own)), alone, "cell {cell}");
            }
            seen.extend(&batch.cells[..batch.count]);
        }
        seen.sort_unstable();
        assert_eq!(seen, Vec::from_iter(RUNS.into_iter().flatten()));
    }
}

/// Values that change after stretches of random length, so that some batches are alike and some not.
fn patchy<T: Copy>(choices: &[T], seed: u64) -> CellArray<T> {
    let (mut random, mut choice) = (fastrand::Rng::with_seed(seed), 0);
    let next = |_| {
        choice = if random.f64() < 0.25 { random.usize(..choices.len()) } else { choice };
        choices[choice]
    };
    CellArray::Values((0..COUNT).map(next).collect())
}

fn add_regions(case: &mut Case) {
    case.pvt.push(PvtInput { surface_density: [1100.0, 700.0, 1.2], ..case.pvt[0].clone() });
    case.rock.push(RockCompressibility { compressibility: 3e-9, ..case.rock[0] });
    let mut tables = case.saturation.tables[0].clone();
    tables.gas_permeability[1][0] = 0.2;
    tables.oil_permeability_in_water[1][0] = 0.3;
    case.saturation.tables.push(tables);
    let Regions { pvt, rock, saturation, .. } = &mut case.regions;
    [*pvt, *rock, *saturation] = [1, 2, 3].map(|seed| patchy(&[0, 1], seed));
}

fn add_scaling(case: &mut Case) {
    case.saturation.three_phase = ThreePhaseModel::Stone2;
    case.saturation.scaling = Some(EndPointScaling {
        three_point: true,
        critical_water: Some(patchy(&[0.25, 0.33], 4)),
        maximum_water_capillary_pressure: Some(patchy(&[BAR, 2.0 * BAR, 3.0 * BAR], 5)),
        ..Default::default()
    });
}

fn add_memory(case: &mut Case) {
    let permeability = Some((NonWetting::Killough, Wetting::Drainage));
    let model = HysteresisModel { permeability, ..Default::default() };
    let regions = CellArray::Uniform(1);
    case.saturation.hysteresis = Some(Hysteresis { model, regions, scaling: None });
    case.compaction.tables = vec![vec![[100.0 * BAR, 0.9, 0.2], [300.0 * BAR, 1.05, 1.4]]; 2];
    case.compaction.is_irreversible = true;
    let propensities = Propensities { vaporisation: 0.5, dissolution: 0.1 };
    case.schedule.steps[0].events.push(Event::Propensities(propensities));
}

fn check<const N: usize>(phases: &str) {
    let (mut case, mut random) = (case(phases, SIDES), fastrand::Rng::with_seed(6));
    for add in [|_: &mut Case| {}, add_regions, add_scaling, add_memory] {
        add(&mut case);
        let mut run = Run::<N>::new(case.clone());
        let model = run.model();
        let mut variables = model.work.iterate.clone();
        // Past the ends of the tables too.
        variables.values.iter_mut().for_each(|x| *x *= 0.02 + 2.0 * random.f64());
        for variables in [&model.work.iterate, &variables] {
            simd::run(Compare(model.cells(), variables));
        }
    }
}

#[test]
fn each_cell_is_in_one_batch_and_has_the_properties_that_it_has_alone() {
    check::<1>("g");
    ["wo", "wg", "ogs"].into_iter().for_each(check::<2>);
    ["wog", "wogsv"].into_iter().for_each(check::<3>);
}
