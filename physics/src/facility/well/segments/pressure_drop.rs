//! The pressure that a segment loses to friction, or in its device. Each has the sign of the flow.
//!
//! Haaland, "Simple and explicit formulas for the friction factor in turbulent pipe flow" (1983).

use crate::case::{Calibration, Device, GAS, OIL, Pipe, WATER};
use crate::dual::Scalar;
use crate::facility::well::mixture::Mixture;
use std::f64::consts::LN_10;

/// Reynolds numbers.
const LAMINAR: f64 = 2000.0;
const TURBULENT: f64 = 4000.0;

/// `flow` is the mass rate.
pub(super) fn pressure_drop<T: Scalar>(
    pipe: &Pipe,
    device: Option<&Device>,
    flow: T,
    fluid: &Mixture<T>,
) -> T {
    match device {
        None | Some(Device::Shut) => friction(pipe, flow, fluid),
        Some(Device::Valve { flow_coefficient, area, pipe }) => {
            velocity_head(flow_coefficient * area, flow, fluid) * 0.5 + friction(pipe, flow, fluid)
        }
        Some(&Device::Spiral { calibration, inversion, width, largest_viscosity_ratio }) => {
            let viscosity = with_emulsion(fluid, inversion, width, largest_viscosity_ratio);
            calibrated(calibration, flow, [fluid.density(), viscosity], [0.75, 0.25, 2.0])
        }
        Some(&Device::Autonomous {
            calibration,
            rate_exponent,
            viscosity_exponent,
            density_exponent,
            density_shares,
            viscosity_shares,
        }) => {
            let shares = fluid.shares();
            let mean = |values: [T; 3], exponents: [f64; 3]| {
                (0..3).fold(T::from(0.0), |sum, k| sum + power(shares[k], exponents[k]) * values[k])
            };
            let mixed =
                [mean(fluid.densities, density_shares), mean(fluid.viscosities, viscosity_shares)];
            let exponents = [1.0 + density_exponent, -viscosity_exponent, rate_exponent];
            calibrated(calibration, flow, mixed, exponents)
        }
    }
}

/// ρv², with no half, as in ECLIPSE and OPM Flow.
pub(super) fn velocity_head<T: Scalar>(area: f64, flow: T, fluid: &Mixture<T>) -> T {
    flow * size(flow) * (area * area).recip() / fluid.density()
}

/// 2 f ρv² L / D, with Fanning's factor f.
fn friction<T: Scalar>(pipe: &Pipe, flow: T, fluid: &Mixture<T>) -> T {
    let Pipe { length, diameter, roughness, area } = *pipe;
    let reynolds = size(flow) * (diameter / area) / fluid.viscosity();
    if reynolds.value() <= LAMINAR {
        let resistance = 32.0 * length / (diameter * diameter * area);
        return flow * fluid.viscosity() * resistance / fluid.density();
    }
    let roughness = (roughness / (3.7 * diameter)).min(0.1).powf(10.0 / 9.0);
    let haaland = |reynolds: T| {
        let sum = reynolds.recip() * 6.9 + roughness;
        let root = sum.chain(3.6 * sum.value().log10(), 3.6 / (LN_10 * sum.value()));
        (root * root).recip()
    };
    let factor = if reynolds.value() < TURBULENT {
        let share = (reynolds - LAMINAR) * (TURBULENT - LAMINAR).recip();
        share * (haaland(TURBULENT.into()) - 16.0 / LAMINAR) + 16.0 / LAMINAR
    } else {
        haaland(reynolds)
    };
    factor * velocity_head(area, flow, fluid) * (2.0 * length / diameter)
}

/// The drop at calibration, times these powers of the density, the viscosity and the volume rate.
fn calibrated<T: Scalar>(
    at: Calibration,
    flow: T,
    [density, viscosity]: [T; 2],
    exponents: [f64; 3],
) -> T {
    power(density * at.density.recip(), exponents[0])
        * power(viscosity * at.viscosity.recip(), exponents[1])
        * power(size(flow) / density * at.rate.recip(), exponents[2])
        * at.pressure_drop.copysign(flow.value())
}

/// The viscosity when the liquid is an emulsion: drops of water in oil, and past the inversion of oil
/// in water. The drops thicken it up to a limit, and the two kinds blend over a width.
fn with_emulsion<T: Scalar>(fluid: &Mixture<T>, inversion: f64, width: f64, limit: f64) -> T {
    let (shares, viscosities) = (fluid.shares(), fluid.viscosities);
    let liquid = shares[WATER] + shares[OIL];
    let water = shares[WATER] / liquid.at_least(T::from(1e-12));
    let thickened = |phase: usize, crowding: T| {
        let room = (-crowding + 1.0).at_least(T::from(1e-6));
        viscosities[phase] * power(room, -2.5).at_most(limit.into())
    };
    let [low, high] = [inversion - 0.5 * width, inversion + 0.5 * width];
    let in_oil = thickened(OIL, water.at_most(low.into()) * (0.8415 / 0.7480));
    let in_water = thickened(WATER, (-water.at_least(high.into()) + 1.0) * (0.6019 / 0.6410));
    let inverted = ((water - low) * width.recip()).at_least(T::from(0.0)).at_most(T::from(1.0));
    liquid * (in_oil + (in_water - in_oil) * inverted) + shares[GAS] * viscosities[GAS]
}

fn size<T: Scalar>(value: T) -> T {
    value * value.value().signum()
}

fn power<T: Scalar>(base: T, exponent: f64) -> T {
    match base.value() {
        _ if exponent == 1.0 => base,
        x if x > 0.0 => {
            let value = x.powf(exponent);
            base.chain(value, exponent * value / x)
        }
        _ => T::from(0.0),
    }
}

#[test]
fn an_autonomous_device_follows_its_formula() {
    let fluid = Mixture {
        mass: 3400.0,
        volumes: [1.0, 3.0, 0.0],
        densities: [1000.0, 800.0, 100.0],
        viscosities: [1.0, 5.0, 0.1],
    };
    let device = Device::Autonomous {
        calibration: Calibration {
            pressure_drop: 7.0,
            rate: 1.0,
            density: 1700.0,
            viscosity: 1.0,
            spacing: None,
        },
        rate_exponent: 3.0,
        viscosity_exponent: 0.5,
        density_exponent: 1.0,
        density_shares: [1.0; 3],
        viscosity_shares: [1.0; 3],
    };
    let pipe = Pipe { length: 1.0, diameter: 0.1, roughness: 0.0, area: 0.01 };
    // Half the density, four times the viscosity and twice the rate of the calibration.
    let drop = pressure_drop(&pipe, Some(&device), -1700.0, &fluid);
    assert!((drop + 7.0 * 0.25 * 0.5 * 8.0).abs() < 1e-12);
}
