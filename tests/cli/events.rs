//! A run says what it did, how accurate it is, and which deck it is of.

use crate::report::data;
use crate::support::{Results, Scratch};
use hdf5::types::VarLenUnicode;

const DECK: &str = include_str!("../viewing/awkward.DATA");

fn text(results: &Results, name: &str) -> String {
    results.0.attr(name).unwrap().read_scalar::<VarLenUnicode>().unwrap().to_string()
}

fn report(scratch: &Scratch, result: &str) -> serde_json::Value {
    scratch.succeed(&["report", result, "-o", "page.html"]);
    data(&std::fs::read_to_string(scratch.path("page.html")).unwrap())["runs"][0].take()
}

#[test]
fn the_time_step_error_is_stored_and_shown_with_its_remedy() {
    let scratch = Scratch::new();
    scratch.write("deck.DATA", DECK);
    let run = scratch.permea(&["run", "deck.DATA", "--resume", "--set", "time.total_error=0.003"]);
    assert!(run.stderr.contains("deck.h5 does not exist, so the run starts afresh"));
    let solver = Results::open(&scratch.path("deck.h5")).0.group("solver").unwrap();
    let error: f64 = solver.attr("time_error").unwrap().read_scalar().unwrap();
    let percent = format!("about {:.2}%", 100.0 * error);
    assert!(run.stdout.contains(&percent) && run.stdout.contains("time.total_error=0.0003\n"));
    assert!(scratch.succeed(&["inspect", "deck.h5"]).contains(&percent));
    let shown = report(&scratch, "deck.h5")["solver"]["timeError"].as_f64().unwrap();
    crate::support::assert_close(shown, error, 1e-12);
}

#[test]
fn a_result_names_its_deck_and_what_was_dropped() {
    let scratch = Scratch::new();
    let plain = scratch.run("plain.DATA", DECK, &[]);
    let deck = DECK.replace("\nSOLUTION", "\nSOLUTION\nSALTVD\n 5000 1\n 6000 2 /");
    let results = scratch.run("deck.DATA", &deck, &["--allow-unsupported"]);
    assert_eq!([text(&plain, "deck"), text(&plain, "dropped_keywords")], ["plain.DATA", ""]);
    assert!(text(&results, "dropped_keywords").lines().any(|line| line.starts_with("SALTVD")));
    let hash = text(&results, "deck_hash");
    assert!(hash.len() == 16 && hash != text(&plain, "deck_hash"));
    let summary = scratch.succeed(&["inspect", "deck.DATA.h5"]);
    assert!(
        summary.contains(&format!("deck.DATA, with hash {hash}")) && summary.contains("SALTVD")
    );
    assert!(report(&scratch, "deck.DATA.h5")["deck"]["dropped"].to_string().contains("SALTVD"));
}
