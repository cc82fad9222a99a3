//! The keywords that shape a deck: sections, includes and its end.

use super::{
    Data, Family, Reader, Record, Section, aquifers, compaction, grid, numerical_aquifers,
};
use crate::builder::Part;
use crate::problem::{Problem, Result};

pub(super) const ANYWHERE: Family = Family {
    sections: &Section::ALL,
    keywords: &[
        ("RUNSPEC", Data::None(section)),
        ("GRID", Data::None(section)),
        ("EDIT", Data::None(section)),
        ("PROPS", Data::None(section)),
        ("REGIONS", Data::None(section)),
        ("SOLUTION", Data::None(section)),
        ("SUMMARY", Data::None(section)),
        ("SCHEDULE", Data::None(section)),
        ("INCLUDE", Data::Record(1, |reader, record| reader.include(record))),
        ("FILEUNIT", Data::Record(1, file_unit)),
        ("PATHS", Data::List(2, paths)),
        ("ENDINC", Data::None(end_include)),
        ("END", Data::None(end)),
        ("SKIP", Data::Until("ENDSKIP")),
        ("SKIP100", Data::Until("ENDSKIP")),
        // It hides its block only from a compositional simulator.
        ("SKIP300", Data::NOTHING),
        ("ENDSKIP", Data::NOTHING),
    ],
};

fn section(reader: &mut Reader) -> Result<()> {
    let next = Section::named(reader.keyword).unwrap_or(reader.section);
    if next < reader.section {
        let (next, last) = (next.name(), reader.section.name());
        return Err(format!("the {next} section must come before {last}").into());
    }
    if reader.notes.is_grid_file && next > Section::Edit {
        return Err("a grid file can hold only the GRID and EDIT sections".into());
    }
    if reader.section == Section::Runspec && next > Section::Runspec {
        check_phases(reader);
        check_file_units(reader);
    }
    if reader.section < Section::Edit && next == Section::Edit {
        reader.builder.settle_multipliers();
    }
    if next > Section::Solution {
        assemble(reader);
    }
    (reader.section, reader.notes.current_box) = (next, None);
    Ok(())
}

fn check_phases(reader: &mut Reader) {
    let phases = reader.builder.case.phases;
    if phases.count() == 0 {
        reader.report("the RUNSPEC section names no phase: OIL, WATER or GAS".into());
    } else if (phases.dissolved_gas || phases.vaporised_oil) && !(phases.oil && phases.gas) {
        reader.report("DISGAS and VAPOIL need both OIL and GAS in the RUNSPEC section".into());
    }
}

/// The schedule needs the finished grid.
fn assemble(reader: &mut Reader) {
    if std::mem::replace(&mut reader.notes.is_assembled, true) {
        return;
    }
    if let Err(problem) = reader.dimensions() {
        reader.has_ended = true;
        return reader.builder.report(Part::Grid, problem);
    }
    grid::finish(reader);
    compaction::finish(reader);
    reader.builder.assemble();
    grid::warn_of_steps(reader);
    aquifers::finish(reader);
    numerical_aquifers::finish(reader);
}

pub(in crate::eclipse) fn finish(reader: &mut Reader) {
    let is_stuck = reader.dimensions().is_err() || reader.files.is_full();
    let has_given_up = is_stuck && reader.builder.diagnostics.error_count() > 0;
    if has_given_up || reader.builder.diagnostics.is_full() {
        return;
    }
    let last = reader.place.clone();
    if reader.section < Section::Solution {
        let section = reader.section.name();
        let message = format!("the deck ends in its {section} section; is it cut off?");
        return reader.report(Problem::absence(message).at(&last));
    }
    assemble(reader);
    super::actions::finish(reader);
    aquifers::report_unused_connections(reader);
    super::restart::finish(reader);
    if reader.schedule.time() == 0.0 && reader.dimensions().is_ok() {
        let message = "the deck has no report step (TSTEP or DATES); is it cut off?";
        reader.builder.report(Part::Schedule, Problem::absence(message).at(&last));
    }
}

fn file_unit(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.notes.file_units.push(record.clone());
    if reader.section > Section::Runspec {
        check_file_units(reader);
    }
    Ok(())
}

/// FILEUNIT converts nothing. It guards against a file that was written in other units.
fn check_file_units(reader: &mut Reader) {
    let own = reader.builder.case.units.name().to_uppercase();
    let systems = ["METRIC", "FIELD", "LAB", "PVT-M"].map(|name| (name, name));
    for record in std::mem::take(&mut reader.notes.file_units) {
        match record.choice(1, &systems) {
            Ok(Some(named)) if named != own => reader.report(record.place_of(1).problem(format!(
                "FILEUNIT says that this file is in {named} units, but the deck is in {own} units"
            ))),
            Ok(_) => {}
            Err(problem) => reader.report(problem),
        }
    }
}

fn paths(reader: &mut Reader, record: &Record) -> Result<()> {
    let alias = record.name(1)?.to_ascii_uppercase();
    reader.notes.aliases.insert(alias, record.name(2)?.to_owned());
    Ok(())
}

fn end_include(reader: &mut Reader) -> Result<()> {
    reader.scanner.position = reader.scanner.source.text.len();
    Ok(())
}

fn end(reader: &mut Reader) -> Result<()> {
    reader.has_ended = true;
    Ok(())
}
