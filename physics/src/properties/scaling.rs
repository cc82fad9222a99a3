//! End-point scaling: a cell stretches its region's curves between its own end points, both along
//! the saturation and in value. The slopes are found once, so that reading a curve divides nothing.

use super::curves::{RegionCurves, invert};
use super::end_points::{CellScaling, EndPoints};
use super::{Number, Values};
use crate::case::KrCurve;

/// An interval that is narrower, or reversed, becomes a step.
const NARROWEST: f64 = 1e-9;

/// The way from a cell's saturations to its tables, and back from their values.
#[derive(Clone, Debug)]
pub(super) struct Scaling {
    /// By [`KrCurve`].
    pub permeability: [KrScaling; 4],
    pub water_capillary_pressure: Stretch,
    pub gas_capillary_pressure: Stretch,
    pub gas_capillary_factor: f64,
    pub end_points: EndPoints,
    /// The largest k_row over the table's.
    pub oil_factor: f64,
}

impl Scaling {
    /// `None` if the tables serve as they are.
    pub fn new(cell: &CellScaling, tables: &RegionCurves) -> Option<Self> {
        let (own, table, [water, gas]) =
            (cell.end_points, &tables.end_points, cell.capillary_starts);
        (!cell.keeps_shape(table)).then(|| Self {
            permeability: KrCurve::ALL.map(|curve| KrScaling::new(curve, cell, tables)),
            water_capillary_pressure: Stretch::new([water, own.maximum_water], table.water_range()),
            gas_capillary_pressure: Stretch::new([gas, own.maximum_gas], table.gas_range()),
            gas_capillary_factor: cell.gas_capillary_pressure.into(),
            end_points: own,
            oil_factor: cell.permeability[KrCurve::OilInWater as usize].into(),
        })
    }
}

/// Maps an interval of a cell's saturations linearly onto one of its table's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    start: f64,
    slope: f64,
}

impl Stretch {
    fn new(cell: [f64; 2], table: [f64; 2]) -> Self {
        Self { start: cell[0], slope: (table[1] - table[0]) / (cell[1] - cell[0]).max(NARROWEST) }
    }

    #[inline(always)]
    pub fn to_table<T: Number>(self, s: T, table_start: f64) -> T {
        s.chain((s.value() - self.start) * self.slope + table_start, self.slope.into())
    }

    /// From a table's saturation to the cell's, exactly at the ends of their ranges.
    pub fn within_cell(self, s: f64, table: [f64; 2], cell: [f64; 2]) -> f64 {
        match s {
            _ if s >= table[1] => cell[1],
            _ if s <= table[0] => cell[0],
            _ => self.to_cell(s, table[0]).max(cell[0]),
        }
    }

    fn to_cell(self, s: f64, table_start: f64) -> f64 {
        if self.slope > 0.0 { self.start + (s - table_start) / self.slope } else { self.start }
    }
}

/// A relative permeability in two pieces, which meet where the displaced phase stops flowing.
/// On each it is `factor` × the table's value + `offset`.
#[derive(Clone, Debug)]
pub(super) struct KrScaling {
    stretch: [Stretch; 2],
    factor: [f32; 2],
    offset: f32,
    /// Whether the table is level along the upper piece. A line from 0 to 1 then takes its place.
    is_straight: bool,
}

impl KrScaling {
    fn new(curve: KrCurve, cell: &CellScaling, tables: &RegionCurves) -> Self {
        let [first, mut middle, last] = cell.end_points.anchors(curve);
        let table = tables.anchors[curve as usize];
        let (factor, pinned) =
            (cell.permeability[curve as usize], cell.at_residual[curve as usize]);
        let lower = if cell.three_point {
            Stretch::new([first, middle], [table[0], table[1]])
        } else {
            let whole = Stretch::new([first, last], [table[0], table[2]]);
            middle = pinned.map_or(f64::INFINITY, |_| whole.to_cell(table[1], table[0]));
            whole
        };
        // Round-off must not push a saturation at the end into an upper piece of no width.
        let has_width = last - middle > NARROWEST;
        let upper = [first.max(if has_width { middle } else { middle + NARROWEST }), last];
        let stretch = [lower, Stretch::new(upper, [table[1], table[2]])];
        let mut scaling = Self { stretch, factor: [factor; 2], offset: 0.0, is_straight: false };
        let Some(pinned) = pinned.map(f64::from) else { return scaling };

        let (residual, largest) = (tables.at_residual(curve), tables.largest(curve));
        if residual > 0.0 {
            scaling.factor = [(pinned / residual) as f32; 2];
        }
        // A curve may not fall, so one that is pinned above its largest value stays level.
        let rise = (f64::from(factor) * largest - pinned).max(0.0);
        if has_width && largest - residual > NARROWEST {
            let factor = rise / (largest - residual);
            (scaling.factor[1], scaling.offset) =
                (factor as f32, (pinned - factor * residual) as f32);
        } else if has_width {
            (scaling.stretch[1], scaling.is_straight) = (Stretch::new(upper, [0.0, 1.0]), true);
            (scaling.factor[1], scaling.offset) = (rise as f32, pinned as f32);
        }
        scaling
    }

    #[inline(always)]
    pub fn at<T: Number>(&self, curve: KrCurve, tables: &RegionCurves, s: T) -> T {
        let ([lower, upper], [first, middle, _]) = (self.stretch, tables.anchors[curve as usize]);
        let below = T::Value::from(upper.start) - s.value();
        let (start, slope) =
            (pick(below, lower.start, upper.start), pick(below, lower.slope, upper.slope));
        let in_table = s.chain((s.value() - start) * slope + pick(below, first, middle), slope);
        let mut value = tables.permeability(curve, in_table);
        if self.is_straight {
            value = T::choose(below, value, upper.to_table(s, 0.0).at_most(T::from(1.0)));
        }
        let factor = pick(below, self.factor[0].into(), self.factor[1].into());
        value.chain(value.value() * factor + pick(below, 0.0, self.offset.into()), factor)
    }

    /// The saturation at which the curve reaches a positive value, or its end.
    pub fn saturation_at(&self, curve: KrCurve, tables: &RegionCurves, target: f64) -> f64 {
        let knee = self.stretch[1].start;
        let is_upper = knee.is_finite() && target > self.at(curve, tables, knee);
        let (piece, offset) = (usize::from(is_upper), if is_upper { self.offset } else { 0.0 });
        let value = (target - f64::from(offset)) / f64::from(self.factor[piece]);
        if is_upper && self.is_straight {
            return self.stretch[1].to_cell(value.min(1.0), 0.0);
        }
        let in_table = invert(&tables.permeability_points[curve as usize], 1.0, value);
        self.stretch[piece].to_cell(in_table, tables.anchors[curve as usize][piece])
    }
}

/// What holds on the lower piece where `below` is at least 0, and otherwise on the upper.
#[inline(always)]
fn pick<V: Values>(below: V, lower: f64, upper: f64) -> V {
    V::choose(below, lower.into(), upper.into())
}
