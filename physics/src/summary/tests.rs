use super::*;
use crate::case::{Phases, Schedule};
use crate::report::{CellReport, WellMode, WellReport};

#[test]
fn each_mnemonic_and_name_is_one_vectors_and_each_formula_has_its_parts() {
    for kind in Entity::ALL.into_iter().flat_map(Kind::all) {
        let by_mnemonic = Kind::with_mnemonic(&kind.mnemonic());
        for found in [by_mnemonic, Kind::with_name(kind.entity, &kind.name())] {
            assert!(std::ptr::eq(found.unwrap().definition, kind.definition), "{kind:?}");
        }
        // Both look up every name that the row refers to.
        Expression::of(kind);
        assert!(!kind.is_available(&|_| false));
    }
}

#[test]
fn stored_and_derived_vectors_are_evaluated_by_key() {
    let schedule = Schedule {
        well_names: vec!["I1".into(), "P1".into()],
        group_names: vec!["FIELD".into()],
        ..Default::default()
    };
    let phases = Phases { water: true, oil: true, ..Default::default() };
    let case = Case { phases, schedule, watched_cells: vec![[0, 1, 2]], ..Default::default() };
    let mut producer = WellReport { mode: WellMode::Bhp, ..Default::default() };
    producer.flows.rate.produced = [1.0, 3.0, 0.0];
    let report = StepReport {
        field: producer.flows,
        wells: vec![WellReport::default(), producer],
        watched_cells: vec![CellReport { saturation: [0.2, 0.8, 0.0], ..Default::default() }],
        ..Default::default()
    };
    let summary = Summary::new(&case);
    let value = |key| summary.vector(key).map(|vector| vector.value(&report));
    let known = [
        ("FOPR", 3.0),
        ("WWCT:P1", 0.25),
        ("WWCT:I1", 0.0),
        ("wlpr:P1", 4.0),
        ("WOIR:P1", 0.0),
        ("WMCTL:P1", 2.0),
        ("BSWAT:1,2,3", 0.2),
    ];
    for (key, expected) in known {
        assert_eq!(value(key), Some(expected), "{key}");
    }
    for key in ["FGOR", "FAQR", "WOPRH:P1", "WOPR", "WOPR:P2", "FOPR:P1", "FBHP", "", "é"] {
        assert_eq!(value(key), None, "{key}");
    }
}
