//! Where things lie in the arrays of a restart file. Places count from 0.

use permea_physics::case::{GAS, OIL, Phase, RateKind, WATER};
use permea_physics::report::Volumes;
use permea_physics::units::Quantity::{self, *};

pub mod intehead {
    pub const UNITS: usize = 2;
    /// The first of three.
    pub const DIMENSIONS: usize = 8;
    pub const ACTIVE_CELLS: usize = 11;
    pub const PHASES: usize = 14;
    pub const WELLS: usize = 16;
    pub const MOST_CONNECTIONS: usize = 17;
    pub const GROUPS: usize = 18;
    pub const MOST_MEMBERS: usize = 19;
    /// The last is the field.
    pub const GROUP_ENTRIES: usize = 20;
    /// The day, and then the month and the year.
    pub const DATE: usize = 64;
    pub const PROGRAM: usize = 94;
    /// The hour, and then the minute.
    pub const HOUR: usize = 206;
    pub const MICROSECONDS: usize = 410;

    /// Each array that has an entry for every well, connection, group or aquifer: the place of its
    /// entries' length, and the length that we write.
    pub const ENTRIES: [(&str, usize, usize); 14] = [
        ("IWEL", 24, 155),
        ("SWEL", 25, 122),
        ("XWEL", 26, 130),
        ("ZWEL", 27, 3),
        ("ICON", 32, 25),
        ("SCON", 33, 41),
        ("XCON", 34, 58),
        // It is longer by the most members of a group.
        ("IGRP", 36, 97),
        ("SGRP", 37, 112),
        ("XGRP", 38, 180),
        ("ZGRP", 39, 5),
        ("IAAQ", 42, 18),
        ("SAAQ", 43, 24),
        ("XAAQ", 44, 10),
    ];
}

pub mod well {
    // In IWEL. The head's I is followed by its J and K.
    pub const HEAD: usize = 0;
    pub const CONNECTIONS: usize = 4;
    pub const GROUP: usize = 5;
    /// 1 for a producer, and then as [`INJECTED`](super::INJECTED).
    pub const TYPE: usize = 6;
    pub const CONTROL: usize = 7;
    /// Positive while it is open, 0 while stopped, and negative while shut.
    pub const STATUS: usize = 10;
    pub const VFP_TABLE: usize = 11;
    pub const CROSS_FLOW: usize = 22;
    /// The target of a well in history mode, as a control; otherwise 0.
    pub const HISTORY_CONTROL: usize = 49;
    pub const SEGMENTED: usize = 70;

    // In SWEL, after the limits on [`RATES`](super::RATES).
    pub const THP_LIMIT: usize = 5;
    pub const BHP_LIMIT: usize = 6;
    pub const DATUM: usize = 9;
    pub const LIFT: usize = 10;
    pub const ECONOMIC_LIMITS: [usize; 4] = [12, 13, 18, 19];
    pub const EFFICIENCY: usize = 24;
    pub const HISTORY_BHP: usize = 55;

    // In XWEL, after those rates, which are negative for injection.
    pub const THP: usize = 5;
    pub const BHP: usize = 6;
}

pub mod connection {
    // In ICON. I is followed by J and K.
    pub const NUMBER: usize = 0;
    pub const CELL: usize = 1;
    pub const STATUS: usize = 5;
    pub const COMPLETION: usize = 12;
    pub const DIRECTION: usize = 13;

    // In SCON.
    pub const FACTOR: usize = 0;
    pub const DEPTH: usize = 1;
    pub const DIAMETER: usize = 2;
    pub const PERMEABILITY_THICKNESS: usize = 3;
    pub const SKIN: usize = 4;

    // In XCON, after the rates of oil, water and gas.
    pub const PRESSURE: usize = 34;
    pub const RESERVOIR_RATE: usize = 49;
}

pub mod group {
    /// In IGRP, counted from the end of the list of members, where their number stands.
    pub const IS_NODE: usize = 26;
    pub const PARENT: usize = 28;
    // In SGRP.
    pub const LIMITS: [usize; 12] = [6, 7, 8, 9, 15, 16, 17, 18, 20, 21, 22, 23];
    pub const EFFICIENCY: usize = 92;
}

/// A limit that is not set.
pub const NO_LIMIT: f64 = 1e20;

/// In the order of a well's limits and rates; a control's number is one more than its place here.
pub const RATES: [(RateKind, Quantity); 5] = [
    (RateKind::Surface(Phase::Oil), LiquidRate),
    (RateKind::Surface(Phase::Water), LiquidRate),
    (RateKind::Surface(Phase::Gas), GasRate),
    (RateKind::Liquid, LiquidRate),
    (RateKind::Reservoir, ReservoirRate),
];

/// What the wells of types 2, 3 and 4 inject.
pub const INJECTED: [Phase; 3] = [Phase::Oil, Phase::Water, Phase::Gas];

/// The name of its summary vector's dataset, and its places in XWEL, XGRP and XCON, or 0 for none.
pub type Total = (&'static str, Quantity, [usize; 3], fn(&mut Volumes) -> &mut f64);

pub const TOTALS: [Total; 14] = [
    ("oil_total", LiquidVolume, [18, 10, 3], |it| &mut it.produced[OIL]),
    ("water_total", LiquidVolume, [19, 11, 4], |it| &mut it.produced[WATER]),
    ("gas_total", GasVolume, [20, 12, 5], |it| &mut it.produced[GAS]),
    ("reservoir_total", ReservoirVolume, [21, 13, 50], |it| &mut it.reservoir_produced),
    ("water_injection_total", LiquidVolume, [23, 15, 7], |it| &mut it.injected[WATER]),
    ("gas_injection_total", GasVolume, [24, 16, 8], |it| &mut it.injected[GAS]),
    ("reservoir_injection_total", ReservoirVolume, [25, 17, 51], |it| &mut it.reservoir_injected),
    ("vaporised_oil_total", LiquidVolume, [73, 73, 0], |it| &mut it.in_solution[OIL]),
    ("dissolved_gas_total", GasVolume, [74, 74, 0], |it| &mut it.in_solution[GAS]),
    ("observed_oil_total", LiquidVolume, [75, 135, 0], |it| &mut it.observed_produced[OIL]),
    ("observed_water_total", LiquidVolume, [76, 139, 0], |it| &mut it.observed_produced[WATER]),
    ("observed_gas_total", GasVolume, [77, 143, 0], |it| &mut it.observed_produced[GAS]),
    ("observed_water_injection_total", LiquidVolume, [81, 140, 0], |it| {
        &mut it.observed_injected[WATER]
    }),
    ("observed_gas_injection_total", GasVolume, [82, 144, 0], |it| &mut it.observed_injected[GAS]),
];

/// What cells remember: each array's name in a stored state after `cells/history/`, and its keyword.
pub const HISTORY: [(&str, &str, Quantity); 6] = [
    ("turning_points/largest_oil", "SOMAX", Dimensionless),
    ("most_oil_for_mixing", "SOMAX", Dimensionless),
    ("turning_points/largest_gas", "SGMAX", Dimensionless),
    ("turning_points/least_water", "SWHY1", Dimensionless),
    ("turning_points/least_oil", "SOMIN", Dimensionless),
    ("lowest_pressure", "PRESROCC", Pressure),
];

/// Our own arrays, with all of a state that is not by cell: the names, the lengths, and the values.
pub const OWN_STATE: [&str; 3] = ["PMA_NAME", "PMA_SIZE", "PMA_DATA"];
/// Our own list of what is in force and what the arrays of wells and groups do not tell.
pub const OWN_FEATURES: &str = "PMA_USES";
