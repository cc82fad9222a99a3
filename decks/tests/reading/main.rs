//! Tests of both readers. Most change one clean deck, which `clean.DATA` and `clean.toml` both hold.

mod actions;
mod arrays;
mod bad_input;
mod binary;
mod boundaries;
mod fluids;
mod grids;
mod hysteresis;
mod includes;
mod manual;
mod order;
mod plausibility;
mod radial;
mod spelling;
mod tables;
mod toml_decks;
mod toml_files;
mod tracers;
mod transmissibility;
mod unsupported;
mod vfp;
mod wells;

use permea_decks::deck::{Deck, Format, ReadOptions, read, read_text};
use permea_decks::diagnostics::Diagnostics;
use permea_physics::case::{Case, CellArray};
use permea_physics::prepared::PreparedCase;
use permea_physics::schedule::ScheduleState;

#[derive(Clone)]
struct Sample {
    format: Format,
    text: String,
    files: Vec<(&'static str, Vec<u8>)>,
    options: ReadOptions,
}

fn eclipse() -> Sample {
    Sample::new(Format::Eclipse, include_str!("clean.DATA"))
}

fn toml() -> Sample {
    Sample::new(Format::Toml, include_str!("clean.toml"))
}

impl Sample {
    fn new(format: Format, text: &str) -> Self {
        Self { format, text: text.into(), files: Vec::new(), options: ReadOptions::default() }
    }

    /// Replaces the first occurrence.
    #[track_caller]
    fn with(mut self, old: &str, new: &str) -> Self {
        assert!(self.text.contains(old), "the deck has no {old:?}");
        self.text = self.text.replacen(old, new, 1);
        self
    }

    /// Inserts lines before the line that holds only this keyword.
    #[track_caller]
    fn before(self, keyword: &str, lines: &str) -> Self {
        self.with(&format!("\n{keyword}\n"), &format!("\n{lines}\n{keyword}\n"))
    }

    /// Replaces everything from one text up to another.
    #[track_caller]
    fn between(mut self, from: &str, to: &str, new: &str) -> Self {
        let start = self.text.find(from).unwrap();
        self.text.replace_range(start..start + self.text[start..].find(to).unwrap(), new);
        self
    }

    fn file(mut self, name: &'static str, contents: impl Into<Vec<u8>>) -> Self {
        self.files.push((name, contents.into()));
        self
    }

    fn read(&self) -> Result<Deck, Diagnostics> {
        let name = if self.format == Format::Toml { "deck.toml" } else { "DECK.DATA" };
        if self.files.is_empty() {
            return read_text(&*self.text, self.format, name, None, &self.options);
        }
        let folder = tempfile::tempdir().unwrap();
        for (name, contents) in self.files.iter().chain([&(name, self.text.clone().into())]) {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, contents).unwrap();
        }
        read(&folder.path().join(name), &self.options)
    }

    #[track_caller]
    fn deck(&self) -> Deck {
        match self.read() {
            Ok(deck) => deck,
            Err(errors) => panic!("{errors}"),
        }
    }

    /// The model, without what the deck asks to have reported.
    #[track_caller]
    fn case(&self) -> Case {
        Case { reporting: Default::default(), ..self.deck().case }
    }

    #[track_caller]
    fn prepared(&self) -> PreparedCase {
        PreparedCase::new(self.case()).unwrap()
    }

    /// In metric units, between two active cells; 0 if they do not connect.
    #[track_caller]
    fn transmissibility(&self, cells: [u32; 2]) -> f64 {
        let connections = self.prepared().grid.connections;
        let found = connections.iter().find(|connection| connection.cells == cells);
        found.map_or(0.0, |connection| connection.transmissibility * 86_400.0 * 1e5 / 1e-3)
    }

    #[track_caller]
    fn states(&self) -> Vec<ScheduleState> {
        self.case().schedule.states().collect()
    }

    /// It gives the clean deck's case, with no warning.
    #[track_caller]
    fn is_clean(&self) {
        let deck = self.deck();
        assert!(deck.warnings.is_empty(), "{}", deck.warnings);
        assert_same(self.case(), eclipse().case());
    }

    #[track_caller]
    fn warns(&self, expected: &str) -> Case {
        let warnings = self.deck().warnings;
        assert!(warnings.to_string().contains(expected), "no {expected:?} in:\n{warnings}");
        self.case()
    }

    /// It has exactly one error, which says this.
    #[track_caller]
    fn fails(&self, expected: &str) -> String {
        let Err(errors) = self.read() else { panic!("no error, where {expected:?} was due") };
        assert!(errors.to_string().contains(expected), "no {expected:?} in:\n{errors}");
        assert_eq!(errors.error_count(), 1, "{errors}");
        errors.to_string()
    }
}

/// Two schedules are the same if they put the same in force, by whichever events.
#[track_caller]
fn assert_same(found: Case, expected: Case) {
    let [found, expected] = [found, expected].map(|mut case| {
        let states = Vec::from_iter(case.schedule.states());
        case.schedule.steps.iter_mut().for_each(|step| step.events.clear());
        (case, states)
    });
    assert_eq!(found, expected);
}

/// The values of the clean grid's twelve cells, in some unit.
fn values(array: &CellArray<f64>, unit: f64) -> Vec<f64> {
    (0..12).map(|cell| (array.at(cell) / unit * 1e9).round() / 1e9).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}
