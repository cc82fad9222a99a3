//! Any bytes as a file of ECLIPSE arrays, which a deck then takes by GDFILE and by IMPORT.
#![no_main]

use permea_decks::deck::{Format, ReadOptions, read_text};

const REST: &str = "PROPS\nDENSITY\n800 1000 1 /\nPVTW\n200 1 0 1 /\nSOLUTION\nEQUIL\n0 200 /\nSCHEDULE\nTSTEP\n1 /";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A deck stops at the first array that it cannot use.
    permea_decks::records::arrays(bytes).for_each(drop);
    let (folder, file) = (std::env::temp_dir(), format!("permea-fuzz-{}", std::process::id()));
    std::fs::write(folder.join(&file), bytes).unwrap();
    for keyword in ["GDFILE", "IMPORT"] {
        let deck = format!("RUNSPEC\nDIMENS\n2 1 1 /\nWATER\nGRID\n{keyword}\n'{file}' /\n{REST}");
        let options = ReadOptions { allow_unsupported: true, ..ReadOptions::default() };
        let outcome = read_text(deck, Format::Eclipse, "deck", Some(&folder), &options);
        std::hint::black_box(outcome.map_or_else(|errors| errors, |deck| deck.warnings).to_string());
    }
    std::fs::remove_file(folder.join(file)).unwrap();
});
