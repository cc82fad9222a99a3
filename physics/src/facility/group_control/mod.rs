//! Group control: wells that flow at their own limits are cut back until no group exceeds one.
//!
//! The tree is taken from its leaves to the field, first for production and then for each injected
//! phase. Every rank knows every well's rates and finds the same shares, so the ranks speak once at
//! the start, and once more for each level at which a limit cuts.

mod formula;
mod guide_rates;
mod rates;
mod relaxation;
mod sharing;
mod targets;

pub(crate) use guide_rates::GuideRates;

use super::ActiveWell;
use super::group_tree::GroupTree;
use crate::case::{Phase, RateLimit};
use crate::schedule::ScheduleState;
use permea_solvers::parallel::Communicator;
use rates::TreeRates;
use targets::{Followed, limits};

/// What is limited: the injection of a phase, or production if `None`.
type Stream = Option<Phase>;

const STREAMS: [Stream; 4] = [None, Some(Phase::Water), Some(Phase::Oil), Some(Phase::Gas)];

/// In an array by stream.
fn place(stream: Stream) -> usize {
    stream.map_or(3, |phase| phase as usize)
}

/// During one time step.
#[derive(Default)]
pub(super) struct GroupControl {
    /// Those that some group limits, in the order in which they are shared.
    streams: Vec<Stream>,
    pub guides: GuideRates,
    followed: Followed,
}

impl GroupControl {
    pub fn new(ScheduleState { groups, .. }: &ScheduleState) -> Self {
        let is_limited = |&stream: &Stream| groups.iter().any(|it| !limits(it, stream).is_empty());
        let mut streams = Vec::from_iter(STREAMS.into_iter().filter(is_limited));
        streams.sort_by_cached_key(|&stream| groups.iter().any(|it| targets::tops_up(it, stream)));
        Self { streams, ..Self::default() }
    }

    /// Fixes the guide rates, from the wells' potentials at `time` and the last step's guide rates.
    pub fn begin_step(
        &mut self,
        groups: (&ScheduleState, &GroupTree),
        wells: &[ActiveWell],
        (time, last): (f64, &GuideRates),
        ranks: &dyn Communicator,
    ) {
        if !self.streams.is_empty() {
            self.guides = last.renewed(groups, wells, time, ranks);
        }
    }

    /// Restricts this rank's wells, at the iterate after this many Newton updates. Returns the limits
    /// at which groups are left.
    pub fn share_targets(
        &mut self,
        (schedule, tree): (&ScheduleState, &GroupTree),
        wells: &mut [ActiveWell],
        updates: usize,
        ranks: &dyn Communicator,
    ) -> Vec<(usize, Stream, RateLimit)> {
        if self.streams.is_empty() {
            return Vec::new();
        }
        self.followed.updates = updates;
        let mut rates = TreeRates::new(schedule, tree, &self.guides, wells, ranks);
        let mut reached = Vec::new();
        for &stream in &self.streams {
            rates.voidage_guides = self.followed.voidage_guides(&rates, stream);
            for level in &tree.levels {
                level.iter().for_each(|&group| rates.add_up(group));
                let of_group = |&group: &usize| limits(&schedule.groups[group], stream);
                let limits = Vec::from_iter(level.iter().map(of_group));
                for nth in 0..limits.iter().map(Vec::len).max().unwrap_or(0) {
                    let (mut shares, first) = (Vec::new(), reached.len());
                    for (&group, limits) in level.iter().zip(&limits) {
                        let Some(&limit) = limits.get(nth) else { continue };
                        let target = self.followed.target(&rates, (group, stream, nth), limit);
                        if rates.of_group(group, stream).rate.of(target.kind) > target.rate {
                            sharing::share(&rates, group, stream, target, &mut shares);
                            reached.push((group, stream, target));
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
        reached.retain(|&(group, stream, target)| {
            rates.of_group(group, stream).rate.of(target.kind) >= (1.0 - 1e-6) * target.rate
        });
        reached
    }
}
