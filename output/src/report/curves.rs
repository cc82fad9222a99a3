//! The report's curves, and its record of the solver.

use super::pack::{singles, spread};
use crate::layout::{unescape, vectors::kind_at};
use crate::{Result, ResultFile, Vector};
use permea_physics::summary::{Chart, Formula, Kind, rows};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashSet};

/// What all runs of a report may hold together.
const MOST_VALUES: usize = 1_500_000;
const MOST_OWNERS: usize = 20_000;
const MOST_ATTEMPTS: usize = 20_000;
const MOST_CUTS: usize = 200;

#[derive(Serialize)]
pub(super) struct Curves {
    times: Vec<f64>,
    owners: Vec<Owner>,
    /// Every owner's vectors, one after another.
    data: String,
}

#[derive(Serialize)]
struct Owner {
    group: String,
    name: String,
    /// The name and the units of each vector that is observed, or not always zero.
    vectors: Vec<[String; 2]>,
}

/// The names of the vectors that get a chart, in the page's order. Controls go into a table.
pub(super) fn charts(results: &[ResultFile]) -> Vec<String> {
    let drawn = |part| rows().filter(move |row| row.chart == part && !row.is_of_tracers());
    let rows = [Chart::Upper, Chart::Lower].into_iter().flat_map(drawn);
    let plain =
        rows.filter(|row| !matches!(row.formula, Formula::Control)).map(|row| row.name.into());
    let paths = results.iter().flat_map(ResultFile::vector_paths);
    let of_tracers = paths.filter_map(|path| kind_at(&path)).filter(|kind| kind.tracer.is_some());
    let mut names: Vec<String> = plain.chain(of_tracers.map(Kind::name)).collect();
    let mut seen = HashSet::new();
    names.retain(|name| seen.insert(name.clone()));
    names
}

pub(super) fn curves(result: &ResultFile, runs: usize, notes: &mut Vec<String>) -> Result<Curves> {
    let (times, (paths, rows)) = (result.times()?, shown(result, runs, notes)?);
    let vectors = paths.iter().map(|path| {
        let vector = result.vector_at(path)?;
        let is_zero = vector.values.iter().all(|&value| value == 0.0);
        Ok((Vector { values: pick(&vector.values, &rows).collect(), ..vector }, is_zero))
    });
    Curves::new(pick(&times, &rows).collect(), vectors)
}

/// The vectors and the time steps for which one run among `runs` has room.
pub(super) fn shown(
    result: &ResultFile,
    runs: usize,
    notes: &mut Vec<String>,
) -> Result<(Vec<String>, Vec<usize>)> {
    let (steps, mut paths) = (result.times()?.len(), result.vector_paths());
    paths.retain(|path| kind_at(path).is_none_or(|kind| !kind.entity.is_on_request()));
    leave_out_owners(&mut paths, (MOST_OWNERS / runs).max(1), notes);
    paths.retain(|path| kind_at(path).is_none_or(|kind| kind.definition.chart != Chart::Omitted));
    let rows = spread(steps, (MOST_VALUES / runs / paths.len().max(1)).max(2));
    if rows.len() < steps {
        notes.push(format!("Curves show {} of {steps} time steps.", rows.len()));
    }
    Ok((paths, rows))
}

impl Curves {
    /// Each vector has a value for each time, and comes with whether it is always zero.
    pub(super) fn new(
        times: Vec<f64>,
        vectors: impl Iterator<Item = Result<(Vector, bool)>>,
    ) -> Result<Self> {
        let (mut owners, mut all) = (Vec::<Owner>::new(), Vec::new());
        for vector in vectors {
            let (Vector { path, units, values }, is_zero) = vector?;
            let (owner, name) = path.rsplit_once('/').unwrap_or_default();
            let (group, owner) = owner
                .split_once('/')
                .map_or((owner, String::new()), |(group, name)| (group, unescape(name)));
            if owners.last().is_none_or(|last| last.group != group || last.name != owner) {
                owners.push(Owner { group: group.into(), name: owner, vectors: Vec::new() });
            }
            let is_shown = !is_zero || kind_at(&path).is_some_and(|kind| kind.observed);
            if let Some(owner) = owners.last_mut().filter(|_| is_shown) {
                owner.vectors.push([name.into(), units]);
                all.extend(values);
            }
        }
        Ok(Self { times, owners, data: singles(all.into_iter()) })
    }
}

