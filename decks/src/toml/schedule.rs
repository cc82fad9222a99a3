//! The tables `[wells]`, `[groups]` and `[[schedule]]`: periods, each with its changes and report steps.

use super::Reader;
use super::controls::read_group;
use super::rules::Pending;
use super::value::{Table, Value};
use super::wells::read_well;
use crate::builder::Part;
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::{ScheduleBuilder, seconds_between};
use chrono::{Months, NaiveDateTime};
use permea_physics::case::{DissolutionLimit, Event};
use permea_physics::schedule::ScheduleState;
use permea_physics::units::DAY;

const PERIOD_KEYS: &str = "until every steps vfp wells groups rules dissolution_rate";

impl Reader<'_> {
    pub(super) fn read_schedule(&mut self, deck: &Table) -> Result<()> {
        let mut schedule = ScheduleBuilder::new();
        let mut pending = Vec::new();
        self.read_changes(&mut schedule, deck, &mut pending)?;
        let periods = deck.require("schedule")?;
        let errors = self.builder.diagnostics.error_count();
        for period in periods.one_or_more() {
            let outcome = self.read_period(&mut schedule, &period, &mut pending);
            self.builder.accept(Part::Schedule, outcome.map_err(|it| it.at(&period.place())));
        }
        for entry in &mut pending {
            self.attempt(Part::Schedule, |reader| reader.read_pending(&mut schedule, entry));
        }
        self.warn_of_empty_groups(&schedule, deck);
        schedule.finish_into(&mut self.builder);
        if self.builder.case.schedule.steps.is_empty()
            && self.builder.diagnostics.error_count() == errors
        {
            return Err(periods.problem("has no report step"));
        }
        Ok(())
    }

    fn read_changes<'a>(
        &mut self,
        schedule: &mut ScheduleBuilder,
        table: &Table<'a>,
        pending: &mut Vec<Pending<'a>>,
    ) -> Result<()> {
        let entries =
            |key| table.read(key, |all| Ok(all.open()?.entries())).map(Option::unwrap_or_default);
        for (name, value) in entries("vfp")? {
            let outcome = self.read_vfp_table(schedule, name, &value);
            self.builder
                .accept(Part::Schedule, outcome.map_err(|problem| problem.at(&value.place())));
        }
        let (groups, wells) = (entries("groups")?, entries("wells")?);
        for (name, value) in groups {
            let outcome = read_group(schedule, self.builder.case.phases, name, &value);
            self.builder
                .accept(Part::Schedule, outcome.map_err(|problem| problem.at(&value.place())));
        }
        for (name, value) in wells {
            let outcome = read_well(schedule, &self.builder.case, name, &value)
                .and_then(|()| self.read_injected_tracers(schedule, name, &value));
            self.builder
                .accept(Part::Schedule, outcome.map_err(|problem| problem.at(&value.place())));
        }
        for rule in table.get("rules").iter().flat_map(Value::one_or_more) {
            let outcome = self.read_rule(schedule, &rule, pending);
            self.builder.accept(Part::Schedule, outcome.map_err(|it| it.at(&rule.place())));
        }
        Ok(())
    }

    /// Naming a group makes it, so a misspelt name shows only as a group with nothing in it.
    fn warn_of_empty_groups(&mut self, schedule: &ScheduleBuilder, deck: &Table) {
        let ScheduleState { groups, wells, .. } = schedule.running().state();
        let mut is_used = vec![false; groups.len()];
        let parents = groups.iter().filter_map(|group| group.parent);
        parents.chain(wells.iter().map(|well| well.group)).for_each(|group| is_used[group] = true);
        for group in (1..groups.len()).filter(|&group| !is_used[group]) {
            let cause =
                format!("ends with no well in group `{}`", schedule.group_names.name(group));
            self.builder.diagnostics.warn(deck.value.problem(&cause));
        }
    }

    fn read_period<'a>(
        &mut self,
        schedule: &mut ScheduleBuilder,
        value: &Value<'a>,
        pending: &mut Vec<Pending<'a>>,
    ) -> Result<()> {
        let period = value.table(PERIOD_KEYS)?;
        self.read_changes(schedule, &period, pending)?;
        if !self.builder.case.phases.dissolved_gas {
            period.forbid("dissolution_rate", "without live oil")?;
        } else if let Some(rate) = period.measure("dissolution_rate", GAS_OIL_RATIO)? {
            let limit = DissolutionLimit { rate: rate / DAY, only_beside_free_gas: false };
            schedule.add(Event::DissolutionLimit(Some(limit)))?;
        }
        let (times, given_by) = report_times(&period, schedule, self.builder.case.start)?;
        let diagnostics = &mut self.builder.diagnostics;
        times
            .into_iter()
            .try_for_each(|time| schedule.end_step(time, &given_by.place(), diagnostics))
    }
}

/// The ends of a period's report steps, and the value to blame for them.
fn report_times<'a>(
    period: &Table<'a>,
    schedule: &ScheduleBuilder,
    start: NaiveDateTime,
) -> Result<(Vec<f64>, Value<'a>)> {
    let (mut times, now) = (Vec::new(), schedule.time());
    if let Some(steps) = period.get("steps") {
        period.forbid("until every", "beside `steps`")?;
        for step in steps.one_or_more() {
            times.push(times.last().unwrap_or(&now) + step.measure(DURATION)?);
        }
        return Ok((times, steps));
    }
    let until =
        period.get("until").ok_or_else(|| period.value.problem("needs `until` or `steps`"))?;
    let end = if until.is_number() {
        until.measure(DURATION)?
    } else {
        seconds_between(start, until.date()?)
    };
    if let Some(every) = period.get("every") {
        let nth = regular_times(&every, now, start)?;
        // A last step shorter than this would only be rounding.
        let before_end = (1..).map(nth).take_while(|&time| time < end - 1e-9 * (end - now));
        for time in before_end {
            schedule
                .check_room_for_steps(times.len() + 2)
                .map_err(|problem| problem.at(&every.place()))?;
            times.push(time);
        }
    }
    times.push(end);
    Ok((times, until))
}

/// The nth report time after `now`. Months and years are counted from the start of the run.
fn regular_times(every: &Value, now: f64, start: NaiveDateTime) -> Result<Box<dyn Fn(u32) -> f64>> {
    if every.is_number() {
        let length = every.measure(POSITIVE)? * DAY;
        return Ok(Box::new(move |n| now + f64::from(n) * length));
    }
    let months = every.choice(&[("month", 1), ("quarter", 3), ("year", 12)])?;
    let time = move |n: u32| {
        let date = start.checked_add_months(Months::new(n * months));
        date.map_or(f64::INFINITY, |date| seconds_between(start, date))
    };
    let passed = (1..).take_while(|&n| time(n) <= now).count() as u32;
    Ok(Box::new(move |n| time(passed + n)))
}
