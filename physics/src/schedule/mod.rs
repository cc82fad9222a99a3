//! The schedule as it runs. Every change, whoever makes it, is an event that [`RunningSchedule::apply`]
//! takes; what follows from all the events of a date is judged once, by [`RunningSchedule::settle`].

mod boundaries;
mod connections;
mod control;
mod decision;
mod factors;
mod group;
mod rules;
mod targets;
mod testing;
mod well;

pub use boundaries::Boundaries;
pub use decision::Decision;
pub use factors::with_factors;
pub(crate) use factors::{check_connections, completions, mark_inactive};
pub(crate) use rules::{RunningRules, Values};
pub use targets::stand_ins;
pub use well::ScheduledWell;

use crate::case::{
    DissolutionLimit, Event, Group, Mixing, Schedule, TransmissibilityChange, VfpTables, Well,
    WellEvent,
};
use crate::units::{ATMOSPHERE, BAR};
use group::{change_group, new_group};
use std::collections::BTreeMap;
use std::sync::Arc;

/// All that is in force at one time. Copies share the wells and groups that have not changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ScheduleState {
    /// Those declared so far, ordered as the schedule's names.
    pub wells: Arc<Vec<Arc<Well>>>,
    pub groups: Arc<Vec<Group>>,
    pub boundaries: Arc<Boundaries>,
    /// The concentrations that are injected, by tracer and well. None is zero.
    pub injected_tracers: Arc<BTreeMap<(usize, usize), f64>>,
    pub dissolution_limit: Option<DissolutionLimit>,
    /// All so far, in order.
    pub transmissibility_changes: Arc<Vec<Arc<TransmissibilityChange>>>,
    pub mixing: Arc<Mixing>,
    pub vfp_tables: Arc<VfpTables>,
    /// The deck's limits on any time step, and on the first of this report step.
    pub largest_step: Option<f64>,
    pub first_step: Option<f64>,
}

#[derive(Clone)]
pub struct RunningSchedule {
    state: ScheduleState,
    /// The report step, from 0, that events now belong to.
    report_step: usize,
    wells: Vec<ScheduledWell>,
    groups: Arc<Vec<Group>>,
    /// The wells that have had an event since it was last settled.
    unsettled: Vec<usize>,
    /// What takes effect again with the next report step.
    repeated: Vec<Event>,
    /// Of a producer and of an injector.
    default_bhp: [f64; 2],
    pub(crate) rules: RunningRules,
}

impl Default for RunningSchedule {
    fn default() -> Self {
        Self {
            state: ScheduleState::default(),
            report_step: 0,
            wells: Vec::new(),
            groups: Arc::new(vec![new_group(None)]),
            unsettled: Vec::new(),
            repeated: Vec::new(),
            default_bhp: [ATMOSPHERE, 6895.0 * BAR],
            rules: RunningRules::default(),
        }
    }
}

