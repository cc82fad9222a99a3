//! The percentiles of an ensemble's vectors, at the time steps of one of its members.

use super::curves::{Curves, pick, shown};
use crate::{Result, ResultFile, Vector};
use permea_physics::units::DAY;

/// As for reserves, so many percent of the members exceed each. The share that lies below follows.
pub(super) const BANDS: [(&str, f64); 3] = [("P10", 0.9), ("P50", 0.5), ("P90", 0.1)];
/// The samples of so many members take no more memory than the curves of one run may on the page.
const MEMBERS_PER_RUN: usize = 200;

pub(super) struct Samples {
    start: chrono::NaiveDateTime,
    times: Vec<f64>,
    /// Their values are each member's in turn, at every one of the times.
    vectors: Vec<(String, String, Vec<f32>)>,
}

impl Samples {
    /// For the vectors that this member has.
    pub(super) fn new(model: &ResultFile, members: usize, notes: &mut Vec<String>) -> Result<Self> {
        let (paths, rows) = shown(model, (BANDS.len() + 1).max(members / MEMBERS_PER_RUN), notes)?;
        let empty = |path: String| Ok((path.clone(), model.vector_at(&path)?.units, Vec::new()));
        Ok(Self {
            start: model.start,
            times: pick(&model.times()?, &rows).collect(),
            vectors: paths.into_iter().map(empty).collect::<Result<_>>()?,
        })
    }

    /// Members line up by date. One that lacks a vector, or a time, does not count there.
    pub(super) fn add(&mut self, member: &ResultFile) -> Result<()> {
        let (own, shift) = (member.times()?, (self.start - member.start).as_seconds_f64() / DAY);
        for (path, _, samples) in &mut self.vectors {
            let mut values = match member.vector_at(path) {
                Err(crate::Error::Missing(_)) => continue,
                found => found?.values,
            };
            let name = path.rsplit('/').next().unwrap_or_default();
            if name == "bhp" {
                // A shut well has no pressure.
                values.iter_mut().filter(|it| **it == 0.0).for_each(|it| *it = f64::NAN);
            }
            let at = |time: &f64| value_at(name, &own, &values, time + shift).unwrap_or(f64::NAN);
            samples.extend(self.times.iter().map(|time| at(time) as f32));
        }
        Ok(())
    }

    /// The curves below which this share of the members lies.
    pub(super) fn curves(&self, share: f64) -> Result<Curves> {
        let count = self.times.len();
        let vectors = self.vectors.iter().map(|(path, units, samples)| {
            let at = |row| samples.iter().skip(row).step_by(count).map(|&it| it.into());
            let values = Vec::from_iter((0..count).map(|row| percentile(at(row), share)));
            let is_zero = values.iter().all(|&value| value == 0.0);
            Ok((Vector { path: path.clone(), units: units.clone(), values }, is_zero))
        });
        Curves::new(self.times.clone(), vectors)
    }
}

/// A rate or a ratio holds through the time step that it ends, and the rest are interpolated.
fn value_at(name: &str, times: &[f64], values: &[f64], time: f64) -> Option<f64> {
    // Rounding must not move a report time into the next step.
    let step = times.partition_point(|&end| end * (1.0 + 1e-12) < time);
    let (end, last) = (*times.get(step).filter(|_| time > 0.0)?, *values.get(step)?);
    let (start, first) = match step.checked_sub(1) {
        Some(before) => (times[before], values[before]),
        None => (0.0, if name.contains("total") { 0.0 } else { last }),
    };
    let is_held = name.split('_').any(|word| ["rate", "cut", "ratio", "control"].contains(&word));
    let share = (time - start) / (end - start);
    Some(if is_held || first.is_nan() { last } else { first + share * (last - first) })
}

/// Linear between the ranks of the finite values, as NumPy's is.
pub(super) fn percentile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut sorted: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let rank = share * last as f64;
    let (low, high) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    low + rank.fract() * (high - low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_hold_and_totals_grow_from_zero() {
        let at = |name, time| value_at(name, &[2.0, 4.0], &[10.0, 30.0], time);
        assert_eq!([1.0, 2.0, 3.0].map(|time| at("oil_rate", time)), [10.0, 10.0, 30.0].map(Some));
        assert_eq!([1.0, 2.0, 3.0].map(|time| at("oil_total", time)), [5.0, 10.0, 20.0].map(Some));
        assert_eq!([-1.0, 4.5].map(|time| at("pressure", time)), [None, None]);
    }
}
