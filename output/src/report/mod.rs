//! One HTML page that shows one or more results, with all its data and code inside it.

mod bands;
mod curves;
mod ensemble;
mod maps;
mod pack;
mod sample;
mod steady;
mod wells;

pub use ensemble::{Member, write_ensemble_report};

use crate::layout::DATE_FORMAT;
use crate::{Error, Event, Provenance, Result, ResultFile, check_output, write_file};
use permea_physics::summary::CONTROLS;
use serde::Serialize;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The room for all runs' data, which keeps the page under 30 MB.
const MOST_BYTES: usize = 26_000_000;
const MOST_EVENTS: usize = 2000;

const STYLE: &str = concat!(
    include_str!("assets/uplot/uPlot.min.css"),
    include_str!("assets/theme.css"),
    include_str!("assets/controls.css"),
    include_str!("assets/maps.css"),
    include_str!("assets/report.css"),
);
const SCRIPT: &str = concat!(
    "/*\n",
    include_str!("assets/uplot/LICENSE"),
    "*/\n",
    include_str!("assets/uplot/uPlot.iife.min.js"),
    include_str!("assets/data.js"),
    include_str!("assets/theme.js"),
    include_str!("assets/widgets.js"),
    include_str!("assets/time.js"),
    include_str!("assets/axes.js"),
    include_str!("assets/chart.js"),
    include_str!("assets/save.js"),
    include_str!("assets/history.js"),
    include_str!("assets/curves.js"),
    include_str!("assets/wells.js"),
    include_str!("assets/slices.js"),
    include_str!("assets/colour-scale.js"),
    include_str!("assets/zoom.js"),
    include_str!("assets/map-view.js"),
    include_str!("assets/map-wells.js"),
    include_str!("assets/map-probe.js"),
    include_str!("assets/map-controls.js"),
    include_str!("assets/maps.js"),
    include_str!("assets/comparison.js"),
    include_str!("assets/ensemble.js"),
    include_str!("assets/events.js"),
    include_str!("assets/solver.js"),
    include_str!("assets/page.js"),
);

/// One run of a report.
pub struct ReportedRun {
    pub label: String,
    /// A compared setting that was refused has none.
    pub file: Option<PathBuf>,
    pub compared: Option<Compared>,
}

/// A run's row in the table of `permea compare`.
#[derive(Clone, Debug, Serialize)]
pub struct Compared {
    pub rank: Option<usize>,
    pub seconds: f64,
    /// From the first complete run, as a fraction.
    pub departure: Option<f64>,
    pub failure: Option<String>,
}

impl ReportedRun {
    pub fn new(label: String, file: &Path) -> Self {
        Self { label, file: Some(file.into()), compared: None }
    }
}

/// Writes the page that overlays some runs.
pub fn write_report(runs: &[ReportedRun], output: &Path) -> Result<()> {
    check_output(output)?;
    let (drawn, refused): (Vec<_>, Vec<_>) = runs.iter().partition(|run| run.file.is_some());
    let files = drawn.iter().flat_map(|run| &run.file);
    let results = files.map(|path| ResultFile::open(path)).collect::<Result<Vec<_>>>()?;
    results.iter().try_for_each(|result| check_units(&results[0], result))?;
    let described =
        drawn.iter().zip(&results).map(|(run, result)| describe(result, run, drawn.len()));
    let refused = refused.iter().map(|run| json!({ "label": run.label, "compared": run.compared }));
    let runs = described.collect::<Result<Vec<_>>>()?;
    write_page(json!({ "refused": Vec::from_iter(refused), "runs": runs }), &results, output)
}

fn check_units(first: &ResultFile, other: &ResultFile) -> Result<()> {
    if first.units == other.units {
        return Ok(());
    }
    let [first, other] = [first, other].map(|result| result.path.display());
    Err(Error::Missing(format!(
        "{first} and {other} have different unit systems, so their curves cannot share axes"
    )))
}

/// All that the page shows of one run among `runs`.
fn describe(result: &ResultFile, reported: &ReportedRun, runs: usize) -> Result<Value> {
    let lattice = result.lattice()?;
    let mut notes = Vec::new();
    let mut run = json!({
        "label": reported.label,
        "compared": reported.compared,
        "title": result.title,
        "status": result.condition(),
        "message": result.message,
        "start": result.start.format(DATE_FORMAT).to_string(),
        "dimensions": lattice.dimensions,
        "activeCells": lattice.active.len(),
    });
    if let Some(Provenance { deck, hash, dropped }) = result.provenance()? {
        run["deck"] = json!({ "name": deck, "hash": hash, "dropped": dropped });
    }
    if result.has("events") {
        run["events"] = json!(events(result, MOST_EVENTS / runs, &mut notes)?);
    }
    if result.has_time_steps() {
        run["curves"] = json!(curves::curves(result, runs, &mut notes)?);
        run["solver"] = curves::solver(result, runs, &mut notes)?;
        run["oilInPlace"] = json!(
            result
                .array::<f64>("initial/field/oil_in_place")
                .ok()
                .and_then(|first| first.first().copied())
        );
    } else if steady::is_steady(result) {
        run["steady"] = steady::describe(result)?;
    }
    let room = (MOST_BYTES / runs).saturating_sub(pack::size(&run));
    run["maps"] = json!(maps::maps(result, room, &mut notes)?);
    run["notes"] = json!(notes);
    Ok(run)
}

/// Closures have the first claim to the room.
fn events(result: &ResultFile, most: usize, notes: &mut Vec<String>) -> Result<Vec<Event>> {
    let mut events: Vec<_> = result.events()?.into_iter().enumerate().collect();
    if events.len() > most {
        notes
            .push(format!("The table of events shows {most} of {}, closures first.", events.len()));
        events.sort_by_key(|(_, event)| !event.is_closure());
        events.truncate(most);
        events.sort_by_key(|&(row, _)| row);
    }
    Ok(events.into_iter().map(|(_, event)| event).collect())
}

/// Text from a deck reaches the page only inside the JSON, where no `<` is left to end the element.
fn write_page(mut data: Value, results: &[ResultFile], output: &Path) -> Result<()> {
    data["version"] = json!(env!("CARGO_PKG_VERSION"));
    data["controls"] = json!(CONTROLS);
    data["charts"] = json!(curves::charts(results));
    let data = data.to_string().replace('<', "\\u003c");
    let page =
        format!(include_str!("assets/page.html"), style = STYLE, data = data, script = SCRIPT);
    write_file(output, |out| out.write_all(page.as_bytes()))
}
