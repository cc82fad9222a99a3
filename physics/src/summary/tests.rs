use super::*;
use crate::case::{Phases, Schedule};
use crate::report::{BlockReport, CellReport, WellMode, WellReport};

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
    let state = CellReport { saturation: [0.2, 0.8, 0.0], ..Default::default() };
    let report = StepReport {
        field: producer.flows,
        wells: vec![WellReport::default(), producer],
        watched_cells: vec![BlockReport { state, ..Default::default() }],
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

#[test]
fn completions_and_families_are_named_as_resdata_names_them() {
    let keys = [
        (Entity::Completion, "oil_rate", "P1:12", "WOPRL_12:P1"),
        (Entity::Lump, "oil_rate", "P1:1,2,3", "COPRL:P1:1,2,3"),
        (Entity::FamilyRegion, "pressure", "LYR:2", "RPR__LYR:2"),
        (Entity::FamilyRegion, "liquid_oil_in_place", "LYR:2", "ROIPLLYR:2"),
        (Entity::RegionPair, "oil_total_across", "1-2", "ROFT:1-2"),
        (Entity::RegionPair, "oil_total_across", "LYR:1-2", "ROFT_LYR:1-2"),
    ];
    for (entity, name, owner, text) in keys {
        let key = Kind::with_name(entity, name).unwrap().key(Some(owner));
        assert_eq!((key.to_string().as_str(), &key), (text, &Key::parse(text)));
        assert_eq!(Kind::with_mnemonic(&key.mnemonic).unwrap().entity, entity, "{text}");
    }
}
