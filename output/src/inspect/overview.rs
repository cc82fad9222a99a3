//! A result's summary for programs. These fields are those of `run --json` and `inspect --json`.

use crate::layout::vectors::{control_name, is_control};
use crate::{Result, ResultFile};
use serde_json::{Map, Value, json};

pub fn overview(result: &ResultFile) -> Result<Value> {
    let (lattice, provenance) = (result.lattice()?, result.provenance()?);
    let mut last = LastValues { result, units: Map::new() };
    let mut wells = Vec::new();
    for owner in result.owners("wells") {
        let name = crate::layout::unescape(owner.trim_start_matches("wells/"));
        let mut well = last.of(&owner)?;
        well.insert("name".into(), name.into());
        wells.push(well);
    }
    let mut overview = json!({
        "result": result.path.to_string_lossy(),
        "title": result.title,
        "status": result.condition(),
        "message": result.message,
        "deck": provenance.as_ref().map(|it| &it.deck),
        "deck_hash": provenance.as_ref().map(|it| &it.hash),
        "dropped_keywords": provenance.as_ref().map_or(&[][..], |it| &it.dropped),
        "dimensions": lattice.dimensions,
        "active_cells": lattice.active.len(),
        "solver": solver(result)?,
        "wells": wells,
    });
    if result.has_time_steps() {
        let days = result.times()?.last().copied().unwrap_or(0.0);
        overview["days"] = days.into();
        overview["start_date"] = result.start.format("%FT%T").to_string().into();
        overview["end_date"] = result.date(days).format("%FT%T").to_string().into();
        overview["field"] = last.of("field")?.into();
        overview["events"] = json!(result.events()?);
    }
    overview["units"] = last.units.into();
    Ok(overview)
}

/// Reads the last value of each stored vector, and gathers their units by name.
struct LastValues<'a> {
    result: &'a ResultFile,
    units: Map<String, Value>,
}

impl LastValues<'_> {
    fn of(&mut self, owner: &str) -> Result<Map<String, Value>> {
        let mut values = Map::new();
        for name in self.result.members(owner) {
            let path = format!("{owner}/{name}");
            if self.result.element(&path).is_none() {
                continue;
            }
            let last = self.result.numbers(&path)?.pop();
            if is_control(&path) {
                values.insert(name, last.map(|code| control_name(code as usize)).into());
                continue;
            }
            if !self.units.contains_key(&name) {
                self.units.insert(name.clone(), self.result.units_of(&path)?.into());
            }
            values.insert(name, last.into());
        }
        Ok(values)
    }
}

fn solver(result: &ResultFile) -> Result<Value> {
    if !result.has_time_steps() {
        return Ok(json!({
            "linear_iterations": result.count("solver", "linear_iterations")?,
            "seconds": result.number("solver", "seconds")?,
        }));
    }
    let work = result.solver()?;
    Ok(json!({
        "threads": work.threads,
        "time_steps": work.time_steps,
        "cut_steps": work.cut_steps,
        "newton_iterations": work.newton_iterations,
        "linear_iterations": work.linear_iterations,
        "wasted_newton_iterations": work.wasted_newton_iterations,
        "wasted_linear_iterations": work.wasted_linear_iterations,
        "time_error": result.time_error(),
        "seconds": work.seconds,
        "assembly_seconds": work.seconds_by_phase.assembly,
        "linear_setup_seconds": work.seconds_by_phase.linear_setup,
        "linear_solve_seconds": work.seconds_by_phase.linear_solve,
        "update_seconds": work.seconds_by_phase.update,
    }))
}
