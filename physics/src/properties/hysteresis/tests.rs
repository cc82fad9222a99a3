use super::*;
use crate::case::{CellArray, EndPointScaling, NonWetting, SaturationTables};
use crate::dual::Dual;
use crate::properties::Fluid;
use crate::properties::tests::{assert_near, black_oil};
use crate::units::BAR;

/// Gas is critical at 0.05 and oil at 0.2 in drainage, and at 0.3 and 0.35 in imbibition.
/// Both reach 0.8.
fn with_bounds(trapping_modifier: f64, imbibition: EndPointScaling, check: impl Fn(Bounds)) {
    let mut case = black_oil();
    let tables = SaturationTables {
        water_permeability: vec![[0.2, 0.0], [0.25, 0.0], [0.65, 0.45], [1.0, 1.0]],
        gas_permeability: vec![[0.0, 0.0], [0.3, 0.0], [0.5, 0.2], [0.8, 0.9]],
        oil_permeability_in_water: vec![[0.0, 0.0], [0.35, 0.0], [0.6, 0.3], [0.8, 0.9]],
        water_capillary_pressure: vec![[0.2, 0.5 * BAR], [0.4, 0.0], [1.0, -BAR]],
        ..case.saturation.tables[0].clone()
    };
    case.saturation.tables.push(tables);
    let functions = Fluid::new(&case).unwrap().saturation;
    let model = &HysteresisModel { trapping_modifier, ..Default::default() };
    functions.with_curves(0, None, |drainage| {
        functions.with_curves(1, Some(&functions.scaling(1, &imbibition, 0)), |imbibition| {
            check(Bounds { model, drainage, imbibition });
        });
    });
}

/// With the same scanning curve for oil as for gas.
fn non_wetting(bounds: Bounds, scan: Scan, curve: KrCurve, s: f64) -> f64 {
    let scanning = &ScanningCurves { non_wetting: vec![[scan; 2]], ..Default::default() };
    HystereticCurves { bounds, scanning, cell: 0 }.permeability(curve, s)
}

#[test]
fn killoughs_curves_end_at_lands_trapped_saturation() {
    with_bounds(0.0, Default::default(), |bounds| {
        for (pair, critical, most) in [(Pair::GasOil, 0.05, 0.3), (Pair::OilWater, 0.2, 0.35)] {
            for turn in [0.3, 0.5, 0.8] {
                // Land: 1/trapped − 1/initial is a constant, both counted from the critical value.
                let constant = 1.0 / (most - critical) - 1.0 / (0.8 - critical);
                let trapped = critical + 1.0 / (constant + 1.0 / (turn - critical));
                let scan = bounds.non_wetting_scan(NonWetting::Killough, pair, turn);
                let kr = |s| non_wetting(bounds, scan, pair.non_wetting(), s);
                assert!(kr(trapped - 1e-9) == 0.0 && kr(trapped + 1e-9) > 0.0, "{pair:?} {turn}");
            }
        }
    });
    with_bounds(0.1, Default::default(), |bounds| {
        let expected = 0.05 + 0.45 / (1.0 + 0.1 * 0.3 + 0.45 * (4.0 - 4.0 / 3.0));
        assert_near(bounds.trapping(Pair::GasOil, 0.5).trapped, expected, 1e-12);
    });
}

#[test]
fn carlsons_curve_is_the_imbibition_curve_moved_sideways() {
    with_bounds(0.1, Default::default(), |bounds| {
        // Drainage has 0.15 at Sg = 0.225, and imbibition has it at 0.45.
        let scan = bounds.non_wetting_scan(NonWetting::Carlson, Pair::GasOil, 0.225);
        for (sg, expected) in [(0.4, 0.3), (0.225, 0.15), (0.175, 0.1), (0.075, 0.0), (0.06, 0.0)] {
            assert_near(non_wetting(bounds, scan, KrCurve::Gas, sg), expected, 1e-12);
        }
    });
}

