//! The files that a slip in an output's name must not destroy: decks and results.

use crate::hdf5::SIGNATURE;
use crate::{Error, Result};
use std::io::{self, Read};
use std::path::Path;

const DECK_ENDINGS: [&str; 5] = ["data", "toml", "inc", "grdecl", "sch"];
/// How a result, a report and a solution start, whatever their names.
const OUTPUT_STARTS: [&[u8]; 3] = [SIGNATURE, b"<!doctype html>", b"%%MatrixMarket"];

/// Refuses the path of a folder, a deck or a result, for an output that is not a result.
pub fn check_output(path: &Path) -> Result<()> {
    check_result_output(path)?;
    // Any HDF5 file but an earlier export may be a result, if a damaged or a newer one.
    let is_export = || has_ending(path, "vtkhdf") && !has_format_version(path);
    if start_of(path).starts_with(SIGNATURE) && !is_export() {
        return Err(refusal(path, "a result file"));
    }
    Ok(())
}

/// Refuses the path of a folder or a deck.
pub fn check_result_output(path: &Path) -> Result<()> {
    if path.is_dir() {
        return Err(Error::writing(path)(io::Error::other("it is a folder")));
    }
    let start = start_of(path);
    let is_ours = start.is_empty() || OUTPUT_STARTS.iter().any(|ours| start.starts_with(ours));
    let is_named_so = DECK_ENDINGS.iter().any(|ending| has_ending(path, ending));
    if !is_ours && (is_named_so || has_keywords(&String::from_utf8_lossy(&start))) {
        return Err(refusal(path, "a deck, or a part of one"));
    }
    Ok(())
}

fn has_format_version(path: &Path) -> bool {
    let file = hdf5::File::with_options().with_fapl(|access| access.file_locking(false)).open(path);
    file.is_ok_and(|file| file.attr("format_version").is_ok())
}

/// Whether text has a RUNSPEC section, or starts with a keyword and its record.
fn has_keywords(text: &str) -> bool {
    let lines = text.trim_start_matches('\u{feff}').lines();
    let lines = lines.map(|line| line.split("--").next().unwrap_or("").trim());
    let mut lines = lines.filter(|line| !line.is_empty());
    let is_keyword = |line: &str| {
        line.len() <= 8
            && line.starts_with(|c: char| c.is_ascii_uppercase())
            && line.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit())
    };
    let has_record = text.contains('/') || text.len() >= START_BYTES;
    (lines.clone().next().is_some_and(is_keyword) && has_record)
        || lines.any(|line| line.eq_ignore_ascii_case("RUNSPEC"))
}

const START_BYTES: usize = 64 << 10;

/// Empty for all but a regular file that can be read.
fn start_of(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if path.is_file() {
        let file = std::fs::File::open(path);
        let _ = file.and_then(|file| file.take(START_BYTES as u64).read_to_end(&mut start));
    }
    start
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

fn refusal(path: &Path, what: &str) -> Error {
    let cause = format!("it is {what}; choose another output, or remove it first");
    Error::writing(path)(io::Error::other(cause))
}
