//! What `permea solve` prints: lines for one solve, a table for several, or JSON.

use super::Variant;
use super::system::Attempt;
use crate::commands::profile;
use serde_json::{Value, json};
use std::io::{self, Write};

const HEADINGS: [&str; 6] =
    ["status", "iterations", "true residual", "set-up (s)", "solve (s)", "condition estimate"];

pub(super) fn one(variant: &Variant, attempt: &Attempt, as_json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if as_json {
        return writeln!(out, "{:#}", object(variant, attempt));
    }
    let eigenvalues = attempt.eigenvalues.map(|[low, high]| format!("{low:.4e} to {high:.4e}"));
    let more = [
        ("eigenvalues", eigenvalues),
        ("rows by level", attempt.profile.level_rows()),
        ("residuals", attempt.profile.residual_history.first().map(|history| residuals(history))),
    ];
    for (heading, value) in headings().zip(cells(attempt)).chain(more) {
        if let Some(value) = value {
            writeln!(out, "{heading:<20}{value}")?;
        }
    }
    Ok(())
}

pub(super) fn several(variants: &[Variant], attempts: &[Attempt], as_json: bool) -> io::Result<()> {
    let (mut out, runs) = (io::stdout().lock(), variants.iter().zip(attempts));
    if as_json {
        let list: Value = runs.map(|(variant, attempt)| object(variant, attempt)).collect();
        return writeln!(out, "{list:#}");
    }
    let width = variants.iter().map(|variant| variant.name.chars().count()).fold(8, usize::max);
    let mut line = |name: &str, cells: Vec<Option<String>>| {
        let cell = |(text, heading): (&Option<String>, &str)| {
            format!("  {:>1$}", text.as_deref().unwrap_or("-"), heading.len().max(8))
        };
        let cells: String = cells.iter().zip(headings()).map(cell).collect();
        writeln!(out, "{name:<width$}{cells}")
    };
    line("settings", headings().map(|heading| Some(heading.into())).collect())?;
    for (variant, attempt) in runs {
        line(&variant.name, cells(attempt).collect())?;
    }
    Ok(())
}

/// At most eight iterations, evenly spaced back from the last, each with its residual.
fn residuals(history: &[f64]) -> String {
    let shown = history.iter().enumerate().rev().step_by(history.len().div_ceil(8).max(1)).rev();
    shown.map(|(at, residual)| format!("{at}: {residual:.1e}")).collect::<Vec<_>>().join(", ")
}

fn headings() -> impl Iterator<Item = &'static str> {
    HEADINGS.into_iter().chain(profile::HEADINGS)
}

/// One for each of the headings, where there is something to say.
fn cells(attempt: &Attempt) -> impl Iterator<Item = Option<String>> {
    let own = [
        Some(status(attempt).into()),
        Some(attempt.iterations.to_string()),
        attempt.residual.map(|residual| format!("{residual:.2e}")),
        Some(format!("{:.4}", attempt.setup_seconds)),
        Some(format!("{:.4}", attempt.solve_seconds)),
        condition(attempt).map(|kappa| format!("{kappa:.4e}")),
    ];
    own.into_iter().chain(attempt.profile.cells())
}

pub(super) fn object(variant: &Variant, attempt: &Attempt) -> Value {
    let mut object = json!(attempt.profile);
    let own = json!({
        "status": status(attempt),
        "error": attempt.fault.as_ref().map(ToString::to_string),
        "settings": variant.settings,
        "linear_iterations": attempt.iterations,
        "residual": attempt.residual,
        "seconds": attempt.setup_seconds + attempt.solve_seconds,
        "setup_seconds": attempt.setup_seconds,
        "solve_seconds": attempt.solve_seconds,
        "condition_estimate": condition(attempt),
        "eigenvalues": attempt.eigenvalues,
    });
    for (field, value) in own.as_object().into_iter().flatten() {
        object[field] = value.clone();
    }
    object
}

fn status(attempt: &Attempt) -> &'static str {
    if attempt.fault.is_some() { "failed" } else { "complete" }
}

fn condition(attempt: &Attempt) -> Option<f64> {
    attempt.eigenvalues.map(|[least, greatest]| greatest / least)
}
