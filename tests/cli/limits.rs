//! Commands under the shell's limits on memory and on the size of a file.

use crate::support::{Scratch, bundled};
use std::collections::BTreeMap;
use std::process::Command;

/// The exit status and the standard error.
fn under(scratch: &Scratch, limit: &str, arguments: &[&str]) -> (Option<i32>, String) {
    let output = Command::new("sh")
        .args(["-c", &format!("ulimit {limit} && exec \"$@\""), "sh", env!("CARGO_BIN_EXE_permea")])
        .args(arguments)
        .env("RAYON_NUM_THREADS", "1")
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

fn five_spot(cells: &str) -> String {
    std::fs::read_to_string(bundled("five-spot.toml")).unwrap().replace("[20, 20, 3]", cells)
}

#[test]
fn a_write_that_fails_leaves_the_earlier_files() {
    let scratch = Scratch::new();
    let export = |format| vec!["export", "deck.toml.h5", "-f", format, "-o", "out"];
    let report = vec!["report", "deck.toml.h5", "-o", "out/page.html"];
    let commands = [report, export("csv"), export("eclipse"), export("vtk")];
    let files = || -> BTreeMap<_, _> {
        let paths = std::fs::read_dir(scratch.path("out")).unwrap().map(|it| it.unwrap().path());
        paths.map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
    };
    scratch.run("deck.toml", &five_spot("[20, 20, 3]"), &[]);
    commands.iter().for_each(|command| drop(scratch.succeed(command)));
    let before = files();
    scratch.run("deck.toml", &five_spot("[21, 20, 3]"), &[]);
    for command in commands {
        let (status, error) = under(&scratch, "-f 24", &command);
        assert_eq!((status, error.lines().count()), (Some(1), 1), "{error}");
        assert!(error.contains("cannot write out/") && error.contains("too large"), "{error}");
        assert!(files() == before, "{command:?}");
    }
}

#[test]
fn a_model_that_cannot_fit_is_refused_with_its_need() {
    let scratch = Scratch::new();
    scratch.write("deck.toml", five_spot("[1000, 1000, 3]"));
    for command in ["run", "check", "compare"] {
        let (status, error) = under(&scratch, "-v 1000000", &[command, "deck.toml"]);
        assert_eq!(status, Some(1), "{error}");
        assert!(error.contains("3000000 active cells need about 3.2 GiB"), "{error}");
        assert!(error.contains("left under `ulimit -v`"), "{error}");
    }
    scratch.write("deck.toml", five_spot("[100, 100, 3]"));
    assert_eq!(under(&scratch, "-v 1000000", &["check", "deck.toml"]), (Some(0), String::new()));
}

#[test]
fn an_allocation_that_fails_is_a_plain_error() {
    let scratch = Scratch::new();
    // A sparse file, which takes no room until it is read.
    std::fs::File::create(scratch.path("A.mtx")).unwrap().set_len(1 << 30).unwrap();
    let (status, error) = under(&scratch, "-v 500000", &["solve", "A.mtx", "--threads", "1"]);
    assert_eq!((status, error.lines().count()), (Some(1), 1), "{error}");
    assert!(error.starts_with("error: out of memory"), "{error}");
    // The deck's reader can tell the place.
    scratch.write(
        "deck.DATA",
        "RUNSPEC\nDIMENS\n 1000 1000 99 /\nWATER\nGRID\nPORO\n 1 98999999*0.2 /\n",
    );
    let (status, error) = under(&scratch, "-v 500000", &["check", "deck.DATA"]);
    assert!(status == Some(2) && error.contains("not enough memory for an array"), "{error}");
}
