//! Declaring wells, picking them by name, and what is set for a well as a whole.

use super::{Data, Family, Reader, Record, Section};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::matches_pattern;
use permea_physics::case::{IndexDefinition, Phase, Retry, WellEvent, WellStatus};

pub(super) const WELLS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("WELSPECS", Data::List(18, declare)),
        ("WLIST", Data::List(ITEMS_IN_RECORD, list)),
        ("WEFAC", Data::List(3, efficiency)),
    ],
};

/// The wells that item `n` picks: by name, by pattern, or as a list, whose name begins with `*`.
pub(super) fn picked(reader: &Reader, record: &Record, n: usize) -> Result<Vec<usize>> {
    let pattern = record.pattern(n)?;
    let lists =
        reader.notes.well_lists.iter().filter(|_| pattern.starts_with('*') && pattern != "*");
    let lists: Vec<_> =
        lists.filter(|(name, _)| matches_pattern(&pattern[1..], &name[1..])).collect();
    if !lists.is_empty() {
        let mut wells: Vec<usize> =
            lists.into_iter().flat_map(|(_, wells)| wells).copied().collect();
        wells.sort_unstable();
        wells.dedup();
        return Ok(wells);
    }
    let wells = reader.schedule.well_names.matching(pattern.strip_prefix('\\').unwrap_or(pattern));
    wells.map_err(|problem| problem.at(&record.place_of(n)))
}

/// Gives these events to each well that the first item picks.
pub(super) fn change(reader: &mut Reader, record: &Record, events: &[WellEvent]) -> Result<()> {
    for well in picked(reader, record, 1)? {
        events.iter().try_for_each(|event| reader.schedule.change_well(well, event.clone()))?;
    }
    Ok(())
}

pub(super) fn status(reader: &mut Reader, record: &Record, n: usize) -> Result<WellStatus> {
    use WellStatus::*;
    let choices =
        [("OPEN", Some(Open)), ("STOP", Some(Stopped)), ("SHUT", Some(Shut)), ("AUTO", None)];
    let status = record.choice(n, &choices)?.unwrap_or(Some(Open));
    if status.is_none() {
        reader.refuse(record, n, "AUTO, opening by itself");
    }
    Ok(status.unwrap_or(Shut))
}

/// Of a well that exists, a defaulted head or depth stays as it was given. The other items take their
/// defaults again, as in OPM Flow.
fn declare(reader: &mut Reader, record: &Record) -> Result<()> {
    let (name, dimensions) = (record.pattern(1)?, reader.dimensions()?);
    let group = record.text(2).unwrap_or("FIELD");
    let is_new = reader.schedule.well_names.index(name).is_none() && !name.contains(['*', '?']);
    // The well is declared even if its head is wrong, so that its other keywords are checked too.
    let wells = match is_new {
        true => vec![reader.schedule.declare_well(name, group)?],
        false => picked(reader, record, 1)?,
    };
    let inflow =
        [("STD", false), ("NO", false), ("R-G", true), ("YES", true), ("P-P", true), ("GPP", true)];
    if record.choice(8, &inflow)? == Some(true) {
        reader.refuse(record, 8, "a special inflow equation for gas");
    }
    if record.count(11)?.is_some_and(|table| table > 1 || reader.builder.case.pvt.len() > 1) {
        reader.warn(record.problem(11, "is not used: a well takes the PVT tables of its cells"));
    }
    let depth = record.get(5, DEPTH)?;
    if depth.is_some_and(|depth| depth < 0.0) {
        let cause = "is negative, which stands for the depth of the first connection; \
                     OPM Flow 2022.10 takes it as a depth";
        reader.warn(record.problem(5, cause));
    }
    let closed = record.choice(9, &[("SHUT", WellStatus::Shut), ("STOP", WellStatus::Stopped)])?;
    let retry = if closed.is_some() { Retry::Never } else { Retry::default() };
    let (group, cross_flow) = (reader.schedule.declare_group(group)?, record.yes(10)?);
    let preferred_phase = match record.text(6).map(str::to_ascii_uppercase) {
        Some(phase) if phase.starts_with('W') => Phase::Water,
        Some(phase) if phase.starts_with('G') => Phase::Gas,
        _ => Phase::Oil,
    };
    let definition =
        IndexDefinition { preferred_phase, drainage_radius: record.positive(7, LENGTH)? };
    let has_head = record.text(3).or(record.text(4)).is_some();
    for index in wells {
        if has_head {
            reader.notes.headless_wells.remove(&index);
        } else if is_new {
            reader.notes.headless_wells.insert(index);
        }
        let well = reader.schedule.well(index);
        let head = |axis: usize| match is_new && has_head {
            true => record.need_index(3 + axis, axis, dimensions),
            false => {
                Ok(record.index(3 + axis, axis, dimensions)?.unwrap_or(well.stated().head[axis]))
            }
        };
        let given = well.stated().reference_depth.filter(|_| well.has_given_depth());
        let events = [
            WellEvent::Group(group),
            WellEvent::IndexDefinition(definition),
            WellEvent::WhenClosed(closed.unwrap_or(WellStatus::Shut), retry),
            WellEvent::CrossFlow(cross_flow.unwrap_or(true)),
            WellEvent::ReferenceDepth(depth.map_or(given, |it| (it >= 0.0).then_some(it))),
            WellEvent::Head([head(0)?, head(1)?]),
        ];
        events.into_iter().try_for_each(|event| reader.schedule.change_well(index, event))?;
    }
    Ok(())
}

fn list(reader: &mut Reader, record: &Record) -> Result<()> {
    let name = record.name(1)?;
    if !name.starts_with('*') {
        return Err(record.problem(1, "must begin with *, as the name of a list does"));
    }
    let action = record.need_choice(2, &["NEW", "ADD", "MOV", "DEL"].map(|name| (name, name)))?;
    let mut wells = std::collections::BTreeSet::new();
    for n in (3..=record.items.len()).filter(|&n| record.text(n).is_some()) {
        // A pattern may be for wells that the deck does not have.
        let is_pattern = record.pattern(n)?.trim_start_matches('*').contains(['*', '?']);
        wells.extend(picked(reader, record, n).or_else(|problem| {
            if !is_pattern {
                return Err(problem);
            }
            reader.warn(problem);
            Ok(Vec::new())
        })?);
    }
    let lists = &mut reader.notes.well_lists;
    let remove = |list: &mut Vec<usize>| list.retain(|well| !wells.contains(well));
    if action == "MOV" {
        lists.values_mut().for_each(remove);
    }
    let list = lists.entry(name.to_owned()).or_default();
    match action {
        "DEL" => remove(list),
        "NEW" => *list = Vec::from_iter(wells),
        _ => list.extend(wells),
    }
    Ok(())
}

fn efficiency(reader: &mut Reader, record: &Record) -> Result<()> {
    let efficiency = record.get(2, FRACTION)?.unwrap_or(1.0);
    change(reader, record, &[WellEvent::Efficiency(efficiency)])
}
