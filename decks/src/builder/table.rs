//! Tables of numbers: gaps are interpolated, and each column is checked and converted.

use crate::measure::Measure;
use crate::problem::Result;
use crate::text::Place;
use permea_physics::units::UnitSystem;

/// A table as written, row after row. NaN asks for interpolation.
pub(crate) struct Table {
    /// What messages call it.
    pub name: String,
    pub place: Place,
    pub units: UnitSystem,
    pub entries: Vec<(f64, Place)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Column(pub &'static str, pub Measure, pub Trend);

#[derive(Clone, Copy)]
pub(crate) enum Trend {
    Free,
    Rises,
    Falls,
    NeverFalls,
    NeverRises,
}

impl Trend {
    /// What the column must do, if these neighbours do not.
    fn broken_by(self, before: f64, value: f64) -> Option<&'static str> {
        match self {
            Self::Rises if value <= before => Some("must rise"),
            Self::Falls if value >= before => Some("must fall"),
            Self::NeverFalls if value < before => Some("must not fall"),
            Self::NeverRises if value > before => Some("must not rise"),
            _ => None,
        }
    }
}

impl Table {
    /// A table of other entries from the same place.
    pub fn with(&self, name: String, entries: &[(f64, Place)]) -> Self {
        Self { name, place: self.place.clone(), units: self.units, entries: entries.to_vec() }
    }

    /// The rows in SI units. There must be at least `fewest`.
    pub fn rows<const N: usize>(
        &self,
        columns: [Column; N],
        fewest: usize,
    ) -> Result<Vec<[f64; N]>> {
        let (name, count) = (&self.name, self.entries.len());
        if count % N != 0 || count < fewest * N {
            let names = columns.map(|column| column.0).join(", ");
            let rows =
                if count % N != 0 { "whole rows".into() } else { format!("{fewest} or more rows") };
            let message = format!("{name} has {count} values, but needs {rows} of {N} ({names})");
            return Err(self.place.problem(message));
        }
        let mut rows: Vec<[f64; N]> =
            self.entries.chunks(N).map(|row| std::array::from_fn(|n| row[n].0)).collect();
        for column in 1..N {
            interpolate(&mut rows, column);
        }
        let mut converted = rows.clone();
        for (row, index) in (0..rows.len()).flat_map(|row| (0..N).map(move |index| (row, index))) {
            let (Column(column, measure, trend), value) = (columns[index], rows[row][index]);
            let problem = |cause: &str| {
                let place = &self.entries[row * N + index].1;
                place.problem(format!("{name}, row {}: {column} {cause}", row + 1))
            };
            if value.is_nan() {
                return Err(problem("needs a value"));
            }
            converted[row][index] =
                measure.to_si(self.units, value).map_err(|cause| problem(&cause.message))?;
            let Some(above) = row.checked_sub(1) else { continue };
            if let Some(rule) = trend.broken_by(converted[above][index], converted[row][index]) {
                let before = rows[above][index];
                return Err(problem(&format!(
                    "is not monotonic: it {rule}, but {value} follows {before}"
                )));
            }
        }
        Ok(converted)
    }
}

/// Linear in the first column. A gap at either end takes the nearest value.
fn interpolate<const N: usize>(rows: &mut [[f64; N]], column: usize) {
    let known: Vec<usize> = (0..rows.len()).filter(|&row| !rows[row][column].is_nan()).collect();
    let Some(&last) = known.last() else { return };
    for row in 0..rows.len() {
        let Err(next) = known.binary_search(&row) else { continue };
        let before = rows[known[next.saturating_sub(1)]];
        let after = rows[known.get(next).copied().unwrap_or(last)];
        let span = after[0] - before[0];
        let share = if span == 0.0 { 0.0 } else { (rows[row][0] - before[0]) / span };
        rows[row][column] = before[column] + share * (after[column] - before[column]);
    }
}
