//! Valves and inflow control devices in the segments of a well.

use super::wells::picked;
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{Calibration, Device, Pipe, Tubing, WellEvent};
use permea_physics::units::{CENTIPOISE, Quantity};
use std::sync::Arc;

pub(super) const DEVICES: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("WSEGVALV", Data::List(10, |reader, record| place(reader, record, [2, 9], valve))),
        ("WSEGSICD", Data::List(13, |reader, record| place(reader, record, [3, 13], spiral))),
        ("WSEGAICD", Data::List(22, |reader, record| place(reader, record, [3, 15], autonomous))),
    ],
};

/// Puts a device in each segment from item 2 to item `last`.
fn place(
    reader: &mut Reader,
    record: &Record,
    [last, status]: [usize; 2],
    device: fn(&Record, &Tubing, usize) -> Result<Device>,
) -> Result<()> {
    let first = record.required(2, record.count(2)?)?;
    let numbers = first..=record.count(last)?.unwrap_or(first);
    let is_shut = record.choice(status, &[("OPEN", false), ("SHUT", true)])? == Some(true);
    for well in picked(reader, record, 1)? {
        let Some(mut tubing) = reader.schedule.well(well).stated().tubing.as_deref().cloned()
        else {
            return Err(
                record.problem(1, "must be a well with WELSEGS, and with friction in those")
            );
        };
        let is_picked = |&index: &usize| numbers.contains(&tubing.segments[index].number);
        let indices = Vec::from_iter((1..tubing.segments.len()).filter(is_picked));
        if first == 1 || indices.is_empty() {
            return Err(record.problem(2, "must be a segment of the well, below its top one"));
        }
        for index in indices {
            let device = if is_shut { Device::Shut } else { device(record, &tubing, index)? };
            tubing.segments[index].device = Some(device);
        }
        reader.schedule.change_well(well, WellEvent::Tubing(Some(Arc::new(tubing))))?;
    }
    Ok(())
}

/// What is not said of its pipe is as in the segment.
fn valve(record: &Record, tubing: &Tubing, index: usize) -> Result<Device> {
    let own = tubing.pipe(index);
    let pipe = Pipe {
        length: record.get(5, THICKNESS)?.unwrap_or(own.length),
        diameter: record.positive(6, LENGTH)?.unwrap_or(own.diameter),
        roughness: record.get(7, THICKNESS)?.unwrap_or(own.roughness),
        area: record.positive(8, AREA)?.unwrap_or(own.area),
    };
    let area = record.need(4, AREA)?.min(record.positive(10, AREA)?.unwrap_or(pipe.area));
    let flow_coefficient = record.need(3, POSITIVE)?;
    Ok(if area > 0.0 { Device::Valve { flow_coefficient, area, pipe } } else { Device::Shut })
}

/// A device's strength is its drop at a unit of volume in a unit of time. A segment may stand for many
/// devices, and item 11 says what share of its flow each takes.
fn calibration(record: &Record, tubing: &Tubing, index: usize) -> Result<Calibration> {
    let length = record.get(5, DEPTH)?.unwrap_or(12.0);
    let method = record.integer(11)?.filter(|&method| method >= 0);
    let share = match method {
        None | Some(0) if length > 0.0 => {
            length / tubing.pipe(tubing.segments[index].outlet).length
        }
        None | Some(1) => record.number(5)?.map_or(length, f64::abs),
        // COMPSEGS may come later, so the tubing works this share out.
        Some(2) if length > 0.0 => 1.0,
        Some(0 | 2) => f64::NAN,
        Some(_) => return Err(record.problem(11, "must be -1, 0, 1 or 2")),
    };
    if !(share > 0.0 && share.is_finite()) {
        let cause =
            "gives no share of the flow: it, or the length that it is set against, is not positive";
        return Err(record.problem(5, cause));
    }
    Ok(Calibration {
        pressure_drop: record.need(4, PRESSURE)?,
        rate: record.per_time(record.units.to_si(Quantity::Length, 1.0).powi(3)) / share,
        density: record.get(6, POSITIVE_DENSITY)?.unwrap_or(1000.25),
        viscosity: record.get(7, VISCOSITY)?.unwrap_or(1.45 * CENTIPOISE),
        spacing: (method == Some(2)).then_some(length),
    })
}

fn spiral(record: &Record, tubing: &Tubing, index: usize) -> Result<Device> {
    Ok(Device::Spiral {
        calibration: calibration(record, tubing, index)?,
        inversion: record.get(8, FRACTION)?.unwrap_or(0.5),
        width: record.get(9, POSITIVE)?.unwrap_or(0.05),
        largest_viscosity_ratio: record.get(10, POSITIVE)?.unwrap_or(5.0),
    })
}

fn autonomous(record: &Record, tubing: &Tubing, index: usize) -> Result<Device> {
    let mut calibration = calibration(record, tubing, index)?;
    // Its strength is per unit of density too.
    calibration.pressure_drop *= record.units.to_deck(Quantity::Density, calibration.density);
    let exponent = |n| Ok(record.get(n, POSITIVE)?.unwrap_or(1.0));
    let by_phase = |oil: usize| -> Result<_> {
        let [water, oil, gas]: [Result<f64>; 3] = [oil + 1, oil, oil + 2].map(exponent);
        Ok([water?, oil?, gas?])
    };
    Ok(Device::Autonomous {
        calibration,
        rate_exponent: record.need(13, POSITIVE)?,
        viscosity_exponent: record.need(14, NUMBER)?,
        density_exponent: record.get(22, NUMBER)?.unwrap_or(1.0),
        density_shares: by_phase(16)?,
        viscosity_shares: by_phase(19)?,
    })
}
