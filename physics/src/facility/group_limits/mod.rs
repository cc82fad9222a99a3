//! What groups close at the end of a time step: for their economic limits (GECON), and by the
//! procedures of their limits on production (GCONPROD) and on sales (GCONSALE).

mod bounds;

use super::economic::Closure;
use super::{ActiveWell, Crossing, Facility};
use crate::case::{ClosureReason, GAS, Phase, RateKind, Schedule, WellStatus, Workover};
use crate::schedule::ScheduleState;
use crate::units::{DAY, UnitSystem};
use bounds::{Bound, Measure, Output, Response, bounds, rate, ratio};
use permea_solvers::parallel::Communicator;
use std::array::from_fn;
use std::sync::Arc;

pub(crate) enum GroupAction {
    Close(Closure),
    /// The most gas that the group may produce.
    LimitGas {
        group: usize,
        rate: f64,
    },
}

impl Facility {
    /// What the last operating points call for, and why; the same on every rank. A group answers one limit in
    /// a step. It waits for the next if `now`, or a group under it, has already changed its wells.
    pub fn group_actions(
        &self,
        now: &ScheduleState,
        (names, units): (&Schedule, UnitSystem),
        ranks: &dyn Communicator,
    ) -> Vec<(GroupAction, String)> {
        if !self.has_bounds() {
            return Vec::new();
        }
        let outputs = self.outputs(self.wells.iter().map(|well| well.point.rates), ranks);
        let (mut actions, mut has_changed) = (Vec::new(), vec![false; outputs.len()]);
        for index in self.tree.upwards() {
            let (node, output) = (&self.tree.nodes[index], outputs[index]);
            let is_new = |&well: &usize| !Arc::ptr_eq(&now.wells[well], &self.schedule.wells[well]);
            has_changed[index] =
                node.wells.iter().any(is_new) || node.groups.iter().any(|&it| has_changed[it]);
            let mut bounds = self.live_bounds(index, output).filter(|_| !has_changed[index]);
            let Some(bound) = bounds.find(|bound| bound.margin(output) < 0.0) else { continue };
            let answer = self.answer(index, &bound, output, ranks);
            has_changed[index] = !answer.is_empty();
            let why = bound.describe(&names.group_names[index], output, units);
            actions.extend(answer.into_iter().map(|action| (action, why.clone())));
        }
        actions
    }

    /// The limit at which a step of this length, which ends at `time`, should end first. A group may
    /// flow on past its limit for the share `aim` of the run so far.
    pub fn first_group_crossing(
        &self,
        length: f64,
        time: f64,
        aim: f64,
        ranks: &dyn Communicator,
    ) -> Option<Crossing> {
        if !self.has_bounds() {
            return None;
        }
        let first = self.outputs(self.starting_rates.iter().copied(), ranks);
        let last = self.outputs(self.wells.iter().map(|well| well.point.rates), ranks);
        let of_group = |index: usize| {
            let ends = [first[index], last[index]];
            let reached = move |bound: Bound| match ends.map(|output| bound.margin(output)) {
                [start, end] if start > 0.0 && end < start => Some(length * start / (start - end)),
                [_, end] => (end < 0.0).then_some(0.0),
            };
            self.live_bounds(index, last[index]).filter_map(reached)
        };
        let crossing = (0..last.len()).flat_map(of_group).reduce(f64::min)?;
        Some(Crossing { time: crossing, slack: aim * time.max(DAY) })
    }

    fn has_bounds(&self) -> bool {
        self.schedule.groups.iter().any(|group| !bounds(group).is_empty())
    }

    /// Those to which the group has an answer. One that produces nothing has none.
    fn live_bounds(&self, index: usize, output: Output) -> impl Iterator<Item = Bound> {
        let group = &self.schedule.groups[index];
        let (wanted, limit) = (self.gas_for_sales(index, output), group.gas.production_limit);
        let is_live = move |bound: &Bound| match (bound.response, limit) {
            _ if output.produced == [0.0; 3] => false,
            (Response::CutProduction, Some(limit)) => wanted < 0.999 * limit,
            (Response::RaiseProduction, Some(limit)) => wanted > 1.001 * limit,
            _ => true,
        };
        bounds(group).into_iter().filter(is_live)
    }

    /// The gas production that meets the group's sales target, at the present rate of injection.
    fn gas_for_sales(&self, index: usize, output: Output) -> f64 {
        let target = self.schedule.groups[index].gas.sales.map_or(0.0, |sales| sales.target);
        (output.produced[GAS] + target - output.sales).max(0.0)
    }

