//! The undecided points by their measure, as a tournament: each node of a tree holds the best below it.
//!
//! Among equals the first point wins. The choice then advances through the rows in order, which
//! suits the cache and gives a regular grid regular coarse grids.

const CHILDREN: usize = 8;

/// The measure in the high half and the inverted point in the low, or zero once it is decided.
type Key = u64;

pub(crate) struct Queue {
    /// The points' keys, and then each level above. A node may be too high, until it is looked at.
    levels: Vec<Vec<[Key; CHILDREN]>>,
}

impl Queue {
    /// Points without a measure are left out.
    pub(crate) fn new(measures: impl Iterator<Item = Option<u32>>) -> Self {
        let leaves = measures.enumerate().map(|(i, measure)| measure.map_or(0, |m| key(i, m)));
        let mut levels = vec![grouped(leaves.collect())];
        while let [_, _, ..] = &levels[levels.len() - 1][..] {
            levels.push(grouped(levels[levels.len() - 1].iter().map(best).collect()));
        }
        Self { levels }
    }

    /// `None` once the point has left.
    #[inline(always)]
    pub(crate) fn measure(&self, point: usize) -> Option<u32> {
        let key = self.levels[0].as_flattened()[point];
        (key != 0).then_some((key >> 32) as u32)
    }

    /// Changes the measure of a point, unless it has left.
    #[inline(always)]
    pub(crate) fn add(&mut self, point: usize, change: i32) {
        let Some(measure) = self.measure(point) else { return };
        let (key, mut node) = (key(point, measure.saturating_add_signed(change)), point);
        self.levels[0].as_flattened_mut()[point] = key;
        for level in &mut self.levels[1..] {
            node /= CHILDREN;
            let held = &mut level.as_flattened_mut()[node];
            if *held >= key {
                break;
            }
            *held = key;
        }
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, point: usize) {
        self.levels[0].as_flattened_mut()[point] = 0;
    }

    /// Takes out the best point, and gives its measure too.
    pub(crate) fn pop(&mut self) -> Option<(usize, u32)> {
        let mut top = best(self.levels.last()?.first()?);
        while top != 0 {
            let (claim, point) = (top, !(top as u32) as usize);
            let is_current = self.levels[0].as_flattened()[point] == claim;
            if is_current {
                self.remove(point);
            }
            let (mut node, mut held) = (point, self.levels[0].as_flattened()[point]);
            for level in &mut self.levels {
                level.as_flattened_mut()[node] = held;
                node /= CHILDREN;
                held = best(&level[node]);
            }
            if is_current {
                return Some((point, (claim >> 32) as u32));
            }
            top = held;
        }
        None
    }
}

#[inline(always)]
fn key(point: usize, measure: u32) -> Key {
    Key::from(measure) << 32 | Key::from(!(point as u32))
}

#[inline(always)]
fn best(&[a, b, c, d, e, f, g, h]: &[Key; CHILDREN]) -> Key {
    (a.max(b).max(c.max(d))).max(e.max(f).max(g.max(h)))
}

fn grouped(mut keys: Vec<Key>) -> Vec<[Key; CHILDREN]> {
    keys.resize(keys.len().next_multiple_of(CHILDREN), 0);
    keys.as_chunks().0.to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cmp::Reverse;

    #[test]
    fn each_point_that_leaves_is_the_first_of_the_greatest_measure() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut measures = Vec::from_iter((0..700).map(|i| (i % 9 > 0).then(|| random.u32(..4))));
        let mut queue = Queue::new(measures.iter().copied());
        loop {
            let present = (0..700).filter_map(|point| Some((point, measures[point]?)));
            let expected = present.min_by_key(|&(_, measure)| Reverse(measure));
            assert_eq!(queue.pop(), expected);
            let Some((point, _)) = expected else { break };
            let other = random.usize(..700);
            queue.remove(other);
            (measures[point], measures[other]) = (None, None);
            for _ in 0..5 {
                let (point, change) = (random.usize(..700), random.i32(-2..3));
                queue.add(point, change);
                measures[point] = measures[point].map(|old| old.saturating_add_signed(change));
            }
        }
    }
}
