//! The limits of a well, by which a gradient can be taken.

use permea_physics::case::{Phase, RateKind, WellTargetKind};
use permea_physics::units::Quantity;

/// One of a well's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Limit {
    OilRate,
    WaterRate,
    GasRate,
    LiquidRate,
    ReservoirRate,
    Thp,
    Bhp,
}

impl Limit {
    /// As a TOML deck has it.
    pub fn name(self) -> &'static str {
        ["oil_rate", "water_rate", "gas_rate", "liquid_rate", "reservoir_rate", "thp", "bhp"]
            [self as usize]
    }

    pub(super) fn of(kind: WellTargetKind) -> Self {
        match kind {
            WellTargetKind::Rate(RateKind::Surface(Phase::Oil)) => Self::OilRate,
            WellTargetKind::Rate(RateKind::Surface(Phase::Water)) => Self::WaterRate,
            WellTargetKind::Rate(RateKind::Surface(Phase::Gas)) => Self::GasRate,
            WellTargetKind::Rate(RateKind::Liquid) => Self::LiquidRate,
            WellTargetKind::Rate(_) => Self::ReservoirRate,
            WellTargetKind::Thp => Self::Thp,
            _ => Self::Bhp,
        }
    }

    #[doc(hidden)]
    pub fn quantity(self) -> Quantity {
        match self {
            Self::GasRate => Quantity::GasRate,
            Self::ReservoirRate => Quantity::ReservoirRate,
            Self::Thp | Self::Bhp => Quantity::Pressure,
            _ => Quantity::LiquidRate,
        }
    }
}
