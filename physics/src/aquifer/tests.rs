use super::analytic::AnalyticAquifer;
use super::influence::Influence;
use crate::case::{Aquifer, AquiferModel};
use crate::properties::Fluid;
use crate::properties::tests::{assert_near, black_oil};
use crate::units::BAR;

/// The influx after `steps` equal steps up to `time`, with the reservoir 1 Pa under the aquifer.
fn influx(model: AquiferModel, time: f64, steps: u32) -> f64 {
    let input = Aquifer {
        datum_depth: 0.0,
        initial_pressure: None,
        compressibility: 1.0,
        pvt_region: 0,
        model,
        faces: Vec::new(),
    };
    let pvt = &Fluid::new(&black_oil()).unwrap().pvt[0];
    let aquifer = AnalyticAquifer::new(&input, pvt, 200.0 * BAR).unwrap();
    let length = time / f64::from(steps);
    (0..steps).fold(0.0, |influx, step| {
        let drive = aquifer.drive(influx, f64::from(step) * length, length);
        influx + length * drive.productivity * (drive.pressure - (200.0 * BAR - 1.0))
    })
}

#[test]
fn a_fetkovich_aquifer_drains_exponentially_whatever_the_step() {
    for steps in [1, 50] {
        let model = AquiferModel::Fetkovich { water_volume: 4.0, productivity: 2.0 };
        assert_near(influx(model, 3.0, steps), 4.0 * (1.0 - (-1.5_f64).exp()), 1e-7);
    }
}

#[test]
fn the_infinite_aquifer_follows_van_everdingen_and_hurst() {
    let table = [
        (0.01, 0.108),
        (0.1, 0.314),
        (1.0, 0.802),
        (10.0, 1.651),
        (100.0, 2.723),
        (101.0, 2.728),
        (1000.0, 3.860),
    ];
    for (time, pressure) in table {
        assert_near(Influence::InfiniteRadial.at(time).0, pressure, 1.5e-3);
    }
}

#[test]
fn a_carter_tracy_aquifer_approaches_the_exact_influx() {
    // The water's viscosity is 0.5, so both the time constant and β are 1.
    let model = AquiferModel::CarterTracy {
        permeability: 0.5,
        porosity: 1.0,
        inner_radius: 1.0,
        thickness: 1.0,
        circle_fraction: 1.0 / std::f64::consts::TAU,
        influence: None,
    };
    // Van Everdingen and Hurst give 43.0 at a time of 100. The method itself is a few percent low.
    assert_near(influx(model, 100.0, 1000), 43.0, 1.5);
}
