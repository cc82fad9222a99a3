//! The SMSPEC file, which names the vectors, and the UNSMRY file, which has their values.

use super::header::{ECLIPSE_100, Header};
use super::records::Arrays;
use super::{LONGEST_KEYWORD, fitted_names};
use crate::layout::vectors::{is_control, kind_at, owner_at};
use crate::{Result, ResultFile};
use chrono::{Datelike, Timelike};
use permea_physics::case::Restart;
use permea_physics::summary::{Entity, Kind, PERFORMANCE, Performance, eclipse_control};
use permea_physics::units::Quantity;
use std::collections::{BTreeMap, BTreeSet};
use std::io;

const NO_NAME: &str = ":+:+:+:+";
const LONGEST_NAME: usize = 99;
/// That of the run from which this one restarts is cut into this many words.
const BASE_WORDS: usize = 9;

pub(super) struct Entry {
    keyword: String,
    /// Of a well or a group.
    name: Option<String>,
    /// Of whatever else it belongs to.
    number: usize,
    units: String,
}

impl Entry {
    /// `None` if the format cannot hold its mnemonic. `owner` is as in a result file.
    pub fn new(kind: Kind, owner: Option<&str>, units: &str, header: &Header) -> Option<Self> {
        let (keyword, whole) = (kind.key(owner).mnemonic, owner.unwrap_or(""));
        let (name, numbers) = match kind.entity {
            Entity::Well | Entity::Group => (whole, ""),
            _ => whole.rsplit_once(':').unwrap_or(("", whole)),
        };
        let number = match Vec::from_iter(
            numbers.split([',', '-']).filter_map(|it| it.parse::<usize>().ok()),
        )[..]
        {
            [i, j, k] => header.lattice.index([i, j, k].map(|index| index.saturating_sub(1))) + 1,
            [from, to] => from + 32_768 * (to + 10),
            [number] => number,
            _ => 0,
        };
        let name = (!name.is_empty() && !keyword.starts_with('R')).then(|| name.into());
        (keyword.len() <= LONGEST_KEYWORD).then(|| Self {
            keyword,
            name,
            number,
            units: spelling(units),
        })
    }

    /// TIME, and then these.
    pub fn of_run(performance: &[Performance], header: &Header) -> Vec<Self> {
        let time = header.units.unit(Quantity::Time).1;
        let all = [("TIME", None)].into_iter().chain(performance.iter().map(|it| (it.0, it.1)));
        let entry = |(keyword, units): (&str, Option<_>)| Self {
            keyword: keyword.into(),
            name: None,
            number: 0,
            units: spelling(units.unwrap_or(time)),
        };
        all.map(entry).collect()
    }
}

pub(super) fn specification(
    entries: &[Entry],
    header: &Header,
    restart: Option<&Restart>,
    out: &mut Arrays,
) -> io::Result<()> {
    let [nx, ny, nz] = header.lattice.dimensions.map(|count| count as i32);
    out.integers("INTEHEAD", &[header.unit_code() as i32, ECLIPSE_100 as i32])?;
    let restart = restart.filter(|it| it.base.is_ascii() && it.base.len() <= 8 * BASE_WORDS);
    let base = format!("{:1$}", restart.map_or("", |it| &it.base), 8 * BASE_WORDS);
    out.texts("RESTART", &Vec::from_iter((0..BASE_WORDS).map(|word| &base[8 * word..][..8])))?;
    out.integers(
        "DIMENS",
        &[entries.len() as i32, nx, ny, nz, 0, restart.map_or(-1, |it| it.completed as i32)],
    )?;
    out.texts("KEYWORDS", &Vec::from_iter(entries.iter().map(|entry| &entry.keyword)))?;
    let known: BTreeSet<&str> = entries.iter().filter_map(|entry| entry.name.as_deref()).collect();
    let fitted: BTreeMap<_, _> =
        known.iter().copied().zip(fitted_names(known.iter().copied(), LONGEST_NAME)).collect();
    let names = Vec::from_iter(
        entries.iter().map(|entry| entry.name.as_deref().map_or(NO_NAME, |name| &fitted[name])),
    );
    out.texts(if names.iter().all(|name| name.len() <= 8) { "WGNAMES" } else { "NAMES" }, &names)?;
    out.integers("NUMS", &Vec::from_iter(entries.iter().map(|entry| entry.number as i32)))?;
    out.texts("UNITS", &Vec::from_iter(entries.iter().map(|entry| &entry.units)))?;
    let start = header.start;
    let date = [
        start.day(),
        start.month(),
        start.year() as u32,
        start.hour(),
        start.minute(),
        start.second() * 1_000_000,
    ];
    out.integers("STARTDAT", &date.map(|part| part as i32))
}

/// One time step, which may open a report step.
pub(super) fn row(
    number: usize,
    opens: Option<usize>,
    values: &[f32],
    out: &mut Arrays,
) -> io::Result<()> {
    opens.map_or(Ok(()), |report_step| out.integers("SEQHDR", &[report_step as i32]))?;
    out.integers("MINISTEP", &[number as i32])?;
    out.reals("PARAMS", values)
}

/// All the vectors of a result file.
pub(super) struct Stored {
    pub entries: Vec<Entry>,
    columns: Vec<Vec<f32>>,
    report_steps: Vec<usize>,
}

impl Stored {
    pub fn read(result: &ResultFile, header: &Header) -> Result<Self> {
        let single =
            |values: Vec<f64>| Vec::from_iter(values.into_iter().map(|value| value as f32));
        let (mut entries, efforts) = (Entry::of_run(&PERFORMANCE, header), result.efforts()?);
        let mut columns = vec![single(result.numbers("time")?)];
        columns.extend(PERFORMANCE.map(|(.., value)| single(efforts.iter().map(value).collect())));
        for path in result.vector_paths() {
            let Some(kind) = kind_at(&path) else { continue };
            let mut vector = result.vector_at(&path)?;
            if is_control(&path) {
                vector.values.iter_mut().for_each(|code| *code = eclipse_control(*code as usize));
            }
            if let Some(entry) = Entry::new(kind, owner_at(&path).as_deref(), &vector.units, header)
            {
                entries.push(entry);
                columns.push(single(vector.values));
            }
        }
        Ok(Self { entries, columns, report_steps: result.report_steps()? })
    }

    pub fn values(&self, out: &mut Arrays) -> io::Result<()> {
        for (number, &report_step) in self.report_steps.iter().enumerate() {
            let opens = (number == 0 || self.report_steps[number - 1] != report_step)
                .then_some(report_step);
            let values =
                self.columns.iter().map(|column| column.get(number).copied().unwrap_or(f32::NAN));
            row(number, opens, &Vec::from_iter(values), out)?;
        }
        Ok(())
    }
}

/// ECLIPSE's spelling of a unit.
pub(super) fn spelling(units: &str) -> String {
    match units {
        "1" => String::new(),
        "day" => "DAYS".into(),
        "hour" => "HOURS".into(),
        "atm" => "ATMA".into(),
        "bar" => "BARSA".into(),
        "psi" => "PSIA".into(),
        "cP.rm3/day/bar" => "CPM3/D/B".into(),
        "cP.rb/day/psi" => "CPRB/D/P".into(),
        "sm3/day/bar" => "SM3/D/B".into(),
        "stb/day/psi" => "STB/D/P".into(),
        "Mscf/day/psi" => "MSCF/D/P".into(),
        // A tracer's may be too long for the file's readers.
        _ if units.len() > LONGEST_KEYWORD || !units.is_ascii() => String::new(),
        _ => units.to_uppercase(),
    }
}
