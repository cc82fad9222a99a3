//! The ranked rows as a table, as JSON, or as comma-separated values.

use super::candidates::SAME_STEPS_TOLERANCE;
use super::row::Row;
use super::{Arguments, advice};
use crate::commands::profile::{self, Profile};
use serde_json::Value;
use std::io::{self, Write};

pub(super) fn json(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, rows)?;
    writeln!(out)
}

const CSV_COLUMNS: [&str; 24] = [
    "rank",
    "run",
    "name",
    "status",
    "error",
    "time_steps",
    "cut_steps",
    "newton_iterations",
    "linear_iterations",
    "linear_per_newton",
    "setup_seconds",
    "apply_seconds",
    "seconds",
    "departure",
    "departure_in",
    "file",
    "settings",
    "seconds_min",
    "seconds_max",
    "cpu_seconds",
    "split_steps",
    "same_as",
    "memory_bytes",
    "operator_complexity",
];

pub(super) fn csv(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(CSV_COLUMNS)?;
    for row in rows {
        let fields = serde_json::to_value(row)?;
        writer.write_record(CSV_COLUMNS.map(|column| match &fields[column] {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            Value::Object(_) => advice::lines(&row.settings).join("; "),
            number => number.to_string(),
        }))?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

pub(super) fn table(out: &mut impl Write, rows: &[Row], arguments: &Arguments) -> io::Result<()> {
    let cells: Vec<_> = rows.iter().map(|row| cells(row, arguments)).collect();
    let mut lines: Vec<Vec<&str>> = vec![cells[0].iter().map(|(heading, _)| *heading).collect()];
    for row in &cells {
        lines.push(row.iter().map(|(_, cell)| cell.as_deref().unwrap_or("-")).collect());
    }
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<usize> = (0..lines[0].len()).filter_map(width).collect();
    for line in &lines {
        let padded = line.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < 2 { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    for note in notes(rows, arguments) {
        writeln!(out, "\n{note}")?;
    }
    Ok(())
}

/// Each under its heading.
fn cells(row: &Row, arguments: &Arguments) -> Vec<(&'static str, Option<String>)> {
    let [solves, per_solve] =
        if arguments.replay { ["systems", "per system"] } else { ["Newton", "per Newton"] };
    let cut = match (row.cut_steps, row.split_steps) {
        (0, _) => String::new(),
        (count, None) => format!(" (+{count} cut)"),
        (count, Some(_)) => format!(" ({count} split)"),
    };
    let (times, seconds) = (&row.times, |seconds: f64| format!("{seconds:.3}"));
    let mut cells = vec![
        ("rank", Some(row.rank.map_or("failed".into(), |rank| rank.to_string()))),
        ("", Some(row.name.clone())),
        ("steps", Some(format!("{}{cut}", row.time_steps))),
        (solves, Some(row.newton_iterations.to_string())),
        ("linear", Some(row.linear_iterations.to_string())),
        (per_solve, row.linear_per_newton.map(|ratio| format!("{ratio:.1}"))),
        ("set-up s", Some(seconds(times.setup_seconds))),
        ("apply s", Some(seconds(times.apply_seconds))),
        ("total s", Some(seconds(times.seconds))),
    ];
    if arguments.repeat > 1 {
        let spread = [times.seconds_min, times.seconds_max].map(seconds).join("-");
        cells.extend([("spread s", Some(spread)), ("CPU s", times.cpu_seconds.map(seconds))]);
    }
    match row.profile.as_ref().map(Profile::cells) {
        Some(figures) => cells.extend(profile::HEADINGS.into_iter().zip(figures)),
        None => cells.push(("departure", row.departure.map(percent))),
    }
    cells
}

fn percent(fraction: f64) -> String {
    format!("{:.4}%", 100.0 * fraction)
}

/// The paragraphs under the table. The last holds the winner's settings.
fn notes(rows: &[Row], arguments: &Arguments) -> Vec<String> {
    let failure = |row: &Row| Some(format!("{} failed: {}", row.name, row.error.as_ref()?));
    let mut notes: Vec<String> = rows.iter().filter_map(failure).collect();
    if arguments.repeat > 1 {
        notes.push(format!(
            "Seconds are medians of {} repeats. Settings whose spreads overlap share a rank.",
            arguments.repeat
        ));
    }
    if arguments.same_steps {
        notes.push(format!(
            "All runs take the same time steps; one that does not converge is split. So that Newton's \
             own error hides nothing,\nthey use newton.local_tolerance = {SAME_STEPS_TOLERANCE:e}, \
             newton.relaxed_share = 0 and no local iterations unless told otherwise."
        ));
    }
    let first = rows.iter().filter(|row| row.is_complete()).min_by_key(|row| row.run);
    let departures =
        rows.iter().filter_map(|row| Some((row.departure?, row.departure_in.as_ref()?, row)));
    if let (Some(first), Some((size, path, row))) =
        (first, departures.max_by(|a, b| a.0.total_cmp(&b.0)))
    {
        notes.push(format!(
            "Departures are from {}. The largest is {} in /{path}, by {}.",
            first.name,
            percent(size),
            row.name
        ));
    }
    if let Some(winner) = rows.first().filter(|row| row.is_complete()) {
        let level = match rows[1..].iter().filter(|row| row.rank == winner.rank).count() {
            0 => String::new(),
            count => format!(", but it cannot be told from the next {count}"),
        };
        notes.push(format!(
            "The fastest is {}{level}. Paste this into a TOML deck, or into a file for --solver:",
            winner.name
        ));
        notes.push(format!("[solver]\n{}", advice::lines(&winner.settings).join("\n")));
    }
    notes
}
