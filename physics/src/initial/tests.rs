use super::*;
use crate::case::*;
use crate::properties::tests::{assert_near, black_oil};
use crate::units::{BAR, GRAVITY};

const LAYERS: usize = 100;

/// A column of 1 m cells from 2,000 m down, with contacts at 2,020 m and 2,080 m.
fn column(change: impl Fn(&mut Equilibrium)) -> (Case, Grid) {
    let mut region = Equilibrium {
        datum_depth: 2050.5,
        datum_pressure: 200.0 * BAR,
        water_contact: Contact { depth: 2080.0, capillary_pressure: 0.0 },
        gas_contact: Contact { depth: 2020.0, capillary_pressure: 0.0 },
        ..Default::default()
    };
    change(&mut region);
    let mut case = black_oil();
    case.initial = Initial::Equilibrium { regions: vec![region], water_saturation: None };
    case.grid.dimensions = [1, 1, LAYERS];
    let sizes = [1.0; 3].map(CellArray::Uniform);
    case.grid.geometry = Geometry::BlockCentred { sizes, tops: CellArray::default() };
    let mut grid = Grid::default();
    (grid.dimensions, grid.global_index) = (case.grid.dimensions, (0..LAYERS as u32).collect());
    grid.depth = (0..LAYERS).map(|layer| 2000.5 + layer as f64).collect();
    (case, grid)
}

fn run((case, grid): &(Case, Grid)) -> InitialState {
    initialise(case, grid, &Fluid::new(case).unwrap()).unwrap()
}

/// No phase that can flow has a potential difference between two cells.
fn assert_still((case, grid): &(Case, Grid), state: &InitialState) {
    let fluid = Fluid::new(case).unwrap();
    for cell in 1..LAYERS {
        let [above, below] = [cell - 1, cell].map(|cell| state.phases(case, grid, &fluid, cell));
        for k in (0..3).filter(|&k| above.permeability[k] > 0.0 && below.permeability[k] > 0.0) {
            let head = 0.5 * (above.density[k] + below.density[k]) * GRAVITY;
            assert_near(below.pressure[k] - above.pressure[k], head, 3.0);
        }
    }
}

#[test]
fn every_fluid_system_starts_still() {
    for bits in 1..8 {
        let [water, oil, gas] = [1, 2, 4].map(|bit| bits & bit != 0);
        let mut model = column(|_| ());
        let mixing = oil && gas;
        model.0.phases = Phases { water, oil, gas, dissolved_gas: mixing, vaporised_oil: mixing };
        if !water {
            model.0.saturation.tables[0].oil_permeability_in_gas = vec![[0.3, 0.0], [1.0, 0.9]];
            model.0.saturation.tables[0].gas_capillary_pressure.clear();
        }
        if !mixing {
            let rows = |volumes: [f64; 2]| {
                let row = |at, volume_factor| PvtRow { at, volume_factor, viscosity: 1.0 };
                vec![row(100.0 * BAR, volumes[0]), row(300.0 * BAR, volumes[1])]
            };
            model.0.pvt[0].oil = Some(OilPvt::Dead(rows([1.2, 1.15])));
            model.0.pvt[0].gas = Some(GasPvt::Dry(rows([0.012, 0.004])));
        }
        let state = run(&model);
        assert_near(state.cells.pressure[50], 200.0 * BAR, 1.0);
        assert_still(&model, &state);
    }
}

#[test]
fn the_datum_may_lie_in_any_zone() {
    let expected = run(&column(|_| ())).cells;
    // The oil pressure differs from the zone's own by the largest Pcgo, or the least Pcow.
    for (cell, capillary_pressure) in [(0, 0.4 * BAR), (99, 0.0)] {
        let found = run(&column(|region| {
            region.datum_depth = 2000.5 + cell as f64;
            region.datum_pressure = expected.pressure[cell] + capillary_pressure;
        }));
        assert_near(found.cells.pressure[50], expected.pressure[50], 1.0);
        assert_near(found.cells.rs[50], expected.rs[50], 1e-5);
    }
}

