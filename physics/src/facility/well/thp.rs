//! A limit on the tubing-head pressure: the well flows where its inflow curve crosses the tubing's.
//!
//! A producer's tubing curve is U-shaped, since slow flow holds up liquid. Of two crossings the one at
//! the higher rate is stable. As the well weakens they meet and vanish, and the well stalls. For
//! Newton's method it then stays where the curves come closest, and it closes at the end of the step.
//!
//! A mixture that changes with the rate can give two stable crossings. If the faster drains the cells
//! until it vanishes, and the slower lets them recover, the well heads and a step has no solution.
//! It then keeps to the slower rate for the rest of the step.

use super::{ActiveWell, ControlEquation, OperatingPoint};
use crate::case::{RateLimit, VfpTable};
use crate::dual::{Dual, Scalar};
use crate::report::WellMode;
use std::array::from_fn;
use std::sync::Arc;

/// As a share of a table's highest rate, that which stands for no flow.
const TRICKLE: f64 = 1e-6;
/// A well heads if its rate falls this often in a step, each time to under this share.
const HEADING: (usize, f64) = (3, 0.9);

pub(super) struct Lift {
    pub table: Arc<VfpTable>,
    /// The weight of the well's fluid from the table's datum down to the reference depth.
    pub head: f64,
    /// At the first instant of the step: see [`ActiveWell::lift_margin`].
    starting_margin: f64,
    /// How often in this step an iterate has thrown the well from one crossing to a far slower one.
    falls: usize,
    last_fall: f64,
    /// The rate to which it keeps once it heads.
    heading_rate: f64,
}

impl Lift {
    pub fn new(table: Arc<VfpTable>) -> Self {
        Self {
            table,
            head: 0.0,
            starting_margin: f64::INFINITY,
            falls: 0,
            last_fall: 0.0,
            heading_rate: f64::INFINITY,
        }
    }
}

impl ActiveWell {
    fn thp_limit(&self) -> Option<(&Lift, f64)> {
        self.lift.as_ref().zip(self.input.wellhead.thp)
    }

    /// The bottom-hole pressure at which the tubing carries these rates within the limit.
    fn needed<T: Scalar>(&self, rates: [T; 3]) -> Option<T> {
        let (Lift { table, head, .. }, thp) = self.thp_limit()?;
        let rates = rates.map(|rate| rate * self.direction());
        Some(table.pressure(rates, thp.into(), self.input.wellhead.artificial_lift) + *head)
    }

    /// By how much a point is within the limit, as a share of its pressure.
    pub(super) fn surplus(&self, point: &OperatingPoint) -> f64 {
        let surplus = |needed: f64| self.direction() * (point.bhp - needed) / point.bhp.max(1e5);
        self.needed(point.rates).map_or(f64::INFINITY, surplus)
    }

    /// The stricter of its two pressure limits at these rates, as a bottom-hole pressure.
    pub(super) fn pressure_limit(&self, rates: [f64; 3]) -> f64 {
        let bhp = self.input.control.bhp;
        self.needed(rates).filter(|needed| self.direction() * (needed - bhp) > 0.0).unwrap_or(bhp)
    }

    /// The inflow curve at each slower rate of the table, since only there does the tubing's bend.
    fn slower_points(&self, free: OperatingPoint) -> impl Iterator<Item = OperatingPoint> {
        let limits = self.thp_limit().into_iter().flat_map(move |(Lift { table, .. }, _)| {
            let trickle = TRICKLE * table.axes[0][table.axes[0].len() - 1];
            let rates = table.axes[0].iter().rev().copied().filter(move |&rate| rate > trickle);
            let fastest = self.measure(table.rate, free.rates);
            let slower = rates.chain([trickle]).filter(move |&rate| rate < fastest);
            slower.map(|rate| RateLimit { kind: table.rate, rate })
        });
        limits.scan(free, |point, limit| {
            *point = self.within(*point, limit, WellMode::Thp);
            Some(*point)
        })
    }

