//! ACTIONX. The keywords up to its ENDACTIO are read as anywhere else, while the schedule captures them.

use super::udq::{free_text, with_udqs};
use super::{Data, Family, Handler, Keyword, Reader, Record, Section, find};
use crate::measure::DURATION;
use crate::problem::Result;
use crate::schedule::{Parser, Template, Text, read_for_wells};
use crate::text::Place;
use permea_physics::case::Condition;

pub(super) const ACTIONS: Family =
    Family { sections: &[Section::Schedule], keywords: &[("ACTIONX", Data::Custom(action))] };

pub(super) const END: Family =
    Family { sections: &Section::ALL, keywords: &[("ENDACTIO", Data::None(end))] };

#[derive(Default)]
pub(super) struct ActionNotes {
    /// Where each open action begins.
    open: Vec<Place>,
    /// They are read again at the end of the deck.
    templates: Vec<(Template, Record, Handler)>,
}

fn action(reader: &mut Reader) -> Result<()> {
    let (place, heading) = (reader.place.clone(), heading(reader));
    // A bad action is opened too, so that its keywords are checked and its end is expected.
    let (name, condition, runs, wait) = heading.unwrap_or_else(|problem| {
        reader.report(problem);
        reader.recover();
        (String::new(), Condition::Any(Vec::new()), 0, 0.0)
    });
    let opened = reader.schedule.open_action(&name, condition, runs, wait);
    // It is past a limit, and so would those after it be.
    reader.has_ended |= opened.is_err();
    reader.notes.actions.open.push(place);
    opened
}

fn heading(reader: &mut Reader) -> Result<(String, Condition, usize, f64)> {
    let record = reader.record(3)?;
    let runs =
        record.integer(2)?.map_or(Ok(1), |_| record.count(2).map(Option::unwrap_or_default))?;
    let (name, wait) = (record.name(1)?, record.get(3, DURATION)?.unwrap_or(0.0));
    let mut text = Text::new(record.place.clone());
    while free_text(reader, &mut text, false)? {}
    let Reader { schedule, builder, notes, .. } = reader;
    let parser = Parser::new(text, &mut schedule.rules, &mut builder.case, &notes.well_lists);
    Ok((name.into(), parser.condition()?, runs, wait))
}

fn end(reader: &mut Reader) -> Result<()> {
    if reader.notes.actions.open.pop().is_none() {
        reader.unsupported.ignore("ENDACTIO");
    }
    reader.schedule.close_action()
}

fn close_all(reader: &mut Reader, before: &str) {
    if let Some(place) = reader.notes.actions.open.last().cloned() {
        reader.report(place.problem(format!("this ACTIONX has no ENDACTIO before {before}")));
    }
    while reader.notes.actions.open.pop().is_some() {
        // The error above explains any other.
        let _ = reader.schedule.close_action();
    }
}

/// Refuses in an action the keywords that are more than events.
pub(in crate::eclipse) fn check_in_action(reader: &mut Reader, keyword: &Keyword) -> Result<()> {
    match keyword.name {
        _ if !reader.schedule.is_in_action() => {}
        name @ ("DATES" | "TSTEP" | "TIME") => close_all(reader, name),
        name @ ("WLIST" | "WHISTCTL" | "TUNING") => {
            return Err(format!("{name} is not supported inside an action").into());
        }
        _ => {}
    }
    Ok(())
}

/// Hands a record of a list to its handler. In the schedule it may name UDQs, or an action's wells.
pub(in crate::eclipse) fn take_record(
    reader: &mut Reader,
    record: &Record,
    handle: Handler,
) -> Result<()> {
    if reader.section != Section::Schedule {
        return handle(reader, record);
    }
    let template = match reader.schedule.is_in_action().then(|| wells_of(record)).flatten() {
        Some(wells) => reader.schedule.template(wells),
        None => None,
    };
    let Some(mut template) = template else { return with_udqs(reader, record, handle) };
    read_template(reader, &mut template, record, handle)?;
    reader.notes.actions.templates.push((template, record.clone(), handle));
    Ok(())
}

/// The name or the pattern of the wells that a record is about.
fn wells_of(record: &Record) -> Option<&str> {
    if record.keyword == "UDQ" {
        let is_of_wells = record.items.len() == 4 && record.text(2)?.starts_with(['W', 'w']);
        return record.pattern(3).ok().filter(|_| is_of_wells);
    }
    let is_list = matches!(find(record.keyword)?.data, Data::List(..));
    record.pattern(1).ok().filter(|_| is_list && record.keyword.starts_with(['W', 'C']))
}

fn read_template(
    reader: &mut Reader,
    template: &mut Template,
    record: &Record,
    handle: Handler,
) -> Result<()> {
    let read = |reader: &mut Reader| with_udqs(reader, record, handle);
    let warning = read_for_wells(reader, |reader| &mut reader.schedule, template, read)?;
    warning.into_iter().for_each(|warning| reader.warn(warning.at(&record.place)));
    Ok(())
}

pub(super) fn finish(reader: &mut Reader) {
    if reader.builder.diagnostics.error_count() == 0 {
        close_all(reader, "the end of the deck");
    }
    for (mut template, record, handle) in std::mem::take(&mut reader.notes.actions.templates) {
        if reader.builder.diagnostics.error_count() == 0
            && let Err(problem) = read_template(reader, &mut template, &record, handle)
        {
            reader.report(problem.at(&record.place));
        }
    }
}
