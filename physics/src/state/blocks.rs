//! The properties of single cells, for block vectors and for the arrays of a restart file.

use super::{NamedArrays, State};
use crate::case::{GAS, OIL, Phase, WATER};
use crate::parameters::Parameters;
use crate::properties::{CellProperties, Cells, with_phase_count};
use crate::report::{BlockReport, CellReport, StepReport};
use crate::summary::Kind;
use std::array::from_fn;

impl State {
    /// Of one of the model's cells.
    pub(super) fn properties(
        &self,
        Parameters { cells, .. }: &Parameters,
        cell: usize,
    ) -> CellProperties<f64> {
        with_phase_count!(cells.phases.count(), N => cells.with::<N>(&self.history).at(&self.cells, cell))
    }

    pub(super) fn block_report(&self, parameters: &Parameters, cell: usize) -> BlockReport {
        let properties = self.properties(parameters, cell);
        with_phase_count!(parameters.cells.phases.count(), N => {
            block_report(&parameters.cells.with::<N>(&self.history), cell, &properties)
        })
    }

    /// For each mnemonic of a block vector, `cells/MNEMONIC` holds its value in this rank's cells.
    pub fn block_arrays(&self, parameters: &Parameters, mnemonics: &[String]) -> NamedArrays {
        let kinds = Vec::from_iter(mnemonics.iter().filter_map(|it| Kind::with_mnemonic(it)));
        let (mut arrays, mut report) = (vec![Vec::new(); kinds.len()], StepReport::default());
        let values = Vec::from_iter(kinds.iter().map(|kind| kind.of_first_block()));
        for &cell in parameters.numbering.numbers.iter().take_while(|_| !kinds.is_empty()) {
            report.watched_cells = vec![self.block_report(parameters, cell as usize)];
            arrays.iter_mut().zip(&values).for_each(|(array, of)| array.push(of.value(&report)));
        }
        kinds.iter().map(|kind| format!("cells/{}", kind.mnemonic())).zip(arrays).collect()
    }
}

fn block_report<const N: usize>(
    cells: &Cells<N>,
    cell: usize,
    properties: &CellProperties<f64>,
) -> BlockReport {
    let &CellProperties { pressure, saturation, rs, rv, .. } = properties;
    let (pvt, phases) = (cells.pvt(cell), cells.phases);
    let present =
        |values: [f64; 3]| from_fn(|c| if phases.has(Phase::ALL[c]) { values[c] } else { 0.0 });
    let fluids =
        [pvt.water(pressure[WATER]), pvt.oil(pressure[OIL], rs), pvt.gas(pressure[GAS], rv)];
    let most_rs = |pressure| pvt.saturated_rs(pressure);
    let most_rv = |pressure| pvt.saturated_rv(pressure);
    BlockReport {
        state: CellReport { pressure: properties.reference_pressure, saturation, rs, rv },
        pressures: pressure,
        permeability: present(
            cells.saturation_functions(cell, saturation[WATER], saturation[GAS]).permeability,
        ),
        viscosity: present(fluids.map(|it| it.shrinkage / it.shrinkage_over_viscosity)),
        density: present(properties.density),
        shrinkage: present(properties.shrinkage),
        pore_volume: properties.pore_volume,
        reference_pore_volume: cells.rock[cell].pore_volume,
        amount: properties.amounts(),
        saturated_ratios: [most_rs(pressure[OIL]), most_rv(pressure[GAS])],
        saturation_pressures: [
            saturation_pressure(most_rs, rs, pressure[OIL]),
            saturation_pressure(most_rv, rv, pressure[GAS]),
        ],
    }
}

/// Where a fluid of this ratio, now at this pressure, is saturated; 0 if nothing is dissolved in it.
fn saturation_pressure(most: impl Fn(f64) -> f64, ratio: f64, pressure: f64) -> f64 {
    if ratio <= 0.0 {
        return 0.0;
    }
    let halve = |[low, high]: [f64; 2], _| match 0.5 * (low + high) {
        middle if most(middle) < ratio => [middle, high],
        middle => [low, middle],
    };
    (0..30).fold([0.0, pressure], halve)[1]
}
