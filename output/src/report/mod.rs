//! One HTML page that shows one or more results, with all its data and code inside it.

mod curves;
mod maps;
mod pack;
mod sample;

use crate::export::refuse_to_overwrite;
use crate::layout::DATE_FORMAT;
use crate::{Error, Result, ResultFile};
use permea_physics::summary::CONTROLS;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The room for all runs' data, which keeps the page under 30 MB.
const MOST_BYTES: usize = 26_000_000;

const STYLE: &str =
    concat!(include_str!("assets/uplot/uPlot.min.css"), include_str!("assets/report.css"));
const SCRIPT: &str = concat!(
    "/*\n",
    include_str!("assets/uplot/LICENSE"),
    "*/\n",
    include_str!("assets/uplot/uPlot.iife.min.js"),
    include_str!("assets/data.js"),
    include_str!("assets/widgets.js"),
    include_str!("assets/chart.js"),
    include_str!("assets/curves.js"),
    include_str!("assets/slices.js"),
    include_str!("assets/map-view.js"),
    include_str!("assets/maps.js"),
    include_str!("assets/solver.js"),
    include_str!("assets/page.js"),
);

/// Writes the report of some result files, each of which comes with its label.
pub fn write_report(runs: &[(String, PathBuf)], output: &Path) -> Result<()> {
    let results =
        runs.iter().map(|(_, path)| ResultFile::open(path)).collect::<Result<Vec<_>>>()?;
    for result in &results {
        refuse_to_overwrite(&result.path, output)?;
        if result.units != results[0].units {
            let [first, other] = [&results[0], result].map(|result| result.path.display());
            return Err(Error::Missing(format!(
                "{first} and {other} have different unit systems, so their curves cannot share axes"
            )));
        }
    }
    let described =
        runs.iter().zip(&results).map(|((label, _), result)| describe(result, label, runs.len()));
    let data = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "controls": CONTROLS,
        "charts": curves::charts(),
        "runs": described.collect::<Result<Vec<_>>>()?,
    });
    std::fs::write(output, page(&data)).map_err(Error::writing(output))
}

/// All that the page shows of one run among `runs`.
fn describe(result: &ResultFile, label: &str, runs: usize) -> Result<Value> {
    let lattice = result.lattice()?;
    let mut notes = Vec::new();
    let mut run = json!({
        "label": label,
        "title": result.title,
        "status": result.condition(),
        "message": result.message,
        "start": result.start.format(DATE_FORMAT).to_string(),
        "dimensions": lattice.dimensions,
        "activeCells": lattice.active.len(),
    });
    if result.has_time_steps() {
        run["curves"] = json!(curves::curves(result, runs, &mut notes)?);
        run["solver"] = curves::solver(result, runs, &mut notes)?;
        run["oilInPlace"] = json!(
            result
                .array::<f64>("initial/field/oil_in_place")
                .ok()
                .and_then(|first| first.first().copied())
        );
    }
    let room = (MOST_BYTES / runs).saturating_sub(pack::size(&run));
    run["maps"] = json!(maps::maps(result, room, &mut notes)?);
    run["notes"] = json!(notes);
    Ok(run)
}

/// Text from a deck reaches the page only inside the JSON, where no `<` is left to end the element.
fn page(data: &Value) -> String {
    let data = data.to_string().replace('<', "\\u003c");
    format!(include_str!("assets/page.html"), style = STYLE, data = data, script = SCRIPT)
}
