//! Rows in time: their dates, day 0, and a row for each year.

use super::Selection;
use crate::ResultFile;
use crate::table::{Column, Entries};
use chrono::{Datelike, NaiveDate};

impl Selection {
    pub(super) fn over_time(result: &ResultFile, times: Vec<f64>, values: Vec<Column>) -> Self {
        let dates = times.iter().map(|&day| result.date(day).format("%F").to_string());
        let dates = Some(Column::texts("date", dates));
        Self { keys: vec![Column::numbers("time", "day", times)], dates, values }
    }

    pub(super) fn times(&self) -> Vec<f64> {
        (0..).map_while(|row| self.keys[0].number(row)).collect()
    }

    /// Puts a row for day 0 first, which is empty in a column that has no value then.
    pub(super) fn with_day_zero(mut self, result: &ResultFile, at_start: &[Option<f64>]) -> Self {
        for (column, start) in self.values.iter_mut().zip(at_start) {
            match (&mut column.entries, start) {
                (Entries::Numbers(values), Some(start)) => values.insert(0, *start),
                _ => column.blanks = 1,
            }
        }
        Self::over_time(result, [vec![0.0], self.times()].concat(), self.values)
    }

    /// The rows must start at day 0. What has a value then is interpolated, which for a total is
    /// exact. The rest, such as rates, hold through their time step.
    pub(super) fn yearly(mut self, result: &ResultFile) -> Self {
        let times = self.times();
        let Some(&end) = times.last() else { return self };
        let years = result.start.year() + 1..=result.date(end).year();
        let new_years =
            years.filter_map(|year| Some(result.day_of(NaiveDate::from_yo_opt(year, 1)?)));
        let mut days: Vec<f64> = [0.0].into_iter().chain(new_years).chain([end]).collect();
        days.dedup_by(|later, earlier| *later - *earlier < SAME_MOMENT);
        let row_of = |day: &f64| times.partition_point(|time| *time < day - SAME_MOMENT);
        let rows: Vec<usize> = days.iter().map(row_of).collect();
        for column in &mut self.values {
            let between = |(&day, &row): (&f64, &usize)| {
                let before = row.saturating_sub(1);
                let (from, to) = (column.number(before)?, column.number(row)?);
                let early = (times[row] - day) / (times[row] - times[before]);
                Some(if early > 0.0 && row > 0 { to + early * (from - to) } else { to })
            };
            match days.iter().zip(&rows).map(between).collect() {
                Some(values) => column.entries = Entries::Numbers(values),
                None => column.keep(&rows),
            }
        }
        Self::over_time(result, days, self.values)
    }
}

/// In days. Dates are kept to the second.
const SAME_MOMENT: f64 = 1e-5;
