//! The local well solve: the fastest flow that all of a well's limits allow.
//!
//! Every rate falls as the bottom-hole pressure nears the reservoir's, so each limit is one
//! bracketed root, and the most restrictive wins.

use super::connection::Exchange;
use super::{ActiveWell, ControlEquation, OperatingPoint, PRESSURE_MARGIN};
use crate::case::{RateLimit, WellStatus};
use crate::dual::Scalar;
use crate::report::WellMode;
use std::array::from_fn;

/// In Pa, on either side.
const JUMP_WIDTH: f64 = 1e-3;

impl ActiveWell {
    /// Finds the operating point under its own limits.
    pub fn solve(&mut self) {
        self.reversed_since = None;
        if self.status == WellStatus::Stopped || self.limits().any(|limit| limit.rate <= 0.0) {
            return self.settle_at(self.stopped());
        }
        let fastest = self.near_last_point().unwrap_or_else(|| self.fastest());
        let within =
            |point, limit: RateLimit| self.within(point, limit, WellMode::Rate(limit.kind));
        let flows = self.flows_at(&fastest);
        self.settle_at(if flows { self.limits().fold(fastest, within) } else { self.stopped() });
    }

    /// Within its pressure limits alone.
    pub(super) fn fastest(&self) -> OperatingPoint {
        self.lifted(self.at_pressure(self.input.control.bhp))
    }

    pub(super) fn settle_at(&mut self, point: OperatingPoint) {
        self.point = point;
        self.settle_segments();
    }

    /// Whether it is open but cannot flow within its pressure limits.
    pub fn is_held_back_by_pressure(&self) -> bool {
        self.status == WellStatus::Open
            && (self.was_stalled() || !self.flows_with_margin(-PRESSURE_MARGIN))
    }

    /// Whether it would flow if its pressure limits were stricter by this share.
    pub fn flows_with_margin(&self, margin: f64) -> bool {
        let free = self.at_pressure(self.input.control.bhp * (1.0 + margin * self.direction()));
        self.flows_at(&free) && self.lifts_with(free, margin)
    }

    pub(super) fn flows_at(&self, point: &OperatingPoint) -> bool {
        self.direction() * self.total(point.rates) > 0.0
    }

    /// Holds it to its share of a group's target.
    pub fn restrict(&mut self, limit: RateLimit) {
        self.settle_at(match limit.rate > 0.0 {
            true => self.within(self.point, limit, WellMode::Group),
            false => self.stopped(),
        });
    }

    pub(super) fn total(&self, rates: [f64; 3]) -> f64 {
        (0..3).map(|c| self.scale[c] * rates[c]).sum()
    }

    /// The least and greatest bottom-hole pressures at which some connection is in balance.
    fn balance_range(&self) -> [f64; 2] {
        let pressures =
            self.connections.iter().map(|connection| connection.side.pressure - connection.head);
        pressures.fold([f64::MAX, f64::MIN], |[low, high], pressure| {
            [low.min(pressure), high.max(pressure)]
        })
    }

    /// The bottom-hole pressure at which the last connection stops flowing the well's way.
    pub(super) fn still_pressure(&self) -> f64 {
        self.balance_range()[usize::from(self.direction() > 0.0)]
    }

    pub(super) fn within(
        &self,
        point: OperatingPoint,
        limit: RateLimit,
        mode: WellMode,
    ) -> OperatingPoint {
        let excess = |point: &OperatingPoint| self.measure(limit.kind, point.rates) - limit.rate;
        if excess(&point) <= 0.0 {
            return point;
        }
        let slower = self.beside_last_point(1.0).filter(|slower| excess(slower) < 0.0);
        let ends = [point, slower.unwrap_or_else(|| self.at_pressure(self.still_pressure()))];
        let mut root = self.root(|bhp| self.at_pressure(bhp), ends, excess, limit.rate);
        if root.has_cross_flow && self.segments.is_none() && excess(&root).abs() > 1e-8 * limit.rate
        {
            root = self.within_jump(root, excess, limit.rate);
        }
        let by_rates = self.conversion.weights(limit.kind, self.direction() < 0.0);
        let equation = ControlEquation { by_rates, by_bhp: 0.0 };
        OperatingPoint { mode, equation, is_stalled: point.is_stalled, ..root }
    }

    /// A little gas dissolves in oil that crosses between connections, and takes no more pressure to
    /// inject. The rate then jumps at one pressure, where the mixture alone sets it.
    fn within_jump(
        &self,
        near: OperatingPoint,
        excess: impl Fn(&OperatingPoint) -> f64,
        size: f64,
    ) -> OperatingPoint {
        let sides = [-1.0, 1.0]
            .map(|side| self.at_pressure(near.bhp + side * self.direction() * JUMP_WIDTH));
        let mut point = near;
        illinois([(0.0, excess(&sides[0])), (1.0, excess(&sides[1]))], 1e-11 * size, |share| {
            point.mixture = from_fn(|c| {
                sides[0].mixture[c] + share * (sides[1].mixture[c] - sides[0].mixture[c])
            });
            point.rates =
                self.unscaled(self.total_exchange(near.bhp, point.mixture).net(point.mixture));
            excess(&point)
        });
        point
    }

