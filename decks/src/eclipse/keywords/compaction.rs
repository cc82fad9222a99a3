//! Rock compaction: ROCKCOMP turns it on, and ROCKTAB gives its tables.

use super::{Count, Data, Family, Reader, Record, Section};
use crate::builder::{compaction, entry};
use crate::limits::{self, ITEMS_IN_RECORD};
use crate::problem::{Problem, Result};

pub(super) const OPTIONS: Family =
    Family { sections: &[Section::Runspec], keywords: &[("ROCKCOMP", Data::Record(5, options))] };

pub(super) const TABLES: Family = Family {
    sections: &[Section::Props],
    keywords: &[("ROCKTAB", Data::Regions(Count::Compaction, ITEMS_IN_RECORD, table))],
};

fn options(reader: &mut Reader, record: &Record) -> Result<()> {
    let models = ["REVERS", "IRREVERS", "NONE", "HYSTER", "BOBERG", "REVLIMIT", "PALM-MAN"];
    match record.choice(1, &models.map(|name| (name, name)))?.unwrap_or("REVERS") {
        "NONE" => return Ok(()),
        "REVERS" => {}
        "IRREVERS" => reader.builder.case.compaction.is_irreversible = true,
        model => reader.refuse(record, 1, &format!("the compaction model {model}")),
    }
    let count = record.count(2)?.unwrap_or(1);
    limits::check(count, limits::REGIONS, "regions")?;
    reader.notes.counts[Count::Compaction as usize] = Some(count);
    Ok(())
}

fn table(reader: &mut Reader, region: usize, record: &Record) -> Result<()> {
    if reader.notes.counts[Count::Compaction as usize].is_none() {
        return Err("ROCKTAB needs ROCKCOMP in the RUNSPEC section".into());
    }
    *entry(&mut reader.builder.case.compaction.tables, region) =
        compaction::rows(&record.table(region)?)?;
    Ok(())
}

pub(super) fn finish(reader: &mut Reader) {
    let is_on = reader.notes.counts[Count::Compaction as usize].is_some();
    if is_on && reader.builder.case.compaction.tables.is_empty() {
        let problem = Problem::absence("the deck has ROCKCOMP but no ROCKTAB");
        reader.builder.report(crate::builder::Part::Fluids, problem);
    }
}
