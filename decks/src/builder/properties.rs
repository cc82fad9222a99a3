//! The arrays that hold a value for each cell: their ECLIPSE names, measures and defaults.

use crate::measure::*;
use permea_physics::case::ComputedArray;

/// Marks a cell that has no value yet.
pub(super) const UNSET: f64 = f64::NAN;

macro_rules! properties {
    ($($variant:ident: $name:literal, $measure:expr, $default:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Property { $($variant),* }

        impl Property {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            const FACTS: &[(&str, Measure, f64)] = &[$(($name, $measure, $default)),*];
        }
    };
}

properties! {
    SizeX: "DX", THICKNESS, UNSET;
    SizeY: "DY", THICKNESS, UNSET;
    SizeZ: "DZ", THICKNESS, UNSET;
    RingWidth: "DR", LENGTH, UNSET;
    SectorAngle: "DTHETA", POSITIVE, UNSET;
    Tops: "TOPS", DEPTH, UNSET;
    Active: "ACTNUM", FACTOR, 1.0;
    Porosity: "PORO", FRACTION, UNSET;
    PermeabilityX: "PERMX", PERMEABILITY, UNSET;
    PermeabilityY: "PERMY", PERMEABILITY, UNSET;
    PermeabilityZ: "PERMZ", PERMEABILITY, UNSET;
    NetToGross: "NTG", FACTOR, 1.0;
    MinimumPoreVolume: "MINPVV", PORE_VOLUME, UNSET;
    PoreVolumeMultiplier: "MULTPV", FACTOR, 1.0;
    MultiplierXMinus: "MULTX-", FACTOR, 1.0;
    MultiplierX: "MULTX", FACTOR, 1.0;
    MultiplierYMinus: "MULTY-", FACTOR, 1.0;
    MultiplierY: "MULTY", FACTOR, 1.0;
    MultiplierZMinus: "MULTZ-", FACTOR, 1.0;
    MultiplierZ: "MULTZ", FACTOR, 1.0;
    PoreVolume: "PORV", PORE_VOLUME, UNSET;
    Depth: "DEPTH", DEPTH, UNSET;
    TransmissibilityX: "TRANX", TRANSMISSIBILITY, UNSET;
    TransmissibilityY: "TRANY", TRANSMISSIBILITY, UNSET;
    TransmissibilityZ: "TRANZ", TRANSMISSIBILITY, UNSET;
    ConnateWater: "SWL", FRACTION, UNSET;
    CriticalWater: "SWCR", FRACTION, UNSET;
    MaximumWater: "SWU", FRACTION, UNSET;
    ConnateGas: "SGL", FRACTION, UNSET;
    CriticalGas: "SGCR", FRACTION, UNSET;
    MaximumGas: "SGU", FRACTION, UNSET;
    CriticalOilInWater: "SOWCR", FRACTION, UNSET;
    CriticalOilInGas: "SOGCR", FRACTION, UNSET;
    MaximumWaterPermeability: "KRW", FACTOR, UNSET;
    MaximumOilPermeability: "KRO", FACTOR, UNSET;
    MaximumGasPermeability: "KRG", FACTOR, UNSET;
    MaximumWaterCapillaryPressure: "PCW", PRESSURE_DIFFERENCE, UNSET;
    MaximumGasCapillaryPressure: "PCG", PRESSURE_DIFFERENCE, UNSET;
    ResidualWaterPermeability: "KRWR", FACTOR, UNSET;
    ResidualGasPermeability: "KRGR", FACTOR, UNSET;
    ResidualOilInWaterPermeability: "KRORW", FACTOR, UNSET;
    ResidualOilInGasPermeability: "KRORG", FACTOR, UNSET;
    CapillaryConnateWater: "SWLPC", FRACTION, UNSET;
    CapillaryConnateGas: "SGLPC", FRACTION, UNSET;
    // The same again, in the same order.
    ImbibitionConnateWater: "ISWL", FRACTION, UNSET;
    ImbibitionCriticalWater: "ISWCR", FRACTION, UNSET;
    ImbibitionMaximumWater: "ISWU", FRACTION, UNSET;
    ImbibitionConnateGas: "ISGL", FRACTION, UNSET;
    ImbibitionCriticalGas: "ISGCR", FRACTION, UNSET;
    ImbibitionMaximumGas: "ISGU", FRACTION, UNSET;
    ImbibitionCriticalOilInWater: "ISOWCR", FRACTION, UNSET;
    ImbibitionCriticalOilInGas: "ISOGCR", FRACTION, UNSET;
    ImbibitionMaximumWaterPermeability: "IKRW", FACTOR, UNSET;
    ImbibitionMaximumOilPermeability: "IKRO", FACTOR, UNSET;
    ImbibitionMaximumGasPermeability: "IKRG", FACTOR, UNSET;
    ImbibitionMaximumWaterCapillaryPressure: "IPCW", PRESSURE_DIFFERENCE, UNSET;
    ImbibitionMaximumGasCapillaryPressure: "IPCG", PRESSURE_DIFFERENCE, UNSET;
    ImbibitionResidualWaterPermeability: "IKRWR", FACTOR, UNSET;
    ImbibitionResidualGasPermeability: "IKRGR", FACTOR, UNSET;
    ImbibitionResidualOilInWaterPermeability: "IKRORW", FACTOR, UNSET;
    ImbibitionResidualOilInGasPermeability: "IKRORG", FACTOR, UNSET;
    ImbibitionCapillaryConnateWater: "ISWLPC", FRACTION, UNSET;
    ImbibitionCapillaryConnateGas: "ISGLPC", FRACTION, UNSET;
    MatchedWaterSaturation: "SWATINIT", FRACTION, UNSET;
    SaturationRegion: "SATNUM", NUMBER, 1.0;
    ImbibitionRegion: "IMBNUM", NUMBER, 1.0;
    PvtRegion: "PVTNUM", NUMBER, 1.0;
    RockRegion: "ROCKNUM", NUMBER, 1.0;
    EquilibrationRegion: "EQLNUM", NUMBER, 1.0;
    InPlaceRegion: "FIPNUM", NUMBER, 1.0;
    MultiplierRegion: "MULTNUM", NUMBER, 1.0;
    FluxRegion: "FLUXNUM", NUMBER, 1.0;
    OperationRegion: "OPERNUM", NUMBER, 1.0;
    Pressure: "PRESSURE", PRESSURE, UNSET;
    WaterSaturation: "SWAT", FRACTION, UNSET;
    OilSaturation: "SOIL", FRACTION, UNSET;
    GasSaturation: "SGAS", FRACTION, UNSET;
    Rs: "RS", GAS_OIL_RATIO, UNSET;
    Rv: "RV", OIL_GAS_RATIO, UNSET;
    BubblePoint: "PBUB", PRESSURE, UNSET;
    DewPoint: "PDEW", PRESSURE, UNSET;
    // The families of regions, in the order of their first mention.
    Family1: "FIPxxx", NUMBER, 0.0;
    Family2: "FIPxxx", NUMBER, 0.0;
    Family3: "FIPxxx", NUMBER, 0.0;
    Family4: "FIPxxx", NUMBER, 0.0;
    Family5: "FIPxxx", NUMBER, 0.0;
    Family6: "FIPxxx", NUMBER, 0.0;
    Family7: "FIPxxx", NUMBER, 0.0;
    Family8: "FIPxxx", NUMBER, 0.0;
    Family9: "FIPxxx", NUMBER, 0.0;
    Family10: "FIPxxx", NUMBER, 0.0;
    Family11: "FIPxxx", NUMBER, 0.0;
    Family12: "FIPxxx", NUMBER, 0.0;
    Family13: "FIPxxx", NUMBER, 0.0;
    Family14: "FIPxxx", NUMBER, 0.0;
    Family15: "FIPxxx", NUMBER, 0.0;
    Family16: "FIPxxx", NUMBER, 0.0;
}

use Property::*;

impl Property {
    pub const SIZES: [Self; 3] = [SizeX, SizeY, SizeZ];
    pub const PERMEABILITIES: [Self; 3] = [PermeabilityX, PermeabilityY, PermeabilityZ];
    /// Ordered as the faces of a cell.
    pub const FACE_MULTIPLIERS: [Self; 6] = [
        MultiplierXMinus,
        MultiplierX,
        MultiplierYMinus,
        MultiplierY,
        MultiplierZMinus,
        MultiplierZ,
    ];

    pub const FAMILIES: &[Self] = Self::ALL.split_at(Family1 as usize).1;

    /// One for each keyword.
    pub fn named() -> impl Iterator<Item = Self> {
        Self::ALL[..=Family1 as usize].iter().copied()
    }

    pub fn name(self) -> &'static str {
        Self::FACTS[self as usize].0
    }

    pub fn measure(self) -> Measure {
        Self::FACTS[self as usize].1
    }

    pub fn default(self) -> f64 {
        Self::FACTS[self as usize].2
    }

    /// Whether it may cover only the top layers, and the rest follow from those.
    pub fn is_geometry(self) -> bool {
        (SizeX..=Tops).contains(&self)
    }

    pub fn is_multiplier(self) -> bool {
        (PoreVolumeMultiplier..=MultiplierZ).contains(&self)
    }

    pub fn is_end_point(self) -> bool {
        (ConnateWater..=ImbibitionCapillaryConnateGas).contains(&self)
    }

    /// Whether it means something only with hysteresis.
    pub fn is_imbibition(self) -> bool {
        self == ImbibitionRegion || self.of_drainage() != self
    }

    /// The imbibition curves' twin of an end point of the drainage curves.
    pub fn of_imbibition(self) -> Self {
        Self::ALL[self as usize - ConnateWater as usize + ImbibitionConnateWater as usize]
    }

    /// The reverse of that. Any other array is its own.
    pub fn of_drainage(self) -> Self {
        match (self as usize).checked_sub(ImbibitionConnateWater as usize) {
            Some(place) if self.is_end_point() => Self::ALL[ConnateWater as usize + place],
            _ => self,
        }
    }

    /// What it is, if the model computes it from the grid and a deck can only edit it.
    pub fn computed(self) -> Option<ComputedArray> {
        match self {
            PoreVolume => Some(ComputedArray::PoreVolume),
            Depth => Some(ComputedArray::Depth),
            TransmissibilityX => Some(ComputedArray::Transmissibility(0)),
            TransmissibilityY => Some(ComputedArray::Transmissibility(1)),
            TransmissibilityZ => Some(ComputedArray::Transmissibility(2)),
            _ => None,
        }
    }
}
