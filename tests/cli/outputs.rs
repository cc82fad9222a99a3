//! What every command that writes a file owes to the files that are there.

use crate::inspect::{RESULT, awkward};
use crate::support::Scratch;

const MATRIX: &str = "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n";

/// Commands that end in the flag which names their output. Only the first writes a result.
const WRITERS: [&[&str]; 7] = [
    &["run", "awkward.DATA", "-o"],
    &["run", "awkward.DATA", "-o", "run.h5", "--report"],
    &["report", RESULT, "-o"],
    &["compare", RESULT, "--report"],
    &["compare", "awkward.DATA", "--solver", "default", "--report"],
    &["solve", "A.mtx", "--solution"],
    &["example", "five-spot", "-o"],
];

fn read(scratch: &Scratch, name: &str) -> Vec<u8> {
    std::fs::read(scratch.path(name)).unwrap()
}

#[test]
fn no_output_replaces_a_deck_or_another_result() {
    let (scratch, _) = awkward();
    scratch.write("A.mtx", MATRIX);
    let files = [
        ("other.toml", b"title = 'mine'".to_vec()),
        ("renamed", read(&scratch, "awkward.DATA")),
        ("perm.txt", b"-- An included file.\nPERMX\n 12*100 /\n".to_vec()),
        ("other.out", read(&scratch, RESULT)),
    ];
    for (name, bytes) in &files {
        scratch.write(name, bytes);
        for writer in &WRITERS[usize::from(*name == "other.out")..] {
            let error = scratch.fail(2, &[writer, &[*name][..]].concat());
            assert!(error.contains(&format!("cannot write {name}")), "{error}");
            assert!(read(&scratch, name) == *bytes, "{writer:?} {name}");
        }
    }
    assert!(!scratch.path("run.h5").exists(), "a run is refused before it starts");
    for (format, name) in [("vtk", "awkward.DATA.vtkhdf"), ("csv", "units.csv")] {
        for (_, bytes) in [&files[1], &files[3]] {
            scratch.write(name, bytes);
            assert!(scratch.fail(2, &["export", RESULT, "-f", format]).contains(name));
            assert!(read(&scratch, name) == *bytes && !scratch.path("field.csv").exists());
        }
    }
}

#[test]
fn an_output_makes_its_folder_and_replaces_its_like() {
    let (scratch, _) = awkward();
    scratch.write("A.mtx", MATRIX);
    for (index, writer) in WRITERS.into_iter().enumerate() {
        let name = format!("new/{index}/out.data");
        for _ in 0..2 {
            scratch.succeed(&[writer, &[name.as_str()][..]].concat());
        }
        assert_eq!(std::fs::read_dir(scratch.path(&format!("new/{index}"))).unwrap().count(), 1);
        assert!(!read(&scratch, &name).is_empty());
    }
    #[cfg(target_os = "linux")]
    assert!(scratch.succeed(&["report", RESULT, "-o", "/dev/stdout"]).starts_with("<!doctype"));
}
