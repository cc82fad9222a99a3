//! What the multipliers of one step give: its share of the gradient, and the weights of all that
//! the step took from the one before.

use super::Step;
use super::stability::Growth;
use super::weights::{Weights, weighed};
use crate::aquifer::Dependence;
use crate::case::{WATER, WellConnection, WellTargetKind};
use crate::dual::{Dual, dot};
use crate::facility::{Facility, TapedWell};
use crate::parameters::Parameters;
use crate::properties::CellProperties;
use permea_solvers::parallel::{ByRow, Parts, tabulate};
use permea_solvers::sparse::block;
use std::array::from_fn;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The derivatives of the objective by what the model is built from, in SI units. Those of the rock
/// are by logarithms.
#[derive(Default)]
pub struct Sensitivities {
    /// By report step and well, in the order of [`crate::case::Well::limits`]. A shut well has none.
    pub limits: BTreeMap<[usize; 2], Vec<(WellTargetKind, f64)>>,
    pub linear_iterations: usize,
    pub(super) growth: Growth,
    /// By the logarithm of the limit that holds each well, in each time step.
    pub(super) holding_limits: Vec<f64>,
    pub(super) pore_volumes: Vec<f64>,
    pub(super) transmissibilities: Vec<f64>,
    /// Through the outer faces, by axis and cell.
    pub(super) permeabilities: BTreeMap<[usize; 2], f64>,
    /// By report step, well and cell. The steps in which a well's connections are the same are summed.
    pub(super) factors: BTreeMap<(usize, usize, [usize; 3]), f64>,
    /// By well: its connections of late, and the report step under which they are summed.
    summed_under: BTreeMap<usize, (Arc<Vec<WellConnection>>, usize)>,
}

impl Sensitivities {
    pub(super) fn new(parameters: &Parameters) -> Self {
        Self {
            pore_volumes: vec![0.0; parameters.cells.len()],
            transmissibilities: vec![0.0; parameters.faces.later.len()],
            ..Self::default()
        }
    }
}

/// A step whose adjoint equation is solved.
pub(super) struct Solved<'a, const N: usize> {
    pub step: &'a Step<'a, N>,
    pub multipliers: &'a [[f64; N]],
    pub later: &'a Weights,
}

