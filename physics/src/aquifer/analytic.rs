//! Analytic aquifers. Over one time step, each acts as a fixed pressure behind a productivity.
//!
//! Fetkovich, "A simplified approach to water influx calculations: finite aquifer systems" (1971).
//! Carter and Tracy, "An improved method for calculating water influx" (1960).
//! As in OPM Flow, the influx is taken as a surface volume.

use super::influence::Influence;
use crate::case::{Aquifer, AquiferModel, WATER};
use crate::properties::Pvt;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct AnalyticAquifer {
    /// Of its water at the initial pressure.
    pub density: f64,
    pub initial_pressure: f64,
    /// The volume given for each unit of pressure lost: c V, or Carter and Tracy's constant β.
    capacity: f64,
    time_constant: f64,
    /// `None` for Fetkovich's well-mixed tank.
    influence: Option<Influence>,
}

/// The influx is `productivity` × (`pressure` − the reservoir's), with both at the datum.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drive {
    pub productivity: f64,
    pub pressure: f64,
}

impl AnalyticAquifer {
    pub fn new(input: &Aquifer, pvt: &Pvt, initial_pressure: f64) -> Result<Self, &'static str> {
        let (water, c) = (pvt.water(initial_pressure), input.compressibility);
        let (capacity, time_constant, influence) = match &input.model {
            AquiferModel::Fetkovich { water_volume, productivity } => {
                (c * water_volume, c * water_volume / productivity, None)
            }
            AquiferModel::ConstantFlux => return Err("has no pressure"),
            AquiferModel::CarterTracy {
                permeability,
                porosity,
                inner_radius,
                thickness,
                circle_fraction,
                influence,
            } => {
                let storage = porosity * c * inner_radius.powi(2);
                let viscosity = water.shrinkage / water.shrinkage_over_viscosity;
                let influence = Some(Influence::new(influence.as_deref())?);
                (
                    TAU * circle_fraction * thickness * storage,
                    viscosity * storage / permeability,
                    influence,
                )
            }
        };
        if !(capacity > 0.0 && time_constant > 0.0) {
            return Err("needs a positive size, compressibility and conductivity");
        }
        let density = pvt.surface_density[WATER] * water.shrinkage;
        Ok(Self { density, initial_pressure, capacity, time_constant, influence })
    }

    /// For a step of this length from `time`, by when it has given `influx`.
    pub fn drive(&self, influx: f64, time: f64, length: f64) -> Drive {
        let [start, step] = [time, length].map(|time| time / self.time_constant);
        let productivity = match &self.influence {
            None => -self.capacity * (-step).exp_m1() / length,
            Some(influence) => {
                let (value, slope) = influence.at(start + step);
                self.capacity / (self.time_constant * (value - start * slope))
            }
        };
        Drive { productivity, pressure: self.pressure(influx, time + length) }
    }

    /// The pressure at the datum that would stop the influx.
    pub fn pressure(&self, influx: f64, time: f64) -> f64 {
        self.initial_pressure - self.influence_slope(time) * influx / self.capacity
    }

    /// Of that pressure, by the influx.
    pub fn pressure_slope(&self, time: f64) -> f64 {
        -self.influence_slope(time) / self.capacity
    }

    fn influence_slope(&self, time: f64) -> f64 {
        self.influence.as_ref().map_or(1.0, |curve| curve.at(time / self.time_constant).1)
    }
}
