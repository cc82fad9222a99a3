//! Observations from a CSV file.

use super::{Misfit, Observation};
use crate::library::Error;
use std::path::Path;

impl Misfit {
    /// To a CSV file with the columns `key`, `day`, `value` and perhaps `sigma`; or with `day` and then
    /// a column for each key, as `permea inspect --csv` prints. An empty field is no observation.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let observations =
            read(path).map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?;
        Ok(Self::to(observations))
    }
}

fn read(path: &Path) -> Result<Vec<Observation>, Box<dyn std::error::Error>> {
    let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_path(path)?;
    let headings = reader.headers()?.clone();
    let column = |name: &str| headings.iter().position(|it| it.eq_ignore_ascii_case(name));
    let day = column("day").or(column("time")).ok_or("there is no column `day`")?;
    let named = column("key").zip(column("value"));
    let mut observations = Vec::new();
    for row in reader.records() {
        let row = row?;
        let place = |at: usize| {
            format!(
                "line {}, column `{}`",
                row.position().map_or(0, csv::Position::line),
                &headings[at]
            )
        };
        let number = |at: usize| match &row[at] {
            "" => Ok(None),
            text => {
                text.parse().map(Some).map_err(|_| format!("{}: `{text}` is no number", place(at)))
            }
        };
        let time = number(day)?.ok_or_else(|| format!("{}: it is empty", place(day)))?;
        match named {
            Some((key, value)) => {
                let sigma = column("sigma").map(number).transpose()?.flatten();
                let found = number(value)?.map(|value| Observation::new(&row[key], time, value));
                observations.extend(found.map(|it| Observation { sigma, ..it }));
            }
            None => {
                for at in (0..row.len()).filter(|&at| at != day && Some(at) != column("date")) {
                    observations.extend(
                        number(at)?.map(|value| Observation::new(&headings[at], time, value)),
                    );
                }
            }
        }
    }
    Ok(observations)
}
