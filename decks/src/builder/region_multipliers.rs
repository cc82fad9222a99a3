//! Multipliers between regions (MULTREGT), checked against the numbers that the cells have.

use super::arrays::{derived, stored};
use super::{CaseBuilder, Part, Property};
use crate::problem::{Problem, Result};
use crate::text::Place;
use permea_physics::case::{CellArray, RegionMultiplier, RegionMultipliers};
use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) const REGION_SETS: [Property; 3] =
    [Property::MultiplierRegion, Property::FluxRegion, Property::OperationRegion];

#[derive(Default)]
pub(crate) struct BetweenRegions {
    /// Each with the places of its two numbers and of its set.
    pub records: Vec<(RegionMultiplier, [Place; 3])>,
    pub last_set: usize,
    /// How many regions the deck declares for MULTNUM.
    pub declared: usize,
    /// The sets that a record has used so far.
    sets: [Option<Set>; 3],
}

struct Set {
    cells: Arc<CellArray<u32>>,
    numbers: BTreeSet<u32>,
}

impl CaseBuilder {
    /// Takes the records so far, once the regions are known.
    pub fn take_region_multipliers(&mut self, part: Part) -> RegionMultipliers {
        let mut taken = RegionMultipliers::default();
        for (record, places) in std::mem::take(&mut self.between_regions.records) {
            match self.checked_set(&record, &places) {
                Ok(cells) => taken.sets[record.set] = Some(cells),
                Err(problem) => self.report(part, problem),
            }
            taken.records.push(record);
        }
        taken
    }

    /// A model that is cut from a larger one may lack a region. A number beyond all is a mistake.
    fn checked_set(
        &mut self,
        record: &RegionMultiplier,
        places: &[Place; 3],
    ) -> Result<Arc<CellArray<u32>>> {
        let property = REGION_SETS[record.set];
        let set = match self.between_regions.sets[record.set].take() {
            Some(set) => set,
            None => self.region_set(property).map_err(|problem| problem.at(&places[2]))?,
        };
        let declared = if record.set == 0 { self.between_regions.declared } else { 0 };
        let Set { cells, numbers } = self.between_regions.sets[record.set].insert(set);
        for (number, place) in record.regions.iter().zip(places) {
            let Some(number) = number.filter(|number| !numbers.contains(number)) else { continue };
            let (name, highest) = (property.name(), numbers.last().copied().unwrap_or(0));
            let message = format!("MULTREGT names region {number}, which no cell has in {name}");
            if number > highest && number as usize > declared && record.factor != 1.0 {
                return Err(place.problem(format!("{message}; the highest is {highest}")));
            }
            self.diagnostics.warn(place.problem(message));
        }
        Ok(cells.clone())
    }

    fn region_set(&mut self, property: Property) -> Result<Set> {
        let Some(mut given) = self.arrays.given.remove(&property) else {
            let message = format!("MULTREGT needs {}, which the deck lacks", property.name());
            return Err(Problem::absence(message));
        };
        let is_valid = |number: f64| f64::from(number as u32) == number;
        self.clean(&mut given, is_valid, "must be a whole number from 0 up", 0.0)?;
        let runs = stored(&mut given.values).chunk_by(f64::eq);
        let numbers = runs.map(|run| run[0] as u32).collect();
        let values = &given.values;
        let cells = derived(&[values], self.arrays.count(), |cell| values.at(cell) as u32)?;
        Ok(Set { cells: Arc::new(cells), numbers })
    }
}
