//! The page of the manual that lists every keyword.

use super::items::{ITEMS, Role};
use super::{Keyword, Section, TABLE, Treatment, ignored::WARNED, refused::REFUSED};
use std::fmt::Write;

const INTRODUCTION: &str = "# ECLIPSE keywords

Generated from the keyword table. [ECLIPSE decks](eclipse-decks.md) says how the supported keywords are read.
A keyword that is in none of these lists is an error. A name that ends in `xxx` stands for all that begin in that way.
";

fn names(picks: impl Fn(&Keyword) -> bool) -> String {
    TABLE
        .values()
        .filter(|keyword| picks(keyword))
        .map(|one| one.name)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The text of `docs/keywords.md`.
pub fn keyword_page() -> String {
    let mut page = format!("{INTRODUCTION}\n## Supported\n\n| sections | keywords |\n|---|---|\n");
    let supported = TABLE.values().filter(|keyword| keyword.is_supported());
    for sections in std::collections::BTreeSet::from_iter(supported.map(|keyword| keyword.sections))
    {
        let heading = match sections.len() == Section::ALL.len() {
            true => "any".to_owned(),
            false => sections.iter().map(|section| section.name()).collect::<Vec<_>>().join(", "),
        };
        let names = names(|keyword| keyword.is_supported() && keyword.sections == sections);
        let _ = writeln!(page, "| {heading} | {names} |");
    }
    page += &items();
    page += "\n## Ignored\n\nThese have no effect on the results. One warning lists those that a deck has.\n\n";
    page += &names(|keyword| keyword.treatment == Treatment::Ignored);
    page += "\n\nThese could change what ECLIPSE does, so each has a warning of its own.\n\n\
             | keywords | warning |\n|---|---|\n";
    for (cause, _, names) in WARNED {
        let _ = writeln!(page, "| {names} | {cause} |");
    }
    page += "\n## Refused\n\nThese would change the results. One error names all that a deck has, and \
             `--allow-unsupported` makes it a warning.\n\n| topic | keywords |\n|---|---|\n";
    let mut topics: Vec<&str> = REFUSED.iter().map(|entry| entry.0).collect();
    topics.dedup();
    for topic in topics {
        let _ = writeln!(
            page,
            "| {topic} | {} |",
            names(|one| one.treatment == Treatment::Refused(topic))
        );
    }
    let imbibition = names(|keyword| keyword.treatment == Treatment::RefusedWithHysteresis);
    let _ = writeln!(
        page,
        "| other imbibition end points, which are ignored without hysteresis | {imbibition} |"
    );
    let units = names(|keyword| keyword.treatment == Treatment::OtherUnits);
    page + &format!("| other units, which no flag allows | {units} |\n")
}

/// The items that no handler takes.
fn items() -> String {
    let mut table =
        "\n## Items that are not used\n\nA refusal or a warning comes only with a value \
        other than the default. An item that a keyword does not have is refused.\n\n\
        | keyword | items | what happens |\n|---|---|---|\n"
            .to_owned();
    for (keyword, layouts) in ITEMS.iter() {
        for (layout, record) in layouts.iter().zip(1..) {
            let record =
                if layouts.len() > 1 { format!(", record {record}") } else { String::new() };
            let numbered = Vec::from_iter(layout.iter().zip(1..));
            for run in numbered.chunk_by(|one, next| one.0.role == next.0.role) {
                let outcome = match run[0].0.role {
                    Role::Used => continue,
                    Role::Harmless(why) => format!("Nothing: {why}"),
                    Role::Warned(cause) => format!("A warning: {cause}"),
                    Role::Unsupported => "Refused".to_owned(),
                };
                let names =
                    Vec::from_iter(run.iter().map(|(item, n)| format!("{n} {}", item.name)));
                let _ = writeln!(table, "| {keyword}{record} | {} | {outcome} |", names.join(", "));
            }
        }
    }
    table
}