    /// Nothing passes the wellhead, but fluid may cross between connections.
    pub(super) fn stopped(&self) -> OperatingPoint {
        let closed = |bhp| self.flows(bhp, false);
        let mut point = closed(self.still_pressure());
        if self.segments.as_ref().is_some_and(|segments| segments.is_still) {
            point.has_cross_flow = false;
        } else if self.input.cross_flow && self.connections.len() > 1 {
            let ends = self.balance_range().map(closed);
            let excess = |point: &OperatingPoint| self.total(point.rates);
            point = self.root(closed, ends, excess, excess(&ends[0]).min(-excess(&ends[1])));
        }
        OperatingPoint { rates: [0.0; 3], mode: WellMode::Stopped, ..point }
    }

    /// The mixture and the rates at a given bottom-hole pressure.
    pub(super) fn at_pressure(&self, bhp: f64) -> OperatingPoint {
        self.flows(bhp, self.input.control.injects.is_some())
    }

    fn flows(&self, bhp: f64, is_injecting: bool) -> OperatingPoint {
        if let Some(segments) = &self.segments {
            return segments.at_pressure(self, bhp, is_injecting);
        }
        let own = self.own_mixture();
        let mut exchange = self.total_exchange(bhp, own);
        let (inflow, entering) = (exchange.total_inflow(), shares(exchange.inflow).unwrap_or(own));
        let (mut mixture, has_cross_flow) = (entering, exchange.outflow > 0.0 && inflow > 0.0);
        if has_cross_flow {
            // An injector tops up what enters, to the share at which all of that leaves again.
            let mut excess = |injected: f64| {
                mixture = from_fn(|c| entering[c] + injected * (own[c] - entering[c]));
                exchange = self.total_exchange(bhp, mixture);
                (1.0 - injected) * exchange.outflow - inflow
            };
            let undiluted = excess(0.0);
            if is_injecting {
                illinois([(0.0, undiluted), (1.0, -inflow)], 1e-13 * (inflow + undiluted), excess);
            }
        }
        let rates = self.unscaled(exchange.net(mixture));
        OperatingPoint {
            bhp,
            mixture,
            rates,
            mode: WellMode::Bhp,
            has_cross_flow,
            ..Default::default()
        }
    }

    fn total_exchange(&self, bhp: f64, mixture: [f64; 3]) -> Exchange<f64> {
        let exchanges = self
            .connections
            .iter()
            .map(|connection| self.exchange(connection, &connection.side, bhp, mixture));
        exchanges.fold(Exchange::none(), Exchange::plus)
    }

    /// The injected fluid, or what an even drawdown would produce.
    pub(super) fn own_mixture(&self) -> [f64; 3] {
        self.own_mixture_of(|at| self.connections[at].side.mobility)
    }

    /// Likewise, with these mobilities at each connection.
    pub(super) fn own_mixture_of<T: Scalar>(&self, mobility: impl Fn(usize) -> [T; 3]) -> [T; 3] {
        let produced = |c: usize| {
            let terms =
                self.connections.iter().enumerate().map(|(n, at)| mobility(n)[c] * at.factor);
            terms.fold(T::from(0.0), |sum, term| sum + term) * self.scale[c]
        };
        let even = || shares(self.scale).unwrap_or_default().map(T::from);
        match self.input.control.injects {
            Some(phase) => from_fn(|c| f64::from(c == phase as usize).into()),
            None => shares(from_fn(produced)).unwrap_or_else(even),
        }
    }

    /// Between a point with a positive excess and one with a negative one.
    pub(super) fn root(
        &self,
        at_pressure: impl Fn(f64) -> OperatingPoint,
        ends: [OperatingPoint; 2],
        excess: impl Fn(&OperatingPoint) -> f64,
        size: f64,
    ) -> OperatingPoint {
        // A point of a well with segments is itself found only to a tolerance.
        let tolerance = size * if self.segments.is_some() { 1e-9 } else { 1e-11 };
        let mut point = ends[usize::from(excess(&ends[0]) != 0.0)];
        illinois(ends.map(|end| (end.bhp, excess(&end))), tolerance, |bhp| {
            point = at_pressure(bhp);
            excess(&point)
        });
        point
    }
}

pub(super) fn shares<T: Scalar>(amounts: [T; 3]) -> Option<[T; 3]> {
    let total = amounts[0] + amounts[1] + amounts[2];
    (total.value() > 0.0).then(|| amounts.map(|amount| amount / total))
}

/// The Illinois method, from an (x, f) with f above zero and one with f below. The root is the last
/// x that it tries; without such a bracket it tries none.
fn illinois(mut bracket: [(f64, f64); 2], tolerance: f64, mut f: impl FnMut(f64) -> f64) {
    let mut last_side = None;
    for _ in 0..100 {
        let [(a, over), (b, under)] = bracket;
        let is_open = over > 0.0 && under < 0.0 && (a - b).abs() > 4.0 * f64::EPSILON * b.abs();
        if !is_open {
            return;
        }
        let x = b + (a - b) * under / (under - over);
        let found = f(x);
        if found.abs() <= tolerance {
            return;
        }
        let side = usize::from(found < 0.0);
        if last_side.replace(side) == Some(side) {
            bracket[1 - side].1 *= 0.5;
        }
        bracket[side] = (x, found);
    }
}
