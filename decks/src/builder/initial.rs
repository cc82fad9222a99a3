//! The initial state: equilibration regions, or values given cell by cell.

use super::arrays::derived;
use super::table::{Column, Table, Trend};
use super::{CaseBuilder, Part, Property, cell_position};
use crate::measure::{DEPTH, Measure};
use crate::problem::{Problem, Result};
use crate::text::Place;
use permea_physics::case::{
    CellArray, Composition, Equilibrium, GivenState, Initial, Phase, Profile,
};

/// Ten level slices to a cell.
pub(crate) const SLICES: i32 = -5;
const SATURATIONS: [Property; 3] =
    [Property::WaterSaturation, Property::OilSaturation, Property::GasSaturation];

#[derive(Default)]
pub(crate) struct EquilibriumBuilder {
    pub equilibrium: Equilibrium,
    /// `None` until the region has its datum and contacts.
    pub place: Option<Place>,
    /// Whether Rs, and whether Rv, is to come from a table.
    pub uses_tables: [bool; 2],
    /// Against depth, for a state that is given.
    pub pressure: Vec<[f64; 2]>,
}

pub(crate) fn slices(count: i64) -> Result<i32> {
    match count {
        -100..=100 => Ok(count as i32),
        _ => Err("the number of slices must lie between -100 and 100".into()),
    }
}

pub(crate) fn against_depth(
    table: &Table,
    name: &'static str,
    of: Measure,
) -> Result<Vec<[f64; 2]>> {
    table.rows([Column("depth", DEPTH, Trend::Rises), Column(name, of, Trend::Free)], 1)
}

impl CaseBuilder {
    pub(super) fn assemble_initial_state(&mut self) {
        if self.case.restart.is_some() {
            return;
        }
        let is_equilibrated = self.equilibria.iter().any(|region| region.place.is_some());
        let initial = if is_equilibrated { self.equilibrium() } else { self.given_state() };
        self.case.initial = self.accept(Part::Initial, initial);
    }

    fn equilibrium(&mut self) -> Result<Initial> {
        use Property::*;
        if self.equilibria.iter().any(|region| !region.pressure.is_empty()) {
            self.diagnostics.warn("PRVD is not used, since the deck is equilibrated".into());
        }
        let mut stated = [Pressure, Rs, Rv, BubblePoint, DewPoint].into_iter().chain(SATURATIONS);
        if let Some(given) = stated.find_map(|property| self.arrays.given.get(&property)) {
            let message =
                format!("{} is not used, since the deck is equilibrated", given.origin.name);
            self.diagnostics.warn(given.origin.place.problem(message));
        }
        let phases = self.case.phases;
        let mut regions = Vec::new();
        for EquilibriumBuilder { mut equilibrium, place, uses_tables, .. } in
            self.equilibria.drain(..)
        {
            let Some(place) = place else { break };
            let compositions = [
                (&mut equilibrium.dissolved_gas, phases.dissolved_gas, "RSVD or PBVD"),
                (&mut equilibrium.vaporised_oil, phases.vaporised_oil, "RVVD or PDVD"),
            ];
            for ((composition, varies, names), uses_table) in
                compositions.into_iter().zip(uses_tables)
            {
                if !(varies && uses_table) {
                    *composition = Composition::SaturatedAtContact;
                } else if *composition == Composition::SaturatedAtContact {
                    let message = format!("EQUIL asks for a table, but the deck has no {names}");
                    return Err(Problem::absence(message).at(&place));
                }
            }
            regions.push(equilibrium);
        }
        let matched = self.take(Property::MatchedWaterSaturation)?;
        let water_saturation = matched.filter(|_| phases.water && phases.count() > 1);
        Ok(Initial::Equilibrium { regions, water_saturation })
    }

