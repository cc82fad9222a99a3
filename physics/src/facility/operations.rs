//! How the wells and groups have run so far, and the log of what changes in that.

use super::group_control::GuideRates;
use super::{Facility, LastHeads};
use crate::case::{Phase, RateKind, RateLimit, Schedule, Well, WellStatus};
use crate::report::{LogEntry, LogKind, StepReport, WellMode};
use crate::schedule::ScheduleState;
use crate::units::{Quantity, UnitSystem};
use permea_solvers::parallel::Communicator;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Operations {
    /// By well.
    pub has_flowed: Vec<bool>,
    /// By well, in the last step. One that was not open counts as shut.
    pub modes: Vec<WellMode>,
    /// By well.
    pub heads: Vec<LastHeads>,
    /// By group: whether its own limits held its production, and its injection of each phase.
    pub is_limited: Vec<[bool; 4]>,
    /// Of the last step.
    pub guides: GuideRates,
}

impl Operations {
    pub fn new(schedule: &Schedule) -> Self {
        let wells = schedule.well_names.len();
        Self {
            has_flowed: vec![false; wells],
            modes: vec![WellMode::Shut; wells],
            heads: vec![LastHeads::default(); wells],
            is_limited: vec![[false; 4]; schedule.group_names.len()],
            guides: GuideRates::default(),
        }
    }

    pub fn store(&self, mut put: impl FnMut(&str, Vec<f64>)) {
        put("wells/has_flowed", self.has_flowed.iter().map(|&has| has.into()).collect());
        put("wells/modes", self.modes.iter().map(|mode| mode.code() as f64).collect());
        put("wells/drawdowns", self.heads.iter().map(|last| last.drawdown).collect());
        put("wells/head_counts", self.heads.iter().map(|last| last.heads.len() as f64).collect());
        put("wells/heads", self.heads.iter().flat_map(|last| last.heads.clone()).collect());
        put("groups/is_limited", self.is_limited.iter().flatten().map(|&is| is.into()).collect());
        self.guides.store(put);
    }

    /// `None` if the arrays are damaged.
    pub fn restore<'a>(&mut self, get: impl Fn(&str) -> &'a [f64]) -> Option<()> {
        let flags = self.has_flowed.iter_mut().zip(get("wells/has_flowed"));
        let flags = flags.chain(self.is_limited.iter_mut().flatten().zip(get("groups/is_limited")));
        flags.for_each(|(flag, &stored)| *flag = stored != 0.0);
        for (mode, &code) in self.modes.iter_mut().zip(get("wells/modes")) {
            *mode = *WellMode::ALL.get(code as usize)?;
        }
        let mut heads = get("wells/heads");
        let wells = get("wells/head_counts").iter().zip(get("wells/drawdowns"));
        for (last, (&count, &drawdown)) in self.heads.iter_mut().zip(wells) {
            *last = LastHeads { heads: heads.split_off(..count as usize)?.to_vec(), drawdown };
        }
        self.guides = GuideRates::restore(get);
        Some(())
    }

    pub fn keep_heads(&mut self, facility: &Facility, ranks: &dyn Communicator) {
        let flowing =
            facility.wells.iter().filter(|it| it.is_flowing() && it.connections.len() > 1);
        let own = Vec::from_iter(flowing.map(|well| (well.index, well.heads())));
        self.heads.fill(LastHeads::default());
        for (index, heads) in ranks.all_gather(own).into_iter().flatten() {
            self.heads[index] = heads;
        }
    }

    /// Forgets those of the wells that events have given other connections, or another fluid.
    pub fn forget_heads(&mut self, before: &ScheduleState, now: &ScheduleState) {
        for ((old, new), heads) in before.wells.iter().zip(now.wells.iter()).zip(&mut self.heads) {
            if !Arc::ptr_eq(&old.connections, &new.connections)
                || old.control.injects != new.control.injects
            {
                *heads = LastHeads::default();
            }
        }
    }

    /// Takes an accepted step's report. Returns what has changed that the deck did not order.
    pub fn note(
        &mut self,
        facility: &Facility,
        report: &StepReport,
        (schedule, units): (&Schedule, UnitSystem),
    ) -> Vec<LogEntry> {
        let mut log = Vec::new();
        let mut add = |kind, name: &String, message| {
            log.push(LogEntry { time: report.time, kind, name: name.clone(), message });
        };
        for (index, well) in facility.schedule.wells.iter().enumerate() {
            let is_open = well.status == WellStatus::Open;
            let mode = if is_open { report.wells[index].mode } else { WellMode::Shut };
            let before = std::mem::replace(&mut self.modes[index], mode);
            self.has_flowed[index] |= !matches!(mode, WellMode::Shut | WellMode::Stopped);
            if is_own_switch(well, before, mode) {
                add(LogKind::ControlSwitched, &schedule.well_names[index], held(well, mode, units));
            }
        }
        self.guides.clone_from(&facility.group_control.guides);
        let were_limited =
            std::mem::replace(&mut self.is_limited, vec![[false; 4]; schedule.group_names.len()]);
        for &(group, injected, RateLimit { kind, rate }) in &facility.limiting_groups {
            let flow = injected.map_or(0, |phase| 1 + phase as usize);
            self.is_limited[group][flow] = true;
            if !were_limited[group][flow] {
                let (what, quantity) = measured(kind);
                let (rate, way) = (
                    units.show(quantity, rate),
                    if flow == 0 { "production" } else { "injection" },
                );
                let message = format!("now held by its limit of {rate} on {what} {way}");
                add(LogKind::GroupLimitReached, &schedule.group_names[group], message);
            }
        }
        log
    }
}

fn is_own_switch(well: &Well, before: WellMode, now: WellMode) -> bool {
    let is_limit = |limit: &RateLimit| WellMode::Rate(limit.kind).code() == before.code();
    match (before, now) {
        _ if before.code() == now.code() => false,
        (_, WellMode::Shut) => false,
        (_, WellMode::Stopped) => true,
        (_, WellMode::Bhp | WellMode::Thp) if !well.control.rates.is_empty() => true,
        // The deck has opened it, or taken away the limit that held it.
        (WellMode::Shut, _) => false,
        (WellMode::Rate(_), _) => well.control.rates.iter().any(is_limit),
        _ => true,
    }
}

fn held(well: &Well, mode: WellMode, units: UnitSystem) -> String {
    match mode {
        WellMode::Bhp => {
            let limit = units.show(Quantity::Pressure, well.control.bhp);
            format!("now held by its pressure limit of {limit}")
        }
        WellMode::Thp => {
            let limit = units.show(Quantity::Pressure, well.wellhead.thp.unwrap_or_default());
            format!("now held by its tubing-head pressure limit of {limit}")
        }
        WellMode::Rate(kind) => format!("now held by its limit on the {} rate", measured(kind).0),
        WellMode::Group => "now held by a group's limit".into(),
        WellMode::Stopped | WellMode::Shut => "does not flow within its limits".into(),
    }
}

pub(super) fn measured(kind: RateKind) -> (&'static str, Quantity) {
    match kind {
        RateKind::Surface(Phase::Gas) => ("gas", Quantity::GasRate),
        RateKind::Surface(phase) => (phase.name(), Quantity::LiquidRate),
        RateKind::Liquid => ("liquid", Quantity::LiquidRate),
        RateKind::Reservoir | RateKind::ObservedReservoir => ("reservoir", Quantity::ReservoirRate),
    }
}
