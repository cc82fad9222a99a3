//! Volume factors, viscosities and solubilities of the black-oil model.
//!
//! 1/B and 1/(Bμ) are what the equations use, and what is interpolated.

use super::expansion;
use super::tabulated::Tabulated;
use super::{Number, Values};
use crate::case::{ConstantCompressibility, GAS, GasPvt, OIL, OilPvt, Phases, PvtInput, PvtRow};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhaseProperties<T> {
    /// 1/B: surface volume per reservoir volume.
    pub shrinkage: T,
    /// 1/(Bμ).
    pub shrinkage_over_viscosity: T,
}

impl<T: Number> PhaseProperties<T> {
    /// As [`Number::choose`].
    #[inline(always)]
    pub(super) fn choose(sign: T::Value, first: Self, second: Self) -> Self {
        let over_viscosity = [first.shrinkage_over_viscosity, second.shrinkage_over_viscosity];
        Self {
            shrinkage: T::choose(sign, first.shrinkage, second.shrinkage),
            shrinkage_over_viscosity: T::choose(sign, over_viscosity[0], over_viscosity[1]),
        }
    }
}

/// The fluids of one PVT region. A phase that the case lacks has B = μ = 1.
#[derive(Clone, Debug)]
pub struct Pvt {
    /// The oil's includes the gas that dead oil carries (RSCONST).
    pub surface_density: [f64; 3],
    water: Exponential,
    oil: Oil,
    gas: Tabulated,
}

#[derive(Clone, Debug)]
enum Oil {
    Exponential(Exponential),
    Tabulated(Box<Tabulated>),
}

impl Pvt {
    pub(crate) fn new(input: &PvtInput, phases: Phases) -> Result<Self, String> {
        let given = [input.water.is_some(), input.oil.is_some(), input.gas.is_some()];
        if let Some(phase) = phases.present().find(|&phase| !given[phase as usize]) {
            return Err(format!("the {} has no properties", phase.name()));
        }
        let oil = match &input.oil {
            None => Oil::Exponential(Exponential::ABSENT),
            Some(OilPvt::Constant(oil)) => Oil::Exponential(Exponential::new(oil)),
            Some(OilPvt::Dead(rows)) => Oil::Tabulated(Tabulated::pure(rows, "oil")?.into()),
            Some(OilPvt::Live(branches)) => Oil::Tabulated(Tabulated::live_oil(branches)?.into()),
        };
        let absent = [PvtRow { at: 0.0, volume_factor: 1.0, viscosity: 1.0 }];
        let gas = match &input.gas {
            None => Tabulated::pure(&absent, "gas")?,
            Some(GasPvt::Dry(rows)) => Tabulated::pure(rows, "gas")?,
            Some(GasPvt::Wet(branches)) => Tabulated::wet_gas(branches)?,
        };
        let mut surface_density = input.surface_density;
        surface_density[OIL] += input.constant_rs * surface_density[GAS];
        let water = input.water.as_ref().map_or(Exponential::ABSENT, Exponential::new);
        Ok(Self { surface_density, water, oil, gas })
    }

    #[inline(always)]
    pub fn water<T: Number>(&self, pressure: T) -> PhaseProperties<T> {
        self.water.at(pressure)
    }

    /// Dead oil ignores `rs`.
    #[inline(always)]
    pub fn oil<T: Number>(&self, pressure: T, rs: T) -> PhaseProperties<T> {
        match &self.oil {
            Oil::Exponential(oil) => oil.at(pressure),
            Oil::Tabulated(oil) => oil.kept_positive(match &oil.branches {
                Some(branches) => branches.at(
                    rs,
                    #[inline(always)]
                    |bubble_point| pressure - bubble_point,
                ),
                None => oil.on_saturation_line(pressure).0,
            }),
        }
    }

