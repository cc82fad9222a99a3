//! `permea inspect`: a result's summary, or some of its values.

use super::Failure;
use chrono::NaiveDate;
use permea_output::{Query, ResultFile, Selection, overview, summary};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

/// Show a result's summary, or its values by name
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  permea inspect out.h5                          the run, its wells and the names that it holds
  permea inspect out.h5 events                   what the run did of its own accord
  permea inspect out.h5 FOPR WBHP:PROD           vectors by mnemonic
  permea inspect out.h5 /field/pressure --plot   a vector by path, plotted
  permea inspect out.h5 'WWCT:P*' --csv          several wells, as CSV
  permea inspect out.h5 FOPT FPR --yearly        a row for each 1 January
  permea inspect out.h5 --cell 10,10,3           one cell through time
  permea inspect out.h5 pressure --time 365      every cell on one day")]
pub(crate) struct Arguments {
    /// A result file, finished or still being written
    result: PathBuf,
    /// Vectors by path or mnemonic, cell quantities such as pressure and porosity, or `events`
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Show this cell, counting from 1; may be repeated
    #[arg(long = "cell", value_name = "I,J,K", value_parser = position)]
    cells: Vec<[usize; 3]>,
    /// Show only the stored time that is nearest to this day or date
    #[arg(long, value_name = "DAY|YYYY-MM-DD", value_parser = moment)]
    time: Option<Moment>,
    /// Show the values at the start, on each 1 January and at the end
    #[arg(long, conflicts_with_all = ["time", "plot", "list"])]
    yearly: bool,
    /// Write CSV with every digit; with no name, the field's vectors
    #[arg(long)]
    csv: bool,
    /// Give CSV the dates and the row for day 0, as a table has
    #[arg(long, requires = "csv")]
    dates: bool,
    /// Write JSON with every digit; with no name, the summary
    #[arg(long, conflicts_with_all = ["csv", "plot"])]
    json: bool,
    /// Draw each vector in the terminal
    #[arg(long, conflicts_with_all = ["csv", "time"])]
    plot: bool,
    /// List every path, with its mnemonic and units
    #[arg(long, conflicts_with_all = ["names", "cells", "time", "plot"])]
    list: bool,
}

#[derive(Clone, Copy)]
enum Moment {
    Day(f64),
    Date(NaiveDate),
}

pub(crate) fn execute(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { result, mut names, cells, time, yearly, csv, dates, json, plot, list } =
        arguments;
    let result = ResultFile::open(&result).map_err(Failure::input)?;
    let mut out = BufWriter::new(io::stdout().lock());
    if names.is_empty() && cells.is_empty() && !list {
        if !csv && !plot && !yearly && time.is_none() {
            match json {
                true => writeln!(out, "{:#}", overview(&result).map_err(Failure::input)?)?,
                false => write!(out, "{}", summary(&result).map_err(Failure::input)?)?,
            }
            return Ok(out.flush()?);
        }
        names.push("/field/*".into());
    }
    let day = time.map(|moment| match moment {
        Moment::Day(day) => day,
        Moment::Date(date) => result.day_of(date),
    });
    let query = Query { names, cells, day, dated: dates || yearly || !(csv || plot), yearly };
    let selection = if list { Selection::list(&result) } else { Selection::find(&result, &query) };
    let selection = selection.map_err(Failure::input)?;
    match (csv, json, plot) {
        (true, _, _) => selection.write_csv(&mut out)?,
        (_, true, _) => selection.write_json(&mut out)?,
        (_, _, true) => selection.write_plots(&mut out, 80)?,
        _ => selection.write_table(&mut out)?,
    }
    Ok(out.flush()?)
}

fn position(text: &str) -> Result<[usize; 3], &'static str> {
    let indices: Option<Vec<usize>> =
        text.split(',').map(|index| index.trim().parse().ok()).collect();
    indices
        .and_then(|indices| indices.try_into().ok())
        .ok_or("expected three whole numbers, as in 10,10,3")
}

fn moment(text: &str) -> Result<Moment, &'static str> {
    let day = text.parse().ok().filter(|day| *day >= 0.0).map(Moment::Day);
    day.or_else(|| text.parse().ok().map(Moment::Date))
        .ok_or("expected a number of days from the start, or a date such as 2020-01-31")
}