#[test]
fn scanning_curves_start_on_the_drainage_curve_however_they_are_scaled() {
    let given = |value| Some(CellArray::Uniform(value));
    for (three_point, pinned) in
        [(false, None), (true, None), (false, given(0.5)), (true, given(0.5))]
    {
        let scaling = EndPointScaling {
            three_point,
            critical_gas: given(0.2),
            critical_water: given(0.3),
            critical_oil_in_gas: given(0.2),
            residual_permeability: [None, pinned.clone(), pinned, None],
            ..Default::default()
        };
        with_bounds(0.1, scaling, |bounds| {
            for method in [NonWetting::Carlson, NonWetting::Killough] {
                for (pair, step) in (1..16).flat_map(|n| [(Pair::GasOil, n), (Pair::OilWater, n)]) {
                    let turn = 0.051 * f64::from(step);
                    let scan = bounds.non_wetting_scan(method, pair, turn);
                    let kr = |s| non_wetting(bounds, scan, pair.non_wetting(), s);
                    assert_near(kr(turn - 1e-10), kr(turn), 1e-6);
                }
            }
        });
    }
}

#[test]
fn killoughs_wetting_curve_runs_from_drainage_to_its_share_of_imbibition() {
    with_bounds(0.0, Default::default(), |bounds| {
        let krw = |turn, sw: f64| {
            let wetting = vec![[bounds.wetting_scan(Pair::OilWater, turn); 2]];
            let scanning = &ScanningCurves { wetting, ..Default::default() };
            HystereticCurves { bounds, scanning, cell: 0 }.permeability(KrCurve::Water, sw)
        };
        assert_near(krw(0.8, 0.45), 0.225, 1e-12);
        assert_near(krw(0.4, 0.6 + 1e-10), 0.2, 1e-8);
        // From So = 0.4, 0.3 is trapped. At 0.35, imbibition is 0.15 above drainage.
        assert_near(krw(0.4, 0.7), 0.4 + 0.15 * 0.3 / 0.35, 1e-12);
    });
}

#[test]
fn capillary_pressure_passes_from_drainage_to_imbibition_without_a_jump() {
    with_bounds(0.0, Default::default(), |bounds| {
        let pcw = |scan, sw: f64| {
            let scanning = &ScanningCurves { capillary: vec![[scan; 2]], ..Default::default() };
            HystereticCurves { bounds, scanning, cell: 0 }.water(Dual::<1>::unknown(sw, 0))[1]
        };
        let scan = bounds.capillary_scan(0.1, Pair::OilWater, 0.6, 0.4);
        // Halfway to Sw = 0.7, with the imbibition curve doubled to meet the other.
        let (drainage, imbibition) = (0.35 / 3.0, -0.25 / 0.6);
        let expected = drainage + (2.0 * imbibition - drainage) * (0.05 / 0.15) / (0.1 / 0.2);
        assert_near(pcw(scan, 0.65).value, expected * BAR, 1e-6);
        assert_near(pcw(scan, 0.4).value, 0.2 * BAR, 1e-6);
        assert_near(pcw(scan, 0.85).value, -0.75 * BAR, 1e-6);
        assert_near(pcw(bounds.dry_scan(0.1), 0.25).value, 0.8 * BAR, 1e-6);
        assert_near(pcw(bounds.dry_scan(0.1), 1.0).value, -BAR, 1e-6);

        let flooded = bounds.capillary_scan(0.1, Pair::OilWater, 0.9, 0.1);
        for scan in [scan, flooded, bounds.dry_scan(0.1)] {
            for sw in (2000..9999).map(|step| 1e-4 * f64::from(step)) {
                let [left, middle, right] = [0.0, 5e-5, 1e-4].map(|step| pcw(scan, sw + step));
                assert_near(right.value - left.value, 1e-4 * middle.gradient[0], 1e-5 * BAR);
            }
        }
    });
}
