//! The manual and the bundled decks stay true to the readers.

use crate::Sample;
use permea_decks::bundled::DECKS;
use permea_decks::deck::{Format, keyword_page};
use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "..", name].iter().collect()
}

fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}

#[test]
fn the_keyword_page_is_current() {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path("docs/keywords.md"), keyword_page()).unwrap();
    }
    assert!(text("docs/keywords.md") == keyword_page(), "run this test with UPDATE_DOCS=1");
}

#[test]
fn the_examples_in_the_manual_are_decks() {
    let page = text("docs/toml-deck.md");
    let examples: Vec<&str> =
        page.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(Sample::new(Format::Toml, examples[0]).case().schedule.steps.len(), 20);
    let with_events = format!("{}{}", examples[0].split("[schedule]").next().unwrap(), examples[1]);
    assert_eq!(
        Sample::new(Format::Toml, &with_events).case().schedule.well_names,
        ["INJ", "PROD", "INFILL"]
    );
}

#[test]
fn the_manual_has_every_key() {
    let (page, mut count) = (text("docs/toml-deck.md"), 0);
    for file in std::fs::read_dir(path("decks/src/toml")).unwrap() {
        let source = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let lists =
            source.split("KEYS: &str =").skip(1).map(|rest| rest.split('"').nth(1).unwrap());
        for key in lists.flat_map(str::split_whitespace).filter(|&key| key != "\\") {
            assert!(
                page.contains(&format!("`{key}`")) || page.contains(&format!("[{key}]")),
                "{key}"
            );
            count += 1;
        }
    }
    assert!(count > 100);
}

#[test]
fn the_bundled_decks_read() {
    for deck in DECKS.iter().filter(|deck| !deck.name.starts_with("steady")) {
        let case = Sample::new(Format::of(deck.name.as_ref()), deck.text).case();
        assert!(!case.title.is_empty() && !case.schedule.well_names.is_empty());
    }
}
