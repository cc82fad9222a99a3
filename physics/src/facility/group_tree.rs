//! The groups as a tree. Its walks keep their own lists, since a chain of groups may be deeper than
//! the stack.

use crate::schedule::ScheduleState;

#[derive(Default)]
pub(super) struct GroupTree {
    pub nodes: Vec<Node>,
    /// The groups at each depth, from the deepest to the field. Those of a level share no well.
    pub levels: Vec<Vec<usize>>,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    /// Those that belong to it directly.
    pub groups: Vec<usize>,
    pub wells: Vec<usize>,
    /// The share of the time for which it flows, with the groups above it.
    pub efficiency: f64,
    /// Of gas, less the fuel, with that of the groups under it.
    pub net_import: f64,
}

impl GroupTree {
    pub fn new(ScheduleState { groups, wells, .. }: &ScheduleState) -> Self {
        let mut nodes = vec![Node::default(); groups.len()];
        for (index, well) in wells.iter().enumerate() {
            nodes[well.group].wells.push(index);
        }
        let (mut levels, mut level) = (Vec::new(), Vec::new());
        for (index, group) in groups.iter().enumerate() {
            group.parent.map_or(&mut level, |parent| &mut nodes[parent].groups).push(index);
        }
        while !level.is_empty() {
            for &index in &level {
                let above = groups[index].parent.map_or(1.0, |parent| nodes[parent].efficiency);
                nodes[index].efficiency = above * groups[index].efficiency;
            }
            let next = level.iter().flat_map(|&index| &nodes[index].groups).copied().collect();
            levels.push(std::mem::replace(&mut level, next));
        }
        levels.reverse();
        for &index in levels.iter().flatten() {
            let group = &groups[index];
            nodes[index].net_import += group.gas.import - group.gas.fuel;
            if let Some(parent) = group.parent {
                nodes[parent].net_import += group.efficiency * nodes[index].net_import;
            }
        }
        Self { nodes, levels }
    }

    /// Every group, each after all that belong to it.
    pub fn upwards(&self) -> impl Iterator<Item = usize> {
        self.levels.iter().flatten().copied()
    }

    /// Likewise, for this group and those under it.
    pub fn up_to(&self, group: usize) -> impl Iterator<Item = usize> {
        let (mut found, mut next) = (vec![group], 0);
        while let Some(&group) = found.get(next) {
            found.extend(&self.nodes[group].groups);
            next += 1;
        }
        found.into_iter().rev()
    }
}
