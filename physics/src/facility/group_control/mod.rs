//! Group control: wells that flow at their own limits are cut back until no group exceeds one.
//!
//! The tree is taken from its leaves to the field, first for production and then for each injected
//! phase. Every rank knows every well's rates and finds the same shares, so the ranks speak once at
//! the start, and once more for each level at which a limit cuts.

mod rates;
mod sharing;

use super::ActiveWell;
use super::group_tree::GroupTree;
use crate::case::{Phase, RateKind, RateLimit};
use crate::schedule::ScheduleState;
use permea_solvers::parallel::Communicator;
use rates::TreeRates;

/// What is limited: the injection of a phase, or production if `None`.
type Stream = Option<Phase>;

const STREAMS: [Stream; 4] = [None, Some(Phase::Water), Some(Phase::Oil), Some(Phase::Gas)];

/// Restricts this rank's wells. Returns the limits at which groups are left.
pub(super) fn share_targets(
    schedule: &ScheduleState,
    tree: &GroupTree,
    wells: &mut [ActiveWell],
    ranks: &dyn Communicator,
) -> Vec<(usize, Stream, RateLimit)> {
    let limits = |stream| schedule.groups.iter().flat_map(move |group| group.limits(stream));
    let mut streams = Vec::from_iter(STREAMS.into_iter().filter(|&it| limits(it).next().is_some()));
    if streams.is_empty() {
        return Vec::new();
    }
    streams.sort_by_cached_key(|&stream| limits(stream).any(|limit| tops_up(stream, limit)));
    let (mut rates, mut reached) = (TreeRates::new(schedule, tree, wells, ranks), Vec::new());
    for stream in streams {
        for level in &tree.levels {
            level.iter().for_each(|&group| rates.add_up(group));
            let limits = |group: usize| schedule.groups[group].limits(stream);
            for nth in 0..level.iter().map(|&group| limits(group).len()).max().unwrap_or(0) {
                let (mut shares, first) = (Vec::new(), reached.len());
                for &group in level {
                    let Some(&limit) = limits(group).get(nth) else { continue };
                    let target = rates.target(group, stream, limit);
                    if rates.of_group(group, stream).rate.of(limit.kind) > target.rate {
                        sharing::share(&rates, group, stream, target, &mut shares);
                        reached.push((group, stream, limit));
                    }
                }
                rates.restrict(&shares, wells, ranks);
                for &(group, ..) in &reached[first..] {
                    tree.up_to(group).for_each(|group| rates.add_up(group));
                }
            }
        }
    }
    // A later cut may have taken a group off a limit that it had reached.
    reached.retain(|&(group, stream, limit)| {
        let target = rates.target(group, stream, limit).rate;
        rates.of_group(group, stream).rate.of(limit.kind) >= (1.0 - 1e-6) * target
    });
    reached
}

/// A reservoir rate of injection is the group's total over all phases. Its own phase makes up what
/// the others leave, and so is shared after them.
fn tops_up(stream: Stream, limit: &RateLimit) -> bool {
    stream.is_some() && limit.kind == RateKind::Reservoir
}

impl TreeRates<'_> {
    /// What a limit leaves for this stream of the group.
    fn target(&self, group: usize, stream: Stream, limit: RateLimit) -> RateLimit {
        if !tops_up(stream, &limit) {
            return limit;
        }
        let others = STREAMS[1..].iter().filter(|&&other| other != stream);
        let taken: f64 = others.map(|&it| self.of_group(group, it).rate.of(limit.kind)).sum();
        RateLimit { rate: (limit.rate - taken).max(0.0), ..limit }
    }
}
