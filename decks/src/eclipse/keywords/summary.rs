//! The SUMMARY section: which vectors the deck asks for, and for which owners.

use super::Reader;
use crate::builder::CaseBuilder;
use crate::limits::{self, ITEMS_IN_RECORD};
use crate::options::Strictness;
use crate::problem::{Result, shortened};
use permea_physics::case::{Case, Request};
use permea_physics::summary::{Entity, Kind, PERFORMANCE, SETS, Scope, Summary};

pub(in crate::eclipse) fn is_recorded(vector: &str) -> bool {
    vector == "TIME"
        || SETS.iter().any(|set| set.0 == vector)
        || PERFORMANCE.iter().any(|it| it.0 == vector)
        || Kind::with_mnemonic(vector).or(Kind::of_udq(vector)).is_some()
}

fn of_tracer(case: &Case, vector: &str) -> Option<Kind> {
    case.tracers.iter().filter(|tracer| vector.ends_with(tracer.name.as_str())).find_map(|tracer| {
        let dissolves = case.phases.parts(tracer.component) == 2;
        let kinds = Entity::ALL.into_iter().flat_map(|entity| Kind::of_tracer(entity, tracer.name));
        let mut stored = kinds.filter(|kind| dissolves || kind.definition.scope == Scope::Tracer);
        stored.find(|kind| kind.mnemonic() == vector)
    })
}

pub(in crate::eclipse) fn summary_vector(reader: &mut Reader, vector: &str) -> Result<()> {
    reader.keyword = "a summary vector";
    let kind = Kind::with_mnemonic(vector).or(Kind::of_udq(vector));
    let Some(kind) = kind.or_else(|| of_tracer(&reader.builder.case, vector)) else {
        if !is_recorded(vector) {
            return pass_over(reader, vector);
        }
        let members = SETS.iter().find(|set| set.0 == vector).map_or(vector, |set| set.1);
        members.split(' ').try_for_each(|member| ask(reader, member, None, Vec::new()))?;
        return reader.skip_data();
    };
    match kind.entity {
        Entity::Field => ask(reader, vector, None, Vec::new())?,
        Entity::Block => blocks(reader, vector)?,
        Entity::Group | Entity::Well => names(reader, vector)?,
        Entity::Region | Entity::FamilyRegion | Entity::Aquifer => numbers(reader, vector)?,
        Entity::RegionPair => records(reader, vector, false, 2)?,
        Entity::Connection | Entity::Lump => records(reader, vector, true, 3)?,
        Entity::Completion if vector.len() > 5 => names(reader, vector)?,
        Entity::Completion | Entity::Segment => records(reader, vector, true, 1)?,
    }
    reader.skip_data()
}

fn pass_over(reader: &mut Reader, vector: &str) -> Result<()> {
    reader.unsupported.lack_vector(vector);
    if reader.options.strictness == Strictness::High {
        reader.report(format!("the summary vector `{}` is not recorded", shortened(vector)).into());
    }
    if vector.starts_with(['W', 'G']) {
        list_of_names(reader)?;
    }
    reader.skip_data()
}

fn ask(
    reader: &mut Reader,
    mnemonic: &str,
    name: Option<String>,
    numbers: Vec<usize>,
) -> Result<()> {
    let requests = &mut reader.builder.case.reporting.requests;
    requests.push(Request { mnemonic: mnemonic.into(), name, numbers });
    limits::check(requests.len(), limits::SUMMARY_REQUESTS, "entries in the SUMMARY section")
}

/// It may have a name on each line. It may also have been forgotten.
fn list_of_names(reader: &mut Reader) -> Result<Vec<String>> {
    if !reader.scanner.skip_blanks() || reader.is_at_section() {
        return Ok(Vec::new());
    }
    let line = reader.scanner.line();
    if line.is_lone_word() && line.word.len() > 3 && Kind::with_mnemonic(line.word).is_some() {
        return Ok(Vec::new());
    }
    let mut names = reader.words(Reader::is_at_section)?;
    names.retain(|name| !name.is_empty());
    Ok(names)
}

fn names(reader: &mut Reader, vector: &str) -> Result<()> {
    let names = list_of_names(reader)?;
    if names.is_empty() {
        return ask(reader, vector, None, Vec::new());
    }
    names.into_iter().try_for_each(|name| ask(reader, vector, Some(name), Vec::new()))
}

/// What is no number picks nothing, which is warned of with all else that does.
fn number(word: &str) -> usize {
    word.parse().unwrap_or(0)
}

fn numbers(reader: &mut Reader, vector: &str) -> Result<()> {
    let words =
        if reader.is_at_record()? { reader.words(Reader::is_at_lone_keyword)? } else { Vec::new() };
    if words.iter().all(String::is_empty) {
        return ask(reader, vector, None, Vec::new());
    }
    words.iter().try_for_each(|word| ask(reader, vector, None, vec![number(word)]))
}

/// Each record has a well's name, or not, and then this many numbers. With defaults it is for all.
fn records(reader: &mut Reader, vector: &str, is_named: bool, count: usize) -> Result<()> {
    while reader.is_at_record()? {
        let words = reader.words(Reader::is_at_lone_keyword)?;
        let Some(first) = words.first() else { break };
        let name = (is_named && !first.is_empty()).then(|| first.clone());
        let given = words.iter().skip(is_named.into()).take(count).filter(|word| !word.is_empty());
        ask(reader, vector, name, given.map(|word| number(word)).collect())?;
    }
    Ok(())
}

/// Each cell has a slash of its own, or else one slash ends them all.
fn blocks(reader: &mut Reader, vector: &str) -> Result<()> {
    while !reader.is_past_numbers() {
        let record = reader.record(ITEMS_IN_RECORD)?;
        if record.is_empty() {
            break;
        }
        for n in (1..=record.items.len()).step_by(3) {
            match record.cell(n, reader.dimensions()?) {
                Ok(cell) => {
                    if reader.notes.watched_cells.insert(cell) {
                        reader.builder.case.watched_cells.push(cell);
                    }
                    ask(reader, vector, None, cell.map(|index| index + 1).into())?;
                }
                Err(problem) => reader.report(problem),
            }
        }
    }
    Ok(())
}

/// Once the schedule is known.
pub(in crate::eclipse) fn warn_of_unmatched(
    CaseBuilder { case, diagnostics, .. }: &mut CaseBuilder,
) {
    const SHOWN: usize = 8;
    let requests = &case.reporting.requests;
    let may_miss =
        |it: &Request| it.name.is_some() || !it.numbers.is_empty() || it.mnemonic.len() > 5;
    if diagnostics.error_count() > 0 || !requests.iter().any(may_miss) {
        return;
    }
    let summary = Summary::new(case);
    let describe = |&place: &usize| {
        let Request { mnemonic, name, numbers } = &requests[place];
        let names = name.iter().map(|name| shortened(name).to_owned());
        Vec::from_iter(
            [mnemonic.clone()].into_iter().chain(names).chain(numbers.iter().map(usize::to_string)),
        )
        .join(" ")
    };
    let mut listed = Vec::from_iter(summary.unmatched().iter().take(SHOWN).map(describe));
    listed.extend(
        summary
            .unmatched()
            .get(SHOWN)
            .map(|_| format!("and {} more", summary.unmatched().len() - SHOWN)),
    );
    if !listed.is_empty() {
        diagnostics.warn(
            format!("summary vectors of what the deck does not have: {}", listed.join(", ")).into(),
        );
    }
}
