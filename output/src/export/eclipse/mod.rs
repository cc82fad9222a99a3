//! The files of an ECLIPSE run, as ResInsight, resdata and opm.io read them.

mod grid;
mod records;
mod restart;
mod summary;

use super::Folder;
use crate::reader::grid::Lattice;
use crate::{Result, ResultFile};
use chrono::{Datelike, Timelike};
use records::{Arrays, items};
use std::io;

/// The simulator's number in a header; readers know that of ECLIPSE 100.
const PROGRAM: usize = 100;
/// What a tracer's name would make longer is left out.
const LONGEST_KEYWORD: usize = 8;

pub(super) fn write(result: &ResultFile, stem: &str, folder: &mut Folder) -> Result<()> {
    // resdata looks for lower-case endings after a lower-case name, and stops a name at its first dot.
    let stem = stem.to_uppercase().replace('.', "_");
    let source = Source { result, lattice: result.lattice()? };
    let mut write = |ending: &str, fill: &dyn Fn(&mut Arrays) -> io::Result<()>| {
        folder.write(&format!("{stem}.{ending}"), |file| fill(&mut Arrays(file)))
    };
    write("EGRID", &|out| grid::egrid(&source, out))?;
    write("INIT", &|out| grid::init(&source, out))?;
    write("UNRST", &|out| restart::write(&source, out))?;
    if result.has_time_steps() {
        let summary = summary::Summary::read(&source)?;
        write("SMSPEC", &|out| summary.specification(&source, out))?;
        write("UNSMRY", &|out| summary.values(out))?;
    }
    Ok(())
}

struct Source<'a> {
    result: &'a ResultFile,
    lattice: Lattice,
}

impl Source<'_> {
    fn unit_code(&self) -> usize {
        self.result.units as usize + 1
    }

    /// The three headers that open the INIT file and each restart step. `more` adds to INTEHEAD.
    fn headers(&self, out: &mut Arrays, day: f64, more: &[(usize, usize)]) -> io::Result<()> {
        let has = |name: &str| self.result.has(&format!("cells/{name}"));
        let phases = [("oil_saturation", 1), ("water_saturation", 2), ("gas_saturation", 4)];
        let phases = phases.into_iter().filter(|(name, _)| has(name)).map(|(_, bit)| bit).sum();
        let ([nx, ny, nz], date) = (self.lattice.dimensions, self.result.date(day));
        let common = [
            (2, self.unit_code()),
            (8, nx),
            (9, ny),
            (10, nz),
            (11, self.lattice.active.len()),
            (14, phases),
            (64, date.day() as usize),
            (65, date.month() as usize),
            (66, date.year() as usize),
            (94, PROGRAM),
            (206, date.hour() as usize),
            (207, date.minute() as usize),
            (410, date.second() as usize * 1_000_000),
        ];
        out.integers("INTEHEAD", &items(411, &[&common, more].concat()))?;
        let mut flags = [false; 121];
        (flags[0], flags[1]) = (has("rs"), has("rv"));
        out.flags("LOGIHEAD", &flags)?;
        let mut doubles = [0.0; 229];
        doubles[0] = day;
        out.doubles("DOUBHEAD", &doubles)
    }
}

/// Printable ASCII names of at most `width` characters that stay distinct.
fn fitted_names<'a>(names: impl Iterator<Item = &'a str> + Clone, width: usize) -> Vec<String> {
    let fitted = |name: &str, width| -> String {
        name.chars()
            .map(|c| if c.is_ascii_graphic() || c == ' ' { c } else { '_' })
            .take(width)
            .collect()
    };
    let mut taken: std::collections::HashSet<String> = names.clone().map(Into::into).collect();
    // Names that start alike count on from the last of them.
    let mut numbers = std::collections::HashMap::<String, usize>::new();
    let distinct = |name| {
        let mut short = fitted(name, width);
        let number = numbers.entry(fitted(name, width - 2)).or_default();
        while short != name && !taken.insert(short.clone()) {
            *number += 1;
            let ending = format!("~{number}");
            short = fitted(name, width - ending.len()) + &ending;
        }
        short
    };
    names.map(distinct).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn shortened_names_stay_distinct() {
        let names = ["PRODUCER_1", "PRODUCER_2", "PRODUCER", "Ås"];
        assert_eq!(
            super::fitted_names(names.into_iter(), 8),
            ["PRODUC~1", "PRODUC~2", "PRODUCER", "_s"]
        );
    }
}
