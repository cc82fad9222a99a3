//! Captures the events of an action. While one is open, a reader goes on as ever: its events are
//! checked on a copy of the running schedule, and are kept for the action in place of the date.

use super::ScheduleBuilder;
use crate::limits;
use crate::problem::{Problem, Result, shortened};
use permea_physics::case::{
    Action, ActionPart, Condition, Event, Expression, GroupEvent, Level, Needs, RuleEvent, Rules,
    Unhashed, WellEvent, matches_pattern,
};
use permea_physics::schedule::RunningSchedule;
use std::mem::{replace, take};

pub(super) struct OpenAction {
    index: usize,
    /// The builder's own, from before the action.
    running: RunningSchedule,
    events: Vec<Event>,
    well_count: usize,
    /// Of the next part.
    order: usize,
}

/// A record of an action whose wells are known only when that runs: those that met its condition,
/// or those that then fit a pattern. It is read once for each well that may be among them.
pub(crate) struct Template {
    action: usize,
    order: usize,
    pattern: String,
    /// How many wells were declared when it was last read, and whether it has been of use for any.
    wells_seen: Option<usize>,
    has_served: bool,
}

/// Stands for the wells that met the condition.
const MATCHED: &str = "?";

impl ScheduleBuilder {
    pub fn is_in_action(&self) -> bool {
        !self.rules.open.is_empty()
    }

    pub fn open_action(
        &mut self,
        name: &str,
        condition: Condition,
        most_runs: usize,
        wait: f64,
    ) -> Result<()> {
        let index = self.rules.rules.actions.len();
        limits::check(index + 1, limits::ACTIONS, "actions")?;
        limits::check(self.rules.open.len() + 1, limits::ACTION_DEPTH, "actions within actions")?;
        self.end_part();
        self.rules.rules.actions.push(Action {
            name: name.into(),
            given_at: self.steps.len(),
            condition,
            most_runs,
            wait,
            parts: Vec::new(),
            later_parts: Unhashed::default(),
        });
        let (running, events) = (self.running.clone(), take(&mut self.events));
        let well_count = self.well_names.count();
        self.rules.open.push(OpenAction { index, running, events, well_count, order: 0 });
        Ok(())
    }

    /// The wells and groups that only the action declares exist from now on, but idle, so that the
    /// deck and other actions can name them.
    pub fn close_action(&mut self) -> Result<()> {
        self.end_part();
        let Some(open) = self.rules.open.pop() else { return Ok(()) };
        let inside = replace(&mut self.running, open.running);
        self.events = open.events;
        for group in self.running.groups().len()..inside.groups().len() {
            self.change_group(group, GroupEvent::Parent(0))?;
        }
        for index in open.well_count..self.well_names.count() {
            let well = inside.well(index).stated();
            self.change_well(index, WellEvent::Group(well.group))?;
            self.change_well(index, WellEvent::Head(well.head))?;
        }
        let action = &self.rules.rules.actions[open.index];
        let moves_boundary = action.events().any(|event| matches!(event, Event::Boundary(_)));
        self.add(Event::Rule(RuleEvent::Action(open.index, action.name.clone())))?;
        if moves_boundary {
            return Err("an action cannot change boundary conditions, sources or aquifers".into());
        }
        Ok(())
    }

    /// Counts an event that may be an action's.
    pub(in crate::schedule) fn note_event(&mut self, event: &Event) -> Result<()> {
        if self.is_in_action() || self.well_names.picked.is_some() {
            self.rules.event_count += 1;
            if let Event::Well(well, _) = *event {
                self.rules.changed_wells.insert(well);
            }
            return self.check_event_count();
        }
        Ok(())
    }

    fn check_event_count(&self) -> Result<()> {
        limits::check(self.rules.event_count, limits::EVENTS_IN_ACTIONS, "changes in actions")
    }

