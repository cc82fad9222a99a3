//! Actions (ACTIONX): events that wait for a condition, and not for a date.

use super::{Comparison, Event, Expression, Udq, UdqParameters, Unhashed};
use serde::{Deserialize, Serialize};

/// What the schedule's events of actions and user-defined quantities refer to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    /// In the order in which the deck gives them.
    pub actions: Vec<Action>,
    /// In the order of first mention.
    pub udqs: Vec<Udq>,
    pub udq_parameters: UdqParameters,
    /// The summary vectors that are read, named as in [`Expression::Vector`].
    pub vectors: Vec<String>,
}

impl Rules {
    pub fn is_empty(&self) -> bool {
        self.actions.is_empty() && self.udqs.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Action {
    pub name: String,
    /// The report step, from 0, in which the deck gives it.
    pub given_at: usize,
    pub condition: Condition,
    pub most_runs: usize,
    /// The least time between two runs.
    pub wait: f64,
    pub parts: Vec<ActionPart>,
    /// For the wells that are declared after it. To add a well to a deck does not change its past.
    pub later_parts: Unhashed<Vec<ActionPart>>,
}

/// What one record of an action does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ActionPart {
    /// Parts take effect in this order.
    pub order: usize,
    pub needs: Needs,
    pub events: Vec<Event>,
}

/// What a part needs, beside the action's condition.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Needs {
    Nothing,
    DeclaredWell(usize),
    /// That this well met the condition.
    MatchedWell(usize),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Condition {
    Compare(Box<[Expression; 2]>, Comparison),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Action {
    /// Those of a run at which so many wells are declared, and these, rising, met the condition.
    pub fn events_for(&self, declared: usize, matched: &[usize]) -> Vec<Event> {
        let parts = self.parts.iter().chain(&self.later_parts.0).filter(|part| match part.needs {
            Needs::Nothing => true,
            Needs::DeclaredWell(well) => well < declared,
            Needs::MatchedWell(well) => matched.binary_search(&well).is_ok(),
        });
        let mut parts = Vec::from_iter(parts);
        parts.sort_by_key(|part| part.order);
        parts.into_iter().flat_map(|part| part.events.clone()).collect()
    }

    /// All that it can ever do.
    pub fn events(&self) -> impl Iterator<Item = &Event> {
        self.parts.iter().chain(&self.later_parts.0).flat_map(|part| &part.events)
    }

    pub(super) fn events_mut(&mut self) -> impl Iterator<Item = &mut Event> {
        self.parts.iter_mut().chain(&mut self.later_parts.0).flat_map(|part| &mut part.events)
    }
}
