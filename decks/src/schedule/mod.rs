//! Builds the schedule: a reader adds events, and ends one report step after another.

mod groups;
mod names;
mod rules;
mod vfp;
mod wells;

pub(crate) use names::Names;
pub(crate) use permea_physics::case::matches_pattern;
pub(crate) use rules::{Parser, Template, Text, month, read_for_wells};
pub(crate) use vfp::vfp_size;
pub(crate) use wells::check_rate_kind;

use crate::diagnostics::Diagnostics;
use crate::limits;
use crate::problem::Result;
use crate::text::Place;
use chrono::NaiveDateTime;
use permea_physics::case::{Event, ReportStep, Schedule, WellEvent, WellStatus};
use permea_physics::schedule::RunningSchedule;
use permea_physics::units::DAY;
use std::collections::HashSet;

pub(crate) struct ScheduleBuilder {
    pub well_names: Names,
    pub group_names: Names,
    /// Those of a TOML deck, which are numbered from 1 in this order.
    pub vfp_names: Names,
    pub rules: rules::RulesBuilder,
    /// The groups that another has ever been put under.
    parents: HashSet<usize>,
    /// It takes each event as the run will, so that a bad one is found at its line.
    running: RunningSchedule,
    /// Those since the last report step.
    events: Vec<Event>,
    steps: Vec<ReportStep>,
}

impl ScheduleBuilder {
    pub fn new() -> Self {
        let mut group_names = Names::new("group");
        group_names.add("FIELD");
        Self {
            well_names: Names::new("well"),
            group_names,
            vfp_names: Names::new("VFP table"),
            rules: Default::default(),
            parents: HashSet::from([groups::FIELD]),
            running: RunningSchedule::default(),
            events: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// Seconds from the start to the end of the last report step.
    pub fn time(&self) -> f64 {
        self.steps.last().map_or(0.0, |step| step.end_time)
    }

    /// How many report steps have ended.
    pub fn completed(&self) -> usize {
        self.steps.len()
    }

    pub fn running(&self) -> &RunningSchedule {
        &self.running
    }

    pub fn add(&mut self, event: Event) -> Result<()> {
        self.note_event(&event)?;
        self.running.apply(&event)?;
        self.events.push(event);
        Ok(())
    }

    /// Ends a report step. The state of a well is judged only now, after all changes of the date.
    pub fn end_step(
        &mut self,
        time: f64,
        place: &Place,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let (day, now) = (time / DAY, self.time() / DAY);
        if time < self.time() {
            return Err(place.problem(format!("time goes back, from day {now} to day {day}")));
        }
        if day > limits::DAYS {
            return Err(
                place.problem(format!("too long a run: the limit is {} days", limits::DAYS))
            );
        }
        if time == self.time() {
            diagnostics.warn(place.problem("a report step of no length is left out"));
            return Ok(());
        }
        self.check_room_for_steps(1).map_err(|problem| problem.at(place))?;
        for index in self.running.unsettled() {
            // It then stays shut until the deck opens the well itself.
            let well = self.well(index);
            if well.stated().status != WellStatus::Shut
                && well.is_closed_off()
                && !self.rules.may_change(index)
            {
                self.change_well(index, WellEvent::Status(WellStatus::Shut))?;
                let name = self.well_names.name(index);
                let message = format!("well {name} is shut, since all its connections are");
                diagnostics.warn(place.problem(message));
            }
        }
        self.running.settle();
        self.running.end_report_step();
        self.steps.push(ReportStep { end_time: time, events: self.events.drain(..).collect() });
        Ok(())
    }

    pub fn check_room_for_steps(&self, more: usize) -> Result<()> {
        limits::check(self.steps.len().saturating_add(more), limits::REPORT_STEPS, "report steps")
    }

    /// Wells, groups and actions that are declared after the last step are left out.
    pub fn finish(self) -> Schedule {
        let mut rules = self.rules.rules;
        rules.actions.retain(|action| action.given_at < self.steps.len());
        if rules.is_empty() {
            rules = Default::default();
        }
        let state = self.running.state();
        Schedule {
            well_names: self.well_names.first(state.wells.len()),
            group_names: self.group_names.first(state.groups.len().max(1)),
            steps: self.steps,
            rules,
        }
    }
}

pub(crate) fn seconds_between(start: NaiveDateTime, date: NaiveDateTime) -> f64 {
    (date - start).as_seconds_f64()
}
