//! What is written is what the HDF5 library reads.

use crate::synthetic::{Run, checkpoint, fingerprint};
use permea_output::{Commit, Error, NamedArrays, ResultFile, Resumable, Status, Stored};
use std::path::{Path, PathBuf};

pub fn scratch() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.h5");
    (folder, path)
}

pub fn open_to_change(path: &Path) -> hdf5::File {
    hdf5::File::with_options().with_fapl(|access| access.file_locking(false)).open_rw(path).unwrap()
}

fn refusal(path: &Path) -> String {
    ResultFile::open(path).err().unwrap().to_string()
}

#[test]
fn a_long_run_outgrows_its_tables_and_fills_three_levels_of_the_chunk_tree() {
    let (folder, path) = scratch();
    let run = Run::new([2, 2, 3], &["A", "B"], 64 * 64 + 3);
    run.complete(&path).unwrap();
    assert_eq!(run.verify(&path), 2 * 4099);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1, "a side file is left");
}

#[test]
fn vectors_are_found_by_path_mnemonic_and_pattern() {
    let (_folder, path) = scratch();
    Run::new([3, 2, 3], &["P/2", "P1", "."], 3).complete(&path).unwrap();
    let result = ResultFile::open(&path).unwrap();
    let last = |name| *result.vector(name).unwrap().values.last().unwrap();
    assert_eq!(
        [last("WBHP:P/2"), last("/wells/P1/bhp"), last("wbhp:p1"), last("WBHP:.")],
        [6.0, 7.0, 7.0, 8.0]
    );
    assert_eq!([last("FLPR").round(), last("FWCT"), last("WOIR:P1")], [24.0, 0.25, 0.0]);
    assert_eq!(result.find("WBHP:P*").unwrap(), ["wells/P%2F2/bhp", "wells/P1/bhp"]);
    assert_eq!(result.array::<usize>("report_step").unwrap(), [1, 1, 2, 2, 3, 3]);
    assert_eq!(last("initial/field/pressure"), 300.0);
    let unknown = result.find("WBHP:PP1").unwrap_err().to_string();
    assert!(unknown.contains("nearest names are WBHP:P1,"), "{unknown}");
    let solver = result.solver().unwrap();
    assert_eq!((solver.time_steps, solver.cut_steps, solver.wasted_linear_iterations), (6, 1, 14));
}

#[test]
fn a_longer_schedule_with_a_new_well_resumes_from_the_last_checkpoint() {
    let (_folder, path) = scratch();
    // The fifth report step has no checkpoint.
    Run::new([3, 2, 3], &["A"], 5).complete(&path).unwrap();
    let stored = Resumable::read(&path).unwrap().unwrap();
    assert_eq!((stored.status, stored.report_step), (Status::Complete, 4));
    let expected =
        Stored::Arrays { state: checkpoint(4), fingerprint: fingerprint(), completed: 5 };
    assert_eq!(stored.stored, expected);
    let longer = Run::new([3, 2, 3], &["A", "NEW"], 7);
    longer.complete(&path).unwrap();
    assert_eq!(longer.verify(&path), 14);
    let result = ResultFile::open(&path).unwrap();
    assert_eq!(result.vector("WBHP:NEW").unwrap().values[7..9], [0.0, 10.0]);
    assert_eq!(result.array::<usize>("solver/cuts/attempt").unwrap(), [4, 11]);
}

#[test]
fn a_state_of_several_blocks_is_whole_in_a_slot_that_is_used_again() {
    let ((_folder, path), run) = (scratch(), Run::new([1, 1, 1], &[], 4));
    let state = |step: usize| -> NamedArrays {
        let array = |length: usize| (0..length).map(|index| (index + step) as f64).collect();
        [10, 70_000, 40_000].map(|length| (length.to_string(), array(length))).into()
    };
    let (mut writer, _) = run.open(&path).unwrap();
    for report_step in 1..=4 {
        writer.commit(Commit { report_step, state: Some(state(report_step)) }).unwrap();
    }
    writer.finish(Status::Complete, "").unwrap();
    let expected = Stored::Arrays { state: state(4), fingerprint: fingerprint(), completed: 4 };
    assert!(Resumable::read(&path).unwrap().unwrap().stored == expected);
}

#[test]
fn what_an_earlier_release_did_not_write_resumes_as_empty_or_zero() {
    let ((_folder, path), run) = (scratch(), Run::new([3, 2, 3], &["A"], 4));
    run.complete(&path).unwrap();
    let old = open_to_change(&path);
    old.group("resume").unwrap().delete_attr("cuts").unwrap();
    for part in ["solver/cuts", "wells/A/bhp", "cells/oil_saturation"] {
        old.unlink(part).unwrap();
    }
    drop(old);
    Run::new([3, 2, 3], &["A"], 6).complete(&path).unwrap();
    let result = ResultFile::open(&path).unwrap();
    assert_eq!(result.array::<usize>("solver/cuts/attempt").unwrap(), [11]);
    assert_eq!(result.vector("WBHP:A").unwrap().values[7..9], [0.0, 9.0]);
    assert_eq!(result.state("oil_saturation", 4).unwrap(), [0.0; 18]);
}

#[test]
fn a_second_writer_is_refused_but_a_viewer_blocks_nothing() {
    let (_folder, path) = scratch();
    let run = Run::new([3, 2, 3], &["A"], 2);
    let first = run.open(&path).unwrap();
    assert!(matches!(run.open(&path), Err(Error::Busy(_))));
    let second =
        permea_output::ResultWriter::create(&path, &run.case, &run.grid, Default::default());
    assert!(matches!(second, Err(Error::Busy(_))));
    // This takes HDF5's own lock, as h5py does.
    let viewer = hdf5::File::open(&path).unwrap();
    drop(first);
    assert_eq!(viewer.dataset("cells/time").unwrap().size(), 0, "the view is not a snapshot");
    std::fs::remove_file(&path).unwrap();
    run.complete(&path).unwrap();
    let _viewer = hdf5::File::open(&path).unwrap();
    let longer = Run::new([3, 2, 3], &["A"], 3);
    longer.complete(&path).unwrap();
    assert_eq!(longer.verify(&path), 6);
}

#[test]
fn only_a_regular_file_is_replaced() {
    let (folder, _) = scratch();
    let run = Run::new([1, 1, 1], &[], 1);
    let create = |path: &Path| {
        let writer =
            permea_output::ResultWriter::create(path, &run.case, &run.grid, Default::default());
        writer.err().unwrap().to_string()
    };
    assert!(create(folder.path()).ends_with("it is a folder"));
    std::fs::write(folder.path().join("file"), "").unwrap();
    assert!(create(&folder.path().join("file/result.h5")).contains("cannot write"));
}

#[test]
fn newer_cut_and_foreign_files_each_get_their_message() {
    let (folder, path) = scratch();
    Run::new([3, 2, 3], &["A"], 2).complete(&path).unwrap();
    let bytes = std::fs::read(&path).unwrap();
    let other = folder.path().join("other.h5");
    for length in [50, 2000, bytes.len() - 1] {
        std::fs::write(&other, &bytes[..length]).unwrap();
        assert!(refusal(&other).contains("cut short"), "{}", refusal(&other));
    }
    std::fs::write(&other, "RUNSPEC").unwrap();
    assert!(refusal(&other).contains("not an HDF5 file"));
    drop(hdf5::File::create(&other).unwrap());
    assert!(refusal(&other).contains("not the result of a permea run"));
    open_to_change(&path).attr("format_version").unwrap().write_scalar(&3).unwrap();
    assert!(refusal(&path).contains("format version 3"));
}
