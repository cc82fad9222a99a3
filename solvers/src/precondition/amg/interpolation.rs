//! Ruge and Stüben's interpolation: a fine point's equation, solved for a smooth error.

use super::Entry;
use super::transfer::Weights;
use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::sparse::Matrix;

/// A fine point i takes the weight −a_ij / a_ii from each strong coarse neighbour j. A strong fine
/// neighbour hands its weight on to those that it shares with i, or failing that to its own. Weak
/// neighbours are taken to equal i.
pub(super) fn classical(
    matrix: &Matrix,
    strong: &Rows<Entry>,
    is_coarse_point: Vec<bool>,
    most: usize,
) -> Weights {
    let mut coarse_count = 0;
    let mut number = |&is_coarse: &bool| {
        coarse_count += u32::from(is_coarse);
        coarse_count.wrapping_sub(1)
    };
    let coarse_index: Vec<u32> = is_coarse_point.iter().map(&mut number).collect();
    let is_coarse = |entry: &&Entry| is_coarse_point[entry.column as usize];

    let parts = Parts::of_rows(strong.len());
    let to_coarse = Rows::build(parts, |rows| {
        let mut couplings = Rows::with_capacity(rows.len(), strong.entries().len());
        for i in rows {
            if !is_coarse_point[i] {
                let renumbered =
                    |j: &Entry| Entry { column: coarse_index[j.column as usize], ..*j };
                strong.row(i).iter().filter(is_coarse).for_each(|j| couplings.push(renumbered(j)));
            }
            couplings.end_row();
        }
        couplings
    });

    let weights = Rows::build(parts, |rows| {
        let mut weights = Rows::with_capacity(rows.len(), 4 * rows.len());
        let mut row = FineRow { entries: Vec::new(), slot: vec![0; coarse_count as usize] };
        // 1 at the strong coarse neighbours of the point in hand, and what they have been handed.
        let mut direct = vec![[0.0f32; 2]; coarse_count as usize];
        for i in rows {
            if is_coarse_point[i] {
                weights.push_row([Entry { column: coarse_index[i], value: 1.0 }]);
                continue;
            }
            to_coarse.row(i).iter().for_each(|j| direct[j.column as usize] = [1.0, j.value]);
            // What the row sum leaks, to a boundary or to storage, is lost to the interpolation.
            let row_sum: f64 = matrix.row(i).map(|(_, a)| a[0][0]).sum();
            let mut leak = (row_sum / matrix.diagonal(i)[0][0]).max(0.0);
            for k in strong.row(i).iter().filter(|k| !is_coarse(k)) {
                let onward = to_coarse.row(k.column as usize);
                let shared: f32 =
                    onward.iter().map(|j| direct[j.column as usize][0] * j.value).sum();
                if shared > 0.0 {
                    let share = k.value / shared;
                    onward.iter().for_each(|j| direct[j.column as usize][1] += share * j.value);
                } else if strong.row(k.column as usize).is_empty() {
                    leak += f64::from(k.value);
                } else {
                    let back =
                        strong.row(k.column as usize).iter().filter(|j| j.column as usize == i);
                    let total: f32 = onward.iter().chain(back).map(|j| j.value).sum();
                    onward.iter().for_each(|j| row.add(j.column, k.value * j.value / total));
                }
            }
            for j in to_coarse.row(i) {
                row.add(j.column, std::mem::take(&mut direct[j.column as usize])[1]);
            }
            weights.push_row(row.finish(leak, most));
        }
        weights
    });
    Weights { is_coarse: is_coarse_point, ..Weights::symmetric(weights, coarse_count as usize) }
}

/// The weights of one fine point while they are summed.
struct FineRow {
    entries: Vec<(u32, f64)>,
    /// Where each point is among the entries, if it is.
    slot: Vec<u32>,
}

impl FineRow {
    #[inline(always)]
    fn add(&mut self, point: u32, weight: f32) {
        match self.entries.get_mut(self.slot[point as usize] as usize) {
            Some(entry) if entry.0 == point => entry.1 += f64::from(weight),
            _ => {
                self.slot[point as usize] = self.entries.len() as u32;
                self.entries.push((point, weight.into()));
            }
        }
    }

    /// Keeps the largest weights, scaled to sum to what all of them should.
    fn finish(&mut self, leak: f64, most: usize) -> impl Iterator<Item = Entry> {
        let sum = |entries: &[(u32, f64)]| entries.iter().map(|entry| entry.1).sum::<f64>();
        let total = sum(&self.entries);
        let largest = self.entries.iter().fold(0.0, |most, entry| entry.1.max(most));
        self.entries.retain(|entry| entry.1 > 0.2 * largest);
        if self.entries.len() > most {
            self.entries.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            self.entries.truncate(most);
        }
        let scale = total / (total + leak) / sum(&self.entries);
        self.entries
            .drain(..)
            .map(move |(column, weight)| Entry { column, value: (weight * scale) as f32 })
    }
}
