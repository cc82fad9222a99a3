//! The tree of groups.

use super::ScheduleBuilder;
use crate::limits;
use crate::problem::Result;
use permea_physics::case::{Event, GroupEvent};

pub(super) const FIELD: usize = 0;

impl ScheduleBuilder {
    /// The index of a group. A new one belongs to the field.
    pub fn declare_group(&mut self, name: &str) -> Result<usize> {
        if name.eq_ignore_ascii_case("FIELD") {
            return Ok(FIELD);
        }
        let index = self.group_names.add(name);
        if index == self.running.groups().len() {
            self.change_group(index, GroupEvent::Parent(FIELD))?;
        }
        limits::check(index, limits::GROUPS, "groups")?;
        Ok(index)
    }

    /// A pattern never picks the field; only its name does.
    pub fn matching_groups(&self, pattern: &str) -> Result<Vec<usize>> {
        if pattern.eq_ignore_ascii_case("FIELD") {
            return Ok(vec![FIELD]);
        }
        let groups = self.group_names.matching(pattern)?;
        Ok(groups.into_iter().filter(|&group| group != FIELD).collect())
    }

    pub fn one_group(&self, name: &str) -> Result<usize> {
        match self.matching_groups(name)?[..] {
            [group] => Ok(group),
            _ => Err(format!("`{name}` must name one group").into()),
        }
    }

    pub fn change_group(&mut self, index: usize, event: GroupEvent) -> Result<()> {
        self.add(Event::Group(index, event))
    }

    pub fn set_parent(&mut self, child: &str, parent: &str) -> Result<()> {
        let (below, above) = (self.declare_group(child)?, self.declare_group(parent)?);
        let mut line = std::iter::successors(Some(above), |&one| self.running.groups()[one].parent);
        self.parents.insert(above);
        if self.parents.contains(&below) && line.any(|ancestor| ancestor == below) {
            return Err(format!("{child} cannot belong to {parent}, which is part of it").into());
        }
        self.change_group(below, GroupEvent::Parent(above))
    }
}
