//! The weight of each thing that one time step leaves: the objective's derivative by it, directly
//! and through all later steps.

use crate::case::WATER;
use crate::dual::{Scalar, dot};
use crate::facility::{FieldConditions, LastHeads, WellReadings};
use crate::parameters::Parameters;
use crate::properties::CellProperties;
use crate::schedule::ScheduleState;
use crate::summary::{Entity, Measure, Reading};

#[derive(Default)]
pub(super) struct Weights {
    /// By cell: of each component's surface volume, and of Rs and Rv. Either may be empty.
    pub amounts: Vec<[f64; 3]>,
    pub ratios: Vec<[f64; 2]>,
    /// Of any property of a few cells.
    pub cells: Vec<(usize, CellProperties<f64>)>,
    /// Of the means over a region, or over the field.
    means: Vec<(Option<usize>, FieldConditions)>,
    /// By reporting region; empty if all are zero.
    regions: Vec<RegionWeights>,
    /// By well.
    pub heads: Vec<LastHeads>,
    pub wells: Vec<WellReadings<f64>>,
    /// By aquifer: of its rate, and of all that it has given.
    pub influx_rates: Vec<f64>,
    pub influx: Vec<f64>,
    /// Those of wells, groups and the field, which every earlier step adds to.
    totals: Vec<(Reading, f64)>,
}

/// Of sums over cells.
#[derive(Clone, Default)]
struct RegionWeights {
    amounts: [f64; 3],
    /// Of the pores and of the hydrocarbons: the volume, and that times the pressure, Rs and Rv.
    volumes: [[f64; 4]; 2],
}

impl Weights {
    pub fn new(parameters: &Parameters) -> Self {
        let wells = parameters.outline.schedule.well_names.len();
        let aquifers = parameters.aquifers.initial_state().influx;
        Self {
            heads: vec![LastHeads::default(); wells],
            wells: vec![WellReadings::default(); wells],
            influx_rates: aquifers.clone(),
            influx: aquifers,
            ..Self::default()
        }
    }

    /// Those that the step before starts with.
    pub fn earlier(&self, parameters: &Parameters) -> Self {
        Self { influx: self.influx.clone(), totals: self.totals.clone(), ..Self::new(parameters) }
    }

    /// Adds the objective's own slopes at the end of a step. `time` is on the aquifers' clock.
    pub fn add(
        &mut self,
        parameters: &Parameters,
        schedule: &ScheduleState,
        [time, length]: [f64; 2],
        slopes: impl Iterator<Item = (Reading, f64)>,
    ) {
        for (reading @ Reading { entity, index, measure }, weight) in slopes {
            let region = (entity == Entity::Region).then_some(index);
            match measure {
                Measure::Flow { is_total: true, .. } => {
                    match self.totals.iter_mut().find(|total| total.0 == reading) {
                        Some(total) => total.1 += weight,
                        None => self.totals.push((reading, weight)),
                    }
                }
                Measure::Flow { .. } => self.add_flow(schedule, reading, weight),
                Measure::Bhp => self.wells[index].bhp += weight,
                Measure::Thp => self.wells[index].thp += weight,
                Measure::Influx { is_total } => {
                    let all = if is_total { &mut self.influx } else { &mut self.influx_rates };
                    let own = if entity == Entity::Field { 0..all.len() } else { index..index + 1 };
                    all[own].iter_mut().for_each(|sum| *sum += weight);
                }
                _ if entity == Entity::Aquifer => {
                    self.influx[index] += weight * parameters.aquifers.pressure_slopes(time)[index];
                }
                _ if entity == Entity::Block => self.add_block(parameters, reading, weight),
                Measure::InPlace(component) => {
                    self.of_regions(parameters, region)
                        .for_each(|it| it.amounts[component] += weight);
                }
                Measure::PoreVolume => {
                    self.of_regions(parameters, region).for_each(|it| it.volumes[0][0] += weight);
                }
                _ => self.add_mean(region, FieldConditions { pressure: weight, rs: 0.0, rv: 0.0 }),
            }
        }
        for (reading, weight) in self.totals.clone() {
            self.add_flow(schedule, reading, weight * length);
        }
    }

    fn add_flow(&mut self, schedule: &ScheduleState, reading: Reading, weight: f64) {
        let Reading { entity, index, measure } = reading;
        let Measure::Flow { is_injected, part, is_total } = measure else { return };
        let wells = if entity == Entity::Well { index..index + 1 } else { 0..usize::MAX };
        for (number, well) in wells.map_while(|number| Some((number, schedule.wells.get(number)?)))
        {
            // A rate has the efficiencies of all below its owner, and a total has them all.
            let mut counted = (entity == Entity::Well).then_some(1.0);
            let (mut efficiency, mut above) = (well.efficiency, Some(well.group));
            while let Some(group) = above {
                counted =
                    counted.or(((entity, index) == (Entity::Group, group)).then_some(efficiency));
                efficiency *= schedule.groups[group].efficiency;
                above = schedule.groups[group].parent;
            }
            if let Some(counted) = counted.or((entity == Entity::Field).then_some(efficiency)) {
                let share = if is_total { efficiency } else { counted };
                self.wells[number].rates[usize::from(is_injected)][part] += share * weight;
            }
        }
    }

