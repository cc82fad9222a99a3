//! What a result file holds, on one screen.

use crate::layout::vectors::{control_name, key_at, kind_at};
use crate::reader::wells::Well;
use crate::table::{Column, Table, printable, rounded};
use crate::{Provenance, Result, ResultFile, Status};
use permea_physics::summary::Entity;
use std::io::{self, Write};

const WIDTH: usize = 100;
const FLOWS: [&str; 5] = ["oil", "water", "gas", "water_injection", "gas_injection"];

/// The summary as text.
pub fn summary(result: &ResultFile) -> Result<String> {
    let mut out = Vec::new();
    write(result, &mut out).map_err(crate::Error::writing(&result.path))?;
    Ok(String::from_utf8_lossy(&out).into())
}

fn write(result: &ResultFile, out: &mut dyn Write) -> io::Result<()> {
    if !result.title.is_empty() {
        writeln!(out, "{}\n", printable(&result.title))?;
    }
    let message =
        if result.message.is_empty() { String::new() } else { format!(": {}", result.message) };
    fact(out, "status", &format!("{}{message}", result.condition()))?;
    if let Some(Provenance { deck, hash, dropped }) = result.provenance()? {
        fact(out, "deck", &format!("{deck}, with hash {hash}"))?;
        if !dropped.is_empty() {
            fact(out, "dropped", &format!("{}, under --allow-unsupported", dropped.join(", ")))?;
        }
    }
    let lattice = result.lattice()?;
    let [nx, ny, nz] = lattice.dimensions;
    fact(out, "grid", &format!("{nx} x {ny} x {nz}, {} active cells", lattice.active.len()))?;
    if !result.has_time_steps() {
        return steady(result, out);
    }
    progress(result, out)?;
    if !result.times()?.is_empty() {
        writeln!(out)?;
        field(result, out)?;
        wells(result, out)?;
    }
    writeln!(out)?;
    names(result, out)
}

impl ResultFile {
    /// The status, telling a run that goes on from one that was stopped.
    pub(crate) fn condition(&self) -> &'static str {
        match self.status {
            Status::Running if !self.is_being_written() => "interrupted",
            status => status.name(),
        }
    }
}

fn progress(result: &ResultFile, out: &mut dyn Write) -> io::Result<()> {
    let day = result.times()?.last().copied().unwrap_or(0.0);
    let reached = result.report_steps()?.last().copied().unwrap_or(0);
    let [from, to] = [0.0, day].map(|day| result.date(day).format("%F"));
    let planned = result.count("/", "report_steps")?;
    fact(
        out,
        "time",
        &format!("{from} to {to}, {} days, report step {reached} of {planned}", number(day)),
    )?;
    let work = result.solver()?;
    let counts = format!(
        "{} time steps and {} cut, {} Newton and {} linear iterations, {:.2} s",
        work.time_steps,
        work.cut_steps,
        work.newton_iterations,
        work.linear_iterations,
        work.seconds
    );
    fact(out, "work", &counts)?;
    if let Some(error) = result.time_error() {
        let percent = 100.0 * error;
        fact(
            out,
            "accuracy",
            &format!("time steps put the field totals off by about {percent:.2}%"),
        )?;
    }
    for (row, line) in result.event_digest()?.iter().enumerate() {
        writeln!(out, "{:10}{line}", if row == 0 { "events" } else { "" })?;
    }
    Ok(())
}

fn field(result: &ResultFile, out: &mut dyn Write) -> io::Result<()> {
    let last = |path: String| {
        let vector = result.vector_at(&path).ok();
        vector
            .and_then(|vector| Some(format!("{} {}", number(*vector.values.last()?), vector.units)))
            .unwrap_or_default()
    };
    let flows: Vec<_> =
        FLOWS.into_iter().filter(|flow| result.has(&format!("field/{flow}_rate"))).collect();
    let column = |heading, path: fn(&str) -> String| {
        Column::texts(heading, flows.iter().map(|flow| last(path(flow))))
    };
    Table(vec![
        Column::texts("field", flows.iter().map(|flow| flow.replace('_', " "))),
        column("last rate", |flow| format!("field/{flow}_rate")),
        column("total", |flow| format!("field/{flow}_total")),
        column("first in place", |flow| format!("initial/field/{flow}_in_place")),
        column("last in place", |flow| format!("field/{flow}_in_place")),
    ])
    .write_aligned(out)?;
    let [first, now] = ["initial/field/pressure", "field/pressure"].map(|path| last(path.into()));
    writeln!(out, "\nThe mean pressure went from {first} to {now}.")
}