    fn given_state(&mut self) -> Result<Initial> {
        let mut profiles = Vec::from_iter(self.equilibria.drain(..).map(|region| Profile {
            pressure: region.pressure,
            dissolved_gas: region.equilibrium.dissolved_gas,
            vaporised_oil: region.equilibrium.vaporised_oil,
        }));
        let is_tabulated = profiles.iter().any(|profile| !profile.pressure.is_empty());
        let pressure = match (self.take(Property::Pressure)?, is_tabulated) {
            (Some(_), true) => return Err("PRESSURE and PRVD both give the pressure".into()),
            (None, false) => {
                let lack = "the deck has no initial state: give EQUIL or PRESSURE";
                return Err(Problem::absence(lack));
            }
            (pressure, _) => pressure.unwrap_or_default(),
        };
        let phases = self.case.phases;
        let tables = profiles.iter_mut().map(|profile| &mut profile.dissolved_gas);
        let given =
            self.composition(phases.dissolved_gas, [Property::Rs, Property::BubblePoint], tables);
        let (rs, bubble_point) = self.accept(Part::Initial, given);
        let tables = profiles.iter_mut().map(|profile| &mut profile.vaporised_oil);
        let given =
            self.composition(phases.vaporised_oil, [Property::Rv, Property::DewPoint], tables);
        let (rv, dew_point) = self.accept(Part::Initial, given);
        if profiles.iter().all(|profile| *profile == Profile::default()) {
            profiles.clear();
        }
        let [water_saturation, _, gas_saturation] = self.saturations()?;
        Ok(Initial::Given(GivenState {
            pressure,
            water_saturation,
            gas_saturation,
            rs,
            rv,
            bubble_point,
            dew_point,
            profiles,
        }))
    }

    /// The array of a ratio, or else that of its saturation pressure. Either displaces the tables.
    fn composition<'a>(
        &mut self,
        varies: bool,
        [ratio, point]: [Property; 2],
        mut tables: impl Iterator<Item = &'a mut Composition>,
    ) -> Result<(CellArray<f64>, Option<CellArray<f64>>)> {
        let given = [ratio, point].map(|property| self.arrays.has(property));
        if !varies || given.contains(&true) {
            tables.for_each(|table| *table = Composition::default());
        } else if tables.any(|table| *table != Composition::default()) {
            return Ok(Default::default());
        }
        match given {
            _ if !varies => Ok(Default::default()),
            [true, true] => Err(self.arrays.given[&point].origin.place.problem(format!(
                "{} and {} cannot both be given",
                ratio.name(),
                point.name()
            ))),
            [false, true] => Ok((CellArray::default(), self.take(point)?)),
            _ => Ok((self.require(ratio)?, None)),
        }
    }

    /// A deck may leave out any one phase, which then fills the rest of the pores.
    fn saturations(&mut self) -> Result<[CellArray<f64>; 3]> {
        let present: Vec<usize> = self.case.phases.present().map(|phase| phase as usize).collect();
        let (given, absent): (Vec<usize>, Vec<usize>) =
            present.iter().partition(|&&phase| self.arrays.has(SATURATIONS[phase]));
        if absent.len() > 1 {
            let names: Vec<&str> = absent.iter().map(|&phase| Phase::ALL[phase].name()).collect();
            return Err(Problem::absence(format!(
                "the initial saturations of {} are missing, and only one phase can fill the rest",
                names.join(" and ")
            )));
        }
        let place = given.last().map(|&n| self.arrays.given[&SATURATIONS[n]].origin.place.clone());
        let mut saturations: [CellArray<f64>; 3] = Default::default();
        for &phase in &given {
            saturations[phase] = self.require(SATURATIONS[phase])?;
        }
        let sum = |cell| saturations.iter().map(|phase| phase.at(cell)).sum::<f64>();
        let least = if absent.is_empty() { 1.0 - 1e-3 } else { 0.0 };
        let is_wrong =
            |&cell: &usize| !(least..1.0 + 1e-3).contains(&sum(cell)) && self.may_be_active(cell);
        let is_uniform = saturations.iter().all(|phase| matches!(phase, CellArray::Uniform(_)));
        let may_be_wrong = !is_uniform || !(least..1.0 + 1e-3).contains(&sum(0));
        if let Some(cell) = (0..self.arrays.count()).take_while(|_| may_be_wrong).find(is_wrong) {
            let [i, j, k] = cell_position(cell, self.dimensions()).map(|index| index + 1);
            let message =
                format!("the saturations add up to {} in cell ({i}, {j}, {k})", sum(cell));
            return Err(Problem { message, place, is_absence: false });
        }
        if let [phase] = absent[..] {
            let rest = |cell| (1.0 - sum(cell)).max(0.0);
            saturations[phase] = derived(&saturations.each_ref(), self.arrays.count(), rest)?;
        }
        Ok(saturations)
    }
}
