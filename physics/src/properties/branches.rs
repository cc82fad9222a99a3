//! Undersaturated live oil and wet gas: interpolation between the branches of PVTO and PVTG.
//!
//! Both neighbouring branches are read equally far from saturation, so the result meets the
//! saturated curve exactly and no branch is read on its wrong side.

use super::number::unrolled;
use super::pvt::PhaseProperties;
use super::table::{Ends, Table};
use super::tabulated::shrinkage_curves;
use super::{Indices, Number};
use crate::case::{PvtBranch, PvtRow};

/// A function of a branch's key (Rs of oil, pressure of gas) and of the distance from saturation.
#[derive(Clone, Debug)]
pub(super) struct Branches {
    /// The bubble point of oil, or the saturated Rv of gas, against the key.
    saturation_line: Table<1>,
    /// For each segment of that line, against the distance: 1/B and 1/(Bμ) at the segment's
    /// start, then their slopes with the key.
    strips: Vec<Table<4>>,
}

impl Branches {
    /// `distance` takes a row's and the saturated row's `at`, and must rise along a branch.
    pub fn new(branches: &[PvtBranch], distance: fn(f64, f64) -> f64) -> Self {
        let by_distance = |index: usize| {
            let mut rows = completed_rows(branches, index);
            let saturated = rows[0].at;
            rows.iter_mut().for_each(|row| row.at = distance(row.at, saturated));
            rows.dedup_by(|next, previous| next.at <= previous.at);
            shrinkage_curves(&rows)
        };
        let curves: Vec<_> = (0..branches.len()).map(by_distance).collect();
        let line: Vec<_> = branches.iter().map(|branch| [branch.key, branch.rows[0].at]).collect();
        let saturation_line = Table::new([&line], Ends::Extended);

        let strip = |start: f64| {
            let upper = line.partition_point(|point| point[0] <= start).clamp(1, line.len() - 1);
            let keys = [line[upper - 1][0], line[upper][0]];
            strip_between([&curves[upper - 1], &curves[upper]], keys, start)
        };
        let strips = saturation_line.segments().iter().map(|s| strip(s.start)).collect();
        Self { saturation_line, strips }
    }

    /// `distance` is given the saturation line's value at this key.
    #[inline(always)]
    pub fn at<T: Number>(&self, key: T, distance: impl FnOnce(T) -> T) -> PhaseProperties<T> {
        let (index, line) = Table::locate_each(|_| &self.saturation_line, key.value());
        let distance = distance(line.at(0, key));
        let (_, strip) =
            Table::locate_each(|lane| &self.strips[index.lane(lane)], distance.value());
        let offset = key.value() - line.start;
        let mut values = [key; 2];
        unrolled!(for column in 0..2 {
            let by_key = strip.at(column + 2, distance.value());
            let by_distance = strip.slope[column] + offset * strip.slope[column + 2];
            let value = strip.at(column, distance.value()) + offset * by_key;
            values[column] = key.chain(value, by_key) + distance.chain(0.0.into(), by_distance);
        });
        PhaseProperties { shrinkage: values[0], shrinkage_over_viscosity: values[1] }
    }
}

/// The values at the key `start`, and their slopes with the key, from the branches at `keys`.
fn strip_between([lower, upper]: [&[Vec<[f64; 2]>; 2]; 2], keys: [f64; 2], start: f64) -> Table<4> {
    let both = Table::new([&lower[0], &lower[1], &upper[0], &upper[1]], Ends::Extended);
    let mut curves: [Vec<[f64; 2]>; 4] = Default::default();
    let mut distances: Vec<f64> = lower[0].iter().chain(&upper[0]).map(|point| point[0]).collect();
    distances.sort_by(f64::total_cmp);
    // Two points that differ by round-off would give a slope of pure noise.
    distances.dedup_by(|next, previous| *next - *previous <= 1e-9 * next.abs());
    for distance in distances {
        let values = both.at(distance);
        for column in 0..2 {
            let slope = (values[column + 2] - values[column]) / (keys[1] - keys[0]);
            curves[column].push([distance, values[column] + slope * (start - keys[0])]);
            curves[column + 2].push([distance, slope]);
        }
    }
    Table::new(curves.each_ref().map(Vec::as_slice), Ends::Extended)
}

/// A branch with only its saturated row borrows the steps and ratios of the next that has more.
fn completed_rows(branches: &[PvtBranch], index: usize) -> Vec<PvtRow> {
    let own = branches[index].rows[0];
    let mut nearest = branches[index..].iter().chain(branches[..index].iter().rev());
    let Some(lender) = nearest.find(|branch| branch.rows.len() > 1) else { return vec![own] };
    let saturated = lender.rows[0];
    let borrow = |row: &PvtRow| PvtRow {
        at: own.at + (row.at - saturated.at),
        volume_factor: own.volume_factor * (row.volume_factor / saturated.volume_factor),
        viscosity: own.viscosity * (row.viscosity / saturated.viscosity),
    };
    lender.rows.iter().map(borrow).collect()
}