impl RunningSchedule {
    /// An event that makes no sense for its well changes nothing, and the error says why.
    pub fn apply(&mut self, event: &Event) -> Result<(), String> {
        self.check_tree(event)?;
        match *event {
            Event::Well(index, ref event) => {
                if self.wells.len() <= index {
                    self.unsettled.extend(self.wells.len()..index);
                    self.wells.resize(index + 1, ScheduledWell::new(self.default_bhp[0]));
                }
                if self.unsettled.last() != Some(&index) {
                    self.unsettled.push(index);
                }
                self.wells[index].apply(event, self.report_step, self.default_bhp)?;
                if let WellEvent::MultiplyTarget { target, factor, times: times @ 2.. } = *event {
                    let again = WellEvent::MultiplyTarget { target, factor, times: times - 1 };
                    self.repeated.push(Event::Well(index, again));
                }
            }
            Event::Group(index, ref event) => {
                let groups = Arc::make_mut(&mut self.groups);
                groups.resize(groups.len().max(index + 1), new_group(Some(0)));
                change_group(&mut groups[index], event);
            }
            Event::DefaultPressureLimit { of_injectors, bhp } => {
                self.default_bhp[usize::from(of_injectors)] = bhp;
            }
            Event::DissolutionLimit(limit) => {
                self.limit_mixing().dissolution_limits.clear();
                self.state.dissolution_limit = limit;
            }
            Event::DissolutionLimits(ref limits) => {
                self.limit_mixing().dissolution_limits.clone_from(limits);
                self.state.dissolution_limit = None;
            }
            Event::VaporisationLimits(ref limits) => {
                self.limit_mixing().vaporisation_limits.clone_from(limits);
            }
            Event::Propensities(propensities) => {
                self.state.mixing = Arc::new(Mixing { propensities, ..Mixing::default() });
                self.state.dissolution_limit = None;
            }
            Event::Boundary(event) => Arc::make_mut(&mut self.state.boundaries).apply(event),
            Event::InjectTracer { well, tracer, concentration } => {
                let injected = Arc::make_mut(&mut self.state.injected_tracers);
                if concentration == 0.0 {
                    injected.remove(&(tracer, well));
                } else {
                    injected.insert((tracer, well), concentration);
                }
            }
            Event::Transmissibility(ref change) => {
                Arc::make_mut(&mut self.state.transmissibility_changes).push(change.clone());
            }
            Event::VfpTable { of_injectors, number, ref table } => {
                let tables = Arc::make_mut(&mut self.state.vfp_tables);
                tables.insert((of_injectors, number), table.clone());
            }
            Event::Rule(ref event) => self.apply_rule(event),
            Event::LargestStep(length) => self.state.largest_step = Some(length),
            Event::FirstStep(length) => self.state.first_step = length,
        }
        Ok(())
    }

    fn limit_mixing(&mut self) -> &mut Mixing {
        let mixing = Arc::make_mut(&mut self.state.mixing);
        mixing.propensities = Default::default();
        mixing
    }

    /// Puts the events so far in force. Returns whether any well or group has changed.
    pub fn settle(&mut self) -> bool {
        let groups = self.rules.filled_groups(&self.groups);
        let mut has_changed =
            !Arc::ptr_eq(&groups, &self.state.groups) && groups != self.state.groups;
        self.state.groups = groups;
        self.unsettled.extend(self.rules.wells_with_targets());
        for index in self.unsettled() {
            let well = self.wells[index].in_force(|well| self.rules.fill_well(index, well));
            match self.state.wells.get(index) {
                Some(old) if **old == well => continue,
                Some(_) => Arc::make_mut(&mut self.state.wells)[index] = Arc::new(well),
                None => Arc::make_mut(&mut self.state.wells).push(Arc::new(well)),
            }
            has_changed = true;
        }
        self.unsettled.clear();
        has_changed
    }

    /// Moves on to the next report step.
    pub fn end_report_step(&mut self) {
        (self.report_step, self.state.first_step) = (self.report_step + 1, None);
        let repeated = std::mem::take(&mut self.repeated);
        self.apply_checked(&repeated);
    }

    /// Applies events that are known to make sense, and settles them.
    pub fn take<'a>(&mut self, events: impl IntoIterator<Item = &'a Event>) -> bool {
        self.apply_checked(events).settle()
    }

    fn apply_checked<'a>(&mut self, events: impl IntoIterator<Item = &'a Event>) -> &mut Self {
        for event in events {
            if let Err(cause) = self.apply(event) {
                assert!(!self.rules.waiting.is_empty(), "only an action can undo a check: {cause}");
                self.rules.passed_over.push((event.clone(), cause));
            }
        }
        self
    }

    /// As it was last settled.
    pub fn state(&self) -> &ScheduleState {
        &self.state
    }

    /// With every event so far, settled or not.
    pub fn well(&self, index: usize) -> &ScheduledWell {
        &self.wells[index]
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The wells that have had an event since it was last settled, in order.
    pub fn unsettled(&self) -> Vec<usize> {
        let mut wells = self.unsettled.clone();
        wells.sort_unstable();
        wells.dedup();
        wells
    }
}

impl Schedule {
    /// What the deck alone puts in force during each report step.
    pub fn states(&self) -> impl Iterator<Item = ScheduleState> {
        let mut running = RunningSchedule::default();
        self.steps.iter().map(move |step| {
            running.take(&step.events);
            let state = running.state.clone();
            running.end_report_step();
            state
        })
    }
}
