//! Results that hold little or nothing can still be shown and exported.

use crate::round_trip::scratch;
use crate::synthetic::Run;
use permea_output::{
    Format, ReportedRun, ResultFile, ResultWriter, Status, WholeFile, export, summary, write_report,
};
use permea_physics::units::{BAR, Quantity};
use std::path::Path;

/// Returns the summary and the number of exported files.
fn show_in_every_way(path: &Path) -> (String, usize) {
    let result = ResultFile::open(path).unwrap();
    write_report(&[ReportedRun::new("run".into(), path)], &path.with_extension("html")).unwrap();
    let files = |format| export(&result, format, path.parent().unwrap()).unwrap().len();
    (
        summary(&result).unwrap(),
        [Format::Eclipse, Format::Vtk, Format::Csv { names: vec![] }].map(files).iter().sum(),
    )
}

#[test]
fn a_run_that_has_just_begun() {
    let ((_folder, path), run) = (scratch(), Run::new([3, 2, 3], &["A"], 2));
    let writer = ResultWriter::create(&path, &run.case, &run.grid, Default::default()).unwrap();
    let (running, files) = show_in_every_way(&path);
    assert!(running.contains("running") && running.contains("report step 0 of 2"), "{running}");
    assert_eq!(files, 5 + 1 + 11);
    drop(writer);
    assert!(show_in_every_way(&path).0.contains("interrupted"));
}

#[test]
fn a_steady_solve() {
    let ((_folder, path), run) = (scratch(), Run::new([3, 2, 3], &[], 0));
    let fill = |file: &mut WholeFile| {
        file.set("solver", "linear_iterations", 12_usize);
        file.cells("imbalance", Quantity::ReservoirRate, &[0.0; 18])?;
        file.whole("faces/first", 0..5)?;
        file.vector("wells/A/bhp", Quantity::Pressure, &[BAR])
    };
    WholeFile::write(&path, &run.case, &run.grid, Status::Complete, fill).unwrap();
    let (summary, files) = show_in_every_way(&path);
    assert!(
        summary.contains("linear iterations: 12") && summary.contains("/wells/A/bhp"),
        "{summary}"
    );
    assert_eq!(files, 3 + 1 + 4);
}
