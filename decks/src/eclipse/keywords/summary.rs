//! The SUMMARY section. It picks the cells to watch, and can ask for potentials. All else is recorded anyway.

use super::Reader;
use crate::limits::ITEMS_IN_RECORD;
use crate::problem::Result;
use permea_physics::case::Case;
use permea_physics::summary::{Entity, Kind, Scope};

/// Keywords that ask for sets of vectors or steer their output.
pub(super) const SETS: &str = "ALL DAY ELAPSED EXCEL FMWSET GMWSET LOTUS MLINEARS MONTH \
    MSUMLINS MSUMNEWT NARROW NEWTON NLINEARS NLINSMAX NLINSMIN NMESSAGE OFM PERFORMA RPTONLY RPTONLYO \
    RUNSUM SEPARATE STEPTYPE TCPU TCPUDAY TCPUTS TELAPLIN TIMESTEP YEAR YEARS";

pub(in crate::eclipse) fn is_recorded(vector: &str) -> bool {
    matches!(vector, "DATE" | "TIME")
        || Kind::with_mnemonic(vector).or(Kind::of_udq(vector)).is_some()
}

fn is_of_tracer(case: &Case, vector: &str) -> bool {
    case.tracers.iter().filter(|tracer| vector.ends_with(tracer.name.as_str())).any(|tracer| {
        let dissolves = case.phases.parts(tracer.component) == 2;
        let kinds = Entity::ALL.into_iter().flat_map(|entity| Kind::of_tracer(entity, tracer.name));
        let mut stored = kinds.filter(|kind| dissolves || kind.definition.scope == Scope::Tracer);
        stored.any(|kind| kind.mnemonic() == vector)
    })
}

pub(in crate::eclipse) fn summary_vector(reader: &mut Reader, vector: &str) -> Result<()> {
    reader.keyword = "a summary vector";
    let is_recorded = is_recorded(vector) || is_of_tracer(&reader.builder.case, vector);
    if !is_recorded {
        reader.unsupported.lack_vector(vector);
    }
    reader.builder.case.reports_potentials |=
        Kind::with_mnemonic(vector).is_some_and(|kind| kind.definition.needs_potentials());
    match vector.as_bytes()[0] {
        b'B' if is_recorded => watch(reader),
        // A list of wells or groups may have a name on each line. It may also have been forgotten.
        b'W' | b'G' if !reader.scanner.skip_blanks() || reader.is_at_section() => Ok(()),
        b'W' | b'G' => {
            reader.skip_record(Reader::is_at_section)?;
            // A vector of completions has a record for each.
            reader.skip_data()
        }
        _ => reader.skip_data(),
    }
}

/// Each cell has a slash of its own, or else one slash ends them all.
fn watch(reader: &mut Reader) -> Result<()> {
    while !reader.is_past_numbers() {
        let record = reader.record(ITEMS_IN_RECORD)?;
        if record.is_empty() {
            break;
        }
        for n in (1..=record.items.len()).step_by(3) {
            match record.cell(n, reader.dimensions()?) {
                Ok(cell) if reader.notes.watched_cells.insert(cell) => {
                    reader.builder.case.watched_cells.push(cell);
                }
                Ok(_) => {}
                Err(problem) => reader.report(problem),
            }
        }
    }
    Ok(())
}
