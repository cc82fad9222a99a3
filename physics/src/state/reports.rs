//! The accepted state, as the writers want it.

use super::State;
use super::in_place::Sums;
use crate::case::Phase;
use crate::parameters::{Parameters, select};
use crate::properties::{Cells, with_phase_count};
use crate::report::{BlockReport, CellReport, CellState, InPlace, StepReport};
use permea_solvers::parallel::Parts;

impl State {
    /// What is in place and in the watched cells, with no flows.
    pub fn standing_report(&self, parameters: &Parameters) -> StepReport {
        let Parameters { outline, numbering, ranks, .. } = parameters;
        let mut watched_cells = vec![BlockReport::default(); outline.watched_cells.len()];
        let own = outline.watched_cells.iter().enumerate().filter_map(|(index, &position)| {
            Some((index, self.block_report(parameters, numbering.find(position)?)))
        });
        for (index, report) in ranks.all_gather(Vec::from_iter(own)).into_iter().flatten() {
            watched_cells[index] = report;
        }
        let mut families =
            self.in_place.by_family().zip(&*self.original_oil).map(|(now, original)| {
                let region =
                    |(sums, &original_oil): (&Sums, _)| InPlace { original_oil, ..sums.in_place() };
                Vec::from_iter(now.iter().zip(original).map(region))
            });
        StepReport {
            time: self.time,
            in_place: families.next().unwrap_or_default()[0],
            regions: families.next().unwrap_or_default(),
            families: families.collect(),
            watched_cells,
            ..StepReport::default()
        }
    }

    /// The lowest and the highest pressure of any cell.
    pub fn pressure_range(&self) -> [f64; 2] {
        self.in_place.field.pressure_range()
    }

    /// Of this rank's cells, in the deck's order.
    pub fn cell_state(&self, Parameters { cells, numbering, .. }: &Parameters) -> CellState {
        with_phase_count!(cells.phases.count(), N => {
            self.cells_in_order(&cells.with::<N>(&self.history), &numbering.numbers)
        })
    }

    fn cells_in_order<const N: usize>(&self, cells: &Cells<N>, numbers: &[u32]) -> CellState {
        let phases = cells.phases;
        let array = |is_wanted: bool| vec![0.0; if is_wanted { cells.len() } else { 0 }];
        let tracers = self.tracers.iter().flat_map(|tracer| &tracer.concentrations);
        let mut state = CellState {
            pressure: array(true),
            saturation: Phase::ALL.map(|phase| array(phases.has(phase))),
            rs: array(phases.dissolved_gas),
            rv: array(phases.vaporised_oil),
            tracers: tracers.map(|values| select(values, numbers)).collect(),
        };
        let [water, oil, gas] = state.saturation.each_mut().map(Vec::as_mut_slice);
        let arrays =
            ((&mut state.pressure[..], &mut state.rs[..], &mut state.rv[..]), (water, oil, gas));
        Parts::of_rows(cells.len()).share(
            arrays,
            |range, ((pressure, rs, rv), (water, oil, gas))| {
                let mut arrays = [pressure, rs, rv, water, oil, gas];
                for (place, &cell) in numbers[range].iter().enumerate() {
                    let CellReport { pressure, saturation: [sw, so, sg], rs, rv } =
                        self.cell_report(cells, cell as usize);
                    for (array, value) in arrays.iter_mut().zip([pressure, rs, rv, sw, so, sg]) {
                        array.get_mut(place).into_iter().for_each(|slot| *slot = value);
                    }
                }
            },
        );
        state
    }

    #[inline]
    fn cell_report<const N: usize>(&self, cells: &Cells<N>, cell: usize) -> CellReport {
        let (x, holds) = self.cells.of(cell);
        let rs = if cells.phases.dissolved_gas { cells.rs(cell, &x, holds) } else { 0.0 };
        let rv = if cells.phases.vaporised_oil { cells.rv(cell, &x, holds) } else { 0.0 };
        CellReport { pressure: x[0], saturation: cells.saturations(&x, holds), rs, rv }
    }
}
