//! RESTART and SKIPREST: going on from a report step of another run.
//!
//! With SKIPREST the deck's own schedule leads up to that step, and the file adds what the run itself
//! did on the way. Without it the schedule starts there, and the wells come from the file.

mod file;
mod past;
mod wells;

use super::{Data, Family, Keyword, Reader, Section};
use crate::builder::Part;
use crate::problem::{Problem, Result};
use crate::text::Place;
use file::RestartFile;
use permea_physics::case::Restart;
use permea_physics::units::DAY;

pub(super) const RESTART: Family =
    Family { sections: &[Section::Solution], keywords: &[("RESTART", Data::Custom(open))] };

pub(super) const SKIP: Family =
    Family { sections: &Section::ALL, keywords: &[("SKIPREST", Data::None(keep_schedule))] };

/// These come before the wells are taken from the file, or make no use of them.
const BEFORE_WELLS: &str = "SCHEDULE SKIPREST INCLUDE ENDINC RPTRST RPTSCHED VFPPROD VFPINJ TUNING NEXTSTEP \
    DRSDT DRSDTR DRVDT DRVDTR VAPPARS WHISTCTL SKIP ENDSKIP";

#[derive(Default)]
pub(super) struct RestartNotes {
    /// Until the schedule reaches its time, with the place of its keyword.
    file: Option<(RestartFile, Place)>,
    keeps_schedule: bool,
    has_wells_of_file: bool,
}

fn open(reader: &mut Reader) -> Result<()> {
    let record = reader.unchecked_record(4)?;
    reader.accept_closing_slash();
    let (base, number) = (record.name(1)?, record.required(2, record.integer(2)?)?);
    // With this, no other initial state is asked for, even if the file cannot be read.
    reader.builder.case.restart = Some(Restart { base: base.into(), ..Restart::default() });
    if record.text(3).is_some_and(|text| text.eq_ignore_ascii_case("SAVE")) {
        reader.warn(record.problem(3, "is not used: the restart file is read, and no SAVE file"));
    }
    let number = usize::try_from(number).map_err(|_| record.problem(2, "must not be negative"))?;
    let file =
        RestartFile::read(reader, base, number).map_err(|problem| problem.at(&record.place))?;
    reader.notes.restart.file = Some((file, record.place));
    Ok(())
}

fn keep_schedule(reader: &mut Reader) -> Result<()> {
    if reader.notes.restart.has_wells_of_file {
        return Err("SKIPREST must come before the schedule's wells and dates".into());
    }
    reader.notes.restart.keeps_schedule = true;
    Ok(())
}

pub(in crate::eclipse) fn before_keyword(reader: &mut Reader, keyword: &Keyword) -> Result<()> {
    let may_wait = BEFORE_WELLS.split(' ').any(|name| name == keyword.name);
    if reader.section != Section::Schedule || reader.notes.restart.keeps_schedule || may_wait {
        return Ok(());
    }
    let Some((file, place)) = reader.notes.restart.file.take() else { return Ok(()) };
    reader.notes.restart.has_wells_of_file = true;
    wells::declare(reader, &file, &place).map_err(|problem| problem.at(&place))?;
    // These only keep the numbers of the later report steps.
    reader.schedule.check_room_for_steps(file.number)?;
    for step in 1..=file.number {
        let time = file.time * (step as f64 / file.number as f64);
        reader.schedule.end_step(time, &place, &mut reader.builder.diagnostics)?;
    }
    past::take(reader, &file, file.number, &place).map_err(|problem| problem.at(&place))
}

pub(super) fn before_end_of_step(reader: &mut Reader, time: f64, end: &Place) -> Result<()> {
    if reader.notes.restart.has_wells_of_file && time < reader.schedule.time() {
        return Err(
            end.problem("this lies before the restart; to pass over the past, add SKIPREST")
        );
    }
    // A file holds its time to the second, or in single precision.
    let slack = 1.0 + 2e-7 * time;
    let is_reached = |(file, _): &mut (RestartFile, _)| time + slack >= file.time;
    let Some((file, place)) = reader.notes.restart.file.take_if(is_reached) else { return Ok(()) };
    if file.time > 0.0 && time - slack > file.time {
        return Err(place.problem(no_such_step(&file)));
    }
    let completed = if file.time > 0.0 { reader.schedule.completed() + 1 } else { 0 };
    past::take(reader, &file, completed, &place).map_err(|problem| problem.at(&place))
}

pub(super) fn finish(reader: &mut Reader) {
    let has_no_future =
        |it: &Restart| it.completed > 0 && it.completed == reader.schedule.completed();
    let problem = match reader.notes.restart.file.take() {
        Some((file, place)) => Problem::absence(no_such_step(&file)).at(&place),
        None if reader.builder.case.restart.as_ref().is_some_and(has_no_future) => {
            Problem::absence("the schedule has no report step after the restart").at(&reader.place)
        }
        None => return,
    };
    reader.builder.report(Part::Schedule, problem);
}

fn no_such_step(file: &RestartFile) -> String {
    format!("no report step of the schedule ends on day {}, where the restart is", file.time / DAY)
}
