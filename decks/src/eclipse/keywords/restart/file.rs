//! One report step of a restart file.

use crate::eclipse::Reader;
use crate::problem::Result;
use crate::records::restart_items::intehead;
use crate::records::{Array, Values, arrays};
use crate::schedule::seconds_between;
use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use permea_physics::units::{Quantity, UnitSystem};
use std::collections::HashMap;
use std::path::PathBuf;

pub(super) struct RestartFile {
    /// For messages.
    pub name: String,
    pub number: usize,
    /// From the deck's start.
    pub time: f64,
    pub units: UnitSystem,
    numbers: HashMap<String, Vec<f64>>,
    texts: HashMap<String, Vec<String>>,
}

/// The part of an array that is about one well, connection, group or aquifer.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a>(&'a [f64], UnitSystem);

impl Entry<'_> {
    /// 0 if the file lacks it.
    pub fn at(self, place: usize) -> f64 {
        self.0.get(place).copied().unwrap_or(0.0)
    }

    pub fn count(self, place: usize) -> usize {
        self.at(place) as usize
    }

    pub fn in_si(self, place: usize, quantity: Quantity) -> f64 {
        self.1.to_si(quantity, self.at(place))
    }

    /// `None` for a limit that is not set.
    pub fn limit(self, place: usize, quantity: Quantity) -> Option<f64> {
        (self.at(place).abs() < 1e19).then(|| self.in_si(place, quantity))
    }
}

impl RestartFile {
    pub fn read(reader: &mut Reader, base: &str, number: usize) -> Result<Self> {
        let (path, bytes) = find(reader, base, number)?;
        let (name, case) = (path.display().to_string(), &reader.builder.case);
        let (numbers, texts) = Default::default();
        let mut file = Self { name, number, time: 0.0, units: case.units, numbers, texts };
        file.take_arrays(&bytes)
            .map_err(|cause| format!("cannot restart from {}: {cause}", file.name))?;
        let date = file.check(reader).map_err(|cause| format!("{} {cause}", file.name))?;
        file.time = seconds_between(reader.builder.case.start, date);
        if file.time < 0.0 || (file.time == 0.0) != (number == 0) {
            return Err(format!(
                "report step {number} of {} is on {date}, which does not fit the deck's START",
                file.name
            )
            .into());
        }
        Ok(file)
    }

    /// A file of one report step has no SEQNUM. Of two arrays with one name, the first is the main grid's.
    fn take_arrays(&mut self, bytes: &[u8]) -> std::result::Result<(), String> {
        let (mut steps, mut is_whole) = (Vec::new(), false);
        for array in arrays(bytes) {
            let is_wanted = steps.last().is_none_or(|&step| step == self.number);
            let Array { name, values } = match array {
                Err(_) if is_whole => break,
                array => array?,
            };
            let numbers = match values {
                Values::Integers(_) if name == "SEQNUM" && is_whole => break,
                Values::Integers(number) if name == "SEQNUM" => {
                    steps.push(number.first().map_or(0, |&number| number as usize));
                    continue;
                }
                _ if !is_wanted => continue,
                Values::Texts(texts) => {
                    self.texts.entry(name).or_insert(texts);
                    continue;
                }
                Values::Integers(numbers) => numbers.into_iter().map(f64::from).collect(),
                Values::Reals(numbers) => numbers,
                _ => Vec::new(),
            };
            is_whole |= name == "ENDSOL";
            self.numbers.entry(name).or_insert(numbers);
        }
        match (&steps[..], is_whole) {
            (_, true) => Ok(()),
            ([first, .., last] | [first @ last], _) if !steps.contains(&self.number) => {
                let all = Vec::from_iter(steps.iter().map(usize::to_string)).join(", ");
                let held = if steps.len() <= 20 {
                    all
                } else {
                    format!("{} from {first} to {last}", steps.len())
                };
                Err(format!("it has no report step {}, but only {held}", self.number))
            }
            _ => Err(format!("it is cut off in report step {}", self.number)),
        }
    }

