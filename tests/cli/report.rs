//! Tests of `report`. Those that need a browser are in `tests/viewing`.

use crate::inspect::{RESULT, awkward};
use serde_json::Value;

pub fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn a_title_cannot_break_out_of_the_data() {
    let (scratch, results) = awkward();
    assert_eq!(scratch.succeed(&["report", RESULT]), "awkward.DATA.html\n");
    let page = std::fs::read_to_string(scratch.path("awkward.DATA.html")).unwrap();
    let run = &data(&page)["runs"][0];
    assert_eq!(run["title"], r#"</script><img src=x onerror=alert(1)> & "Co""#);
    assert!(!page.contains("<img") && page.contains("Copyright (c) 2022 Leon Sorokin"));
    assert_eq!(run["solver"]["newton"], results.count("newton_iterations"));
    assert_eq!(run["notes"], Value::Array(Vec::new()));
}

#[test]
fn results_of_one_name_are_told_apart_by_their_paths() {
    let (scratch, _) = awkward();
    let copy = format!("copy/{RESULT}");
    std::fs::create_dir(scratch.path("copy")).unwrap();
    std::fs::copy(scratch.path(RESULT), scratch.path(&copy)).unwrap();
    scratch.succeed(&["report", RESULT, &copy, "--output", "both.html"]);
    let data = data(&std::fs::read_to_string(scratch.path("both.html")).unwrap());
    assert_eq!([&data["runs"][0]["label"], &data["runs"][1]["label"]], [RESULT, &copy]);
}

#[test]
fn results_in_other_units_are_refused_and_none_is_overwritten() {
    let (scratch, _) = awkward();
    scratch.run(
        "metric.DATA",
        &include_str!("../viewing/awkward.DATA").replace("FIELD", "METRIC"),
        &[],
    );
    assert!(
        scratch.fail(2, &["report", RESULT, "metric.DATA.h5"]).contains("different unit systems")
    );
    assert!(
        scratch.fail(2, &["report", RESULT, "--output", RESULT]).contains("it is a result file")
    );
    scratch.succeed(&["inspect", RESULT]);
}
