//! Piecewise linear functions that share an axis, so that one look-up serves them all.

use super::number::unrolled;
use super::{Indices, Number, Values};
use std::array::from_fn;

const BUCKETS: usize = 1 << u8::BITS;

/// How far past its last point a clamped curve keeps its slope. A saturation that is at its
/// maximum but for round-off then still tells Newton's method what lies inside.
const END_MARGIN: f64 = 1e-14;

/// What a curve does beyond its first and last points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ends {
    Clamped,
    Extended,
}

/// `C` curves, cut at the points of all of them.
#[derive(Clone, Debug)]
pub(crate) struct Table<const C: usize> {
    segments: Vec<Segment<C>>,
    origin: f64,
    buckets_per_unit: f64,
    /// The first segment that reaches into each of equally wide buckets.
    first_segment: [u16; BUCKETS],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment<const C: usize, V = f64> {
    pub start: V,
    /// NaN in the last segment, since no number is at or past that.
    end: V,
    value: [V; C],
    pub slope: [V; C],
}

impl<const C: usize> Table<C> {
    /// Each curve holds (x, y) points with rising x. An empty curve is zero.
    pub fn new(curves: [&[[f64; 2]]; C], ends: Ends) -> Self {
        let mut starts: Vec<f64> = curves.iter().flat_map(|curve| cuts(curve, ends)).collect();
        starts.sort_by(f64::total_cmp);
        starts.dedup();
        let origin = starts.first().copied().unwrap_or(0.0);
        let span = starts.last().map_or(0.0, |last| last - origin);
        starts.insert(0, origin - 1.0);

        let segment = |(index, &start): (usize, &f64)| {
            let lines = curves.map(|curve| line_from(curve, start, ends));
            let end = starts.get(index + 1).copied().unwrap_or(f64::NAN);
            Segment { start, end, value: lines.map(|l| l.0), slope: lines.map(|l| l.1) }
        };
        let mut table = Self {
            segments: starts.iter().enumerate().map(segment).collect(),
            origin,
            buckets_per_unit: if span > 0.0 { (BUCKETS - 1) as f64 / span } else { 0.0 },
            first_segment: [0; BUCKETS],
        };
        table.first_segment = from_fn(|bucket| {
            let passed = starts[1..].partition_point(|&start| table.bucket(start) < bucket);
            u16::try_from(passed).unwrap_or(u16::MAX)
        });
        table
    }

    /// The cast saturates, and takes NaN to 0.
    #[inline(always)]
    fn bucket(&self, x: f64) -> usize {
        ((x - self.origin) * self.buckets_per_unit) as u8 as usize
    }

    /// The number of the segment that holds `x`, and that segment. A point belongs to the right.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn locate(&self, x: f64) -> (usize, &Segment<C>) {
        let mut index = self.first_segment[self.bucket(x)] as usize;
        // SAFETY: each bucket starts at a segment, and the walk ends at the last.
        let segment = |index: usize| unsafe { self.segments.get_unchecked(index) };
        // With that end in plain sight, the compiler can drop a look-up whose result is not used.
        while x >= segment(index).end && index + 1 < self.segments.len() {
            index += 1;
        }
        (index, segment(index))
    }

    /// The same in each lane, which may have a table of its own.
    #[inline(always)]
    pub fn locate_each<'a, V: Values>(
        table: impl Fn(usize) -> &'a Self,
        x: V,
    ) -> (V::Indices, Segment<C, V>) {
        let (lanes, (index, first)) = (V::Indices::LANES, table(0).locate(x.lane(0)));
        // Neighbouring cells often lie in one segment.
        let inside = V::choose(x - first.end, V::from(-1.0), x - first.start);
        let is_one_table = (1..lanes).all(|lane| std::ptr::eq(table(lane), table(0)));
        if const { V::Indices::LANES == 1 } || is_one_table && inside.has_no_negative() {
            return (Indices::from_fn(|_| index), Segment::gather([first; 4]));
        }
        let (mut indices, mut segments) = ([index; 4], [first; 4]);
        unrolled!(for lane in 1..4 {
            (indices[lane], segments[lane]) = table(lane).locate(x.lane(lane));
        });
        (Indices::from_fn(|lane| indices[lane]), Segment::gather(segments))
    }

    /// Every curve at `x`. Those that the caller drops cost nothing.
    #[inline(always)]
    pub fn at<T: Number>(&self, x: T) -> [T; C] {
        let (_, segment) = Self::locate_each(|_| self, x.value());
        let mut values = [x; C];
        unrolled!(for column in 0..C {
            values[column] = segment.at(column, x);
        });
        values
    }

    pub fn segments(&self) -> &[Segment<C>] {
        &self.segments
    }
}

impl<const C: usize, V: Values> Segment<C, V> {
    #[inline(always)]
    fn gather(of_lanes: [&Segment<C>; 4]) -> Self {
        let start = V::from_fn(|lane| of_lanes[lane].start);
        let end = V::from_fn(|lane| of_lanes[lane].end);
        let (mut value, mut slope) = ([start; C], [start; C]);
        unrolled!(for column in 0..C {
            value[column] = V::from_fn(|lane| of_lanes[lane].value[column]);
            slope[column] = V::from_fn(|lane| of_lanes[lane].slope[column]);
        });
        Self { start, end, value, slope }
    }

    #[inline(always)]
    pub fn at<T: Number<Value = V>>(&self, column: usize, x: T) -> T {
        let slope = self.slope[column];
        x.chain(self.value[column] + slope * (x.value() - self.start), slope)
    }
}

/// Where a curve's segments start.
fn cuts(curve: &[[f64; 2]], ends: Ends) -> impl Iterator<Item = f64> {
    let margin = if ends == Ends::Clamped { END_MARGIN } else { 0.0 };
    let last = curve.last().map(|point| point[0] + margin);
    curve.windows(2).map(|pair| pair[0][0]).chain(last)
}

/// A curve's value at `x` and its slope to the right of there.
fn line_from(curve: &[[f64; 2]], x: f64, ends: Ends) -> (f64, f64) {
    let clamped = ends == Ends::Clamped;
    match curve {
        [] => (0.0, 0.0),
        [only] => (only[1], 0.0),
        [first, ..] if clamped && x < first[0] => (first[1], 0.0),
        [.., last] if clamped && x >= last[0] + END_MARGIN => (last[1], 0.0),
        _ => {
            let right = curve.partition_point(|point| point[0] <= x).clamp(1, curve.len() - 1);
            let ([x0, y0], [x1, y1]) = (curve[right - 1], curve[right]);
            let slope = if x1 > x0 { (y1 - y0) / (x1 - x0) } else { 0.0 };
            (y0 + slope * (x - x0), slope)
        }
    }
}
