//! Wellbore heads that swing from step to step.
//!
//! A well's heads follow from the step before. Where it hardly flows, they can drive the cross-flow
//! that turns them over again. The run keeps that swing small, but its exact derivative grows with
//! every step, and then says nothing of any change that could be made. So where that may have happened
//! the pass is taken again with those heads held, and the two are compared.

use super::Sensitivities;
use std::collections::{BTreeMap, BTreeSet};

/// The factor by which a well's heads must be able to magnify a change, for it to be suspected.
const SUSPECT_GROWTH: f64 = 100.0;
/// Derivatives that are this share of the largest kind are rounding.
const NOISE: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub enum Heads {
    Exact,
    /// In each step in which a well's head gain is above 1.
    HeldWhereUnstable,
}

#[derive(Default)]
pub(super) struct Growth {
    /// By well: the product of its head gains, since that was last 1.
    products: BTreeMap<usize, f64>,
    suspects: BTreeSet<usize>,
}

impl Growth {
    /// Takes one step's head gain of each well.
    pub fn note(&mut self, gains: impl Iterator<Item = (usize, f64)>) {
        for (well, gain) in gains {
            let product = self.products.entry(well).or_insert(1.0);
            *product = (*product * gain).max(1.0);
            self.suspects.extend((*product > SUSPECT_GROWTH).then_some(well));
        }
    }
}

impl Sensitivities {
    /// The wells whose heads may swing.
    pub fn suspect_wells(&self) -> &BTreeSet<usize> {
        &self.growth.suspects
    }

    /// Whether some kind of derivative differs from that with the heads held by more than the whole
    /// of the latter.
    pub fn is_swamped(&self, held: &Self) -> bool {
        let kinds =
            [self, held].map(|it| [&it.transmissibilities, &it.pore_volumes, &it.holding_limits]);
        let sizes = kinds[1].map(|slopes| slopes.iter().map(|it| it * it).sum::<f64>().sqrt());
        let noise = NOISE * sizes.iter().sum::<f64>();
        !(0..3).all(|kind| {
            let squares = kinds[0][kind].iter().zip(kinds[1][kind]).map(|(a, b)| (a - b).powi(2));
            squares.sum::<f64>().sqrt() <= sizes[kind] + noise
        })
    }
}
