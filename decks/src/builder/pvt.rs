//! PVT tables: their columns, and whether they suit the phases.

use super::table::{Column, Table, Trend::*};
use super::{CaseBuilder, Part, entry};
use crate::measure::*;
use crate::problem::{Problem, Result};
use permea_physics::case::{GasPvt, OilPvt, Phases, PvtBranch, PvtInput, PvtRow};
use permea_physics::units::BAR;

const P: Column = Column("pressure", PRESSURE, Rises);
const MU: Column = Column("viscosity", VISCOSITY, Free);
const OIL_COLUMNS: [Column; 3] = [P, Column("Bo", LIQUID_VOLUME_FACTOR, NeverRises), MU];

fn rows(table: &Table, columns: [Column; 3], fewest: usize) -> Result<Vec<PvtRow>> {
    let row = |[at, volume_factor, viscosity]: [f64; 3]| PvtRow { at, volume_factor, viscosity };
    Ok(table.rows(columns, fewest)?.into_iter().map(row).collect())
}

pub(crate) fn dead_oil(table: &Table) -> Result<OilPvt> {
    rows(table, OIL_COLUMNS, 2).map(OilPvt::Dead)
}

pub(crate) fn dry_gas(table: &Table) -> Result<GasPvt> {
    rows(table, [P, Column("Bg", GAS_VOLUME_FACTOR, NeverRises), MU], 2).map(GasPvt::Dry)
}

/// Each branch holds Rs, then rows of pressure, Bo and viscosity.
pub(crate) fn live_oil(branches: &[Table]) -> Result<OilPvt> {
    let saturated = [
        Column("Rs", GAS_OIL_RATIO, Rises),
        Column("the bubble point", PRESSURE, Rises),
        Column("Bo", LIQUID_VOLUME_FACTOR, Free),
        MU,
    ];
    read_branches(branches, saturated, OIL_COLUMNS).map(OilPvt::Live)
}

/// Saturated rows, each with the compressibility and viscosibility of its undersaturated oil (PVCO).
/// Their exponentials become branches, in steps over which a straight line follows them.
pub(crate) fn compressible_live_oil(table: &Table) -> Result<OilPvt> {
    const STEP: f64 = 25.0 * BAR;
    const STEPS: u32 = 32;
    crate::limits::check(table.entries.len(), 6 * 1000, "values in such a table")?;
    let columns = [
        Column("the bubble point", PRESSURE, Rises),
        Column("Rs", GAS_OIL_RATIO, Rises),
        Column("Bo", LIQUID_VOLUME_FACTOR, Free),
        MU,
        Column("compressibility", COMPRESSIBILITY, Free),
        Column("viscosibility", VISCOSIBILITY, Free),
    ];
    let branch = |[bubble_point, rs, volume_factor, viscosity, c, cv]: [f64; 6]| {
        if c.max(cv.abs()) * STEP > 1.0 {
            let cause = "has a compressibility or viscosibility that no oil has; check its units";
            return Err(table.place.problem(format!("{} {cause}", table.name)));
        }
        let row = |rise: f64| PvtRow {
            at: bubble_point + rise,
            volume_factor: volume_factor * (-c * rise).exp(),
            viscosity: viscosity * (cv * rise).exp(),
        };
        Ok(PvtBranch { key: rs, rows: (0..=STEPS).map(|n| row(STEP * f64::from(n))).collect() })
    };
    table.rows(columns, 2)?.into_iter().map(branch).collect::<Result<_>>().map(OilPvt::Live)
}

/// Each branch holds a pressure, then rows of Rv, Bg and viscosity.
pub(crate) fn wet_gas(branches: &[Table]) -> Result<GasPvt> {
    let factor = Column("Bg", GAS_VOLUME_FACTOR, Free);
    let saturated = [P, Column("Rv", OIL_GAS_RATIO, Free), factor, MU];
    read_branches(branches, saturated, [Column("Rv", OIL_GAS_RATIO, Falls), factor, MU])
        .map(GasPvt::Wet)
}

fn read_branches(
    branches: &[Table],
    saturated_columns: [Column; 4],
    branch_columns: [Column; 3],
) -> Result<Vec<PvtBranch>> {
    let Some(last) = branches.last() else { return Err("the table is empty".into()) };
    let key = saturated_columns[0].0;
    let (mut heads, mut tails) = (Vec::new(), Vec::new());
    for branch in branches {
        let Some(((value, _), tail)) = branch.entries.split_first() else { continue };
        let tail = branch.with(format!("{} at {key} {value}", branch.name), tail);
        tails.push(rows(&tail, branch_columns, 1)?);
        heads.extend_from_slice(&branch.entries[..4]);
    }
    let saturated = last.with(last.name.clone(), &heads).rows(saturated_columns, 2)?;
    if tails.last().is_some_and(|rows| rows.len() < 2) {
        let message = format!("{} needs an undersaturated row at its highest {key}", last.name);
        return Err(last.place.problem(message));
    }
    Ok(saturated.iter().zip(tails).map(|(row, rows)| PvtBranch { key: row[0], rows }).collect())
}

impl CaseBuilder {
    pub fn pvt(&mut self, region: usize) -> &mut PvtInput {
        entry(&mut self.case.pvt, region)
    }

    pub(super) fn assemble_pvt(&mut self) {
        let phases = self.case.phases;
        self.pvt(0);
        for pvt in &mut self.case.pvt {
            pvt.water.take_if(|_| !phases.water);
            pvt.oil.take_if(|_| !phases.oil);
            pvt.gas.take_if(|_| !phases.gas);
        }
        let mut lacking = self.case.pvt.iter().map(|pvt| lacks(pvt, phases));
        for lack in lacking.find(|lacks| !lacks.is_empty()).unwrap_or_default() {
            self.report(Part::Fluids, Problem::absence(lack));
        }
    }
}

fn lacks(pvt: &PvtInput, phases: Phases) -> Vec<&'static str> {
    let water = (phases.water && pvt.water.is_none()).then_some("the deck has water but no PVTW");
    let oil = match (&pvt.oil, phases.dissolved_gas) {
        (Some(OilPvt::Live(_)), false) => Some("PVTO or PVCO needs DISGAS in the RUNSPEC section"),
        (Some(OilPvt::Live(_)), true) | (Some(_), false) => None,
        (_, true) => Some("the deck has DISGAS but no PVTO or PVCO"),
        (None, false) => phases.oil.then_some("the deck has oil but no PVDO or PVCDO"),
    };
    let gas = match (&pvt.gas, phases.vaporised_oil) {
        (Some(GasPvt::Wet(_)), false) => Some("PVTG needs VAPOIL in the RUNSPEC section"),
        (Some(GasPvt::Wet(_)), true) | (Some(_), false) => None,
        (_, true) => Some("the deck has VAPOIL but no PVTG"),
        (None, false) => phases.gas.then_some("the deck has gas but no PVDG"),
    };
    let is_weightless = phases.present().any(|phase| pvt.surface_density[phase as usize] == 0.0);
    let density =
        is_weightless.then_some("the deck needs a positive DENSITY or GRAVITY for each phase");
    [water, oil, gas, density].into_iter().flatten().collect()
}
