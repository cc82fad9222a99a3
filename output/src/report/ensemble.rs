//! The page of an ensemble: bands of its curves, a table of its members, and one member in full.

use super::bands::{BANDS, Samples, percentile};
use super::{ReportedRun, check_units, describe, write_page};
use crate::{Error, Result, ResultFile, Status, check_output};
use serde::Serialize;
use serde_json::json;
use std::path::{Path, PathBuf};

/// The field's vectors whose last values the tables show. The first that differs ranks the members.
const FIGURES: [&str; 6] = [
    "oil_total",
    "gas_total",
    "water_total",
    "water_injection_total",
    "gas_injection_total",
    "pressure",
];

pub struct Member {
    pub label: String,
    /// Its results, or why it has none.
    pub file: std::result::Result<PathBuf, String>,
}

#[derive(Serialize)]
struct Row<'a> {
    label: &'a str,
    status: &'static str,
    message: String,
    days: Option<f64>,
    figures: [Option<f64>; FIGURES.len()],
    /// If it counts in the bands.
    #[serde(skip)]
    complete: Option<&'a Path>,
}

/// It has few files open at a time, however many members there are.
pub fn write_ensemble_report(members: &[Member], output: &Path) -> Result<()> {
    check_output(output)?;
    let rows = members.iter().map(Row::new).collect::<Result<Vec<_>>>()?;
    let complete = Vec::from_iter(rows.iter().filter_map(|row| Some((row, row.complete?))));
    let Some((middle, path)) = middle(&complete) else {
        return Err(Error::Missing("no member of the ensemble is a complete run".into()));
    };
    let (model, mut notes) = (ResultFile::open(path)?, Vec::new());
    let mut samples = Samples::new(&model, complete.len(), &mut notes)?;
    for (_, path) in &complete {
        let member = ResultFile::open(path)?;
        check_units(&model, &member)?;
        samples.add(&member)?;
    }
    let band = |&(label, share): &(&str, f64)| {
        let last = |at| percentile(complete.iter().filter_map(|it| it.0.figures[at]), share);
        let figures = Vec::from_iter((0..FIGURES.len()).map(last));
        Ok(json!({ "label": label, "figures": figures, "curves": samples.curves(share)? }))
    };
    let units = |name| model.units_of(&format!("field/{name}")).unwrap_or_default();
    let ensemble = json!({
        "bands": BANDS.iter().map(band).collect::<Result<Vec<_>>>()?,
        "figures": FIGURES.map(|name| (name, units(name))),
        "members": rows,
    });
    let mut run = describe(&model, &ReportedRun::new(middle.label.into(), path), BANDS.len() + 1)?;
    if let Some(own) = run["notes"].as_array_mut() {
        own.retain(|note| !notes.iter().any(|it| it == note));
        own.extend(notes.into_iter().map(Into::into));
    }
    write_page(json!({ "refused": [], "runs": [run], "ensemble": ensemble }), &[model], output)
}

impl<'a> Row<'a> {
    fn new(Member { label, file }: &'a Member) -> Result<Self> {
        let (status, message, days, figures, complete) = match file {
            Err(cause) => (Status::Failed.name(), cause.clone(), None, Default::default(), None),
            Ok(path) => {
                let result = ResultFile::open(path)?;
                let last = |name| result.vector_at(&format!("field/{name}")).ok()?.values.pop();
                let days = result.times()?.pop();
                let complete =
                    (result.status == Status::Complete && days.is_some()).then_some(&**path);
                (result.condition(), result.message.clone(), days, FIGURES.map(last), complete)
            }
        };
        Ok(Self { label, status, message, days, figures, complete })
    }
}

/// Among those that run longest, so that its time steps span the others'.
fn middle<'a>(complete: &[(&'a Row<'a>, &'a Path)]) -> Option<(&'a Row<'a>, &'a Path)> {
    let longest = complete.iter().filter_map(|it| it.0.days).reduce(f64::max);
    let mut ranked = Vec::from_iter(complete.iter().filter(|it| it.0.days == longest));
    let key = |row: &Row| row.figures.map(|figure| figure.unwrap_or(0.0).abs().to_bits());
    // The bits of a number that is not negative are ordered as it is.
    ranked.sort_by_key(|it| key(it.0));
    ranked.get(ranked.len() / 2).map(|&&found| found)
}
