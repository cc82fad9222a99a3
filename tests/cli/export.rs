//! Tests of `export`. Those that need other programs' readers are in `tests/viewing`.

use crate::inspect::{RESULT, awkward};
use crate::support::{Results, Scratch, assert_close};

#[test]
fn eclipse_files_are_whole_fortran_records() {
    let (scratch, results) = awkward();
    let listing =
        scratch.succeed(&["export", RESULT, "--format", "eclipse", "--output", "new/folder"]);
    assert_eq!(listing.lines().count(), 5);
    let mut records = Vec::new();
    for path in listing.lines() {
        let bytes = std::fs::read(scratch.path(path)).unwrap();
        let mut rest = &bytes[..];
        while let Some((length, tail)) = rest.split_first_chunk() {
            let (record, tail) = tail.split_at(u32::from_be_bytes(*length) as usize);
            records.push(record.to_vec());
            rest = tail.strip_prefix(length).unwrap();
        }
    }
    let last = records.iter().rposition(|record| record == b"PRESSURE\0\0\0\x0bREAL").unwrap();
    let pressures =
        records[last + 1].as_chunks().0.iter().map(|&bytes| f64::from(f32::from_be_bytes(bytes)));
    assert_eq!(Some(pressures.collect()), results.states("pressure").pop());
}

#[test]
fn vtk_cells_share_points_except_across_the_fault() {
    let (scratch, results) = awkward();
    scratch.succeed(&["export", RESULT, "--format", "vtk"]);
    let vtk = Results::open(&scratch.path("awkward.DATA.vtkhdf"));
    assert_eq!(vtk.values("VTKHDF/CellData/pressure"), results.values("cells/pressure"));
    // 3 x 3 x 3 west of the fault but for the inactive cell's own corner, and 2 x 3 x 3 east of it.
    assert_eq!(vtk.last("VTKHDF/NumberOfPoints"), 26.0 + 18.0);
}

#[test]
fn csv_keeps_a_formula_as_text() {
    let (scratch, _) = awkward();
    scratch.succeed(&["export", RESULT, "--format", "csv", "--output", "tables"]);
    let wells = std::fs::read_to_string(scratch.path("tables/wells.csv")).unwrap();
    assert!(wells.starts_with("well,time,date,bhp,control,"));
    assert!(wells.contains("\n'=SUM(A1),40.0,2020-02-10 12:00:00,") && !wells.contains("\n="));
}

#[test]
fn csv_is_narrowed_to_names() {
    let (scratch, _) = awkward();
    let export = ["export", RESULT, "--format", "csv", "--output", "some"];
    let listing = scratch.succeed(&[&export[..], &["WBHP:P/1", "fopt"]].concat());
    assert_eq!(listing, "some/field.csv\nsome/wells.csv\nsome/units.csv\n");
    let read = |name| std::fs::read_to_string(scratch.path(name)).unwrap();
    assert!(read("some/field.csv").starts_with("time,date,oil_total\n"));
    let wells = read("some/wells.csv");
    let (heading, rows) = wells.split_once('\n').unwrap();
    assert_eq!(heading, "well,time,date,bhp");
    assert!(rows.lines().count() >= 4 && rows.lines().all(|row| row.starts_with("P/1,")));

    scratch.succeed(&[&export[..], &["pressure"]].concat());
    assert!(read("some/cells.csv").starts_with("time,i,j,k,pressure\n"));
    assert!(scratch.fail(2, &[&export[..], &["FOPRR"]].concat()).contains("nearest names"));
    assert!(scratch.fail(2, &["export", RESULT, "--format", "vtk", "FOPR"]).contains("only csv"));
}

#[test]
fn vtk_and_csv_lie_on_the_map() {
    let scratch = Scratch::new();
    // The x and y of the mean of the mesh's points, and of the first cell's centre.
    let places = |axes: &str| {
        let deck = include_str!("../viewing/awkward.DATA");
        scratch.run("awkward.DATA", &deck.replace("\nCOORD", &format!("\n{axes}\nCOORD")), &[]);
        for format in ["vtk", "csv"] {
            scratch.succeed(&["export", RESULT, "--format", format]);
        }
        let points = Results::open(&scratch.path("awkward.DATA.vtkhdf")).values("VTKHDF/Points");
        let mean = |axis| points[axis..].iter().step_by(3).sum::<f64>() * 3.0 / points.len() as f64;
        let grid = std::fs::read_to_string(scratch.path("grid.csv")).unwrap();
        let first: Vec<_> = grid.lines().nth(1).unwrap().split(',').collect();
        [[mean(0), mean(1)], [3, 4].map(|place| first[place].parse().unwrap())]
    };
    let own = places("");
    // The grid's x points north and its y west.
    let turned = places("MAPAXES\n 4993 9000 5000 9000 5000 9002 /");
    for ([x, y], [east, north]) in own.into_iter().zip(turned) {
        assert_close(east, 5000.0 - y, 1e-12);
        assert_close(north, 9000.0 + x, 1e-12);
    }
    assert_eq!(places("MAPAXES\n 6*0 /"), own);
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    let error = awkward()
        .0
        .fail(2, &["export", RESULT, "--format", "csv", "--output", "awkward.DATA/tables"]);
    assert!(error.contains("cannot write awkward.DATA/tables"), "{error}");
}
