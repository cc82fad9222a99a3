//! Wells that are given by their paths, and perforated between depths.

use super::connections::{add, perforation};
use super::wells::picked;
use super::{Data, Family, Reader, Record, Section};
use crate::builder::cell_index;
use crate::limits;
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{ConnectionFilter, WellConnection, WellEvent};
use permea_physics::grid::{Station, Trajectory};
use std::collections::{BTreeMap, HashMap};

pub(super) const TRAJECTORIES: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[("WELTRAJ", Data::List(6, station)), ("COMPTRAJ", Data::List(13, perforate))],
};

/// A branch, and the bits of two measured depths along it.
type Interval = (usize, [u64; 2]);

#[derive(Default)]
pub(super) struct TrajectoryNotes {
    /// By well and branch.
    paths: HashMap<(usize, usize), Trajectory>,
    /// By well and cell: what each interval adds to the factor and to Kh.
    shares: HashMap<(usize, [usize; 3]), BTreeMap<Interval, [f64; 2]>>,
}

fn station(reader: &mut Reader, record: &Record) -> Result<()> {
    let (branch, on_map) =
        (record.count(2)?.unwrap_or(1), [record.need(3, DEPTH)?, record.need(4, DEPTH)?]);
    let own = reader.builder.case.grid.off_the_map(on_map);
    let [x, y] =
        own.ok_or_else(|| record.problem(3, "has no place, since MAPAXES spans no plane"))?;
    let station =
        Station { point: [x, y, record.need(5, DEPTH)?], measured_depth: record.need(6, DEPTH)? };
    for well in picked(reader, record, 1)? {
        let Trajectory(stations) =
            reader.notes.trajectories.paths.entry((well, branch)).or_default();
        if stations.last().is_some_and(|last| last.measured_depth >= station.measured_depth) {
            return Err(record.problem(6, "must be greater than the measured depth before it"));
        }
        stations.push(station);
        limits::check(stations.len(), limits::CONNECTIONS_OF_WELL, "points in a trajectory")?;
    }
    Ok(())
}

fn perforate(reader: &mut Reader, record: &Record) -> Result<()> {
    let (branch, pattern) = (record.count(2)?.unwrap_or(1), perforation(reader, record, 7)?);
    let given = pattern.factor.zip(pattern.permeability_thickness);
    if given.is_none() && pattern.factor.or(pattern.permeability_thickness).is_some() {
        return Err(record.problem(9, "and item 11 must both be given, or neither"));
    }
    for well in picked(reader, record, 1)? {
        if reader.schedule.well(well).stated().tubing.is_some() {
            reader.refuse(record, 1, "a trajectory in a well with segments");
        }
        let (name, grid) = (reader.schedule.well_names.name(well), &reader.builder.case.grid);
        let path =
            reader.notes.trajectories.paths.get(&(well, branch)).filter(|path| path.0.len() > 1);
        let cause =
            || format!("needs a WELTRAJ of two points or more for branch {branch} of well {name}");
        let path = path.ok_or_else(|| record.problem(2, &cause()))?;
        let span = measured_depths(record, path)?;
        let (mut cells, mut sums) = (Vec::new(), HashMap::new());
        for passage in path.passages(grid, span) {
            let is_active =
                grid.active.as_ref().is_none_or(|it| it[cell_index(passage.cell, grid.dimensions)]);
            let [factor, kh] = sums.entry(passage.cell).or_insert_with(|| {
                cells.push(passage.cell);
                given.map_or([0.0; 2], <[f64; 2]>::from)
            });
            if given.is_none() && is_active {
                let more =
                    passage.factor(grid, pattern).map_err(|cause| record.place.problem(cause.0))?;
                (*factor, *kh) = (*factor + more[0], *kh + more[1]);
            }
        }
        if cells.is_empty() {
            reader.warn(record.place.problem(format!("COMPTRAJ meets no cell along well {name}")));
        }
        for cell in cells {
            let shares = reader.notes.trajectories.shares.entry((well, cell)).or_default();
            shares.insert((branch, span.map(f64::to_bits)), sums[&cell]);
            let [factor, permeability_thickness] =
                [0, 1].map(|n| Some(shares.values().map(|share| share[n]).sum()));
            add(
                reader,
                (record, 8),
                well,
                WellConnection { cell, factor, permeability_thickness, ..pattern },
            )?;
            if let Some(number) = record.count(6)? {
                let filter = ConnectionFilter::between(cell, cell);
                reader.schedule.change_well(well, WellEvent::Lump(filter, number))?;
            }
        }
    }
    Ok(())
}

/// Of the interval's top and bottom, which by default are the ends of the path.
fn measured_depths(record: &Record, path: &Trajectory) -> Result<[f64; 2]> {
    let is_vertical = record.choice(5, &[("MD", false), ("TVD", true)])? == Some(true);
    let depth = |n, end: &Station| match record.get(n, DEPTH)? {
        Some(depth) if is_vertical => path
            .reaching(depth)
            .ok_or_else(|| record.problem(n, "is a depth that the well never has")),
        depth => Ok(depth.unwrap_or(end.measured_depth)),
    };
    let span = [depth(3, &path.0[0])?, depth(4, &path.0[path.0.len() - 1])?];
    if span[0] >= span[1] {
        return Err(record.problem(4, "must be further along the well than item 3"));
    }
    Ok(span)
}
