//! The state as named arrays, which is how files hold it and ranks send it.
//!
//! A name keeps its meaning for good, and an array that a file lacks has its default. Cells are in
//! the deck's order, so that nothing depends on how the model orders them.

use super::{State, primary_variables};
use crate::case::{GIVEN_CELLS, OIL, Phases};
use crate::facility::{Cumulatives, Totals};
use crate::initial::stored_cell;
use crate::parameters::{Parameters, select};
use crate::properties::{History, Hydrocarbons, PrimaryVariables};
use crate::report::Volumes;
use crate::schedule::Decision;
use std::array::from_fn;
use std::collections::BTreeMap;
use std::slice::from_mut;
use std::sync::Arc;

pub type NamedArrays = BTreeMap<String, Vec<f64>>;

/// What starts the name of each array that has a value for every cell, or none.
pub const BY_CELL: &str = "cells/";

const TRACER_PARTS: [&str; 2] = ["free", "dissolved"];
const HOLDS: [Hydrocarbons; 3] = [Hydrocarbons::Both, Hydrocarbons::OilOnly, Hydrocarbons::GasOnly];

impl State {
    pub fn store(&self, parameters: &Parameters) -> NamedArrays {
        let (mut arrays, numbers) = (self.store_past(parameters), &parameters.numbering.numbers);
        let mut put = |name: &str, values: Vec<f64>| drop(arrays.insert(name.into(), values));
        let names = unknown_names(parameters.cells.phases);
        for (prefix, cells) in [("cells", &self.cells), ("cells/previous", &self.previous_cells)] {
            let numbers = || numbers.iter().take(cells.holds.len()).map(|&cell| cell as usize);
            for (k, name) in names.iter().enumerate() {
                let values = numbers().map(|cell| cells.values[names.len() * cell + k]);
                put(&format!("{prefix}/{name}"), values.collect());
            }
            let holds = numbers().map(|cell| f64::from(cells.holds[cell] as u8));
            put(&format!("{prefix}/hydrocarbons"), holds.collect());
        }
        for (index, tracer) in self.tracers.iter().enumerate() {
            for (part, values) in TRACER_PARTS.iter().zip(&tracer.concentrations) {
                put(&format!("cells/tracers/{index}/{part}"), select(values, numbers));
            }
        }
        put("ratio_units", parameters.cells.ratio_units.into());
        put("last_step/length", self.last_length.into_iter().collect());
        arrays
    }

    /// All but what a report of the cells holds, and the trend of the last step.
    pub fn store_past(&self, parameters: &Parameters) -> NamedArrays {
        let (mut arrays, numbers) = (NamedArrays::new(), &parameters.numbering.numbers);
        let mut put = |name: &str, values: Vec<f64>| drop(arrays.insert(name.into(), values));
        for (name, values) in self.history.clone().arrays() {
            put(&format!("cells/history/{name}"), select(values, numbers));
        }
        for (index, tracer) in self.tracers.iter().enumerate() {
            put(&format!("tracers/{index}/wells"), tracer.well_totals.concat());
            put(&format!("tracers/{index}/groups"), tracer.group_totals.concat());
        }
        put("totals", self.totals.rows());
        put("time", vec![self.time]);
        put("report_step", vec![self.report_step as f64]);
        put("aquifers/influx", self.aquifers.influx.clone());
        put("aquifers/numerical_influx", self.aquifers.numerical_influx.clone());
        put("aquifers/time", vec![self.aquifers.time]);
        put("field/supplied", self.cumulatives.supplied.into());
        put("field/removed", self.cumulatives.removed.into());
        put("field/time_errors", self.time_errors.into());
        self.operations.store(&mut put);
        self.store_rules(&mut put);
        let (last_rates, cumulatives) = (&mut { self.last_rates }, &mut self.cumulatives.clone());
        for (prefix, list) in volumes(last_rates, cumulatives) {
            stored_volumes(prefix, list).for_each(|(name, values)| put(&name, values));
        }
        // Each is its report step, the length of its row, and that row.
        let decision = |(step, decision): &(usize, Decision)| {
            let row = decision.row();
            [vec![*step as f64, row.len() as f64], row].concat()
        };
        put("decisions", self.decisions.iter().flat_map(decision).collect());
        arrays
    }

