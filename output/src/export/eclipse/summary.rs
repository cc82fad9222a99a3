//! The SMSPEC file, which names the vectors, and the UNSMRY file, which has their values.

use super::records::Arrays;
use super::{LONGEST_KEYWORD, PROGRAM, Source, fitted_names};
use crate::Result;
use crate::layout::vectors::{is_control, key_at};
use chrono::{Datelike, Timelike};
use permea_physics::summary::{Key, eclipse_control};
use std::collections::{BTreeMap, BTreeSet};
use std::io;

const NO_NAME: &str = ":+:+:+:+";
const LONGEST_NAME: usize = 99;

pub(super) struct Summary {
    vectors: Vec<Entry>,
    report_steps: Vec<usize>,
}

struct Entry {
    keyword: String,
    /// Of a well or a group.
    name: Option<String>,
    /// Of a region, an aquifer or a block.
    number: i32,
    units: String,
    values: Vec<f32>,
}

impl Summary {
    pub(super) fn read(Source { result, lattice }: &Source) -> Result<Self> {
        let report_steps = result.report_steps()?;
        let time = Key { mnemonic: "TIME".into(), owner: None };
        let paths = result.vector_paths().into_iter();
        let named = paths.filter_map(|path| Some((key_at(&path)?, path)));
        let named = named.filter(|(key, _)| key.mnemonic.len() <= LONGEST_KEYWORD);
        let mut vectors = Vec::new();
        for (Key { mnemonic: keyword, owner }, path) in
            [(time, "time".into())].into_iter().chain(named)
        {
            let mut vector = result.vector_at(&path)?;
            if is_control(&path) {
                vector.values.iter_mut().for_each(|code| *code = eclipse_control(*code as usize));
            }
            let numbers = owner
                .iter()
                .flat_map(|owner| owner.split(','))
                .filter_map(|number| number.parse().ok());
            let (name, number) = match numbers.collect::<Vec<usize>>()[..] {
                _ if keyword.starts_with(['W', 'G']) => (owner, 0),
                [i, j, k] => {
                    (None, lattice.index([i, j, k].map(|index| index.saturating_sub(1))) + 1)
                }
                [number] => (None, number),
                _ => (None, 0),
            };
            let values = vector.values.iter().map(|&value| value as f32).collect();
            vectors.push(Entry {
                keyword,
                name,
                number: number as i32,
                units: spelling(&vector.units),
                values,
            });
        }
        Ok(Self { vectors, report_steps })
    }

    pub(super) fn specification(&self, source: &Source, out: &mut Arrays) -> io::Result<()> {
        let [nx, ny, nz] = source.lattice.dimensions.map(|count| count as i32);
        out.integers("INTEHEAD", &[source.unit_code() as i32, PROGRAM as i32])?;
        out.texts("RESTART", &[""; 9])?;
        out.integers("DIMENS", &[self.vectors.len() as i32, nx, ny, nz, 0, -1])?;
        out.texts("KEYWORDS", &self.each(|vector| &vector.keyword))?;
        let known: BTreeSet<&str> =
            self.vectors.iter().filter_map(|vector| vector.name.as_deref()).collect();
        let fitted: BTreeMap<_, _> =
            known.iter().copied().zip(fitted_names(known.iter().copied(), LONGEST_NAME)).collect();
        let names =
            self.each(|vector| vector.name.as_deref().map_or(NO_NAME, |name| &fitted[name]));
        out.texts(
            if names.iter().all(|name| name.len() <= 8) { "WGNAMES" } else { "NAMES" },
            &names,
        )?;
        out.integers("NUMS", &self.each(|vector| vector.number))?;
        out.texts("UNITS", &self.each(|vector| &vector.units))?;
        let start = source.result.start;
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

    pub(super) fn values(&self, out: &mut Arrays) -> io::Result<()> {
        for (row, &report_step) in self.report_steps.iter().enumerate() {
            if row == 0 || self.report_steps[row - 1] != report_step {
                out.integers("SEQHDR", &[report_step as i32])?;
            }
            out.integers("MINISTEP", &[row as i32])?;
            out.reals(
                "PARAMS",
                &self.each(|vector| vector.values.get(row).copied().unwrap_or(f32::NAN)),
            )?;
        }
        Ok(())
    }

    fn each<'a, T>(&'a self, part: impl Fn(&'a Entry) -> T) -> Vec<T> {
        self.vectors.iter().map(part).collect()
    }
}

/// ECLIPSE's spelling of a unit.
fn spelling(units: &str) -> String {
    match units {
        "1" => String::new(),
        "day" => "DAYS".into(),
        "hour" => "HOURS".into(),
        "atm" => "ATMA".into(),
        "bar" => "BARSA".into(),
        "psi" => "PSIA".into(),
        // A tracer's may be too long for the file's readers.
        _ if units.len() > LONGEST_KEYWORD => String::new(),
        _ => units.to_uppercase(),
    }
}
