//! Puts another value into each item of each keyword, and checks that the deck's reader notices.

use super::{ITEMS, Item, Role};
use crate::deck::{Format, ReadOptions, read_text};
use crate::eclipse::keywords::{Data, TABLE};
use crate::limits::ITEMS_IN_RECORD;
use permea_physics::case::Case;
use permea_physics::schedule::ScheduleState;
use std::collections::BTreeSet;

/// Its form is described at its top.
const SAMPLES: &str = include_str!("samples.txt");
const DECK: &str = include_str!("../../../../tests/reading/clean.DATA");

/// Their items name files. The tests of reading cover them.
const WITHOUT_SAMPLE: [&str; 4] = ["INCLUDE", "PATHS", "IMPORT", "GDFILE"];

#[derive(Debug, PartialEq)]
struct Outcome {
    case: Case,
    states: Vec<ScheduleState>,
    /// Without the lines that they quote.
    warnings: String,
}

fn read(deck: &str) -> Result<Outcome, String> {
    let deck = read_text(deck, Format::Eclipse, "deck", None, &ReadOptions::default());
    let deck = deck.map_err(|errors| errors.to_string())?;
    let mut case = deck.case;
    let states = case.schedule.states().collect();
    // An event that changes no state is no change.
    case.schedule.steps.iter_mut().for_each(|step| step.events.clear());
    let warnings = deck.warnings.to_string();
    let warnings = warnings.lines().filter(|line| line.starts_with("warning")).collect();
    Ok(Outcome { case, states, warnings })
}

struct Sample {
    keyword: &'static str,
    /// Which of the keyword's layouts the record has.
    layout: usize,
    /// With `@` in place of the record.
    deck: String,
    /// For each item, its value and another.
    values: Vec<(&'static str, Option<&'static str>)>,
}

fn samples() -> Vec<Sample> {
    let mut samples = Vec::new();
    for line in SAMPLES.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let fields: Vec<&str> = line.split(" | ").collect();
        let pair =
            |one: &'static str| one.split_once('>').map_or((one, None), |(a, b)| (a, Some(b)));
        let (keywords, layout) = fields[0].split_once(':').unwrap_or((fields[0], "1"));
        for keyword in keywords.split(' ') {
            let mut deck = DECK.to_owned();
            for edit in &fields[2..] {
                let edit = edit.replace('%', keyword).replace("; ", "\n");
                let (anchor, lines) = edit.split_once(": ").unwrap();
                let (from, to) = anchor.split_once("..").unwrap_or((anchor, anchor));
                let [from, to] = [from, to].map(|word| deck.find(&format!("\n{word}\n")).unwrap());
                deck.replace_range(from..to, &format!("\n{lines}"));
            }
            let values = fields[1].split(' ').map(pair).collect();
            samples.push(Sample {
                keyword,
                layout: layout.parse::<usize>().unwrap() - 1,
                deck,
                values,
            });
        }
    }
    samples
}

impl Sample {
    /// With this value in item `n`; with none changed if `n` is 0.
    fn read(&self, n: usize, value: &str) -> Result<Outcome, String> {
        let own = |index: usize| self.values.get(index).map_or("1*", |pair| pair.0);
        let item = |index| if index + 1 == n { value } else { own(index) };
        let record = Vec::from_iter((0..self.values.len().max(n)).map(item)).join(" ");
        read(&self.deck.replace('@', &format!("{record} /")))
    }

    /// `None` for an item past the last.
    fn does_as_declared(&self, n: usize, item: Option<&Item>, plain: &Outcome) -> bool {
        let named = format!("{} item {n} ", self.keyword);
        let other = self.values.get(n - 1).and_then(|pair| pair.1);
        let outcome = self.read(n, other.unwrap_or("7"));
        let is_same = |new: &Outcome| (&new.case, &new.states) == (&plain.case, &plain.states);
        let Some(item) = item else {
            return outcome
                .is_err_and(|error| error.contains(&named) || error.contains("too many"));
        };
        let default = item.default.map(|text| if text == super::NONE { "0" } else { text });
        let takes_default = default.is_none_or(|text| self.read(n, text).as_ref() == Ok(plain));
        takes_default
            && match (item.role, outcome) {
                (Role::Used, _) if other.is_none() => false,
                (Role::Used, Ok(new)) => !is_same(&new) || new.warnings.contains(&named),
                // A value that the handler refuses, or that the rest of the deck contradicts.
                (Role::Used, Err(_)) => true,
                (Role::Harmless(_), Ok(new)) => is_same(&new),
                (Role::Warned(cause), Ok(new)) => is_same(&new) && new.warnings.contains(cause),
                (Role::Unsupported, Err(error)) => {
                    error.contains(&format!("{named}({})", item.name))
                }
                _ => false,
            }
    }
}

#[test]
fn each_item_changes_the_case_or_is_harmless_or_is_refused() {
    let mut faults = Vec::new();
    for sample in samples() {
        let (keyword, items) = (sample.keyword, &ITEMS[sample.keyword][sample.layout]);
        match sample.read(0, "") {
            Ok(plain) => faults.extend(
                (1..=items.len() + 1)
                    .filter(|&n| !sample.does_as_declared(n, items.get(n - 1), &plain))
                    .map(|n| format!("{keyword} record {} item {n}", sample.layout + 1)),
            ),
            Err(error) => faults.push(format!("the sample of {keyword}: {error}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_keyword_with_items_is_declared_and_has_a_sample() {
    for keyword in TABLE.values() {
        if let Data::Record(most, _) | Data::List(most, _) | Data::Regions(_, most, _) =
            keyword.data
        {
            let declared = ITEMS.get(keyword.name).map(|layouts| layouts[0].len());
            let fits = declared.map_or(most == ITEMS_IN_RECORD, |count| count <= most);
            assert!(fits, "the items of {} are not declared as its row reads them", keyword.name);
        }
    }
    let sampled = BTreeSet::from_iter(samples().iter().map(|one| (one.keyword, one.layout)));
    for (&keyword, layouts) in ITEMS.iter().filter(|one| !WITHOUT_SAMPLE.contains(one.0)) {
        assert!((0..layouts.len()).all(|layout| sampled.contains(&(keyword, layout))), "{keyword}");
    }
}
