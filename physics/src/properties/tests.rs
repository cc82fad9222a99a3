use super::*;
use crate::case::*;
use crate::dual::{Dual, Scalar};
use crate::units::BAR;

fn branch(key: f64, rows: &[[f64; 3]], unit: f64) -> PvtBranch {
    let row =
        |row: &[f64; 3]| PvtRow { at: row[0] * unit, volume_factor: row[1], viscosity: row[2] };
    PvtBranch { key, rows: rows.iter().map(row).collect() }
}

/// Live oil, wet gas and water, with both capillary pressures.
pub fn black_oil() -> Case {
    let oil = vec![
        branch(10.0, &[[20.0, 1.05, 2.0]], BAR),
        branch(60.0, &[[120.0, 1.2, 1.2], [220.0, 1.18, 1.4]], BAR),
        branch(140.0, &[[300.0, 1.4, 0.8], [350.0, 1.38, 0.85], [450.0, 1.36, 1.0]], BAR),
    ];
    let gas = vec![
        branch(50.0 * BAR, &[[1e-5, 0.025, 0.014], [0.0, 0.024, 0.013]], 1.0),
        branch(
            150.0 * BAR,
            &[[5e-5, 0.008, 0.018], [2e-5, 0.0079, 0.017], [0.0, 0.0077, 0.016]],
            1.0,
        ),
        branch(350.0 * BAR, &[[2e-4, 0.004, 0.03], [0.0, 0.0038, 0.025]], 1.0),
    ];
    let water = ConstantCompressibility {
        reference_pressure: 200.0 * BAR,
        volume_factor: 1.02,
        compressibility: 4e-10,
        viscosity: 0.5,
        viscosibility: 1e-10,
    };
    let tables = SaturationTables {
        water_permeability: vec![[0.2, 0.0], [0.25, 0.0], [0.6, 0.2], [1.0, 1.0]],
        gas_permeability: vec![[0.0, 0.0], [0.05, 0.0], [0.4, 0.3], [0.8, 0.9]],
        oil_permeability_in_water: vec![[0.0, 0.0], [0.2, 0.0], [0.5, 0.3], [0.8, 0.9]],
        oil_permeability_in_gas: vec![[0.0, 0.0], [0.1, 0.0], [0.5, 0.2], [0.8, 0.9]],
        water_capillary_pressure: vec![[0.2, BAR], [0.4, 0.2 * BAR], [1.0, 0.0]],
        gas_capillary_pressure: vec![[0.0, 0.0], [0.8, 0.4 * BAR]],
    };
    Case {
        phases: Phases {
            water: true,
            oil: true,
            gas: true,
            dissolved_gas: true,
            vaporised_oil: true,
        },
        pvt: vec![PvtInput {
            surface_density: [1020.0, 850.0, 0.9],
            water: Some(water),
            oil: Some(OilPvt::Live(oil)),
            gas: Some(GasPvt::Wet(gas)),
            constant_rs: 0.0,
        }],
        saturation: SaturationInput { tables: vec![tables], ..Default::default() },
        ..Default::default()
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}

fn pvt() -> Pvt {
    Fluid::new(&black_oil()).unwrap().pvt.remove(0)
}

fn functions(change: impl Fn(&mut Case)) -> SaturationFunctions {
    let mut case = black_oil();
    change(&mut case);
    Fluid::new(&case).unwrap().saturation
}

fn moved_end_points(three_point: bool) -> EndPointScaling {
    let given = |value| Some(CellArray::Uniform(value));
    EndPointScaling {
        three_point,
        connate_water: given(0.1),
        critical_water: given(0.3),
        maximum_gas: given(0.9),
        critical_oil_in_water: given(0.35),
        maximum_permeability: [given(0.5), None, None],
        maximum_water_capillary_pressure: given(2.0 * BAR),
        ..Default::default()
    }
}

#[test]
fn a_table_equals_plain_interpolation_however_its_points_crowd() {
    let mut random = fastrand::Rng::with_seed(1);
    let curve: Vec<_> = (0..600).map(|k| [(f64::from(k) / 599.0).powi(5), random.f64()]).collect();
    let table = Table::new([&curve, &curve[100..300]], Ends::Clamped);
    for (index, pair) in curve.windows(2).enumerate() {
        let [found, part] = table.at(0.75 * pair[0][0] + 0.25 * pair[1][0]);
        assert_near(found, 0.75 * pair[0][1] + 0.25 * pair[1][1], 1e-9);
        let expected = [(index < 100, curve[100][1]), (index >= 299, curve[299][1])];
        assert_near(part, expected.iter().find(|end| end.0).map_or(found, |end| end.1), 1e-9);
    }
}

#[test]
fn oil_is_read_at_the_same_distance_above_both_bubble_points() {
    // Halfway in Rs the bubble point is 210 bar, and this is 50 bar above.
    let expected = 0.5 * (0.5 * (1.0 / 1.2 + 1.0 / 1.18) + 1.0 / 1.38);
    assert_near(pvt().oil(260.0 * BAR, 100.0).shrinkage, expected, 1e-12);
}

#[test]
fn a_branch_with_one_row_borrows_the_ratios_of_the_next() {
    let oil = pvt().oil(120.0 * BAR, 10.0);
    assert_near(1.0 / oil.shrinkage, 1.05 * 1.18 / 1.2, 1e-12);
    assert_near(oil.shrinkage / oil.shrinkage_over_viscosity, 2.0 * 1.4 / 1.2, 1e-12);
}

#[test]
fn gas_is_read_at_the_same_share_of_both_saturated_ratios() {
    let expected = 0.5 * (0.4 / 0.025 + 0.6 / 0.024 + 1.0 / 0.0079);
    assert_near(pvt().gas(100.0 * BAR, 0.4 * 3e-5).shrinkage, expected, 1e-10);
}

#[test]
fn both_forms_agree_on_the_saturation_line_and_stay_positive() {
    let pvt = pvt();
    for pressure in (-20..200).map(|step| 5.0 * BAR * f64::from(step)) {
        let ((oil, rs), (gas, rv)) = (pvt.saturated_oil(pressure), pvt.saturated_gas(pressure));
        assert!(rs >= 0.0 && rv >= 0.0);
        for (a, b) in [(oil, pvt.oil(pressure, rs)), (gas, pvt.gas(pressure, rv))] {
            assert!(a.shrinkage > 0.0 && a.shrinkage_over_viscosity > 0.0);
            assert_near(a.shrinkage / b.shrinkage, 1.0, 1e-9);
            assert_near(a.shrinkage_over_viscosity / b.shrinkage_over_viscosity, 1.0, 1e-9);
        }
    }
}

#[test]
fn three_phase_models_follow_their_formulas() {
    let kro = |model| {
        functions(|case| case.saturation.three_phase = model)
            .evaluate(0, None, 0.4, 0.1)
            .permeability[OIL]
    };
    assert_near(kro(ThreePhaseModel::SaturationWeighted), (0.2 * 0.3 + 0.1 * 0.2) / 0.3, 1e-12);
    let (krow, krog, krw, krg) = (0.5, 0.2 + 0.7 * 2.0 / 3.0, 0.2 * 0.15 / 0.35, 0.3 * 0.05 / 0.35);
    assert_near(kro(ThreePhaseModel::Stone1), 0.625 / (0.75 * 0.875) * krow * krog / 0.9, 1e-12);
    let stone2 = 0.9 * ((krow / 0.9 + krw) * (krog / 0.9 + krg) - krw - krg);
    assert_near(kro(ThreePhaseModel::Stone2), stone2, 1e-12);
}

#[test]
fn scaling_moves_the_end_points_and_the_largest_values() {
    for three_point in [false, true] {
        let input = moved_end_points(three_point);
        let functions = functions(|case| case.saturation.scaling = Some(input.clone()));
        let scaling = functions.scaling(0, &input, 0);
        let at = |sw: f64| functions.evaluate(0, Some(&scaling), sw, 0.0);
        assert_eq!(at(0.3).permeability[WATER], 0.0);
        assert_near(at(1.0).permeability[WATER], 0.5, 1e-12);
        assert_near(at(0.1).permeability[OIL], 0.9, 1e-12);
        assert_near(at(0.65).permeability[OIL], 0.0, 1e-12);
        assert_near(at(0.1).water_capillary_pressure, 2.0 * BAR, 1e-6);
        // Residual oil is the table's Sw = 0.8 with three points, and halfway up with two.
        assert_near(
            at(0.65).permeability[WATER],
            0.5 * if three_point { 0.6 } else { 0.25 },
            1e-12,
        );
    }
}

#[test]
fn a_curve_passes_through_its_residual_point() {
    let krw = |table: &[[f64; 2]], sw: f64| {
        let mut input = moved_end_points(true);
        input.maximum_water = Some(CellArray::Uniform(1.0));
        input.residual_permeability[KrCurve::Water as usize] = Some(CellArray::Uniform(0.15));
        let functions =
            functions(|case| case.saturation.tables[0].water_permeability = table.to_vec());
        functions.evaluate(0, Some(&functions.scaling(0, &input, 0)), sw, 0.0).permeability[WATER]
    };
    // The cell's residual oil is at Sw = 0.65, and the table's at 0.8.
    let rising = [[0.2, 0.0], [0.8, 0.6], [0.9, 0.9], [1.0, 1.0]];
    let level = [[0.2, 0.0], [0.8, 0.6]];
    for (table, halfway_up) in [(&rising[..], 0.75), (&level[..], 0.5)] {
        let beyond = 0.15 + 0.35 * halfway_up;
        for (sw, expected) in
            [(0.3, 0.0), (0.475, 0.075), (0.65, 0.15), (0.825, beyond), (1.0, 0.5)]
        {
            assert_near(krw(table, sw), expected, 1e-7);
        }
    }
}

#[test]
fn capillary_pressure_can_start_apart_from_connate_water() {
    let capillary_connate_water = Some(CellArray::Uniform(0.4));
    let input = EndPointScaling { capillary_connate_water, ..Default::default() };
    let functions = functions(|_| ());
    let found = functions.evaluate(0, Some(&functions.scaling(0, &input, 0)), 0.55, 0.0);
    assert_near(found.water_capillary_pressure, 0.2 * BAR, 1e-6);
    assert_near(found.permeability[WATER], 0.2 * 0.3 / 0.35, 1e-12);
}

#[test]
fn scaling_to_the_tables_own_end_points_changes_nothing() {
    let mut random = fastrand::Rng::with_seed(2);
    for absent in [None, Some(WATER), Some(OIL), Some(GAS)] {
        let input = EndPointScaling { three_point: random.bool(), ..Default::default() };
        let [water, oil, gas] = [WATER, OIL, GAS].map(|phase| absent != Some(phase));
        let functions = functions(|case| {
            case.phases = Phases { water, oil, gas, ..Default::default() };
            case.saturation.scaling = Some(input.clone());
        });
        let scaling = functions.scaling(0, &input, 0);
        for _ in 0..200 {
            let sw = if water { random.f64() } else { 0.0 };
            let sg = (1.0 - sw) * if oil { random.f64() * f64::from(gas) } else { 1.0 };
            let [a, b] =
                [None, Some(&scaling)].map(|scaling| functions.evaluate(0, scaling, sw, sg));
            (0..3).for_each(|k| assert_near(a.permeability[k], b.permeability[k], 1e-12));
            assert_near(a.water_capillary_pressure, b.water_capillary_pressure, 1e-8);
        }
    }
}

#[test]
fn the_slope_at_an_end_point_is_the_one_inside() {
    let [sw, sg] = [Dual::<2>::unknown(0.2, 0), Dual::unknown(0.0, 1)];
    let corner = functions(|_| ()).evaluate(0, None, sw, sg);
    assert_near(corner.water_capillary_pressure.gradient[0], -4.0 * BAR, 1e-6);
    assert_near(corner.gas_capillary_pressure.gradient[1], 0.5 * BAR, 1e-6);
    assert!(corner.permeability[OIL].gradient.iter().all(|slope| *slope < -1.0));
}

/// Every property, as a function of two numbers between 0 and 1.
fn everything<T: Scalar>(fluid: &Fluid, scaling: Option<&CellScaling>, [x, y]: [T; 2]) -> Vec<T> {
    let (pvt, pressure) = (&fluid.pvt[0], x * (500.0 * BAR));
    let (oil, gas) = (pvt.saturated_oil(pressure), pvt.saturated_gas(pressure));
    let phases = [
        pvt.water(pressure),
        pvt.oil(pressure, y * oil.1),
        pvt.gas(pressure, y * gas.1),
        oil.0,
        gas.0,
    ];
    let curves = fluid.saturation.evaluate(0, scaling, x, (-x + 1.0) * y);
    let mut all = vec![curves.water_capillary_pressure, curves.gas_capillary_pressure];
    all.extend(phases.iter().flat_map(|phase| [phase.shrinkage, phase.shrinkage_over_viscosity]));
    all.extend(curves.permeability);
    all
}

#[test]
fn derivatives_equal_finite_differences_and_wild_input_is_survived() {
    use ThreePhaseModel::*;
    let mut random = fastrand::Rng::with_seed(3);
    for (model, three_point) in [(SaturationWeighted, true), (Stone1, false), (Stone2, true)] {
        let (mut case, input) = (black_oil(), moved_end_points(three_point));
        case.saturation.three_phase = model;
        case.saturation.scaling = Some(input.clone());
        let fluid = Fluid::new(&case).unwrap();
        let scaling = fluid.saturation.scaling(0, &input, 0);
        for trial in 0..200 {
            let (scaling, axis) = (random.bool().then_some(&scaling), trial % 2);
            let point = [random.f64(), random.f64()];
            let exact =
                everything(&fluid, scaling, [0, 1].map(|k| Dual::<2>::unknown(point[k], k)));
            let mut moved = point;
            moved[axis] += 1e-8;
            for (exact, moved) in exact.iter().zip(everything(&fluid, scaling, moved)) {
                let (slope, scale) = (exact.gradient[axis], exact.value.abs() + 1.0);
                assert_near((moved - exact.value) / 1e-8, slope, 1e-4 * (slope.abs() + scale));
            }
        }
        for wild in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e300] {
            assert_eq!(everything(&fluid, Some(&scaling), [wild; 2]).len(), 15);
        }
    }
}

#[test]
fn a_table_that_cannot_be_used_is_named() {
    let mut case = black_oil();
    let saturated = [(10.0, 20.0), (60.0, 120.0)].map(|(rs, p)| branch(rs, &[[p, 1.1, 1.0]], BAR));
    case.pvt[0].oil = Some(OilPvt::Live(saturated.to_vec()));
    assert_eq!(
        Fluid::new(&case).unwrap_err().0,
        "PVT region 1: the oil table needs undersaturated rows for at least one Rs"
    );
}
