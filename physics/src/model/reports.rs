//! The accepted state, as the writers want it.

use super::Model;
use super::cells::Hydrocarbons;
use crate::case::Phase;
use crate::report::{CellReport, CellState, StepReport};
use permea_solvers::parallel::Parts;

impl<const N: usize> Model<N> {
    /// What is in place and in the watched cells, with no flows.
    pub fn standing_report(&self) -> StepReport {
        let mut watched_cells = vec![CellReport::default(); self.outline.watched_cells.len()];
        let own = self.outline.watched_cells.iter().enumerate().filter_map(|(index, &position)| {
            Some((index, self.cell_report(self.numbering.find(position)?)))
        });
        for (index, report) in self.ranks.all_gather(Vec::from_iter(own)).into_iter().flatten() {
            watched_cells[index] = report;
        }
        StepReport {
            time: self.time,
            in_place: self.inventory.field.in_place(),
            regions: self.inventory.regions.iter().map(|region| region.in_place()).collect(),
            watched_cells,
            ..StepReport::default()
        }
    }

    /// The lowest and the highest pressure of any cell.
    pub fn pressure_range(&self) -> [f64; 2] {
        self.inventory.field.pressure_range()
    }

    /// Of this rank's cells, in the deck's order.
    pub fn cell_state(&self) -> CellState {
        let phases = self.cells.phases;
        let array = |is_wanted: bool| vec![0.0; if is_wanted { self.cells.len() } else { 0 }];
        let mut state = CellState {
            pressure: array(true),
            saturation: Phase::ALL.map(|phase| array(phases.has(phase))),
            rs: array(phases.dissolved_gas),
            rv: array(phases.vaporised_oil),
        };
        let [water, oil, gas] = state.saturation.each_mut().map(Vec::as_mut_slice);
        let arrays =
            ((&mut state.pressure[..], &mut state.rs[..], &mut state.rv[..]), (water, oil, gas));
        Parts::of_rows(self.cells.len()).share(
            arrays,
            |cells, ((pressure, rs, rv), (water, oil, gas))| {
                let mut arrays = [pressure, rs, rv, water, oil, gas];
                for (place, &cell) in self.numbering.numbers[cells].iter().enumerate() {
                    let CellReport { pressure, saturation: [sw, so, sg], rs, rv } =
                        self.cell_report(cell as usize);
                    for (array, value) in arrays.iter_mut().zip([pressure, rs, rv, sw, so, sg]) {
                        array.get_mut(place).into_iter().for_each(|slot| *slot = value);
                    }
                }
            },
        );
        state
    }

    #[inline]
    fn cell_report(&self, cell: usize) -> CellReport {
        let (x, holds, phases) =
            (self.start.unknowns[cell], self.start.holds[cell], self.cells.phases);
        let rs = match holds {
            _ if !phases.dissolved_gas => 0.0,
            Hydrocarbons::OilOnly => x[N - 1] * self.cells.ratio_units[0],
            _ => self
                .start_rs
                .get(cell)
                .copied()
                .unwrap_or_else(|| self.cells.pvt(cell).saturated_rs(x[0])),
        };
        let rv = if phases.vaporised_oil { self.cells.values(cell, x, holds).rv } else { 0.0 };
        CellReport { pressure: x[0], saturation: self.cells.saturations(&x, holds), rs, rv }
    }
}
