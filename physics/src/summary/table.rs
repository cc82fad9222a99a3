//! Every summary vector. After a change, `UPDATE_DOCS=1 cargo test -p permea-output` renews the
//! manual's table.

use super::Chart::{Lower, Omitted};
use super::Entity::{self, *};
use super::Formula::{Control, Ratio, Reported, Sum};
use super::definition::{Definition, row};
use super::features::*;
use crate::case::Phase::{Gas, Oil, Water};
use crate::units::Quantity::*;

const FLOWS: &[Entity] = &[Field, Group, Well];
const FLUIDS: &[Entity] = &[Field, Region];

/// Each row has the mnemonic's ending, the dataset's name, the entities, the quantity and when it
/// is stored; then its formula and its meaning. Vectors are listed and exported in this order.
#[rustfmt::skip]
pub static TABLE: &[Definition] = &[
    row("PR", "pressure", FLUIDS, Pressure, ALWAYS,
        Reported(|it| it.fluids().pressure), "Mean pressure, by hydrocarbon pore volume"),
    row("PR", "pressure", &[Block], Pressure, ALWAYS,
        Reported(|it| it.cell().pressure), "Pressure").alias("PRESSUR"),
    row("AQP", "pressure", &[Aquifer], Pressure, AQUIFERS,
        Reported(|it| it.aquifer().pressure), "Pressure"),
    row("BHP", "bhp", &[Well], Pressure, ALWAYS,
        Reported(|it| it.bhp()), "Bottom-hole pressure; 0 while shut or not observed").history(),
    row("MCTL", "control", &[Well], Dimensionless, ALWAYS,
        Control, "What holds the well's rate"),

    row("OPR", "oil_rate", FLOWS, LiquidRate, OIL,
        Reported(|it| it.production_rate(Oil)), "Oil production rate").history(),
    row("WPR", "water_rate", FLOWS, LiquidRate, WATER,
        Reported(|it| it.production_rate(Water)), "Water production rate").history(),
    row("GPR", "gas_rate", FLOWS, GasRate, GAS,
        Reported(|it| it.production_rate(Gas)), "Gas production rate").history(),
    row("LPR", "liquid_rate", FLOWS, LiquidRate, DERIVED,
        Sum(["oil_rate", "water_rate"]), "Liquid production rate").history(),
    row("VPR", "reservoir_rate", FLOWS, ReservoirRate, ALWAYS,
        Reported(|it| it.flows().rate.reservoir_produced), "Production rate in the reservoir")
        .chart(Omitted),

    row("WCT", "water_cut", FLOWS, Dimensionless, WATER,
        Ratio(["water_rate", "liquid_rate"]), "Water cut").history(),
    row("GOR", "gas_oil_ratio", FLOWS, GasOilRatio, OIL_AND_GAS,
        Ratio(["gas_rate", "oil_rate"]), "Gas-oil ratio").history(),
    row("WGR", "water_gas_ratio", FLOWS, OilGasRatio, DERIVED,
        Ratio(["water_rate", "gas_rate"]), "Water-gas ratio").history().chart(Omitted),
    row("OGR", "oil_gas_ratio", FLOWS, OilGasRatio, DERIVED,
        Ratio(["oil_rate", "gas_rate"]), "Oil-gas ratio").history().chart(Omitted),

    row("OPT", "oil_total", FLOWS, LiquidVolume, OIL,
        Reported(|it| it.production_total(Oil)), "Oil produced").history().chart(Lower),
    row("WPT", "water_total", FLOWS, LiquidVolume, WATER,
        Reported(|it| it.production_total(Water)), "Water produced").history().chart(Lower),
    row("GPT", "gas_total", FLOWS, GasVolume, GAS,
        Reported(|it| it.production_total(Gas)), "Gas produced").history().chart(Lower),
    row("LPT", "liquid_total", FLOWS, LiquidVolume, DERIVED,
        Sum(["oil_total", "water_total"]), "Liquid produced").history().chart(Omitted),
    row("VPT", "reservoir_total", FLOWS, ReservoirVolume, ALWAYS,
        Reported(|it| it.flows().total.reservoir_produced), "Reservoir volume produced")
        .chart(Omitted),

    row("WIR", "water_injection_rate", FLOWS, LiquidRate, WATER,
        Reported(|it| it.injection_rate(Water)), "Water injection rate").history(),
    row("GIR", "gas_injection_rate", FLOWS, GasRate, GAS_PHASE,
        Reported(|it| it.injection_rate(Gas)), "Gas injection rate").history(),
    row("OIR", "oil_injection_rate", FLOWS, LiquidRate, OIL_INJECTION,
        Reported(|it| it.injection_rate(Oil)), "Oil injection rate").history()
        .zero_beside("oil_rate"),
    row("VIR", "reservoir_injection_rate", FLOWS, ReservoirRate, ALWAYS,
        Reported(|it| it.flows().rate.reservoir_injected), "Injection rate in the reservoir")
        .chart(Omitted),

    row("WIT", "water_injection_total", FLOWS, LiquidVolume, WATER,
        Reported(|it| it.injection_total(Water)), "Water injected").history().chart(Lower),
    row("GIT", "gas_injection_total", FLOWS, GasVolume, GAS_PHASE,
        Reported(|it| it.injection_total(Gas)), "Gas injected").history().chart(Lower),
    row("OIT", "oil_injection_total", FLOWS, LiquidVolume, OIL_INJECTION,
        Reported(|it| it.injection_total(Oil)), "Oil injected").history().chart(Lower)
        .zero_beside("oil_total"),
    row("VIT", "reservoir_injection_total", FLOWS, ReservoirVolume, ALWAYS,
        Reported(|it| it.flows().total.reservoir_injected), "Reservoir volume injected")
        .chart(Omitted),

    row("OIP", "oil_in_place", FLUIDS, LiquidVolume, OIL,
        Reported(|it| it.in_place(Oil)), "Oil in place").chart(Lower),
    row("WIP", "water_in_place", FLUIDS, LiquidVolume, WATER,
        Reported(|it| it.in_place(Water)), "Water in place").chart(Lower),
    row("GIP", "gas_in_place", FLUIDS, GasVolume, GAS,
        Reported(|it| it.in_place(Gas)), "Gas in place").chart(Lower),
    row("RPV", "pore_volume", FLUIDS, ReservoirVolume, ALWAYS,
        Reported(|it| it.fluids().pore_volume), "Pore volume").chart(Omitted),

    row("AQR", "influx_rate", &[Field, Aquifer], LiquidRate, AQUIFERS,
        Reported(|it| it.influx(|each| each.rate)), "Aquifer influx rate").chart(Lower),
    row("AQT", "influx_total", &[Field, Aquifer], LiquidVolume, AQUIFERS,
        Reported(|it| it.influx(|each| each.total)), "Total aquifer influx").chart(Lower),

    row("WSAT", "water_saturation", &[Block], Dimensionless, WATER,
        Reported(|it| it.saturation(Water)), "Water saturation").alias("SWAT").chart(Lower),
    row("OSAT", "oil_saturation", &[Block], Dimensionless, OIL,
        Reported(|it| it.saturation(Oil)), "Oil saturation").alias("SOIL").chart(Lower),
    row("GSAT", "gas_saturation", &[Block], Dimensionless, GAS_PHASE,
        Reported(|it| it.saturation(Gas)), "Gas saturation").alias("SGAS").chart(Lower),
    row("RS", "rs", &[Block], GasOilRatio, DISSOLVED_GAS,
        Reported(|it| it.cell().rs), "Dissolved gas-oil ratio").chart(Lower),
    row("RV", "rv", &[Block], OilGasRatio, VAPORISED_OIL,
        Reported(|it| it.cell().rv), "Vaporised oil-gas ratio").chart(Lower),
];