#[test]
fn overlapping_transition_zones_leave_no_oil() {
    let model = column(|region| region.gas_contact.depth = 2075.0);
    let state = run(&model);
    assert_eq!(state.cells.saturation[OIL][68], 0.0);
    assert!(state.cells.saturation[WATER][68] > 0.25);
    assert_near(state.cells.saturation[WATER][68] + state.cells.saturation[GAS][68], 1.0, 1e-12);
}

#[test]
fn composition_follows_its_table_up_to_saturation() {
    let rs = |composition: Composition| {
        run(&column(|region| region.dissolved_gas = composition.clone())).cells.rs
    };
    assert_near(rs(Composition::Ratio(vec![[2000.5, 90.0], [2100.5, 50.0]]))[50], 70.0, 1e-9);
    assert_near(rs(Composition::SaturationPressure(vec![[0.0, 120.0 * BAR]]))[50], 60.0, 1e-9);
    assert_near(rs(Composition::Ratio(vec![[0.0, 500.0]]))[50], 60.0 + 80.0 * 80.0 / 180.0, 1e-5);
}

#[test]
fn slices_share_a_cell_across_a_sharp_contact() {
    for (slices, water_share) in [(0, 0.0), (-5, 0.3), (5, 0.3)] {
        let mut model =
            column(|region| (region.water_contact.depth, region.slices) = (2080.7, slices));
        model.0.saturation.tables[0].water_capillary_pressure.clear();
        assert_near(run(&model).cells.saturation[WATER][80], 0.2 + 0.8 * water_share, 1e-12);
    }
}

#[test]
fn tilted_slices_follow_the_cells_cross_section() {
    // One metre thick and dropping one metre along i: an eighth of it lies in its lowest quarter.
    let mut grid = GridInput { dimensions: [1; 3], ..Default::default() };
    let depths = vec![0.0, 1.0, 0.0, 1.0, 1.0, 2.0, 1.0, 2.0];
    grid.geometry = Geometry::CornerPoint { pillars: Vec::new(), depths };
    let slices = slices::Slices::new(&grid, 0, 1.0, 2);
    assert_eq!(slices.depth(3), 1.75);
    assert_near(slices.weight(3) / (0..4).map(|k| slices.weight(k)).sum::<f64>(), 0.125, 1e-3);
}

#[test]
fn given_water_saturations_are_honoured_and_still() {
    let mut model = column(|region| region.gas_contact.depth = 1900.0);
    let Initial::Equilibrium { water_saturation, .. } = &mut model.0.initial else { panic!() };
    *water_saturation = Some(CellArray::Uniform(0.35));
    let state = run(&model);
    assert_eq!(state.cells.saturation[WATER][..80], [0.35; 80]);
    assert_eq!(state.cells.saturation[WATER][80..], [1.0; 20]);
    assert_still(&model, &state);
}

#[test]
fn a_flooded_cell_across_the_contact_keeps_the_waters_pressure() {
    let mut model = column(|region| (region.water_contact.depth, region.slices) = (2080.3, -5));
    model.0.saturation.tables[0].water_capillary_pressure =
        vec![[0.2, 50.0 * BAR], [1.0, 30.0 * BAR]];
    let Initial::Equilibrium { water_saturation, .. } = &mut model.0.initial else { panic!() };
    *water_saturation = Some(CellArray::Uniform(1.0));
    let pressure = run(&model).cells.pressure;
    assert_near(pressure[80] - pressure[79], 0.09 * BAR, 0.02 * BAR);
}

#[test]
fn without_water_the_gas_contact_is_sharp() {
    let mut model = column(|_| ());
    model.0.phases.water = false;
    assert_eq!(run(&model).cells.saturation[GAS][19..21], [0.8, 0.0]);
}

#[test]
fn impossible_given_saturations_name_their_cell() {
    let (mut case, grid) = column(|_| ());
    case.initial = Initial::Given(GivenState {
        pressure: CellArray::Uniform(BAR),
        water_saturation: CellArray::Uniform(0.5),
        gas_saturation: CellArray::Values((0..LAYERS).map(|k| k as f64 / 8.0).collect()),
        ..Default::default()
    });
    assert_eq!(
        initialise(&case, &grid, &Fluid::new(&case).unwrap()).unwrap_err().0,
        "the initial saturations (water 0.5, gas 0.625) do not fit between 0 and 1 in cell (1, 1, 6)"
    );
}