    /// The fastest flow within the limit, from the fastest without it.
    pub(super) fn lifted(&self, free: OperatingPoint) -> OperatingPoint {
        let Some((Lift { table, heading_rate, .. }, _)) = self.thp_limit() else { return free };
        let heading = RateLimit { kind: table.rate, rate: *heading_rate };
        let free = self.within(free, heading, WellMode::Thp);
        if self.surplus(&free) >= 0.0 || !self.flows_at(&free) {
            return free;
        }
        let (mut faster, mut closest) = (free, free);
        for point in self.slower_points(free) {
            if self.surplus(&point) >= 0.0 {
                return self.crossing([point, faster]);
            } else if self.surplus(&point) > self.surplus(&closest) {
                closest = point;
            }
            faster = point;
        }
        // Where the curves are closest at no flow, the well has come to rest and has not stalled.
        let has_come_to_rest = closest.bhp == faster.bhp && faster.bhp != free.bhp;
        if has_come_to_rest || self.was_stalled() {
            return OperatingPoint { rates: [0.0; 3], ..closest };
        }
        OperatingPoint { mode: WellMode::Thp, is_stalled: true, ..closest }
    }

    /// Between a point that is within the limit and one that is not.
    pub(super) fn crossing(&self, ends: [OperatingPoint; 2]) -> OperatingPoint {
        let point = self.root(|bhp| self.at_pressure(bhp), ends, |at| self.surplus(at), 1e-2);
        let needed = self.needed::<Dual<3>>(from_fn(|c| Dual::unknown(point.rates[c], c)));
        let by_rates = needed.map_or([0.0; 3], |needed| needed.gradient.map(|slope| -slope));
        let equation = ControlEquation { by_rates, by_bhp: 1.0 };
        OperatingPoint { mode: WellMode::Thp, equation, ..point }
    }

    /// Whether some flow no faster than this has at least this surplus.
    pub(super) fn lifts_with(&self, free: OperatingPoint, surplus: f64) -> bool {
        self.surplus(&free) >= surplus
            || self.slower_points(free).any(|point| self.surplus(&point) >= surplus)
    }

    /// The greatest surplus of any flow, beyond that at which the well is taken to have stalled.
    fn lift_margin(&self) -> f64 {
        let free = self.at_pressure(self.input.control.bhp);
        let surpluses = self.slower_points(free).map(|point| self.surplus(&point));
        surpluses.fold(self.surplus(&free), f64::max) + super::PRESSURE_MARGIN
    }

    pub(super) fn forget_lift(&mut self) {
        self.lift = self.lift.take().map(|lift| Lift { head: lift.head, ..Lift::new(lift.table) });
    }

    /// Compares the operating point with that of the iterate before.
    pub(super) fn watch_for_heading(&mut self, before: &OperatingPoint) {
        let Some(kind) = self.lift.as_ref().map(|lift| lift.table.rate) else { return };
        let (rate, was) = (self.rate(kind), self.measure(kind, before.rates));
        let is_crossing = self.point.mode == WellMode::Thp && !self.is_stalled();
        let has_fallen = is_crossing && rate > 0.0 && rate < HEADING.1 * was;
        if let Some(lift) = self.lift.as_mut().filter(|_| has_fallen) {
            // Falls that follow each other are a decline, so only one after a rise counts.
            lift.falls += usize::from(was > lift.last_fall);
            lift.last_fall = rate;
            if lift.falls >= HEADING.0 {
                lift.heading_rate = rate;
            }
        }
    }

    pub(super) fn note_lift_margin(&mut self) {
        let margin = self.thp_limit().map_or(f64::INFINITY, |_| self.lift_margin());
        self.lift.iter_mut().for_each(|lift| lift.starting_margin = margin);
    }

    /// Whether it could not flow at the first instant, and so does not throughout the step.
    pub(super) fn was_stalled(&self) -> bool {
        self.lift.as_ref().is_some_and(|lift| lift.starting_margin < 0.0)
    }

    pub fn is_stalled(&self) -> bool {
        self.point.is_stalled
    }

    /// When it stalled during a step of this length, if it has.
    pub fn stall_time(&self, length: f64) -> Option<f64> {
        let start = self.lift.as_ref().filter(|_| self.is_stalled())?.starting_margin;
        let end = self.lift_margin();
        (end < 0.0).then(|| length * start / (start - end))
    }

    /// Its tubing-head pressure, and the rate of its lift gas.
    pub fn at_wellhead(&self) -> [f64; 2] {
        let Some(Lift { table, head, .. }) = &self.lift else { return [0.0; 2] };
        let lift = self.input.wellhead.artificial_lift;
        let thp = |rates| table.thp(rates, self.point.bhp - head, lift);
        match self.zero_target() {
            Some(_) => [thp(self.unscaled(self.own_mixture()).map(|share| 1e-12 * share)), 0.0],
            None if !self.is_flowing() => [0.0; 2],
            None => {
                [thp(self.point.rates.map(|rate| rate * self.direction())), lift * table.lift_gas]
            }
        }
    }
}
