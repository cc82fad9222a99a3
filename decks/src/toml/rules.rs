//! The tables `[[rules]]`: changes to wells and groups that wait for a condition.

use super::Reader;
use super::controls::read_group;
use super::value::Value;
use super::wells::read_well;
use crate::measure::DURATION;
use crate::problem::Result;
use crate::schedule::{Parser, ScheduleBuilder, Template, Text, read_for_wells};
use std::collections::HashMap;

const RULE_KEYS: &str = "name when runs wait wells groups";

/// An entry of a rule's `wells` that is read again, for the wells that are declared after it.
pub(super) struct Pending<'a>(Template, &'a str, Value<'a>);

impl Reader<'_> {
    pub(super) fn read_rule<'a>(
        &mut self,
        schedule: &mut ScheduleBuilder,
        value: &Value<'a>,
        pending: &mut Vec<Pending<'a>>,
    ) -> Result<()> {
        let table = value.table(RULE_KEYS)?;
        let (when, mut text) = (table.require("when")?, Text::new(value.place()));
        text.push(when.text()?, when.place());
        let no_lists = HashMap::new();
        let parser = Parser::new(text, &mut schedule.rules, &mut self.builder.case, &no_lists);
        let condition = parser.condition().map_err(|problem| problem.at(&when.place()))?;
        let runs = table.read("runs", |runs| {
            usize::try_from(runs.integer()?).map_err(|_| runs.problem("must not be negative"))
        })?;
        let entries =
            |key| table.read(key, |all| Ok(all.open()?.entries())).map(Option::unwrap_or_default);
        let (groups, wells) = (entries("groups")?, entries("wells")?);
        let name = table.read("name", Value::text)?.unwrap_or(when.text()?);
        let wait = table.measure("wait", DURATION)?.unwrap_or(0.0);

        schedule.open_action(name, condition, runs.unwrap_or(1), wait)?;
        let read_changes = || {
            for (name, value) in groups {
                read_group(schedule, self.builder.case.phases, name, &value)?;
            }
            for (name, value) in wells {
                let Some(template) = schedule.template(name) else {
                    read_well(schedule, &self.builder.case, name, &value)?;
                    continue;
                };
                let mut entry = Pending(template, name, value);
                self.read_pending(schedule, &mut entry)?;
                pending.push(entry);
            }
            Ok(())
        };
        let outcome: Result<()> = { read_changes }();
        outcome.and(schedule.close_action())
    }

    pub(super) fn read_pending(
        &mut self,
        schedule: &mut ScheduleBuilder,
        Pending(template, name, value): &mut Pending,
    ) -> Result<()> {
        let read = |it: &mut ScheduleBuilder| read_well(it, &self.builder.case, name, value);
        let outcome = read_for_wells(schedule, |it| it, template, read);
        if let Some(warning) = outcome.map_err(|problem| problem.at(&value.place()))? {
            self.builder.diagnostics.warn(warning.at(&value.place()));
        }
        Ok(())
    }
}
