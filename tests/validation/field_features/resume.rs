//! What remembers the past must be stored: a run in two halves gives the bits of a whole one.

use super::deck;
use crate::support::Scratch;

/// The deck with half of the steps of its last TSTEP, which has the form `40*5`.
fn first_half(deck: &str) -> String {
    let (before, steps) = deck.rsplit_once("TSTEP").unwrap();
    let (count, length) = steps.trim().split_once('*').unwrap();
    format!("{before}TSTEP\n{}*{length}\n", count.parse::<usize>().unwrap() / 2)
}

#[test]
fn features_with_a_past_resume_bit_for_bit() {
    for name in [
        "propensities",
        "limited_vaporisation",
        "irreversible_compaction",
        "killough",
        "wells_under_thp_limits",
        "well_with_inflow_control_devices",
        "segmented_well_with_gas",
    ] {
        let (scratch, whole) = (Scratch::new(), deck(name));
        let expected = scratch.run("whole.DATA", &whole, &[]);
        scratch.run("halves.DATA", &first_half(&whole), &[]);
        let found = scratch.run("halves.DATA", &whole, &["--resume"]);
        assert!(found.states("pressure") == expected.states("pressure"), "{name}");
        assert_eq!(found.values("wells/P1/bhp"), expected.values("wells/P1/bhp"), "{name}");
    }
}