/// Keeps the vectors of the first `most` wells, and likewise of groups and the rest.
fn leave_out_owners(paths: &mut Vec<String>, most: usize, notes: &mut Vec<String>) {
    let (mut counts, mut last) = (BTreeMap::<String, usize>::new(), String::new());
    paths.retain(|path| {
        let (owner, _) = path.rsplit_once('/').unwrap_or_default();
        let count = counts.entry(owner.split('/').next().unwrap_or(owner).into()).or_default();
        if owner != last {
            (*count, last) = (*count + 1, owner.into());
        }
        *count <= most
    });
    for (group, count) in counts.into_iter().filter(|&(_, count)| count > most) {
        notes.push(format!("Curves show the first {most} of {count} {group}."));
    }
}

pub(super) fn solver(result: &ResultFile, runs: usize, notes: &mut Vec<String>) -> Result<Value> {
    let starts = result.in_days(result.array("solver/attempts/start_time")?);
    let attempts = spread(starts.len(), MOST_ATTEMPTS / runs);
    if attempts.len() < starts.len() {
        notes.push(format!(
            "The solver's charts show {} of {} attempted steps.",
            attempts.len(),
            starts.len()
        ));
    }
    let owners: Vec<usize> = result.array("solver/iterations/attempt")?;
    let iterations: Vec<usize> =
        (0..owners.len()).filter(|&row| attempts.binary_search(&owners[row]).is_ok()).collect();
    let table = |group: &str, names: &[&str], rows: &[usize]| -> Result<serde_json::Map<_, _>> {
        let column = |name: &&str| {
            let values = result.array(&format!("solver/{group}/{name}"))?;
            let values = if *name == "length" { result.in_days(values) } else { values };
            Ok((name.to_string(), singles(pick(&values, rows)).into()))
        };
        names.iter().map(column).collect()
    };
    let by_attempt = [
        "length",
        "accepted",
        "newton_iterations",
        "linear_iterations",
        "local_error",
        "balance_error",
    ];
    let by_iteration = ["residual", "local_error", "balance_error", "forcing_term"];
    let lengths = result.in_days(result.sized("solver/attempts/length", starts.len())?);
    let (work, cuts) = (result.solver()?, cuts(result, &starts, &lengths)?);
    if cuts.len() < work.cut_steps {
        notes.push(format!(
            "The table of cut steps shows the last {} of {}.",
            cuts.len(),
            work.cut_steps
        ));
    }
    let seconds = work.seconds_by_phase;
    Ok(json!({
        "settings": work.settings,
        "threads": work.threads,
        "timeSteps": work.time_steps,
        "cutSteps": work.cut_steps,
        "newton": work.newton_iterations,
        "linear": work.linear_iterations,
        "wastedNewton": work.wasted_newton_iterations,
        "fallbacks": result.array::<usize>("solver/iterations/fallbacks")?.iter().sum::<usize>(),
        "seconds": work.seconds,
        "timeError": result.time_error(),
        "phases": [seconds.assembly, seconds.linear_setup, seconds.linear_solve, seconds.update],
        "ends": attempts.iter().map(|&row| starts[row] + lengths[row]).collect::<Vec<_>>(),
        "attempts": table("attempts", &by_attempt, &attempts)?,
        "iterations": table("iterations", &by_iteration, &iterations)?,
        "cuts": cuts,
    }))
}

/// The last cut steps, which say most about a run that failed.
fn cuts(result: &ResultFile, starts: &[f64], lengths: &[f64]) -> Result<Vec<Value>> {
    let causes = result.texts("solver/cuts/cause")?;
    let [attempts, i, j, k] = ["attempt", "i", "j", "k"]
        .map(|name| result.sized::<usize>(&format!("solver/cuts/{name}"), causes.len()));
    let (attempts, i, j, k) = (attempts?, i?, j?, k?);
    let cut = |row: usize| {
        let cell = (i[row] > 0).then_some([i[row], j[row], k[row]]);
        json!({ "day": starts.get(attempts[row]), "length": lengths.get(attempts[row]), "cell": cell, "cause": causes[row] })
    };
    Ok((causes.len().saturating_sub(MOST_CUTS)..causes.len()).map(cut).collect())
}

pub(super) fn pick(values: &[f64], rows: &[usize]) -> impl Iterator<Item = f64> {
    rows.iter().map(|&row| values.get(row).copied().unwrap_or(f64::NAN))
}
