//! Rates and cumulative volumes of the wells, groups and field, and the material balance of the run.

use super::{ActiveWell, Facility};
use crate::case::{Observed, RateKind, Schedule};
use crate::report::{Flows, StepReport, Volumes, WellMode, WellReport};
use permea_solvers::parallel::Communicator;
use std::array::from_fn;

#[derive(Clone, Debug)]
pub(crate) struct Cumulatives {
    pub wells: Vec<Volumes>,
    pub groups: Vec<Volumes>,
    pub field: Volumes,
    /// What was in place at first plus all that has crossed the outer faces inwards, and all that
    /// has crossed them outwards.
    pub supplied: [f64; 3],
    pub removed: [f64; 3],
}

impl Cumulatives {
    pub fn new(schedule: &Schedule, in_place: [f64; 3]) -> Self {
        Self {
            wells: vec![Volumes::default(); schedule.well_names.len()],
            groups: vec![Volumes::default(); schedule.group_names.len()],
            field: Volumes::default(),
            supplied: in_place,
            removed: [0.0; 3],
        }
    }

    /// Adds what crossed the model's outer faces.
    pub fn add_influx(&mut self, rates: &[[f64; 3]], length: f64, ranks: &dyn Communicator) {
        let mut sums: [f64; 3] = from_fn(|c| rates.iter().map(|rate| rate[c]).sum());
        ranks.sum(&mut sums);
        for c in 0..3 {
            let volume = length * sums[c];
            self.supplied[c] += volume.max(0.0);
            self.removed[c] += (-volume).max(0.0);
        }
    }

    /// Adds a time step's flows, and enters them in its report, which must hold what is in place.
    pub fn add_wells(
        &mut self,
        Facility { schedule, tree, wells: active, .. }: &Facility,
        length: f64,
        targets_are_history: bool,
        ranks: &dyn Communicator,
        report: &mut StepReport,
    ) {
        report.wells = vec![WellReport::default(); self.wells.len()];
        report.groups = vec![Flows::default(); self.groups.len()];
        let flowing = |well: &ActiveWell| {
            (
                well.index,
                well.point.bhp,
                (well.point.mode, well.zero_target()),
                rates(well),
                well.at_wellhead(),
            )
        };
        let own: Vec<_> = active.iter().map(flowing).collect();
        for (index, bhp, mode, rate, at_wellhead) in ranks.all_gather(own).into_iter().flatten() {
            let entry = &mut report.wells[index];
            (entry.bhp, (entry.mode, entry.zero_target), entry.flows.rate) = (bhp, mode, rate);
            [entry.thp, entry.lift_gas_rate] = at_wellhead;
        }
        for (index, well) in schedule.wells.iter().enumerate() {
            let entry = &mut report.wells[index];
            entry.observed = well.observed.filter(|_| entry.mode != WellMode::Shut);
            if let Some(Observed { rates, .. }) = entry.observed {
                entry.observed_thp = well.wellhead.observed_thp.unwrap_or(0.0);
                let Volumes { observed_produced, observed_injected, .. } = &mut entry.flows.rate;
                *if well.control.injects.is_some() {
                    observed_injected
                } else {
                    observed_produced
                } = rates;
            } else if let Some(phase) =
                well.control.injects.filter(|_| targets_are_history && entry.mode != WellMode::Shut)
            {
                let target =
                    well.control.rates.iter().find(|it| it.kind == RateKind::Surface(phase));
                entry.flows.rate.observed_injected[phase as usize] =
                    target.map_or(0.0, |it| it.rate);
            }
            let overall = well.efficiency * tree.nodes[well.group].efficiency;
            report.groups[well.group].rate.add(well.efficiency, &entry.flows.rate);
            self.wells[index].add(overall * length, &entry.flows.rate);
            report.field.rate.add(overall, &entry.flows.rate);
            (entry.flows.total, entry.flows.efficiency) = (self.wells[index], well.efficiency);
        }
        // A group's own efficiency counts in its totals, and in the rates of those above it.
        for index in tree.upwards() {
            let group = &schedule.groups[index];
            report.groups[index].efficiency = group.efficiency;
            let rate = &mut report.groups[index].rate;
            rate.consumed += group.gas.fuel;
            rate.imported += group.gas.import;
            let rate = *rate;
            self.groups[index].add(tree.nodes[index].efficiency * length, &rate);
            if let Some(parent) = group.parent {
                report.groups[parent].rate.add(group.efficiency, &rate);
            } else {
                report.field.rate.consumed = group.efficiency * rate.consumed;
                report.field.rate.imported = group.efficiency * rate.imported;
            }
        }
        report.groups.iter_mut().zip(&self.groups).for_each(|(flows, total)| flows.total = *total);
        self.field.add(length, &report.field.rate);
        report.field.total = self.field;
        report.mass_balance = self.mass_balance(report.in_place.amount);
    }

    /// Each component's excess over what the flows should have left, as a share of all supplied.
    pub fn mass_balance(&self, in_place: [f64; 3]) -> [f64; 3] {
        from_fn(|c| {
            let supplied = self.supplied[c] + self.field.injected[c];
            let expected = supplied - self.removed[c] - self.field.produced[c];
            if supplied > 0.0 { (in_place[c] - expected) / supplied } else { 0.0 }
        })
    }
}

fn rates(well: &ActiveWell) -> Volumes {
    let (mut produced, mut injected) = ([0.0; 3], [0.0; 3]);
    match well.input.control.injects {
        None => produced = well.point.rates.map(|rate| rate.max(0.0)),
        Some(phase) => injected[phase as usize] = (-well.point.rates[phase as usize]).max(0.0),
    }
    let (reservoir_produced, reservoir_injected) =
        (well.conversion.produced(produced), well.conversion.injected(injected));
    let shares = well.shares_in_solution();
    let in_solution = from_fn(|c| shares[c] * produced[c]);
    let rest = Volumes::default();
    Volumes { produced, injected, in_solution, reservoir_produced, reservoir_injected, ..rest }
}
