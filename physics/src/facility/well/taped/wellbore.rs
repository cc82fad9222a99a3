//! The derivatives of an operating point that the well has found.
//!
//! The search for it is not taped. The point is a root of the equation of the limit that holds the
//! well, and takes its derivatives from that.

use super::super::connection::{CellSide, Exchange};
use super::super::operating_point::shares;
use super::{ActiveWell, Given, LastHeads, VolumeConversion};
use crate::case::WellTargetKind;
use crate::dual::{Scalar, dot};
use crate::properties::{CellProperties, Pvt};
use crate::report::WellMode;
use crate::tape::Taped;
use std::array::from_fn;

/// The taped twins of what an [`ActiveWell`] holds.
pub(super) struct Wellbore<'a> {
    pub given: &'a Given<Taped>,
    pub conversion: VolumeConversion<Taped>,
    pub heads: Vec<Taped>,
    lift_head: Taped,
    sides: Vec<CellSide<Taped>>,
}

pub(super) struct Point {
    pub bhp: Taped,
    pub mixture: [Taped; 3],
    pub rates: [Taped; 3],
    pub connection_rates: Vec<[Taped; 3]>,
}

impl<'a> Wellbore<'a> {
    /// With the cells at the start of the step.
    pub fn new(given: &'a Given<Taped>, conversion: VolumeConversion<Taped>) -> Self {
        let (heads, sides, lift_head) = Default::default();
        let mut wellbore = Self { given, conversion, heads, lift_head, sides };
        wellbore.set_cells(&given.start);
        wellbore
    }

    pub fn set_cells(&mut self, cells: &[CellProperties<Taped>]) {
        let side = |(cell, &factor)| CellSide::new(cell).with_changes(factor, Taped::default());
        self.sides = cells.iter().zip(&self.given.factors).map(side).collect();
    }

    /// Sets the heads, here and in the well, from the flows that pass its connections.
    pub fn weigh(&mut self, well: &mut ActiveWell, pvt: &Pvt, bhp: Taped, flows: &[[Taped; 3]]) {
        well.set_gas_term(pvt, bhp.value());
        self.lift_head = well.lift_head(pvt, bhp, flows[0]);
        well.lift.iter_mut().for_each(|lift| lift.head = self.lift_head.value());
        let heads = well.heads_of(pvt, bhp, flows);
        self.set_heads(well, heads);
    }

    pub fn set_heads(&mut self, well: &mut ActiveWell, heads: Vec<Taped>) {
        well.connections.iter_mut().zip(&heads).for_each(|(at, head)| at.head = head.value());
        self.heads = heads;
    }

    pub fn last_heads(&self, point: &Point) -> LastHeads<Taped> {
        let drawdowns = self.balance_pressures().map(|it| (it - point.bhp).magnitude());
        LastHeads {
            heads: self.heads.iter().map(|&head| head - self.heads[0]).collect(),
            drawdown: drawdowns.fold(Taped::default(), Taped::at_least),
        }
    }

    pub fn own_mixture(&self, well: &ActiveWell) -> [Taped; 3] {
        well.own_mixture_of(|at| self.sides[at].mobility)
    }

    /// The bottom-hole pressure at which the tubing carries these rates. The well has a table.
    pub fn needed(&self, well: &ActiveWell, rates: [Taped; 3], thp: Taped) -> Taped {
        let table = &well.lift.as_ref().expect("the well has a table").table;
        let rates = rates.map(|rate| rate * well.direction());
        table.pressure(rates, thp, well.input.wellhead.artificial_lift) + self.lift_head
    }

    /// The well's present operating point.
    pub fn point(&self, well: &ActiveWell) -> Point {
        let (own, found) = (self.own_mixture(well), well.point.bhp);
        let rates = |bhp| self.at_pressure(well, own, bhp).rates;
        let bhp = match well.point.mode {
            WellMode::Rate(kind) => Taped::root(found, |bhp| {
                let weights = self.conversion.weights(kind, well.direction() < 0.0);
                dot(weights, rates(bhp)) * well.direction() - self.rate_limit(well, kind)
            }),
            WellMode::Thp => Taped::root(found, |bhp| {
                self.needed(well, rates(bhp), self.given.limit(WellTargetKind::Thp)) - bhp
            }),
            _ if well.is_flowing() => self.given.limit(WellTargetKind::Bhp),
            _ if well.has_cross_flow() => Taped::root(found, |bhp| dot(rates(bhp), well.scale)),
            _ => {
                let distance = |pressure: &Taped| (pressure.value() - found).abs();
                let nearest =
                    self.balance_pressures().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                nearest.unwrap_or_default().chain(found, 1.0)
            }
        };
        let mut point = self.at_pressure(well, own, bhp);
        if !well.is_flowing() {
            point.rates = Default::default();
        }
        if well.is_sealed() {
            point.connection_rates.fill(Default::default());
        }
        point
    }

    /// The bottom-hole pressure at which each connection is in balance.
    fn balance_pressures(&self) -> impl Iterator<Item = Taped> {
        self.sides.iter().zip(&self.heads).map(|(side, &head)| side.pressure - head)
    }

    /// As [`ActiveWell::at_pressure`], at the pressure of its operating point.
    fn at_pressure(&self, well: &ActiveWell, own: [Taped; 3], bhp: Taped) -> Point {
        let exchanges = |mixture| {
            let connections = well.connections.iter().zip(&self.sides).zip(&self.heads);
            Vec::from_iter(connections.map(|((at, side), &head)| {
                well.exchange(at, &side.with_changes(1.0.into(), head - at.head), bhp, mixture)
            }))
        };
        let total =
            |each: &[Exchange<Taped>]| each.iter().copied().fold(Exchange::none(), Exchange::plus);
        let mut each = exchanges(own);
        let first = total(&each);
        let entering = shares(first.inflow).unwrap_or(own);
        let mut mixture = entering;
        if well.has_cross_flow() {
            if well.is_flowing() && well.direction() < 0.0 {
                let mixed = |injected| from_fn(|c| entering[c] + (own[c] - entering[c]) * injected);
                let outflow = total(&exchanges(well.point.mixture.map(Taped::from))).outflow;
                let inflow = first.total_inflow();
                mixture = mixed(Taped::root(1.0 - inflow.value() / outflow.value(), |injected| {
                    (-injected + 1.0) * total(&exchanges(mixed(injected))).outflow - inflow
                }));
            }
            each = exchanges(mixture);
        }
        let connection_rates = Vec::from_iter(each.iter().map(|it| well.unscaled(it.net(mixture))));
        let add = |sum: [Taped; 3], rates: &[Taped; 3]| from_fn(|c| sum[c] + rates[c]);
        let rates = connection_rates.iter().fold(Default::default(), add);
        Point { bhp, mixture, rates, connection_rates }
    }
}
