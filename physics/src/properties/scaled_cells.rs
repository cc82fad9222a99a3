//! The scaled curves of all cells. Field decks scale whole layers alike, or only by SWATINIT, so
//! cells share what they can, and each keeps twelve bytes of its own.

use super::cell_curves::CellCurves;
use super::end_points::CellScaling;
use super::saturation::SaturationFunctions;
use super::scaling::Scaling;
use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct ScaledCells {
    /// Empty if every cell reads its tables as they are.
    cells: Vec<Entry>,
    scalings: Vec<Scaling>,
}

struct Entry {
    region: u32,
    /// Past the last of the scalings if the cell has none.
    scaling: u32,
    water_factor: f32,
}

impl ScaledCells {
    /// From the saturation region and the end points of each cell.
    pub fn new<'a>(
        functions: &SaturationFunctions,
        cells: impl Iterator<Item = (u32, &'a CellScaling)>,
    ) -> Self {
        let (mut scalings, mut known) = (Vec::new(), HashMap::new());
        let entry = |(region, cell): (u32, &CellScaling)| {
            let tables = functions.tables(region as usize);
            let add = || {
                scalings.push(Scaling::new(cell, tables)?);
                Some(scalings.len() as u32 - 1)
            };
            let scaling = match cell.keeps_shape(&tables.end_points) {
                true => None,
                false => *known.entry((region, cell.shape())).or_insert_with(add),
            };
            let water_factor = cell.water_capillary_pressure;
            Entry { region, scaling: scaling.unwrap_or(u32::MAX), water_factor }
        };
        Self { cells: cells.map(entry).collect(), scalings }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// It is the same for cells whose curves differ in no more than their `water_factor`.
    #[inline(always)]
    pub(super) fn shape(&self, cell: usize) -> [u32; 2] {
        [self.cells[cell].region, self.cells[cell].scaling]
    }

    #[inline(always)]
    pub(super) fn water_factor(&self, cell: usize) -> f64 {
        self.cells[cell].water_factor.into()
    }

    #[inline(always)]
    pub(super) fn get<'a>(
        &'a self,
        functions: &'a SaturationFunctions,
        cell: usize,
    ) -> Option<CellCurves<'a>> {
        let &Entry { region, scaling, water_factor } = self.cells.get(cell)?;
        let scaling = self.scalings.get(scaling as usize);
        Some(CellCurves { tables: functions.tables(region as usize), scaling, water_factor })
    }
}
