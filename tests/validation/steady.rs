//! Steady pressure against closed forms.

use crate::support::{Results, Scratch, assert_close, bundled};

/// A bar of 100 x 20 x 10 with a permeability of 50, to which a test adds its conditions.
fn bar(heading: &str, steady: &str, conditions: &str) -> String {
    format!(
        "{heading}\n{conditions}\n[steady]\n{steady}\n[rock]\npermeability = 50\n\
         [grid]\ncells = [10, 2, 2]\ndx = 10\ndy = 10\ndz = 5\n\
         [solver]\nlinear.tolerance = 1e-12\n"
    )
}

const ENDS: &str =
    "boundaries = [{ face = 'x-', pressure = 300 }, { face = 'x+', pressure = 200 }]";

/// The rate out through one side of the grid.
fn outflow(results: &Results, side: f64) -> f64 {
    let faces = results.values("boundary/side").into_iter().zip(results.values("boundary/flux"));
    faces.filter(|face| face.0 == side).map(|face| face.1).sum()
}

#[test]
fn a_bar_follows_darcy_in_both_unit_systems_and_discretisations() {
    for (units, darcy) in [("metric", 0.008_527_017), ("field", 0.001_127_116)] {
        for method in ["mixed-hybrid", "two-point"] {
            let steady = format!("discretisation = '{method}'\nviscosity = 2");
            let deck = bar(&format!("units = '{units}'"), &steady, ENDS);
            let results = Scratch::new().run("bar.toml", &deck, &[]);
            let rate = darcy * 50.0 * 200.0 / 2.0;
            assert_close(outflow(&results, 1.0), rate, 1e-6);
            assert_close(results.states("pressure")[0][3], 265.0, 1e-10);
            let face =
                ["first", "second", "flux"].map(|name| results.values(&format!("faces/{name}"))[0]);
            assert_eq!(face[..2], [0.0, 1.0]);
            assert_close(face[2], rate / 4.0, 1e-6);
        }
    }
}

#[test]
fn a_full_tensor_turns_the_flow_aside() {
    let sides = ["x-", "x+", "y-", "y+"]
        .map(|face| format!("{{ face = '{face}', pressure = 300, gradient = [-1, 0, 0] }}"));
    let deck = bar(
        "units = 'field'",
        "permeability_xy = 20",
        &format!("boundaries = [{}]", sides.join(", ")),
    );
    let scratch = Scratch::new();
    let results = scratch.run("tensor.toml", &deck, &[]);
    assert_close(outflow(&results, 3.0), 0.001_127_116 * 20.0 * 1000.0, 1e-6);

    scratch.write("two.toml", deck.replace("[steady]", "[steady]\ndiscretisation = 'two-point'"));
    assert!(
        scratch
            .permea(&["run", "two.toml"])
            .stderr
            .contains("`steady.permeability_xy` is left out")
    );
}

#[test]
fn sources_balance_the_reaction() {
    let deck = bar("", "reaction = 1e-3\nsource = 0.2", "sources = [{ rate = 10 }]");
    let results = Scratch::new().run("leak.toml", &deck, &[]);
    let expected = (0.2 + 10.0 / 20_000.0) / 1e-3;
    results.states("pressure")[0].iter().for_each(|&p| assert_close(p, expected, 1e-9));
}

#[test]
fn the_bundled_deck_conserves_mass_with_any_solver() {
    let (scratch, deck) = (Scratch::new(), bundled("steady.toml"));
    assert!(scratch.succeed(&["check", &deck]).contains("1323 cells"));
    let [combined, ic] = ["combined", "ic"].map(|name| {
        let (output, choice) = (format!("{name}.h5"), format!("linear.pressure={name}"));
        let summary = scratch.succeed(&["run", &deck, "--output", &output, "--set", &choice]);
        assert!(summary.contains("well INJ injects 500.000 rm3/day"), "{summary}");
        Results::open(&scratch.path(&output))
    });
    let produced = |results: &Results| -results.last("wells/PROD/reservoir_rate");
    assert_close(produced(&combined) + outflow(&combined, 0.0), 540.0, 1e-6);
    assert_close(produced(&ic), produced(&combined), 1e-5);
    assert!(combined.values("cells/imbalance").iter().all(|rate| rate.abs() < 1e-4));
    assert!(ic.count("linear_iterations") > 2 * combined.count("linear_iterations"));
    assert!(scratch.succeed(&["inspect", "combined.h5"]).contains("complete"));
}
