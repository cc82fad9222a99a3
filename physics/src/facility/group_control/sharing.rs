//! A group's target, shared in proportion to guide rates or potentials.
//!
//! A group with a guide rate takes one share, and shares that in turn. One without stands aside, and
//! what belongs to it takes part directly. Whoever cannot give its share gives what it can, and the
//! others make up for it.

use super::Stream;
use super::rates::{Flow, TreeRates};
use crate::case::{GroupGuide, GuideRate, RateKind, RateLimit};

#[derive(Clone, Copy)]
enum Taker {
    Well(usize),
    Group(usize),
}

/// Its rates are as they count in the group that shares.
struct Member {
    taker: Taker,
    efficiency: f64,
    guide: f64,
    least: f64,
    most: f64,
}

impl Member {
    fn share(&self, per_guide: f64) -> f64 {
        (per_guide * self.guide).max(self.least).min(self.most)
    }
}

/// Adds to `shares` each well that must be cut back, with its share.
pub(super) fn share(
    rates: &TreeRates,
    group: usize,
    stream: Stream,
    RateLimit { kind, rate }: RateLimit,
    shares: &mut Vec<(usize, RateLimit)>,
) {
    let mut targets = vec![(group, rate)];
    while let Some((group, target)) = targets.pop() {
        let (members, outside) = members(rates, group, stream, kind);
        let per_guide = rate_per_guide(&members, target - outside);
        for member in members.iter().filter(|member| member.share(per_guide) < member.most) {
            let rate = member.share(per_guide) / member.efficiency;
            match member.taker {
                Taker::Well(well) => shares.push((well, RateLimit { kind, rate })),
                Taker::Group(group) => targets.push((group, rate)),
            }
        }
    }
}

/// Those that share a group's target, and the rate of all else in it.
fn members(rates: &TreeRates, group: usize, stream: Stream, kind: RateKind) -> (Vec<Member>, f64) {
    let (mut members, mut outside) = (Vec::new(), 0.0);
    let mut add = |taker, flow: &Flow, efficiency: f64, guide: Option<f64>| {
        let (least, most) = (efficiency * flow.fixed.of(kind), efficiency * flow.rate.of(kind));
        match guide.filter(|_| most > least) {
            Some(guide) => {
                let guide = guide.max(f64::MIN_POSITIVE.sqrt());
                members.push(Member { taker, efficiency, guide, least, most });
            }
            None => outside += most,
        }
    };
    let formula = |rate| {
        let formula = rates.schedule.groups[0].guide_formula.filter(|_| stream.is_none())?;
        Some(GuideRate { rate, kind: Some(formula.kind) })
    };
    // As in OPM Flow, the efficiency of a group that stands aside lowers the guide rates under it,
    // but a member's own does not.
    let mut aside = vec![(group, 1.0)];
    while let Some((group, between)) = aside.pop() {
        for &index in &rates.tree.nodes[group].wells {
            let (well, flow) = (&rates.schedule.wells[index], &rates.wells[index]);
            if well.control.injects == stream {
                let given = well.guide_rate.or(formula(rates.guides.wells[index]));
                let factor = between * well.guide_factor.unwrap_or(1.0);
                let guide = well.follows_group.then(|| factor * guide(flow, given, kind));
                add(Taker::Well(index), flow, between * well.efficiency, guide);
            }
        }
        for &index in &rates.tree.nodes[group].groups {
            let (below, flow) = (&rates.schedule.groups[index], rates.of_group(index, stream));
            let claim = |given| Some(between * guide(flow, given, kind));
            let guide = match below.guide(stream) {
                _ if !below.follows_parent(stream) => None,
                Some(GroupGuide::Rate(given)) => claim(Some(given)),
                Some(GroupGuide::Potential) => claim(None),
                Some(GroupGuide::Formula) => claim(formula(rates.guides.groups[index])),
                Some(GroupGuide::Voidage | GroupGuide::NetVoidage) => {
                    let rate = rates.voidage_guides[index];
                    claim(Some(GuideRate { rate, kind: Some(RateKind::Reservoir) }))
                }
                None => {
                    aside.push((index, between * below.efficiency));
                    continue;
                }
            };
            add(Taker::Group(index), flow, between * below.efficiency, guide);
        }
    }
    (members, outside)
}

/// A guide rate of another kind than the target is converted by the present ratio of the two.
fn guide(flow: &Flow, given: Option<GuideRate>, kind: RateKind) -> f64 {
    let Some(given) = given else { return flow.potential.of(kind) };
    match given.kind.map(|kind| flow.rate.of(kind)) {
        Some(rate) if rate > 0.0 => given.rate * flow.rate.of(kind) / rate,
        _ => given.rate,
    }
}

/// The rate for each unit of guide rate at which the shares add up to the target. Their sum is a
/// straight line between the points at which a member leaves its least or reaches its most.
fn rate_per_guide(members: &[Member], target: f64) -> f64 {
    let total = |per_guide| members.iter().map(|member| member.share(per_guide)).sum::<f64>();
    let mut bends =
        Vec::from_iter(members.iter().flat_map(|it| [it.least / it.guide, it.most / it.guide]));
    bends.sort_by(f64::total_cmp);
    match bends.partition_point(|&bend| total(bend) < target) {
        0 => 0.0,
        next if next == bends.len() => f64::INFINITY,
        next => {
            let (low, high) = (bends[next - 1], bends[next]);
            low + (high - low) * ((target - total(low)) / (total(high) - total(low)))
        }
    }
}
