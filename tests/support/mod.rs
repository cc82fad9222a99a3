//! Runs the binary in a scratch folder and reads what it leaves there.
#![allow(dead_code)]

use std::path::{Path, PathBuf};

pub struct Scratch(tempfile::TempDir);

/// How a command ended.
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_permea"));
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    pub fn permea(&self, arguments: &[&str]) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn succeed(&self, arguments: &[&str]) -> String {
        let outcome = self.permea(arguments);
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        outcome.stdout
    }

    /// The standard error of a command that must end with this status.
    #[track_caller]
    pub fn fail(&self, status: i32, arguments: &[&str]) -> String {
        let outcome = self.permea(arguments);
        assert_eq!(outcome.status, Some(status), "{}", outcome.stderr);
        outcome.stderr
    }

    /// Runs a deck given as text, under a file name that sets its format.
    #[track_caller]
    pub fn run(&self, name: &str, deck: &str, options: &[&str]) -> Results {
        self.write(name, deck);
        let output = format!("{name}.h5");
        self.succeed(&[&["run", name, "--output", &output], options].concat());
        Results::open(&self.path(&output))
    }
}

/// The path of a deck in `decks/cases`.
pub fn bundled(name: &str) -> String {
    format!("{}/decks/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub struct Results(pub hdf5::File);

impl Results {
    pub fn open(path: &Path) -> Self {
        Self(hdf5::File::open(path).unwrap())
    }

    /// A whole dataset, flattened.
    #[track_caller]
    pub fn values(&self, path: &str) -> Vec<f64> {
        self.0.dataset(path).unwrap().read_raw().unwrap()
    }

    #[track_caller]
    pub fn last(&self, path: &str) -> f64 {
        *self.values(path).last().unwrap()
    }

    /// The stored states of a cell quantity.
    #[track_caller]
    pub fn states(&self, name: &str) -> Vec<Vec<f64>> {
        let dataset = self.0.dataset(&format!("cells/{name}")).unwrap();
        let values: Vec<f64> = dataset.read_raw().unwrap();
        values.chunks(dataset.shape()[1]).map(<[f64]>::to_vec).collect()
    }

    /// A count among the attributes of `/solver`.
    #[track_caller]
    pub fn count(&self, name: &str) -> usize {
        self.0.group("solver").unwrap().attr(name).unwrap().read_scalar::<u64>().unwrap() as usize
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "{found} is not within {relative:e} of {expected}"
    );
}
