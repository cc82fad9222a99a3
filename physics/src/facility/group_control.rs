//! Group targets, shared among wells in proportion to their guide rates or potentials.
//!
//! A well that cannot give its share gives what it can, and the others make up for it.

use super::ActiveWell;
use crate::case::{Group, Phase, RateLimit};
use permea_solvers::parallel::Communicator;
use serde::{Deserialize, Serialize};

/// Restricts wells, which flow at their own limits, until no group exceeds a target.
pub(super) fn share_targets(groups: &[Group], wells: &mut [ActiveWell], ranks: &dyn Communicator) {
    let has_target = |&group: &usize| {
        !groups[group].production.is_empty()
            || groups[group].injection.iter().any(|limits| !limits.is_empty())
    };
    let mut order: Vec<usize> = (0..groups.len()).filter(has_target).collect();
    order.sort_by_key(|&group| std::cmp::Reverse(ancestors(groups, group).count()));
    for group in order {
        for &limit in &groups[group].production {
            share(groups, group, None, limit, wells, ranks);
        }
        for phase in Phase::ALL {
            for &limit in &groups[group].injection[phase as usize] {
                share(groups, group, Some(phase), limit, wells, ranks);
            }
        }
    }
}

/// The group itself, its parent, and so on.
fn ancestors(groups: &[Group], group: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(group), |&group| groups[group].parent).take(groups.len())
}

#[derive(Serialize, Deserialize)]
struct Member {
    /// The rank that has the well, and its place among that rank's.
    rank: usize,
    well: usize,
    /// The share of its flow that counts towards the group's.
    efficiency: f64,
    rate: f64,
    guide: f64,
}

fn share(
    groups: &[Group],
    group: usize,
    injects: Option<Phase>,
    limit: RateLimit,
    wells: &mut [ActiveWell],
    ranks: &dyn Communicator,
) {
    let (rank, mut members, mut outside) = (ranks.rank(), Vec::new(), 0.0);
    for (index, well) in wells.iter().enumerate() {
        let input = &well.input;
        if input.control.injects != injects
            || !ancestors(groups, input.group).any(|above| above == group)
        {
            continue;
        }
        let between = || {
            ancestors(groups, input.group).take_while(|&above| above != group).map(|g| &groups[g])
        };
        let of_groups: f64 = between().map(|g| g.efficiency).product();
        let efficiency = input.efficiency * of_groups;
        let follows = |g: &Group| {
            injects.map_or(g.production_follows_parent, |phase| {
                g.injection_follows_parent[phase as usize]
            })
        };
        let rate = efficiency * well.rate(limit.kind);
        if input.follows_group && between().all(follows) && rate > 0.0 {
            // As in OPM Flow, a group's efficiency lowers its share but a well's does not.
            let guide = (of_groups * guide_rate(well, limit)).max(f64::MIN_POSITIVE.sqrt());
            members.push(Member { rank, well: index, efficiency, rate, guide });
        } else {
            outside += rate;
        }
    }
    let (members, outside): (Vec<_>, Vec<f64>) =
        ranks.all_gather((members, outside)).into_iter().unzip();
    let mut members: Vec<Member> = members.into_iter().flatten().collect();
    let mut left = limit.rate - outside.iter().sum::<f64>();

    // Those that run out first come first, and leave the rest of their share to the others.
    members.sort_by(|a, b| (a.rate / a.guide).total_cmp(&(b.rate / b.guide)));
    for (done, member) in members.iter().enumerate() {
        let guides: f64 = members[done..].iter().map(|member| member.guide).sum();
        let share = left.max(0.0) * member.guide / guides;
        if share < member.rate && member.rank == rank {
            wells[member.well]
                .restrict(RateLimit { kind: limit.kind, rate: share / member.efficiency });
        }
        left -= share.min(member.rate);
    }
}

/// A guide rate of another kind than the target is converted by the well's present ratio.
fn guide_rate(well: &ActiveWell, target: RateLimit) -> f64 {
    match well.input.guide_rate {
        None => well.potential(target.kind),
        Some(guide) => match guide.kind.map(|kind| well.rate(kind)) {
            Some(rate) if rate > 0.0 => guide.rate * well.rate(target.kind) / rate,
            _ => guide.rate,
        },
    }
}
