//! Transmissibility multipliers in the SCHEDULE section. Each multiplies what is then in force.

use super::Reader;
use crate::builder::{Origin, Part, Property, stored};
use crate::problem::Result;
use permea_physics::case::{CellArray, CellBox, Event, Face, TransmissibilityChange};

fn add(reader: &mut Reader, change: TransmissibilityChange) -> Result<()> {
    reader.schedule.add(Event::Transmissibility(change.into()))
}

pub(super) fn multiply_faults(reader: &mut Reader, faults: &[usize], factor: f64) -> Result<()> {
    let faces = faults.iter().flat_map(|&fault| &reader.builder.case.grid.faults[fault].faces);
    let boxes = faces.map(|&(cells, face)| (cells, face, CellArray::Uniform(factor))).collect();
    add(reader, TransmissibilityChange::Faces(boxes))
}

/// `target` is MULTX or one of its kin. A defaulted factor is 1.
pub(super) fn multiply_faces(
    reader: &mut Reader,
    target: Property,
    cells: CellBox,
    mut factors: CellArray<f64>,
    Origin { name, place, locate }: Origin,
) -> Result<()> {
    for (nth, factor) in stored(&mut factors).iter_mut().enumerate() {
        if factor.is_nan() {
            *factor = 1.0;
        } else if *factor < 0.0 {
            let place = locate.map_or(place, |locate| locate(nth));
            return Err(place.problem(format!("{name} must not be negative, but has {factor}")));
        }
    }
    let face = Face::ALL[target as usize - Property::MultiplierXMinus as usize];
    add(reader, TransmissibilityChange::Faces(vec![(cells, face, factors)]))
}

/// Takes the records of one MULTREGT.
pub(super) fn multiply_between_regions(reader: &mut Reader) -> Result<()> {
    let regions = reader.builder.take_region_multipliers(Part::Schedule);
    add(reader, TransmissibilityChange::Regions(regions))
}
