//! One rank's share of a reservoir: all that its model is built from, as plain data that can be
//! sent. In a run of one process, the one domain is the whole reservoir.

use crate::aquifer::Aquifers;
use crate::case::{
    Averaging, Case, CellArray, Compaction, Hysteresis, Phase, Phases, PvtInput,
    RockCompressibility, SaturationInput, Schedule, Timeline,
};
use crate::flux::threshold_pressures;
use crate::grid::{Connection, Link, index, links};
use crate::prepared::PreparedCase;
use crate::properties::{CellImbibition, CellScaling, Fluid, Rock};
use crate::report::CellState;
use crate::schedule::with_factors;
use crate::summary::{Needs, Summary};
use crate::units::UnitSystem;
use permea_solvers::parallel::{Neighbour, tabulate};
use serde::{Deserialize, Serialize};

/// A cell is large if it has more than this many times the median pore volume.
const LARGE_CELL: f64 = 30.0;

/// Its cells are numbered from 0, in the deck's order.
#[derive(Serialize, Deserialize)]
pub struct Domain {
    pub(crate) outline: Outline,
    /// Each cell's index among all cells of the grid.
    pub(crate) global_index: Vec<u32>,
    pub(crate) rock: Vec<Rock>,
    /// These two are as in the initial state.
    pub(crate) scaling: Vec<CellScaling>,
    pub(crate) imbibition: Vec<CellImbibition>,
    pub initial: CellState,
    pub(crate) connections: Vec<Connection>,
    /// For each connection, the pressure difference to overcome each way. May be empty.
    pub(crate) thresholds: Vec<[f64; 2]>,
    /// For each connection, if the schedule changes transmissibilities.
    pub(crate) links: Vec<Link>,
    pub(crate) halo: HaloFaces,
    /// All the aquifers, with only the faces of these cells.
    pub(crate) aquifers: Aquifers,
}

/// What is the same on every rank.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outline {
    pub dimensions: [usize; 3],
    pub units: UnitSystem,
    pub phases: Phases,
    pvt: Vec<PvtInput>,
    compressibility: Vec<RockCompressibility>,
    compaction: Compaction,
    saturation: SaturationInput,
    /// The initial mean volume factors; 0 for an absent phase.
    pub volume_factors: [f64; 3],
    /// See [`Rock::judged_volume`].
    pub largest_judged_volume: f64,
    pub region_count: usize,
    /// Its connections have their factors.
    pub schedule: Schedule,
    pub watched_cells: Vec<[usize; 3]>,
    pub(crate) needs: Needs,
    /// FIPNUM and the further families of regions, from 1 and for the whole grid, if a report needs them.
    pub(crate) families: Vec<CellArray<u32>>,
    pub(crate) averaging: (Timeline<Averaging>, Timeline<Option<f64>>),
    /// By tracer.
    pub traced_components: Vec<Phase>,
    pub start: chrono::NaiveDateTime,
    /// In a case whose actions or UDQs read it.
    pub(super) summary: Option<Summary>,
}

/// The connections to cells of other ranks, which here are ghosts.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct HaloFaces {
    /// They receive into the ghosts, counted from 0.
    pub neighbours: Vec<Neighbour>,
    pub crossings: Vec<Crossing>,
    /// As in [`Domain`], by crossing.
    pub thresholds: Vec<[f64; 2]>,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Crossing {
    pub cell: u32,
    pub ghost: u32,
    /// The side of the connection that the cell is on. Both ranks then compute the very same flux.
    pub side: usize,
    pub transmissibility: f64,
}

impl Domain {
    /// The whole reservoir.
    pub fn new(prepared: &PreparedCase) -> Self {
        let PreparedCase { grid, initial, aquifers, .. } = prepared;
        Self {
            outline: Outline::new(prepared),
            global_index: grid.global_index.clone(),
            rock: tabulate(grid.cell_count(), |cell| rock(prepared, cell)),
            scaling: initial.scaling.clone(),
            imbibition: initial.imbibition.clone(),
            initial: initial.cells.clone(),
            connections: grid.connections.clone(),
            thresholds: threshold_pressures(prepared),
            links: links(&prepared.case, grid),
            halo: HaloFaces::default(),
            aquifers: aquifers.clone(),
        }
    }

    pub fn cell_count(&self) -> usize {
        self.rock.len()
    }
}

