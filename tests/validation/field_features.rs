//! The features of field decks, each on a model of 60 cells.

mod against_flow;
mod closed_forms;
mod groups;
mod resume;
mod wells;

use crate::support::{Results, Scratch};

const DECKS: [&str; 8] = [
    include_str!("field_features/decks/parts.txt"),
    include_str!("field_features/decks/rock.txt"),
    include_str!("field_features/decks/fluids.txt"),
    include_str!("field_features/decks/initial.txt"),
    include_str!("field_features/decks/aquifers.txt"),
    include_str!("field_features/decks/wells.txt"),
    include_str!("field_features/decks/groups.txt"),
    include_str!("field_features/decks/closed_forms.txt"),
];

const SECTIONS: [&str; 8] =
    ["RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"];

/// The lines that a deck and its parents have in one section.
fn section(name: &str, wanted: &str) -> Vec<&'static str> {
    let header = format!("== {name}:");
    let mut lines = DECKS.iter().flat_map(|file| file.lines());
    let parents = lines.find_map(|line| line.strip_prefix(&header)).expect(name);
    let mut found: Vec<_> =
        parents.split_whitespace().flat_map(|parent| section(parent, wanted)).collect();
    let mut current = "";
    for line in lines.take_while(|line| !line.starts_with("== ")) {
        if SECTIONS.contains(&line) {
            current = line;
        } else if current == wanted {
            found.push(line);
        }
    }
    found
}

fn deck(name: &str) -> String {
    let sections = SECTIONS.map(|title| (title, section(name, title).join("\n")));
    let filled = sections.iter().filter(|(_, text)| !text.is_empty());
    filled.map(|(title, text)| format!("{title}\n{text}\n")).collect()
}

/// Takes one time step for each report step and converges it tightly, as Flow was made to.
fn run(scratch: &Scratch, name: &str) -> Results {
    let settings = [
        "time.first_step=5",
        "time.target_iterations=100",
        "time.total_error=1",
        "newton.local_tolerance=1e-4",
    ];
    let options = settings.map(|setting| ["--set", setting]).concat();
    scratch.run(&format!("{name}.DATA"), &deck(name), &options)
}
