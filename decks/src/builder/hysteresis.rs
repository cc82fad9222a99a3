//! Hysteresis: its defaults, each cell's imbibition table, and whether that meets its drainage table.

use super::Property::{self, *};
use super::end_points::of_table;
use super::{CaseBuilder, Part, cell_position};
use crate::problem::{Problem, Result};
use permea_physics::case::{CellArray, Hysteresis, HysteresisModel, NonWetting, Wetting};

pub(crate) const CURVATURE: f64 = 0.1;
pub(crate) const TRAPPING_MODIFIER: f64 = 0.1;

/// Two curves meet if their ends are this near, in saturation and in relative permeability.
const MEETING: f64 = 0.01;

impl CaseBuilder {
    /// Turns hysteresis on, with Carlson's method and for capillary pressure too.
    pub fn use_hysteresis(&mut self) -> &mut HysteresisModel {
        let model = HysteresisModel {
            permeability: Some((NonWetting::Carlson, Wetting::Drainage)),
            capillary_curvature: Some(CURVATURE),
            trapping_modifier: TRAPPING_MODIFIER,
        };
        let hysteresis = &mut self.case.saturation.hysteresis;
        &mut hysteresis.get_or_insert(Hysteresis { model, ..Default::default() }).model
    }

    /// Before the end points are taken out of the arrays.
    pub(super) fn assemble_hysteresis(&mut self) {
        let count = self.case.saturation.tables.len();
        let Some(mut hysteresis) = self.case.saturation.hysteresis.take().filter(|_| count > 0)
        else {
            return;
        };
        let drainage = self.region_numbers(SaturationRegion, count, "saturation tables");
        // A bad SATNUM is reported with the other regions.
        let Ok(drainage) = drainage else { return };
        let imbibition = match self.arrays.has(ImbibitionRegion) {
            true => self.region_numbers(ImbibitionRegion, count, "saturation tables"),
            false => Ok(drainage.clone()),
        };
        let checked = imbibition.and_then(|imbibition| {
            if hysteresis.model.permeability.is_some() {
                self.check_meeting([&drainage, &imbibition])?;
            }
            Ok(imbibition)
        });
        hysteresis.regions = self.accept(Part::Fluids, checked);
        self.case.saturation.hysteresis = Some(hysteresis);
    }

    /// A non-wetting phase starts to imbibe where its drainage ends. Tables that disagree on that
    /// point are an error. End points that do so are common in field decks, and get a warning.
    fn check_meeting(&mut self, regions: [&CellArray<u32>; 2]) -> Result<()> {
        let phases = self.case.phases;
        let oil_in_water = phases.oil && phases.water;
        let ends = [
            (ConnateWater, oil_in_water, "oil", "the connate water saturation"),
            (MaximumOilPermeability, oil_in_water, "oil", "the largest kro"),
            (MaximumGas, phases.gas, "gas", "the largest gas saturation"),
            (MaximumGasPermeability, phases.gas, "gas", "the largest krg"),
        ];
        for (end, _, phase, what) in ends.into_iter().filter(|end| end.1) {
            let arrays = [end, end.of_imbibition()];
            let Some((cell, [drainage, imbibition])) = self.first_gap(arrays, regions) else {
                continue;
            };
            let [i, j, k] = cell_position(cell, self.dimensions()).map(|index| index + 1);
            let cause = format!(
                "the imbibition curve of {phase} does not meet its drainage curve: \
                 {what} is {imbibition} on the first and {drainage} on the second"
            );
            let given = |array: &Property| self.arrays.given.get(array);
            let scaled = arrays.iter().rev().find_map(given).filter(|_| self.applies_end_points());
            if let Some(scaled) = scaled {
                let message = format!("as cell ({i}, {j}, {k}) scales them, {cause}");
                self.diagnostics.warn(scaled.origin.place.problem(message));
                continue;
            }
            let requirement = format!("beside table {} {cause}", regions[0].at(cell) + 1);
            return Err(match given(&ImbibitionRegion) {
                Some(numbers) => self.arrays.bad_value(numbers, cell, &requirement),
                None => Problem::from(cause),
            });
        }
        Ok(())
    }

    /// The first cell in which an end point differs between drainage and imbibition, and its values.
    fn first_gap(
        &self,
        arrays: [Property; 2],
        regions: [&CellArray<u32>; 2],
    ) -> Option<(usize, [f64; 2])> {
        let (saturation, is_scaled) = (&self.case.saturation, self.applies_end_points());
        let tabulated = |tables| of_table(arrays[0], tables, saturation.immobile());
        let defaults = Vec::from_iter(saturation.tables.iter().map(tabulated));
        let given = arrays.map(|array| self.arrays.given.get(&array).filter(|_| is_scaled));
        let value = |k: usize, cell| {
            let own = given[k].map(|given| given.values.at(cell)).filter(|own| !own.is_nan());
            own.unwrap_or(defaults[regions[k].at(cell) as usize])
        };
        let mut cells = (0..self.arrays.count()).map(|cell| (cell, [0, 1].map(|k| value(k, cell))));
        cells.find(|&(cell, [a, b])| (a - b).abs() > MEETING && self.may_be_active(cell))
    }
}
