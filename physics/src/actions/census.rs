//! Counts the wells of each group by what they do.

use crate::report::{Census, StepReport, WellMode};
use crate::schedule::ScheduleState;

pub(crate) fn take_census(schedule: &ScheduleState, report: &mut StepReport) {
    report.census = vec![Census::default(); report.groups.len()];
    for (well, entry) in schedule.wells.iter().zip(&mut report.wells) {
        let kind = usize::from(well.control.injects.is_some());
        entry.status = match entry.mode {
            WellMode::Shut => 3,
            WellMode::Stopped if entry.zero_target.is_none() => 4,
            _ => 1 + kind as u8,
        };
        let has_flowed = [entry.flows.total.produced, entry.flows.total.injected];
        let (mut next, mut efficiency) = (Some(well.group), well.efficiency);
        while let Some(group) = next {
            let census = &mut report.census[group];
            census.declared[kind] += 1.0;
            if entry.status < 3 && entry.zero_target.is_none() {
                census.flowing[kind] += 1.0;
            } else if has_flowed[kind] != [0.0; 3] {
                census.abandoned[kind] += 1.0;
            }
            census.by_mode[kind][entry.mode.code()] += 1.0;
            census.lift_gas_rate += efficiency * entry.lift_gas_rate;
            efficiency *= schedule.groups[group].efficiency;
            next = schedule.groups[group].parent;
        }
    }
}
