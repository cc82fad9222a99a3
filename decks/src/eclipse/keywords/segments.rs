//! The pipes of multi-segment wells, and where their connections open.

use super::wells::{change, picked};
use super::{Data, Family, Reader, Record, Section};
use crate::builder::{cell_depth, cell_index};
use crate::limits;
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{Perforation, Segment, Tubing, WellEvent};
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::FRAC_PI_4;
use std::mem::take;
use std::sync::Arc;

pub(super) const SEGMENTS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[("WELSEGS", Data::Custom(segments)), ("COMPSEGS", Data::Custom(connections))],
};

/// WELSEGS. The well's pressure is measured at its top segment.
fn segments(reader: &mut Reader) -> Result<()> {
    let (top, records) = (reader.record(12)?, records_to_end(reader)?);
    let depth = top.get(2, DEPTH)?;
    let is_incremental = top.choice(5, &[("INC", true), ("ABS", false)])? == Some(true);
    let losses = [("HFA", Some(true)), ("HF-", Some(false)), ("H--", None)];
    let acceleration = top.choice(6, &losses)?.unwrap_or(Some(true));
    let distance = top.get(3, DEPTH)?.unwrap_or(0.0);
    let first = Segment {
        number: 1,
        branch: 1,
        distance,
        depth: depth.unwrap_or(0.0),
        ..Segment::default()
    };
    let segments = tree(first, &records, is_incremental)?;
    let (connections, perforations) = Default::default();
    let tubing = acceleration
        .map(|acceleration| Arc::new(Tubing { segments, connections, perforations, acceleration }));
    let datum = depth.map(|_| WellEvent::ReferenceDepth(depth));
    change(reader, &top, &Vec::from_iter(datum.into_iter().chain([WellEvent::Tubing(tubing)])))
}

/// COMPSEGS. A connection opens into the segment it names, or the nearest on its branch.
fn connections(reader: &mut Reader) -> Result<()> {
    let (well, records) = (reader.record(1)?, records_to_end(reader)?);
    let dimensions = reader.dimensions()?;
    for well in picked(reader, &well, 1)? {
        let stated = reader.schedule.well(well).stated();
        let Some(mut tubing) = stated.tubing.as_deref().cloned() else { continue };
        let (mut by_number, mut by_branch) = (BTreeMap::new(), BTreeMap::new());
        for (index, segment) in tubing.segments.iter().enumerate() {
            by_number
                .entry(segment.number)
                .or_insert_with(Vec::new)
                .push((segment.distance, index));
            by_branch
                .entry(segment.branch)
                .or_insert_with(Vec::new)
                .push((segment.distance, index));
        }
        for nodes in by_number.values_mut().chain(by_branch.values_mut()) {
            nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
            nodes.dedup_by_key(|node| node.0);
        }
        let listed =
            take(&mut tubing.connections).into_iter().zip(take(&mut tubing.perforations.0));
        let (mut listed, mut end) = (Vec::from_iter(listed), 0.0);
        for record in &records {
            let (cell, branch) = (record.cell(1, dimensions)?, record.count(4)?.unwrap_or(1));
            let start = record.get(5, DEPTH)?.unwrap_or(end);
            end = record.get(6, DEPTH)?.unwrap_or(start);
            let number = record.count(11)?.filter(|&number| number > 0);
            let nodes = number.map_or(by_branch.get(&branch), |number| by_number.get(&number));
            let Some(nearest) = nodes.and_then(|nodes| nearest(nodes, 0.5 * (start + end))) else {
                return Err(
                    record.problem(if number.is_some() { 11 } else { 4 }, "is not in WELSEGS")
                );
            };
            let depth = match record.get(9, DEPTH)?.filter(|&depth| depth != 0.0) {
                Some(depth) => depth,
                None if record.text(6).is_none() => {
                    cell_depth(&reader.builder.case.grid, cell_index(cell, dimensions))
                }
                None => depth_at(&tubing, &by_branch, nearest, 0.5 * (start + end)),
            };
            listed.push(((cell, nearest), Perforation { depth, length: (end - start).abs() }));
        }
        // Of the records for one cell, the last counts.
        let mut seen = BTreeSet::new();
        listed.reverse();
        listed.retain(|&((cell, _), _)| seen.insert(cell));
        (tubing.connections, tubing.perforations.0) = listed.into_iter().rev().unzip();
        reader.schedule.change_well(well, WellEvent::Tubing(Some(Arc::new(tubing))))?;
    }
    Ok(())
}

