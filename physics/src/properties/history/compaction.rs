//! Rock that compacts as the pressure falls (ROCKTAB), and may never recover.

use crate::case::Compaction;
use crate::properties::{Cells, CellsOf, Ends, Indices, Number, PrimaryVariables, Table, Values};
use permea_solvers::parallel::tabulate;

/// Far outside a table, its straight continuation would leave no pores.
const LEAST_MULTIPLIER: f64 = 1e-6;

#[derive(Clone, Debug)]
pub struct CompactionTables {
    /// By rock region; empty if the rock does not compact.
    tables: Vec<Table<2>>,
    is_irreversible: bool,
}

impl CompactionTables {
    pub(crate) fn new(input: &Compaction) -> Self {
        let table = |rows: &Vec<[f64; 3]>| {
            let curves = [1, 2].map(|k| Vec::from_iter(rows.iter().map(|row| [row[0], row[k]])));
            Table::new([&curves[0], &curves[1]], Ends::Extended)
        };
        let tables = input.tables.iter().map(table).collect();
        Self { tables, is_irreversible: input.is_irreversible }
    }

    pub(crate) fn region_count(&self) -> usize {
        self.tables.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }
}

impl<const N: usize> Cells<'_, N> {
    /// The multipliers of the cell's pore volume and transmissibilities, if it compacts.
    #[inline(always)]
    pub fn compaction<T: Number>(&self, cells: CellsOf<T>, pressure: T) -> Option<[T; 2]> {
        let table =
            self.fluid.compaction.tables.get(self.rock[cells.lane(0)].rock_region as usize)?;
        let lowest =
            |cell| self.history.lowest_pressure.get(cell).copied().unwrap_or(f64::INFINITY);
        let [pores, flow] = table.at(pressure.at_most(T::constant(Values::gather(cells, lowest))));
        Some([pores.at_least(LEAST_MULTIPLIER.into()), flow.at_least(LEAST_MULTIPLIER.into())])
    }
}

pub(super) fn lowest_pressure<const N: usize>(
    cells: &Cells<N>,
    start: &PrimaryVariables,
) -> Vec<f64> {
    let count = if cells.fluid.compaction.is_irreversible { cells.len() } else { 0 };
    let before = |cell: usize| *cells.history.lowest_pressure.get(cell).unwrap_or(&f64::INFINITY);
    tabulate(count, |cell| start.unknowns::<N>()[cell][0].min(before(cell)))
}
