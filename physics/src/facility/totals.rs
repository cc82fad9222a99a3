//! The cumulative volumes that a run keeps only if its deck asks for them.

use crate::report::Volumes;
use std::array::from_fn;
use std::collections::BTreeMap;

/// What a total belongs to. Stored files hold the order of these.
#[derive(Clone, Copy)]
pub enum Owner {
    /// A well and a cell.
    Connection(usize, [usize; 3]),
    /// A family and a region.
    Region([usize; 2]),
    /// A family, and the regions from which and to which the flow goes.
    RegionPair([usize; 3]),
}

#[derive(Clone, Debug, Default)]
pub struct Totals(BTreeMap<[usize; 5], [f64; 8]>);

impl Totals {
    /// Returns the new total.
    pub(crate) fn add<const K: usize>(
        &mut self,
        owner: Owner,
        factor: f64,
        more: [f64; K],
    ) -> [f64; K] {
        let key = match owner {
            Owner::Connection(well, [i, j, k]) => [0, well, i, j, k],
            Owner::Region([family, region]) => [1, family, region, 0, 0],
            Owner::RegionPair([family, from, to]) => [2, family, from, to, 0],
        };
        let total = self.0.entry(key).or_default();
        (0..K).for_each(|k| total[k] += factor * more[k]);
        from_fn(|k| total[k])
    }

    /// As [`Self::add`], with what is produced and injected.
    pub fn add_volumes(&mut self, owner: Owner, factor: f64, more: &Volumes) -> Volumes {
        let ([w, o, g], [wi, oi, gi]) = (more.produced, more.injected);
        let more = [w, o, g, wi, oi, gi, more.reservoir_produced, more.reservoir_injected];
        let [w, o, g, wi, oi, gi, reservoir_produced, reservoir_injected] =
            self.add(owner, factor, more);
        let (produced, injected) = ([w, o, g], [wi, oi, gi]);
        Volumes { produced, injected, reservoir_produced, reservoir_injected, ..Volumes::default() }
    }

    /// The pairs of regions that anything has ever passed between.
    pub(crate) fn region_pairs(&self) -> Vec<[usize; 3]> {
        self.0.range([2, 0, 0, 0, 0]..).map(|(key, _)| [key[1], key[2], key[3]]).collect()
    }

    /// Each key, and then its totals.
    pub fn rows(&self) -> Vec<f64> {
        self.0
            .iter()
            .flat_map(|(key, totals)| key.map(|it| it as f64).into_iter().chain(*totals))
            .collect()
    }

    pub(crate) fn from_rows(rows: &[f64]) -> Self {
        let entry = |row: &[f64; 13]| (from_fn(|k| row[k] as usize), from_fn(|k| row[5 + k]));
        Self(rows.as_chunks().0.iter().map(entry).collect())
    }
}
