//! Reports of single wells: their RFT, PLT and segment data, and how their block pressures are averaged.

use super::wells::picked;
use super::{Data, Family, Handler, Reader, Record, Section};
use crate::measure::{DEPTH, FRACTION, NUMBER};
use crate::problem::Result;
use permea_physics::case::{Averaging, DepthCorrection, Logging};

pub(super) const WELL_REPORTS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("WRFT", Data::Custom(formation_tests)),
        ("WRFTPLT", Data::Custom(|reader| list(reader, 4, logs))),
        (
            "WPAVE",
            Data::Custom(|reader| {
                record(reader, 4, |reader, record| average(reader, record, vec![None], 1)).map(drop)
            }),
        ),
        (
            "WWPAVE",
            Data::Custom(|reader| {
                list(reader, 5, |reader, record| average(reader, record, wells(reader, record)?, 2))
            }),
        ),
        ("WPAVEDEP", Data::Custom(|reader| list(reader, 2, averaging_depth))),
    ],
};

/// Returns whether the record had any item. What is wrong in it is only a warning.
fn record(reader: &mut Reader, most: usize, handle: Handler) -> Result<bool> {
    let record = reader.unchecked_record(most)?;
    if reader.schedule.is_in_action() {
        reader.unsupported.ignore(reader.keyword);
    } else if !record.is_empty() || reader.keyword == "WPAVE" {
        reader.leniently(|reader| handle(reader, &record));
    }
    Ok(!record.is_empty())
}

fn list(reader: &mut Reader, most: usize, handle: Handler) -> Result<()> {
    while reader.is_at_record()? && record(reader, most, handle)? {}
    Ok(())
}

fn wells(reader: &Reader, record: &Record) -> Result<Vec<Option<usize>>> {
    Ok(picked(reader, record, 1)?.into_iter().map(Some).collect())
}

fn log(reader: &mut Reader, kind: usize, wells: &[Option<usize>], logging: Logging) {
    let time = reader.schedule.completed();
    let changes = wells.iter().map(|&well| (time, well, logging));
    reader.builder.case.reporting.files.well_logs[kind].0.extend(changes);
}

/// The wells that it names are tested now, and all others when they first open.
fn formation_tests(reader: &mut Reader) -> Result<()> {
    if !reader.schedule.is_in_action() {
        log(reader, 0, &[None], Logging::WhenFirstOpen);
    }
    list(reader, 1, |reader, record| {
        log(reader, 0, &wells(reader, record)?, Logging::Once);
        Ok(())
    })
}

fn logs(reader: &mut Reader, record: &Record) -> Result<()> {
    use Logging::*;
    let choices = [
        ("YES", Once),
        ("NO", Never),
        ("REPT", EachReportStep),
        ("TIMESTEP", EachReportStep),
        ("FOPN", WhenFirstOpen),
    ];
    let wells = wells(reader, record)?;
    for kind in 0..3 {
        log(reader, kind, &wells, record.choice(2 + kind, &choices)?.unwrap_or(Never));
        if record.text(2 + kind).is_some_and(|text| text.starts_with(['T', 't'])) {
            reader.warn(
                record
                    .problem(2 + kind, "gives data at each report step, and not at each time step"),
            );
        }
    }
    Ok(())
}

/// From item `n` on.
fn average(
    reader: &mut Reader,
    record: &Record,
    wells: Vec<Option<usize>>,
    n: usize,
) -> Result<()> {
    use DepthCorrection::{Reservoir, Wellbore};
    let usual = Averaging::default();
    let corrections = [("WELL", Wellbore), ("RES", Reservoir), ("NONE", DepthCorrection::None)];
    let averaging = Averaging {
        inner_weight: record.get(n, NUMBER)?.unwrap_or(usual.inner_weight).min(1.0),
        factor_weight: record.get(n + 1, FRACTION)?.unwrap_or(usual.factor_weight),
        correction: record.choice(n + 2, &corrections)?.unwrap_or(usual.correction),
        counts_closed_connections: record
            .choice(n + 3, &[("OPEN", false), ("ALL", true)])?
            .unwrap_or(false),
    };
    let time = reader.schedule.completed();
    reader
        .builder
        .case
        .reporting
        .averaging
        .0
        .extend(wells.into_iter().map(|well| (time, well, averaging)));
    Ok(())
}

fn averaging_depth(reader: &mut Reader, record: &Record) -> Result<()> {
    let (time, depth) =
        (reader.schedule.completed(), record.get(2, DEPTH)?.filter(|&depth| depth >= 0.0));
    let changes = wells(reader, record)?.into_iter().map(|well| (time, well, depth));
    reader.builder.case.reporting.averaging_depths.0.extend(changes);
    Ok(())
}
