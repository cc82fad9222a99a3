//! User-defined quantities: UDQ, UDQPARAM, and their names in the items of other keywords.

use super::actions::take_record;
use super::wells::picked;
use super::{Data, Family, Handler, Reader, Record, Section};
use crate::eclipse::scanner::{Token, cut_off};
use crate::measure::*;
use crate::problem::{Result, shortened};
use crate::schedule::{Parser, Text};
use permea_physics::case::{Level, UdqEvent, UdqParameters, Update};
use permea_physics::schedule::stand_ins;
use permea_physics::summary::Kind;

pub(super) const QUANTITIES: Family =
    Family { sections: &[Section::Schedule], keywords: &[("UDQ", Data::Custom(quantities))] };

pub(super) const PARAMETERS: Family =
    Family { sections: &Section::ALL, keywords: &[("UDQPARAM", Data::Record(4, parameters))] };

/// The items that may name a UDQ. Each must end up as one of `Target`.
const TARGETS: &[(&str, &[usize])] = &[
    ("WCONPROD", &[4, 5, 6, 7, 8, 9, 10, 12]),
    ("WCONINJE", &[5, 6, 7, 8]),
    ("WELTARG", &[3]),
    ("WEFAC", &[2]),
    ("WECON", &[2, 3, 4, 5, 6]),
    ("GCONPROD", &[3, 4, 5, 6, 14]),
    ("GRUPTARG", &[3]),
    ("GCONINJE", &[4, 5, 6, 7]),
    ("GCONSUMP", &[2, 3]),
    ("GCONSALE", &[2]),
    ("GEFAC", &[2]),
];

/// Runs a handler with a stand-in for each UDQ in its record, and hands what it sets by those to the UDQs.
pub(super) fn with_udqs(reader: &mut Reader, record: &Record, handle: Handler) -> Result<()> {
    let items = TARGETS.iter().find(|it| it.0 == record.keyword).map_or(&[][..], |it| it.1);
    let named = items.iter().copied().filter(|&n| record.text(n).is_some_and(is_udq));
    let stand_ins = Vec::from_iter(named.zip(stand_ins()));
    if stand_ins.is_empty() {
        return handle(reader, record);
    }
    let since = reader.schedule.event_count();
    handle(reader, &Record { stand_ins: stand_ins.clone(), ..record.clone() })?;
    for (n, stand_in) in stand_ins {
        let (schedule, place) = (&mut reader.schedule, record.place_of(n));
        let udq = schedule.rules.read_udq(record.name(n)?, &place, false)?;
        schedule.hand_over_targets(since, udq, stand_in).map_err(|problem| problem.at(&place))?;
    }
    Ok(())
}

pub(in crate::eclipse) fn is_udq(name: &str) -> bool {
    name.starts_with(char::is_alphabetic) && Kind::of_udq(&name.to_ascii_uppercase()).is_some()
}

fn parameters(reader: &mut Reader, record: &Record) -> Result<()> {
    let default = UdqParameters::default();
    reader.schedule.rules.rules.udq_parameters = UdqParameters {
        seed: record.integer(1)?.map_or(default.seed, |seed| seed as u64),
        range: record.positive(2, POSITIVE)?.unwrap_or(default.range),
        undefined: record.number(3)?.unwrap_or(default.undefined),
        tolerance: record.get(4, FACTOR)?.unwrap_or(default.tolerance),
    };
    Ok(())
}

fn quantities(reader: &mut Reader) -> Result<()> {
    while !reader.builder.diagnostics.is_full() {
        reader.next_datum()?;
        let place = reader.scanner.place(reader.scanner.line().word.len());
        let mut ahead = reader.scanner.clone();
        let first = match ahead.token(false)? {
            Token::Item(item, _) => ahead.source.text[item.value].to_ascii_uppercase(),
            _ => String::new(),
        };
        let outcome = if first == "DEFINE" || first == "UNITS" {
            reader.scanner = ahead;
            let Token::Item(item, _) = reader.scanner.token(false)? else {
                return Err(place.problem(format!("{first} needs the name of a UDQ")));
            };
            let name = reader.scanner.source.text[item.value].to_ascii_uppercase();
            let mut text = Text::new(place.clone());
            free_text(reader, &mut text, true)?;
            if first == "DEFINE" {
                define(reader, &name, text)
            } else {
                units(reader, &name, &text)
            }
        } else {
            let record = reader.unchecked_record(4)?;
            if record.is_empty() {
                break;
            }
            take_record(reader, &record, assign_or_update)
        };
        outcome.unwrap_or_else(|problem| reader.report(problem.at(&place)));
    }
    Ok(())
}