impl<const N: usize> Solved<'_, N> {
    pub fn pass_back(
        &self,
        fluxes: &[[f64; N]],
        facility: &Facility,
        tapes: &[TapedWell],
        found: &mut Sensitivities,
    ) -> Weights {
        let Step { parameters, cells, .. } = self.step;
        let mut earlier = self.later.earlier(parameters);
        earlier.amounts = tabulate(cells.len(), |cell| self.of_balance(cell).map(|it| -it));
        self.through_rock(fluxes, found);
        self.through_inlets(&mut earlier, found);
        let of_wells = self.through_wells(facility, tapes, &mut earlier, found);
        if cells.has_ratio_limits() {
            earlier.ratios = self.through_ratio_limits(self.later.cells.iter().chain(&of_wells));
        }
        earlier
    }

    /// The multiplier of each component's surface volume in a cell's balance.
    #[inline]
    fn of_balance(&self, cell: usize) -> [f64; 3] {
        let (cells, mut found) = (self.step.cells, [0.0; 3]);
        for (phase, multiplier) in cells.components().into_iter().zip(self.multipliers[cell]) {
            found[phase as usize] = multiplier * cells.scale[phase as usize];
        }
        found
    }

    fn through_rock(&self, fluxes: &[[f64; N]], found: &mut Sensitivities) {
        let Step { cells, faces, values, length, .. } = self.step;
        let sums =
            (&mut found.pore_volumes[..], ByRow::new(&faces.start, &mut found.transmissibilities));
        Parts::of_rows(cells.len()).share(sums, |range, (volumes, transmissibilities)| {
            for (cell, (volume, sums)) in
                range.zip(volumes.iter_mut().zip(transmissibilities.rows()))
            {
                *volume +=
                    self.later.contents(cell, cells.rock[cell].reporting_region, &values[cell])
                        + dot(values[cell].amounts(), self.of_balance(cell));
                for (face, sum) in (faces.start[cell] as usize..).zip(sums) {
                    let [own, other] =
                        [cell, faces.later[face] as usize].map(|it| self.multipliers[it]);
                    *sum += length * block::dot(&from_fn(|k| own[k] - other[k]), &fluxes[face]);
                }
            }
        });
    }

    fn through_inlets(&self, earlier: &mut Weights, found: &mut Sensitivities) {
        let Step {
            parameters: Parameters { aquifers, .. },
            aquifers: step,
            values,
            length,
            start,
            ..
        } = self.step;
        let slopes = aquifers.pressure_slopes(start.aquifers.time + length);
        for (inlet, cell) in aquifers.cells(step).enumerate() {
            match aquifers.dependence(step, inlet) {
                Dependence::None => {}
                Dependence::Permeability(axis) => {
                    *found.permeabilities.entry([axis, cell]).or_default() -= length
                        * dot(aquifers.inflow(step, inlet, &values[cell]), self.of_balance(cell));
                }
                Dependence::Aquifer(aquifer) => {
                    let productivity = -aquifers.inflow_slopes(step, inlet, &values[cell])[0];
                    let of_rate = self.later.of_influx(aquifer, *length)
                        - length * self.of_balance(cell)[WATER];
                    earlier.influx[aquifer] += of_rate * productivity * slopes[aquifer];
                }
            }
        }
    }

    /// Returns the weights that the wells give their cells at the end of the step.
    fn through_wells(
        &self,
        facility: &Facility,
        tapes: &[TapedWell],
        earlier: &mut Weights,
        found: &mut Sensitivities,
    ) -> Vec<(usize, CellProperties<f64>)> {
        let (report_step, mut at_end) = (self.step.start.report_step, Vec::new());
        for (well, tape) in facility.wells.iter().zip(tapes) {
            let (index, cells) = (well.index, well.connections.iter().map(|at| at.cell));
            let of_rates =
                |cell| self.of_balance(cell).map(|it| it * self.step.length * well.efficiency);
            let of_rates = Vec::from_iter(cells.clone().map(of_rates));
            let given =
                tape.derivatives(&self.later.wells[index], &of_rates, &self.later.heads[index]);

            at_end.extend(cells.clone().zip(given.end));
            earlier.cells.extend(cells.zip(given.start));
            earlier.heads[index] = given.last;
            earlier.add_mean(None, given.conditions);

            let limits = given.limits.iter().zip(well.input.limits());
            found.holding_limits.push(limits.map(|(slope, value)| slope.1 * value.1).sum());
            let sums = found.limits.entry([report_step, index]).or_default();
            for (kind, slope) in given.limits {
                match sums.iter_mut().find(|sum| sum.0 == kind) {
                    Some(sum) => sum.1 += slope,
                    None => sums.push((kind, slope)),
                }
            }
            let now = (well.input.connections.clone(), report_step);
            let under = found.summed_under.entry(index).or_insert(now.clone());
            if !Arc::ptr_eq(&under.0, &now.0) {
                *under = now;
            }
            for (connection, slope) in well.connections.iter().zip(given.factors) {
                *found.factors.entry((under.1, index, connection.position)).or_default() += slope;
            }
        }
        at_end
    }

    /// A limit on Rs or Rv is the last step's value plus a constant, and so gives that its weight.
    fn through_ratio_limits<'a>(
        &self,
        few_cells: impl Iterator<Item = &'a (usize, CellProperties<f64>)>,
    ) -> Vec<[f64; 2]> {
        let step @ Step {
            parameters: Parameters { aquifers, .. },
            cells,
            faces,
            values,
            length,
            ..
        } = self.step;
        let varied = |cell: usize| cells.by_ratio_limits(cell, &values[cell], step.end.holds[cell]);
        let held = tabulate(cells.len(), |cell| varied(cell).map(Box::new));
        let mut sums = tabulate(cells.len(), |cell| match &held[cell] {
            Some(own) => {
                self.later.of_cell(cell, cells.rock[cell].reporting_region, own)
                    + dot(own.amounts(), self.of_balance(cell))
            }
            None => Dual::from(0.0),
        });
        for [cell, other] in
            faces.pairs().flat_map(|[a, b]| [[a, b], [b, a]].map(|it| it.map(|it| it as usize)))
        {
            if let Some(own) = &held[cell] {
                let [here, there] = [cell, other].map(|it| self.of_balance(it));
                sums[cell] +=
                    dot(step.outflow(cell, own, other), from_fn(|c| here[c] - there[c])) * *length;
            }
        }
        for (inlet, cell) in aquifers.cells(&step.aquifers).enumerate() {
            if let Some(own) = &held[cell] {
                sums[cell] +=
                    dot(aquifers.inflow(&step.aquifers, inlet, own), self.of_balance(cell))
                        * -*length;
            }
        }
        for (cell, weights) in few_cells {
            held[*cell].iter().for_each(|own| sums[*cell] += weighed(own, weights));
        }
        sums.iter().map(|sum| sum.gradient).collect()
    }
}
