//! The rates and potentials of every well and group, the same on every rank.

use super::{GuideRates, Stream, place};
use crate::case::{OIL, Phase, RateKind, RateLimit, WATER};
use crate::facility::ActiveWell;
use crate::facility::group_tree::GroupTree;
use crate::schedule::ScheduleState;
use permea_solvers::parallel::Communicator;
use serde::{Deserialize, Serialize};
use std::array::from_fn;

/// At the surface by phase, and then in the reservoir.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Rates(pub [f64; 4]);

impl Rates {
    pub fn measured(by: impl Fn(RateKind) -> f64) -> Self {
        let [water, oil, gas] = Phase::ALL.map(RateKind::Surface);
        Self([water, oil, gas, RateKind::Reservoir].map(by))
    }

    pub fn of(self, kind: RateKind) -> f64 {
        match kind {
            RateKind::Surface(phase) => self.0[phase as usize],
            RateKind::Liquid => self.0[WATER] + self.0[OIL],
            RateKind::Reservoir | RateKind::ObservedReservoir => self.0[3],
        }
    }

    pub fn add(&mut self, factor: f64, more: Self) {
        self.0 = from_fn(|k| self.0[k] + factor * more.0[k]);
    }
}

/// Of a well or a group, without its own efficiency.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Flow {
    pub rate: Rates,
    pub potential: Rates,
    /// The part of a group's rate that comes from wells and groups outside its control.
    pub fixed: Rates,
    /// The reservoir rate of production as it is reported, with no more dissolved than there is.
    pub voidage: f64,
}

impl Flow {
    fn of_well(well: &ActiveWell) -> (usize, Self) {
        let rate = Rates::measured(|kind| well.rate(kind));
        let voidage = well.conversion.produced(well.point.rates.map(|rate| rate.max(0.0)));
        (well.index, Self { rate, voidage, ..Self::default() })
    }

    fn add(&mut self, efficiency: f64, part: &Self, follows: bool) {
        self.rate.add(efficiency, part.rate);
        self.potential.add(efficiency, part.potential);
        self.voidage += efficiency * part.voidage;
        self.fixed.add(efficiency, if follows { part.fixed } else { part.rate });
    }
}

pub(super) struct TreeRates<'a> {
    pub schedule: &'a ScheduleState,
    pub tree: &'a GroupTree,
    pub guides: &'a GuideRates,
    /// By group, for the stream that is being shared.
    pub voidage_guides: Vec<f64>,
    pub wells: Vec<Flow>,
    /// By group and stream.
    groups: Vec<[Flow; 4]>,
}

impl<'a> TreeRates<'a> {
    pub fn new(
        schedule: &'a ScheduleState,
        tree: &'a GroupTree,
        guides: &'a GuideRates,
        own: &[ActiveWell],
        ranks: &dyn Communicator,
    ) -> Self {
        let wells = vec![Flow::default(); schedule.wells.len()];
        let groups = vec![Default::default(); schedule.groups.len()];
        let mut rates = Self { schedule, tree, guides, voidage_guides: Vec::new(), wells, groups };
        rates.gather(own.iter().map(Flow::of_well).collect(), ranks);
        tree.upwards().for_each(|group| rates.add_up(group));
        rates
    }

    /// As it was last added up.
    pub fn of_group(&self, group: usize, stream: Stream) -> &Flow {
        &self.groups[group][place(stream)]
    }

    /// From the group's own wells and the groups right under it.
    pub fn add_up(&mut self, group: usize) {
        let (node, mut sums) = (&self.tree.nodes[group], [Flow::default(); 4]);
        for &index in &node.wells {
            let well = &self.schedule.wells[index];
            let sum = &mut sums[place(well.control.injects)];
            sum.add(well.efficiency, &self.wells[index], well.follows_group);
        }
        for &index in &node.groups {
            let below = &self.schedule.groups[index];
            for stream in super::STREAMS {
                let part = self.of_group(index, stream);
                sums[place(stream)].add(below.efficiency, part, below.follows_parent(stream));
            }
        }
        self.groups[group] = sums;
    }

    /// Holds wells to their shares, and learns what they then give. `own` is in the schedule's order.
    pub fn restrict(
        &mut self,
        shares: &[(usize, RateLimit)],
        own: &mut [ActiveWell],
        ranks: &dyn Communicator,
    ) {
        if shares.is_empty() {
            return;
        }
        let restricted = shares.iter().filter_map(|&(index, share)| {
            let at = own.binary_search_by_key(&index, |well| well.index).ok()?;
            own[at].restrict(share);
            Some(Flow::of_well(&own[at]))
        });
        self.gather(restricted.collect(), ranks);
    }

    fn gather(&mut self, own: Vec<(usize, Flow)>, ranks: &dyn Communicator) {
        for (index, flow) in ranks.all_gather(own).into_iter().flatten() {
            self.wells[index] = Flow { potential: self.guides.potentials[index], ..flow };
        }
    }
}
