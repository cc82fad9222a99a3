//! The guide rates of a time step, which follow from the wells' potentials at its start.

use super::rates::Rates;
use super::relaxation::Relaxation;
use super::{STREAMS, Stream, place};
use crate::case::{GuideFormula, RateKind, WellStatus};
use crate::facility::ActiveWell;
use crate::facility::group_tree::GroupTree;
use crate::schedule::ScheduleState;
use permea_solvers::parallel::Communicator;

/// The same on every rank. It is empty while no group has a target.
#[derive(Clone, Default)]
pub(crate) struct GuideRates {
    /// By well, after relaxation; and the change of its share that they asked for before it.
    pub(super) potentials: Vec<Rates>,
    changes: Vec<f64>,
    /// By stream.
    relaxations: [Relaxation; 4],
    /// What the formula gives, and when it was last due.
    pub(super) wells: Vec<f64>,
    pub(super) groups: Vec<f64>,
    renewed_at: Option<f64>,
}

impl GuideRates {
    /// Those of the step that starts at `time`. `own` has this rank's wells.
    pub(super) fn renewed(
        &self,
        (schedule, tree): (&ScheduleState, &GroupTree),
        own: &[ActiveWell],
        time: f64,
        ranks: &dyn Communicator,
    ) -> Self {
        let (mut next, count) = (self.clone(), schedule.wells.len());
        next.potentials.resize(count, Rates::default());
        next.changes.resize(count, 0.0);
        next.wells.resize(count, 0.0);
        next.groups.resize(schedule.groups.len(), 0.0);

        let open = own.iter().filter(|well| well.input.status == WellStatus::Open);
        let own = open.map(|well| (well.index, Rates::measured(|kind| well.potential(kind))));
        let mut potentials = vec![Rates::default(); count];
        for (index, potential) in ranks.all_gather(Vec::from_iter(own)).into_iter().flatten() {
            potentials[index] = potential;
        }
        STREAMS.into_iter().for_each(|stream| next.relax(schedule, stream, &mut potentials));
        next.potentials = potentials;
        match &schedule.groups[0].guide_formula {
            Some(formula) => next.apply(formula, (schedule, tree), time),
            None => next.renewed_at = None,
        }
        next
    }

    /// Takes the stream's `new` potentials part of the way back to its own, if they swing.
    fn relax(&mut self, schedule: &ScheduleState, stream: Stream, new: &mut [Rates]) {
        let (old, size) = (&self.potentials, |rates: Rates| rates.of(RateKind::Reservoir));
        let shares = |&index: &usize| {
            let well = &schedule.wells[index];
            let has_both = size(old[index]) > 0.0 && size(new[index]) > 0.0;
            well.control.injects == stream && well.follows_group && has_both
        };
        let wells = Vec::from_iter((0..new.len()).filter(shares));
        let total = |of: &[Rates]| wells.iter().map(|&well| size(of[well])).sum::<f64>();
        let (old_total, new_total) = (total(old), total(new));
        let relaxation = &mut self.relaxations[place(stream)];
        relaxation.observe(wells.iter().map(|&well| {
            let change = size(new[well]) / new_total - size(old[well]) / old_total;
            [std::mem::replace(&mut self.changes[well], change), change]
        }));
        for &well in &wells {
            // Only the shares lag, and not the level.
            let mut relaxed = Rates::default();
            relaxed.add(relaxation.weight, new[well]);
            relaxed.add((1.0 - relaxation.weight) * new_total / old_total, old[well]);
            new[well] = relaxed;
        }
    }

    fn apply(
        &mut self,
        formula: &GuideFormula,
        (schedule, tree): (&ScheduleState, &GroupTree),
        time: f64,
    ) {
        if self.renewed_at.is_none() {
            self.wells.fill(0.0);
            self.groups.fill(0.0);
        }
        let is_due = self.renewed_at.is_none_or(|last| time >= last + formula.interval);
        if is_due {
            self.renewed_at = Some(time);
        }
        let mut sums = vec![Rates::default(); schedule.groups.len()];
        for (index, well) in schedule.wells.iter().enumerate() {
            let is_producer = well.control.injects.is_none();
            let potential = if is_producer { self.potentials[index] } else { Rates::default() };
            self.wells[index] = formula.next(self.wells[index], potential, is_due);
            sums[well.group].add(well.efficiency, potential);
        }
        for index in tree.upwards() {
            let (group, potential) = (&schedule.groups[index], sums[index]);
            self.groups[index] = formula.next(self.groups[index], potential, is_due);
            if let Some(parent) = group.parent {
                sums[parent].add(group.efficiency, potential);
            }
        }
    }

    pub fn store(&self, mut put: impl FnMut(&str, Vec<f64>)) {
        put("guides/potentials", self.potentials.iter().flat_map(|rates| rates.0).collect());
        put("guides/changes", self.changes.clone());
        put("guides/weights", self.relaxations.map(|it| it.weight).into());
        put("guides/has_swung", self.relaxations.map(|it| f64::from(it.has_swung)).into());
        put("guides/wells", self.wells.clone());
        put("guides/groups", self.groups.clone());
        put("guides/renewed_at", self.renewed_at.into_iter().collect());
    }

    pub fn restore<'a>(get: impl Fn(&str) -> &'a [f64]) -> Self {
        let mut relaxations = [Relaxation::default(); 4];
        let stored = get("guides/weights").iter().zip(get("guides/has_swung"));
        for (relaxation, (&weight, &has_swung)) in relaxations.iter_mut().zip(stored) {
            *relaxation = Relaxation { weight, has_swung: has_swung != 0.0 };
        }
        Self {
            potentials: get("guides/potentials").as_chunks().0.iter().copied().map(Rates).collect(),
            changes: get("guides/changes").into(),
            relaxations,
            wells: get("guides/wells").into(),
            groups: get("guides/groups").into(),
            renewed_at: get("guides/renewed_at").first().copied(),
        }
    }
}
