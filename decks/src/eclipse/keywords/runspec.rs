//! The RUNSPEC section: phases, units, numbers of regions and options.

use super::{Count, Data, Family, Reader, Record, Section};
use crate::limits;
use crate::problem::Result;
use permea_physics::case::Phases;
use permea_physics::units::UnitSystem;

pub(super) const RUNSPEC: Family = Family {
    sections: &[Section::Runspec],
    keywords: &[
        ("TITLE", Data::Custom(title)),
        ("WATER", Data::None(|reader| phase(reader, |phases| &mut phases.water))),
        ("OIL", Data::None(|reader| phase(reader, |phases| &mut phases.oil))),
        ("GAS", Data::None(|reader| phase(reader, |phases| &mut phases.gas))),
        ("DISGAS", Data::None(|reader| phase(reader, |phases| &mut phases.dissolved_gas))),
        ("VAPOIL", Data::None(|reader| phase(reader, |phases| &mut phases.vaporised_oil))),
        ("METRIC", Data::None(|reader| units(reader, UnitSystem::Metric))),
        ("FIELD", Data::None(|reader| units(reader, UnitSystem::Field))),
        ("LAB", Data::None(|reader| units(reader, UnitSystem::Lab))),
        ("TABDIMS", Data::Record(30, table_counts)),
        (
            "EQLDIMS",
            Data::Record(5, |reader, record| count(reader, record, 1, Count::Equilibration)),
        ),
        ("AQUDIMS", Data::Record(8, |reader, record| count(reader, record, 3, Count::Influence))),
        ("ENDSCALE", Data::Record(5, end_point_scaling)),
        ("EQLOPTS", Data::Record(4, equilibration_options)),
        ("SATOPTS", Data::Record(4, saturation_options)),
    ],
};

/// The next line with text, unless that is a keyword; then whatever stood after TITLE itself.
fn title(reader: &mut Reader) -> Result<()> {
    let mut own_line = reader.scanner.clone();
    own_line.position = reader.place.range.start;
    let mut title = own_line.line().rest.to_owned();
    own_line.skip_line();
    let next_line = own_line.position;
    reader.scanner = own_line;
    if reader.scanner.skip_blanks() {
        let line = reader.scanner.line();
        let is_next_line =
            !reader.scanner.source.text[next_line..reader.scanner.position].contains('\n');
        let is_keyword =
            line.is_lone_word() && super::find(&line.word.to_ascii_uppercase()).is_some();
        if !is_keyword || is_next_line && title.is_empty() && line.word != "DIMENS" {
            let text = &reader.scanner.source.text[reader.scanner.position..];
            title =
                text.lines().next().and_then(|line| line.split("--").next()).unwrap_or("").into();
            reader.scanner.skip_line();
        }
    }
    let title = title.trim().trim_end_matches('/').trim_end();
    let unquoted =
        ['\'', '"'].iter().find_map(|&quote| title.strip_prefix(quote)?.strip_suffix(quote));
    reader.builder.case.title = unquoted.unwrap_or(title).trim().to_owned();
    reader.accept_closing_slash();
    Ok(())
}

fn phase(reader: &mut Reader, flag: fn(&mut Phases) -> &mut bool) -> Result<()> {
    *flag(&mut reader.builder.case.phases) = true;
    Ok(())
}

fn units(reader: &mut Reader, units: UnitSystem) -> Result<()> {
    reader.builder.case.units = units;
    Ok(())
}

fn count(reader: &mut Reader, record: &Record, n: usize, kind: Count) -> Result<()> {
    let count = record.count(n)?;
    let within_limit = limits::check(count.unwrap_or(1), limits::REGIONS, "regions");
    within_limit.map_err(|problem| problem.at(&record.place_of(n)))?;
    reader.notes.counts[kind as usize] = count;
    Ok(())
}

fn table_counts(reader: &mut Reader, record: &Record) -> Result<()> {
    count(reader, record, 1, Count::Saturation)?;
    count(reader, record, 2, Count::Pvt)?;
    count(reader, record, 13, Count::Rock)
}

/// Directional end points would need keywords of their own, which are refused.
fn end_point_scaling(reader: &mut Reader, _: &Record) -> Result<()> {
    reader.builder.scales_end_points = true;
    Ok(())
}

fn equilibration_options(reader: &mut Reader, record: &Record) -> Result<()> {
    let options = ["MOBILE", "QUIESC", "THPRES", "IRREVERS"].map(|name| (name, name));
    for n in 1..=record.items.len() {
        match record.choice(n, &options)? {
            Some("MOBILE") => reader.refuse(record, n, "MOBILE, a correction of the end points"),
            Some("QUIESC") => reader.warn(record.place_of(n).problem(
                "QUIESC is not applied, so the initial state may settle a little once the run begins",
            )),
            Some("IRREVERS") => reader.builder.case.threshold_pressures.directional = true,
            _ => {}
        }
    }
    Ok(())
}

fn saturation_options(reader: &mut Reader, record: &Record) -> Result<()> {
    let options = [
        ("HYSTER", None),
        ("DIRECT", Some("DIRECT, directional relative permeability")),
        ("IRREVERS", Some("IRREVERS, directional relative permeability")),
        ("SURFTENS", Some("SURFTENS, surface tension")),
    ];
    for n in 1..=record.items.len() {
        match record.choice(n, &options)? {
            Some(Some(refused)) => reader.refuse(record, n, refused),
            Some(None) => _ = reader.builder.use_hysteresis(),
            None => {}
        }
    }
    Ok(())
}
