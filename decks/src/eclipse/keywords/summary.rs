//! The SUMMARY section. All vectors are recorded anyway, so it only picks the cells to watch.

use super::{Reader, Record};
use crate::problem::Result;
use permea_physics::summary::Kind;

/// Keywords that ask for sets of vectors or steer their output.
pub(super) const SETS: &str = "ALL DAY ELAPSED EXCEL FMWSET GMWSET LOTUS MLINEARS MONTH \
    MSUMLINS MSUMNEWT NARROW NEWTON NLINEARS NLINSMAX NLINSMIN NMESSAGE PERFORMA RPTONLY RPTONLYO \
    RUNSUM SEPARATE STEPTYPE TCPU TCPUDAY TCPUTS TELAPLIN TIMESTEP YEAR YEARS";

fn is_recorded(vector: &str) -> bool {
    matches!(vector, "DATE" | "TIME") || Kind::with_mnemonic(vector).is_some()
}

pub(in crate::eclipse) fn summary_vector(reader: &mut Reader, vector: &str) -> Result<()> {
    reader.keyword = "a summary vector";
    if !is_recorded(vector) {
        reader.unsupported.lack_vector(vector);
    }
    match vector.as_bytes()[0] {
        b'B' if is_recorded(vector) => reader.list(3, watch),
        // A list of wells or groups may have a name on each line. It may also have been forgotten.
        b'W' | b'G' if !reader.scanner.skip_blanks() || reader.is_at_section() => Ok(()),
        b'W' | b'G' => {
            reader.skip_record(Reader::is_at_section)?;
            reader.accept_closing_slash();
            Ok(())
        }
        _ => reader.skip_data(),
    }
}

fn watch(reader: &mut Reader, record: &Record) -> Result<()> {
    let cell = record.cell(1, reader.dimensions()?)?;
    if reader.notes.watched_cells.insert(cell) {
        reader.builder.case.watched_cells.push(cell);
    }
    Ok(())
}