    /// Another state of the same run. `None`, on every rank, if the arrays do not fit the parameters.
    pub fn restore(&self, parameters: &Parameters, arrays: &NamedArrays) -> Option<Self> {
        let get = |name: &str| arrays.get(name).map_or(&[][..], Vec::as_slice);
        let fits = |(name, values): (&String, &Vec<f64>)| {
            !name.starts_with(BY_CELL) || [0, parameters.cells.len()].contains(&values.len())
        };
        let read = |prefix| arrays.iter().all(fits).then(|| cells(parameters, prefix, get))?;
        let given = || {
            let is_whole = arrays.iter().all(fits) && !get(GIVEN_CELLS[0]).is_empty();
            let cell = |cell| stored_cell(parameters.cells.phases, GIVEN_CELLS.map(get), cell);
            is_whole.then(|| primary_variables(parameters, cell))
        };
        let (cells, previous) = (read("cells").or_else(given), read("cells/previous"));
        if parameters.ranks.any(cells.is_none()) {
            return None;
        }
        let mut history = History::default();
        for (name, values) in history.arrays() {
            *values = select(get(&format!("cells/history/{name}")), &parameters.numbering.order);
        }
        history.complete(&parameters.cells);
        let mut state = Self::at_rest(parameters, cells?, history);
        state.replay(parameters, *get("report_step").first()? as usize, decisions(get)?)?;
        state.restore_rules(get)?;

        let copy = |name: &str, places: &mut [f64]| {
            places.iter_mut().zip(get(name)).for_each(|(place, value)| *place = *value);
        };
        state.totals = Totals::from_rows(get("totals"));
        state.previous_cells = previous.unwrap_or_default();
        state.last_length = get("last_step/length").first().copied();
        state.time = *get("time").first()?;
        copy("aquifers/influx", &mut state.aquifers.influx);
        copy("aquifers/numerical_influx", &mut state.aquifers.numerical_influx);
        copy("aquifers/time", from_mut(&mut state.aquifers.time));
        copy("field/supplied", &mut state.cumulatives.supplied);
        copy("field/removed", &mut state.cumulatives.removed);
        copy("field/time_errors", &mut state.time_errors);
        for (index, tracer) in state.tracers.iter_mut().enumerate() {
            let stored =
                |part| parameters.in_model_order(get(&format!("cells/tracers/{index}/{part}")));
            tracer.concentrations = TRACER_PARTS.map(stored);
            copy(&format!("tracers/{index}/wells"), tracer.well_totals.as_flattened_mut());
            copy(&format!("tracers/{index}/groups"), tracer.group_totals.as_flattened_mut());
        }
        state.operations.restore(get)?;
        for (prefix, list) in volumes(&mut state.last_rates, &mut state.cumulatives) {
            for (index, volumes) in list.iter_mut().enumerate() {
                for (name, places) in parts(volumes) {
                    let values = get(&format!("{prefix}/{name}")).chunks_exact(places.len());
                    values.skip(index).take(1).for_each(|values| places.copy_from_slice(values));
                }
            }
        }
        state.original_oil = self.original_oil.clone();
        Some(state)
    }

    /// A run that starts from a restart knows what was first in place only by the field's totals.
    pub fn start_balance(&mut self) {
        let Cumulatives { field, supplied, removed, .. } = &mut self.cumulatives;
        let in_place = self.in_place.field.in_place().amount;
        (*supplied, *removed) =
            (from_fn(|c| in_place[c] + field.produced[c] - field.injected[c]), [0.0; 3]);
        Arc::make_mut(&mut self.original_oil)[0][0] = supplied[OIL];
    }

    /// Takes the schedule through the deck's events and the run's decisions, as they came.
    fn replay(
        &mut self,
        parameters: &Parameters,
        last: usize,
        decisions: Vec<(usize, Decision)>,
    ) -> Option<()> {
        let (schedule, mut rest) = (&parameters.outline.schedule, decisions.into_iter().peekable());
        schedule.steps.get(last)?;
        for number in 0..=last {
            self.begin_report_step(parameters, number, &[]);
            while let Some((_, decision)) = rest.next_if(|&(step, _)| step == number) {
                decision.events(schedule)?;
                self.decide(parameters, decision);
            }
        }
        rest.next().is_none().then_some(())
    }
}

