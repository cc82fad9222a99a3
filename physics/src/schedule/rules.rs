//! The actions that wait and the user-defined quantities, as the events so far have left them.

use super::RunningSchedule;
use super::targets::Targets;
use crate::case::{Event, Expression, GroupEvent, RuleEvent, UdqEvent, Update, WellEvent};
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct RunningRules {
    /// In the order in which their conditions are tested.
    pub waiting: Vec<WaitingAction>,
    /// As in the schedule's list, up to the last that has had an event.
    pub udqs: Vec<RunningUdq>,
    /// Formulas are evaluated in the order in which their quantities were first assigned or defined.
    pub order: Vec<usize>,
    pub(super) targets: Targets,
    /// What an undefined value counts as in a target.
    pub undefined: f64,
    /// The events that an action has left with no sense, and why. They wait for the log.
    pub passed_over: Vec<(Event, String)>,
}

#[derive(Clone)]
pub(crate) struct WaitingAction {
    pub index: usize,
    name: String,
    pub runs: usize,
    pub last_run: f64,
}

#[derive(Clone, Default)]
pub(crate) struct RunningUdq {
    pub formula: Option<Arc<Expression>>,
    pub update: Update,
    pub values: Values,
    is_ordered: bool,
}

/// A number, or one for each well or group. NaN is undefined.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    /// Of the first owners.
    pub each: Vec<f64>,
    pub of_others: f64,
}

impl Default for Values {
    fn default() -> Self {
        Self::uniform(f64::NAN)
    }
}

impl Values {
    pub fn uniform(value: f64) -> Self {
        Self { each: Vec::new(), of_others: value }
    }

    pub fn at(&self, owner: usize) -> f64 {
        self.each.get(owner).copied().unwrap_or(self.of_others)
    }
}

impl RunningRules {
    pub fn value(&self, udq: usize, owner: usize) -> f64 {
        self.udqs.get(udq).map_or(f64::NAN, |udq| udq.values.at(owner))
    }

    /// As reports, conditions and targets have it.
    pub fn defined_value(&self, udq: usize, owner: usize) -> f64 {
        Some(self.value(udq, owner)).filter(|value| !value.is_nan()).unwrap_or(self.undefined)
    }

    fn change_udq(&mut self, index: usize, event: &UdqEvent) {
        self.udqs.resize(self.udqs.len().max(index + 1), RunningUdq::default());
        let udq = &mut self.udqs[index];
        match *event {
            UdqEvent::Update(update) => return udq.update = update,
            UdqEvent::Define(ref formula) => {
                (udq.formula, udq.update) = (Some(Arc::new((**formula).clone())), Update::On);
            }
            UdqEvent::Assign(None, value) => {
                (udq.formula, udq.values) = (None, Values::uniform(value));
            }
            UdqEvent::Assign(Some(ref owners), value) => {
                let Values { each, of_others } = &mut udq.values;
                for &owner in owners {
                    each.resize(each.len().max(owner + 1), *of_others);
                    each[owner] = value;
                }
                udq.formula = None;
            }
        }
        if !std::mem::replace(&mut udq.is_ordered, true) {
            self.order.push(index);
        }
    }
}

impl RunningSchedule {
    pub(super) fn apply_rule(&mut self, event: &RuleEvent) {
        match *event {
            RuleEvent::Action(index, ref name) => {
                let new = WaitingAction { index, name: name.clone(), runs: 0, last_run: 0.0 };
                match self.rules.waiting.iter_mut().find(|old| old.name == *name) {
                    Some(old) => *old = new,
                    None => self.rules.waiting.push(new),
                }
            }
            RuleEvent::Udq(index, ref event) => self.rules.change_udq(index, event),
            RuleEvent::Target(target) => self.hand_over(target),
        }
    }

    /// The reader checks each event with the deck's own alone, but actions change the tree too.
    pub(super) fn check_tree(&self, event: &Event) -> Result<(), String> {
        match *event {
            Event::Group(child, GroupEvent::Parent(parent)) if !self.rules.waiting.is_empty() => {
                let above = |&group: &usize| self.groups.get(group)?.parent;
                match std::iter::successors(Some(parent), above).any(|group| group == child) {
                    true => Err("a group cannot belong to one that is part of it".into()),
                    false => Ok(()),
                }
            }
            Event::Well(_, WellEvent::Group(group))
                if !self.rules.waiting.is_empty() && group >= self.groups.len() =>
            {
                Err("its new group is not declared yet".into())
            }
            _ => Ok(()),
        }
    }
}
