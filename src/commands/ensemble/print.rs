//! What `permea ensemble` prints at its end: a row for each member, or JSON.

use super::member::{Ending, Member};
use permea_output::ResultFile;
use serde_json::{Value, json};
use std::io::{self, Write};

/// Those that some member has get a column.
const FIGURES: [&str; 6] = ["FOPT", "FGPT", "FWPT", "FWIT", "FGIT", "FPR"];

fn opened(member: &Member, ending: &Ending) -> Option<ResultFile> {
    ending.has_file.then(|| ResultFile::open(&member.output).ok())?
}

fn status(ending: &Ending) -> &'static str {
    if ending.failure.is_some() { "failed" } else { "complete" }
}

/// Each has the fields of `permea inspect --json`, if it came as far as a result file.
pub(super) fn json(members: &[Member], endings: &[Ending]) -> Value {
    let object = |(member, ending): (&Member, &Ending)| {
        let overview = opened(member, ending).and_then(|it| permea_output::overview(&it).ok());
        let mut object =
            overview.unwrap_or_else(|| json!({ "deck": member.deck.to_string_lossy() }));
        object["member"] = json!(member.name);
        object["status"] = json!(status(ending));
        object["message"] = json!(ending.failure.clone().unwrap_or_default());
        object
    };
    members.iter().zip(endings).map(object).collect()
}

pub(super) fn table(members: &[Member], endings: &[Ending]) -> io::Result<()> {
    let figures = |(member, ending)| {
        let result = opened(member, ending);
        FIGURES.map(|key| {
            let mut vector = result.as_ref()?.vector(key).ok()?;
            Some((vector.values.pop()?, vector.units))
        })
    };
    let rows = Vec::from_iter(members.iter().zip(endings).map(figures));
    let units = |at: usize| Some((at, &rows.iter().find_map(|row| row[at].as_ref())?.1));
    let columns = Vec::from_iter((0..FIGURES.len()).filter_map(units));
    let width = members.iter().map(|member| member.name.chars().count()).fold(6, usize::max);
    let mut out = io::stdout().lock();
    let mut line = |name: &str, status: &str, cell: &dyn Fn(usize, &str) -> String| {
        let cells = columns.iter().map(|&(at, unit)| format!("{:>16}", cell(at, unit)));
        writeln!(out, "{name:width$}  {status:8}{}", String::from_iter(cells))
    };
    line("member", "status", &|at, unit| format!("{}, {unit}", FIGURES[at]))?;
    for ((member, ending), row) in members.iter().zip(endings).zip(&rows) {
        let cell = |at: usize, _: &str| match &row[at] {
            Some((value, _)) => format!("{value:.1}"),
            None => "-".into(),
        };
        line(&member.name, status(ending), &cell)?;
    }
    Ok(())
}