fn define(reader: &mut Reader, name: &str, text: Text) -> Result<()> {
    let Reader { schedule, builder, notes, .. } = reader;
    let udq = schedule.rules.udq(name)?;
    let parser = Parser::new(text, &mut schedule.rules, &mut builder.case, &notes.well_lists);
    let formula = parser.formula(name)?;
    schedule.change_udq(udq, UdqEvent::Define(formula.into()))
}

fn units(reader: &mut Reader, name: &str, text: &Text) -> Result<()> {
    let udq = reader.schedule.rules.udq(name)?;
    let unit = shortened(text.whole().trim_matches([' ', '\t', '\'', '"']));
    if !unit.is_empty() {
        reader.schedule.rules.rules.udqs[udq].unit = unit.into();
    }
    Ok(())
}

fn assign_or_update(reader: &mut Reader, record: &Record) -> Result<()> {
    let verbs = ["ASSIGN", "DEFINE", "UNITS", "UPDATE"].map(|verb| (verb, verb));
    let (verb, name) = (record.need_choice(1, &verbs)?, record.name(2)?.to_ascii_uppercase());
    let udq = reader.schedule.rules.udq(&name)?;
    let updates = [("ON", Update::On), ("OFF", Update::Off), ("NEXT", Update::Next)];
    let event = match (verb, Level::of(&name), record.items.len()) {
        ("UPDATE", _, ..4) => UdqEvent::Update(record.need_choice(3, &updates)?),
        ("ASSIGN", _, ..4) => UdqEvent::Assign(None, record.need(3, NUMBER)?),
        ("ASSIGN", Level::Wells, _) => {
            UdqEvent::Assign(Some(picked(reader, record, 3)?), record.need(4, NUMBER)?)
        }
        ("ASSIGN", Level::Groups, _) => {
            let groups = reader.schedule.matching_groups(record.pattern(3)?)?;
            UdqEvent::Assign(Some(groups), record.need(4, NUMBER)?)
        }
        ("ASSIGN" | "UPDATE", ..) => return Err(record.problem(4, "is one too many")),
        _ => return Err(record.problem(1, "must be spelt out")),
    };
    reader.schedule.change_udq(udq, event)
}

/// Adds a record to `text` as it is written. Returns whether it holds anything. Where slashes may
/// divide, the last of a line ends the record, unless it is inside brackets.
pub(super) fn free_text(reader: &mut Reader, text: &mut Text, has_divisions: bool) -> Result<bool> {
    let (mut depth, mut has_any) = (0, false);
    loop {
        if !reader.next_datum()? {
            return Err(cut_off(reader.keyword));
        }
        if reader.is_at_lone_keyword() && !reader.scanner.is_at_word("TIME") {
            return Err(reader.missing_slash());
        }
        let line = reader.scanner.rest().split(|&byte| byte == b'\n').next().unwrap_or_default();
        let (mut quote, mut end, mut length) = (None, None, line.len());
        for (at, &byte) in line.iter().enumerate() {
            match byte {
                _ if quote == Some(byte) => quote = None,
                _ if quote.is_some() => {}
                b'\'' | b'"' => quote = Some(byte),
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'-' if line[at..].starts_with(b"--") => {
                    length = at;
                    break;
                }
                b'/' if !has_divisions => end = end.or(Some(at)),
                // Alone at the end of its line, it shows a bracket that is never closed.
                b'/' if depth <= 0 || line[at + 1..].trim_ascii().is_empty() => end = Some(at),
                _ => {}
            }
        }
        let length = end.unwrap_or(length);
        let written = &reader.scanner.source.text[reader.scanner.position..][..length];
        if length > 0 {
            text.push(written, reader.scanner.place(written.trim_end().len()));
            has_any = true;
        }
        reader.scanner.skip_line();
        if end.is_some() {
            return Ok(has_any);
        }
    }
}
