//! Unit systems. Everything inside permea is SI; decks and results convert at the edge.

use serde::{Deserialize, Serialize};

pub const GRAVITY: f64 = 9.80665;
pub const DAY: f64 = 86_400.0;
const HOUR: f64 = 3_600.0;
pub const BAR: f64 = 1e5;
pub const ATMOSPHERE: f64 = 101_325.0;
pub const MILLIDARCY: f64 = 9.869_232_667_16e-16;
pub const CENTIPOISE: f64 = 1e-3;
pub const FOOT: f64 = 0.3048;
const CENTIMETRE: f64 = 0.01;
const CUBIC_CENTIMETRE: f64 = 1e-6;
const POUND: f64 = 0.453_592_37;
const PSI: f64 = 6_894.757_293_168;
const BARREL: f64 = 0.158_987_294_928;
const MSCF: f64 = 28.316_846_592;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum UnitSystem {
    #[default]
    Metric,
    Field,
    Lab,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Dimensionless,
    Time,
    Length,
    Area,
    Pressure,
    Compressibility,
    Permeability,
    PermeabilityThickness,
    Viscosity,
    Density,
    Transmissibility,
    LiquidVolume,
    GasVolume,
    ReservoirVolume,
    LiquidRate,
    GasRate,
    ReservoirRate,
    LiquidVolumeFactor,
    GasVolumeFactor,
    GasOilRatio,
    OilGasRatio,
    /// A liquid rate per unit of pressure difference.
    Productivity,
    GasProductivity,
    Velocity,
    /// 1/B
    GasShrinkage,
}

impl UnitSystem {
    pub const ALL: [Self; 3] = [Self::Metric, Self::Field, Self::Lab];

    pub fn name(self) -> &'static str {
        ["metric", "field", "lab"][self as usize]
    }

    /// The SI value of one unit, and that unit's name.
    pub fn unit(self, quantity: Quantity) -> (f64, &'static str) {
        use Quantity::*;
        let time = [DAY, DAY, HOUR][self as usize];
        let length = [1.0, FOOT, CENTIMETRE][self as usize];
        let mass = [1.0, POUND, 1e-3][self as usize];
        let pressure = [BAR, PSI, ATMOSPHERE][self as usize];
        let liquid = [1.0, BARREL, CUBIC_CENTIMETRE][self as usize];
        let gas = [1.0, MSCF, CUBIC_CENTIMETRE][self as usize];
        let (size, names) = match quantity {
            Dimensionless => (1.0, ["1"; 3]),
            Time => (time, ["day", "day", "hour"]),
            Length => (length, ["m", "ft", "cm"]),
            Velocity => (length, ["m/s", "ft/s", "cm/s"]),
            GasShrinkage => (gas / liquid, ["sm3/rm3", "Mscf/rb", "scc/rcc"]),
            Area => (length * length, ["m2", "ft2", "cm2"]),
            Pressure => (pressure, ["bar", "psi", "atm"]),
            Compressibility => (1.0 / pressure, ["1/bar", "1/psi", "1/atm"]),
            Permeability => (MILLIDARCY, ["mD"; 3]),
            PermeabilityThickness => (MILLIDARCY * length, ["mD.m", "mD.ft", "mD.cm"]),
            Viscosity => (CENTIPOISE, ["cP"; 3]),
            Density => (mass / (length * length * length), ["kg/m3", "lb/ft3", "g/cc"]),
            Transmissibility => (
                CENTIPOISE * liquid / (time * pressure),
                ["cP.rm3/day/bar", "cP.rb/day/psi", "cP.rcc/hr/atm"],
            ),
            LiquidVolume => (liquid, ["sm3", "stb", "scc"]),
            GasVolume => (gas, ["sm3", "Mscf", "scc"]),
            ReservoirVolume => (liquid, ["rm3", "rb", "rcc"]),
            LiquidRate => (liquid / time, ["sm3/day", "stb/day", "scc/hr"]),
            GasRate => (gas / time, ["sm3/day", "Mscf/day", "scc/hr"]),
            ReservoirRate => (liquid / time, ["rm3/day", "rb/day", "rcc/hr"]),
            LiquidVolumeFactor => (1.0, ["rm3/sm3", "rb/stb", "rcc/scc"]),
            GasVolumeFactor => (liquid / gas, ["rm3/sm3", "rb/Mscf", "rcc/scc"]),
            GasOilRatio => (gas / liquid, ["sm3/sm3", "Mscf/stb", "scc/scc"]),
            OilGasRatio => (liquid / gas, ["sm3/sm3", "stb/Mscf", "scc/scc"]),
            Productivity => {
                (liquid / (time * pressure), ["sm3/day/bar", "stb/day/psi", "scc/hr/atm"])
            }
            GasProductivity => {
                (gas / (time * pressure), ["sm3/day/bar", "Mscf/day/psi", "scc/hr/atm"])
            }
        };
        (size, names[self as usize])
    }

    pub fn to_si(self, quantity: Quantity, value: f64) -> f64 {
        value * self.unit(quantity).0
    }

    /// An SI value for a message: in the deck's unit, with about five digits.
    pub fn show(self, quantity: Quantity, value: f64) -> String {
        let (size, unit) = self.unit(quantity);
        let rounded: f64 = format!("{:.4e}", value / size).parse().unwrap_or(value / size);
        let number =
            if rounded.abs() < 1e15 { rounded.to_string() } else { format!("{rounded:e}") };
        if unit == "1" { number } else { format!("{number} {unit}") }
    }

    pub fn to_deck(self, quantity: Quantity, value: f64) -> f64 {
        value / self.unit(quantity).0
    }
}
