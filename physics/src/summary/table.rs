//! The vectors that a case has of its own accord. After a change, `UPDATE_DOCS=1 cargo test -p permea-output`
//! renews the manual's table.

use super::Chart::{Lower, Omitted};
use super::Entity::{self, *};
use super::Formula::{Control, Ratio, Reported, Sum};
use super::Scope::{NumericalAquifers, Tracer, TracerPart, Udq};
use super::definition::{Definition, row};
use super::features::*;
use crate::case::Phase::{Gas, Oil, Water};
use crate::units::Quantity::*;

const FLOWS: &[Entity] = &[Field, Group, Well];
const PARTS: &[Entity] = &[Region, Connection, Completion];
const FLUIDS: &[Entity] = &[Field, Region];

/// Each row has the mnemonic's ending, the dataset's name, the entities, the quantity and when it
/// is stored; then its formula and its meaning.
#[rustfmt::skip]
pub(super) static TABLE: &[Definition] = &[
    row("PR", "pressure", FLUIDS, Pressure, ALWAYS,
        Reported(|it| it.fluids().pressure), "Mean pressure, by hydrocarbon pore volume"),
    row("PR", "pressure", &[Block], Pressure, ALWAYS,
        Reported(|it| it.cell().state.pressure), "Pressure").alias("PRESSUR"),
    row("AQP", "pressure", &[Aquifer], Pressure, AQUIFERS,
        Reported(|it| it.aquifer().pressure), "Pressure"),
    row("BHP", "bhp", &[Well], Pressure, ALWAYS,
        Reported(|it| it.bhp()), "Bottom-hole pressure; 0 while shut or not observed").history(),
    row("THP", "thp", &[Well], Pressure, VFP_TABLES,
        Reported(|it| if it.observed { it.well().observed_thp } else { it.well().thp }),
        "Tubing-head pressure; 0 unless the well has a table, and flows or has a target of zero").history(),
    row("GLIR", "lift_gas_rate", &[Well], GasRate, VFP_TABLES,
        Reported(|it| it.well().lift_gas_rate), "Lift gas, which is no part of the gas produced")
        .chart(Omitted),
    row("MCTL", "control", &[Well], Dimensionless, ALWAYS,
        Control, "What holds the well's rate"),

    row("OPR", "oil_rate", FLOWS, LiquidRate, OIL,
        Reported(|it| it.production_rate(Oil)), "Oil production rate").history().also(PARTS),
    row("WPR", "water_rate", FLOWS, LiquidRate, WATER,
        Reported(|it| it.production_rate(Water)), "Water production rate").history().also(PARTS),
    row("GPR", "gas_rate", FLOWS, GasRate, GAS,
        Reported(|it| it.production_rate(Gas)), "Gas production rate").history().also(PARTS),
    row("LPR", "liquid_rate", FLOWS, LiquidRate, DERIVED,
        Sum(["oil_rate", "water_rate"]), "Liquid production rate").history().also(PARTS),
    row("VPR", "reservoir_rate", FLOWS, ReservoirRate, ALWAYS,
        Reported(|it| it.flows().rate.reservoir_produced), "Production rate in the reservoir")
        .chart(Omitted).also(&[Connection, Completion]),

    row("WCT", "water_cut", FLOWS, Dimensionless, WATER,
        Ratio(["water_rate", "liquid_rate"]), "Water cut").history().also(PARTS),
    row("GOR", "gas_oil_ratio", FLOWS, GasOilRatio, OIL_AND_GAS,
        Ratio(["gas_rate", "oil_rate"]), "Gas-oil ratio").history().also(PARTS),
    row("WGR", "water_gas_ratio", FLOWS, OilGasRatio, DERIVED,
        Ratio(["water_rate", "gas_rate"]), "Water-gas ratio").history().chart(Omitted).also(PARTS),
    row("OGR", "oil_gas_ratio", FLOWS, OilGasRatio, DERIVED,
        Ratio(["oil_rate", "gas_rate"]), "Oil-gas ratio").history().chart(Omitted).also(PARTS),

    row("OPT", "oil_total", FLOWS, LiquidVolume, OIL,
        Reported(|it| it.production_total(Oil)), "Oil produced").history().chart(Lower)
        .also(PARTS),
    row("WPT", "water_total", FLOWS, LiquidVolume, WATER,
        Reported(|it| it.production_total(Water)), "Water produced").history().chart(Lower)
        .also(PARTS),
    row("GPT", "gas_total", FLOWS, GasVolume, GAS,
        Reported(|it| it.production_total(Gas)), "Gas produced").history().chart(Lower)
        .also(PARTS),
    row("LPT", "liquid_total", FLOWS, LiquidVolume, DERIVED,
        Sum(["oil_total", "water_total"]), "Liquid produced").history().chart(Omitted).also(PARTS),
    row("VPT", "reservoir_total", FLOWS, ReservoirVolume, ALWAYS,
        Reported(|it| it.flows().total.reservoir_produced), "Reservoir volume produced")
        .chart(Omitted).also(&[Connection, Completion]),

    row("WIR", "water_injection_rate", FLOWS, LiquidRate, WATER,
        Reported(|it| it.injection_rate(Water)), "Water injection rate").history().also(PARTS),
    row("GIR", "gas_injection_rate", FLOWS, GasRate, GAS_PHASE,
        Reported(|it| it.injection_rate(Gas)), "Gas injection rate").history().also(PARTS),
    row("OIR", "oil_injection_rate", FLOWS, LiquidRate, OIL_INJECTION,
        Reported(|it| it.injection_rate(Oil)), "Oil injection rate").history()
        .zero_beside("oil_rate").also(PARTS),
    row("VIR", "reservoir_injection_rate", FLOWS, ReservoirRate, ALWAYS,
        Reported(|it| it.flows().rate.reservoir_injected), "Injection rate in the reservoir")
        .chart(Omitted).also(&[Connection, Completion]),

    row("WIT", "water_injection_total", FLOWS, LiquidVolume, WATER,
        Reported(|it| it.injection_total(Water)), "Water injected").history().chart(Lower)
        .also(PARTS),
    row("GIT", "gas_injection_total", FLOWS, GasVolume, GAS_PHASE,
        Reported(|it| it.injection_total(Gas)), "Gas injected").history().chart(Lower).also(PARTS),
    row("OIT", "oil_injection_total", FLOWS, LiquidVolume, OIL_INJECTION,
        Reported(|it| it.injection_total(Oil)), "Oil injected").history().chart(Lower)
        .zero_beside("oil_total").also(PARTS),
    row("VIT", "reservoir_injection_total", FLOWS, ReservoirVolume, ALWAYS,
        Reported(|it| it.flows().total.reservoir_injected), "Reservoir volume injected")
        .chart(Omitted).also(&[Connection, Completion]),

    row("GSR", "gas_sales_rate", &[Field, Group], GasRate, GAS_USE,
        Reported(|it| it.sold(&it.flows().rate)), "Gas produced and imported, less fuel and injection")
        .chart(Lower),
    row("GST", "gas_sales_total", &[Field, Group], GasVolume, GAS_USE,
        Reported(|it| it.sold(&it.flows().total)), "Gas sold")
        .chart(Omitted),
    row("GCR", "gas_consumption_rate", &[Field, Group], GasRate, GAS_USE,
        Reported(|it| it.flows().rate.consumed), "Gas consumption rate")
        .chart(Omitted),
    row("GCT", "gas_consumption_total", &[Field, Group], GasVolume, GAS_USE,
        Reported(|it| it.flows().total.consumed), "Gas consumed")
        .chart(Omitted),
    row("GIMR", "gas_import_rate", &[Field, Group], GasRate, GAS_USE,
        Reported(|it| it.flows().rate.imported), "Gas import rate")
        .chart(Omitted),
    row("GIMT", "gas_import_total", &[Field, Group], GasVolume, GAS_USE,
        Reported(|it| it.flows().total.imported), "Gas imported")
        .chart(Omitted),

    row("OIP", "oil_in_place", FLUIDS, LiquidVolume, OIL,
        Reported(|it| it.in_place(Oil)), "Oil in place").chart(Lower).also(&[Block]),
    row("WIP", "water_in_place", FLUIDS, LiquidVolume, WATER,
        Reported(|it| it.in_place(Water)), "Water in place").chart(Lower).also(&[Block]),
    row("GIP", "gas_in_place", FLUIDS, GasVolume, GAS,
        Reported(|it| it.in_place(Gas)), "Gas in place").chart(Lower).also(&[Block]),
    row("RPV", "pore_volume", FLUIDS, ReservoirVolume, ALWAYS,
        Reported(|it| it.fluids().pore_volume), "Pore volume").chart(Omitted).also(&[Block]),

    row("OPP", "oil_potential", FLOWS, LiquidRate, POTENTIALS,
        Reported(|it| it.production_potential(Oil)), "Oil production potential").chart(Omitted),
    row("WPP", "water_potential", FLOWS, LiquidRate, POTENTIALS,
        Reported(|it| it.production_potential(Water)), "Water production potential").chart(Omitted),
    row("GPP", "gas_potential", FLOWS, GasRate, POTENTIALS,
        Reported(|it| it.production_potential(Gas)), "Gas production potential").chart(Omitted),
    row("WIP", "water_injection_potential", &[Group, Well], LiquidRate, POTENTIALS,
        Reported(|it| it.injection_potential(Water)), "Water injection potential")
        .alias("WPI").chart(Omitted),
    row("WPI", "water_injection_potential", &[Field], LiquidRate, POTENTIALS,
        Reported(|it| it.injection_potential(Water)), "Water injection potential")
        .chart(Omitted),
    row("GIP", "gas_injection_potential", &[Group, Well], GasRate, POTENTIALS,
        Reported(|it| it.injection_potential(Gas)), "Gas injection potential")
        .alias("GPI").chart(Omitted),
    row("GPI", "gas_injection_potential", &[Field], GasRate, POTENTIALS,
        Reported(|it| it.injection_potential(Gas)), "Gas injection potential")
        .chart(Omitted),
    row("PI", "productivity_index", &[Well], Productivity, POTENTIALS,
        Reported(|it| it.well().productivity_index),
        "Productivity index of the preferred phase; of gas, in its own unit").chart(Omitted),
    row("PIO", "oil_productivity_index", &[Well], Productivity, POTENTIALS,
        Reported(|it| it.productivity_index(Oil)), "Productivity index of oil").chart(Omitted),
    row("PIW", "water_productivity_index", &[Well], Productivity, POTENTIALS,
        Reported(|it| it.productivity_index(Water)), "Productivity index of water").chart(Omitted),
    row("PIG", "gas_productivity_index", &[Well], GasProductivity, POTENTIALS,
        Reported(|it| it.productivity_index(Gas)), "Productivity index of gas").chart(Omitted),

    row("AQR", "influx_rate", &[Field, Aquifer], LiquidRate, AQUIFERS,
        Reported(|it| it.influx(|each| each.rate)), "Aquifer influx rate").chart(Lower),
    row("AQT", "influx_total", &[Field, Aquifer], LiquidVolume, AQUIFERS,
        Reported(|it| it.influx(|each| each.total)), "Total aquifer influx").chart(Lower),
    row("NQP", "numerical_pressure", &[Aquifer], Pressure, NUMERICAL,
        Reported(|it| it.numerical(|each| each.pressure)), "Mean pressure of a numerical aquifer")
        .scope(NumericalAquifers),
    row("NQR", "numerical_influx_rate", &[Field, Aquifer], LiquidRate, NUMERICAL,
        Reported(|it| it.numerical(|each| each.rate)), "Influx rate from numerical aquifers")
        .chart(Lower).scope(NumericalAquifers),
    row("NQT", "numerical_influx_total", &[Field, Aquifer], LiquidVolume, NUMERICAL,
        Reported(|it| it.numerical(|each| each.total)), "Total influx from numerical aquifers")
        .chart(Lower).scope(NumericalAquifers),

    row("WSAT", "water_saturation", &[Block], Dimensionless, WATER,
        Reported(|it| it.saturation(Water)), "Water saturation").alias("SWAT").chart(Lower),
    row("OSAT", "oil_saturation", &[Block], Dimensionless, OIL,
        Reported(|it| it.saturation(Oil)), "Oil saturation").alias("SOIL").chart(Lower),
    row("GSAT", "gas_saturation", &[Block], Dimensionless, GAS_PHASE,
        Reported(|it| it.saturation(Gas)), "Gas saturation").alias("SGAS").chart(Lower),
    row("RS", "rs", &[Block], GasOilRatio, DISSOLVED_GAS,
        Reported(|it| it.cell().state.rs), "Dissolved gas-oil ratio").chart(Lower),
    row("RV", "rv", &[Block], OilGasRatio, VAPORISED_OIL,
        Reported(|it| it.cell().state.rv), "Vaporised oil-gas ratio").chart(Lower),

    row("TPR", "tracer_rate", FLOWS, LiquidRate, TRACER,
        Reported(|it| it.tracer_flows().rate[..2].iter().sum()), "Tracer production rate")
        .scope(Tracer),
    row("TPT", "tracer_total", FLOWS, LiquidVolume, TRACER,
        Reported(|it| it.tracer_flows().total[..2].iter().sum()), "Tracer produced")
        .scope(Tracer),
    row("TPC", "tracer_concentration", FLOWS, Dimensionless, TRACER,
        Reported(|it| it.produced_concentration(&[0, 1])), "Concentration produced")
        .scope(Tracer),
    row("TIR", "tracer_injection_rate", FLOWS, LiquidRate, TRACER,
        Reported(|it| it.tracer_flows().rate[2]), "Tracer injection rate")
        .scope(Tracer),
    row("TIT", "tracer_injection_total", FLOWS, LiquidVolume, TRACER,
        Reported(|it| it.tracer_flows().total[2]), "Tracer injected")
        .scope(Tracer),
    row("TIC", "tracer_injection_concentration", FLOWS, Dimensionless, TRACER,
        Reported(|it| it.injected_concentration()), "Concentration injected")
        .scope(Tracer),
    row("TIPT", "tracer_in_place", FLUIDS, LiquidVolume, TRACER,
        Reported(|it| it.tracer_in_place(0) + it.tracer_in_place(1)), "Tracer in place")
        .scope(Tracer),
    row("TIPF", "free_tracer_in_place", FLUIDS, LiquidVolume, TRACER,
        Reported(|it| it.tracer_in_place(0)), "Free tracer in place")
        .scope(Tracer),
    row("TCNF", "tracer", &[Block], Dimensionless, TRACER,
        Reported(|it| it.cell_concentration(0)), "Free concentration")
        .scope(Tracer),
    row("TPRF", "free_tracer_rate", FLOWS, LiquidRate, TRACER_PART,
        Reported(|it| it.tracer_flows().rate[0]), "Free tracer production rate")
        .scope(TracerPart),
    row("TPTF", "free_tracer_total", FLOWS, LiquidVolume, TRACER_PART,
        Reported(|it| it.tracer_flows().total[0]), "Free tracer produced")
        .scope(TracerPart),
    row("TPCF", "free_tracer_concentration", FLOWS, Dimensionless, TRACER_PART,
        Reported(|it| it.produced_concentration(&[0])), "Free share of the concentration")
        .scope(TracerPart),
    row("TIPS", "dissolved_tracer_in_place", FLUIDS, LiquidVolume, TRACER_PART,
        Reported(|it| it.tracer_in_place(1)), "Dissolved tracer in place")
        .scope(TracerPart),
    row("TCNS", "dissolved_tracer", &[Block], Dimensionless, TRACER_PART,
        Reported(|it| it.cell_concentration(1)), "Dissolved concentration")
        .scope(TracerPart),
    row("TPRS", "dissolved_tracer_rate", FLOWS, LiquidRate, TRACER_PART,
        Reported(|it| it.tracer_flows().rate[1]), "Dissolved tracer production rate")
        .scope(TracerPart),
    row("TPTS", "dissolved_tracer_total", FLOWS, LiquidVolume, TRACER_PART,
        Reported(|it| it.tracer_flows().total[1]), "Dissolved tracer produced")
        .scope(TracerPart),
    row("TPCS", "dissolved_tracer_concentration", FLOWS, Dimensionless, TRACER_PART,
        Reported(|it| it.produced_concentration(&[1])), "Dissolved share of the concentration")
        .scope(TracerPart),

    row("STAT", "status", &[Well], Dimensionless, RULES,
        Reported(|it| it.well().status.into()), "1 producing, 2 injecting, 3 shut, 4 stopped")
        .chart(Omitted),
    row("MWPR", "flowing_producers", &[Field, Group], Dimensionless, RULES,
        Reported(|it| it.census().flowing[0]), "Producers that flow").chart(Omitted),
    row("MWIN", "flowing_injectors", &[Field, Group], Dimensionless, RULES,
        Reported(|it| it.census().flowing[1]), "Injectors that flow").chart(Omitted),
    row("MWPA", "abandoned_producers", &[Field, Group], Dimensionless, RULES,
        Reported(|it| it.census().abandoned[0]), "Producers that have stopped flowing").chart(Omitted),
    row("MWIA", "abandoned_injectors", &[Field, Group], Dimensionless, RULES,
        Reported(|it| it.census().abandoned[1]), "Injectors that have stopped flowing").chart(Omitted),
    row("MWPT", "producers", &[Field, Group], Dimensionless, RULES,
        Reported(|it| it.census().declared[0]), "All producers").chart(Omitted),
    row("MWIT", "injectors", &[Field, Group], Dimensionless, RULES,
        Reported(|it| it.census().declared[1]), "All injectors").chart(Omitted),
    row("GLIR", "lift_gas_rate", &[Field, Group], GasRate, RULES_AND_VFP,
        Reported(|it| it.census().lift_gas_rate), "Lift gas").chart(Omitted),
    row("U", "udq", FLOWS, Dimensionless, UDQ,
        Reported(|it| it.udq()), "A user-defined quantity, in the unit that the deck gives it")
        .scope(Udq),
];