    /// Oil that holds all the gas it can, and its Rs.
    #[inline(always)]
    pub fn saturated_oil<T: Number>(&self, pressure: T) -> (PhaseProperties<T>, T) {
        match &self.oil {
            Oil::Exponential(oil) => (oil.at(pressure), T::from(0.0)),
            Oil::Tabulated(oil) => {
                let (properties, rs) = oil.on_saturation_line(pressure);
                let properties = oil.kept_positive(properties);
                if rs.value().has_no_negative() {
                    return (properties, rs);
                }
                let gasless = self.gasless_oil(pressure);
                (
                    PhaseProperties::choose(rs.value(), properties, gasless),
                    rs.at_least(T::from(0.0)),
                )
            }
        }
    }

    #[cold]
    fn gasless_oil<T: Number>(&self, pressure: T) -> PhaseProperties<T> {
        self.oil(pressure, T::from(0.0))
    }

    /// Dry gas ignores `rv`.
    #[inline(always)]
    pub fn gas<T: Number>(&self, pressure: T, rv: T) -> PhaseProperties<T> {
        self.gas.kept_positive(match &self.gas.branches {
            Some(branches) => branches.at(
                pressure,
                #[inline(always)]
                |most| {
                    let lack = -most.value();
                    T::choose(lack, T::from(0.0), (most - rv) / T::choose(lack, T::from(1.0), most))
                },
            ),
            None => self.gas.on_saturation_line(pressure).0,
        })
    }

    /// Gas that holds all the oil it can, and its Rv.
    #[inline(always)]
    pub fn saturated_gas<T: Number>(&self, pressure: T) -> (PhaseProperties<T>, T) {
        let (properties, rv) = self.gas.on_saturation_line(pressure);
        (self.gas.kept_positive(properties), rv.at_least(T::from(0.0)))
    }

    #[inline(always)]
    pub fn saturated_rs<T: Number>(&self, pressure: T) -> T {
        match &self.oil {
            Oil::Exponential(_) => T::from(0.0),
            Oil::Tabulated(oil) => oil.on_saturation_line(pressure).1.at_least(T::from(0.0)),
        }
    }

    #[inline(always)]
    pub fn saturated_rv<T: Number>(&self, pressure: T) -> T {
        self.gas.on_saturation_line(pressure).1.at_least(T::from(0.0))
    }

    /// `ratio` is the oil's Rs or the gas's Rv.
    pub(crate) fn density(&self, phase: usize, pressure: f64, ratio: f64) -> f64 {
        let [water, oil, gas] = self.surface_density;
        match phase {
            OIL => (oil + ratio * gas) * self.oil(pressure, ratio).shrinkage,
            GAS => (gas + ratio * oil) * self.gas(pressure, ratio).shrinkage,
            _ => water * self.water(pressure).shrinkage,
        }
    }

    /// The pressures that every table covers; from 0 to infinity without tables.
    pub fn pressure_range(&self) -> [f64; 2] {
        let [low, high] = self.gas.pressure_range;
        match &self.oil {
            Oil::Exponential(_) => [low, high],
            Oil::Tabulated(oil) => {
                [low.max(oil.pressure_range[0]), high.min(oil.pressure_range[1])]
            }
        }
    }
}

/// A liquid of constant compressibility and viscosibility (PVTW, PVCDO).
#[derive(Clone, Copy, Debug)]
struct Exponential {
    reference_pressure: f64,
    /// 1/B and 1/(Bμ) at the reference pressure, and their relative slopes.
    reference: [f64; 2],
    growth: [f64; 2],
}

impl Exponential {
    const ABSENT: Self = Self { reference_pressure: 0.0, reference: [1.0; 2], growth: [0.0; 2] };

    fn new(liquid: &ConstantCompressibility) -> Self {
        Self {
            reference_pressure: liquid.reference_pressure,
            reference: [1.0, 1.0 / liquid.viscosity].map(|value| value / liquid.volume_factor),
            growth: [liquid.compressibility, liquid.compressibility - liquid.viscosibility],
        }
    }

    #[inline(always)]
    fn at<T: Number>(&self, pressure: T) -> PhaseProperties<T> {
        let Self { reference_pressure, reference, growth } = *self;
        PhaseProperties {
            shrinkage: expansion(pressure, reference_pressure, growth[0], reference[0]),
            shrinkage_over_viscosity: expansion(
                pressure,
                reference_pressure,
                growth[1],
                reference[1],
            ),
        }
    }
}
