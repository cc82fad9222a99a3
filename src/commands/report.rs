//! `permea report`: results as one HTML page.

use super::Failure;
use permea_output::{Member, ReportedRun};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Draw results as one HTML page that opens offline
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  permea report out.h5                               writes out.html
  permea report base.h5 infill.h5 --output both.html  overlays two runs
  permea report runs/*.h5 --ensemble -o bands.html   draws P10, P50 and P90")]
pub(crate) struct Arguments {
    /// Result files; several are overlaid
    #[arg(required = true, value_name = "RESULT")]
    results: Vec<PathBuf>,
    /// The page to write [default: the first result's name, ending in .html, in this folder]
    #[arg(short, long, value_name = "REPORT.html")]
    output: Option<PathBuf>,
    /// Draw the results as the members of an ensemble, in bands of P10, P50 and P90
    #[arg(long)]
    ensemble: bool,
}

pub(crate) fn execute(Arguments { results, output, ensemble }: Arguments) -> Result<(), Failure> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let output = output.unwrap_or_else(|| format!("{}.html", stem(&results[0])).into());
    let label = |path: &PathBuf| {
        let namesakes = results.iter().filter(|other| stem(other) == stem(path)).count();
        if namesakes == 1 { stem(path) } else { path.display().to_string() }
    };
    if ensemble {
        let member = |path: &PathBuf| Member { label: label(path), file: Ok(path.clone()) };
        permea_output::write_ensemble_report(&Vec::from_iter(results.iter().map(member)), &output)?;
    } else {
        let runs = Vec::from_iter(results.iter().map(|path| ReportedRun::new(label(path), path)));
        permea_output::write_report(&runs, &output)?;
    }
    Ok(writeln!(io::stdout(), "{}", output.display())?)
}
