//! Unit systems. Everything inside permea is SI; decks and results convert at the edge.

use serde::{Deserialize, Serialize};

pub const GRAVITY: f64 = 9.80665;
pub const DAY: f64 = 86_400.0;
pub const BAR: f64 = 1e5;
pub const ATMOSPHERE: f64 = 101_325.0;
pub const MILLIDARCY: f64 = 9.869_232_667_16e-16;
pub const CENTIPOISE: f64 = 1e-3;
pub const FOOT: f64 = 0.3048;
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
}

impl UnitSystem {
    /// The SI value of one unit, and that unit's name.
    pub fn unit(self, quantity: Quantity) -> (f64, &'static str) {
        use Quantity::*;
        let [metric, field] = match quantity {
            Dimensionless => [(1.0, "1"); 2],
            Time => [(DAY, "day"); 2],
            Length => [(1.0, "m"), (FOOT, "ft")],
            Area => [(1.0, "m2"), (FOOT * FOOT, "ft2")],
            Pressure => [(BAR, "bar"), (PSI, "psi")],
            Compressibility => [(1.0 / BAR, "1/bar"), (1.0 / PSI, "1/psi")],
            Permeability => [(MILLIDARCY, "mD"); 2],
            PermeabilityThickness => [(MILLIDARCY, "mD.m"), (MILLIDARCY * FOOT, "mD.ft")],
            Viscosity => [(CENTIPOISE, "cP"); 2],
            Density => [(1.0, "kg/m3"), (POUND / (FOOT * FOOT * FOOT), "lb/ft3")],
            Transmissibility => [
                (CENTIPOISE / (DAY * BAR), "cP.rm3/day/bar"),
                (CENTIPOISE * BARREL / (DAY * PSI), "cP.rb/day/psi"),
            ],
            LiquidVolume => [(1.0, "sm3"), (BARREL, "stb")],
            GasVolume => [(1.0, "sm3"), (MSCF, "Mscf")],
            ReservoirVolume => [(1.0, "rm3"), (BARREL, "rb")],
            LiquidRate => [(1.0 / DAY, "sm3/day"), (BARREL / DAY, "stb/day")],
            GasRate => [(1.0 / DAY, "sm3/day"), (MSCF / DAY, "Mscf/day")],
            ReservoirRate => [(1.0 / DAY, "rm3/day"), (BARREL / DAY, "rb/day")],
            LiquidVolumeFactor => [(1.0, "rm3/sm3"), (1.0, "rb/stb")],
            GasVolumeFactor => [(1.0, "rm3/sm3"), (BARREL / MSCF, "rb/Mscf")],
            GasOilRatio => [(1.0, "sm3/sm3"), (MSCF / BARREL, "Mscf/stb")],
            OilGasRatio => [(1.0, "sm3/sm3"), (BARREL / MSCF, "stb/Mscf")],
            Productivity => {
                [(1.0 / (DAY * BAR), "sm3/day/bar"), (BARREL / (DAY * PSI), "stb/day/psi")]
            }
        };
        match self {
            Self::Metric => metric,
            Self::Field => field,
        }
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
