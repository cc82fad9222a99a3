//! The event log and the time-step error. `Run::verify` checks their values in every other test too.

use crate::round_trip::{open_to_change, scratch};
use crate::synthetic::Run;
use permea_output::{
    Format, Query, ReportedRun, ResultFile, Selection, Status, export, summary, write_report,
};
use permea_physics::report::{LogEntry, LogKind};

#[test]
fn a_resumed_file_is_cut_back_to_its_checkpoint() {
    // The fifth report step has no checkpoint.
    let ((_folder, path), run) = (scratch(), Run::new([1, 1, 1], &[], 5));
    run.complete(&path).unwrap();
    drop(run.open(&path).unwrap());
    let result = ResultFile::open(&path).unwrap();
    assert_eq!((result.events().unwrap().len(), result.time_error()), (4, Some(0.008)));
}

#[test]
fn a_file_that_lacks_them_has_no_events_and_gains_some() {
    let (_folder, path) = scratch();
    Run::new([1, 1, 1], &[], 2).complete(&path).unwrap();
    let old = open_to_change(&path);
    old.unlink("events").unwrap();
    old.group("resume").unwrap().delete_attr("events").unwrap();
    drop(old);
    assert!(ResultFile::open(&path).unwrap().event_digest().unwrap().is_empty());
    Run::new([1, 1, 1], &[], 3).complete(&path).unwrap();
    let events = ResultFile::open(&path).unwrap().events().unwrap();
    assert_eq!(Vec::from_iter(events.iter().map(|event| &event.name)), ["W3"]);
}

#[test]
fn a_long_entry_widens_the_columns_under_committed_ones() {
    let ((_folder, path), run) = (scratch(), Run::new([1, 1, 1], &[], 2));
    run.complete(&path).unwrap();
    let before = ResultFile::open(&path).unwrap().events().unwrap();
    let (name, message) = ("Å".repeat(300), "long ".repeat(1000));
    let (mut writer, _) = run.open(&path).unwrap();
    let kind = LogKind::WellClosed;
    writer.log(LogEntry { time: 0.0, kind, name: name.clone(), message: message.clone() }).unwrap();
    writer.finish(Status::Failed, "").unwrap();
    let after = ResultFile::open(&path).unwrap().events().unwrap();
    assert_eq!((&after[..2], &after[2].name, &after[2].message), (&before[..], &name, &message));
}

#[test]
fn the_digest_names_closures_and_counts_the_rest() {
    let (_folder, path) = scratch();
    Run::new([1, 1, 1], &[], 41).complete(&path).unwrap();
    let digest = ResultFile::open(&path).unwrap().event_digest().unwrap();
    assert!(digest[0].starts_with("well closed (14): W1 on day 10, W4 on day 40, "), "{digest:?}");
    assert!(digest[0].ends_with("W34 on day 340, and 2 more"), "{digest:?}");
    assert_eq!(digest[1], "control switched (14), step cut (13)");
    assert!(digest[2].contains("permea inspect ") && digest[2].ends_with(" events"));
}

#[test]
fn inspect_the_export_and_the_report_list_them() {
    let (folder, path) = scratch();
    Run::new([1, 1, 1], &[], 3).complete(&path).unwrap();
    let result = ResultFile::open(&path).unwrap();
    let csv = |day| {
        let (query, mut csv) =
            (Query { names: vec!["events".into()], day, ..Query::default() }, vec![]);
        Selection::find(&result, &query).unwrap().write_csv(&mut csv).unwrap();
        String::from_utf8(csv).unwrap()
    };
    let heading = "time,kind,name,message\n";
    assert!(csv(None).starts_with(&format!("{heading}10.0,well_closed,W1,éééééééend\n20.0,")));
    assert!(csv(Some(29.0)).starts_with(&format!("{heading}30.0,step_cut,W3,")));
    assert!(summary(&result).unwrap().contains("events    well closed (1): W1 on day 10\n"));
    export(&result, Format::Csv { names: vec![] }, folder.path()).unwrap();
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("events.csv").contains(",control_switched,W2,é"));
    write_report(&[ReportedRun::new("run".into(), &path)], &folder.path().join("page.html"))
        .unwrap();
    assert!(read("page.html").contains(r#""kind":"well_closed""#));
}