impl Outline {
    fn new(prepared: &PreparedCase) -> Self {
        let PreparedCase { case, grid, .. } = prepared;
        let SaturationInput { tables, three_phase, scaling: _, critical_permeability, hysteresis } =
            &case.saturation;
        let without_cells =
            |full: &Hysteresis| Hysteresis { model: full.model, ..Default::default() };
        let regions = grid.global_index.iter().map(|&cell| case.regions.in_place.at(cell as usize));
        let needs = Needs::of(case);
        Self {
            dimensions: grid.dimensions,
            units: case.units,
            phases: case.phases,
            pvt: case.pvt.clone(),
            compressibility: case.rock.clone(),
            compaction: case.compaction.clone(),
            saturation: SaturationInput {
                critical_permeability: *critical_permeability,
                tables: tables.clone(),
                three_phase: *three_phase,
                scaling: None,
                hysteresis: hysteresis.as_ref().map(without_cells),
            },
            volume_factors: mean_volume_factors(prepared),
            largest_judged_volume: LARGE_CELL * median(&grid.pore_volume),
            region_count: regions.max().map_or(1, |last| last as usize + 1),
            schedule: with_factors(case, grid),
            watched_cells: case.watched_cells.clone(),
            families: families(case, &needs),
            needs,
            averaging: (case.reporting.averaging.clone(), case.reporting.averaging_depths.clone()),
            traced_components: case.tracers.iter().map(|tracer| tracer.component).collect(),
            start: case.start,
            summary: (!case.schedule.rules.is_empty()).then(|| Summary::new(case)),
        }
    }

    /// From 0.
    pub(crate) fn region(&self, family: usize, position: [usize; 3]) -> Option<usize> {
        (self.families[family].at(index(self.dimensions, position)) as usize).checked_sub(1)
    }

    pub(crate) fn fluid(&self) -> Fluid {
        let Self { phases, pvt, compressibility: rock, compaction, saturation, .. } = self.clone();
        Fluid::new(&Case { phases, pvt, rock, compaction, saturation, ..Case::default() })
            .expect("the case was prepared from these tables")
    }
}

fn families(case: &Case, needs: &Needs) -> Vec<CellArray<u32>> {
    if !needs.families && !needs.region_wells && !needs.region_flows {
        return Vec::new();
    }
    let first = match &case.regions.in_place {
        CellArray::Uniform(region) => CellArray::Uniform(region + 1),
        CellArray::Values(regions) => CellArray::Values(regions.iter().map(|it| it + 1).collect()),
    };
    let further = case.reporting.families.iter().filter(|_| needs.families);
    [first].into_iter().chain(further.map(|family| family.regions.clone())).collect()
}

fn rock(PreparedCase { case, grid, .. }: &PreparedCase, cell: usize) -> Rock {
    let (global, regions) = (grid.global_index[cell] as usize, &case.regions);
    Rock {
        pore_volume: grid.pore_volume[cell],
        depth: grid.depth[cell],
        pvt_region: regions.pvt.at(global),
        saturation_region: regions.saturation.at(global),
        rock_region: regions.rock.at(global),
        reporting_region: regions.in_place.at(global),
    }
}

/// `values` at these places; an empty array stays empty.
pub(crate) fn select<T: Copy + Send + Sync>(values: &[T], places: &[u32]) -> Vec<T> {
    if values.is_empty() {
        Vec::new()
    } else {
        tabulate(places.len(), |index| values[places[index] as usize])
    }
}

fn median(values: &[f64]) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() {
        0.0
    } else {
        *values.to_vec().select_nth_unstable_by(middle, f64::total_cmp).1
    }
}

/// From a sample of the cells, since any factors near the true ones will do.
fn mean_volume_factors(PreparedCase { case, grid, fluid, initial, .. }: &PreparedCase) -> [f64; 3] {
    let sample = (0..grid.cell_count()).step_by(1 + grid.cell_count() / 1000);
    let mut mean = [0.0; 3];
    for cell in sample.clone() {
        let pvt = &fluid.pvt[case.regions.pvt.at(grid.global_index[cell] as usize) as usize];
        let pressure = initial.cells.pressure[cell];
        let rs = initial.cells.rs.get(cell).copied().unwrap_or(0.0);
        let phases = [pvt.water(pressure), pvt.oil(pressure, rs), pvt.saturated_gas(pressure).0];
        for phase in case.phases.present().map(|phase| phase as usize) {
            mean[phase] += 1.0 / (phases[phase].shrinkage * sample.len() as f64);
        }
    }
    mean
}