    /// Gives the events so far to the innermost open action.
    fn end_part(&mut self) {
        let Some(open) = self.rules.open.last_mut() else { return };
        if !self.events.is_empty() {
            let (order, events) = (open.order, take(&mut self.events));
            let part = ActionPart { order, needs: Needs::Nothing, events };
            self.rules.rules.actions[open.index].parts.push(part);
        }
        open.order += 2;
    }

    /// For a record that is about the wells of this name, if it needs one.
    pub fn template(&mut self, name: &str) -> Option<Template> {
        // A list stands for the wells that it holds now.
        let is_list = name != "*" && name.starts_with(['*', '\\']);
        if is_list || !name.contains(['*', '?']) || self.well_names.index(name).is_some() {
            return None;
        }
        self.end_part();
        let open = self.rules.open.last()?;
        let (action, order, pattern) = (open.index, open.order - 1, name.into());
        Some(Template { action, order, pattern, wells_seen: None, has_served: false })
    }

    fn candidates(&self, template: &Template) -> Vec<usize> {
        let rules = &self.rules.rules;
        let (first, count) = match template.wells_seen {
            None => (0, self.well_names.count()),
            // The schedule leaves out what comes after its last step.
            Some(_) if rules.actions[template.action].given_at == self.steps.len() => (0, 0),
            Some(seen) => (seen, self.running.state().wells.len()),
        };
        let fits = |&well: &usize| match (&*template.pattern, self.well_names.name(well)) {
            (MATCHED, name) => {
                can_match(rules, &rules.actions[template.action].condition, well, name)
            }
            (pattern, name) => matches_pattern(pattern, name),
        };
        (first..count).filter(fits).collect()
    }
}

fn can_match(rules: &Rules, condition: &Condition, well: usize, name: &str) -> bool {
    match condition {
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().any(|part| can_match(rules, part, well, name))
        }
        Condition::Compare(sides, _) => {
            let (quantity, owners) = match &sides[0] {
                Expression::Vector(vector, owners) => (vector, owners),
                Expression::Udq(udq, owners) => (&rules.udqs[*udq].name, owners),
                _ => return false,
            };
            Level::of(quantity) == Level::Wells && owners.picks(Level::Wells, well, name)
        }
    }
}

/// Reads a template for each of its wells: once where it stands, and once more at the end of the deck
/// for those declared since. It is an error if it suits none. Returns what else to warn of.
pub(crate) fn read_for_wells<R>(
    reader: &mut R,
    schedule: fn(&mut R) -> &mut ScheduleBuilder,
    template: &mut Template,
    read: impl Fn(&mut R) -> Result<()>,
) -> Result<Option<Problem>> {
    let (is_later, mut first_failure) = (template.wells_seen.is_some(), None);
    for well in schedule(reader).candidates(template) {
        schedule(reader).events.clear();
        schedule(reader).well_names.picked = Some(well);
        let outcome = read(reader);
        let schedule = schedule(reader);
        schedule.well_names.picked = None;
        let events = take(&mut schedule.events);
        schedule.check_event_count()?;
        if let Err(problem) = outcome {
            first_failure.get_or_insert((problem, well));
            continue;
        }
        let needs = match &*template.pattern {
            MATCHED => Needs::MatchedWell(well),
            _ => Needs::DeclaredWell(well),
        };
        let action = &mut schedule.rules.rules.actions[template.action];
        let parts = if is_later { &mut action.later_parts.0 } else { &mut action.parts };
        parts.push(ActionPart { order: template.order, needs, events });
        template.has_served = true;
    }
    let names = &schedule(reader).well_names;
    template.wells_seen = Some(names.count());
    match first_failure {
        Some((problem, _)) if !template.has_served => Err(problem),
        Some((mut problem, well)) => {
            problem.message += &format!("\nso here the action leaves {} alone", names.name(well));
            Ok(Some(problem))
        }
        None => Ok((is_later && !template.has_served).then(|| {
            format!("`{}` stands for no well in this action", shortened(&template.pattern)).into()
        })),
    }
}
