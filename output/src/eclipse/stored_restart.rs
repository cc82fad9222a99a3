//! The restart file of a result file: a step for each stored state.

use super::header::Header;
use super::records::Arrays;
use super::restart::{RestartStep, keyword};
use super::well_records::{ConnectionRecord, GroupRecord, WellRecord};
use crate::layout::packed::EQUILIBRIUM;
use crate::reader::wells::{Connection, Well};
use crate::{Result, ResultFile};
use permea_decks::records::restart_items::{INJECTED, TOTALS};
use permea_physics::case::{Phase, WellStatus};
use permea_physics::report::{ConnectionReport, Flows, WellMode, WellReport};
use permea_physics::units::DAY;
use permea_physics::units::Quantity::{self, *};
use std::io;
use std::path::Path;

/// One report step, for the deck reader.
pub fn result_as_restart(path: &Path, report_step: usize) -> std::result::Result<Vec<u8>, String> {
    let convert = || -> io::Result<Vec<u8>> {
        let (result, mut bytes) = (ResultFile::open(path)?, Vec::new());
        let out = &mut Arrays { out: &mut bytes, is_formatted: false };
        match write(&result, &Header::of(&result)?, Some(report_step), out)? {
            0 => Err(result.lacks(&format!("the cells at report step {report_step}")).into()),
            _ => Ok(bytes),
        }
    };
    convert().map_err(|error| error.to_string())
}

/// All steps, or only one. Returns how many it wrote.
pub(super) fn write(
    result: &ResultFile,
    header: &Header,
    only: Option<usize>,
    out: &mut Arrays,
) -> io::Result<usize> {
    let (times, report_steps, days) =
        (result.times()?, result.report_steps()?, result.state_times()?);
    let rows = Vec::from_iter(
        days.iter().map(|&day| times.partition_point(|&time| time <= day).checked_sub(1)),
    );
    let wells = result.wells()?;
    let reports =
        wells.iter().map(|well| reports(result, &well.path, &rows)).collect::<Result<Vec<_>>>()?;
    let (field, equilibrium) =
        (self::reports(result, "field", &rows)?, result.packed(EQUILIBRIUM)?);
    let mut written = 0;
    for (state, (day, row)) in days.into_iter().zip(rows).enumerate() {
        // A run that restarts has its first state before its first step.
        let first = report_steps.first().map_or(0, |first| first.saturating_sub(1));
        let number = row.and_then(|row| report_steps.get(row).copied()).unwrap_or(first);
        if only.is_some_and(|only| only != number) {
            continue;
        }
        let declared =
            wells.iter().rposition(|well| row.is_some() && !well.connections(number).is_empty());
        let record =
            |(well, reports): (&Well, &Vec<_>)| record(well, &reports[..=state], number, header);
        let cells = result.cell_quantities().into_iter().map(|name| {
            Ok((keyword(&name), result.state(&name, state)?.into_iter().map(f64::from).collect()))
        });
        let step = RestartStep {
            number: Some(number),
            time: day * DAY,
            wells: wells
                .iter()
                .zip(&reports)
                .take(declared.map_or(0, |last| last + 1))
                .map(record)
                .collect(),
            groups: vec![GroupRecord {
                name: "FIELD".into(),
                parent: None,
                flows: field[state].flows,
                has_limits: false,
            }],
            cells: cells.collect::<Result<_>>()?,
            is_precise: false,
            past: &result.past(state)?,
            equilibrium: &equilibrium,
        };
        step.write(header, out)?;
        written += 1;
    }
    Ok(written)
}

/// Of a well or the field, at each of these time steps.
fn reports(result: &ResultFile, owner: &str, rows: &[Option<usize>]) -> Result<Vec<WellReport>> {
    let mut reports = vec![WellReport::default(); rows.len()];
    let mut take = |name: &str,
                    quantity: Quantity,
                    set: &dyn Fn(&mut WellReport, f64)|
     -> Result<()> {
        let path = format!("{owner}/{name}");
        let values = if result.has(&path) { result.numbers(&path)? } else { Vec::new() };
        for (report, value) in reports.iter_mut().zip(rows.iter().map(|row| values.get((*row)?))) {
            value.into_iter().for_each(|&value| set(report, result.units.to_si(quantity, value)));
        }
        Ok(())
    };
    for (name, quantity, _, total) in TOTALS {
        take(name, quantity, &|report, value| *total(&mut report.flows.total) = value)?;
        let unit = result.units.to_si(Time, 1.0);
        take(&name.replace("total", "rate"), quantity, &|report, value| {
            *total(&mut report.flows.rate) = value / unit
        })?;
    }
    take("oil_injection_rate", LiquidRate, &|report, value| {
        report.flows.rate.injected[Phase::Oil as usize] = value
    })?;
    take("bhp", Pressure, &|report, value| report.bhp = value)?;
    take("thp", Pressure, &|report, value| report.thp = value)?;
    take("control", Dimensionless, &|report, code| {
        report.mode = WellMode::ALL.get(code as usize).copied().unwrap_or_default()
    })?;
    Ok(reports)
}

/// At the last of these reports. What last flowed tells its type, since a producer may become an injector.
fn record(well: &Well, reports: &[WellReport], report_step: usize, header: &Header) -> WellRecord {
    let role = |WellReport { flows: Flows { rate, .. }, .. }: &WellReport| {
        let injects = INJECTED.into_iter().find(|&phase| rate.injected[phase as usize] > 0.0);
        (injects.is_some() || rate.reservoir_produced > 0.0).then_some(injects)
    };
    let declared = INJECTED.into_iter().find(|phase| well.kind.starts_with(phase.name()));
    let connection = |&Connection { cell, axis, open, factor, .. }: &Connection| {
        let report = ConnectionReport {
            factor: header.units.to_si(Transmissibility, factor),
            ..Default::default()
        };
        ConnectionRecord { cell, axis: axis.saturating_sub(1), open, report, shape: [0.0; 3] }
    };
    let inside = well
        .connections(report_step)
        .iter()
        .filter(|it| header.lattice.active_cell(it.cell).is_some());
    let report = reports[reports.len() - 1];
    WellRecord {
        name: well.name.clone(),
        group: 0,
        head: well.head,
        injects: reports.iter().rev().find_map(role).unwrap_or(declared),
        status: if report.mode == WellMode::Shut { WellStatus::Shut } else { WellStatus::Open },
        report,
        connections: inside.map(connection).collect(),
        input: None,
    }
}
