//! What goes into ECLIPSE's files, and when. Only `permea flow` heeds it.

use super::{Data, Family, Reader, Section};
use crate::problem::{Result, shortened};
use permea_physics::case::{EclipseFiles, Restarts};

pub(super) const FILES: Family = Family {
    sections: &Section::ALL,
    keywords: &[
        ("UNIFOUT", Data::None(|reader| set(reader, |files| files.is_unified = true))),
        ("MULTOUT", Data::None(|reader| set(reader, |files| files.is_unified = false))),
        ("FMTOUT", Data::None(|reader| set(reader, |files| files.is_formatted = true))),
        ("RPTONLY", Data::None(|reader| set(reader, |files| files.has_report_steps_only = true))),
        ("RPTONLYO", Data::None(|reader| set(reader, |files| files.has_report_steps_only = false))),
        ("NOSIM", Data::None(dry_run)),
    ],
};

pub(super) const REPORTS: Family = Family {
    sections: &Section::ALL,
    keywords: &[
        ("RPTRST", Data::Mnemonics(restarts)),
        ("RPTSOL", Data::Mnemonics(reports)),
        ("RPTSCHED", Data::Mnemonics(reports)),
    ],
};

fn set(reader: &mut Reader, change: fn(&mut EclipseFiles)) -> Result<()> {
    change(&mut reader.builder.case.reporting.files);
    Ok(())
}

fn dry_run(reader: &mut Reader) -> Result<()> {
    let message =
        "NOSIM is not applied by `permea run`, which simulates the deck; `permea flow` heeds it";
    reader.warn(reader.place.problem(message));
    set(reader, |files| files.is_dry_run = true)
}

/// Each mnemonic with its value. In the older form there are only numbers, and `places` names some.
fn controls(words: &[String], places: &[(usize, &str)]) -> Result<Vec<(String, Option<usize>)>> {
    if words.iter().all(|word| word.is_empty() || word.parse::<i64>().is_ok()) {
        let given = |&(place, name): &(usize, &str)| {
            Some((name.into(), Some(words.get(place - 1)?.parse().ok()?)))
        };
        return Ok(places.iter().filter_map(given).collect());
    }
    let text = words.join(" ").to_ascii_uppercase().replace('=', " = ");
    let (mut words, mut controls) = (text.split_whitespace().peekable(), Vec::new());
    while let Some(name) = words.next() {
        let value =
            words.next_if_eq(&"=").map(|_| words.next().and_then(|value| value.parse().ok()));
        let value = value.map(|value| {
            value.ok_or_else(|| format!("`{}=` needs a whole number", shortened(name)))
        });
        controls.push((name.to_owned(), value.transpose()?));
    }
    Ok(controls)
}

fn restarts(reader: &mut Reader, words: &[String]) -> Result<()> {
    let (time, mut controls) =
        (reader.schedule.completed(), controls(words, &[(1, "BASIC"), (6, "FREQ")])?);
    let files = &mut reader.builder.case.reporting.files;
    let value = |wanted: &str| controls.iter().rfind(|it| it.0 == wanted).and_then(|it| it.1);
    let every = value("FREQ").unwrap_or(1).max(1);
    let restarts = value("BASIC").map(|basic| match basic {
        0 => Restarts::None,
        3 => Restarts::ReportSteps(every),
        4 => Restarts::Years(every),
        5 => Restarts::Months(every),
        _ => Restarts::ReportSteps(1),
    });
    files.restarts.0.extend(restarts.map(|restarts| (time, None, restarts)));
    // An array stays until it is set to 0.
    controls.retain(|it| !["BASIC", "FREQ", "NORST"].contains(&&*it.0));
    let mut arrays = files.restart_arrays.at(time, None).map(|it| it.1.clone()).unwrap_or_default();
    arrays.retain(|name| controls.iter().all(|it| it.0 != *name));
    arrays.extend(controls.into_iter().filter(|it| it.1 != Some(0)).map(|it| it.0));
    arrays.truncate(100);
    files.restart_arrays.0.push((time, None, arrays));
    Ok(())
}

/// RPTSOL and RPTSCHED. The initial restart is always written.
fn reports(reader: &mut Reader, words: &[String]) -> Result<()> {
    let (time, controls) =
        (reader.schedule.completed(), controls(words, &[(7, "RESTART"), (8, "FIP")])?);
    let files = &mut reader.builder.case.reporting.files;
    let value =
        |wanted: &str| controls.iter().rfind(|it| it.0 == wanted).map(|it| it.1.unwrap_or(1));
    if reader.keyword == "RPTSOL" {
        files.initial_balance = value("FIP").unwrap_or(0);
        return Ok(());
    }
    let nothing = value("NOTHING").map(|_| 0);
    files.balances.0.extend(value("FIP").or(nothing).map(|level| (time, None, level)));
    // It does not override a frequency that RPTRST has set.
    let is_free = matches!(
        files.restarts.at(time, None),
        None | Some((_, Restarts::None | Restarts::ReportSteps(1)))
    );
    let restarts = |level| if level == 0 { Restarts::None } else { Restarts::ReportSteps(1) };
    files.restarts.0.extend(
        value("RESTART").or(nothing).filter(|_| is_free).map(|level| (time, None, restarts(level))),
    );
    Ok(())
}
