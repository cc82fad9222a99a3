//! How `permea run` fails on steady decks.

use crate::support::{Scratch, bundled};

#[test]
fn a_solve_that_does_not_converge_fails_and_says_so_in_its_file() {
    let scratch = Scratch::new();
    let run = ["run", &bundled("steady.toml"), "--set", "linear.max_iterations=1"];
    assert!(scratch.fail(1, &run).contains("in 1 iterations"));
    assert!(scratch.permea(&["inspect", "steady.h5"]).stdout.contains("failed"));
}

#[test]
fn bad_decks_are_refused_with_their_cause() {
    const BAR: &str =
        "grid = { cells = [10, 2, 2], dx = 10, dy = 10, dz = 5 }\nrock.permeability = 50";
    const HELD: &str = "boundaries = [{ face = 'x-', pressure = 300 }]";
    let scratch = Scratch::new();
    for (steady, conditions, cause) in [
        ("viscocity = 1", HELD, "did you mean `viscosity`"),
        ("reaction = -1", HELD, "`steady.reaction` must not be negative"),
        ("permeability_xy = 60", HELD, "cell (1, 1, 1) has a permeability tensor"),
        ("", "boundaries = [{ face = 'x-' }]", "needs either `pressure` or `rate`"),
        ("", "boundaries = [{ face = 'x-', i = 4, rate = 1 }]", "covers no outer face"),
        ("", "wells.W = { at = [11, 1], bhp = 1 }", "outside the grid"),
        ("", "wells.W = { at = [1, 1], rate = 1 }", "no steady state"),
        ("", "", "set `steady.pinned_pressure`"),
    ] {
        scratch.write("bad.toml", format!("{BAR}\n{conditions}\n[steady]\n{steady}\n"));
        let message = scratch.fail(2, &["run", "bad.toml"]);
        assert!(message.contains(cause) && message.contains("bad.toml"), "{message}");
        assert!(!scratch.path("bad.h5").exists());
    }
}
