//! A group's limits as rates, and those among them that follow production.
//!
//! The Jacobian does not couple an injector to the producers that it follows, so each change of its
//! target costs Newton's method an iteration. A target therefore stays as it is while production
//! has moved only a little.

use super::rates::TreeRates;
use super::{STREAMS, Stream, place};
use crate::case::{Fraction, Group, GroupGuide, Phase, RateKind, RateLimit};
use std::collections::BTreeMap;

/// The share by which a target may be out of date after one Newton update. It doubles with the next.
const FIRST_TOLERANCE: f64 = 5e-4;
const MOST_DOUBLINGS: usize = 2;
/// Sales are a difference of larger rates. They are judged as at least this share of the injection.
const LEAST_SALES: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) enum Limit {
    Rate(RateLimit),
    Reinjection(Phase, Fraction),
    Voidage(Fraction),
    /// The gas beyond this rate is injected.
    Sales(f64),
}

pub(super) fn limits(group: &Group, stream: Stream) -> Vec<Limit> {
    let rates = group.limits(stream).iter().copied().map(Limit::Rate);
    let Some(phase) = stream else {
        let kind = RateKind::Surface(Phase::Gas);
        let for_sales = group.gas.production_limit.map(|rate| RateLimit { kind, rate });
        return rates.chain(for_sales.map(Limit::Rate)).collect();
    };
    let replacement = group.replacement[phase as usize];
    let sales = group.gas.sales.filter(|_| phase == Phase::Gas).map(|it| Limit::Sales(it.target));
    let reinjection = replacement.reinjection.map(|fraction| Limit::Reinjection(phase, fraction));
    rates.chain(sales.or(reinjection)).chain(replacement.voidage.map(Limit::Voidage)).collect()
}

/// A reservoir rate of injection is the group's total over all phases. Its own phase makes up what
/// the others leave, and so is shared after them.
pub(super) fn tops_up(group: &Group, stream: Stream) -> bool {
    let is_total = |limit: &Limit| {
        matches!(
            limit,
            Limit::Voidage(_) | Limit::Rate(RateLimit { kind: RateKind::Reservoir, .. })
        )
    };
    let is_net = group.guide(stream) == Some(GroupGuide::NetVoidage);
    stream.is_some() && (is_net || limits(group, stream).iter().any(is_total))
}

/// The rates that follow production, as they were last renewed.
#[derive(Default)]
pub(super) struct Followed {
    /// The Newton updates so far.
    pub updates: usize,
    /// By group, stream, and the place among its limits; a guide rate has none.
    rates: BTreeMap<(usize, usize, Option<usize>), f64>,
}

impl Followed {
    /// What the group's `nth` limit leaves for this stream.
    pub fn target(
        &mut self,
        rates: &TreeRates,
        (group, stream, nth): (usize, Stream, usize),
        limit: Limit,
    ) -> RateLimit {
        let source = |fraction: Fraction| fraction.of_group.unwrap_or(group);
        let (kind, rate) = match limit {
            Limit::Rate(RateLimit { kind: kind @ RateKind::Reservoir, rate })
                if stream.is_some() =>
            {
                return RateLimit { kind, rate: (rate - rates.of_others(group, stream)).max(0.0) };
            }
            Limit::Rate(limit) => return limit,
            Limit::Reinjection(phase, it) => {
                (RateKind::Surface(phase), it.value * rates.available(source(it), phase))
            }
            Limit::Voidage(it) => {
                let voidage = rates.of_group(source(it), None).voidage;
                (RateKind::Reservoir, it.value * voidage - rates.of_others(group, stream))
            }
            Limit::Sales(sold) => {
                (RateKind::Surface(Phase::Gas), rates.available(group, Phase::Gas) - sold)
            }
        };
        let size = if let Limit::Sales(sold) = limit { sold.max(LEAST_SALES * rate) } else { rate };
        RateLimit { kind, rate: self.follow((group, place(stream), Some(nth)), rate, size) }
    }

    /// By group; 0 for one that has another kind of guide rate.
    pub fn voidage_guides(&mut self, rates: &TreeRates, stream: Stream) -> Vec<f64> {
        let of_group = |(index, group): (usize, &Group)| {
            let replaced = match group.guide(stream) {
                Some(GroupGuide::Voidage) => 0.0,
                Some(GroupGuide::NetVoidage) => rates.of_others(index, stream),
                _ => return 0.0,
            };
            let rate = rates.of_group(index, None).voidage - replaced;
            self.follow((index, place(stream), None), rate, rate)
        };
        rates.schedule.groups.iter().enumerate().map(of_group).collect()
    }

    /// A change is judged against the rate, or against `size` if that is less.
    fn follow(&mut self, key: (usize, usize, Option<usize>), rate: f64, size: f64) -> f64 {
        let rate = rate.max(0.0);
        let held = self.rates.entry(key).or_insert(rate);
        let tolerance = match self.updates.checked_sub(1) {
            Some(doublings) => FIRST_TOLERANCE * f64::from(1 << doublings.min(MOST_DOUBLINGS)),
            None => 0.0,
        };
        if (rate - *held).abs() > tolerance * rate.min(size) {
            *held = rate;
        }
        *held
    }
}

impl TreeRates<'_> {
    /// The reservoir rate at which a group injects the other phases.
    fn of_others(&self, group: usize, stream: Stream) -> f64 {
        let others = STREAMS[1..].iter().filter(|&&other| other != stream);
        others.map(|&other| self.of_group(group, other).rate.of(RateKind::Reservoir)).sum()
    }

    /// What a group has of a phase, to inject or to sell.
    fn available(&self, group: usize, phase: Phase) -> f64 {
        let produced = self.of_group(group, None).rate.of(RateKind::Surface(phase));
        produced + if phase == Phase::Gas { self.tree.nodes[group].net_import } else { 0.0 }
    }
}
