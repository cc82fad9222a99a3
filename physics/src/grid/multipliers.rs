//! The transmissibility multiplier of each face of each cell: MULTX and its kin, times its faults'.

use crate::case::{CellArray, Face, GridInput};
use std::borrow::Cow;

/// By [`Face`]; `None` where all are 1.
pub struct Multipliers<'a>(pub [Option<Cow<'a, CellArray<f64>>>; 6]);

impl<'a> Multipliers<'a> {
    pub fn new(input: &'a GridInput) -> Self {
        let count = input.dimensions.iter().product();
        Self(Face::ALL.map(|face| {
            let given = input.face_multipliers[face as usize].as_ref();
            let mut faulted: Option<Vec<f64>> = None;
            for fault in input.faults.iter().filter(|fault| fault.multiplier != 1.0) {
                for (cells, _) in fault.faces.iter().filter(|(_, side)| *side == face) {
                    let values = faulted.get_or_insert_with(|| {
                        (0..count).map(|cell| given.map_or(1.0, |given| given.at(cell))).collect()
                    });
                    cells.cells(input.dimensions).for_each(|cell| values[cell] *= fault.multiplier);
                }
            }
            faulted.map(|values| Cow::Owned(CellArray::Values(values))).or(given.map(Cow::Borrowed))
        }))
    }

    /// For the flow out of the first cell through its `face` and into the second.
    #[inline]
    pub fn between(&self, [from, to]: [usize; 2], face: Face) -> f64 {
        let of = |cell, face: usize| self.0[face].as_ref().map_or(1.0, |values| values.at(cell));
        of(from, face as usize) * of(to, face as usize ^ 1)
    }
}