fn decisions<'a>(get: impl Fn(&str) -> &'a [f64]) -> Option<Vec<(usize, Decision)>> {
    // Older files have only these: a report step, a well, and a cell counted from 1, or zeros.
    let closure = |row: &[f64; 5]| match row.map(|number| number as u32 as usize) {
        [step, well, i, j, k] if i.min(j).min(k) > 0 => {
            (step, Decision::CloseConnection(well, [i - 1, j - 1, k - 1]))
        }
        [step, well, ..] => (step, Decision::CloseWell(well)),
    };
    let mut decisions = Vec::from_iter(get("closures").as_chunks().0.iter().map(closure));
    let mut rest = get("decisions");
    while let [step, length, tail @ ..] = rest {
        let (row, later) = tail.split_at_checked(*length as usize)?;
        decisions.push((*step as usize, Decision::from_row(row)?));
        rest = later;
    }
    Some(decisions)
}

/// `composition` is Sg, Rs or Rv, as `hydrocarbons` says.
fn unknown_names(phases: Phases) -> Vec<&'static str> {
    let water = (phases.water && phases.count() > 1).then_some("water_saturation");
    let last = (phases.oil && phases.gas).then_some("composition");
    [Some("pressure"), water, last].into_iter().flatten().collect()
}

fn cells<'a>(
    parameters: &Parameters,
    prefix: &str,
    get: impl Fn(&str) -> &'a [f64],
) -> Option<PrimaryVariables> {
    let array = |name: &str| get(&format!("{prefix}/{name}"));
    let unknowns = Vec::from_iter(unknown_names(parameters.cells.phases).into_iter().map(array));
    let (holds, units) = (array("hydrocarbons"), get("ratio_units"));
    let mut cells = PrimaryVariables::default();
    for &cell in &parameters.numbering.order {
        for values in &unknowns {
            cells.values.push(*values.get(cell as usize)?);
        }
        let code = *holds.get(cell as usize)? as usize;
        cells.holds.push(*HOLDS.get(code)?);
        // Rs and Rv are stored in the units of the run that stored them.
        if let Some(ratio) = code.checked_sub(1) {
            *cells.values.last_mut()? *= units.get(ratio)? / parameters.cells.ratio_units[ratio];
        }
    }
    Some(cells)
}

/// The arrays in which a state holds the totals of its `wells`, its `groups` or its `field`.
pub fn stored_volumes(
    prefix: &str,
    list: &mut [Volumes],
) -> impl Iterator<Item = (String, Vec<f64>)> {
    let names = parts(&mut Volumes::default()).map(|(name, _)| name);
    names.into_iter().enumerate().map(move |(k, name)| {
        let values = list.iter_mut().flat_map(|volumes| parts(volumes)[k].1.to_vec());
        (format!("{prefix}/{name}"), values.collect())
    })
}

fn volumes<'a>(
    last_rates: &'a mut Volumes,
    cumulatives: &'a mut Cumulatives,
) -> [(&'static str, &'a mut [Volumes]); 4] {
    [
        ("last_step", from_mut(last_rates)),
        ("field", from_mut(&mut cumulatives.field)),
        ("groups", &mut cumulatives.groups),
        ("wells", &mut cumulatives.wells),
    ]
}

fn parts(volumes: &mut Volumes) -> [(&'static str, &mut [f64]); 9] {
    [
        ("produced", &mut volumes.produced),
        ("injected", &mut volumes.injected),
        ("in_solution", &mut volumes.in_solution),
        ("reservoir_produced", from_mut(&mut volumes.reservoir_produced)),
        ("reservoir_injected", from_mut(&mut volumes.reservoir_injected)),
        ("observed_produced", &mut volumes.observed_produced),
        ("observed_injected", &mut volumes.observed_injected),
        ("consumed", from_mut(&mut volumes.consumed)),
        ("imported", from_mut(&mut volumes.imported)),
    ]
}
