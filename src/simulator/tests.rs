//! Forks and stored states, on a deck with wells, groups, an aquifer and dissolved gas.

use super::*;

#[derive(Default)]
struct Reports(Vec<StepReport>);

impl Observer for Reports {
    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        self.0.push(report);
        Ok(())
    }
}

fn start(deck: &str) -> Simulator {
    start_with(deck, "")
}

fn start_with(deck: &str, settings: &str) -> Simulator {
    let settings = SolverSettings::from_toml(settings).unwrap();
    let path = format!("{}/{deck}", env!("CARGO_MANIFEST_DIR"));
    let case = permea_decks::deck::read(path.as_ref(), &Default::default()).unwrap().case;
    Simulator::new(&PreparedCase::new(case).unwrap(), &settings, 1).unwrap()
}

fn finish(mut simulator: Simulator) -> (Vec<StepReport>, CellState) {
    let mut reports = Reports::default();
    simulator.finish(&mut reports).unwrap();
    (reports.0, simulator.cell_state())
}

#[test]
fn a_clone_of_the_state_and_a_stored_one_finish_with_the_same_bits() {
    let stored = ["closures", "dissolution", "aquifers"];
    let decks = stored.map(|name| format!("tests/stored/version-1/{name}.DATA"));
    for deck in decks
        .iter()
        .map(String::as_str)
        .chain(["decks/cases/faulted.DATA", "tests/cluster/SPANNING.DATA"])
    {
        let mut parent = start(deck);
        while 2 * parent.completed() < parent.parameters.outline.schedule.steps.len() {
            parent.advance(&mut Reports::default()).unwrap();
        }
        let (fork, mut restored) = (parent.fork().unwrap(), start(deck));
        restored.restore(&parent.store().unwrap()).unwrap();
        let expected = finish(parent);
        assert!(!expected.0.is_empty() && finish(fork) == expected, "{deck}");
        assert!(finish(restored) == expected, "{deck}");
    }
}

#[test]
fn the_deflation_window_outlasts_renewals_forks_and_storage() {
    let start = || start_with("decks/cases/faulted.DATA", "linear.pressure = 'deflated'");
    let mut parent = start();
    while parent.completed() < 6 || parent.store().is_none() {
        parent.advance(&mut Reports::default()).unwrap();
    }
    let (mut arrays, mut restored, mut emptied) = (parent.store().unwrap(), start(), start());
    assert_eq!(parent.window().len(), 20);
    restored.restore(&arrays).unwrap();
    let fork = restored.fork().unwrap();
    arrays.retain(|name, _| !name.starts_with(SNAPSHOT));
    emptied.restore(&arrays).unwrap();
    let expected = finish(parent);
    assert!(finish(restored) == expected && finish(fork) == expected);
    assert!(finish(emptied) != expected);
}

#[test]
fn a_state_of_another_model_or_a_damaged_one_is_refused() {
    let mut simulator = start("decks/cases/faulted.DATA");
    let whole = simulator.store().unwrap();
    let damages = [
        ("cells/pressure", vec![1e7; 3]),
        ("cells/hydrocarbons", vec![7.0; whole["cells/pressure"].len()]),
        ("report_step", vec![1e9]),
        ("decisions", vec![0.0, 5.0, 0.0, 999.0, 0.0, 0.0, 0.0]),
        ("time", vec![]),
    ];
    for (name, values) in damages {
        let mut arrays = whole.clone();
        arrays.insert(name.into(), values).unwrap();
        assert_eq!(simulator.restore(&arrays), Err(misfit()), "{name}");
    }
    simulator.restore(&whole).unwrap();
}