    /// Of every group, if this rank's wells have these rates.
    fn outputs(
        &self,
        rates: impl Iterator<Item = [f64; 3]>,
        ranks: &dyn Communicator,
    ) -> Vec<Output> {
        // What is produced, and then the gas that is injected.
        let mut sums = vec![[0.0; 4]; self.schedule.groups.len()];
        let add = |sum: &mut [f64; 4], factor: f64, more: [f64; 4]| {
            *sum = from_fn(|k| sum[k] + factor * more[k]);
        };
        for (ActiveWell { input, .. }, [water, oil, gas]) in self.wells.iter().zip(rates) {
            let flows = match input.control.injects {
                None => [water, oil, gas, 0.0],
                Some(_) => [0.0, 0.0, 0.0, -gas],
            };
            add(&mut sums[input.group], input.efficiency, flows.map(|rate| rate.max(0.0)));
        }
        ranks.sum(sums.as_flattened_mut());
        for index in self.tree.upwards() {
            let (group, own) = (&self.schedule.groups[index], sums[index]);
            group.parent.into_iter().for_each(|it| add(&mut sums[it], group.efficiency, own));
        }
        let output = |(index, [water, oil, gas, injected]): (usize, [f64; 4])| Output {
            produced: [water, oil, gas],
            sales: gas - injected + self.tree.nodes[index].net_import,
        };
        sums.into_iter().enumerate().map(output).collect()
    }

    fn wells_under(&self, group: usize) -> impl Iterator<Item = usize> {
        self.tree.up_to(group).flat_map(|group| self.tree.nodes[group].wells.iter().copied())
    }

    fn answer(
        &self,
        group: usize,
        bound: &Bound,
        output: Output,
        ranks: &dyn Communicator,
    ) -> Vec<GroupAction> {
        let mut closures: Vec<Closure> = match bound.response {
            Response::CloseAll => {
                let is_open = |&well: &usize| self.schedule.wells[well].status == WellStatus::Open;
                let open = self.wells_under(group).filter(is_open);
                open.map(|well| Closure::of_well(well, bound.reason)).collect()
            }
            Response::WorkOver(how) => {
                self.work_over(group, bound.measure, how, bound.reason, ranks)
            }
            Response::CutProduction | Response::RaiseProduction => {
                return vec![GroupAction::LimitGas {
                    group,
                    rate: self.gas_for_sales(group, output),
                }];
            }
        };
        let ends_run = self.ends_run(group, &closures);
        if let Some(last) = closures.last_mut() {
            last.ends_run = ends_run;
        }
        closures.into_iter().map(GroupAction::Close).collect()
    }

    fn ends_run(&self, group: usize, closures: &[Closure]) -> bool {
        let goes_on = |index: usize| {
            let well = &self.schedule.wells[index];
            let closes = closures.iter().any(|it| it.well == index && it.cell.is_none());
            well.status == WellStatus::Open && well.control.injects.is_none() && !closes
        };
        self.schedule.groups[group].economic_limits.is_some_and(|limits| limits.ends_run)
            && !self.wells_under(group).any(goes_on)
    }

    /// What the group's worst producer loses.
    fn work_over(
        &self,
        group: usize,
        measure: Measure,
        how: Workover,
        reason: ClosureReason,
        ranks: &dyn Communicator,
    ) -> Vec<Closure> {
        let own = self.wells_under(group).filter_map(|index| {
            let well = &self.wells[self.wells.binary_search_by_key(&index, |it| it.index).ok()?];
            let offence = offence(measure, well.input.index_definition.0.preferred_phase);
            let is_producing = well.is_flowing() && well.input.control.injects.is_none();
            is_producing.then(|| (offence(well.point.rates), well.work_over(how, &offence, reason)))
        });
        let candidates = ranks.all_gather(Vec::from_iter(own)).into_iter().flatten();
        let worst = candidates.max_by(|a, b| a.0.total_cmp(&b.0).then_with(|| b.1.cmp(&a.1)));
        worst.map_or(Vec::new(), |(_, closures)| closures)
    }
}

/// How badly a well or a completion with some rates offends. For a limit on a rate, that is its
/// ratio to the well's preferred phase.
fn offence(measure: Measure, preferred: Phase) -> impl Fn([f64; 3]) -> f64 {
    let kinds = match measure {
        Measure::Rate(kind) => [kind, RateKind::Surface(preferred)],
        Measure::Ratio(.., kinds) => kinds,
        Measure::Sales => [Phase::Gas, preferred].map(RateKind::Surface),
    };
    move |rates| {
        let rates = rates.map(|rate| rate.max(0.0));
        // Among wells that prefer the very phase, the largest comes first.
        let tie = if kinds[0] == kinds[1] { 1e-9 * rate(kinds[0], rates) } else { 0.0 };
        ratio(kinds, rates) + tie
    }
}