    /// Returns its date.
    fn check(&mut self, reader: &Reader) -> std::result::Result<NaiveDateTime, String> {
        let header = self.header();
        let (own, found) = (
            reader.builder.dimensions(),
            [0, 1, 2].map(|axis| header.count(intehead::DIMENSIONS + axis)),
        );
        if own != found {
            let [own, found] = [own, found].map(|[x, y, z]| format!("{x} × {y} × {z}"));
            return Err(format!(
                "is of another grid: it has {found} cells, and this one has {own}"
            ));
        }
        let [day, month, year] = [0, 1, 2].map(|part| header.at(intehead::DATE + part) as u32);
        let minutes = 60.0 * header.at(intehead::HOUR) + header.at(intehead::HOUR + 1);
        let elapsed =
            TimeDelta::microseconds((6e7 * minutes + header.at(intehead::MICROSECONDS)) as i64);
        let date = NaiveDate::from_ymd_opt(year as i32, month, day).map(NaiveDateTime::from);
        let units =
            header.count(intehead::UNITS).checked_sub(1).and_then(|code| UnitSystem::ALL.get(code));
        let (wells, most) =
            (header.count(intehead::WELLS), header.count(intehead::MOST_CONNECTIONS));
        let sizes = [("IWEL", wells), ("ZWEL", wells), ("ICON", wells.saturating_mul(most))];
        let length = |name: &str| self.numbers(name).len().max(self.texts(name).len());
        let is_short = |(name, count): &(&str, usize)| {
            length(name) < count.saturating_mul(self.width(name).max(1))
        };
        if let Some((name, _)) = sizes.into_iter().find(is_short) {
            return Err(format!("is damaged: {name} does not cover its {wells} wells"));
        }
        self.units = *units.ok_or("is in a system of units that is not supported")?;
        date.and_then(|date| date.checked_add_signed(elapsed))
            .ok_or_else(|| "has no valid date".into())
    }

    pub fn header(&self) -> Entry<'_> {
        Entry(self.numbers("INTEHEAD"), self.units)
    }

    /// Empty if the file lacks it.
    pub fn numbers(&self, name: &str) -> &[f64] {
        self.numbers.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn texts(&self, name: &str) -> &[String] {
        self.texts.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn in_si(&self, name: &str, quantity: Quantity) -> Vec<f64> {
        self.numbers(name).iter().map(|&value| self.units.to_si(quantity, value)).collect()
    }

    fn width(&self, array: &str) -> usize {
        intehead::ENTRIES.iter().find(|it| it.0 == array).map_or(0, |it| self.header().count(it.1))
    }

    pub fn entry(&self, array: &str, index: usize) -> Entry<'_> {
        let entry = self.numbers(array).chunks_exact(self.width(array).max(1)).nth(index);
        Entry(entry.unwrap_or(&[]), self.units)
    }

    /// Of ZWEL or ZGRP. An entry that is not in use has an empty one.
    pub fn names(&self, array: &str) -> Vec<&str> {
        let count = if array == "ZWEL" { self.header().count(intehead::WELLS) } else { usize::MAX };
        self.texts(array)
            .iter()
            .step_by(self.width(array).max(1))
            .take(count)
            .map(String::as_str)
            .collect()
    }
}

/// The unified file, that of the step alone, either as text, or else our own result file.
fn find(reader: &mut Reader, base: &str, number: usize) -> Result<(PathBuf, Vec<u8>)> {
    let base = reader.without_alias(base)?;
    for ending in
        ["UNRST".into(), format!("X{number:04}"), "FUNRST".into(), format!("F{number:04}")]
    {
        let path = reader.files.find(&format!("{base}.{ending}"))?;
        if path.exists() {
            return reader.files.read_bytes(&path).map(|bytes| (path, bytes));
        }
    }
    let path = reader.files.find(&format!("{base}.h5"))?;
    let Some(convert) = reader.options.result_as_restart.filter(|_| path.exists()) else {
        return Err(format!(
            "there is no {}, and no other restart file of that run",
            path.with_extension("UNRST").display()
        )
        .into());
    };
    reader.files.note(&path);
    Ok((path.clone(), convert(&path, number)?))
}
