//! Dates, report steps and the limits on time steps.

use super::{Data, Family, Reader, Record, Section, restart};
use crate::limits::ITEMS_IN_RECORD;
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::{month, seconds_between};
use crate::text::{Place, parse_number};
use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use permea_physics::case::Event;

pub(in crate::eclipse) const DEFAULT_START: NaiveDateTime =
    NaiveDate::from_ymd_opt(1983, 1, 1).unwrap().and_time(NaiveTime::MIN);

pub(super) const START: Family =
    Family { sections: &[Section::Runspec], keywords: &[("START", Data::Record(4, start))] };

pub(super) const TIME: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("DATES", Data::List(4, dates)),
        ("TSTEP", Data::Record(ITEMS_IN_RECORD, steps)),
        ("TIME", Data::Record(ITEMS_IN_RECORD, steps)),
        ("TUNING", Data::Custom(tuning)),
        ("NEXTSTEP", Data::Record(2, next_step)),
        ("NEXT", Data::Record(2, next_step)),
    ],
};

fn time_of_day(text: &str) -> Option<TimeDelta> {
    let parts: Vec<f64> = text.split(':').map(parse_number).collect::<Option<_>>()?;
    let (hours, minutes, seconds) = match parts[..] {
        [hours, minutes] => (hours, minutes, 0.0),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    let is_valid = (0.0..=24.0).contains(&hours)
        && [minutes, seconds].iter().all(|part| (0.0..=60.0).contains(part));
    is_valid.then(|| {
        TimeDelta::microseconds((1e6 * (seconds + 60.0 * (minutes + 60.0 * hours))).round() as i64)
    })
}

fn date(record: &Record) -> Result<NaiveDateTime> {
    let (day, year) =
        (record.required(1, record.integer(1)?)?, record.required(3, record.integer(3)?)?);
    let month =
        month(record.name(2)?).ok_or_else(|| record.problem(2, "must be a month, such as JAN"))?;
    let date = match (day, year) {
        (1..=31, 0..=99_999) => NaiveDate::from_ymd_opt(year as i32, month, day as u32),
        _ => None,
    };
    let time = record.text(4).map_or(Some(TimeDelta::zero()), time_of_day);
    let time = time.ok_or_else(|| {
        record.problem(4, "must be a time of day, such as 13:30:00; is a / missing?")
    })?;
    Ok(date.ok_or("there is no such date")?.and_time(NaiveTime::MIN) + time)
}

fn start(reader: &mut Reader, record: &Record) -> Result<()> {
    if (1..=4).any(|n| record.text(n).is_some()) {
        reader.builder.case.start = date(record)?;
    }
    Ok(())
}

fn end_step(reader: &mut Reader, time: f64, place: &Place) -> Result<()> {
    let Reader { schedule, notes, .. } = reader;
    if schedule.running().state().first_step.is_none() && notes.lasting_first_step.is_some() {
        schedule.add(Event::FirstStep(notes.lasting_first_step))?;
    }
    restart::before_end_of_step(reader, time, place)?;
    reader.schedule.end_step(time, place, &mut reader.builder.diagnostics)
}

fn dates(reader: &mut Reader, record: &Record) -> Result<()> {
    end_step(reader, seconds_between(reader.builder.case.start, date(record)?), &record.place)
}

/// TSTEP gives the lengths of the steps, and TIME their ends.
fn steps(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.schedule.check_room_for_steps(record.items.len())?;
    for n in 1..=record.items.len() {
        let from = if record.keyword == "TSTEP" { reader.schedule.time() } else { 0.0 };
        end_step(reader, from + record.need(n, DURATION)?, &record.place_of(n))?;
    }
    Ok(())
}

/// Of its three records, only the limits on the time step mean anything to another solver.
fn tuning(reader: &mut Reader) -> Result<()> {
    let record = reader.record(20)?;
    for _ in 0..2 {
        if !reader.is_past_numbers() {
            reader.record(20)?;
        }
    }
    reader.accept_closing_slash();
    if let Some(length) = record.positive(2, DURATION)? {
        reader.schedule.add(Event::LargestStep(length))?;
    }
    reader.schedule.add(Event::FirstStep(record.positive(1, DURATION)?))
}

fn next_step(reader: &mut Reader, record: &Record) -> Result<()> {
    let length = record.positive(1, DURATION)?;
    reader.notes.lasting_first_step = if record.yes(2)? == Some(true) { length } else { None };
    reader.schedule.add(Event::FirstStep(length))
}
