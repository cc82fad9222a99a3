//! The transmissibility multiplier between the regions of two cells (MULTREGT).

use crate::case::{CellArray, ConnectionScope, Face, RegionMultipliers};
use std::collections::{HashMap, HashSet};

/// What a record asks of a connection before it applies.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    /// That of its face. One that a deck gives has none, and records of any axis apply to it.
    pub axis: Option<usize>,
    pub joins_neighbours: bool,
    pub joins_aquifer: bool,
}

pub(crate) struct RegionFactors<'a> {
    input: &'a RegionMultipliers,
    /// The last record for a set and two numbers, the lower first.
    last: HashMap<(usize, [Option<u32>; 2]), usize>,
    /// The numbers that a defaulted region stands for in each set.
    numbers: [HashSet<u32>; 3],
}

impl<'a> RegionFactors<'a> {
    /// `None` if there is no record.
    pub fn new(input: &'a RegionMultipliers) -> Option<Self> {
        let keys = input.records.iter().map(|record| {
            let [a, b] = record.regions;
            (record.set, [a.min(b), a.max(b)])
        });
        let numbers = input.sets.each_ref().map(|set| match set.as_deref() {
            Some(CellArray::Values(all)) => all.chunk_by(u32::eq).map(|run| run[0]).collect(),
            Some(&CellArray::Uniform(number)) => HashSet::from([number]),
            None => HashSet::new(),
        });
        (!input.records.is_empty()).then(|| Self { input, last: keys.zip(0..).collect(), numbers })
    }

    /// The product over all sets. The cells are counted among all cells.
    pub fn between(&self, cells: [usize; 2], kind: Kind) -> f64 {
        let mut product = 1.0;
        for (set, numbers) in self.input.sets.iter().enumerate() {
            let Some(numbers) = numbers else { continue };
            let [a, b] = cells.map(|cell| numbers.at(cell));
            let pairs = [[a, a], [b, b], [a.min(b), a.max(b)]];
            for &pair in &pairs[..if a == b { 1 } else { 3 }] {
                let Some(last) = self.last_for(pair) else { continue };
                let record = &self.input.records[last];
                let is_along = kind.axis.is_none_or(|axis| record.axes[axis]);
                if record.set == set && is_along && kind.is_in(record.scope) {
                    product *= record.factor;
                }
            }
        }
        product
    }

    /// The last record, of any set, that names these two numbers or stands for them.
    fn last_for(&self, [a, b]: [u32; 2]) -> Option<usize> {
        let of_set = |set: usize| {
            let [has_a, has_b] = [a, b].map(|n| a != b && self.numbers[set].contains(&n));
            let keys = [
                Some([Some(a), Some(b)]),
                has_b.then_some([None, Some(a)]),
                has_a.then_some([None, Some(b)]),
                (has_a && has_b).then_some([None, None]),
            ];
            keys.into_iter().flatten().filter_map(|key| self.last.get(&(set, key))).max()
        };
        (0..3).filter(|&set| self.input.sets[set].is_some()).filter_map(of_set).max().copied()
    }
}

impl Kind {
    pub const GIVEN: Self = Self { axis: None, joins_neighbours: false, joins_aquifer: false };

    pub fn through(face: Face, joins_neighbours: bool) -> Self {
        Self { axis: Some(face.axis()), joins_neighbours, joins_aquifer: false }
    }

    fn is_in(self, scope: ConnectionScope) -> bool {
        match scope {
            ConnectionScope::All => true,
            ConnectionScope::Neighbours => self.joins_neighbours,
            ConnectionScope::NonNeighbours => !self.joins_neighbours,
            ConnectionScope::AllButAquifers => !self.joins_aquifer,
        }
    }
}