/// On the line from a segment's node to the next one on its branch, or else to its outlet's.
fn depth_at(
    tubing: &Tubing,
    by_branch: &BTreeMap<usize, Vec<(f64, usize)>>,
    index: usize,
    distance: f64,
) -> f64 {
    let segment = &tubing.segments[index];
    let branch = &by_branch[&segment.branch];
    let next = branch.get(branch.partition_point(|node| node.0 <= segment.distance));
    let other = next.filter(|_| distance > segment.distance).map_or(segment.outlet, |node| node.1);
    let other = &tubing.segments[other];
    let share = (distance - segment.distance) / (other.distance - segment.distance);
    let share = if share.is_finite() { share.clamp(-1.0, 1.0) } else { 0.0 };
    segment.depth + share * (other.depth - segment.depth)
}

/// Among segments that are sorted by their distance along the well.
fn nearest(nodes: &[(f64, usize)], distance: f64) -> Option<usize> {
    let next = nodes.partition_point(|node| node.0 < distance);
    let away = |node: &(f64, usize)| (node.0 - distance).abs();
    let around = nodes.iter().skip(next.saturating_sub(1)).take(2);
    around.min_by(|a, b| away(a).total_cmp(&away(b))).map(|node| node.1)
}

fn records_to_end(reader: &mut Reader) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    loop {
        let record = reader.record(20)?;
        if record.is_empty() {
            return Ok(records);
        }
        records.push(record);
    }
}

/// The segments with each after its outlet, in whatever order the records come.
fn tree(top: Segment, records: &[Record], is_incremental: bool) -> Result<Vec<Segment>> {
    let mut by_outlet = BTreeMap::<usize, Vec<&Record>>::new();
    for record in records {
        by_outlet.entry(record.required(4, record.count(4)?)?).or_default().push(record);
    }
    let (mut segments, mut next) = (vec![top], 0);
    while let Some(outlet) = segments.get(next) {
        for record in by_outlet.remove(&outlet.number).unwrap_or_default() {
            add_range(&mut segments, next, record, is_incremental)?;
        }
        next += 1;
    }
    match by_outlet.values().flatten().next() {
        Some(record) => Err(record.problem(4, "is not a segment that leads to the top")),
        None => Ok(segments),
    }
}

/// Increments hold for each segment of the range; absolute values are those of its last.
fn add_range(
    segments: &mut Vec<Segment>,
    mut outlet: usize,
    record: &Record,
    is_incremental: bool,
) -> Result<()> {
    let first = record.required(1, record.count(1)?)?;
    let last = record.count(2)?.unwrap_or(first).max(first);
    limits::check(
        segments.len().saturating_add(last - first),
        limits::ITEMS_IN_RECORD,
        "segments",
    )?;
    let (mut length, mut drop) = (record.need(5, DEPTH)?, record.need(6, DEPTH)?);
    if !is_incremental {
        let count = (last - first + 1) as f64;
        length = (length - segments[outlet].distance) / count;
        drop = (drop - segments[outlet].depth) / count;
    }
    if length < 0.0 {
        return Err(record.problem(5, "puts the segment before its outlet"));
    }
    let diameter = record.need(7, LENGTH)?;
    let pipe = Segment {
        branch: record.count(3)?.unwrap_or(1),
        diameter,
        roughness: record.get(8, THICKNESS)?.unwrap_or(0.0),
        area: record.positive(9, AREA)?.unwrap_or(FRAC_PI_4 * diameter * diameter),
        ..Segment::default()
    };
    for number in first..=last {
        let (distance, depth) = (segments[outlet].distance + length, segments[outlet].depth + drop);
        segments.push(Segment { number, outlet, distance, depth, ..pipe });
        outlet = segments.len() - 1;
    }
    Ok(())
}