    fn add_block(&mut self, parameters: &Parameters, reading: Reading, weight: f64) {
        let mut weights = CellProperties::default();
        *match reading.measure {
            Measure::Saturation(phase) => &mut weights.saturation[phase],
            Measure::Rs => &mut weights.rs,
            Measure::Rv => &mut weights.rv,
            _ => &mut weights.reference_pressure,
        } = weight;
        let cell = parameters.numbering.find(parameters.outline.watched_cells[reading.index]);
        self.cells.extend(cell.map(|cell| (cell, weights)));
    }

    pub fn add_mean(
        &mut self,
        region: Option<usize>,
        FieldConditions { pressure, rs, rv }: FieldConditions,
    ) {
        match self.means.iter_mut().find(|mean| mean.0 == region) {
            Some((_, sum)) => {
                (sum.pressure, sum.rs, sum.rv) = (sum.pressure + pressure, sum.rs + rs, sum.rv + rv)
            }
            None if [pressure, rs, rv] == [0.0; 3] => {}
            None => self.means.push((region, FieldConditions { pressure, rs, rv })),
        }
    }

    fn of_regions(
        &mut self,
        parameters: &Parameters,
        region: Option<usize>,
    ) -> impl Iterator<Item = &mut RegionWeights> {
        self.regions.resize(parameters.outline.region_count, RegionWeights::default());
        let all = self.regions.iter_mut().enumerate();
        all.filter(move |(index, _)| region.is_none_or(|it| it == *index)).map(|(_, it)| it)
    }

    /// Of an aquifer's rate during a step of this length, with what that adds to its total.
    pub fn of_influx(&self, aquifer: usize, length: f64) -> f64 {
        self.influx_rates[aquifer] + length * self.influx[aquifer]
    }

    /// Passes the weights of the means on to the sums that they are ratios of.
    pub fn spread_means(&mut self, parameters: &Parameters, values: &[CellProperties<f64>]) {
        for (region, FieldConditions { pressure, rs, rv }) in std::mem::take(&mut self.means) {
            let mut sums = [[0.0; 4]; 2];
            for (cell, rock) in values.iter().zip(&parameters.cells.rock) {
                if region.is_none_or(|it| it == rock.reporting_region as usize) {
                    let terms =
                        sums.as_flattened_mut().iter_mut().zip(volumes(cell).into_iter().flatten());
                    terms.for_each(|(sum, term)| *sum += term);
                }
            }
            let kind = usize::from(sums[1][0] > 1e-12 * sums[0][0]);
            let ([volume, weighted @ ..], weights) = (sums[kind], [pressure, rs, rv]);
            let by_sums =
                [-dot(weights, weighted) / volume, pressure, rs, rv].map(|it| it / volume);
            for own in self.of_regions(parameters, region).filter(|_| volume > 0.0) {
                own.volumes[kind].iter_mut().zip(by_sums).for_each(|(sum, more)| *sum += more);
            }
        }
    }

    /// The weighted sum of all that a cell holds, which is in proportion to its pore volume.
    #[inline(always)]
    pub fn contents<T: Scalar>(
        &self,
        cell: usize,
        region: u32,
        properties: &CellProperties<T>,
    ) -> T {
        let mut sum =
            dot(properties.amounts(), self.amounts.get(cell).copied().unwrap_or_default());
        if let Some(own) = self.regions.get(region as usize) {
            sum += dot(properties.amounts(), own.amounts);
            for (&term, &weight) in
                volumes(properties).as_flattened().iter().zip(own.volumes.as_flattened())
            {
                sum += term * weight;
            }
        }
        sum
    }

    /// With the ratios too. Only [`Self::cells`] is left out.
    #[inline(always)]
    pub fn of_cell<T: Scalar>(
        &self,
        cell: usize,
        region: u32,
        properties: &CellProperties<T>,
    ) -> T {
        let [rs, rv] = self.ratios.get(cell).copied().unwrap_or_default();
        self.contents(cell, region, properties) + properties.rs * rs + properties.rv * rv
    }
}

/// The sum of some properties, each times its weight. None of the few cells is weighed by its volume.
pub(super) fn weighed<T: Scalar>(cell: &CellProperties<T>, weights: &CellProperties<f64>) -> T {
    dot(cell.pressure, weights.pressure)
        + dot(cell.saturation, weights.saturation)
        + dot(cell.shrinkage, weights.shrinkage)
        + dot(cell.mobility, weights.mobility)
        + dot(cell.density, weights.density)
        + dot(
            [cell.reference_pressure, cell.rs, cell.rv],
            [weights.reference_pressure, weights.rs, weights.rv],
        )
        + cell.transmissibility_multiplier * weights.transmissibility_multiplier
}

fn volumes<T: Scalar>(cell: &CellProperties<T>) -> [[T; 4]; 2] {
    [cell.pore_volume, cell.pore_volume * (-cell.saturation[WATER] + 1.0)].map(|volume| {
        [volume, volume * cell.reference_pressure, volume * cell.rs, volume * cell.rv]
    })
}