fn wells(result: &ResultFile, out: &mut dyn Write) -> io::Result<()> {
    let (wells, rows) = (result.wells()?, result.times()?.len());
    let Some(first) = wells.first() else { return Ok(()) };
    let mut columns = vec![
        Column::texts("well", wells.iter().map(|well| well.name.clone())),
        Column::texts("kind", wells.iter().map(|well| well.kind.clone())),
    ];
    let last = |name: &str| -> Result<Vec<f64>> {
        let of_well = |well: &Well| {
            let path = format!("{}/{name}", well.path);
            let value = result.numbers(&path)?.get(rows - 1).copied();
            value.ok_or_else(|| result.damaged(&path, "it is too short"))
        };
        wells.iter().map(of_well).collect()
    };
    let controls = last("control")?.into_iter().map(|code| control_name(code as usize));
    columns.push(Column::texts("control", controls));
    for name in ["bhp".into()].into_iter().chain(FLOWS.map(|flow| format!("{flow}_total"))) {
        let path = format!("{}/{name}", first.path);
        if !result.has(&path) {
            continue;
        }
        let (units, values) = (result.units_of(&path)?, last(&name)?);
        if values.iter().any(|&value| value != 0.0) {
            columns.push(Column::numbers(
                &name.replace("injection_total", "injected").replace('_', " "),
                &units,
                values,
            ));
        }
    }
    writeln!(out)?;
    Table(columns).write_aligned(out)
}

/// The mnemonics of each kind of owner, and the cell quantities.
fn names(result: &ResultFile, out: &mut dyn Write) -> io::Result<()> {
    let keys: Vec<_> = result
        .vector_paths()
        .iter()
        .filter_map(|path| Some((kind_at(path)?.entity, key_at(path)?)))
        .collect();
    for entity in Entity::ALL {
        let (mut mnemonics, mut owners) = (Vec::new(), Vec::new());
        for (_, key) in keys.iter().filter(|it| it.0 == entity) {
            if !mnemonics.contains(&&*key.mnemonic) {
                mnemonics.push(&key.mnemonic);
            }
            owners.extend(
                key.owner.as_deref().filter(|_| entity != Entity::Well && !entity.is_on_request()),
            );
        }
        owners.dedup();
        let owners =
            if owners.is_empty() { String::new() } else { format!(" of {}", owners.join(" ")) };
        if !mnemonics.is_empty() {
            fact(out, entity.group(), &(mnemonics.join(" ") + &owners))?;
        }
    }
    let states = result.state_times()?.len();
    fact(out, "cells", &format!("{} in {states} states", result.cell_quantities().join(" ")))
}

/// A steady solve has no curves, so all that it has is listed.
fn steady(result: &ResultFile, out: &mut dyn Write) -> io::Result<()> {
    for name in result.attribute_names("solver") {
        if let Ok(value) = result.number("solver", &name) {
            writeln!(out, "solver    {}: {}", printable(&name.replace('_', " ")), number(value))?;
        }
    }
    let paths = result.dataset_paths("");
    let own = paths
        .iter()
        .filter(|path| !["grid/", "connections/"].iter().any(|group| path.starts_with(group)));
    fact(out, "datasets", &own.map(|path| format!("/{path}")).collect::<Vec<_>>().join(" "))
}

/// A label, and text that is wrapped beside it.
fn fact(out: &mut dyn Write, label: &str, text: &str) -> io::Result<()> {
    let mut line = format!("{label:<9}");
    for word in printable(text).split_whitespace() {
        if line.len() + word.len() >= WIDTH {
            writeln!(out, "{line}")?;
            line = " ".repeat(9);
        }
        line = line + " " + word;
    }
    writeln!(out, "{line}")
}

fn number(value: f64) -> String {
    rounded(&[value]).concat()
}
