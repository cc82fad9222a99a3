//! Builds the actions and user-defined quantities of a schedule, for both readers.

mod actions;
mod condition;
mod formula;
mod operand;
mod text;

pub(crate) use actions::{Template, read_for_wells};
pub(crate) use operand::Parser;
pub(crate) use text::{Text, month};

use super::{Names, ScheduleBuilder};
use crate::builder::{CaseBuilder, Part};
use crate::limits;
use crate::problem::{Result, shortened};
use crate::text::Place;
use actions::OpenAction;
use permea_physics::case::{Event, Level, RuleEvent, Rules, Udq, UdqEvent, UdqTarget};
use permea_physics::summary::{Kind, Summary};
use std::collections::{BTreeMap, BTreeSet, HashSet};

#[derive(Default)]
pub(crate) struct RulesBuilder {
    pub rules: Rules,
    udq_indices: BTreeMap<String, usize>,
    /// The UDQs that are ever assigned or defined.
    given: HashSet<usize>,
    /// What may be given later in the deck, and so is checked at its end. Each has its first place.
    mentions: BTreeMap<Mention, Place>,
    /// The actions that are being read, from the outermost.
    open: Vec<OpenAction>,
    event_count: usize,
    changed_wells: HashSet<usize>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Mention {
    Vector(String),
    /// A name or a pattern.
    Well(String),
    Group(String),
    /// With whether it may stay undefined, as it may in a formula.
    Udq(usize, bool),
}

impl RulesBuilder {
    /// The index of a UDQ, new or known.
    pub fn udq(&mut self, name: &str) -> Result<usize> {
        let name = name.to_ascii_uppercase();
        if Kind::of_udq(&name).is_none() {
            let rule = "only those of the field, groups and wells are supported, whose names are \
                        FU, GU or WU and 1 to 16 more letters, digits or _";
            return Err(format!("`{}` cannot be a UDQ: {rule}", shortened(&name)).into());
        }
        let udqs = &mut self.rules.udqs;
        if !self.udq_indices.contains_key(&name) {
            limits::check(udqs.len() + 1, limits::UDQS, "UDQs")?;
            self.udq_indices.insert(name.clone(), udqs.len());
            udqs.push(Udq { name: name.clone(), unit: "1".into() });
        }
        Ok(self.udq_indices[&name])
    }

    /// Of a UDQ that is read here.
    pub fn read_udq(&mut self, name: &str, place: &Place, may_be_undefined: bool) -> Result<usize> {
        let udq = self.udq(name)?;
        self.mention(Mention::Udq(udq, may_be_undefined), place);
        Ok(udq)
    }

    fn mention(&mut self, mention: Mention, place: &Place) {
        self.mentions.entry(mention).or_insert_with(|| place.clone());
    }

    /// Whether an action may change a well, so that the deck's events alone do not give its state.
    pub fn may_change(&self, well: usize) -> bool {
        self.changed_wells.contains(&well)
    }

    /// Holds all but the vectors against the whole deck.
    fn check_names(&self, [wells, groups]: [&Names; 2], builder: &mut CaseBuilder) {
        for (mention, place) in &self.mentions {
            let (outcome, is_harmless) = match mention {
                Mention::Well(name) => (wells.matching(name).map(drop), name.contains(['*', '?'])),
                Mention::Group(name) => {
                    (groups.matching(name).map(drop), name.contains(['*', '?']))
                }
                &Mention::Udq(udq, may_be_undefined) if !self.given.contains(&udq) => {
                    let name = &self.rules.udqs[udq].name;
                    (
                        Err(format!("no UDQ keyword assigns or defines {name}").into()),
                        may_be_undefined,
                    )
                }
                _ => continue,
            };
            match outcome.map_err(|problem| problem.at(place)) {
                Err(problem) if is_harmless => builder.diagnostics.warn(problem),
                outcome => builder.accept(Part::Schedule, outcome),
            }
        }
    }
}

impl ScheduleBuilder {
    pub fn change_udq(&mut self, udq: usize, event: UdqEvent) -> Result<()> {
        if !matches!(event, UdqEvent::Update(_)) {
            self.rules.given.insert(udq);
        }
        self.add(Event::Rule(RuleEvent::Udq(udq, event)))
    }

    /// For [`Self::hand_over_targets`].
    pub fn event_count(&self) -> usize {
        self.events.len()
    }

    /// Gives a UDQ each target that has had its stand-in from the events after the first `since`.
    pub fn hand_over_targets(&mut self, since: usize, udq: usize, stand_in: f64) -> Result<()> {
        let changed = self.events[since..].iter().filter_map(|event| match *event {
            Event::Well(well, _) => Some((true, well)),
            Event::Group(group, _) => Some((false, group)),
            _ => None,
        });
        for (is_well, owner) in BTreeSet::from_iter(changed) {
            let level = if is_well { Level::Wells } else { Level::Groups };
            let name = &self.rules.rules.udqs[udq].name;
            if ![Level::Scalar, level].contains(&Level::of(name)) {
                let kind = if is_well { "well" } else { "group" };
                return Err(format!("{name} has no value for a {kind}").into());
            }
            if is_well && self.well(owner).stated().observed.is_some() {
                return Err("a UDQ cannot be a target of a well in history mode".into());
            }
            for target in self.running.targets_with(stand_in, level, owner) {
                let target = UdqTarget { level, owner, target, udq, stand_in };
                self.add(Event::Rule(RuleEvent::Target(target)))?;
            }
        }
        Ok(())
    }

    /// Gives the case its schedule, and checks that it has all that the rules read.
    pub fn finish_into(mut self, builder: &mut CaseBuilder) {
        let is_sound = builder.diagnostics.error_count() == 0;
        if is_sound {
            self.rules.check_names([&self.well_names, &self.group_names], builder);
        }
        let mentions = std::mem::take(&mut self.rules.mentions).into_iter();
        let vectors = Vec::from_iter(mentions.filter_map(|(mention, place)| match mention {
            Mention::Vector(name) => Some((name, place)),
            _ => None,
        }));
        self.rules.rules.vectors = vectors.iter().map(|(name, _)| name.clone()).collect();
        builder.case.schedule = self.finish();
        if !is_sound || vectors.is_empty() {
            return;
        }
        let summary = Summary::new(&builder.case);
        for (name, place) in vectors.iter().filter(|(name, _)| summary.operand(name).is_empty()) {
            let kind = Kind::with_mnemonic(name.split(':').next().unwrap_or(name));
            let hint = match kind.map(|kind| kind.definition.stored.text) {
                Some(text) if text.starts_with("with") => format!("; it is recorded {text}"),
                _ => String::new(),
            };
            let problem = place.problem(format!("this case has no summary vector {name}{hint}"));
            builder.report(Part::Schedule, problem);
        }
    }
}
